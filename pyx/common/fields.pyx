"""The steps of sampling a field that every method shares. They release the GIL, so that threads do not queue."""
from libc.math cimport fabs

import numpy as np


def points_below(const double[::1] x, const double[::1] y, double level, double largest):
    """1 for the points at or under y = level whose coordinates are no larger than `largest`, and otherwise 0."""
    if x.shape[0] != y.shape[0]:
        raise ValueError("array lengths do not match")
    result = np.empty(x.shape[0], np.uint8)
    cdef unsigned char[::1] flags = result
    cdef Py_ssize_t i
    with nogil:
        for i in range(x.shape[0]):
            flags[i] = (y[i] <= level) & (y[i] >= -largest) & (fabs(x[i]) <= largest)
    return result


def add_initial_stress(const double[::1] y, double[:, :] values, double unit_weight, double k0, double coupling):
    """Turn the induced rows ux, uy, sxx, syy and sxy into totals, and set the next to szz.

    coupling is the induced szz over sxx + syy.
    """
    if values.shape[0] != 6 or values.shape[1] != y.shape[0]:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t i
    cdef double vertical
    with nogil:
        for i in range(y.shape[0]):
            vertical = unit_weight * y[i]
            values[5, i] = coupling * (values[2, i] + values[3, i]) + k0 * vertical
            values[2, i] += k0 * vertical
            values[3, i] += vertical
