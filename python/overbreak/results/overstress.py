"""The zones round the openings where elastic stress exceeds strength.

F       the strength factor
excess  1 / F - 1: positive in a zone, and smooth where F is infinite, so that it can be interpolated linearly
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.problem.strength import Criterion
from overbreak.results.grid import Grid, default_window, doubled_areas, ground_grid
from overbreak.results.solution import Solution

ELASTIC_NOTE = (
    "Overstress is an elastic estimate: stress is not redistributed from ground that yields, so a real plastic zone "
    "is usually larger."
)
MARGINS = (0.6, 2, 6)  # opening sizes: the search widens until it holds the zones
LEAST_FACTOR = 0.1  # keeps the excess finite
NEAR_WALL = 0.1  # of the opening's size. A zone that comes no nearer belongs to a load or a clamp.


@dataclass(frozen=True)
class Overstress:
    """Where the strength factor is under 1 round one opening. Ground between two belongs to the nearer.

    Attributes
    ----------
    area : float
        In m².
    depth : float
        The greatest distance from the wall, in m.
    tension_area : float
        Where tension passes the cut-off, in m².
    reaches_surface : bool
        Whether the zone runs up to the surface.
    unbounded : bool
        Whether it runs out of the region searched, so that the figures are lower bounds.
    """

    area: float
    depth: float
    tension_area: float
    reaches_surface: bool
    unbounded: bool


NO_OVERSTRESS = Overstress(area=0.0, depth=0.0, tension_area=0.0, reaches_surface=False, unbounded=False)


def _touching_openings(grid: Grid, inside: Mask, sizes: Real) -> Mask:
    """The connected parts of `inside` that come near a wall."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    start, end = grid.edges
    joined = inside[start] & inside[end]
    links = coo_array((np.ones(joined.sum()), (start[joined], end[joined])), shape=(len(inside), len(inside)))
    _, part = connected_components(links)
    near_wall = grid.distance < NEAR_WALL * sizes[grid.nearest]
    return inside & np.isin(part, part[inside & near_wall])


def _areas(grid: Grid, excess: Real, counted: Mask, openings: int) -> Real:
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


def _depths(grid: Grid, excess: Real, overstressed: Mask) -> Real:
    """Each overstressed point's distance from the wall, carried on to the zone's edge where that is next to it."""
    start, end = grid.edges
    leaves_zone = overstressed[start] & (excess[end] <= 0)
    inner, outer = start[leaves_zone], end[leaves_zone]
    further = grid.distance[outer] - grid.distance[inner]
    at_edge = grid.distance[inner] + further * excess[inner] / (excess[inner] - excess[outer])
    depths = np.where(overstressed, grid.distance, 0)
    np.maximum.at(depths, inner, at_edge)
    return depths


def overstress(solution: Solution, criterion: Criterion) -> list[Overstress]:
    """The zone round each opening where the elastic stress exceeds the ground's strength.

    Stress is not redistributed from ground that yields, so a real plastic zone is usually larger. The search reaches
    up to six opening sizes out, and areas are good to about 1 %. Strength takes effective stress, with the initial pore
    pressure. An opening that is not yet dug has no zone.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    criterion : MohrCoulomb or HoekBrown
        The ground's strength.

    Returns
    -------
    list of Overstress
        One for each opening, in m and m².

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> [zone] = ob.overstress(solution, ob.MohrCoulomb(cohesion=100, friction_angle=30))
    >>> round(zone.depth, 1), zone.reaches_surface
    (0.6, False)
    """
    problem = solution.problem
    dug = problem.steps[solution.stage].dug
    if not any(dug):
        return [NO_OVERSTRESS] * len(dug)
    sizes = np.array([opening.profile.size for opening in problem.openings])
    for margin in MARGINS:
        grid = ground_grid(problem, default_window(problem, margin), solution.stage)
        field = solution.at(grid.z.real, grid.z.imag, warn=False)
        excess = 1 / np.maximum(field.strength_factor(criterion), LEAST_FACTOR) - 1
        overstressed = _touching_openings(grid, excess > 0, sizes)
        _, _, _, top = grid.window
        on_surface = field.y == problem.surface.level
        at_limit = grid.on_cut_edge | ((field.y == top) & ~on_surface)
        if not (overstressed & at_limit).any():
            break

    areas = _areas(grid, excess, overstressed, len(sizes))
    depths = _depths(grid, excess, overstressed)
    excess_tension = field.sigma1 + field.pore_pressure - criterion.tensile_strength - field.stress_error
    in_tension = _touching_openings(grid, field.in_tension(criterion), sizes)
    tension_areas = _areas(grid, excess_tension, in_tension, len(sizes))

    zones = []
    for number in range(len(sizes)):
        own = overstressed & (grid.nearest == number)
        zone = Overstress(
            area=float(areas[number]),
            depth=float(depths[own].max(initial=0)),
            tension_area=float(tension_areas[number]),
            reaches_surface=bool(on_surface[own].any()),
            unbounded=bool(at_limit[own].any()),
        )
        zones.append(zone)
    return zones
