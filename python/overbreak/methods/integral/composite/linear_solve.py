"""The choice between factoring a stage's matrix and iterating with GMRES."""

import math
from collections.abc import Callable, Hashable

from overbreak.arrays import Real
from overbreak.errors import ConvergenceError
from overbreak.methods.integral import dense
from overbreak.methods.integral.composite.coarse import CoarseGrid
from overbreak.methods.integral.composite.equation import StageEquation
from overbreak.methods.integral.gmres import GmresResult, gmres
from overbreak.methods.integral.linear_solve import FINEST_GMRES_ACCURACY, MANY_NODES, MAX_DIRECT_NODES
from overbreak.methods.integral.mesh_transfer import EarlierSolve
from overbreak.problem import Problem

# A stiff, thin ring is nearly a mechanism, and slows GMRES. These give its steps without a coarse grid, on the
# cases of bench/lining_population.py, to within a factor of two. They only choose the quicker solver.
LEAST_STEPS = 40
STEPS_FACTOR = 3.0
STEPS_POWER = 0.42  # of the ring's stiffness over the ground's, times its radius over its thickness
# A direct solve costs about as much as nodes² / this many steps.
NODES_SQUARED_PER_STEP = 7000
# Up to here it is quicker than GMRES with a coarse grid.
MAX_DIRECT_NODES_WITH_INTERFACES = 320
# Its matrix has this many rows at most, which is 1.2 GB.
MAX_DIRECT_ROWS = 12_000
MAX_STEPS = 1000


class LinearSolver:
    """It keeps count of how the stages of one mesh were solved. Stages in a row with one matrix share its factors.

    `earlier` is the `solved` of the mesh that this one was cut from, if any.
    """

    def __init__(self, problem: Problem, accuracy: float, coarse: CoarseGrid, earlier: dict[int, EarlierSolve]) -> None:
        self._coarse = coarse
        self._earlier = earlier
        self.solved: dict[int, EarlierSolve] = {}  # by stage
        self._expected_steps = LEAST_STEPS + STEPS_FACTOR * _greatest_rigidity(problem) ** STEPS_POWER
        self._accuracy = max(accuracy, FINEST_GMRES_ACCURACY)
        self.name = "direct"
        self.gmres_steps = 0
        self.converged = True
        self._factored: dict[Hashable, Callable[[Real], Real]] = {}

    def release(self) -> None:
        """Free the factors."""
        self._factored.clear()

    def solve(self, stage: int, equation: StageEquation, right_side: Real) -> Real:
        """The unknowns."""
        unknowns = self._unknowns(equation, right_side, self._earlier.get(stage))
        self.solved[stage] = EarlierSolve(equation.mesh, unknowns)
        return unknowns

    def _unknowns(self, equation: StageEquation, right_side: Real, earlier: EarlierSolve | None) -> Real:
        if equation.matrix_key in self._factored:
            return self._factored[equation.matrix_key](right_side)
        self.release()
        can_factor = len(right_side) <= MAX_DIRECT_ROWS
        if equation.contacts and not can_factor:
            raise ConvergenceError(
                f"A slipping contact needs a direct solve, and {len(right_side):,} unknowns are more than its limit of "
                f"{MAX_DIRECT_ROWS:,}. Raise tol, smooth the wall, or bond the lining."
            )
        if not (equation.contacts or (can_factor and self._is_small(equation))):
            result = self._iterate(equation, right_side, earlier)
            self.gmres_steps += result.steps
            if result.converged or not can_factor:
                self.name = "gmres"
                self.converged &= result.converged
                return result.solution
        self._factored[equation.matrix_key] = dense.solver_for(equation.matrix())
        return self._factored[equation.matrix_key](right_side)

    def _iterate(self, equation: StageEquation, right_side: Real, earlier: EarlierSolve | None) -> GmresResult:
        is_helped = self._coarse.helps(equation)
        with dense.one_blas_thread(is_helped or equation.n_nodes >= MANY_NODES):
            return gmres(
                equation.apply,
                right_side,
                self._accuracy,
                MAX_STEPS,
                restart=MAX_STEPS,
                precondition=self._coarse.preconditioner(equation) if is_helped else None,
                guess=earlier.guess_on(equation.mesh, equation.panels) if earlier else None,
            )

    def _is_small(self, equation: StageEquation) -> bool:
        """Whether a direct solve is the quicker."""
        if not equation.has_interfaces:
            return equation.n_nodes <= MAX_DIRECT_NODES
        if equation.n_nodes <= MAX_DIRECT_NODES_WITH_INTERFACES:
            return True
        return equation.n_nodes**2 / NODES_SQUARED_PER_STEP < self._expected_steps and not self._coarse.helps(equation)


def _greatest_rigidity(problem: Problem) -> float:
    rings = (ring for opening in problem.openings for ring in opening.rings)
    # The thickness is about the area over the perimeter, and the radius is the perimeter over 2π.
    by_ring = (ring.lining.young * ring.outer.perimeter**2 / (math.tau * ring.area) for ring in rings)
    return max(by_ring, default=0.0) / problem.ground.young
