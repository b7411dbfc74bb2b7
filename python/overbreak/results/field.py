"""Stress and displacement at a set of points, and what follows from them."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Self

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.optional import require
from overbreak.problem import Ground
from overbreak.problem.strength import Criterion
from overbreak.results import quantities


def _length(first: Real, second: Real) -> Real:
    """As np.hypot, which is not vectorised and takes several times as long."""
    return np.abs(first + 1j * second)


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """Arrays of one shape. Stresses are totals, tension positive. Displacements and strains are induced."""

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
    stress_error: float = 0.0  # what the method allows itself, in stress units
    is_induced: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        return self.x.shape

    @property
    def displacement(self) -> Real:
        return _length(self.ux, self.uy)

    @property
    def induced(self) -> Self:
        """The same field with the initial stress taken away."""
        if self.is_induced:
            return self
        vertical = self.ground.unit_weight * self.y
        sxx, szz = self.sxx - self.ground.k0 * vertical, self.szz - self.ground.k0 * vertical
        return replace(self, sxx=sxx, syy=self.syy - vertical, szz=szz, is_induced=True)

    @property
    def _mohr_radius(self) -> Real:
        return _length(0.5 * (self.sxx - self.syy), self.sxy)

    @property
    def major(self) -> Real:
        """The more tensile principal stress in the plane."""
        return 0.5 * (self.sxx + self.syy) + self._mohr_radius

    @property
    def minor(self) -> Real:
        """The more compressive principal stress in the plane."""
        return 0.5 * (self.sxx + self.syy) - self._mohr_radius

    @property
    def major_angle(self) -> Real:
        """The direction of `major`, in degrees counter-clockwise from x, from -90 to 90."""
        return np.degrees(np.arctan2(2 * self.sxy, self.sxx - self.syy)) / 2

    @property
    def sigma1(self) -> Real:
        """sigma1 >= sigma2 >= sigma3 are the three principal stresses, szz among them."""
        return np.maximum(self.major, self.szz)

    @property
    def sigma2(self) -> Real:
        return np.clip(self.szz, self.minor, self.major)

    @property
    def sigma3(self) -> Real:
        return np.minimum(self.minor, self.szz)

    @property
    def mean(self) -> Real:
        return (self.sxx + self.syy + self.szz) / 3

    @property
    def von_mises(self) -> Real:
        return np.sqrt(3 * self._mohr_radius**2 + (0.5 * (self.sxx + self.syy) - self.szz) ** 2)

    @property
    def max_shear(self) -> Real:
        return 0.5 * (self.sigma1 - self.sigma3)

    def _strain(self, name: str) -> Real:
        induced, nu = self.induced, self.ground.poisson
        return np.asarray(((1 + nu) * getattr(induced, name) - 3 * nu * induced.mean) / self.ground.young)

    @property
    def exx(self) -> Real:
        return self._strain("sxx")

    @property
    def eyy(self) -> Real:
        return self._strain("syy")

    @property
    def ezz(self) -> Real:
        return self._strain("szz") * (self.ground.plane == "stress")

    @property
    def exy(self) -> Real:
        """The tensor component: half the engineering shear strain."""
        return self.sxy / (2 * self.ground.shear_modulus)

    def strength_factor(self, criterion: Criterion) -> Real:
        """The factor by which the deviator can grow at constant mean stress. Under 1 is overstressed."""
        return self._checked(criterion).strength_factor(self.major, self.minor, self.szz)

    def in_tension(self, criterion: Criterion) -> Mask:
        """Where tension passes the cut-off by more than the method's own error."""
        margin = self.stress_error + 1e-9 * np.abs(self.sigma3)
        return np.asarray(self.sigma1 > self._checked(criterion).tensile_strength + margin)

    def _checked(self, criterion: Criterion) -> Criterion:
        if not isinstance(criterion, Criterion):
            raise InputError(f"criterion is {shown(criterion)}. Give a MohrCoulomb or a HoekBrown.")
        if self.is_induced:
            raise InputError("Strength depends on total stress, and this field holds induced stress. Use the original.")
        return criterion

    def to_dataframe(self, compression_positive: bool = False, criterion: Criterion | None = None) -> Any:
        """A pandas DataFrame with one row for each point. Its `attrs` give the units and the sign."""
        table = quantities.table(self, compression_positive, criterion)
        frame = require("pandas", "arrays", "to_dataframe").DataFrame({name: np.ravel(v) for name, v in table.items()})
        frame.attrs.update(quantities.description(self, compression_positive), units=quantities.units(table))
        return frame

    def to_xarray(self, compression_positive: bool = False, criterion: Criterion | None = None) -> Any:
        """An xarray Dataset. A grid gets the dimensions x and y, and a wall or a line the dimension s."""
        table = quantities.table(self, compression_positive, criterion)
        units, dims = quantities.units(table), tuple(f"dim_{k}" for k in range(len(self.shape)))
        dims = ("s",) if "s" in table else ("point",) if len(dims) == 1 else dims
        coords: dict[str, Any] = {name: (dims, table.pop(name)) for name in ("s", "x", "y") if name in table}
        for names, (first, second) in ((("y", "x"), (self.y, self.x)), (("x", "y"), (self.x, self.y))):
            if first.ndim == 2 and first.size and (first == first[:, :1]).all() and (second == second[:1]).all():
                dims, coords = names, {names[0]: (names[:1], first[:, 0]), names[1]: (names[1:], second[0])}
        return require("xarray", "arrays", "to_xarray").Dataset(
            {name: (dims, values, {"units": units[name]}) for name, values in table.items()},
            {name: (*entry, {"units": units[name]}) for name, entry in coords.items()},
            quantities.description(self, compression_positive),
        )

    def __repr__(self) -> str:
        found = np.isfinite(self.sxx)
        text = f"<{type(self).__name__}: {' x '.join(map(str, self.shape)) or 1} points" + ", induced" * self.is_induced
        if not found.all():
            text += f", {found.sum()} in the ground"
        if found.any():
            for name in ("sxx", "syy", "uy"):
                values = getattr(self, name)[found]
                text += f", {name} {values.min():.4g} to {values.max():.4g}"
        return text + ">"

    def along_wall(self, s: Real, tangent: Complex) -> "WallField":
        return WallField(**vars(self), s=s, tangent=tangent)

    def copy(self) -> Self:
        own: dict[str, Any] = {k: v.copy() if isinstance(v, np.ndarray) else v for k, v in vars(self).items()}
        return type(self)(**own)


