"""From points in any order and number to a ring of a few hundred nodes."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from overbreak._core.geometry import GreedyTour, shortened
from overbreak.arrays import Complex, Index
from overbreak.geometry.fitting.rings import area, rows, steps, turns

MAX_NODES = 2500
# In a dense scan, a cell with less than this share of the usual count holds only strays or the edge of the noise.
NEARLY_EMPTY = 0.06


def group_means(z: Complex, group: Index) -> Complex:
    """The mean of the points that share each number in `group`."""
    return np.asarray((np.bincount(group, z.real) + 1j * np.bincount(group, z.imag)) / np.bincount(group), complex)


def thinned(z: Complex, cell: float) -> Complex:
    """The mean of the points in each cell of a grid, in order of first appearance."""
    while True:
        key = np.floor(z.real / cell).astype(np.int64) * 2**20 + np.floor(z.imag / cell).astype(np.int64)
        _, first, group, counts = np.unique(key, return_index=True, return_inverse=True, return_counts=True)
        kept = np.flatnonzero(counts >= NEARLY_EMPTY * np.median(counts[group]))
        if len(kept) <= MAX_NODES:
            return group_means(z, group)[kept[np.argsort(first[kept])]]
        cell *= 1.5


def evened(ring: Complex, spacing: float) -> Complex:
    """An ordered ring with the points that crowd within `spacing` merged."""
    group, anchor, number = np.empty(len(ring), np.intp), ring[0], 0
    for k, point in enumerate(ring.tolist()):
        if abs(point - anchor) >= spacing:
            anchor, number = point, number + 1
        group[k] = number
    return group_means(ring, group)


def _shortest_links_first(z: Complex) -> Complex:
    """The greedy tour, which follows a well-sampled wall of any shape."""
    tour = GreedyTour(len(z))
    while len(ends := tour.ends()) > 2:
        loose = rows(z[ends])
        distance, near = (np.asarray(part) for part in KDTree(loose).query(loose, min(6, len(ends))))
        ranks = np.argsort(distance, axis=None, kind="stable")
        tour.link(ends[ranks // near.shape[1]], ends[near.flat[ranks]])
    return z[tour.path()]


def shortest_ring(z: Complex) -> Complex:
    """The shortest way round the points, counter-clockwise. It does not depend on their order."""
    z = z[np.lexsort((np.abs(z), np.angle(z - z.mean())))]
    best = shortened(min(z, _shortest_links_first(z), key=lambda ring: steps(ring).sum()))
    return counter_clockwise(best)


def counter_clockwise(ring: Complex) -> Complex:
    """The ring, turned round if need be."""
    return ring if area(ring) > 0 else ring[::-1]


def is_simple(ring: Complex) -> bool:
    """Whether no two links cross."""
    return bool(shapely.is_simple(shapely.linearrings(rows(ring))))


def walks_a_figure_of_eight(ring: Complex) -> bool:
    """Whether points in their given order walk steadily along a line that crosses itself."""
    links = steps(ring)
    if np.mean(np.abs(turns(ring)) < 0.6) < 0.9 or links.max() > 4 * np.median(links):
        return False
    areas = np.sort(shapely.area(shapely.get_parts(shapely.make_valid(shapely.polygons(rows(ring))))))
    return len(areas) > 1 and bool(areas[-2] > 0.05 * areas[-1])


def hull_of(z: Complex) -> Complex:
    """The convex hull, counter-clockwise."""
    outline = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(rows(z))))
    return counter_clockwise(np.asarray(outline[:-1] @ [1, 1j]))
