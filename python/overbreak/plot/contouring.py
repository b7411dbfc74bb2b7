"""A quantity over the ground, with contour levels that corners and notches do not set."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.plot.limits import beyond_skin
from overbreak.problem.strength import Criterion
from overbreak.results import quantities
from overbreak.results.field import Field
from overbreak.results.grid import Grid, Window, ground_grid
from overbreak.results.ring_grid import ring_grid
from overbreak.results.solution import Solution

STRENGTH_LEVELS = np.array([0.4, 0.5, 0.6, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2, 3])  # closest near failure
MAX_STRENGTH_FACTOR = 10  # far past the last level, and finite, as contouring needs
YIELD_EDGE = np.array([0.5])  # halfway from ground that has yielded to ground that has not
MAX_BANDS = 15
ROUND_STEPS = [1, 2, 2.5, 5, 10]  # times a power of ten, between levels
NOISE = 1e-3  # of the range: so that rounding on a free wall does not claim a band of its own


@dataclass(frozen=True, eq=False)
class Sampled:
    """A quantity at the points of a grid, and the levels at which to contour it."""

    window: Window
    field: Field
    triangulation: Triangulation
    values: Real
    levels: Real


_LAST_SAMPLED: WeakKeyDictionary[Solution, tuple[Grid, Field]] = WeakKeyDictionary()


def field_on(solution: Solution, grid: Grid) -> Field:
    """At a grid's points. The figures of one solution ask for the same, so the last is kept while that lives."""
    last = _LAST_SAMPLED.get(solution)
    if last is None or last[0] is not grid:
        last = _LAST_SAMPLED[solution] = grid, solution.at(grid.z.real, grid.z.imag, warn=False)
    return last[1]


def round_levels(values: Real) -> Real:
    """Round numbers that span the values."""
    low, high = float(values.min()), float(values.max())
    noise = NOISE * (high - low)
    return np.asarray(MaxNLocator(MAX_BANDS, steps=ROUND_STEPS).tick_values(low + noise, high - noise))


def sample(
    solution: Solution,
    quantity: str,
    compression_positive: bool,
    criterion: Criterion | None,
    window: Window | None,
    induced: bool = False,
) -> Sampled:
    """Evaluate a quantity over the ground in a window, and choose its levels."""
    grid = ground_grid(solution.problem, window, solution.stage)
    field = field_on(solution, grid)
    values = quantities.values(field.induced if induced else field, quantity, compression_positive, criterion)
    if quantity == "strength_factor":
        values = np.minimum(values, MAX_STRENGTH_FACTOR)
        levels = STRENGTH_LEVELS
    elif quantity == "yielded":
        values = np.minimum(values, 1)
        levels = YIELD_EDGE
    else:
        is_bounded = quantities.QUANTITIES[quantity].unit == "m"  # displacement, unlike stress, is finite at a notch
        regular = grid.regular & (is_bounded | beyond_skin(solution.problem, grid))
        levels = round_levels(values[regular] if regular.any() else values)
        values = np.where(regular, values.clip(levels[0], levels[-1]), values)
    return Sampled(grid.window, field, Triangulation(field.x, field.y, grid.triangles), values, levels)


def sample_rings(solution: Solution, opening: int, quantity: str, compression_positive: bool) -> Sampled:
    """Evaluate a quantity over the rings that stand in one opening, and choose its levels."""
    if quantity in ("strength_factor", "in_tension", "yielded"):
        raise InputError(f"{quantity} is the ground's, and has no value in a lining. Draw its capacity instead.")
    solution.lining(opening, n=1)  # raises the error that says why, if there is no ring
    standing = solution.problem.steps[solution.stage].rings[opening]
    rings = solution.problem.openings[opening].rings[:standing]
    grid = ring_grid(rings)
    field = solution.at(grid.z.real, grid.z.imag, warn=False)
    values = quantities.values(field, quantity, compression_positive)
    regular = grid.regular | (quantities.QUANTITIES[quantity].unit == "m")
    levels = round_levels(values[regular] if regular.any() else values)
    values = np.where(regular, values.clip(levels[0], levels[-1]), values)
    return Sampled(rings[0].outer.bounds, field, Triangulation(field.x, field.y, grid.triangles), values, levels)
