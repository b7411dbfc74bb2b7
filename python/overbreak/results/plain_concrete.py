"""The capacity of a plain, elastic and uncracked section of concrete, after Carranza-Torres and Diederichs (2009).

T, M, Q   thrust, moment and shear, for a unit length of tunnel
h         the section's thickness
σc, σt    the strengths in compression and in tension, with σc > 0 > σt. They take no partial factor.

    at the faces         σt ≤ T / h ± 6M / h² ≤ σc
    at mid-thickness     T = σh - 9Q² / (4σh), where a principal stress reaches σ = σc or σ = σt

A utilization is the forces over those that reach the envelope in the same proportion: 1 over the factor of safety.
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real

KPA_PER_MPA = 1000
# EN 1992-1-1, table 3.1, in MPa: the mean tensile strength is 0.3 fck^(2/3) up to this fck, and grows slowly beyond.
GREATEST_ORDINARY_STRENGTH = 50
LOWER_FRACTILE = 0.7  # the 5 % fractile of tensile strength, over the mean
ROUNDING = 1e-9  # of the compressive strength: a tension that even concrete with no tensile strength bears
CURVE_POINTS = 101


def characteristic_tensile_strength(compressive_strength: float) -> float:
    """fctk,0.05 of EN 1992-1-1, table 3.1, from fck. Both are in kPa."""
    fck = compressive_strength / KPA_PER_MPA
    mean = 0.3 * fck ** (2 / 3) if fck <= GREATEST_ORDINARY_STRENGTH else 2.12 * np.log(1 + (fck + 8) / 10)
    return float(LOWER_FRACTILE * mean * KPA_PER_MPA)


@dataclass(frozen=True)
class PlainSections:
    """Strengths are positive, in kPa. The envelopes are for a single thickness."""

    thickness: Real
    compressive_strength: float
    tensile_strength: float

    @property
    def _diagonal_strength(self) -> float:
        """Any shear gives some diagonal tension, so concrete that takes none in bending still needs its own here."""
        return self.tensile_strength or characteristic_tensile_strength(self.compressive_strength)

    def moment_utilization(self, thrust: Real, moment: Real) -> Real:
        """Of the face that is nearer to crushing or to cracking."""
        axial = thrust / self.thickness
        bending = 6 * np.abs(moment) / self.thickness**2
        crushing = (bending + axial) / self.compressive_strength
        tension = bending - axial
        if self.tensile_strength:
            return np.asarray(np.maximum(crushing, tension / self.tensile_strength))
        return np.where(tension > ROUNDING * self.compressive_strength, np.inf, crushing)

    def shear_utilization(self, thrust: Real, shear: Real) -> Real:
        """Of the principal stresses at mid-thickness, where shear stress is 1.5 times its mean."""
        centre = thrust / (2 * self.thickness)
        radius = np.hypot(centre, 1.5 * shear / self.thickness)
        crushing = (radius + centre) / self.compressive_strength
        cracking = (radius - centre) / self._diagonal_strength
        return np.asarray(np.maximum(crushing, cracking))

    def moment_envelope(self) -> tuple[Real, Real]:
        """Thrust and moment at the corners of a rhombus."""
        crushing = self.compressive_strength * self.thickness
        cracking = -self.tensile_strength * self.thickness
        middle = (crushing + cracking) / 2
        peak = (crushing - cracking) * self.thickness / 12
        return np.array([cracking, middle, crushing, middle, cracking]), peak * np.array([0, 1, 0, -1, 0])

    def shear_envelope(self) -> tuple[Real, Real]:
        """Thrust and shear round two parabolas."""
        crushing = self.compressive_strength * self.thickness
        cracking = -self._diagonal_strength * self.thickness
        peak = 2 / 3 * np.sqrt(-crushing * cracking)
        shear = peak * np.linspace(-1, 1, CURVE_POINTS)
        lower = cracking - 9 * shear**2 / (4 * cracking)
        upper = crushing - 9 * shear**2 / (4 * crushing)
        return np.concatenate([lower, upper[1:-1], lower[:1]]), np.concatenate([shear, -shear[1:-1], shear[:1]])
