"""Stress in the complex form of Eq. 2.

Φ   the stress potential, dφ/dz; its real part is (σxx + σyy) / 4
S   the deviator, (σxx - σyy) / 2 + i σxy
"""

from typing import NamedTuple

import numpy as np

from overbreak._core.integral import traction
from overbreak.arrays import Complex, Real


class Stress(NamedTuple):
    """The stress at some points, tension positive."""

    d_phi: Complex  # Φ
    deviator: Complex  # S

    def plus(self, other: "Stress") -> "Stress":
        """The two stresses acting together."""
        return Stress(self.d_phi + other.d_phi, self.deviator + other.deviator)

    def traction(self, conj_tangent_sq: Complex) -> Complex:
        """Normal stress + i shear stress on a wall whose conj(dt) / dt is given, by Eq. 8."""
        return traction(self.d_phi, self.deviator, conj_tangent_sq)

    def magnitude(self) -> Real:
        """The size of the larger principal stress in the plane."""
        return np.asarray(2 * np.abs(self.d_phi.real) + np.abs(self.deviator))
