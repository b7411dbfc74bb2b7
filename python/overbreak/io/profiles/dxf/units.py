"""A drawing's unit of length."""

from dataclasses import dataclass

from overbreak.errors import InputError
from overbreak.io.profiles.sections import METRES_PER

US_SURVEY_FOOT = METRES_PER["usft"]
# The values of $INSUNITS: each one's name, and its length in metres. 0 states no unit.
INSUNITS = {
    **{code: (name, METRES_PER[name]) for code, name in {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m"}.items()},
    **{code: (name, METRES_PER[name]) for code, name in {7: "km", 10: "yd", 14: "dm"}.items()},
    3: ("miles", 1609.344),
    8: ("microinches", 2.54e-8),
    9: ("mils", 2.54e-5),
    11: ("ångströms", 1e-10),
    12: ("nanometres", 1e-9),
    13: ("micrometres", 1e-6),
    15: ("decametres", 10.0),
    16: ("hectometres", 100.0),
    17: ("gigametres", 1e9),
    18: ("astronomical units", 149_597_870_700.0),
    19: ("light years", 9_460_730_472_580_800.0),
    20: ("parsecs", 3.085677581491367e16),
    21: ("US survey feet", US_SURVEY_FOOT),
    22: ("US survey inches", US_SURVEY_FOOT / 12),
    23: ("US survey yards", US_SURVEY_FOOT * 3),
    24: ("US survey miles", US_SURVEY_FOOT * 5280),
}


@dataclass(frozen=True)
class Unit:
    """`name` is None if neither the drawing nor the user states one."""

    name: str | None
    metres: float
    notes: tuple[str, ...] = ()


def unit_of(code: int, given: str | None) -> Unit:
    """From the value of $INSUNITS, unless the user gave a unit."""
    if code and code not in INSUNITS and not given:
        raise InputError(f"The drawing's unit, $INSUNITS = {code}, is not known. Give units= (--units).")
    drawn, drawn_metres = INSUNITS.get(code, (None, 1.0))
    name, metres = (given, METRES_PER[given]) if given else (drawn, drawn_metres)
    if drawn and metres != drawn_metres:
        return Unit(name, metres, (f"The drawing's unit, {drawn}, was overridden by units={name!r}.",))
    if metres != 1:
        return Unit(name, metres, (f"Lengths were converted from {name} to metres.",))
    return Unit(name, metres)
