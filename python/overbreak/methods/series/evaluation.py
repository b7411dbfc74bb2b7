"""Stress and displacement on circles of the annulus (Section 6), in the symbols of riemann_hilbert.

L_k  Lanczos factors (Eq. 7.1)
c_m  the double sum of Eq. 6.1: sum over k of f_(k + m) conj(A_k) rho^k
"""

import math

import numpy as np

from overbreak._core import annulus, circles, laurent
from overbreak.arrays import Complex
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.riemann_hilbert import Circle, Potential, sample_circle
from overbreak.problem import Ground


class FourierSums:
    """The three sums of Eq. 6.3, as Fourier series in the angle."""

    def __init__(self, potential: Potential, ground: Ground, lanczos: bool) -> None:
        self.potential, self.ground = potential, ground
        self.terms = len(potential.unknowns) // 2
        k = np.arange(-self.terms, self.terms + 1.0)
        self.filter = np.sinc(k / self.terms) if lanczos else np.ones(len(k))
        self.on_surface = potential.coefficients(1.0)
        k[self.terms - 1] = np.inf  # that term is the logarithm's
        self.rigid_shift = -(
            (ground.kappa * self.on_surface[0] + self.on_surface[1]) @ (self.filter / (k + 1))
        )  # Eq. 6.5

    def sample(self, circle: Circle | None, angles: Angles) -> Complex:
        """Rows: the sums of Eqs. 6.3b and 6.3a, and ux + i uy. None is the surface."""
        if circle:
            rho, potential = circle.radius, self.potential.coefficients(circle.radius)
            c = laurent.correlate(potential[0].conj(), circle.coupling, 2 * self.terms + 2)
        else:
            rho, potential, c = 1.0, self.on_surface, np.zeros(2 * self.terms + 2, complex)
        kappa, compliance = self.ground.kappa, 0.5 / self.ground.shear_modulus
        return angles.values(
            circles.series(potential, c, self.filter, rho, kappa, self.rigid_shift, compliance), -self.terms
        )


def tabulate(mapping: ConformalMap, sums: FourierSums, angles: Angles) -> annulus.Evaluator:
    """Sample the sums over the whole annulus, finely enough to interpolate them to about 1e-5.

    Rows crowd towards the wall and the surface, where the high powers of rho live.
    """
    log_radius, margin = math.log(mapping.alpha), annulus.MARGIN
    rows = min(256, max(32, math.ceil(8 * math.sqrt(-log_radius * sums.terms))))
    columns = 32 * math.ceil(max(10 * sums.terms, 256) / 32)
    level = np.arange(-margin, rows + margin + 1) * (2 / rows) - 1
    order = (np.arange(-margin, columns + margin + 1) - columns // 2) % columns
    table = np.zeros((len(level), len(order), annulus.CHANNELS // 2), complex)
    for row, depth in enumerate((1 + level * np.sqrt(2 - level**2)) / 2):
        rho = math.exp(log_radius * depth)
        circle = sample_circle(mapping, rho, angles, sums.terms) if rho < 1 - 1e-14 else None
        table[row, :, :3] = sums.sample(circle, Angles(columns))[:, order].T
    charges = mapping.charges
    return annulus.Evaluator(
        mapping.center,
        charges.points,
        charges.strengths.cumsum(),
        charges.robin,
        mapping.q,
        mapping.a,
        mapping.h,
        mapping.alpha,
        table.view(float),
    )
