"""A problem with linings, zones or stages, solved by the integral method."""

import copy
from functools import cached_property

import numpy as np

from overbreak.arrays import Flags, Real
from overbreak.errors import InputError
from overbreak.methods.integral.adaptive import COARSEST_TOLERANCE
from overbreak.methods.integral.composite.adaptive import solve_stages
from overbreak.methods.integral.composite.state import State
from overbreak.methods.integral.diagnostics import IntegralDiagnostics
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.limits import BeyondLimit, check_slenderness
from overbreak.methods.integral.solution import ROUNDING, IntegralSettings
from overbreak.methods.integral.wall_samples import default_arc_lengths
from overbreak.problem import Problem
from overbreak.problem.layout import GROUND
from overbreak.results import sampling
from overbreak.results.components import Components
from overbreak.results.field import Field, WallField
from overbreak.results.solution import Solution


class CompositeSolution(Solution):
    """What `Integral` returns for linings, zones and stages. Those of all the stages share one solve."""

    def __init__(self, problem: Problem, method: IntegralSettings) -> None:
        super().__init__(problem, method)
        check_slenderness(problem)
        shift = sampling.middle(problem)
        t1, t2 = problem.free_surface
        plane = HalfPlane(t1 - shift, t2 - shift, problem.ground.kappa)
        try:
            best, error, solves = solve_stages(problem, shift, plane, method.tol)
        except BeyondLimit as limit:
            raise InputError(limit.advice(method.tol, shift)) from None

        mesh = best.mesh
        self._states = best.states
        self.stress_error = max(error, min(method.tol, COARSEST_TOLERANCE)) * best.errors.stress_scale
        lengths = np.split(2 * mesh.panels.half_length, mesh.first_panels[1:])
        self._panel_ends = {
            boundary.opening: np.append(0, own.cumsum())
            for boundary, own in zip(problem.layout.boundaries, lengths, strict=True)
            if boundary.face == 0
        }
        error = max(error, ROUNDING)
        self._diagnostics = IntegralDiagnostics(
            error_estimate=error,
            converged=error <= method.tol,
            nodes=len(mesh) * mesh.order,
            panels=len(mesh),
            corners=len(mesh.corners),
            solves=solves,
            solver=best.solver.name,
            gmres_steps=best.solver.gmres_steps,
        )
        if error > method.tol:
            self.method_warnings = (
                f"The tolerance {method.tol:g} was not met: the error is about {error:.1g}. With linings, zones or "
                "stages, Integral reaches about 1e-8 on smooth curves, 1e-6 with corners and 3e-3 where a slipping "
                "contact has corners, and less in very thin, stiff rings. Raise tol, or simplify the outlines.",
            )

    @property
    def diagnostics(self) -> IntegralDiagnostics:
        """The accuracy reached at the worst stage, and what it took."""
        return self._diagnostics

    @property
    def _state(self) -> State:
        return self._states[self.stage]

    def _at_stage(self, stage: int) -> "CompositeSolution":
        earlier = copy.copy(self)  # which leaves out all that is cached
        earlier.stage = stage
        return earlier

    def _prepare(self, workers: int | None) -> None:
        self._state.prepare()

    def _fill_region(self, region: int, x: Real, y: Real, out: Components) -> None:
        self._state.fill(region, x, y, out)

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        self._state.fill(GROUND, np.where(in_ground, x, 0.0), np.where(in_ground, y, 0.0), out)
        for values in (out.ux, out.uy, out.sxx, out.syy, out.sxy):
            values[in_ground == 0] = np.nan

    @cached_property
    def _sampled_walls(self) -> dict[int, WallField]:
        return {}

    def _default_wall(self, opening: int) -> WallField:
        if opening not in self._sampled_walls:
            s = default_arc_lengths(self.problem.openings[opening].profile, self._panel_ends[opening])
            self._sampled_walls[opening] = self.wall_at(s, opening)
        return self._sampled_walls[opening].copy()

    def _default_surface(self) -> Field:
        return self.at(sampling.surface_points(self.problem), self.problem.surface.level, warn=False)
