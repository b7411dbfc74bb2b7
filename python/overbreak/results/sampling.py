"""Where to look on the surface."""

import numpy as np

from overbreak.arrays import Real
from overbreak.problem import Problem


def middle(problem: Problem) -> float:
    return sum(problem.extent) / 2


def reference_point(problem: Problem) -> float:
    """Three length scales to the right of everything, or halfway to the clamp if that is nearer."""
    right, clamp = problem.extent[1], problem.free_surface[1]
    return right + min(3 * problem.length_scale, max(clamp - right, 0) / 2)


def surface_window(problem: Problem) -> tuple[float, float]:
    """The stretch of surface that feels the openings and loads."""
    reach = 4 * problem.length_scale
    return problem.extent[0] - reach, problem.extent[1] + reach


def surface_points(problem: Problem) -> Real:
    """Increasing x across the window, crowded above each crown at the scale of its cover."""
    left, right = surface_window(problem)
    parts = [np.linspace(left, right, 401)]
    for opening in problem.openings:
        profile = opening.profile
        cover = -profile.bounds[3]
        if cover < 0.05 * (right - left):
            reach = np.arcsinh(profile.size / cover)
            crown = (
                profile.origin
                + profile.outline.along(np.array([profile.outline.extreme(1j) - profile.outline.invert]))[0]
            )
            parts.append(crown.real + cover * np.sinh(np.linspace(-reach, reach, 121)))
    x = np.unique(np.concatenate(parts))
    return np.asarray(
        x[np.abs(x[:, None] - problem.free_surface).min(axis=1) > 1e-4 * (right - left)]
    )  # stress is singular there
