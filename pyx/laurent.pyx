"""Arithmetic on the coefficients of power series."""
from kernels cimport OB_BLOCK, OB_SPARE, chosen_kernels, ob_kernels
from scalars cimport cplx, make, scaled

import numpy as np

cdef const ob_kernels *kernels = chosen_kernels()


def correlate(const cplx[:] taps, const cplx[:] x, Py_ssize_t count):
    """out[i] = sum over j of taps[j] * x[i + j] for i < count, with x zero past its end."""
    cdef Py_ssize_t i, n = taps.shape[0]
    if count < 0:
        raise ValueError("count must not be negative")
    result = np.empty(count, complex)
    cdef cplx[::1] out = result
    cdef double[:, ::1] split = np.zeros((6, n + count + OB_SPARE))
    with nogil:
        for i in range(n):
            split[0, i], split[1, i] = taps[i].real, taps[i].imag
        for i in range(min(x.shape[0], n + count)):
            split[2, i], split[3, i] = x[i].real, x[i].imag
        kernels.correlate(
            n, &split[0, 0], &split[1, 0], count, &split[2, 0], &split[3, 0], &split[4, 0], &split[5, 0]
        )
        for i in range(count):
            out[i] = make(split[4, i], split[5, i])
    return result


def evaluate(const cplx[:, ::1] coefficients, const cplx[:] x, const cplx[:] factor):
    """factor times each row's polynomial in x, lowest power first."""
    if x.shape[0] != factor.shape[0] or coefficients.shape[1] == 0:
        raise ValueError("array shapes do not match")
    result = np.empty((coefficients.shape[0], x.shape[0]), complex)
    cdef cplx[:, ::1] out = result
    cdef double work[4][OB_BLOCK]
    cdef Py_ssize_t start = 0, count, row, i
    with nogil:
        while start < x.shape[0]:
            count = min(<Py_ssize_t> OB_BLOCK, x.shape[0] - start)
            for i in range(count):
                work[0][i], work[1][i] = x[start + i].real, x[start + i].imag
            for row in range(coefficients.shape[0]):
                kernels.polynomial(
                    coefficients.shape[1], <const double *> &coefficients[row, 0], count, work[0], work[1], work[2],
                    work[3],
                )
                for i in range(count):
                    out[row, start + i] = factor[start + i] * make(work[2][i], work[3][i])
            start += count
    return result


def binomial_product(cplx u, cplx p, cplx v, cplx q, Py_ssize_t count):
    """The first Taylor coefficients of (1 - ux)^p (1 - vx)^q, from the recurrence of its derivative."""
    result = np.empty(count, complex)
    cdef cplx[::1] out = result
    cdef cplx before = 0, now = 1, after
    cdef Py_ssize_t k
    for k in range(count):
        out[k] = now
        after = (scaled(k, u + v) - p * u - q * v) * now - u * v * (make(k - 1, 0) - p - q) * before
        before, now = now, scaled(1.0 / (k + 1), after)
    return result
