"""Validation that gathers every fault before it raises."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Collection, Iterable
from types import TracebackType
from typing import Any, Self

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError

# Any system of units fits within these, and products of such numbers stay finite.
LARGEST = 1e30
SMALLEST = 1e-30
_NOT_SEQUENCES = (str, bytes, dict, set)


def shown(value: object) -> str:
    """A value as a message quotes it: short, whatever its size."""
    try:
        return reprlib.repr(value.tolist() if isinstance(value, np.generic) else value)
    except ValueError:  # Python refuses to print huge integers
        return "a huge number"


def place(z: complex) -> str:
    """A point as a message quotes it."""
    size = 1e-9 * abs(z)
    return "({:.8g}, {:.8g})".format(*(v if abs(v) > size else 0 for v in (z.real, z.imag)))


def suggestion(word: object, known: Collection[str]) -> str:
    """The nearest known word, or else all of them."""
    close = difflib.get_close_matches(str(word)[:100].lower(), list(known), n=1, cutoff=0.5)
    return f"Did you mean {close[0]!r}?" if close else f"Choose from: {', '.join(known)}."


def set_fields(frozen: object, **values: object) -> None:
    """Store checked values on a frozen dataclass while it is being built."""
    vars(frozen).update(values)


def _is_number(value: object) -> bool:
    if type(value) in (float, int):  # the usual case, and the test below is slow
        return True
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


class Checks:
    """Use as a context manager. A failed check returns a stand-in, and leaving the block raises."""

    def __init__(self) -> None:
        self.faults: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if self.faults and error is None:
            raise InputError(*self.faults)

    def fail(self, message: str) -> None:
        """Record a fault."""
        self.faults.append(message)

    def number(self, name: str, value: Any, low: float = -LARGEST, high: float = LARGEST) -> float:
        """A finite number from `low` to `high`."""
        if not _is_number(value):
            self.fail(f"{name} is {shown(value)}, which is not a number. Give a plain number.")
        elif not abs(value) <= LARGEST:
            self.fail(f"{name} is {shown(value)}. Give a finite number, at most {LARGEST:g} in size.")
        elif not low <= value <= high:
            if high < LARGEST:
                wanted = f"a value from {low:g} to {high:g}"
            else:
                wanted = "a positive value" if low == SMALLEST else f"a value of {low:g} or more"
            self.fail(f"{name} is {shown(value)}, which is out of range. Give {wanted}.")
        else:
            return float(value)
        return math.nan

    def positive(self, name: str, value: Any) -> float:
        """A finite number above 0."""
        return self.number(name, value, SMALLEST)

    def integer(self, name: str, value: Any, low: int, high: int) -> int:
        """A whole number from `low` to `high`."""
        if _is_number(value) and low <= value <= high and value == int(value):
            return int(value)
        self.fail(f"{name} is {shown(value)}. Give a whole number from {low:,} to {high:,}.")
        return low

    def flag(self, name: str, value: Any) -> bool:
        """True or false."""
        if not isinstance(value, bool | np.bool_):
            self.fail(f"{name} is {shown(value)}. Give true or false.")
            return False
        return bool(value)

    def text(self, name: str, value: Any) -> str:
        """A string."""
        if not isinstance(value, str):
            self.fail(f"{name} is {shown(value)}. Give text in quotes.")
            return ""
        return value

    def choice(self, name: str, value: Any, known: Collection[str]) -> str:
        """One of the known words."""
        if isinstance(value, str) and value in known:
            return value
        self.fail(f"{name} is {shown(value)}, which is not known. {suggestion(value, known)}")
        return ""

    def pair(self, name: str, value: Any, low: float = -LARGEST) -> tuple[float, float]:
        """Two numbers, each at least `low`."""
        try:
            first, second = list(() if isinstance(value, _NOT_SEQUENCES) else value[:3])
        except (TypeError, ValueError, LookupError):
            self.fail(f"{name} is {shown(value)}. Give two numbers, such as [0, -10].")
            return math.nan, math.nan
        return self.number(f"{name}[0]", first, low), self.number(f"{name}[1]", second, low)

    def point(self, name: str, value: Any) -> complex:
        """Two numbers, as x + iy."""
        return complex(*self.pair(name, value))

    def interval(self, name: str, value: Any) -> tuple[float, float]:
        """Two numbers, of which the second is the greater."""
        left, right = self.pair(name, value)
        if left >= right:
            self.fail(f"{name} runs from {left:g} to {right:g}. Give the left end first, and a greater right end.")
        return left, right

    def array(self, name: str, value: Any, columns: int | None = None, at_least: int = 0) -> Real:
        """A copy of a list of finite numbers, or of rows of them."""
        row_shape = () if columns is None else (columns,)
        wanted = "a list of numbers" if columns is None else f"rows of {columns} numbers"
        try:
            table = np.array(value)
        except (TypeError, ValueError):
            table = np.array(None)
        if table.shape == (0,):
            table = table.reshape(0, *row_shape)
        if table.dtype.kind not in "iuf" or table.ndim == 0 or table.shape[1:] != row_shape:
            self.fail(f"{name} is {shown(value)}. Give {wanted}.")
        elif len(table) < at_least:
            self.fail(f"{name} has {len(table)} entries. Give at least {at_least}.")
        elif not (finite := np.abs(table.astype(float)) <= LARGEST).all():
            row = int(np.argwhere(~finite)[0, 0])
            self.fail(f"{name}[{row}] is {table[row].tolist()}. Give finite numbers.")
        else:
            return table.astype(float)
        return np.full((at_least, *row_shape), np.nan)


def several(check: Checks, name: str, value: Any, kinds: tuple[type, ...]) -> tuple[Any, ...]:
    """An argument that may be None, one item or several, as a tuple."""
    if value is None:
        return ()
    items = tuple(value) if isinstance(value, Iterable) else (value,)
    if all(isinstance(item, kinds) for item in items):
        return items
    check.fail(f"{name} is {shown(value)}. Give one or more of: {', '.join(kind.__name__ for kind in kinds)}.")
    return ()
