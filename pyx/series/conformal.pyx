"""The first map, between z and w: the equations that fit it, and its values on arrays. z is measured from z_c."""
from common.arrays cimport complex_output, real_output
from common.blocks cimport SplitBlock, block_length, split_block
from common.kernels cimport OB_BLOCK
from common.scalars cimport cplx, inverse, make, modulus

import numpy as np


cdef double place_charges(const cplx *nodes, Py_ssize_t count, double assignment, cplx *points) noexcept:
    """Eq. A.5: each charge lies inside its node, by `assignment` times the nodes' spacing. Returns the perimeter."""
    cdef Py_ssize_t k
    cdef cplx before, after
    cdef double two_sides
    cdef double perimeter = 0
    for k in range(count):
        before = nodes[(k + count - 1) % count]
        after = nodes[(k + 1) % count]
        two_sides = modulus(after - nodes[k]) + modulus(nodes[k] - before)
        points[k] = nodes[k] + make(0, -0.5 * assignment * two_sides / modulus(after - before)) * (after - before)
        perimeter += 0.5 * two_sides
    return perimeter


cdef void log_distances(const cplx *nodes, Py_ssize_t count, cplx source, double unit, double *out) noexcept:
    """out[i] = ln(|nodes[i] - source| / unit)."""
    cdef SplitBlock offset
    cdef Py_ssize_t length, i
    cdef Py_ssize_t start = 0
    cdef double per_unit = 1 / unit
    while start < count:
        length = block_length(start, count)
        for i in range(length):
            offset.re[i] = (nodes[start + i].real - source.real) * per_unit
            offset.im[i] = (nodes[start + i].imag - source.imag) * per_unit
        kernels.logarithm(length, offset.re, offset.im, &out[start], NULL)
        start += length


def charge_system(const cplx[::1] nodes, double assignment):
    """The charge points, the matrix and right-hand side of Eqs. A.3 and A.4, and the unit of length in those.

    The unknowns are the charges and then the Robin constant. The unit is the perimeter, which makes the condition
    number independent of the user's.
    """
    cdef Py_ssize_t count = nodes.shape[0]
    if count < 3:
        raise ValueError("there must be three nodes or more")
    charge_points = np.empty(count, complex)
    equations = np.empty((count + 1, count + 1)).T
    right_side = np.zeros((count + 1, 1))
    cdef cplx *points = complex_output(charge_points, count)
    cdef double[::1, :] matrix = equations
    cdef double *rhs = real_output(right_side, count + 1)
    cdef double perimeter = place_charges(&nodes[0], count, assignment, points)
    cdef Py_ssize_t k
    log_distances(&nodes[0], count, 0, perimeter, rhs)
    for k in range(count):
        rhs[k] = -rhs[k]
        log_distances(&nodes[0], count, points[k], perimeter, &matrix[0, k])
        matrix[k, count] = 1  # the Robin constant
        matrix[count, k] = 1  # the charges sum to zero
    matrix[count, count] = 0
    return charge_points, equations, right_side, perimeter


def backward_system(const cplx[:] images):
    """The matrix of Eq. A.7. Its columns are the powers w, 1, 1 / w, 1 / w² and so on of the nodes' images."""
    cdef Py_ssize_t count = images.shape[0]
    if count < 3:
        raise ValueError("there must be three nodes or more")
    result = np.empty((count, count), complex).T
    cdef cplx[::1, :] matrix = result
    cdef const cplx *per_w = &matrix[0, 2]
    cdef Py_ssize_t i, k
    for i in range(count):
        matrix[i, 0] = images[i]
        matrix[i, 1] = 1
        matrix[i, 2] = inverse(images[i])
    for k in range(3, count):
        for i in range(count):
            matrix[i, k] = matrix[i, k - 1] * per_w[i]
    return result


def map_forward(charges, const cplx[:] z):
    """w, by Eq. A.1."""
    cdef ForwardMap forward = forward_map_of(charges)
    result = np.empty(z.shape[0], complex)
    cdef cplx *w = complex_output(result, z.shape[0])
    cdef SplitBlock block
    cdef Py_ssize_t count
    cdef Py_ssize_t start = 0
    with nogil:
        while start < z.shape[0]:
            count = split_block(z, start, block.re, block.im)
            forward_block(&forward, count, &block, &w[start])
            start += count
    return result


def map_backward(q, const cplx[:] w):
    """z, by Eq. A.6. q starts with the coefficient of w."""
    cdef BackwardSeries series = backward_series_of(q)
    result = np.empty(w.shape[0], complex)
    cdef cplx *z = complex_output(result, w.shape[0])
    cdef cplx block[OB_BLOCK]
    cdef SplitBlock per_w
    cdef Py_ssize_t count, i
    cdef Py_ssize_t start = 0
    with nogil:
        while start < w.shape[0]:
            count = block_length(start, w.shape[0])
            for i in range(count):
                block[i] = w[start + i]
            backward_block(&series, count, block, &per_w, &z[start], NULL)
            start += count
    return result
