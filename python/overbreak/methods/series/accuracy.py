"""What the series method can tell of its own error. docs/series.md gives the evidence for each limit."""

import cmath
import math
from dataclasses import dataclass

from overbreak._core.series import map_backward, roots_of_unity
from overbreak.geometry.profile import Profile
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.method import Series
from overbreak.problem import Problem
from overbreak.results.solution import Diagnostics

MAX_SURFACE_OFFSET = 0.04  # of the cover
MAX_WALL_OFFSET = 2.5e-4  # of the opening's size
MAX_TRACTION_RESIDUAL = 0.02
MIN_RESOLUTION = 3.0


@dataclass(frozen=True)
class SeriesDiagnostics(Diagnostics):
    passes: int
    solver: str  # "iteration", or "direct" where that was slow or diverged
    charge_condition: float  # 1-norm condition estimates
    backward_condition: float
    system_condition: float | None  # of the direct solve
    surface_offset: float  # greatest distance of the simulated surface from y = 0
    wall_offset: float  # greatest distance of the simulated wall from the real one
    traction_residual: float  # greatest error in wall traction, over the peak wall stress
    clamp_resolution: float  # N0 times the shorter half of the clamped arc


def wall_offset(profile: Profile, mapping: ConformalMap) -> float:
    """Sampled between each pair of collocation points, where the backward series strays most."""
    count = 2 * len(mapping.q) + 1
    z = map_backward(mapping.q, roots_of_unity(count) * (1j * cmath.exp(1j * math.pi / count)))
    return profile.outline.curve.greatest_distance(z, mapping.center - profile.origin)


def doubts(known: SeriesDiagnostics, problem: Problem, method: Series, mapping: ConformalMap) -> tuple[str, ...]:
    profile, found = problem.openings[0].profile, []
    cover = problem.cover(0)
    if known.surface_offset > MAX_SURFACE_OFFSET * cover:
        found.append(
            f"The cover, {cover:.3g}, is too thin for Series with this shape: its simulated surface is up to "
            f"{known.surface_offset:.3g} from the real one, so results may be off by several per cent or far "
            "more (28 % in the paper's Case 4). Use Integral."
        )
    if known.clamp_resolution < MIN_RESOLUTION:
        found.append(
            f"The free surface is too wide for {method.terms} terms (N0·θ = {known.clamp_resolution:.2g}, under "
            f"{MIN_RESOLUTION:g}): Series underestimates the heave, by 37 % in the paper's Case 1 at x0 = 500. "
            "Stresses are not affected. Narrow free_surface, raise terms, or use Integral."
        )
    if method.terms * (math.tau - mapping.theta2 + mapping.theta1) < 10 * MIN_RESOLUTION:
        found.append(f"The free surface is too narrow for {method.terms} terms. Raise terms, or use Integral.")
    if known.wall_offset > MAX_WALL_OFFSET * profile.size:
        found.append(
            f"The simulated wall is up to {known.wall_offset:.3g} from the real one, so wall stresses are "
            "unreliable. Raise collocation, or use Integral."
        )
    if known.traction_residual > MAX_TRACTION_RESIDUAL:
        found.append(
            f"The wall traction is met only to {100 * known.traction_residual:.2g} % of the peak stress. "
            "Raise terms, or use Integral."
        )
    return tuple(found)
