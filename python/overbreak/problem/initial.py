"""The stress in the ground before anything is dug. Tension is positive, and y is up from the surface.

γ    the total unit weight
u    the pore pressure: 9.81 times the depth below the water table
k0   horizontal over vertical effective stress: syy = γ y, and sxx = szz = k0 (γ y + u) - u
t    the unit tangent of a wall, as a complex number

A uniform field stress may be added to all that.
"""

import cmath
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.checks import Checks, set_fields

WATER_WEIGHT = 9.81  # kN/m³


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
class FieldStress:
    """A uniform initial stress, added to that of gravity. Unlike all results, it is given with compression positive.

    With a `unit_weight` of 0 it is the whole initial stress, as is usual for a deep tunnel.

    Parameters
    ----------
    major, minor : float
        The greater and the lesser principal compression in the plane, in kPa.
    angle : float, default 0
        The direction of `major`, in degrees counter-clockwise from x.
    out_of_plane : float, optional
        The compression along the tunnel, in kPa. The default is `minor`.

    Examples
    --------
    Kirsch's solution: the hoop stress round a deep circle peaks at 3 major - minor.

    >>> ground = ob.Ground(20e6, 0.25, 0, k0=1, field_stress=ob.FieldStress(major=10e3, minor=4e3, angle=30))
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -1000), 3)))
    >>> round(float(solution.wall().hoop.min()) / 1000, 1)
    -26.0
    """

    major: float
    minor: float
    angle: float = 0
    out_of_plane: float | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                major=check.number("major", self.major),
                minor=check.number("minor", self.minor),
                angle=check.number("angle", self.angle),
            )
            if self.out_of_plane is not None:
                set_fields(self, out_of_plane=check.number("out_of_plane", self.out_of_plane))
            if self.major < self.minor:
                check.fail(
                    f"major is {self.major:g}, which is less than minor, {self.minor:g}. "
                    "Compression is positive here, and major is the greater one."
                )

    @property
    def components(self) -> tuple[float, float, float, float]:
        """sxx, syy, sxy and szz in kPa, with tension positive."""
        return self._mean + self._deviator.real, self._mean - self._deviator.real, self._deviator.imag, self._szz

    @property
    def _mean(self) -> float:
        return -(self.major + self.minor) / 2

    @property
    def _deviator(self) -> complex:
        return -(self.major - self.minor) / 2 * cmath.exp(2j * math.radians(self.angle))

    @property
    def _szz(self) -> float:
        return -(self.minor if self.out_of_plane is None else self.out_of_plane)


@dataclass(frozen=True)
class InitialState:
    """The stress that gravity, still water and a field stress give under a level surface.

    Attributes
    ----------
    unit_weight : float
        γ, in kN/m³.
    k0 : float
        Horizontal over vertical effective stress.
    water_table : float or None
        Its level, in m.
    field_stress : FieldStress or None
        Added everywhere.
    """

    unit_weight: float
    k0: float
    water_table: float | None = None
    field_stress: FieldStress | None = None

    def pore_pressure(self, y: Real) -> Real:
        """The pressure of the ground water, which digging does not change.

        Parameters
        ----------
        y : ndarray
            Levels, in m.

        Returns
        -------
        ndarray
            In kPa: positive below the water table, and 0 above it.
        """
        if self.water_table is None:
            return np.zeros(np.shape(y))
        return np.asarray(WATER_WEIGHT * np.maximum(self.water_table - y, 0))

    def at(self, x: Real, y: Real) -> Stress:
        """The initial stress at some points.

        Parameters
        ----------
        x, y : ndarray
            Positions of one shape, in m.

        Returns
        -------
        Stress
            The totals `sxx`, `syy`, `sxy` and `szz`, in kPa, tension positive.
        """
        vertical, k0 = self._vertical_and_k0(x, y)
        horizontal = k0 * vertical
        if self.water_table is not None:
            horizontal = horizontal + (k0 - 1) * self.pore_pressure(y)
        if not (uniform := self.field_stress):
            return Stress(sxx=horizontal, syy=vertical, sxy=0.0, szz=horizontal)
        return Stress(
            sxx=horizontal + (uniform._mean + uniform._deviator.real),
            syy=vertical + (uniform._mean - uniform._deviator.real),
            sxy=uniform._deviator.imag,
            szz=horizontal + uniform._szz,
        )

    def _vertical_and_k0(self, x: Real, y: Real) -> tuple[Real, Real | float]:
        return self.unit_weight * y, self.k0

    def mean_and_deviator(self, z: Complex) -> tuple[Real, Complex]:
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
        extra_mean, extra_deviator = self._beyond_dry_gravity(z.imag)
        return self._mean_ratio * vertical + extra_mean, self._deviator_ratio * vertical + extra_deviator + 0j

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
        traction = vertical * (self._mean_ratio - self._deviator_ratio * conj_tangent_sq)
        if self.water_table is None and self.field_stress is None:
            return traction
        mean, deviator = self._beyond_dry_gravity(z.imag)
        return np.asarray(traction + share * (mean - deviator * conj_tangent_sq))

    def _beyond_dry_gravity(self, y: Real) -> tuple[Real | float, Complex | complex]:
        """The mean stress and the deviator that water and the field stress add."""
        of_water = 0.0 if self.water_table is None else self._deviator_ratio * self.pore_pressure(y)
        if not self.field_stress:
            return of_water, of_water + 0j
        return of_water + self.field_stress._mean, of_water + self.field_stress._deviator

    @property
    def _mean_ratio(self) -> float:
        return (1 + self.k0) / 2

    @property
    def _deviator_ratio(self) -> float:
        return (self.k0 - 1) / 2


UNSTRESSED = InitialState(unit_weight=0.0, k0=0.0)  # a ring, as it goes in
