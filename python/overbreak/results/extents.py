"""The area and depth of the part of a grid where a quantity, `excess`, is positive."""

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.results.grid import Grid, doubled_areas

MARGINS = (0.6, 2, 6)  # opening sizes: a search widens until it holds the zones
NEAR_WALL = 0.1  # of the opening's size. A zone that comes no nearer belongs to a load or a clamp.


def touching_openings(grid: Grid, inside: Mask, sizes: Real) -> Mask:
    """The connected parts of `inside` that come near a wall."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    start, end = grid.edges
    joined = inside[start] & inside[end]
    links = coo_array((np.ones(joined.sum()), (start[joined], end[joined])), shape=(len(inside), len(inside)))
    _, part = connected_components(links)
    near_wall = grid.distance < NEAR_WALL * sizes[grid.nearest]
    return inside & np.isin(part, part[inside & near_wall])


def areas_of(grid: Grid, excess: Real, counted: Mask, openings: int) -> Real:
    """Where the linear interpolant of `excess` is positive, for each opening."""
    triangles = grid.triangles[counted[grid.triangles].any(axis=1)]
    triangles = triangles[~np.isnan(excess[triangles]).any(axis=1)]  # a ring is not ground
    low, middle, high = np.sort(excess[triangles], axis=1).T
    # The shares of a triangle that the zero contour cuts off round its highest vertex, and round its lowest.
    with np.errstate(divide="ignore", invalid="ignore"):
        round_highest = high**2 / ((high - low) * (high - middle))
        round_lowest = low**2 / ((high - low) * (middle - low))
    share = np.select([low > 0, middle > 0], [1, 1 - round_lowest], round_highest)
    areas = share * doubled_areas(grid.z[triangles]) / 2
    # Each vertex takes a third to its nearest opening.
    return np.bincount(grid.nearest[triangles].ravel(), np.repeat(areas / 3, 3), openings).astype(float)


def depths_of(grid: Grid, excess: Real, overstressed: Mask) -> Real:
    """Each overstressed point's distance from the wall, carried on to the zone's edge where that is next to it."""
    start, end = grid.edges
    leaves_zone = overstressed[start] & (excess[end] <= 0)
    inner, outer = start[leaves_zone], end[leaves_zone]
    further = grid.distance[outer] - grid.distance[inner]
    at_edge = grid.distance[inner] + further * excess[inner] / (excess[inner] - excess[outer])
    depths = np.where(overstressed, grid.distance, 0)
    np.maximum.at(depths, inner, at_edge)
    return depths
