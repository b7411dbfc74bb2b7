"""The potential of the mixed boundary problem on the annulus (Section 5).

N            terms kept on each side, the paper's N0; sequences run from -N to N
r            the annulus's inner radius, the paper's alpha
X            the Plemelj function (Eq. 5.2), with Taylor coefficients alpha_j and, at infinity, beta_j
d_n          the unknowns (Eq. 5.1), kept as e_n = d_n / r^|n|
A_k, B_k     the potential's coefficients inside and outside the unit circle (Eq. 5.5)
f_l, g_k     Fourier coefficients of the map's coupling term and of the wall load (Eqs. 5.14, 5.16)
"""

from typing import NamedTuple

import numpy as np

from overbreak._core.common import solve_real
from overbreak._core.series import Iteration, plemelj_series, potential_coefficients
from overbreak.arrays import Complex
from overbreak.errors import ConvergenceError
from overbreak.methods.series.mapping import ConformalMap

RELATIVE_INCREMENT = 1e-12  # of the first term: where the iteration stops
MAX_PASSES = 400  # a direct solve costs about as much as this many
MAX_CONDITION = 1e14  # beyond this, a direct solve keeps under two digits


class Plemelj(NamedTuple):
    """The first 2N + 1 coefficients of X, and of 1 / X, on each side of the unit circle (Eq. 5.4)."""

    inner: Complex  # alpha_j
    outer: Complex  # beta_(j + 1)
    inner_reciprocal: Complex
    outer_reciprocal: Complex


class Potential(NamedTuple):
    """φ'(ζ), which is X(ζ) times the sum of d_n ζ^n, and how it was found."""

    radius: float  # r
    plemelj: Plemelj
    unknowns: Complex  # e_n
    passes: int
    condition: float | None  # of the direct solve, if there was one

    def coefficients(self, rho: float) -> tuple[Complex, Complex]:
        """A_k rho^k and B_k / rho^k."""
        return potential_coefficients(self, rho)


def solve_potential(mapping: ConformalMap, coupling: Complex, load: Complex, kappa: float) -> Potential:
    """Iterate as the paper does, or solve for the same fixed point directly if that is slow or diverges.

    coupling is f_l, from -2N to 2N. load is g_k times the unit weight, from -N to N.
    """
    plemelj = Plemelj(*plemelj_series(mapping.theta1, mapping.theta2, kappa, len(load)))
    iteration = Iteration(plemelj, coupling, mapping.alpha)
    first_term = iteration.first_term(load, kappa)
    unknowns = first_term.copy()
    passes, converged = iteration.run(unknowns, RELATIVE_INCREMENT, MAX_PASSES)
    if converged:
        return Potential(mapping.alpha, plemelj, unknowns, passes, condition=None)

    # A pass conjugates the unknowns, so it is linear only in their real and imaginary parts.
    unknowns = first_term
    real_column = unknowns.view(float).reshape(-1, 1, order="F")
    condition = solve_real(iteration.matrix(), real_column)
    if not condition < MAX_CONDITION or not np.isfinite(unknowns).all():
        raise ConvergenceError("The series equations are singular for this opening. Use Integral.")
    return Potential(mapping.alpha, plemelj, unknowns, passes, condition)
