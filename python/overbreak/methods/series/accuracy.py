"""What the series method can tell of its own error. docs/series.md explains each limit."""

import cmath
import math
from dataclasses import dataclass

from overbreak._core.series import map_backward
from overbreak.geometry.profile import Profile
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.problem import Problem
from overbreak.results.solution import Diagnostics

MAX_SURFACE_OFFSET = 0.04  # of the cover
MAX_WALL_OFFSET = 2.5e-4  # of the opening's size
MAX_TRACTION_RESIDUAL = 0.02  # of the peak stress
# N0 times an arc's angle says how finely the series resolves it.
MIN_CLAMP_RESOLUTION = 3.0
MIN_FREE_RESOLUTION = 30.0

# The allowance for error in stress, under which tension is not reported. The factors are margins on each estimate.
LEAST_STRESS_ERROR = 1e-3  # of the peak stress
RESIDUAL_FACTOR = 2
WALL_OFFSET_FACTOR = 4
SURFACE_OFFSET_FACTOR = 2


@dataclass(frozen=True)
class SeriesDiagnostics(Diagnostics):
    """What `Series` knows of its own accuracy. Fields read by name or by key.

    The method solves the problem of a simulated ground, whose wall and surface lie a little off the real ones.

    Attributes
    ----------
    passes : int
        How many passes the iteration made.
    solver : {"iteration", "direct"}
        `"direct"` if the iteration was slow or diverged, and LAPACK solved the same equations.
    charge_condition, backward_condition : float
        1-norm condition estimates of the equations of the forward and the backward map.
    system_condition : float or None
        The same for the direct solve, if there was one.
    surface_offset : float
        The greatest distance of the simulated surface from the real one, in m. Over 4 % of the cover draws a warning.
    wall_offset : float
        The same for the wall, in m. Over 0.025 % of the opening's size draws a warning.
    traction_residual : float
        The greatest error in the wall's traction, over the peak stress there. Over 0.02 draws a warning.
    clamp_resolution : float
        `terms` times the shorter half of the clamped arc, in radians. Under 3, the heave is too small, which draws a
        warning.
    """

    passes: int
    solver: str
    charge_condition: float
    backward_condition: float
    system_condition: float | None
    surface_offset: float
    wall_offset: float
    traction_residual: float
    clamp_resolution: float


def wall_offset(profile: Profile, mapping: ConformalMap) -> float:
    """Sampled between each pair of collocation points, where the backward series strays most."""
    count = 2 * len(mapping.q) + 1
    half_step_from_top = 1j * cmath.exp(1j * math.pi / count)
    simulated_wall = map_backward(mapping.q, Angles(count).points * half_step_from_top)
    return profile.outline.curve.greatest_distance(simulated_wall, mapping.center - profile.origin)


def stress_error(diagnostics: SeriesDiagnostics, problem: Problem, peak_stress: float) -> float:
    """The error in stress that the method allows itself on the real wall and surface."""
    from_series = (RESIDUAL_FACTOR * diagnostics.traction_residual + LEAST_STRESS_ERROR) * peak_stress
    # The simulated boundaries miss the real ones by enough to show in the traction there.
    from_wall = WALL_OFFSET_FACTOR * diagnostics.wall_offset / problem.openings[0].profile.size * peak_stress
    from_surface = SURFACE_OFFSET_FACTOR * problem.initial.unit_weight * diagnostics.surface_offset
    return float(from_series + (from_wall + from_surface))


def accuracy_warnings(
    diagnostics: SeriesDiagnostics, problem: Problem, terms: int, mapping: ConformalMap
) -> tuple[str, ...]:
    """A sentence for each diagnostic that is past its limit."""
    found = []
    cover = problem.cover(0)
    if diagnostics.surface_offset > MAX_SURFACE_OFFSET * cover:
        found.append(
            f"The cover, {cover:.3g}, is too thin for Series with this shape: its simulated surface is up to "
            f"{diagnostics.surface_offset:.3g} from the real one, so results may be off by several per cent or far "
            "more (28 % in the paper's Case 4). Use Integral."
        )
    if diagnostics.clamp_resolution < MIN_CLAMP_RESOLUTION:
        found.append(
            f"The free surface is too wide for {terms} terms (N0·θ = {diagnostics.clamp_resolution:.2g}, under "
            f"{MIN_CLAMP_RESOLUTION:g}): Series underestimates the heave, by 37 % in the paper's Case 1 at x0 = 500. "
            "Stresses are not affected. Narrow free_surface, raise terms, or use Integral."
        )
    free_arc = math.tau - mapping.theta2 + mapping.theta1
    if terms * free_arc < MIN_FREE_RESOLUTION:
        found.append(f"The free surface is too narrow for {terms} terms. Raise terms, or use Integral.")
    if diagnostics.wall_offset > MAX_WALL_OFFSET * problem.openings[0].profile.size:
        found.append(
            f"The simulated wall is up to {diagnostics.wall_offset:.3g} from the real one, so wall stresses are "
            "unreliable. Raise collocation, or use Integral."
        )
    if diagnostics.traction_residual > MAX_TRACTION_RESIDUAL:
        found.append(
            f"The wall traction is met only to {100 * diagnostics.traction_residual:.2g} % of the peak stress. "
            "Raise terms, or use Integral."
        )
    return tuple(found)
