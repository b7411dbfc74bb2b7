"""The array types that the package passes around, and the two ways to hold points."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.floating[Any]]  # always float64, but NumPy's stubs lose track of that
Complex = NDArray[np.complexfloating[Any, Any]]
Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Flags = NDArray[np.uint8]


def as_complex(rows: Any) -> Complex:
    """Rows (x, y) as points x + iy."""
    return np.asarray(rows[:, 0] + 1j * rows[:, 1], complex)


def as_rows(z: Complex) -> Real:
    """Points x + iy as rows (x, y)."""
    return np.column_stack([z.real, z.imag])


def distinct(values: Real) -> Real:
    """As np.unique, for finite values. That imports numpy.ma, which takes longer than a small solve."""
    ordered = np.sort(values, axis=None)
    return np.asarray(ordered[np.diff(ordered, prepend=-np.inf) > 0])
