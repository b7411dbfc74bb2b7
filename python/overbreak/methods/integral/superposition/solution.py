"""A case whose field is a weighted sum of other cases'."""

from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from overbreak.arrays import Flags, Real
from overbreak.methods.integral.panel_solution import ROUNDING, IntegralSettings, PanelSolution
from overbreak.methods.integral.superposition.basis import Basis, Sum, basis_of
from overbreak.problem import Problem
from overbreak.results.components import COMPONENTS, Components
from overbreak.results.solution import Solution
from overbreak.reuse import Peers, reused


def summed(
    problem: Problem, method: IntegralSettings, peers: Peers, solve: Callable[[Problem, float], PanelSolution]
) -> Solution | None:
    """The problem as a sum of its peers, which `solve` takes to a tolerance. None if it must be solved for itself."""
    # In a tuple, so that the lack of a basis is kept too.
    (basis,) = reused("basis", (peers, method.tol), lambda: (basis_of(peers, method.tol, solve),))
    if basis and (terms := basis.sum_for(problem)):
        return SummedSolution(problem, method, basis, terms)
    return None


class SummedSolution(PanelSolution):
    """The cases of a study ask for many of the same points, so there it only adds up values that are kept."""

    def __init__(self, problem: Problem, method: IntegralSettings, basis: Basis, terms: Sum) -> None:
        super().__init__(problem, method)
        self._basis = basis
        self._stress_weights = terms.weights
        moduli = np.array([solution.problem.ground.shear_modulus for solution in basis.solutions])
        self._displacement_weights = terms.weights * moduli / problem.ground.shear_modulus
        self.stress_error = float(np.abs(terms.weights) @ [solution.stress_error for solution in basis.solutions])

        finest = max(basis.solutions, key=lambda solution: solution.diagnostics.nodes)
        self._panel_ends = finest._panel_ends
        self._diagnostics = replace(
            finest.diagnostics,
            error_estimate=max(terms.error, ROUNDING),
            converged=True,
            solves=0,
            solver="sum of cases",
            gmres_steps=0,
        )

    @property
    def _parts(self) -> list[Solution]:
        return [solution.stages[self.stage] for solution in self._basis.solutions]

    def _prepare(self, workers: int | None) -> None:
        for part in self._parts:
            part._prepare(workers)

    def _fill(self, x: Real, y: Real, in_ground: Flags, out: Components) -> None:
        self._add_up(in_ground.tobytes(), x, y, lambda part, own: part._fill(x, y, in_ground, own), out)

    def _fill_region(self, region: int, x: Real, y: Real, out: Components) -> None:
        self._add_up(region, x, y, lambda part, own: part._fill_region(region, x, y, own), out)

    def _add_up(
        self, where: Hashable, x: Real, y: Real, fill: Callable[[Solution, Components], None], out: Components
    ) -> None:
        def of_each_part() -> Real:
            blocks = np.zeros((len(self._stress_weights), len(COMPONENTS), len(x)))
            for part, block in zip(self._parts, blocks, strict=True):
                fill(part, Components(block))
            return blocks.swapaxes(0, 1)

        ux, uy, sxx, syy, sxy, _ = self._basis.fields.recall(
            (self.stage, where, x.tobytes(), y.tobytes()), of_each_part
        )
        out.ux[:] = self._displacement_weights @ ux
        out.uy[:] = self._displacement_weights @ uy
        out.sxx[:] = self._stress_weights @ sxx
        out.syy[:] = self._stress_weights @ syy
        out.sxy[:] = self._stress_weights @ sxy
