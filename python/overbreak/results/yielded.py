"""The zones where plastic ground has yielded."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Flags, Mask, Real
from overbreak.errors import InputError
from overbreak.results.extents import MARGINS, areas_of, depths_of, touching_openings
from overbreak.results.field import IN_SHEAR, IN_TENSION
from overbreak.results.grid import Grid, Window, ground_grid, window_with_zones
from overbreak.results.solution import Solution


@dataclass(frozen=True)
class YieldedZone:
    """The ground that has yielded round one opening, at any time so far. Ground between two belongs to the nearer.

    Attributes
    ----------
    area : float
        In m².
    depth : float
        The greatest distance from the wall, in m.
    shear_area, tension_area : float
        The parts that have yielded in shear, and in tension, in m². They may overlap.
    reaches_surface : bool
        Whether the zone runs up to the surface.
    unbounded : bool
        Whether it runs out of the region searched, so that the figures are lower bounds.
    """

    area: float
    depth: float
    shear_area: float
    tension_area: float
    reaches_surface: bool
    unbounded: bool


class _Search(NamedTuple):
    """How the points of a grid have yielded, and which of them are in a zone that is joined to a wall."""

    grid: Grid
    flags: Flags
    joined: Mask

    @property
    def apart(self) -> Mask:
        return (self.flags > 0) & ~self.joined


def yielded_zone(solution: Solution) -> list[YieldedZone]:
    """The zone of plastic ground that has yielded round each opening, in shear and in tension.

    It holds all that is joined to the wall and has yielded up to the solution's stage, even if it has since unloaded.
    The search reaches up to six opening sizes out. An opening that is not yet dug has no zone.

    Parameters
    ----------
    solution : Solution
        A solved problem whose ground is `plastic`, or one of its `stages`.

    Returns
    -------
    list of YieldedZone
        One for each opening, in m and m².

    Raises
    ------
    InputError
        If the ground is elastic. `overstress` gives an estimate for that.
    """
    search = _search(solution, MARGINS, lambda found: found.joined)
    grid, joined = search.grid, search.joined
    count = len(solution.problem.openings)
    areas = _areas(grid, joined, count)
    shear_areas = _areas(grid, joined & (search.flags & IN_SHEAR > 0), count)
    tension_areas = _areas(grid, joined & (search.flags & IN_TENSION > 0), count)
    depths = depths_of(grid, _signs(joined), joined) if joined.any() else np.zeros(len(joined))
    zones = []
    for number in range(count):
        own = joined & (grid.nearest == number)
        zone = YieldedZone(
            area=float(areas[number]),
            depth=float(depths[own].max(initial=0)),
            shear_area=float(shear_areas[number]),
            tension_area=float(tension_areas[number]),
            reaches_surface=bool(grid.on_surface[own].any()),
            unbounded=bool(grid.on_cut_edge[own].any()),
        )
        zones.append(zone)
    return zones


def yielded_elsewhere(solution: Solution) -> float:
    """The area near the works that has yielded and is joined to no wall, as under a load or behind grout, in m²."""
    search = _search(solution, MARGINS[1:], lambda found: found.flags > 0)
    return float(_areas(search.grid, search.apart, 1).sum())


def window_with_yield(solution: Solution) -> Window:
    """The usual window of a figure, or a wider one if that would cut off any yield but cracks far from a wall."""
    search = _search(solution, (1, *MARGINS[1:]), lambda found: found.joined | (found.flags & IN_SHEAR > 0))
    return search.grid.window


def _search(solution: Solution, margins: tuple[float, ...], wanted: Callable[[_Search], Mask]) -> _Search:
    """With the first margin that holds all the points that are wanted, or else the last."""
    problem = solution.problem
    if not problem.ground.plastic:
        raise InputError("The ground is elastic, so nothing has yielded. Give it plastic = true, or use overstress.")
    sizes = np.array([opening.profile.size for opening in problem.openings] or [0.0])
    for margin in margins:
        grid = ground_grid(problem, window_with_zones(problem, margin), solution.stage)
        flags = solution.at(grid.z.real, grid.z.imag, warn=False).yielded
        assert flags is not None
        search = _Search(grid, flags, touching_openings(grid, flags > 0, sizes))
        if not (wanted(search) & grid.on_cut_edge).any():
            break
    return search


def _signs(inside: Mask) -> Real:
    """An excess whose zero lies halfway from each point of a zone to the next one outside it."""
    return np.where(inside, 1.0, -1.0)


def _areas(grid: Grid, inside: Mask, openings: int) -> Real:
    return areas_of(grid, _signs(inside), inside, openings)
