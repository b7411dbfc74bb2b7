"""The bars in a ring of concrete."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields

from overbreak.checks import Checks, set_fields, shown, suggestion
from overbreak.errors import InputError, Malformed

# In m²/m. No lining holds this much steel at one face, so a larger number is in cm² or mm².
GREATEST_AREA = 0.1
GREATEST_COVER = 1.0  # m; a larger number is in cm or mm


@dataclass(frozen=True, kw_only=True)
class Reinforcement:
    """Two layers of bars that run round a ring. They count towards its capacity, and not towards its stiffness.

    The cage is set out from the inner face. Where over-break thickens a section, the outer bars stay where they were
    designed, and the extra concrete lies behind them. Where under-break thins it, they move in to keep their cover.

    Parameters
    ----------
    inner_area, outer_area : float
        Of the bars at each face, in m² for each metre of tunnel: 1,000 mm²/m is 0.001. One of them may be 0.
    cover : float
        From each face to the centres of its bars, in m. That is the clear cover plus half a bar.
    yield_strength : float, default 500e3
        The characteristic value, in kPa.
    outer_depth : float, optional
        From the inner face to the centres of the outer bars, in m. The default is the lining's `thickness` less
        `cover`. A lining that is given by `inner` has no such thickness, so by default its bars follow the outer face.

    Examples
    --------
    >>> bars = ob.Reinforcement(inner_area=1e-3, outer_area=1e-3, cover=0.05)
    >>> concrete = dict(young=30e6, poisson=0.2, unit_weight=25, compressive_strength=30e3)
    >>> ob.Lining(thickness=0.3, reinforcement=bars, **concrete).reinforcement.yield_strength
    500000.0
    """

    inner_area: float
    outer_area: float
    cover: float
    yield_strength: float = 500e3
    outer_depth: float | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                inner_area=_area(check, "inner_area", self.inner_area),
                outer_area=_area(check, "outer_area", self.outer_area),
                cover=check.positive("cover", self.cover),
                yield_strength=check.positive("yield_strength", self.yield_strength),
            )
            if self.inner_area == self.outer_area == 0:
                check.fail("inner_area and outer_area are both 0. For plain concrete, leave the reinforcement out.")
            if self.cover > GREATEST_COVER:
                check.fail(f"cover is {self.cover:g} m. Is it in mm? Give it in m.")
            if self.outer_depth is not None:
                depth = check.positive("outer_depth", self.outer_depth)
                set_fields(self, outer_depth=depth)
                if depth < self.cover:
                    check.fail(f"outer_depth is {depth:g}, less than cover. Measure it from the inner face.")


def _area(check: Checks, name: str, value: float) -> float:
    area = check.number(name, value, 0)
    if area > GREATEST_AREA:
        check.fail(f"{name} is {area:g} m²/m. Is it in mm² or cm²? Give it in m²/m: 1,000 mm²/m is 0.001.")
    return area


def as_reinforcement(check: Checks, value: object) -> Reinforcement | None:
    """From itself, or from a table of its keys. Faults go to `check`."""
    if value is None or isinstance(value, Reinforcement):
        return value
    is_required = {item.name: item.default is MISSING for item in fields(Reinforcement)}
    if not isinstance(value, Mapping):
        check.fail(f"reinforcement is {shown(value)}. Give a Reinforcement, or a table of: {', '.join(is_required)}.")
        return None
    faults = [
        f"the key {shown(key)} is not known. {suggestion(key, is_required)}" for key in value.keys() - is_required
    ]
    faults += [f"{key} is missing. Add it." for key, required in is_required.items() if required and key not in value]
    for fault in sorted(faults):
        check.fail(Malformed(f"reinforcement: {fault}"))
    try:
        return None if faults else Reinforcement(**value)
    except InputError as error:
        check.faults.extend(error.within("reinforcement").faults)
        return None
