"""The zones round the openings where elastic stress exceeds strength."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.problem.strength import Criterion
from overbreak.results.grid import Grid, default_window, ground_grid
from overbreak.results.solution import Solution

ELASTIC_NOTE = (
    "Overstress is an elastic estimate: stress is not redistributed from ground that yields, so a real plastic zone "
    "is usually larger."
)


@dataclass(frozen=True)
class Overstress:
    """Where the strength factor is under 1 round one opening. Ground between two belongs to the nearer."""

    area: float
    depth: float  # the greatest distance from the wall
    tension_area: float  # where tension passes the cut-off
    reaches_surface: bool
    unbounded: bool  # it runs out of the region searched, so the figures are lower bounds


def _touching_openings(grid: Grid, inside: Mask, sizes: Real) -> Mask:
    """The connected parts of `inside` that come near a wall."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    a, b = grid.triangles.ravel(), np.roll(grid.triangles, 1, axis=1).ravel()
    both = inside[a] & inside[b]
    part = connected_components(coo_array((np.ones(both.sum()), (a[both], b[both])), shape=(len(inside),) * 2))[1]
    return inside & np.isin(part, part[inside & (grid.distance < 0.1 * sizes[grid.nearest])])


def _areas(grid: Grid, excess: Real, counted: Mask, openings: int) -> Real:
    """Where the linear interpolant of `excess` is positive, for each opening."""
    triangles = grid.triangles[counted[grid.triangles].any(axis=1)]
    z, (low, middle, high) = grid.z[triangles], np.sort(excess[triangles], axis=1).T
    with np.errstate(divide="ignore", invalid="ignore"):
        tip, notch = high**2 / ((high - low) * (high - middle)), low**2 / ((high - low) * (middle - low))
    share = np.where(low > 0, 1, np.where(middle > 0, 1 - notch, tip))
    areas = share * ((z[:, 1] - z[:, 0]).conj() * (z[:, 2] - z[:, 0])).imag / 2
    return np.bincount(grid.nearest[triangles].ravel(), np.repeat(areas / 3, 3), openings).astype(float)


def overstress(solution: Solution, criterion: Criterion) -> list[Overstress]:
    """One for each opening. The search reaches up to six opening sizes out; areas are good to about 1 %."""
    problem = solution.problem
    sizes = np.array([opening.profile.size for opening in problem.openings])
    if not len(sizes):
        return []
    for margin in (0.6, 2, 6):
        grid = ground_grid(problem, default_window(problem, margin))
        field, (left, low, right, high) = solution.at(grid.z.real, grid.z.imag, warn=False), grid.window
        excess = 1 / np.maximum(field.strength_factor(criterion), 0.1) - 1  # smooth where the factor is infinite
        yielded = _touching_openings(grid, excess > 0, sizes)
        on_edge = (field.x == left) | (field.x == right) | (field.y == low) | ((field.y == high) & (high < 0))
        if not (yielded & on_edge).any():
            break
    tension = field.sigma1 - criterion.tensile_strength - field.stress_error
    torn = _touching_openings(grid, field.in_tension(criterion), sizes)
    a, b = grid.triangles.ravel(), np.roll(grid.triangles, 1, axis=1).ravel()
    a, b = (ends[yielded[a] & ~(excess[b] > 0)] for ends in (a, b))
    depth = np.where(yielded, grid.distance, 0)
    np.maximum.at(
        depth, a, grid.distance[a] + (grid.distance[b] - grid.distance[a]) * excess[a] / (excess[a] - excess[b])
    )
    areas = zip(_areas(grid, excess, yielded, len(sizes)), _areas(grid, tension, torn, len(sizes)), strict=True)
    return [
        Overstress(
            float(area),
            float(depth[own := yielded & (grid.nearest == number)].max(initial=0)),
            float(tension_area),
            bool((field.y[own] == 0).any()),
            bool(on_edge[own].any()),
        )
        for number, (area, tension_area) in enumerate(areas)
    ]
