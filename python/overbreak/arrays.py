"""The array types that the package passes around, and the two ways to hold points."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]  # always float64, but NumPy's stubs lose track of that
Complex = NDArray[np.complexfloating[Any, Any]]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Flags = NDArray[np.uint8]
Scalar = TypeVar("Scalar", bound=np.generic)


def as_complex(rows: Any) -> Complex:
    """Rows (x, y) as points x + iy."""
    return np.asarray(rows[:, 0] + 1j * rows[:, 1], complex)


def as_rows(z: Complex) -> Real:
    """Points x + iy as rows (x, y)."""
    return np.column_stack([z.real, z.imag])


def rolled(values: NDArray[Scalar], shift: int | np.integer[Any]) -> NDArray[Scalar]:
    """As np.roll along the first axis. On a few hundred values, that takes five times as long."""
    first = -shift % max(len(values), 1)
    return np.concatenate([values[first:], values[:first]])


def distinct(values: Real) -> Real:
    """As np.unique, for finite values. That imports numpy.ma, which takes longer than a small solve."""
    ordered = np.sort(values, axis=None)
    return np.asarray(ordered[np.diff(ordered, prepend=-np.inf) > 0])
