"""Direct Fourier sums on the roots of unity. Opposite orders, and opposite angles, share their products."""
from common.blocks cimport split_block
from common.kernels cimport OB_BLOCK
from libc.math cimport M_PI
from common.scalars cimport cexp, cplx, make, scaled

import numpy as np

cdef enum:
    STRIDE = 32


def roots_of_unity(Py_ssize_t count):
    """exp(2 pi i k / count). Most are the product of two others, which spares their sines."""
    result = np.empty(count, complex)
    cdef cplx[::1] out = result
    cdef Py_ssize_t k, rest
    for k in range(count):
        rest = k % STRIDE
        out[k] = cexp(make(0, 2 * M_PI * k / count)) if rest == 0 or rest == k else out[k - rest] * out[rest]
    return result


cdef void both_ways(const cplx[:, :, ::1] folded, const cplx[:] points, cplx[:, ::1] out,
                    Py_ssize_t zero) noexcept nogil:
    """Sum a cos kt + i b sin kt over the pairs (a, b) in each row. Point j is exp(it).

    The sums at t and -t go j places either side of out's column `zero`, wrapping round on the left.
    """
    cdef double x[2][OB_BLOCK]
    cdef double sums[3][4][OB_BLOCK]
    cdef Py_ssize_t start = 0, count, first, row, i, before
    cdef int rows = 3 if folded.shape[0] % 3 == 0 else 1
    cdef cplx even, odd
    while start < points.shape[0]:
        count = split_block(points, start, x[0], x[1])
        for first in range(folded.shape[0] // rows):
            kernels.waves(
                rows, folded.shape[1], <const double *> &folded[rows * first, 0, 0], count, x[0], x[1], sums[0][0]
            )
            for row in range(rows):
                for i in range(count):
                    even, odd = make(sums[row][0][i], sums[row][1][i]), make(-sums[row][3][i], sums[row][2][i])
                    before = zero - start - i
                    out[rows * first + row, before + out.shape[1] * (before < 0)] = even - odd
                    out[rows * first + row, zero + start + i] = even + odd
        start += count


def fourier_coefficients(const cplx[:, ::1] samples, const cplx[::1] roots, Py_ssize_t highest):
    """Of each row of samples at an odd number of roots, for the orders -highest to highest."""
    cdef Py_ssize_t count = roots.shape[0], row, k
    if count % 2 == 0 or samples.shape[1] != count or not 0 <= highest < count:
        raise ValueError("array shapes do not match")
    result = np.empty((samples.shape[0], 2 * highest + 1), complex)
    cdef cplx[:, ::1] out = result
    cdef cplx[:, :, ::1] folded = np.empty((samples.shape[0], count // 2 + 1, 2), complex)
    cdef cplx opposite
    with nogil:
        for row in range(samples.shape[0]):
            for k in range(count // 2 + 1):
                opposite = samples[row, count - k] if k else make(0, 0)
                folded[row, k, 0] = scaled(1.0 / count, opposite + samples[row, k])
                folded[row, k, 1] = scaled(1.0 / count, opposite - samples[row, k])
        both_ways(folded, roots[:highest + 1], out, highest)
    return result


def fourier_values(const cplx[:, ::1] series, const cplx[::1] roots, Py_ssize_t lowest):
    """At the roots, of each row of coefficients. Their orders run up from `lowest`, through zero."""
    cdef Py_ssize_t highest = lowest + series.shape[1] - 1, row, k
    if roots.shape[0] == 0 or not lowest <= 0 <= highest:
        raise ValueError("array shapes do not match")
    result = np.empty((series.shape[0], roots.shape[0]), complex)
    cdef cplx[:, ::1] out = result
    cdef cplx[:, :, ::1] folded = np.empty((series.shape[0], max(highest, -lowest) + 1, 2), complex)
    cdef cplx rising, falling
    with nogil:
        for row in range(series.shape[0]):
            for k in range(folded.shape[1]):
                rising = series[row, k - lowest] if k <= highest else make(0, 0)
                falling = series[row, -k - lowest] if 0 < k <= -lowest else make(0, 0)
                folded[row, k, 0], folded[row, k, 1] = rising + falling, rising - falling
        both_ways(folded, roots[:roots.shape[0] // 2 + 1], out, 0)
    return result
