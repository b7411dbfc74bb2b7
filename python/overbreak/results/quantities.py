"""The quantities that can be tabulated or drawn: their labels, their units, and what the sign switch does to them."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.problem.strength import Criterion


class Sampled(Protocol):
    """A Field, which has each quantity as an attribute of that name."""

    @property
    def is_induced(self) -> bool:
        """Whether the initial stress has been taken away."""


class Quantity(NamedTuple):
    """How one is labelled. `unit` is that of its values in files."""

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
    "yielded": Quantity("yielded: 1 in shear, 2 in tension, 3 in both", "", ""),
}
_NEED_CRITERION = ("strength_factor", "in_tension")
# Negating the stress turns the least principal stress into the greatest.
_SWAPPED = {"sigma1": "sigma3", "sigma3": "sigma1", "major": "minor", "minor": "major"}


def sign_name(compression_positive: bool) -> str:
    """The sign convention, in words."""
    return "compression positive" if compression_positive else "tension positive"


def values(field: Sampled, name: str, compression_positive: bool = False, criterion: Criterion | None = None) -> Real:
    """One quantity of a field, in the sign that is asked for."""
    if name == "yielded" and not _has(field, name):
        raise InputError("The ground is elastic, so nothing has yielded. Give it plastic = true and a strength.")
    if not (isinstance(name, str) and name in QUANTITIES and _has(field, name)):
        with Checks() as check:
            check.choice("quantity", name, [known for known in QUANTITIES if _has(field, known)])
    if name in _NEED_CRITERION:
        if criterion is None:
            raise InputError(f"{name} needs a criterion. Give a MohrCoulomb or a HoekBrown.")
        return np.asarray(getattr(field, name)(criterion), float)
    if name == "yielded":
        return np.where(np.isnan(values(field, "sxx")), np.nan, getattr(field, name))
    if compression_positive and QUANTITIES[name].positive == "stress":
        return np.asarray(0.0 - getattr(field, _SWAPPED.get(name, name)))  # negation would give -0.0
    if compression_positive and name == "major_angle":
        return np.asarray(getattr(field, name) % 180 - 90)
    return np.asarray(getattr(field, name))


def _has(field: Sampled, name: str) -> bool:
    return vars(field)[name] is not None if name in vars(field) else hasattr(type(field), name)


def table(field: Sampled, compression_positive: bool = False, criterion: Criterion | None = None) -> dict[str, Real]:
    """Every quantity that the field has."""
    names = [name for name in QUANTITIES if _has(field, name) and (criterion or name not in _NEED_CRITERION)]
    return {name: values(field, name, compression_positive, criterion) for name in names}


def units(names: Iterable[str]) -> dict[str, str]:
    """Of each quantity, with "1" for a pure number."""
    return {name: QUANTITIES[name].unit or "1" for name in names}


def description(field: Sampled, compression_positive: bool) -> dict[str, str]:
    """What an exported table needs to say of its stresses."""
    return {"sign": sign_name(compression_positive), "stress": "induced" if field.is_induced else "total"}


def heading(name: str, compression_positive: bool, induced: bool = False) -> str:
    """A column's name, which carries its unit and any departure from total, tension-positive stress."""
    _, unit, positive = QUANTITIES[name]
    text = f"{name}_{unit}" if unit else name
    if induced and unit == "kPa":
        text = f"induced_{text}"
    if compression_positive and (positive == "stress" or name == "major_angle"):
        text += "_compression_positive"
    return text


def axis_label(name: str, compression_positive: bool = False, induced: bool = False) -> tuple[str, float]:
    """For a figure, with the factor that turns values into its unit."""
    label, unit, positive = QUANTITIES[name]
    is_strain = positive == "stress" and not unit
    is_movement = unit == "m" and name not in ("s", "x", "y")
    if induced and unit == "kPa":
        label = f"induced {label}"

    factor = 1.0
    if is_strain or is_movement:
        unit = "mm/m" if is_strain else "mm"
        factor = 1000.0

    if is_strain and not compression_positive:
        sign = "extension positive"
    elif positive == "stress":
        sign = sign_name(compression_positive)
    else:
        sign = f"{positive} positive" if positive else ""

    remarks = ", ".join(filter(None, [unit, sign]))
    return (f"{label} ({remarks})" if remarks else label), factor
