"""A problem solved by the integral method."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from overbreak._core.integral import traction
from overbreak.arrays import Complex, Flags, Index, Real
from overbreak.checks import Checks, place
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.methods.integral.adaptive import MAX_CORNER_BYTES, Loading, Outcome, TooManyCorners, solve_walls
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.mesh import MAX_FLATNESS, MAX_NODES, MAX_SLENDERNESS, TooManyNodes, TooSlender
from overbreak.methods.integral.method import Integral
from overbreak.methods.integral.potential import Potential
from overbreak.methods.integral.strips import Strip, strip_field
from overbreak.methods.integral.walls import Walls, flatness
from overbreak.problem import Problem
from overbreak.results import sampling
from overbreak.results.components import Components
from overbreak.results.field import Field, WallField
from overbreak.results.solution import Diagnostics, Solution

WALL_SAMPLES = 720
ROUNDING = 1e-14


@dataclass(frozen=True)
class IntegralDiagnostics(Diagnostics):
    error_estimate: float  # relative, as tol is; from the traction residual between the nodes
    converged: bool
    nodes: int = 0
    panels: int = 0
    corners: int = 0
    solves: int = 0  # one for each mesh tried
    solver: str = "closed form"  # or "direct", or "gmres"
    gmres_steps: int = 0


def _require_sturdy(problem: Problem) -> None:
    with Checks() as check:
        for number, profile in enumerate(opening.profile for opening in problem.openings):
            if profile.size > 1.001 * MAX_SLENDERNESS * problem.cover(number):
                check.fail(f"The cover of opening {number} is under 1/{MAX_SLENDERNESS:,} of its size. Deepen it.")
            if flatness(profile) > MAX_FLATNESS:
                check.fail(f"Opening {number} is a crack, thinner than 1/{MAX_FLATNESS} of its size. Widen it.")


class IntegralSolution(Solution):
    """Internally x is measured from the middle of the problem, and openings are numbered from left to right."""

    def __init__(self, problem: Problem, method: Integral) -> None:
        super().__init__(problem, method)
        self._shift = shift = sampling.middle(problem)
        self._plane = HalfPlane(problem.free_surface[0] - shift, problem.free_surface[1] - shift, problem.ground.kappa)
        self._potential: Potential | None = None
        self._panel_ends: dict[int, Real] = {}
        self._diagnostics = IntegralDiagnostics(ROUNDING, method.tol >= ROUNDING)
        self.stress_error = 1e-9 * sum(abs(load.pressure) for load in problem.loads)
        if problem.openings:
            self._solve(method.tol)
        if not self._diagnostics.converged:
            self.method_warnings = (
                f"The tolerance {method.tol:g} was not met: the error is about {self._diagnostics.error_estimate:.1g}. "
                "Integral reaches 1e-10 on smooth walls and 1e-8 with corners, and less in very slender ground. "
                "Raise tol, or simplify the outline.",
            )

    def _solve(self, tol: float) -> None:
        _require_sturdy(self.problem)
        ranks = sorted(range(len(self.problem.openings)), key=lambda k: self.problem.openings[k].profile.origin.real)
        walls = Walls([self.problem.openings[k].profile for k in ranks], self._shift)
        try:
            outcome = solve_walls(walls, self._plane, self._loading(ranks), tol)
        except TooManyNodes as error:
            raise InputError(
                f"The walls need more than the limit of {MAX_NODES:,} nodes at tol = {tol:g}; the finest detail is "
                f"near {place(error.args[0] + self._shift)}. Raise tol, or smooth the outline with Profile.from_points."
            ) from None
        except TooSlender as error:
            raise InputError(
                f"The pillar near {place(error.args[0] + self._shift)} is thinner than the limit of "
                f"1/{MAX_SLENDERNESS:,} of the opening's size. Widen it, or draw one outline without it."
            ) from None
        except TooManyCorners as error:
            raise InputError(
                f"The walls' corners need about {error.args[0] / 1e9:.1f} GB at tol = {tol:g}, and the limit is "
                f"{MAX_CORNER_BYTES / 1e9:g} GB. Raise tol, or smooth the outline with Profile.from_points."
            ) from None
        self._potential, mesh = outcome.potential, outcome.mesh
        self.stress_error += max(outcome.error, min(tol, 1e-2)) * outcome.scale
        self._note_panels(outcome, ranks)
        self._diagnostics = IntegralDiagnostics(
            max(outcome.error, ROUNDING),
            max(outcome.error, ROUNDING) <= tol,
            mesh.panels.slope.size,
            len(mesh.panels),
            len(mesh.corners),
            outcome.solves,
            outcome.solver,
            outcome.steps,
        )

    def _note_panels(self, outcome: Outcome, ranks: list[int]) -> None:
        lengths = 2 * outcome.mesh.panels.half_length
        parts = np.split(lengths, outcome.mesh.wall.searchsorted(np.arange(1, len(ranks))))
        self._panel_ends = {opening: np.append(0, part.cumsum()) for opening, part in zip(ranks, parts, strict=True)}

    def _loading(self, ranks: list[int]) -> Loading:
        ground, openings = self.problem.ground, [self.problem.openings[k] for k in ranks]
        initial = self.problem.initial
        relief = np.array([opening.relief for opening in openings])
        support = np.array([opening.support_pressure for opening in openings])
        areas = np.array([opening.profile.area for opening in openings])
        removed_weight = initial.unit_weight * relief * areas

        def target_traction(wall: Index, z: Complex, conj_tangent_sq: Complex) -> Complex:
            own = -initial.traction(z, conj_tangent_sq, relief[wall]) - support[wall]
            return np.asarray(own - traction(strip_field(self._strips, z), conj_tangent_sq) if self._strips else own)

        def background(z: Complex) -> Complex:
            mean, deviator = initial.mean_and_deviator(z)
            before = np.array([mean / 2, deviator], complex)
            return before + strip_field(self._strips, z)[:2] if self._strips else before

        return Loading(removed_weight / (2j * math.pi * (1 + ground.kappa)), target_traction, background)

    @cached_property
    def _strips(self) -> list[Strip]:
        return [
            Strip(self._plane, load.x[0] - self._shift, load.x[1] - self._shift, load.pressure)
            for load in self.problem.loads
        ]

    @property
    def diagnostics(self) -> IntegralDiagnostics:
        return self._diagnostics

    def _prepare(self, workers: int | None) -> None:
        _ = self._strips, self._potential and self._potential.sources

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        compliance = 0.5 / self.problem.ground.shear_modulus
        if self._potential:
            self._potential.sources.layers.fill(x, y, self._shift, in_ground, compliance, out.block)
        else:
            out.block[:5] = np.where(in_ground, 0.0, np.nan)
        if self._strips:
            inside = np.flatnonzero(in_ground)
            phi, deviator, moved = strip_field(self._strips, x[inside] - self._shift + 1j * y[inside])
            moved, mean = compliance * moved, 2 * phi.real
            out.block[:5, inside] += np.array(
                [moved.real, moved.imag, mean + deviator.real, mean - deviator.real, deviator.imag]
            )

    @cached_property
    def _sampled_walls(self) -> dict[int, WallField]:
        return {}

    def _default_wall(self, opening: int) -> WallField:
        if opening not in self._sampled_walls:  # the summary, the tables and the figures all ask
            self._sampled_walls[opening] = self._sample_wall(opening)
        return self._sampled_walls[opening].copy()

    def _sample_wall(self, opening: int) -> WallField:
        """Even steps, with more where panels are short. No sample falls on a corner."""
        profile, ends = self.problem.openings[opening].profile, self._panel_ends[opening]
        lengths = np.diff(ends)
        share = np.maximum(
            lengths * (WALL_SAMPLES / ends[-1]), np.minimum(10, lengths / (CORNER_RADIUS / 10 * profile.size))
        )
        counted = np.append(0, share.cumsum())
        count = round(counted[-1])
        s = np.interp((np.arange(count) + 0.5) * (counted[-1] / count), counted, ends * (profile.perimeter / ends[-1]))
        return self.wall_at(np.sort((s - profile.outline.invert) % profile.perimeter), opening)

    def _default_surface(self) -> Field:
        return self.at(sampling.surface_points(self.problem), 0.0, warn=False)
