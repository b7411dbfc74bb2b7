"""The potential of the mixed boundary problem on the annulus (Section 5).

N            terms kept on each side; sequences run from -N to N
r            the annulus's inner radius, the paper's alpha
sigma        2M + 1 equally spaced points of the unit circle
X            the Plemelj function (Eq. 5.2), with Taylor coefficients alpha_j and, at infinity, beta_j
d_n          the unknowns (Eq. 5.1), kept as e_n = d_n / r^|n|
A_k, B_k     the potential's coefficients inside and outside the unit circle (Eq. 5.5)
f_l, g_k     Fourier coefficients of the map's coupling term and of the wall load (Eqs. 5.14, 5.16)
"""

from dataclasses import dataclass

import numpy as np

from overbreak._core.common import solve_real
from overbreak._core.series import Iteration, plemelj_series, potential_coefficients
from overbreak.arrays import Complex
from overbreak.errors import ConvergenceError
from overbreak.methods.series.mapping import ConformalMap

RELATIVE_INCREMENT = 1e-12
# A direct solve costs about as much as this many passes.
MAX_PASSES = 400


@dataclass(frozen=True, eq=False)
class Potential:
    radius: float  # r
    plemelj: Complex  # rows alpha_j, beta_(j + 1), and their reciprocal series
    unknowns: Complex  # e_n
    passes: int
    condition: float | None  # of the direct solve, if there was one

    def coefficients(self, rho: float) -> Complex:
        """Rows A_k rho^k and B_k / rho^k."""
        return potential_coefficients(self.unknowns, self.plemelj, self.radius, rho)


def solve_potential(mapping: ConformalMap, f: Complex, g: Complex, kappa: float) -> Potential:
    """f_l runs from -2N to 2N. g_k runs from -N to N, and includes the unit weight."""
    series = plemelj_series(mapping.theta1, mapping.theta2, kappa, len(g))
    iteration = Iteration(series, f, mapping.alpha)
    first = iteration.first_term(g, kappa)
    unknowns = first.copy()
    passes, converged = iteration.run(unknowns, RELATIVE_INCREMENT, MAX_PASSES)
    if converged:
        return Potential(mapping.alpha, series, unknowns, passes, None)
    condition = solve_real(iteration.matrix(), first.view(float).reshape(-1, 1, order="F"))
    if not condition < 1e14 or not np.isfinite(first).all():
        raise ConvergenceError("The series equations are singular for this opening. Use Integral.")
    return Potential(mapping.alpha, series, first, passes, condition)
