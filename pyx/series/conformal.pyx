"""The first step of the paper's map, on arrays. z is measured from the centre z_c."""
from common.blocks cimport split_block
from common.kernels cimport OB_BLOCK
from series.maps cimport backward_block, forward_block
from common.scalars cimport cplx, inverse, make, modulus

import numpy as np


def map_forward(const cplx[::1] charges, const double[::1] partial_sums, double robin, const cplx[:] z,
                cplx[::1] w):
    """Fill w with the images of z. partial_sums[k] is the sum of the charges up to k."""
    if charges.shape[0] < 2 or partial_sums.shape[0] != charges.shape[0] or z.shape[0] != w.shape[0]:
        raise ValueError("array lengths do not match")
    cdef double x[OB_BLOCK]
    cdef double y[OB_BLOCK]
    cdef Py_ssize_t start = 0, count
    with nogil:
        while start < z.shape[0]:
            count = split_block(z, start, x, y)
            forward_block(kernels, charges, partial_sums, robin, count, x, y, &w[start])
            start += count


def charge_system(const cplx[::1] nodes, double assignment):
    """The charge points (Eq. A.5), the matrix and right-hand side of Eqs. A.3 and A.4, and the unit of length in those.

    The unit is the perimeter, which makes the condition number independent of the user's.
    """
    cdef Py_ssize_t count = nodes.shape[0], i, k, start
    if count < 3:
        raise ValueError("there must be three nodes or more")
    result = np.empty(count, complex), np.empty((count + 1, count + 1)).T, np.zeros((count + 1, 1))
    cdef cplx[::1] points = result[0]
    cdef double[::1, :] matrix = result[1], rhs = result[2]
    cdef double work[2][OB_BLOCK]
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
                &matrix[start, k] if k < count else &rhs[start, 0], NULL,
            )
    for i in range(count):
        rhs[i, 0] = -rhs[i, 0]
        matrix[count, i] = matrix[i, count] = 1
    matrix[count, count] = 0
    return (*result, size)


def backward_system(const cplx[:] images):
    """The matrix of Eq. A.7: the powers of each image, from the first down."""
    cdef Py_ssize_t count = images.shape[0], i, k
    result = np.empty((count, count), complex).T
    cdef cplx[::1, :] matrix = result
    for k in range(count):
        for i in range(count):
            if k < 3:
                matrix[i, k] = images[i] if k == 0 else make(1, 0) if k == 1 else inverse(images[i])
            else:
                matrix[i, k] = matrix[i, k - 1] * matrix[i, 2]
    return result


def map_backward(const cplx[::1] q, const cplx[:] w):
    """Eq. A.6. q starts with the coefficient of w."""
    if q.shape[0] < 2:
        raise ValueError("the series needs two terms or more")
    result = np.empty(w.shape[0], complex)
    cdef cplx[::1] z = result
    cdef cplx work[2][OB_BLOCK]
    cdef Py_ssize_t start = 0, count, i
    with nogil:
        while start < w.shape[0]:
            count = min(<Py_ssize_t> OB_BLOCK, w.shape[0] - start)
            for i in range(count):
                work[0][i] = w[start + i]
            backward_block(kernels, q, count, work[0], &z[start], work[1])
            start += count
    return result
