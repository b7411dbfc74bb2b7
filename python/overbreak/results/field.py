"""Stress and displacement at a set of points, and what follows from them."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np

from overbreak.arrays import Complex, Flags, Index, Mask, Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.problem import Ground
from overbreak.problem.initial import Stress
from overbreak.problem.regions import Region
from overbreak.problem.strength import Criterion
from overbreak.results import frames, quantities

STRESSES = ("sxx", "syy", "sxy", "szz")
IN_SHEAR, IN_TENSION = 1, 2  # the bits of `Field.yielded`
# Of the greatest compression at a point: the tension that rounding alone can give there.
TENSION_ROUNDING = 1e-9
ON_ENVELOPE = 1e-6  # plastic ground whose strength factor is this near to 1 is at its strength, and not beyond it


def _length(first: Real, second: Real) -> Real:
    """As np.hypot, which is not vectorised and takes several times as long."""
    return np.abs(first + 1j * second)


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """Stress and displacement at a set of points, as arrays of one shape.

    Stresses are totals, and tension is positive. Displacements and strains are those that digging and the loads
    induce. Values are NaN inside an opening, above the ground and below a base.

    Attributes
    ----------
    ground : Ground
        That of the problem.
    x, y : ndarray
        The points, in m.
    ux, uy : ndarray
        Displacement in m, positive to the right and upwards.
    sxx, syy, sxy, szz : ndarray
        Stress in kPa. z runs along the tunnel.
    stress_error : float
        The error in stress that the method allows itself, in kPa.
    is_induced : bool
        Whether the initial stress has been taken away.
    regions : tuple of Region
        The materials and initial stresses that the points have. If it is empty, they have those of `ground`.
    region : ndarray of int, or None
        Each point's index into `regions`. None means the first.
    initial : Stress or None
        The initial stress, where it had to be balanced under a slope. None means that of `regions`.
    strain : ndarray or None
        In plastic ground, the rows εxx, εyy and εxy. None means that Hooke's law gives them.
    yielded : ndarray of uint8, or None
        In plastic ground: 0 where it has stayed elastic, 1 where it has yielded in shear, 2 in tension, and 3 in both.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=0.5)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> field = solution.at([4, 60], -20)  # beside the wall, and far from it
    >>> field.syy.round(-1).tolist(), field.induced.syy.round(-1).tolist()
    ([-670.0, -400.0], [-270.0, 0.0])
    """

    ground: Ground
    x: Real
    y: Real
    ux: Real
    uy: Real
    sxx: Real
    syy: Real
    sxy: Real
    szz: Real
    _: KW_ONLY
    stress_error: float = 0.0
    is_induced: bool = False
    regions: tuple[Region, ...] = ()
    region: Index | None = None
    initial: Stress | None = None
    strain: Real | None = None
    yielded: Flags | None = None

    def _by_region(self, value_in: Callable[[Region], Any]) -> Any:
        """At each point, the value that its own region gives."""
        regions = self.regions or (self.ground.region,)
        if self.region is None:
            return value_in(regions[0])
        return np.select([self.region == k for k in range(len(regions))], [value_in(region) for region in regions])

    @property
    def shape(self) -> tuple[int, ...]:
        """That of each array."""
        return self.x.shape

    @property
    def displacement(self) -> Real:
        """The length of (ux, uy), in m."""
        return _length(self.ux, self.uy)

    @property
    def induced(self) -> Self:
        """The same field with the initial stress taken away."""
        if self.is_induced:
            return self
        changes: dict[str, Any] = {name: getattr(self, name) - self._initial(name) for name in STRESSES}
        return replace(self, is_induced=True, **changes)

    def _initial(self, name: str) -> Any:
        if self.initial:
            return getattr(self.initial, name)
        return self._by_region(lambda region: getattr(region.initial.at(self.x, self.y), name))

    @property
    def _mohr_centre(self) -> Real:
        return 0.5 * (self.sxx + self.syy)

    @property
    def _mohr_radius(self) -> Real:
        return _length(0.5 * (self.sxx - self.syy), self.sxy)

    @property
    def major(self) -> Real:
        """The more tensile principal stress in the plane, in kPa."""
        return self._mohr_centre + self._mohr_radius

    @property
    def minor(self) -> Real:
        """The more compressive principal stress in the plane, in kPa."""
        return self._mohr_centre - self._mohr_radius

    @property
    def major_angle(self) -> Real:
        """The direction of `major`, in degrees counter-clockwise from x, from -90 to 90."""
        return np.degrees(np.arctan2(2 * self.sxy, self.sxx - self.syy)) / 2

    @property
    def sigma1(self) -> Real:
        """The most tensile of the three principal stresses, in kPa. `szz` is one of the three."""
        return np.maximum(self.major, self.szz)

    @property
    def sigma2(self) -> Real:
        """The intermediate principal stress, in kPa."""
        return np.clip(self.szz, self.minor, self.major)

    @property
    def sigma3(self) -> Real:
        """The most compressive of the three principal stresses, in kPa."""
        return np.minimum(self.minor, self.szz)

    @property
    def mean(self) -> Real:
        """The mean of the three normal stresses, in kPa."""
        return (self.sxx + self.syy + self.szz) / 3

    @property
    def von_mises(self) -> Real:
        """The von Mises equivalent stress, in kPa."""
        return np.sqrt(3 * self._mohr_radius**2 + (self._mohr_centre - self.szz) ** 2)

    @property
    def max_shear(self) -> Real:
        """The greatest shear stress on any plane, (sigma1 - sigma3) / 2, in kPa."""
        return 0.5 * (self.sigma1 - self.sigma3)

    def _normal_strain(self, stress: str) -> Real:
        """By Hooke's law."""
        induced = self.induced
        young, poisson = self._stiffness
        return np.asarray(((1 + poisson) * getattr(induced, stress) - 3 * poisson * induced.mean) / young)

    @property
    def _stiffness(self) -> tuple[Any, Any]:
        young = self._by_region(lambda region: region.young_at(self.x, self.y))
        return young, self._by_region(lambda region: region.material.poisson)

    @property
    def exx(self) -> Real:
        """Horizontal strain. Extension is positive."""
        return self._normal_strain("sxx") if self.strain is None else self.strain[0]

    @property
    def eyy(self) -> Real:
        """Vertical strain. Extension is positive."""
        return self._normal_strain("syy") if self.strain is None else self.strain[1]

    @property
    def ezz(self) -> Real:
        """Strain along the tunnel, which is zero in plane strain. Extension is positive."""
        is_free = self._by_region(lambda region: region.material.plane == "stress")
        return np.asarray(self._normal_strain("szz") * is_free)

    @property
    def exy(self) -> Real:
        """The tensor component of shear strain: half the engineering shear strain."""
        young, poisson = self._stiffness
        strain: Real = self.induced.sxy / (young / (1 + poisson)) if self.strain is None else self.strain[2]
        return strain

    @property
    def pore_pressure(self) -> Real:
        """The initial pressure of the ground water, in kPa. It is 0 above the water table and inside a ring."""
        pressure = self._by_region(lambda region: region.initial.pore_pressure(self.y))
        return np.where(np.isnan(self.sxx), np.nan, pressure)

    def _effective(self, *stresses: Real) -> tuple[Real, ...]:
        """Normal stresses as the ground's strength feels them. A ring is not ground, so they are NaN there."""
        if self.region is None and self.ground.water_table is None:
            return stresses
        pressure = np.where(self._by_region(lambda region: region.is_ring), np.nan, self.pore_pressure)
        return tuple(stress + pressure for stress in stresses)

    def strength_factor(self, criterion: Criterion) -> Real:
        """The factor by which the deviator can grow, at constant mean stress, before the ground fails.

        It takes effective stress, with the initial pore pressure.

        Parameters
        ----------
        criterion : MohrCoulomb or HoekBrown
            The ground's strength. A layer or a zone that has its own keeps that.

        Returns
        -------
        ndarray
            Under 1 is overstressed. Plastic ground that is yielding has 1. It is NaN inside a ring of lining.
        """
        self._check_strength_input(criterion)
        stresses = np.array(self._effective(self.major, self.minor, self.szz))
        factor = self._factor(criterion, stresses)
        if self.yielded is None:
            return factor
        # At the envelope's tip the factor is 0 / 0, which a trace of confinement settles.
        confined = self._factor(criterion, stresses - ON_ENVELOPE * self.stress_error)
        return np.where(confined > 1 - ON_ENVELOPE, np.maximum(factor, 1), factor)

    def _factor(self, criterion: Criterion, stresses: Real) -> Real:
        if not any(region.strength for region in self.regions):
            return criterion.strength_factor(*stresses)
        return np.asarray(self._by_region(lambda region: (region.strength or criterion).strength_factor(*stresses)))

    def excess_tension(self, criterion: Criterion) -> Real:
        """How far effective tension passes the cut-off, less the method's own error.

        Parameters
        ----------
        criterion : MohrCoulomb or HoekBrown
            Its `tensile_strength` is the cut-off. A layer or a zone that has its own strength keeps that.

        Returns
        -------
        ndarray
            In kPa, positive where the ground would crack. It is NaN inside a ring of lining.
        """
        self._check_strength_input(criterion)
        cutoff = self._by_region(lambda region: (region.strength or criterion).tensile_strength)
        margin = self.stress_error + TENSION_ROUNDING * np.abs(self.sigma3)
        [tension] = self._effective(self.sigma1)
        return np.asarray(tension - cutoff - margin)

    def in_tension(self, criterion: Criterion) -> Mask:
        """Where effective tension passes the cut-off by more than the method's own error.

        Parameters
        ----------
        criterion : MohrCoulomb or HoekBrown
            Its `tensile_strength` is the cut-off. A layer or a zone that has its own strength keeps that.

        Returns
        -------
        ndarray of bool
            True where the ground would crack. It is False inside a ring of lining.
        """
        return np.asarray(self.excess_tension(criterion) > 0)

    def _check_strength_input(self, criterion: Criterion) -> None:
        if not isinstance(criterion, Criterion):
            raise InputError(f"criterion is {shown(criterion)}. Give a MohrCoulomb or a HoekBrown.")
        if self.is_induced:
            raise InputError("Strength depends on total stress, and this field holds induced stress. Use the original.")

    def to_dataframe(self, compression_positive: bool = False, criterion: Criterion | None = None) -> Any:
        """Every quantity as a column, with one row for each point. It needs the extra `arrays`.

        Parameters
        ----------
        compression_positive : bool, default False
            The sign of stress and strain.
        criterion : MohrCoulomb or HoekBrown, optional
            Adds `strength_factor` and `in_tension`.

        Returns
        -------
        pandas.DataFrame
            Its `attrs` give the units and the sign.
        """
        table = quantities.table(self, compression_positive, criterion)
        return frames.dataframe(table, quantities.description(self, compression_positive))

    def to_xarray(self, compression_positive: bool = False, criterion: Criterion | None = None) -> Any:
        """Every quantity as a labelled array. It needs the extra `arrays`.

        Parameters
        ----------
        compression_positive : bool, default False
            The sign of stress and strain.
        criterion : MohrCoulomb or HoekBrown, optional
            Adds `strength_factor` and `in_tension`.

        Returns
        -------
        xarray.Dataset
            A grid gets the dimensions x and y, and a wall or a line the dimension s. Each variable has its `units`.
        """
        table = quantities.table(self, compression_positive, criterion)
        return frames.dataset(table, quantities.description(self, compression_positive))

    def along_wall(self, s: Real, tangent: Complex) -> "WallField":
        """The same values, as those of points along a wall.

        Parameters
        ----------
        s : ndarray
            The arc length at each point, in m.
        tangent : ndarray of complex
            The counter-clockwise unit tangent, tx + i ty.

        Returns
        -------
        WallField
            It shares this field's arrays.
        """
        return WallField(**vars(self), s=s, tangent=tangent)

    def copy(self) -> Self:
        """The same field, with arrays of its own."""
        own: dict[str, Any] = {
            name: value.copy() if isinstance(value, np.ndarray) else value for name, value in vars(self).items()
        }
        return type(self)(**own)

    def __repr__(self) -> str:
        in_ground = np.isfinite(self.sxx)
        parts = [f"{' x '.join(map(str, self.shape)) or 1} points"]
        if self.is_induced:
            parts.append("induced")
        if not in_ground.all():
            parts.append(f"{in_ground.sum()} in the ground")
        if in_ground.any():
            for name in ("sxx", "syy", "uy"):
                values = getattr(self, name)[in_ground]
                parts.append(f"{name} {values.min():.4g} to {values.max():.4g}")
        return f"<{type(self).__name__}: {', '.join(parts)}>"


