"""The choice between factoring the wall equation's matrix and iterating with GMRES."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.equation import WallEquation, as_real
from overbreak.methods.integral.gmres import gmres
from overbreak.methods.integral.mesh_transfer import EarlierSolve

# Up to here a direct solve is about as quick as the few steps that GMRES takes.
MAX_DIRECT_NODES = 72
# Slender ground slows GMRES, and a direct solve then wins up to this size.
MAX_FALLBACK_NODES = 2400
# GMRES gives way once it has cost as much as the direct solve will, which is about nodes² / 8000 steps.
NODES_SQUARED_PER_STEP = 8000
LEAST_STEPS_BEFORE_FALLBACK = 60
# With nothing to fall back on, these bound the time that a hopeless solve can take.
MAX_NODES_TIMES_STEPS = 4_000_000
LEAST_STEPS = 100
# Restarts slow convergence, so they come only when the basis has grown costly to keep or to orthogonalise against.
MAX_RESTART = 500
MAX_BASIS_BYTES = 400e6
# With fewer, it takes longer to find BLAS's threads than they can waste.
MANY_NODES = 3000
# Rounding in the sums keeps GMRES from going further.
FINEST_GMRES_ACCURACY = 1e-13


@dataclass(frozen=True, eq=False)
class LinearSolution:
    """The unknowns, and how they were found."""

    unknowns: Real
    solver: str  # "direct" or "gmres"
    gmres_steps: int
    converged: bool

    @property
    def gmres_gave_up(self) -> bool:
        """Whether GMRES was tried, and the direct solve had to take over."""
        return self.solver == "direct" and self.gmres_steps > 0


def solve_equation(
    equation: WallEquation, traction: Complex, prefer_direct: bool, earlier: EarlierSolve | None
) -> LinearSolution:
    """The unknowns that cause the given traction at the nodes."""
    rhs = as_real(traction)
    n_nodes = equation.n_nodes
    can_fall_back = n_nodes <= MAX_FALLBACK_NODES
    if n_nodes <= MAX_DIRECT_NODES or (prefer_direct and can_fall_back):
        return _solve_directly(equation, rhs, gmres_steps=0)

    if can_fall_back:
        max_steps = max(LEAST_STEPS_BEFORE_FALLBACK, n_nodes**2 // NODES_SQUARED_PER_STEP)
    else:
        max_steps = max(LEAST_STEPS, MAX_NODES_TIMES_STEPS // n_nodes)
    restart = min(MAX_RESTART, int(MAX_BASIS_BYTES / rhs.nbytes))
    accuracy = max(equation.accuracy, FINEST_GMRES_ACCURACY)
    guess = earlier.guess_on(equation.mesh, np.arange(len(equation.mesh))) if earlier else None
    with dense.one_blas_thread(n_nodes >= MANY_NODES):
        result = gmres(equation.apply, rhs, accuracy, max_steps, restart, guess=guess)
    if can_fall_back and not result.converged:
        return _solve_directly(equation, rhs, result.steps)
    return LinearSolution(result.solution, "gmres", result.steps, result.converged)  # the residual will judge it


def _solve_directly(equation: WallEquation, rhs: Real, gmres_steps: int) -> LinearSolution:
    unknowns = dense.solve(equation.matrix(), rhs[:, None])[:, 0]
    return LinearSolution(unknowns, "direct", gmres_steps, converged=True)
