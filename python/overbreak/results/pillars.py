"""The ground left between neighbouring openings: its least width, and the mean stress that it carries there.

t   the unit vector along the shortest line from one wall to the other
The stress across that line is sxx ty² + syy tx² - 2 sxy tx ty. For openings side by side it is the vertical stress.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile
from overbreak.results.field import Field
from overbreak.results.solution import Solution

WALL_SAMPLES = 512
ZOOM_SAMPLES = 33  # between the two neighbours of the best sample
ZOOMS = 4
TIE = 1e-9  # of the perimeter; distances that differ by less are equal, as between parallel walls
GAUSS_POINTS = 64


class Pillar(NamedTuple):
    """At its narrowest, from `start` on the first opening's wall to `end` on the second's.

    The stresses are totals across that line, in kPa, with the sign that was asked for.
    """

    openings: tuple[int, int]
    width: float
    start: tuple[float, float]
    end: tuple[float, float]
    mean_stress: float
    initial_stress: float  # the same mean before the works

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return {key: list(value) if isinstance(value, tuple) else value for key, value in self._asdict().items()}


def pillars(solution: Solution, compression_positive: bool = False) -> tuple[Pillar, ...]:
    """Between each two dug openings, unless a third is nearer to both, or the line between them leaves the ground."""
    problem = solution.problem
    dug = [number for number, is_dug in enumerate(problem.steps[solution.stage].dug) if is_dug]
    lines = {pair: _shortest_line(*(problem.openings[k].profile for k in pair)) for pair in combinations(dug, 2)}
    widths = {frozenset(pair): abs(end - start) for pair, (start, end) in lines.items()}

    def are_neighbours(first: int, second: int) -> bool:
        others = (k for k in dug if k not in (first, second))
        by_way_of = (max(widths[frozenset((first, k))], widths[frozenset((second, k))]) for k in others)
        return all(width >= widths[frozenset((first, second))] for width in by_way_of)

    sign = -1 if compression_positive else 1
    found = (_pillar(solution, pair, *line, sign) for pair, line in lines.items() if are_neighbours(*pair))
    return tuple(filter(None, found))


def _pillar(solution: Solution, pair: tuple[int, int], start: complex, end: complex, sign: int) -> Pillar | None:
    shares, weights = _rule()
    z = start + shares * (end - start)
    if (z.imag > solution.problem.surface.y_at(z.real)).any():
        return None
    field = solution.at(z.real, z.imag, warn=False)
    t = (end - start) / abs(end - start)
    has_value = np.isfinite(field.sxx)  # the end points may be too near a corner for one

    def mean_across(stress: Field) -> float:
        across = stress.sxx * t.imag**2 + stress.syy * t.real**2 - 2 * stress.sxy * t.real * t.imag
        return sign * float(np.average(across[has_value], weights=weights[has_value]))

    total = mean_across(field)
    initial = total - mean_across(field.induced)
    return Pillar(pair, abs(end - start), (start.real, start.imag), (end.real, end.imag), total, initial)


@cache
def _rule() -> tuple[Real, Real]:
    """Points and weights on (0, 1). They crowd to the ends, where a corner makes the stress unbounded."""
    nodes, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
    angles = np.pi * (nodes + 1) / 2
    return (1 - np.cos(angles)) / 2, weights * np.sin(angles)


def _shortest_line(first: Profile, second: Profile) -> tuple[complex, complex]:
    start = _nearest_on(first, lambda z: np.abs(second.distance(z.real, z.imag)))
    return start, _nearest_on(second, lambda z: np.abs(z - start))


def _nearest_on(wall: Profile, distance: Callable[[Complex], Real]) -> complex:
    """The point of a wall at which a distance is least. Of a stretch at one distance, it is the middle."""
    s = np.linspace(0, wall.perimeter, WALL_SAMPLES, endpoint=False)
    for _ in range(ZOOMS + 1):
        z = wall.origin + wall.outline.along(s % wall.perimeter)[0]
        distances = distance(z)
        tied = np.flatnonzero(distances <= distances.min() + TIE * wall.perimeter)
        best = tied[np.abs(z[tied] - z[tied].mean()).argmin()]
        s = s[best] + (s[1] - s[0]) * np.linspace(-1, 1, ZOOM_SAMPLES)
    return complex(z[best])
