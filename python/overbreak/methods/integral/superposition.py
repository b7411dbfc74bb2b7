"""Cases of a sweep as sums of a few unit loadings, for meshes that are too large to factor.

The initial stress is linear in depth, and support is a uniform pressure. So whatever their sizes, the traction on a
wall is a sum of six terms: 1, y, c, y c, i c, and that of the wall's force A, where c = conj(dt) / dt.
"""

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.methods.integral.equation import WallEquation, as_real
from overbreak.methods.integral.linear_solve import LinearSolution, solve_equation
from overbreak.reuse import expected_repeats, reused

TERMS_PER_WALL = 6
CASES_PER_TERM = 4  # fewer would not repay a solve for each term on each worker
# A sum may leave this many times the residual of one solve by GMRES. The residual between the nodes still judges it.
RESIDUAL_OVER_ACCURACY = 3.0


def superposed(equation: WallEquation, traction: Complex) -> LinearSolution | None:
    """None if the cases are too few, or if the traction has other terms, as from a strip load."""
    if expected_repeats() < CASES_PER_TERM * TERMS_PER_WALL * len(equation.mesh.first_panels):
        return None
    key = equation.mesh, equation.plane, equation.accuracy
    right_side = as_real(traction)
    allowed = equation.accuracy * np.linalg.norm(right_side)

    basis = reused("unit tractions", key, lambda: _unit_tractions(equation))
    weights = basis @ right_side
    if np.linalg.norm(weights @ basis - right_side) > allowed:
        return None
    unknowns, left_sides = reused("unit solutions", key, lambda: _solved(equation, basis))
    if not np.linalg.norm(weights @ left_sides - right_side) <= RESIDUAL_OVER_ACCURACY * allowed:
        return None
    return LinearSolution(weights @ unknowns, "gmres", gmres_steps=0, converged=True)


def _unit_tractions(equation: WallEquation) -> Real:
    """Orthonormal rows that span all the walls' terms."""
    mesh = equation.mesh
    y, c = equation.nodes.imag, equation.conj_tangent_sq
    terms = []
    for only_this_wall in np.eye(len(mesh.first_panels)):
        is_own = only_this_wall[mesh.wall].repeat(mesh.order)
        terms += [is_own * term for term in (1.0, y, c, y * c, 1j * c)]
        terms.append(equation.traction_of(forces=1j * only_this_wall))
    columns, _ = np.linalg.qr(np.column_stack([as_real(term) for term in terms]))
    return np.ascontiguousarray(columns.T)


def _solved(equation: WallEquation, basis: Real) -> tuple[Real, Real]:
    """For each row, the unknowns, and the left side that they really give."""
    real, imaginary = np.hsplit(basis, 2)
    unknowns = [solve_equation(equation, row, prefer_direct=False).unknowns for row in real + 1j * imaginary]
    return np.array(unknowns), np.array([equation.apply(row) for row in unknowns])
