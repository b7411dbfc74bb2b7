"""Stress and displacement on circles ζ = rho sigma of the annulus (Section 6), in the symbols of riemann_hilbert."""

from typing import NamedTuple

import numpy as np

from overbreak._core.series import field_series, map_circles
from overbreak.arrays import Complex, Real
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.methods.series.riemann_hilbert import Potential
from overbreak.problem.materials import Material


class Circles(NamedTuple):
    """The map on some circles. Each array has a row for each circle, and a column for each sigma."""

    x: Real
    y: Real
    slope: Complex  # dz/dζ
    coupling: Complex  # the function whose Fourier coefficients are f_l (Eq. 6.2)


class Sums(NamedTuple):
    """The three sums of Eq. 6.3, as values or as Fourier coefficients. Each array has a row for each circle."""

    phi_prime: Complex  # φ'(ζ), the sum of Eq. 6.3b
    traction: Complex  # dz/dζ times (radial stress + i shear), the sum of Eq. 6.3a
    displacement: Complex  # ux + i uy, which is Eq. 6.3c over 2G


def sample_map(mapping: ConformalMap, radii: Real, angles: Angles) -> Circles:
    """The images in the ground of the circles with these radii."""
    shape = (len(radii), angles.count)
    circles = Circles(np.empty(shape), np.empty(shape), np.empty(shape, complex), np.empty(shape, complex))
    map_circles(mapping, radii, angles.points, circles)
    return circles


class FourierSums(NamedTuple):
    """All that Eq. 6.3 needs besides the map."""

    potential: Potential
    material: Material
    lanczos: bool

    @property
    def terms(self) -> int:
        """N."""
        return len(self.potential.unknowns) // 2

    def sample(self, radii: Real, coupling: Complex, angles: Angles) -> Sums:
        """The sums' values round some circles. coupling has a row of f_l for each; the surface, if last, needs none."""
        compliance = 0.5 / self.material.shear_modulus
        orders = 2 * self.terms + 2  # from -N to N + 1
        # One block holds all three sums, so that one transform serves them.
        series = np.empty((len(Sums._fields), len(radii), orders), complex)
        field_series(self.potential, radii, coupling, self.lanczos, self.material.kappa, compliance, Sums(*series))
        values = angles.values(series.reshape(-1, orders), lowest=-self.terms)
        return Sums(*values.reshape(-1, len(radii), angles.count))
