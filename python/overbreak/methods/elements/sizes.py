"""How large the elements may be, and so where the edges are cut.

h   the size allowed at a point: the least, over some sources, of the source's own size plus a growth with distance
κ   an edge's curvature
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex, Real, as_rows
from overbreak.methods.elements.paths import Edge, Role
from overbreak.methods.elements.singularities import Singularities
from overbreak.problem import Problem

# h grows slowly for a few of a source's own sizes, where stress changes fastest, and then quickly.
NEAR_GROWTH, FAR_GROWTH = 0.35, 0.8
NEAR = 2
# These give meshes that seldom need refining. They set the cost of a solve, and not its accuracy.
TURN = 0.33  # h κ
WAVE = 0.45  # h √|dκ/ds|
OF_SIZE = 0.18  # h over the size of an opening, on its wall
# h √(κ / gap), beside another line. A curved element then bulges by under an eighth of the gap.
BESIDE_GAP = 0.9
JOINT_DEPTH = 40  # h times a jump in κ, over tol
SOURCES_TO_A_SIZE = 2
PAIRS_AT_ONCE = 2**20


@dataclass(frozen=True)
class Sizes:
    """The sources of h."""

    points: Complex
    sizes: Real

    def at(self, z: Complex) -> Real:
        """h at a flat array of points."""
        parts = np.array_split(z, 1 + len(z) * len(self.points) // PAIRS_AT_ONCE)
        return np.concatenate([self._least(np.abs(part[:, None] - self.points)) for part in parts])

    def _least(self, distances: Real) -> Real:
        growth = np.maximum(
            NEAR_GROWTH * distances, FAR_GROWTH * distances - (FAR_GROWTH - NEAR_GROWTH) * NEAR * self.sizes
        )
        return np.asarray((self.sizes + growth).min(axis=1))

    def plus(self, other: "Sizes") -> "Sizes":
        """With more sources."""
        return Sizes(np.append(self.points, other.points), np.append(self.sizes, other.sizes))

    def breaks(self, edge: Edge) -> Real:
        """Arc lengths from its start to its end, about h apart."""
        s = np.array([edge.first, edge.last])
        h = self.at(edge.points(s))
        while (is_long := np.diff(s) > np.minimum(h[1:], h[:-1])).any():
            after = np.flatnonzero(is_long) + 1
            middles = (s[after - 1] + s[after]) / 2
            s, h = np.insert(s, after, middles), np.insert(h, after, self.at(edge.points(middles)))
        elements_so_far = np.append(0, np.cumsum(np.diff(s) * (1 / h[1:] + 1 / h[:-1]) / 2))
        count = max(int(np.ceil(elements_so_far[-1] - 0.1)), 2 if edge.is_curved and len(s) > 2 else 1)
        return np.asarray(np.interp(np.linspace(0, elements_so_far[-1], count + 1), elements_so_far, s))


def first_sizes(problem: Problem, edges: list[Edge], singular: Singularities, touching: float, tol: float) -> Sizes:
    """From the shapes alone."""
    sizes = Sizes(singular.points, singular.sizes)
    lines = np.array([edge.line for edge in edges])
    for edge in edges:
        if edge.is_curved or edge.role is Role.FACE:
            others = lines[[other.path is not edge.path for other in edges]]
            size = problem.length_scale if edge.opening is None else problem.openings[edge.opening].profile.size
            sizes = sizes.plus(_along(edge, others, OF_SIZE * size, touching))
    for opening in problem.openings:
        outline = opening.profile.outline
        points, _, jumps = outline.joints
        felt = np.abs(jumps) * outline.size > tol
        sizes = sizes.plus(Sizes(outline.origin + points[felt], JOINT_DEPTH * tol / np.abs(jumps[felt])))
    for load in problem.loads:
        x = np.array(load.x)
        sizes = sizes.plus(Sizes(x + 1j * problem.surface.y_at(x), np.full(2, OF_SIZE * np.ptp(x))))
    return sizes


def _along(edge: Edge, others: np.ndarray, greatest: float, touching: float) -> Sizes:
    """Sources on an edge, by its curvature and by the gap to the other lines."""
    even = np.linspace(edge.first, edge.last, 2 + int(SOURCES_TO_A_SIZE * edge.length / greatest))
    stations = edge.stations if len(edge.stations) > len(even) else even
    s = (stations[1:] + stations[:-1]) / 2
    z = edge.points(s)
    bend = edge.path.curvature(s)
    sizes = np.full(len(s), greatest)
    with np.errstate(divide="ignore"):
        sizes = np.minimum(sizes, TURN / np.abs(bend))
        if len(s) > 1:
            sizes = np.minimum(sizes, WAVE / np.sqrt(np.abs(np.gradient(bend, s))))
        kept = _thinned(np.diff(stations), sizes)
        near = others[shapely.dwithin(others, edge.line, greatest)]
        gaps: Any = np.full(len(kept), greatest)
        if len(near):
            gaps = shapely.distance(shapely.points(as_rows(z[kept])), shapely.multilinestrings(near))
        beside_gap = BESIDE_GAP * np.sqrt(np.maximum(gaps, touching) / np.abs(bend[kept]))
    return Sizes(z[kept], np.maximum(np.minimum(sizes[kept], beside_gap), touching / 10))


def _thinned(lengths: Real, sizes: Real) -> np.ndarray:
    """The numbers of a few of the sources along an edge: the smallest in each stretch."""
    stretch = (2 * SOURCES_TO_A_SIZE * np.cumsum(lengths / sizes)).astype(int)
    order = np.lexsort((sizes, stretch))
    _, firsts = np.unique(stretch[order], return_index=True)
    return np.asarray(order[firsts])
