"""The greatest and least values of a quantity, and where they are."""

from collections.abc import Callable, Sequence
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
REFINING_STEPS = np.linspace(-1, 1, 33)  # between the two neighbours of the best sample


@dataclass(frozen=True)
class Extreme:
    """A greatest or least `value`, and its place (`x`, `y`) in m."""

    value: float
    x: float
    y: float


def extreme(field: Field, values: Real, greatest: bool) -> Extreme:
    """Among values at a field's points. NaN is passed over."""
    at = _best(values, greatest)
    return Extreme(float(values[at]), float(field.x[at]), float(field.y[at]))


def _best(values: Real, greatest: bool) -> int:
    """The index that np.nanargmax or np.nanargmin gives, in a third of its time."""
    best = np.fmax.reduce(values) if greatest else np.fmin.reduce(values)
    return int((values == best).nonzero()[0][0])


def corner_clearance(profile: Profile) -> float:
    """How far a reported stress keeps from the corners where stress is unbounded; 0 if there are none.

    Those are the corners that point into the ground. Where ground juts into the opening, stress falls to zero.
    """
    outline = profile.outline
    if not (outline.has_corners and (outline.joints.turns > CORNER_ANGLE).any()):
        return 0.0
    longest_side = float(np.diff(outline.curve.piece_starts[outline.first_piece]).max())
    return min(CLEARANCE_OVER_SIZE * profile.size, CLEARANCE_OVER_SIDE * longest_side)


def clear_of_corners(profile: Profile, s: Real) -> Mask:
    """Which of the arc lengths keep the `corner_clearance`."""
    return profile.outline.corner_distance(s, least_turn=0) >= (1 - CLEARANCE_ROUNDING) * corner_clearance(profile)


def _clearance_edges(profile: Profile) -> Real:
    """The arc lengths that are just the `corner_clearance` from a corner where stress is unbounded."""
    if not (clearance := corner_clearance(profile)):
        return np.zeros(0)
    outline = profile.outline
    corners = outline.segment_starts[outline.joints.is_corner & (outline.joints.turns > 0)] - outline.invert
    return np.asarray(np.append(corners - clearance, corners + clearance) % profile.perimeter)


def wall_extremes(
    solution: Solution, opening: int, wall: WallField, counted: Callable[[WallField], Real], greatest: Sequence[bool]
) -> list[Extreme]:
    """Of each row of `counted`, which is NaN where it does not count. `greatest` has an entry for each row.

    The best samples are refined between their neighbours: all at once, since a call costs more than its points.
    Stress rises steeply towards a corner, so the very edges of the corners' clearance are tried too.
    """
    rows = counted(wall)
    if not solution.has_simulated_wall:  # the samples of one are already finer than its error
        best = np.array(list(map(_best, rows, greatest)))
        profile = solution.problem.openings[opening].profile
        gaps = np.diff(wall.s, append=wall.s[0] + profile.perimeter)
        reach = np.maximum(gaps[best - 1], gaps[best])
        around_best = wall.s[best, None] + reach[:, None] * REFINING_STEPS
        edges = _clearance_edges(profile)
        wall = solution.wall_at(np.append(around_best, edges), opening)
        is_own = np.ones((len(best), around_best.size + len(edges)), bool)
        is_own[:, : around_best.size] = np.eye(len(best), dtype=bool).repeat(len(REFINING_STEPS), axis=1)
        rows = np.where(is_own, counted(wall), np.nan)
    return [extreme(wall, row, is_greatest) for row, is_greatest in zip(rows, greatest, strict=True)]
