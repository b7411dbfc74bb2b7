"""A problem solved by the integral method.

Inside this folder x is measured from the middle of the problem, which keeps the digits of map coordinates, and walls
are numbered from left to right, which keeps neighbours together in the tree of cells. This file converts both.
"""

from functools import cached_property

import numpy as np

from overbreak.arrays import Flags, Real
from overbreak.errors import InputError
from overbreak.methods.integral.adaptive import COARSEST_TOLERANCE, solve_walls
from overbreak.methods.integral.limits import BeyondLimit, check_slenderness
from overbreak.methods.integral.loading import Excavation
from overbreak.methods.integral.panel_solution import IntegralSettings, PanelSolution, diagnostics_of, panel_ends
from overbreak.methods.integral.potential import Potential
from overbreak.methods.integral.strips import Strip, add_strip_field, strips_of
from overbreak.methods.integral.walls import Walls
from overbreak.problem import Problem
from overbreak.results.components import Components
from overbreak.reuse import reused

# A generous bound on the rounding in the strips' closed forms, as a share of their pressure.
STRIP_ROUNDING = 1e-9


class IntegralSolution(PanelSolution):
    """What `Integral` returns: a `Solution` that holds its tolerance everywhere in the ground, walls included.

    With no number of points given, `wall` takes about 720 even steps, and more where the stress changes fast.
    No sample falls on a corner.

    Parameters
    ----------
    problem : Problem
        The problem to solve.
    method : Integral
        The settings. Call `overbreak.solve` or `Integral.solve`, which check the problem first, to make one.

    Examples
    --------
    Two tunnels under a strip load. Displacements are in m with y up, and stresses in kPa with tension positive:

    >>> ground = ob.Ground(young=200e3, poisson=0.3, unit_weight=20, k0=0.6)
    >>> tunnels = [ob.Profile.circle((-5, -15), 3), ob.Profile.circle((5, -15), 3)]
    >>> problem = ob.Problem(ground, tunnels, loads=ob.StripLoad(x=(-4, 4), pressure=100))
    >>> solution = ob.solve(problem, ob.Integral(tol=1e-4))
    >>> print(f"{solution.at(0, 0).syy:.1f} kPa under the load")
    -100.0 kPa under the load
    >>> print(f"{solution.at(0, -15).syy:.0f} kPa in the pillar")
    -610 kPa in the pillar
    """

    def __init__(self, problem: Problem, method: IntegralSettings) -> None:
        super().__init__(problem, method)
        self._potential: Potential | None = None
        self.stress_error = STRIP_ROUNDING * sum(abs(load.pressure) for load in problem.loads)
        if problem.openings:
            self._solve(method.tol)
        if not self._diagnostics.converged:
            self.method_warnings = (
                f"The tolerance {method.tol:g} was not met: the error is about {self._diagnostics.error_estimate:.1g}. "
                "Integral reaches 1e-10 on smooth walls and 1e-8 with corners, and less in very slender ground. "
                "Raise tol, or simplify the outline.",
            )

    def _solve(self, tol: float) -> None:
        problem = self.problem
        check_slenderness(problem)
        numbers = sorted(range(len(problem.openings)), key=lambda number: problem.openings[number].profile.origin.real)
        openings = [problem.openings[number] for number in numbers]
        covers = [problem.cover(number) for number in numbers]
        layout = [opening.profile for opening in openings], covers, self._shift
        walls = reused("walls", layout, lambda: Walls(*layout))
        try:
            solved = solve_walls(walls, self._plane, Excavation(problem, openings, self._strips), tol)
        except BeyondLimit as limit:
            raise InputError(limit.advice(tol, self._shift)) from None

        mesh = solved.mesh
        self._potential = solved.potential
        self.stress_error += max(solved.error, min(tol, COARSEST_TOLERANCE)) * solved.stress_scale
        self._panel_ends = dict(zip(numbers, panel_ends(mesh), strict=True))
        self._diagnostics = diagnostics_of(
            mesh, solved.error, tol, solves=solved.solves, solver=solved.solver, gmres_steps=solved.gmres_steps
        )

    @cached_property
    def _strips(self) -> list[Strip]:
        return strips_of(self.problem.loads, self._plane, self._shift)

    def _prepare(self, workers: int | None) -> None:
        _ = self._strips
        if self._potential:
            _ = self._potential.sources

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        compliance = 0.5 / self.problem.ground.shear_modulus
        if self._potential:
            self._potential.sources.sums.fill(x, y, self._shift, in_ground, compliance, out)
        else:
            out.ux[:] = out.uy[:] = out.sxx[:] = out.syy[:] = out.sxy[:] = np.where(in_ground, 0.0, np.nan)
        if self._strips:
            points = slice(None) if in_ground.all() else np.flatnonzero(in_ground)  # a slice spares the copies
            add_strip_field(self._strips, x[points] - self._shift + 1j * y[points], compliance, out, points)
