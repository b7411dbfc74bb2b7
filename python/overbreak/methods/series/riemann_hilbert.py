"""The potential of the mixed boundary problem on the annulus (Section 5).

N            terms kept on each side; sequences run from -N to N
r            the annulus's inner radius, the paper's alpha
sigma        2M + 1 equally spaced points of the unit circle
X            the Plemelj function (Eq. 5.2), with Taylor coefficients alpha_j and, at infinity, beta_j
d_n          the unknowns (Eq. 5.1), kept as e_n = d_n / r^|n|
A_k, B_k     the potential's coefficients inside and outside the unit circle (Eq. 5.5)
f_l, g_k     Fourier coefficients of the map's coupling term and of the wall load (Eqs. 5.14, 5.16)
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from overbreak._core import circles, lapack, laurent, toeplitz
from overbreak.arrays import Complex
from overbreak.errors import ConvergenceError
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.problem import Ground, Opening

RELATIVE_INCREMENT = 1e-12
# A direct solve costs about as much as this many passes.
MAX_PASSES = 400


@dataclass(frozen=True, eq=False)
class Circle:
    """The backward map on |zeta| = radius, at the points sigma."""

    radius: float
    z: Complex  # measured from z_c
    slope: Complex  # dz/dzeta
    coupling: Complex  # f_l for l from -2N to 2N (Eq. 6.2)


def sample_circle(mapping: ConformalMap, radius: float, angles: Angles, terms: int) -> Circle:
    count, sigma = angles.count, angles.points
    z, slope = mapping.backward_with_slope(np.concatenate([radius * sigma, sigma / radius]))
    f = angles.coefficients((z[:count] - z[count:]) / slope[:count].conj(), 2 * terms)
    return Circle(radius, z[:count], slope[:count], f)


@dataclass(frozen=True, eq=False)
class Potential:
    radius: float  # r
    inner: Complex  # alpha_j
    outer: Complex  # beta_(j + 1)
    unknowns: Complex  # e_n
    passes: int
    condition: float | None  # of the direct solve, if there was one

    def coefficients(self, rho: float) -> Complex:
        """Rows A_k rho^k and B_k / rho^k."""
        return circles.coefficients(self.unknowns, self.inner, self.outer, self.radius, rho)


def plemelj_series(mapping: ConformalMap, kappa: float, count: int) -> Complex:
    """Rows alpha_j, beta_(j + 1) (Eq. 5.4), and the coefficients of their reciprocal series."""
    p = complex(-0.5, -math.log(kappa) / math.tau)
    t1, t2 = cmath.exp(1j * mapping.theta1), cmath.exp(1j * mapping.theta2)
    at_origin = -cmath.exp(1j * (mapping.theta1 * p + mapping.theta2 * p.conjugate()))
    rows = []
    for sign in (1, -1):
        first, second = sign * p, sign * p.conjugate()
        rows.append(at_origin**sign * laurent.binomial_product(1 / t1, first, 1 / t2, second, count))
        rows.append(laurent.binomial_product(t1, first, t2, second, count))
    return np.array(rows)


def wall_load(mapping: ConformalMap, wall: Circle, angles: Angles, ground: Ground, opening: Opening) -> Complex:
    """gamma g_k (Eq. 5.16) for k from -N to N, with partial relief and support pressure added."""
    along = 1j * wall.radius * angles.points * wall.slope  # dz/dtheta
    removed = (opening.relief * ground.unit_weight) * (wall.z.imag + mapping.center.imag)
    load = removed * (along.real + 1j * ground.k0 * along.imag) + opening.support_pressure * along
    return angles.coefficients(-1j * load * angles.points.conj(), len(wall.coupling) // 4)


def solve_potential(mapping: ConformalMap, wall: Circle, g: Complex, kappa: float) -> Potential:
    r, terms = wall.radius, len(wall.coupling) // 4
    series = plemelj_series(mapping, kappa, 2 * terms + 1)
    taps = min(2 * terms + 1, 3 + math.ceil(33 / -math.log(r)))  # later ones are below rounding
    iteration = toeplitz.Iteration(series[:, :taps] * r ** np.arange(taps), wall.coupling, r)
    resultant = -g[terms - 1] / (1 + kappa)  # Eq. 5.21a
    first = iteration.first_term(
        np.concatenate([-g[: terms - 1] / r, [resultant / r, -kappa * resultant], g[terms:-1]])
    )
    unknowns = first.copy()
    passes, converged = iteration.run(unknowns, RELATIVE_INCREMENT, MAX_PASSES)
    if converged:
        return Potential(r, series[0], series[1], unknowns, passes, None)
    condition = lapack.solve_real(iteration.matrix(), first.view(float).reshape(-1, 1, order="F"))
    if not condition < 1e14 or not np.isfinite(first).all():
        raise ConvergenceError("The series equations are singular for this opening. Use Integral.")
    return Potential(r, series[0], series[1], first, passes, condition)
