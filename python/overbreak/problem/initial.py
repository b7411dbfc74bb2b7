"""The stress in the ground before anything is dug. Tension is positive, and y is up from the surface.

γ    the unit weight
k0   horizontal over vertical stress: syy = γ y, and sxx = szz = k0 γ y
t    the unit tangent of a wall, as a complex number
"""

from dataclasses import dataclass
from typing import NamedTuple

from overbreak.arrays import Complex, Real


class Stress(NamedTuple):
    """The stress at some points.

    Attributes
    ----------
    sxx, syy, sxy, szz : ndarray or float
        In kPa, tension positive. A plain number holds at all the points.
    """

    sxx: Real
    syy: Real
    sxy: Real | float
    szz: Real


@dataclass(frozen=True)
class InitialState:
    """The stress that gravity gives under a level surface.

    Attributes
    ----------
    unit_weight : float
        γ, in kN/m³.
    k0 : float
        Horizontal over vertical stress.
    """

    unit_weight: float
    k0: float

    def at(self, x: Real, y: Real) -> Stress:
        """The initial stress at some points.

        Parameters
        ----------
        x, y : ndarray
            Positions of one shape, in m.

        Returns
        -------
        Stress
            `sxx`, `syy`, `sxy` and `szz`, in kPa, tension positive.
        """
        vertical = self.unit_weight * y
        horizontal = self.k0 * vertical
        return Stress(sxx=horizontal, syy=vertical, sxy=0.0, szz=horizontal)

    def mean_and_deviator(self, z: Complex) -> tuple[Real, Real]:
        """The initial stress in the form that complex potentials take.

        Parameters
        ----------
        z : ndarray
            Positions x + iy, in m.

        Returns
        -------
        mean, deviator : ndarray
            (sxx + syy) / 2, and (sxx - syy) / 2 + i sxy, in kPa.
        """
        vertical = self.unit_weight * z.imag
        return self._mean_ratio * vertical, self._deviator_ratio * vertical

    def traction(self, z: Complex, conj_tangent_sq: Complex, share: Real | float = 1.0) -> Complex:
        """The traction that the initial stress puts on a wall.

        Parameters
        ----------
        z : ndarray
            Points x + iy of the wall, in m.
        conj_tangent_sq : ndarray
            conj(t)² there.
        share : float or ndarray, default 1
            The part of the traction that is wanted, such as an opening's relief.

        Returns
        -------
        ndarray
            Normal stress, plus i times shear stress, in kPa. Tension is positive.
        """
        vertical = self.unit_weight * share * z.imag
        return vertical * (self._mean_ratio - self._deviator_ratio * conj_tangent_sq)

    @property
    def _mean_ratio(self) -> float:
        return (1 + self.k0) / 2

    @property
    def _deviator_ratio(self) -> float:
        return (self.k0 - 1) / 2
