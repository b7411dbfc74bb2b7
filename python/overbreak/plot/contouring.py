"""A quantity over the ground, with contour levels that corners and notches do not set."""

from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from overbreak.arrays import Real
from overbreak.plot.limits import beyond_skin
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.field import Field
from overbreak.results.grid import Grid, Window, ground_grid
from overbreak.results.solution import Solution

STRENGTH_LEVELS = np.array([0.4, 0.5, 0.6, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3])


@dataclass(frozen=True, eq=False)
class Sampled:
    grid: Grid
    field: Field
    triangulation: Triangulation
    values: Real
    levels: Real


def sample(
    solution: Solution,
    quantity: str,
    compression_positive: bool,
    criterion: Criterion | None,
    window: Window | None,
    induced: bool = False,
) -> Sampled:
    grid = ground_grid(solution.problem, window)
    field = solution.at(grid.z.real, grid.z.imag, warn=False)
    values = quantities.values(field.induced if induced else field, quantity, compression_positive, criterion)
    if quantity == "strength_factor":
        values, levels = np.minimum(values, 10), STRENGTH_LEVELS
    else:
        is_bounded = quantities.QUANTITIES[quantity].unit == "m"
        regular = grid.regular & (is_bounded | beyond_skin(solution.problem, grid))
        counted = values[regular] if regular.any() else values
        low, high = float(counted.min()), float(counted.max())
        noise = 1e-3 * (high - low)  # so that rounding on a free wall does not claim a band of its own
        levels = np.asarray(MaxNLocator(15, steps=[1, 2, 2.5, 5, 10]).tick_values(low + noise, high - noise))
        values = np.where(regular, values.clip(levels[0], levels[-1]), values)
    return Sampled(grid, field, Triangulation(field.x, field.y, grid.triangles), values, levels)
