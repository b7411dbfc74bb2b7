"""The greatest and least values of a quantity, and where they are."""

from collections.abc import Callable

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.results.field import Field, WallField
from overbreak.results.solution import Solution

Extreme = dict[str, float]


def extreme(field: Field, values: Real, greatest: bool) -> Extreme:
    at = np.nanargmax(values) if greatest else np.nanargmin(values)
    return {"value": float(values[at]), "x": float(field.x[at]), "y": float(field.y[at])}


def corner_clearance(profile: Profile) -> float:
    """How far a reported stress keeps from the corners where stress is unbounded; 0 if there are none.

    Those are the corners that point into the ground. Where ground juts into the opening, stress falls to zero.
    """
    outline = profile.outline
    if not (outline.joints[1] > CORNER_ANGLE).any():
        return 0.0
    return min(0.05 * profile.size, 0.25 * float(np.diff(outline.curve.piece_starts[outline.first_piece]).max()))


def clear_of_corners(profile: Profile, s: Real) -> Mask:
    return profile.outline.corner_distance(s, least_turn=0) >= corner_clearance(profile)


def wall_extreme(
    solution: Solution, opening: int, wall: WallField, quantity: Callable[[WallField], Real], greatest: bool
) -> Extreme:
    """Away from corners. The best of the samples in `wall` is refined between its neighbours."""
    profile, sign = solution.problem.openings[opening].profile, 1 if greatest else -1

    def counted(field: WallField) -> Real:
        return np.where(clear_of_corners(profile, field.s), quantity(field), np.nan)

    if not solution.has_simulated_wall:  # the samples of one are already finer than its error
        best, gaps = int(np.nanargmax(sign * counted(wall))), np.diff(wall.s, append=wall.s[0] + profile.perimeter)
        wall = solution.wall_at(wall.s[best] + max(gaps[best - 1], gaps[best]) * np.linspace(-1, 1, 33), opening)
    return extreme(wall, counted(wall), greatest)
