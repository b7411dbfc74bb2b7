"""Direct Fourier sums on the roots of unity."""
from kernels cimport OB_BLOCK, chosen_kernels, ob_kernels
from libc.math cimport M_PI
from scalars cimport cexp, cplx, make, scaled

import numpy as np

cdef const ob_kernels *kernels = chosen_kernels()

cdef enum:
    STRIDE = 32


def roots(Py_ssize_t count):
    """exp(2 pi i k / count). Most are the product of two others, which spares their sines."""
    result = np.empty(count, complex)
    cdef cplx[::1] out = result
    cdef Py_ssize_t k, rest
    for k in range(count):
        rest = k % STRIDE
        out[k] = cexp(make(0, 2 * M_PI * k / count)) if rest == 0 or rest == k else out[k - rest] * out[rest]
    return result


cdef inline Py_ssize_t wrapped(Py_ssize_t index, Py_ssize_t period) noexcept nogil:
    return (index % period + period) % period


def sums(const cplx[:, ::1] terms, const cplx[::1] roots, Py_ssize_t lowest, Py_ssize_t first, Py_ssize_t step,
         Py_ssize_t count, double factor):
    """out[row, j] = factor * sum over k of terms[row, k] * roots[first + j * step] ** (lowest + k), for j < count."""
    cdef Py_ssize_t period = roots.shape[0], start = 0, size, row, i
    if period == 0 or terms.shape[1] == 0:
        raise ValueError("there must be roots and terms")
    result = np.empty((terms.shape[0], count), complex)
    cdef cplx[:, ::1] out = result
    cdef double work[4][OB_BLOCK]
    cdef cplx leading[OB_BLOCK]
    cdef Py_ssize_t at = wrapped(first, period), lead = wrapped(first * lowest, period)
    cdef Py_ssize_t at_step = wrapped(step, period), lead_step = wrapped(step * lowest, period)
    with nogil:
        while start < count:
            size = min(<Py_ssize_t> OB_BLOCK, count - start)
            for i in range(size):
                work[0][i], work[1][i], leading[i] = roots[at].real, roots[at].imag, scaled(factor, roots[lead])
                at += at_step - period * (at + at_step >= period)
                lead += lead_step - period * (lead + lead_step >= period)
            for row in range(terms.shape[0]):
                kernels.polynomial(
                    terms.shape[1], <const double *> &terms[row, 0], size, work[0], work[1], work[2], work[3]
                )
                for i in range(size):
                    out[row, start + i] = leading[i] * make(work[2][i], work[3][i])
            start += size
    return result
