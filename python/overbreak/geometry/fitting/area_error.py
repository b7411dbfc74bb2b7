"""The standard error of a fitted wall's area: the root sum of squares of terms for its nodes, gaps and pockets.

Each term is an area times a weight. The weights are the most likely ones, with Student's t errors, on made-up surveys
whose true area is known. `bench/refit_area_error.py` fits them. That of a close call is held above its
fitted value of 0, since real blocks and fittings vary more than the made-up ones.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, rolled
from overbreak.geometry.fitting import guides, rings
from overbreak.geometry.fitting.gaps import Bridge
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.fitting.scatter import robust_scatter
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
NARROW = 0.07  # a narrower pocket holds too little area to matter
BLOCK_DEPTH = 0.08  # points further in are not on a block
LONG_LINK = 0.05  # a shorter link cuts off no corner worth counting

SIXTH_TO_FOURTH_DIFFERENCE = math.sqrt(70 / 924)  # keeps the size of noise
FINER_MARGIN = 1.15  # the higher difference is used only where it is clearly the smaller
ASYMMETRY_DEVIATIONS = 2  # of the difference between the two sides, which their roughness explains
WIDEST_CUT = 4  # times its depth: the most of a link that a missed corner spans
BLOCK_SIDE = 0.6  # points on a block's side have many depths, the least under this share of the greatest
FLAT_FLOOR = 1e-3  # of the gap squared; a design that adds less area has a flat floor, which is taken as graded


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
    """What the wall does between nodes is as uncertain as each node is, given its neighbours."""
    link_after = rings.steps(ring)
    link_before = rolled(link_after, 1)
    curvature = rings.curvatures(ring)
    curvature[corners] = (curvature[corners - 1] + curvature[(corners + 1) % len(ring)]) / 2
    of_neighbours = (rolled(curvature, 1) + rolled(curvature, -1)) / 2
    offsets = (curvature - of_neighbours) * link_before * link_after / 3  # from the cubic through four neighbours
    areas = offsets * (link_before + link_after) / 2
    # A smooth change of curvature is no error, and a further difference removes it.
    finer = SIXTH_TO_FOURTH_DIFFERENCE * (rolled(areas, 1) - 2 * areas + rolled(areas, -1))
    area = min(np.linalg.norm(areas), FINER_MARGIN * np.linalg.norm(finer))
    return Term("between nodes", float(area), complex(ring[np.abs(areas).argmax()]))


def _cut_corner(survey: Survey, ring: Complex, hull: Complex) -> Iterator[Term]:
    """Between sparse points, a corner may be missed that the other side of the section shows."""
    links = rings.steps(survey.ring)
    if links.max() < LONG_LINK * survey.size:
        return
    image = hull_of(guides.mirror_image(ring))
    outside = rings.project(image, hull).distances
    farthest = complex(image[outside.argmax()])
    nearest_place = rings.project(np.array([farthest]), survey.ring).places
    link = links[rings.link_at(nearest_place, survey.ring)].item()
    depth = outside.max() - ASYMMETRY_DEVIATIONS * robust_scatter(outside)
    if depth > 0 and link > LONG_LINK * survey.size:
        yield Term("cut corner", depth * min(link, WIDEST_CUT * depth), farthest)


def _depth_of_dropped_rock(survey: Survey, bridge: Bridge) -> float:
    """Of the points left out just in front of a bridge. They may be the side of a block whose face is unseen."""
    local = rings.beside(survey.strays, bridge.path[0], bridge.path[-1])
    depths = local.imag[(local.real > 0) & (local.real < bridge.length)]
    depths = depths[(depths > 0) & (depths < BLOCK_DEPTH * survey.size)]
    if len(depths) > 1 and depths.min() < BLOCK_SIDE * depths.max():
        return float(depths.max())
    return 0.0


def _under_bridge(survey: Survey, bridge: Bridge, hull: Complex) -> Iterator[tuple[str, float]]:
    """The name and the area of each term that applies to a bridge."""
    relief = survey.relief
    gap = bridge.length
    entry_turn, exit_turn = bridge.turns
    beyond_chord = rings.area(bridge.path - bridge.path[0])
    end_depths = rings.project(bridge.path[[0, -1]], hull).distances

    yield "hidden relief", gap * relief.over(gap)
    yield "hidden step", gap * float(np.ptp(end_depths))
    if relief.may_have_blocks:
        if not bridge.is_in_the_floor:
            yield "dropped block", gap * _depth_of_dropped_rock(survey, bridge)
        elif bridge.kind != "guided" or beyond_chord > FLAT_FLOOR * gap**2:
            yield "rough floor", gap**2
    if bridge.kind == "corner":
        yield "hidden corner", beyond_chord
    elif bridge.kind == "line":
        yield "unlikely line", gap**2 * float(np.abs(np.sin(bridge.turns)).mean())
    elif not bridge.is_in_the_floor and (bridge.kind == "curve" or relief.is_rough):
        yield "skew", gap**2 * math.sin((entry_turn - exit_turn) / 2)
    if bridge.kind in ("curve", "mirrored") and relief.may_have_blocks:
        yield "rough bulge", beyond_chord


def terms(survey: Survey, unseen: Sequence[Bridge], ring: Complex, corners: Index) -> Iterator[Term]:
    """Each source of error in the area. `ring` includes the nodes of the `unseen` stretches."""
    hull = hull_of(ring)
    yield _between_nodes(ring, corners)
    yield from _cut_corner(survey, ring, hull)
    for bridge in unseen:
        middle = complex(bridge.path[len(bridge.path) // 2])
        for name, area in _under_bridge(survey, bridge, hull):
            yield Term(name, area, middle)
    for pocket in survey.pockets:
        if pocket.is_close_call and rings.extent(pocket.nodes) > NARROW * survey.size:
            yield Term("close call", pocket.area, pocket.middle)
