"""The greatest and least values of a quantity, and where they are."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.profile import Profile
from overbreak.results.field import Field, WallField
from overbreak.results.solution import Solution

# A reported stress keeps this share of the opening's size from a sharp corner,
CLEARANCE_OVER_SIZE = 0.05
# or this share of the longest side, so that some of a wall with many corners is left.
CLEARANCE_OVER_SIDE = 0.25
# A sample may fall right on the clearance. It then counts at every corner alike, however it was rounded.
CLEARANCE_ROUNDING = 1e-9
REFINING_SAMPLES = 33  # between the two neighbours of the best sample


@dataclass(frozen=True)
class Extreme:
    """A greatest or least `value`, and its place (`x`, `y`) in m."""

    value: float
    x: float
    y: float


def extreme(field: Field, values: Real, greatest: bool) -> Extreme:
    """Among values at a field's points. NaN is passed over."""
    at = np.nanargmax(values) if greatest else np.nanargmin(values)
    return Extreme(float(values[at]), float(field.x[at]), float(field.y[at]))


def corner_clearance(profile: Profile) -> float:
    """How far a reported stress keeps from the corners where stress is unbounded; 0 if there are none.

    Those are the corners that point into the ground. Where ground juts into the opening, stress falls to zero.
    """
    outline = profile.outline
    _, turns, _ = outline.joints
    if not (turns > CORNER_ANGLE).any():
        return 0.0
    longest_side = float(np.diff(outline.curve.piece_starts[outline.first_piece]).max())
    return min(CLEARANCE_OVER_SIZE * profile.size, CLEARANCE_OVER_SIDE * longest_side)


def clear_of_corners(profile: Profile, s: Real) -> Mask:
    """Which of the arc lengths keep the `corner_clearance`."""
    return profile.outline.corner_distance(s, least_turn=0) >= (1 - CLEARANCE_ROUNDING) * corner_clearance(profile)


def wall_extreme(
    solution: Solution, opening: int, wall: WallField, counted: Callable[[WallField], Real], greatest: bool
) -> Extreme:
    """Of a quantity that is NaN where it does not count. The best sample is refined between its neighbours."""
    profile = solution.problem.openings[opening].profile
    if not solution.has_simulated_wall:  # the samples of one are already finer than its error
        values = counted(wall)
        best = int(np.nanargmax(values) if greatest else np.nanargmin(values))
        gaps = np.diff(wall.s, append=wall.s[0] + profile.perimeter)
        reach = max(gaps[best - 1], gaps[best])
        wall = solution.wall_at(wall.s[best] + reach * np.linspace(-1, 1, REFINING_SAMPLES), opening)
    return extreme(wall, counted(wall), greatest)
