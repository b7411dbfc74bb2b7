"""Stress and displacement at a set of points."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.problem import Ground

COMPONENTS = ("ux", "uy", "sxx", "syy", "sxy", "szz")


@dataclass(frozen=True, eq=False, repr=False)
class Field:
    """Arrays of one shape. Stresses are totals, tension positive; displacements are induced."""

    ground: Ground
    x: Real
    y: Real
    ux: Real
    uy: Real
    sxx: Real
    syy: Real
    sxy: Real
    szz: Real

    @property
    def shape(self) -> tuple[int, ...]:
        return self.x.shape

    def __repr__(self) -> str:
        found = np.isfinite(self.sxx)
        text = f"<{type(self).__name__}: {' x '.join(map(str, self.shape)) or 1} points"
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
        arrays: dict[str, Any] = {k: v.copy() for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **arrays)


@dataclass(frozen=True, eq=False, repr=False)
class WallField(Field):
    """A Field along a wall. `s` is arc length, and `tangent` the counter-clockwise unit tangent tx + i ty."""

    s: Real
    tangent: Complex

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


def add_initial_stress(ground: Ground, y: Real, values: Real) -> None:
    """Turn rows of induced COMPONENTS, the last still unset, into totals, in place."""
    sxx, syy, szz = values[2], values[3], values[5]
    np.add(sxx, syy, out=szz)
    szz *= ground.poisson if ground.plane == "strain" else 0.0
    initial = ground.unit_weight * y
    syy += initial
    initial *= ground.k0
    sxx += initial
    szz += initial
