"""Quantities as an engineer writes them: in a unit that suits their size, and never with an exponent.

Each function takes a value in the package's own units, m and kPa.
"""

import math

MM_PER_M = 1000
KPA_PER_MPA = 1e3
KPA_PER_GPA = 1e6
LEAST_IN_MPA = 1e4  # kPa; a lower stress has at most four digits as it is
MOST_DECIMALS = 9
LEAST_AREA = 0.001  # m²
LARGEST_WRITTEN_OUT = 1e15  # only a mistake in the input gives more
UNLOADED = 1e6  # a greater factor of safety comes from rounding errors alone
GIVEN_DIGITS = 6  # enough to repeat an input as it was typed


def number(value: float, digits: int = 4, decimals: int = MOST_DECIMALS) -> str:
    """To `digits` significant digits, but at most `decimals` places. Whole digits are all kept, and there is no -0."""
    if not abs(value) < LARGEST_WRITTEN_OUT:
        return f"{value:.{digits}g}"
    if not value:
        return "0"
    places = min(max(digits - 1 - math.floor(math.log10(abs(value))), 0), decimals)
    text = f"{round(value, places) + 0:.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def given(value: float) -> str:
    """An input, with all the digits that anyone types."""
    return number(value, GIVEN_DIGITS)


def coordinate(value: float) -> str:
    """An x or a level, to the nearest mm however far from the origin."""
    return number(value, digits=15, decimals=3)


def stress(value: float, digits: int = 4) -> str:
    """In kPa, or from 10 MPa up in MPa."""
    if abs(value) < LEAST_IN_MPA:
        return f"{number(value, digits, decimals=digits - 3)} kPa"
    return f"{number(value / KPA_PER_MPA, digits)} MPa"


def modulus(value: float, digits: int = GIVEN_DIGITS) -> str:
    """In kPa, MPa or GPa."""
    for unit, size in (("GPa", KPA_PER_GPA), ("MPa", KPA_PER_MPA)):
        if abs(value) >= size:
            return f"{number(value / size, digits)} {unit}"
    return f"{number(value, digits)} kPa"


def mm(value: float) -> str:
    """A movement or a thickness, in mm."""
    return f"{number(MM_PER_M * value, 3, decimals=2)} mm"


def length(value: float) -> str:
    """In m, to the nearest mm at most."""
    return f"{number(value, 4, decimals=3)} m"


def area(value: float, digits: int = 4) -> str:
    """In m², to the nearest 0.001 at most."""
    if 0 < value < LEAST_AREA:
        return f"under {LEAST_AREA} m²"
    return f"{number(value, digits, decimals=3)} m²"


def force(value: float, unit: str = "kN/m") -> str:
    """A thrust or a shear; or, with its unit, a moment."""
    return f"{number(value, 4, decimals=2)} {unit}"


def percent(share: float) -> str:
    """From a share of 1."""
    return f"{number(100 * share, 3, decimals=6)} %"


def factor(value: float) -> str:
    """A factor of safety or a strength factor. One that falls short of 1 is never rounded up to it."""
    if value >= UNLOADED:
        return "unbounded"
    if value >= 10:
        return number(value, 3)
    return f"{min(value, 0.99) if value < 1 else value:.2f}"


def quantity(value: float, unit: str) -> str:
    """An input, with the unit that `names.name_of` gives it."""
    if unit == "kPa":
        return stress(value, GIVEN_DIGITS)
    if unit == "m":
        return f"{coordinate(value)} m"
    return f"{given(value)}{'' if unit in ('', '°') else ' '}{unit}"
