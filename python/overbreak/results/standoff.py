"""The stress to design on: the worst on the curve that lies a short way inside the ground.

On a rough or cornered wall the peak belongs to the finest detail of the outline, which no survey repeats.
"""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.offset import SLACK, Offset
from overbreak.geometry.profile import Profile
from overbreak.problem import Opening
from overbreak.problem.boundaries import Surface
from overbreak.problem.strength import Criterion
from overbreak.results.extremes import Extreme
from overbreak.results.field import Field
from overbreak.results.solution import Solution
from overbreak.reuse import CURVES_KEPT, reused

DEFAULT_SHARE = 0.025  # of the opening's size
LEAST_ROUNDED_TURN = 0.1  # rad; a shorter arc is no corner, however tight

# Stress at a distance from the wall varies over no less than about that distance.
SAMPLES_PER_DISTANCE = 2
MIN_SAMPLES, MAX_SAMPLES = 200, 50_000
# The lowest few dips are each sampled again, ZOOM times as finely, ZOOMS times over.
DIPS_REFINED = 4
ZOOMS = 2
ZOOM = 6
LARGEST_FACTOR = 1e30  # stands for the infinite strength factor of ground with no deviator


class AtStandoff(NamedTuple):
    """The worst values on the curve. Each is None if it was not asked for, or if no ground is thick enough."""

    distance: float
    sigma3: Extreme | None  # the most compressive principal stress, whichever sign that has
    strength_factor: Extreme | None
    cut_short: bool  # by the surface, the base or another opening

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return {
            "distance": self.distance,
            "sigma3": self.sigma3 and asdict(self.sigma3),
            "strength_factor": self.strength_factor and asdict(self.strength_factor),
        }


def standoff_distance(opening: Opening, chosen: float | None = None) -> float:
    """The default comes from the design, if there is one, so that all walls dug to it are read alike."""
    return DEFAULT_SHARE * (opening.design or opening.profile).size if chosen is None else chosen


def standoff_leads(profile: Profile) -> bool:
    """Whether the wall is measured, roughened or cornered. A fillet tighter than the default distance is a corner."""
    if profile.fit or profile.shape == "random" or profile.outline.has_corners:
        return True
    outline = profile.outline
    lengths = np.diff(outline.curve.piece_starts[outline.first_piece])
    turns = outline.turning
    return bool(((turns > LEAST_ROUNDED_TURN) & (lengths < turns * DEFAULT_SHARE * profile.size)).any())


class _CurveInGround:
    """The curve round one wall, and its first, evenly spaced `stations` and `points`."""

    def __init__(self, wall: Profile, others: list[Profile], surface: Surface, distance: float) -> None:
        self._offset = Offset(wall, distance)
        self._surface = surface
        self._neighbours = [other for other in others if _gap_between_boxes(wall, other) <= 2 * distance]
        length = self._offset.length
        count = min(max(math.ceil(SAMPLES_PER_DISTANCE * length / distance), MIN_SAMPLES), MAX_SAMPLES)
        self.stations = np.arange(count) * (length / count)
        z = self._offset.points(self.stations)
        self.is_on_curve = np.isfinite(z)
        self.points = self._in_ground(z)

    def points_at(self, stations: Real) -> Complex:
        """NaN where they are off the curve, outside the ground, or too near to another wall."""
        return self._in_ground(self._offset.points(stations.ravel())).reshape(stations.shape)

    def _in_ground(self, z: Complex) -> Complex:
        kept = z.imag <= self._surface.y_at(z.real)
        for other in self._neighbours:
            kept &= other.distance(z.real, z.imag) >= (1 - SLACK) * self._offset.distance
        return np.where(kept, z, np.nan)


def _gap_between_boxes(first: Profile, second: Profile) -> float:
    """No more than that between the walls."""
    left, bottom, right, top = first.bounds
    other_left, other_bottom, other_right, other_top = second.bounds
    return max(other_left - right, left - other_right, other_bottom - top, bottom - other_top)


def at_standoff(
    solution: Solution, opening: int, distance: float, *, strength: Criterion | None, compression_positive: bool
) -> AtStandoff:
    """Round one opening, leaving out what is outside the ground or nearer than `distance` to any wall."""
    problem = solution.problem
    dug = problem.steps[solution.stage].dug
    others = [item.profile for number, item in enumerate(problem.openings) if dug[number] and number != opening]
    geometry = problem.openings[opening].profile, others, problem.surface, distance
    curve = reused("standoff", geometry, lambda: _CurveInGround(*geometry), CURVES_KEPT)

    def sample(z: Complex) -> tuple[Field, Real]:
        field = solution.at(z.real, z.imag, warn=False)
        factors = [field.strength_factor(strength).clip(max=LARGEST_FACTOR)] if strength else []
        return field, np.array([field.sigma3, *factors])

    _, values = sample(curve.points)
    is_missing = np.isnan(values[0])
    cut_short = bool((is_missing & curve.is_on_curve).any())
    if is_missing.all():
        return AtStandoff(distance, None, None, cut_short)

    sigma3, *factor = _least_of_each(lambda stations: sample(curve.points_at(stations)), curve.stations, values)
    if compression_positive:
        sigma3 = replace(sigma3, value=-sigma3.value)
    return AtStandoff(distance, sigma3, factor[0] if factor else None, cut_short)


def _least_of_each(sample: Callable[[Real], tuple[Field, Real]], stations: Real, values: Real) -> list[Extreme]:
    """Zoom in on the lowest dips in each row of `values`: all at once, since a call costs more than its points."""
    dips = [_lowest_dips(row) for row in values]
    row_of_dip = np.repeat(np.arange(len(dips)), [len(own) for own in dips])
    each = np.arange(len(row_of_dip))
    middles = stations[np.concatenate(dips)]
    step = stations[1] - stations[0]
    for _ in range(ZOOMS):
        step /= ZOOM
        around = middles[:, None] + step * np.arange(-ZOOM, ZOOM + 1)
        field, rows = sample(around)
        own = rows[row_of_dip, each]
        best = each, np.where(np.isnan(own), np.inf, own).argmin(axis=1)
        middles = around[best]

    found = np.column_stack([own[best], field.x[best], field.y[best]])
    return [Extreme(*min(found[row_of_dip == row].tolist())) for row in range(len(dips))]


def _lowest_dips(values: Real) -> list[int]:
    """The lowest local minima round a ring. The end of a stretch, next to NaN, may be one."""
    wrapped = np.concatenate([values[-1:], values, values[:1]])
    higher = (values > wrapped[:-2]) | (values > wrapped[2:])
    dips = np.flatnonzero(~higher & ~np.isnan(values))
    return [int(dip) for dip in dips[np.argsort(values[dips])[:DIPS_REFINED]]]