@dataclass(frozen=True, eq=False, repr=False)
class LineField(Field):
    """A `Field` along a line, such as a borehole.

    Attributes
    ----------
    s : ndarray
        The distance along the line, in m.
    tangent : ndarray of complex
        Its direction, tx + i ty.
    """

    s: Real
    tangent: Complex

    @property
    def axial(self) -> Real:
        """Displacement along the line, in m. An extensometer reads the difference between two of its points."""
        return self.ux * self.tangent.real + self.uy * self.tangent.imag

    @property
    def transverse(self) -> Real:
        """Displacement to the left of the line, in m. On a wall that is into the opening."""
        return self.uy * self.tangent.real - self.ux * self.tangent.imag


@dataclass(frozen=True, eq=False, repr=False)
class WallField(LineField):
    """A `Field` counter-clockwise along a wall, with stress also in the wall's own axes.

    Attributes
    ----------
    s : ndarray
        Arc length from the invert, in m.
    tangent : ndarray of complex
        The counter-clockwise unit tangent, tx + i ty.
    """

    @property
    def _turned_deviator(self) -> Complex:
        return (0.5 * (self.sxx - self.syy) + 1j * self.sxy) * self.tangent.conj() ** 2

    @property
    def hoop(self) -> Real:
        """Normal stress along the wall, in kPa. Tension is positive."""
        return self._mohr_centre + self._turned_deviator.real

    @property
    def normal(self) -> Real:
        """Normal stress across the wall, in kPa. Tension is positive."""
        return self._mohr_centre - self._turned_deviator.real

    @property
    def shear(self) -> Real:
        """Shear stress between the tangent and the normal that points into the ground, in kPa."""
        return -self._turned_deviator.imag
