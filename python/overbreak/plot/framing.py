"""Windows that keep the openings large in a section."""

import numpy as np

from overbreak.plot.contouring import field_on
from overbreak.problem import Problem
from overbreak.problem.strength import Criterion
from overbreak.results.extents import MARGINS, touching_openings
from overbreak.results.grid import Window, ground_grid, window_with_zones, within_ground
from overbreak.results.site import surface_range
from overbreak.results.solution import Solution
from overbreak.results.yielded import window_with_yield

CLOSE, WIDE = MARGINS[:2]  # those of the search for overstress, so that its grid serves the figures too
NEAR_SURFACE = 2  # opening sizes: a surface within this of a wall is shown
NARROWEST = 0.85  # of its height, the least width of a window
MOST_GROWTH = 2.5  # loads and zones are left out if they would make the window this many times larger


def subject_window(problem: Problem, margin: float = CLOSE) -> Window:
    """The openings with `margin` of their size round them, and any surface, loads and zones that are near."""
    if not problem.openings:
        return window_with_zones(problem)
    left, low, right, high = window_with_zones(problem, margin)
    if _is_too_wide(problem, margin):
        left, low, right, high = _round_openings(problem, margin)
    lowest, highest = surface_range(problem, left, right)
    profiles = [opening.profile for opening in problem.openings]
    crown, size = max(profile.bounds[3] for profile in profiles), max(profile.size for profile in profiles)
    if highest - crown < NEAR_SURFACE * size or high > lowest:
        high = max(high, min(highest, crown + NEAR_SURFACE * size))
    spare = max(NARROWEST * (high - low) - (right - left), 0) / 2
    return left - spare, low, right + spare, high


def subject_extent(problem: Problem) -> tuple[float, float]:
    """The range of x that holds the openings, and any loads that are near."""
    if problem.openings and _is_too_wide(problem, CLOSE):
        left, _, right, _ = _round_openings(problem, margin=0)
        return left, right
    return problem.extent


def overstress_window(solution: Solution, criterion: Criterion) -> Window:
    """The subject's, or a wider one if that would cut off the overstressed zone round a wall."""
    problem = solution.problem
    if problem.ground.plastic:
        return yield_window(solution)
    window = subject_window(problem)
    if not any(problem.steps[solution.stage].dug):
        return window
    grid = ground_grid(problem, window, solution.stage)
    sizes = np.array([opening.profile.size for opening in problem.openings])
    zone = touching_openings(grid, field_on(solution, grid).strength_factor(criterion) < 1, sizes)
    return subject_window(problem, WIDE) if (zone & grid.on_cut_edge).any() else window


def yield_window(solution: Solution) -> Window:
    """One that holds the yielded zone, but not loads that are far from the openings."""
    problem = solution.problem
    is_too_wide = bool(problem.openings) and _is_too_wide(problem, WIDE)
    return subject_window(problem, WIDE) if is_too_wide else window_with_yield(solution)


def _round_openings(problem: Problem, margin: float) -> Window:
    bounds = np.array([opening.profile.bounds for opening in problem.openings])
    reach = margin * max(opening.profile.size for opening in problem.openings)
    left, low = bounds[:, :2].min(axis=0) - reach
    right, high = bounds[:, 2:].max(axis=0) + reach
    return within_ground(problem, (float(left), float(low), float(right), float(high)))


def _is_too_wide(problem: Problem, margin: float) -> bool:
    whole, own = window_with_zones(problem, margin), _round_openings(problem, margin)
    return _longer_side(whole) > MOST_GROWTH * _longer_side(own)


def _longer_side(window: Window) -> float:
    left, low, right, high = window
    return max(right - left, high - low)
