"""From a density to the strengths that wall_sums.pyx sums, and from its sums to traction.

csrc/integral/wall_sums.h has the notation.

Tables of weights start with the rows W(t), W(conj t), and W'/W at each.
"""
from common.scalars cimport conj, cplx, inverse, make, scaled

import numpy as np


cdef inline void put(const cplx[:, ::1] weights, Py_ssize_t i, cplx own, cplx image, cplx twice,
                     double[:, ::1] out) noexcept nogil:
    cdef cplx mirrored = inverse(weights[1, i])
    cdef cplx a = own * inverse(weights[0, i]), b = (image - twice * weights[3, i]) * mirrored, c = twice * mirrored
    out[0, i], out[1, i], out[2, i], out[3, i] = a.real, a.imag, b.real, -b.imag
    out[4, i], out[5, i] = c.real, -c.imag


def strengths(const cplx[:, ::1] weights, const cplx[::1] own, const cplx[::1] image, const cplx[::1] twice):
    """Rows a, b and c, split into real and imaginary parts, from the strengths of the three weighted poles."""
    cdef Py_ssize_t count = own.shape[0], i
    if weights.shape[0] < 4 or not count == weights.shape[1] == image.shape[0] == twice.shape[0]:
        raise ValueError("array shapes do not match")
    result = np.empty((6, count))
    cdef double[:, ::1] out = result
    with nogil:
        for i in range(count):
            put(weights, i, own[i], image[i], twice[i], out)
    return result


def stress_strengths(const cplx[:, ::1] weights, const cplx[::1] points, const cplx[::1] charges,
                     const double[::1] couples, const cplx[::1] forces, double kappa):
    """The same for the stress potential. points are the nodes, with their charges q, and then the centres.

    Each centre has its couple b and its force A, or None for zeros.
    """
    cdef Py_ssize_t count = points.shape[0], nodes = charges.shape[0], i
    if (weights.shape[0] < 4 or not nodes <= count == weights.shape[1]
            or (couples is not None and couples.shape[0] != count - nodes)
            or (forces is not None and forces.shape[0] != count - nodes)):
        raise ValueError("array shapes do not match")
    result = np.empty((6, count))
    cdef double[:, ::1] out = result
    cdef cplx force
    for i in range(nodes):
        put(weights, i, charges[i], charges[i], conj(charges[i]) * make(0, -2 * points[i].imag), out)
    for i in range(count - nodes):
        force = make(0, 0) if forces is None else forces[i]
        put(weights, nodes + i, force, scaled(kappa, force), make(0 if couples is None else couples[i], 0), out)
    return result


def traction(const cplx[:, :] field, const cplx[:] spin):
    """Normal stress + i shear on a wall, from the rows that WallSums.field fills. spin is conj(dt) / dt."""
    if field.shape[0] < 2 or field.shape[1] != spin.shape[0]:
        raise ValueError("array shapes do not match")
    result = np.empty(spin.shape[0], complex)
    cdef cplx[::1] out = result
    cdef Py_ssize_t i
    for i in range(spin.shape[0]):
        out[i] = make(2 * field[0, i].real, 0) - spin[i] * field[1, i]
    return result
