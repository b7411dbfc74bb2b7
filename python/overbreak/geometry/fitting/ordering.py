"""From points in any order and number to a ring of a few hundred nodes."""

import numpy as np
import shapely

from overbreak._core.geometry import GreedyTour, nearest_of_all, shortened
from overbreak.arrays import Complex, Index, Real, as_rows
from overbreak.geometry.fitting import rings

MAX_NODES = 2500  # which bounds the time to find the shortest way round
CELL_GROWTH = 1.5  # each time that there are too many
CELLS_IN_A_COLUMN = 2**20  # more than any grid has, so that each cell gets its own number
# In a dense scan, a cell with less than this share of the usual count holds only strays or the edge of the noise.
NEARLY_EMPTY = 0.06
MAX_PAIRS_TRIED = 1_000_000  # about a millisecond; among more, a tree finds neighbours sooner
CANDIDATE_LINKS = 6  # nearest loose ends, itself included, that each may be joined to in one round

# Points walk steadily if nearly all their turns are gentle and no link is long. Shuffled points do not.
GENTLE_TURN = 0.6  # rad
GENTLE_SHARE = 0.9
LONG_LINK = 4  # times the median
SECOND_LOOP = 0.05  # of the first one's area; a smaller loop is only the overlap of a scan's two ends


def group_means(z: Complex, group: Index) -> Complex:
    """The mean of the points that share each number in `group`."""
    sums = np.bincount(group, z.real) + 1j * np.bincount(group, z.imag)
    return np.asarray(sums / np.bincount(group), complex)


def nearest(among: Complex, z: Complex, count: int) -> tuple[Real, Index]:
    """For each z, a row of the distances to its `count` nearest in `among`, nearest first, and one of their numbers."""
    if len(among) * len(z) <= MAX_PAIRS_TRIED:
        return nearest_of_all(among, z, count)
    from scipy.spatial import KDTree

    distances, numbers = KDTree(as_rows(among)).query(as_rows(z), np.arange(1, count + 1))
    return np.asarray(distances), np.asarray(numbers)


def neighbour_distances(z: Complex, ranks: list[int]) -> Real:
    """A row for each rank: the distance from each point to its nearest other (rank 1), its next nearest, and so on."""
    distances, _ = nearest(z, z, max(ranks) + 1)  # the very nearest is the point itself
    return distances.T[ranks]


def thinned(z: Complex, cell: float) -> Complex:
    """The mean of the points in each cell of a grid, in order of first appearance."""
    while True:
        column = np.floor(z.real / cell).astype(np.int64)
        row = np.floor(z.imag / cell).astype(np.int64)
        cells = np.unique_all(column * CELLS_IN_A_COLUMN + row)
        usual_count = np.median(cells.counts[cells.inverse_indices])
        kept = np.flatnonzero(cells.counts >= NEARLY_EMPTY * usual_count)
        if len(kept) <= MAX_NODES:
            by_appearance = kept[np.argsort(cells.indices[kept])]
            return group_means(z, cells.inverse_indices)[by_appearance]
        cell *= CELL_GROWTH


def evened(ring: Complex, spacing: float) -> Complex:
    """An ordered ring with the points that crowd within `spacing` merged."""
    group = np.empty(len(ring), np.intp)
    number = 0
    first_of_group = ring[0]
    for k, point in enumerate(ring.tolist()):
        if abs(point - first_of_group) >= spacing:
            first_of_group = point
            number += 1
        group[k] = number
    return group_means(ring, group)


def _shortest_links_first(z: Complex) -> Complex:
    """The greedy tour, which follows a well-sampled wall of any shape."""
    tour = GreedyTour(len(z))
    while len(loose_ends := tour.ends()) > 2:
        n_candidates = min(CANDIDATE_LINKS, len(loose_ends))
        distances, neighbours = nearest(z[loose_ends], z[loose_ends], n_candidates)
        by_length = np.argsort(distances, axis=None, kind="stable")
        starts = loose_ends[by_length // n_candidates]
        ends = loose_ends[np.ravel(neighbours)[by_length]]
        tour.link(starts, ends)
    return z[tour.path()]


def shortest_ring(z: Complex) -> Complex:
    """The shortest way round the points, counter-clockwise. It does not depend on their order."""
    by_angle = z[np.lexsort((np.abs(z), np.angle(z - z.mean())))]
    greedy = _shortest_links_first(by_angle)
    first_guess = min(by_angle, greedy, key=lambda ring: rings.steps(ring).sum())
    return counter_clockwise(shortened(first_guess))


def counter_clockwise(ring: Complex) -> Complex:
    """The ring, turned round if need be."""
    return ring if rings.area(ring) > 0 else ring[::-1]


def is_simple(ring: Complex) -> bool:
    """Whether no two links cross."""
    return bool(shapely.is_simple(shapely.linearrings(as_rows(ring))))


def walks_a_figure_of_eight(ring: Complex) -> bool:
    """Whether points in their given order walk steadily along a line that crosses itself."""
    links = rings.steps(ring)
    gentle_share = np.mean(np.abs(rings.turns(ring)) < GENTLE_TURN)
    if gentle_share < GENTLE_SHARE or links.max() > LONG_LINK * np.median(links):
        return False
    loops = shapely.get_parts(shapely.make_valid(shapely.polygons(as_rows(ring))))
    areas = np.sort(shapely.area(loops))
    return len(areas) > 1 and bool(areas[-2] > SECOND_LOOP * areas[-1])


def hull_of(z: Complex) -> Complex:
    """The convex hull, counter-clockwise."""
    closed = shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(as_rows(z))))
    return counter_clockwise(np.asarray(closed[:-1] @ [1, 1j]))
