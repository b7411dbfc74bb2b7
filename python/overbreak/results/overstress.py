"""The zones round the openings where elastic stress exceeds strength.

F       the strength factor
excess  1 / F - 1: positive in a zone, and smooth where F is infinite, so that it can be interpolated linearly
"""

from dataclasses import dataclass

import numpy as np

from overbreak.problem.strength import Criterion
from overbreak.results.extents import MARGINS, areas_of, depths_of, touching_openings
from overbreak.results.grid import default_window, ground_grid
from overbreak.results.singular import BesideVertices
from overbreak.results.solution import Solution
from overbreak.results.yielded import YieldedZone, yielded_zone

LEAST_FACTOR = 0.1  # keeps the excess finite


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


def as_overstress(zone: YieldedZone) -> Overstress:
    """The zone that yielded, which takes the place of the elastic estimate."""
    return Overstress(zone.area, zone.depth, zone.tension_area, zone.reaches_surface, zone.unbounded)


def overstress(solution: Solution, criterion: Criterion) -> list[Overstress]:
    """The zone round each opening where the elastic stress exceeds the ground's strength.

    Stress is not redistributed from ground that yields, so a real plastic zone is usually larger. The search reaches
    up to six opening sizes out, and areas are good to about 1 %. Strength takes effective stress, with the initial pore
    pressure. An opening that is not yet dug has no zone. Plastic ground does not pass its own strength, so with that
    criterion the figures are those of `yielded_zone`.

    Parameters
    ----------
    solution : Solution
        The solved problem.
    criterion : MohrCoulomb or HoekBrown
        The ground's strength. A layer or a zone that has its own keeps that.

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
    if problem.ground.plastic and criterion == problem.ground.strength:
        return [as_overstress(zone) for zone in yielded_zone(solution)]
    dug = problem.steps[solution.stage].dug
    if not any(dug):
        return [NO_OVERSTRESS] * len(dug)
    sizes = np.array([opening.profile.size for opening in problem.openings])
    for margin in MARGINS:
        grid = ground_grid(problem, default_window(problem, margin), solution.stage)
        points = BesideVertices([opening.profile for opening in problem.openings], grid.z)
        field = solution.at(points.z.real, points.z.imag, warn=False)
        excess = points.greater(1 / np.maximum(field.strength_factor(criterion), LEAST_FACTOR) - 1)
        overstressed = touching_openings(grid, excess > 0, sizes)
        if not (overstressed & grid.on_cut_edge).any():
            break

    areas = areas_of(grid, excess, overstressed, len(sizes))
    depths = depths_of(grid, excess, overstressed)
    excess_tension = points.greater(field.excess_tension(criterion))
    in_tension = touching_openings(grid, excess_tension > 0, sizes)
    tension_areas = areas_of(grid, excess_tension, in_tension, len(sizes))

    zones = []
    for number in range(len(sizes)):
        own = overstressed & (grid.nearest == number)
        zone = Overstress(
            area=float(areas[number]),
            depth=float(depths[own].max(initial=0)),
            tension_area=float(tension_areas[number]),
            reaches_surface=bool(grid.on_surface[own].any()),
            unbounded=bool(grid.on_cut_edge[own].any()),
        )
        zones.append(zone)
    return zones
