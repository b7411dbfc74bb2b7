"""Stress and displacement on circles of the annulus (Section 6), in the symbols of riemann_hilbert.

L_k  Lanczos factors (Eq. 7.1)
c_m  the double sum of Eq. 6.1: sum over k of f_(k + m) conj(A_k) rho^k
"""

import math
from dataclasses import dataclass

import numpy as np

from overbreak._core.series import CHANNELS, MARGIN, Evaluator, field_series, map_circles
from overbreak.arrays import Complex, Real
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.riemann_hilbert import Potential
from overbreak.parallel import in_chunks
from overbreak.problem import Ground

CIRCLES_IN_CHUNK = 6


@dataclass(frozen=True, eq=False)
class FourierSums:
    """The three sums of Eq. 6.3, as Fourier series in the angle."""

    potential: Potential
    ground: Ground
    lanczos: bool

    @property
    def terms(self) -> int:
        return len(self.potential.unknowns) // 2

    def sample(self, radii: Real, coupling: Complex, angles: Angles) -> Complex:
        """Three rows for each circle and its row of f_l: the sums of Eqs. 6.3b and 6.3a, and ux + i uy."""
        known, kappa, compliance = self.potential, self.ground.kappa, 0.5 / self.ground.shear_modulus
        series = field_series(
            known.unknowns, known.plemelj, known.radius, radii, coupling, self.lanczos, kappa, compliance
        )
        return angles.values(series, -self.terms)


def tabulate(mapping: ConformalMap, sums: FourierSums, angles: Angles, workers: int | None) -> Evaluator:
    """Sample the sums over the whole annulus, finely enough to interpolate them to about 1e-5.

    Rows crowd towards the wall and the surface, where the high powers of rho live.
    """
    log_radius, margin = math.log(mapping.alpha), MARGIN
    rows = min(256, max(32, math.ceil(8 * math.sqrt(-log_radius * sums.terms))))
    columns = Angles(32 * math.ceil(max(10 * sums.terms, 256) / 32))
    level = np.arange(-margin, rows + margin + 1) * (2 / rows) - 1
    radii = np.exp(log_radius * (1 + level * np.sqrt(2 - level**2)) / 2)
    order = (np.arange(-margin, columns.count + margin + 1) - columns.count // 2) % columns.count
    table = np.zeros((len(radii), len(order), CHANNELS // 2), complex)

    def work(part: slice) -> None:
        mapped = map_circles(mapping.q, mapping.a, mapping.h, radii[part], angles.points)
        values = sums.sample(radii[part], angles.coefficients(mapped[2], 2 * sums.terms), columns)
        table[part, :, :3] = values.take(order, axis=1).reshape(-1, 3, len(order)).transpose(0, 2, 1)

    in_chunks(work, len(radii), workers, CIRCLES_IN_CHUNK)
    charges = mapping.charges
    return Evaluator(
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
