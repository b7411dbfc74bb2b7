"""What the cases of a study share when they have linings, zones or stages: the first mesh, and its factors."""

from typing import Any

from overbreak.arrays import Real
from overbreak.methods.integral.composite.coarse import CoarseGrid
from overbreak.methods.integral.composite.curves import mesh_of
from overbreak.methods.integral.composite.equation import StageEquation
from overbreak.methods.integral.composite.linear_solve import LinearSolver
from overbreak.methods.integral.factors import USUAL_GMRES_STEPS, factoring_pays, solve_by_factors
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.problem import Problem
from overbreak.reuse import reused


def shared_mesh(problem: Problem, shift: float, tol: float, least_order: int) -> tuple[PanelMesh, Real]:
    """As `mesh_of`. The key holds all that that reads of the problem."""
    contacts = [[lining.contact for lining in opening.lining] for opening in problem.openings]
    water = problem.is_cut_by_water_table and (problem.ground.water_table,)
    key = problem.layout.boundaries, contacts, water, shift, tol, least_order
    # Two are kept, since a tolerance that cannot be met is raised, and meshed for again.
    return reused("composite mesh", key, lambda: mesh_of(problem, shift, tol, least_order), keep=2)


class FactoringSolver(LinearSolver):
    """It shares each stage's factors with other cases, where that pays. `setting` is what else the matrix reads."""

    def __init__(self, problem: Problem, accuracy: float, coarse: CoarseGrid, setting: Any) -> None:
        super().__init__(problem, accuracy, coarse)
        self._setting = accuracy, setting
        self._stages = len(problem.steps)

    def solve(self, equation: StageEquation, right_side: Real) -> Real:
        """The unknowns."""
        steps = self._expected_steps if equation.has_interfaces else USUAL_GMRES_STEPS
        if factoring_pays(len(right_side), steps, self._stages):
            return solve_by_factors(
                (equation.mesh, equation.matrix_key, self._setting), equation.matrix, right_side, self._stages
            )
        return super().solve(equation, right_side)
