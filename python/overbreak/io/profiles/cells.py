"""A table's cells, and those cells as numbers."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import shown
from overbreak.errors import InputError

NUMBER = re.compile(r"[-+]?(\d[\d.,' ]*|[.,]\d+)([eEdD][-+]?\d+)?")
# Spreadsheets translate their error values. Nearly all end in ! or ?; the rest mean "not available" or "too wide".
ERROR_VALUE = r"#(?:[¡¿]?[^\W\da-z][^\sa-z,;|\"!?]*[!?]|N/[ABDT]\b|NV\b|Н/Д|I/T\b|SAKNAS|PUUTTUU|YOK\b|GETTING_DATA)"
_NO_VALUE = re.compile(rf"{ERROR_VALUE}|#+|[-?*]+|=.*[A-Z(].*|(?i:n/?a|n\.a\.|nan|null|none|error|err|unknown|tbc)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+") for mark in ",."}
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "\u200b": None, "\ufeff": None}
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("’′´", "'")
    | dict.fromkeys("”″", "''")  # not '"', which could open a quoted field
)


class Record(NamedTuple):
    """One row of a table. A quoted line break makes it span lines, and `line` is then the first."""

    line: int
    cells: list[str]
    is_comment: bool = False


class Stored(str):
    """A cell that a workbook holds as a number, so that no decimal mark applies to it."""

    __slots__ = ()


class Uncalculated(str):
    """A workbook's formula that has no stored value."""

    __slots__ = ()


def plain(text: str) -> str:
    """Full-width and typographic characters as their ordinary forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text.translate(_PLAIN))


def is_number(cell: str) -> bool:
    """Whether a cell is written as a number, with either decimal mark."""
    return NUMBER.fullmatch(cell) is not None


def lacks_value(cell: str) -> bool:
    """Whether the cell stands where a value should be: an error value, a formula, "n/a" and the like."""
    return isinstance(cell, Uncalculated) or _NO_VALUE.fullmatch(cell) is not None


def bad_cell(cell: str, line: int, name: str, wanted: str) -> InputError:
    """The error for a cell that does not hold what is `wanted`. `name` is its column's."""
    if isinstance(cell, Uncalculated):
        return InputError(
            f"line {line}: {name} is the formula {shown(str(cell))}, which has no stored value. Open the workbook in "
            "a spreadsheet program and save it, or choose other columns with columns= (--columns)."
        )
    found = f"is {shown(str(cell))}, which is not {wanted}" if cell else "is empty"
    return InputError(f"line {line}: {name} {found}. Correct or remove that line.")


def decimal_mark(cells: Sequence[str]) -> str:
    """The point or the comma, from how the cells are written. It is an error if they could be read both ways."""
    commas = [cell for cell in cells if "," in cell]
    if not commas:
        return "."
    if both := next((cell for cell in commas if "." in cell), None):
        return max(",.", key=both.rindex)
    if all(_GROUPED[","].fullmatch(cell) for cell in commas):
        typed = [cell for cell in cells if not isinstance(cell, Stored)]
        if any("." in cell or cell.count(",") > 1 for cell in typed):
            return "."
        if any(re.fullmatch(r"[-+]?\d{3,}(\.\d*)?", cell) for cell in cells):
            raise InputError(
                f"The comma in {commas[0]!r} could be a decimal mark or could group thousands. "
                'Say which mark is the decimal one with decimal="," or "." (--decimal).'
            )
    return ","


def number(cell: str, decimal: str) -> float:
    """The cell's value, or NaN."""
    if isinstance(cell, Stored):
        return float(cell)
    other = "," if decimal == "." else "."
    whole, _, fraction = cell.partition(decimal)
    grouping = next((mark for mark in (other, " ", "'") if mark in whole), None)
    if grouping and _GROUPED[","].fullmatch(whole.replace(grouping, ",")):
        whole = whole.replace(grouping, "")
    if other in whole or not is_number(cell):
        return np.nan
    try:
        return float(f"{whole}.{fraction}".rstrip(".").lower().replace("d", "e"))
    except ValueError:
        return np.nan


def numbers(cells: Sequence[str], lines: Sequence[int], decimal: str, name: str) -> Real:
    """A column's values. The first cell that is no finite number is an error."""
    if decimal == ".":
        try:
            if np.isfinite(values := np.array(cells, float)).all() and "_" not in "".join(cells):
                return values
        except ValueError:
            pass
    values = np.array([number(cell, decimal) for cell in cells])
    if len(bad := np.flatnonzero(~np.isfinite(values))):
        raise bad_cell(cells[bad[0]], lines[bad[0]], name, f"a number with the decimal mark {decimal!r}")
    return values