@dataclass(frozen=True, eq=False, repr=False)
class LineField(Field):
    """A Field along a line. `s` is the distance along it, and `tangent` its direction tx + i ty."""

    s: Real
    tangent: Complex

    @property
    def axial(self) -> Real:
        """Displacement along the line. An extensometer reads the difference between two of its points."""
        return self.ux * self.tangent.real + self.uy * self.tangent.imag

    @property
    def transverse(self) -> Real:
        """Displacement to the left of the line. On a wall that is into the opening."""
        return self.uy * self.tangent.real - self.ux * self.tangent.imag


@dataclass(frozen=True, eq=False, repr=False)
class WallField(LineField):
    """A Field counter-clockwise along a wall."""

    @property
    def _turned_deviator(self) -> Complex:
        return (0.5 * (self.sxx - self.syy) + 1j * self.sxy) * self.tangent.conj() ** 2

    @property
    def hoop(self) -> Real:
        """Normal stress along the wall."""
        return 0.5 * (self.sxx + self.syy) + self._turned_deviator.real

    @property
    def normal(self) -> Real:
        """Normal stress across the wall."""
        return 0.5 * (self.sxx + self.syy) - self._turned_deviator.real

    @property
    def shear(self) -> Real:
        """Shear stress between the tangent and the normal that points into the ground."""
        return -self._turned_deviator.imag
