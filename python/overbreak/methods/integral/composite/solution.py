"""A problem with linings, zones or stages, solved by the integral method."""

import numpy as np

from overbreak.arrays import Complex, Flags, Real
from overbreak.errors import InputError
from overbreak.methods.integral.adaptive import COARSEST_TOLERANCE
from overbreak.methods.integral.composite.adaptive import solve_stages
from overbreak.methods.integral.composite.state import State
from overbreak.methods.integral.limits import BeyondLimit, check_slenderness
from overbreak.methods.integral.panel_solution import IntegralSettings, PanelSolution, diagnostics_of, panel_ends
from overbreak.problem import Problem
from overbreak.problem.layout import GROUND
from overbreak.results.components import Components


class CompositeSolution(PanelSolution):
    """What `Integral` returns for linings, zones and stages. Those of all the stages share one solve."""

    def __init__(self, problem: Problem, method: IntegralSettings) -> None:
        super().__init__(problem, method)
        check_slenderness(problem)
        try:
            best, error, solves = solve_stages(problem, self._shift, self._plane, method.tol)
        except BeyondLimit as limit:
            raise InputError(limit.advice(method.tol, self._shift)) from None

        mesh = best.mesh
        self._states = best.states
        self.stress_error = max(error, min(method.tol, COARSEST_TOLERANCE)) * best.errors.stress_scale
        self._panel_ends = {
            boundary.opening: ends
            for boundary, ends in zip(problem.layout.boundaries, panel_ends(mesh), strict=True)
            if boundary.face == 0 and boundary.opening is not None
        }
        self._diagnostics = diagnostics_of(
            mesh, error, method.tol, solves=solves, solver=best.solver.name, gmres_steps=best.solver.gmres_steps
        )
        error = self._diagnostics.error_estimate
        if error > method.tol:
            self.method_warnings = (
                f"The tolerance {method.tol:g} was not met: the error is about {error:.1g}. With linings, zones or "
                "stages, Integral reaches about 1e-8 on smooth curves, 1e-6 with corners and 3e-3 where a slipping "
                "contact has corners, and less in very thin, stiff rings. Raise tol, or simplify the outlines.",
            )

    @property
    def _state(self) -> State:
        return self._states[self.stage]

    def _prepare(self, workers: int | None) -> None:
        """Each region's sums are built when it is first sampled."""

    def _ring_stress(self, region: int, z: Complex) -> tuple[Real, Complex]:
        return self._state.mean_and_deviator(region, z)

    def _fill_region(self, region: int, x: Real, y: Real, out: Components) -> None:
        self._state.fill(region, x, y, out)

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        self._state.fill(GROUND, np.where(in_ground, x, 0.0), np.where(in_ground, y, 0.0), out)
        for values in (out.ux, out.uy, out.sxx, out.syy, out.sxy):
            values[in_ground == 0] = np.nan
