"""The quantities that can be tabulated or drawn: their labels, their units, and what the sign switch does to them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.problem.strength import Criterion

if TYPE_CHECKING:
    from overbreak.results.field import Field


class Quantity(NamedTuple):
    label: str
    unit: str
    # "stress" changes sign with the switch, and "" is never negative. Any other text says which way is positive.
    positive: str


QUANTITIES = {
    "s": Quantity("distance along", "m", ""),
    "x": Quantity("x", "m", "right"),
    "y": Quantity("y", "m", "up"),
    "ux": Quantity("horizontal movement", "m", "right"),
    "uy": Quantity("vertical movement", "m", "up"),
    "sxx": Quantity("σxx", "kPa", "stress"),
    "syy": Quantity("σyy", "kPa", "stress"),
    "sxy": Quantity("σxy", "kPa", "stress"),
    "szz": Quantity("σzz", "kPa", "stress"),
    "hoop": Quantity("hoop stress", "kPa", "stress"),
    "normal": Quantity("normal stress", "kPa", "stress"),
    "shear": Quantity("shear stress", "kPa", "stress"),
    "axial": Quantity("movement along the line", "m", "forward"),
    "transverse": Quantity("movement across the line", "m", "left"),
    "displacement": Quantity("displacement", "m", ""),
    "sigma1": Quantity("principal stress σ1", "kPa", "stress"),
    "sigma2": Quantity("principal stress σ2", "kPa", "stress"),
    "sigma3": Quantity("principal stress σ3", "kPa", "stress"),
    "major": Quantity("major in-plane stress", "kPa", "stress"),
    "minor": Quantity("minor in-plane stress", "kPa", "stress"),
    "major_angle": Quantity("direction of the major stress", "deg", "counter-clockwise"),
    "mean": Quantity("mean stress", "kPa", "stress"),
    "von_mises": Quantity("von Mises stress", "kPa", ""),
    "max_shear": Quantity("maximum shear stress", "kPa", ""),
    "exx": Quantity("εxx", "", "stress"),
    "eyy": Quantity("εyy", "", "stress"),
    "exy": Quantity("εxy", "", "stress"),
    "ezz": Quantity("εzz", "", "stress"),
    "strength_factor": Quantity("strength factor", "", ""),
    "in_tension": Quantity("tension past the cut-off", "", ""),
}
_NEED_CRITERION = ("strength_factor", "in_tension")
# Negating the stress turns the least principal stress into the greatest.
_SWAPPED = {"sigma1": "sigma3", "sigma3": "sigma1", "major": "minor", "minor": "major"}


def sign_name(compression_positive: bool) -> str:
    return "compression positive" if compression_positive else "tension positive"


def values(field: "Field", name: str, compression_positive: bool = False, criterion: Criterion | None = None) -> Real:
    if not (isinstance(name, str) and name in QUANTITIES and _has(field, name)):
        with Checks() as check:
            check.choice("quantity", name, [known for known in QUANTITIES if _has(field, known)])
    if name in _NEED_CRITERION:
        if criterion is None:
            raise InputError(f"{name} needs a criterion. Give a MohrCoulomb or a HoekBrown.")
        return np.asarray(getattr(field, name)(criterion), float)
    if compression_positive and QUANTITIES[name].positive == "stress":
        return np.asarray(0.0 - getattr(field, _SWAPPED.get(name, name)))
    if compression_positive and name == "major_angle":
        return np.asarray(field.major_angle % 180 - 90)
    return np.asarray(getattr(field, name))


def _has(field: "Field", name: str) -> bool:
    return name in vars(field) or hasattr(type(field), name)


def table(field: "Field", compression_positive: bool = False, criterion: Criterion | None = None) -> dict[str, Real]:
    """Every quantity that the field has."""
    names = [name for name in QUANTITIES if _has(field, name) and (criterion or name not in _NEED_CRITERION)]
    return {name: values(field, name, compression_positive, criterion) for name in names}


def units(names: Iterable[str]) -> dict[str, str]:
    return {name: QUANTITIES[name].unit or "1" for name in names}


def description(field: "Field", compression_positive: bool) -> dict[str, str]:
    return {"sign": sign_name(compression_positive), "stress": "induced" if field.is_induced else "total"}


def heading(name: str, compression_positive: bool, induced: bool = False) -> str:
    """A column's name, which carries its unit and any departure from total, tension-positive stress."""
    _, unit, positive = QUANTITIES[name]
    flipped = compression_positive and (positive == "stress" or name == "major_angle")
    parts = "induced" * (induced and unit == "kPa"), name, unit, "compression_positive" * flipped
    return "_".join(filter(None, parts))


def axis_label(name: str, compression_positive: bool = False, induced: bool = False) -> tuple[str, float]:
    """For a figure, with the factor that turns values into its unit."""
    label, unit, positive = QUANTITIES[name]
    small = name not in ("s", "x", "y") and (unit == "m" or (not unit and positive == "stress"))
    sign = sign_name(compression_positive) if positive == "stress" else positive and f"{positive} positive"
    if positive == "stress" and not unit:
        sign = sign.replace("tension", "extension")
    notes = ", ".join(filter(None, [("mm" if unit else "mm/m") if small else unit, sign]))
    return "induced " * (induced and unit == "kPa") + label + f" ({notes})" * bool(notes), 1000.0 if small else 1.0
