"""The standard error of a fitted wall's area: the root sum of squares of terms for its nodes, gaps and pockets.

Each term is an area times a weight. The weights are the most likely ones, with Student's t errors, on made-up surveys
whose true area is known. `bench/refit_area_error.py` fits them. That of a close call is held above its
fitted value of 0, since real blocks and fittings vary more than the made-up ones.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.geometry.fitting import guides, rings
from overbreak.geometry.fitting.gaps import Bridge
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.fitting.survey import Survey

WEIGHTS = {
    "between nodes": 0.4,  # a node's offset from its neighbours' curve, times its share of the wall
    "cut corner": 0.16,  # how far a long link lies inside the section's other side, times the link
    "hidden relief": 0.25,  # the wall's relief, times the gap
    "hidden step": 0.37,  # the difference in depth of a gap's ends, times the gap: a block ends somewhere unseen
    "dropped block": 0.041,  # the depth of points left out close before a gap in rough rock, times the gap
    "rough floor": 0.009,  # a gap in a rough floor, squared
    "skew": 0.076,  # the sine of half the difference between the turns at a gap's ends, times the gap squared
    "rough bulge": 0.35,  # the area between a curved bridge and its chord, in rough rock
    "hidden corner": 0.017,  # the area that a hidden corner adds
    "unlikely line": 0.05,  # the mean sine of the turns onto a straight bridge, times the gap squared
    "close call": 0.1,  # the area of a pocket that may or may not be rock
}

# Shares of the section's size.
NARROW = 0.07
BLOCK_DEPTH = 0.08
LONG_LINK = 0.05
SIXTH_TO_FOURTH_DIFFERENCE = math.sqrt(70 / 924)  # keeps the size of noise


class Term(NamedTuple):
    """One source of error: its name in WEIGHTS, the area that its weight multiplies, and where it is."""

    name: str
    area: float
    place: complex

    @property
    def error(self) -> float:
        """Its part of the standard error."""
        return abs(WEIGHTS[self.name] * self.area)


def _between_nodes(ring: Complex, corners: Index) -> Term:
    after = rings.steps(ring)
    before = np.roll(after, 1)
    bend = rings.curvatures(ring)
    bend[corners] = (bend[corners - 1] + bend[(corners + 1) % len(ring)]) / 2
    offset = (bend - (np.roll(bend, 1) + np.roll(bend, -1)) / 2) * before * after / 3
    areas = offset * (before + after) / 2
    # A smooth change of curvature is no error, and a further difference removes it.
    finer = SIXTH_TO_FOURTH_DIFFERENCE * (np.roll(areas, 1) - 2 * areas + np.roll(areas, -1))
    area = min(np.linalg.norm(areas), 1.15 * np.linalg.norm(finer))
    return Term("between nodes", float(area), complex(ring[np.abs(areas).argmax()]))


def _cut_corner(survey: Survey, ring: Complex) -> Iterator[Term]:
    """Between sparse points, a corner may be missed that the other side of the section shows."""
    links = rings.steps(survey.ring)
    if links.max() < LONG_LINK * survey.size:
        return
    image = hull_of(guides.mirror_image(ring))
    hull = rings.polygon_curve(hull_of(ring))
    outside = hull.project(image)[0]
    farthest = complex(image[outside.argmax()])
    link = int(rings.polygon_curve(survey.ring).project(np.array([farthest]))[1][0]) % len(links)
    depth = outside.max() - 2 * rings.robust_scatter(outside)
    if depth > 0 and links[link] > LONG_LINK * survey.size:
        yield Term("cut corner", depth * min(links[link], 4 * depth), farthest)


def _depth_of_dropped_rock(survey: Survey, made: Bridge) -> float:
    """Of the points left out just before a bridge. They may be the side of a block whose face is unseen."""
    local = rings.beside(survey.strays, made.path[0], made.path[-1])
    local = local[(local.real > 0) & (local.real < made.length)]
    depths = local.imag[(local.imag > 0) & (local.imag < BLOCK_DEPTH * survey.size)]
    return float(depths.max()) if len(depths) > 1 and depths.min() < 0.6 * depths.max() else 0.0


def _under_bridge(survey: Survey, made: Bridge, step: float) -> Iterator[tuple[str, float]]:
    relief, gap = survey.relief, made.length
    entry, leave = made.turns
    added = rings.area(made.path - made.path[0])
    yield "hidden relief", gap * relief.over(gap)
    yield "hidden step", gap * step
    if relief.may_have_blocks and made.is_in_the_floor:
        yield "rough floor", gap**2 * (made.kind != "guided" or added > 1e-3 * gap**2)
    elif relief.may_have_blocks:
        yield "dropped block", gap * _depth_of_dropped_rock(survey, made)
    if made.kind == "corner":
        yield "hidden corner", added
    elif made.kind == "line":
        yield "unlikely line", gap**2 * float(np.abs(np.sin(made.turns)).mean())
    elif not made.is_in_the_floor and (made.kind == "curve" or relief.is_rough):
        yield "skew", gap**2 * math.sin((entry - leave) / 2)
    if made.kind in ("curve", "mirrored") and relief.may_have_blocks:
        yield "rough bulge", added


def terms(survey: Survey, unseen: Sequence[Bridge], ring: Complex, corners: Index) -> Iterator[Term]:
    """Each source of error in the area. `ring` includes the nodes of the `unseen` stretches."""
    yield _between_nodes(ring, corners)
    yield from _cut_corner(survey, ring)
    hull = rings.polygon_curve(hull_of(ring))
    for made in unseen:
        step = float(np.ptp(hull.project(made.path[[0, -1]])[0]))
        middle = complex(made.path[len(made.path) // 2])
        yield from (Term(name, area, middle) for name, area in _under_bridge(survey, made, step))
    for pocket in survey.pockets:
        if pocket.is_close_call and rings.extent(pocket.nodes) > NARROW * survey.size:
            yield Term("close call", pocket.area, pocket.middle)
