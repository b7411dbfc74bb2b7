"""Where to look on the surface. Distances are in the problem's length scale, the deepest centre depth."""

import numpy as np

from overbreak.arrays import Real, distinct
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.reuse import reused

REFERENCE_DISTANCE = 3  # beyond the trough's flanks
WINDOW_REACH = 4
EVEN_POINTS = 401
# A cover under this share of the window bends the surface more sharply than the even points show.
THIN_COVER = 0.05
CROWN_POINTS = 121
CLAMP_CLEARANCE = 1e-4  # of the window. Stress is singular at T1 and T2.


def middle(problem: Problem) -> float:
    """The x halfway across the openings and loads."""
    left, right = problem.extent
    return (left + right) / 2


def reference_point(problem: Problem) -> float:
    """The x well to the right of everything, or halfway to the clamp if that is nearer."""
    _, right = problem.extent
    _, clamp = problem.free_surface
    return right + min(REFERENCE_DISTANCE * problem.length_scale, max(clamp - right, 0) / 2)


def surface_window(problem: Problem) -> tuple[float, float]:
    """The stretch of surface that feels the openings and loads."""
    left, right = problem.extent
    reach = WINDOW_REACH * problem.length_scale
    return left - reach, right + reach


def surface_points(problem: Problem) -> Real:
    """Increasing x across the window, crowded above each crown that has a thin cover."""
    walls = [opening.profile for opening in problem.openings]
    geometry = walls, problem.surface, problem.extent, problem.clamps
    return reused("surface points", geometry, lambda: _surface_points(problem)).copy()


def _surface_points(problem: Problem) -> Real:
    left, right = surface_window(problem)
    parts: list[Real] = [np.linspace(left, right, EVEN_POINTS)]
    for number, opening in enumerate(problem.openings):
        cover = problem.cover(number)
        if cover < THIN_COVER * (right - left):
            parts.append(_above_crown(opening.profile, cover))
    x = distinct(np.concatenate(parts))
    from_clamp = np.abs(x[:, None] - np.array(problem.clamps)).min(axis=1, initial=np.inf)
    return np.asarray(x[from_clamp > CLAMP_CLEARANCE * (right - left)])


def _above_crown(profile: Profile, cover: float) -> Real:
    """Steps that start at the scale of the cover, and grow to that of the opening."""
    outline = profile.outline
    highest, _ = outline.along(np.array([outline.extreme(1j) - outline.invert]))
    crown_x = (profile.origin + highest).real
    reach = np.arcsinh(profile.size / cover)
    return np.asarray(crown_x + cover * np.sinh(np.linspace(-reach, reach, CROWN_POINTS)))
