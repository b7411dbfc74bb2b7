"""The steps of sampling a field that every method shares. They release the GIL, so that threads do not queue."""
from common.arrays cimport real_input, real_output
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


def add_normal_stresses(induced, initial, double szz_ratio):
    """Turn the induced sxx and syy into totals, in place, and set szz.

    Both arguments have the arrays sxx, syy and szz. szz_ratio is the induced szz over sxx + syy.
    """
    cdef Py_ssize_t count = len(induced.sxx)
    cdef double *sxx = real_output(induced.sxx, count)
    cdef double *syy = real_output(induced.syy, count)
    cdef double *szz = real_output(induced.szz, count)
    cdef const double *initial_sxx = real_input(initial.sxx, count)
    cdef const double *initial_syy = real_input(initial.syy, count)
    cdef const double *initial_szz = real_input(initial.szz, count)
    cdef Py_ssize_t i
    with nogil:
        for i in range(count):
            szz[i] = szz_ratio * (sxx[i] + syy[i]) + initial_szz[i]
            sxx[i] += initial_sxx[i]
            syy[i] += initial_syy[i]
