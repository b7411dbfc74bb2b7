"""The first step of the paper's map, on arrays. z is measured from the centre z_c."""
from charges cimport forward_block
from kernels cimport OB_BLOCK, chosen_kernels, ob_kernels
from scalars cimport cplx, inverse, make, modulus

import numpy as np

cdef const ob_kernels *kernels = chosen_kernels()


def forward(const cplx[::1] charges, const double[::1] partial_sums, double robin, const cplx[:] z,
            cplx[::1] w):
    """Fill w with the images of z. partial_sums[k] is the sum of the charges up to k."""
    if charges.shape[0] < 2 or partial_sums.shape[0] != charges.shape[0] or z.shape[0] != w.shape[0]:
        raise ValueError("array lengths do not match")
    cdef double x[OB_BLOCK]
    cdef double y[OB_BLOCK]
    cdef Py_ssize_t start = 0, count, i
    with nogil:
        while start < z.shape[0]:
            count = min(<Py_ssize_t> OB_BLOCK, z.shape[0] - start)
            for i in range(count):
                x[i], y[i] = z[start + i].real, z[start + i].imag
            forward_block(kernels, charges, partial_sums, robin, count, x, y, &w[start])
            start += count


def charge_system(const cplx[::1] nodes, double assignment):
    """The charge points (Eq. A.5), the matrix and right-hand side of Eqs. A.3 and A.4, and the unit of length in those.

    The unit is the perimeter, which makes the condition number independent of the user's.
    """
    cdef Py_ssize_t count = nodes.shape[0], i, k, start
    if count < 3:
        raise ValueError("there must be three nodes or more")
    result = np.empty(count, complex), np.ones((count + 1, count + 1), order="F"), np.zeros((count + 1, 1), order="F")
    cdef cplx[::1] points = result[0]
    cdef double[::1, :] matrix = result[1], rhs = result[2]
    cdef double work[3][OB_BLOCK]
    cdef double size = 0, sides
    cdef cplx before, after, source
    for k in range(count):
        before, after = nodes[(k + count - 1) % count], nodes[(k + 1) % count]
        sides = modulus(after - nodes[k]) + modulus(nodes[k] - before)
        points[k] = nodes[k] + make(0, -0.5 * assignment * sides / modulus(after - before)) * (after - before)
        size += 0.5 * sides
    for k in range(count + 1):
        source = points[k] if k < count else make(0, 0)
        for start in range(0, count, OB_BLOCK):
            for i in range(start, min(count, start + OB_BLOCK)):
                work[0][i - start] = (nodes[i].real - source.real) * (1 / size)
                work[1][i - start] = (nodes[i].imag - source.imag) * (1 / size)
            kernels.logarithm(
                min(<Py_ssize_t> OB_BLOCK, count - start), work[0], work[1],
                &matrix[start, k] if k < count else &rhs[start, 0], work[2],
            )
    for i in range(count):
        rhs[i, 0] = -rhs[i, 0]
    matrix[count, count] = 0
    return (*result, size)


def backward(const cplx[::1] q, const cplx[:] w):
    """Eq. A.6: z and dz/dw. q starts with the coefficient of w."""
    if q.shape[0] < 2:
        raise ValueError("the series needs two terms or more")
    values, slopes = np.empty(w.shape[0], complex), np.empty(w.shape[0], complex)
    cdef cplx[::1] z = values, slope = slopes
    cdef double work[6][OB_BLOCK]
    cdef Py_ssize_t start = 0, count, i
    cdef cplx v
    with nogil:
        while start < w.shape[0]:
            count = min(<Py_ssize_t> OB_BLOCK, w.shape[0] - start)
            for i in range(count):
                v = inverse(w[start + i])
                work[0][i], work[1][i] = v.real, v.imag
            kernels.horner(
                q.shape[0] - 1, <const double *> &q[1], count, work[0], work[1], work[2], work[3], work[4],
                work[5],
            )
            for i in range(count):
                v = make(work[0][i], work[1][i])
                z[start + i] = q[0] * w[start + i] + make(work[2][i], work[3][i])
                slope[start + i] = q[0] - v * v * make(work[4][i], work[5][i])
            start += count
    return values, slopes
