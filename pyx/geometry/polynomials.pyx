"""Values on one piece of a curve. A piece is a polynomial of TERMS terms in its own variable s, from -1 to 1."""
from common.arrays cimport complex_output
from common.scalars cimport cplx, cross, modulus, norm2, scaled

import numpy as np


cdef struct CurvePoint:
    cplx z
    cplx slope  # dz/ds
    cplx bend  # d²z/ds²


cdef struct ArcLength:
    double value
    double slope  # its derivative in s


cdef inline CurvePoint point_at(const cplx *coefficients, double s) noexcept nogil:
    """Horner's rule, with two derivatives."""
    cdef CurvePoint point
    cdef int k
    point.z = point.slope = point.bend = 0
    for k in reversed(range(TERMS)):
        point.bend = scaled(s, point.bend) + point.slope
        point.slope = scaled(s, point.slope) + point.z
        point.z = scaled(s, point.z) + coefficients[k]
    point.bend = scaled(2, point.bend)
    return point


cdef inline ArcLength length_at(const double *coefficients, double s) noexcept nogil:
    """From the start of the piece."""
    cdef ArcLength length = ArcLength(0, 0)
    cdef int k
    for k in reversed(range(TERMS)):
        length.slope = length.slope * s + length.value
        length.value = length.value * s + coefficients[k]
    return length


cdef inline cplx unit_tangent(CurvePoint point) noexcept nogil:
    return scaled(1 / modulus(point.slope), point.slope)


cdef inline double curvature(CurvePoint point) noexcept nogil:
    return cross(point.slope, point.bend) / (norm2(point.slope) * modulus(point.slope))


def evaluate_pieces(const cplx[:, ::1] position, const Py_ssize_t[:] piece, const double[:] s):
    """z and dz/ds, on any table of pieces."""
    cdef Py_ssize_t count = s.shape[0]
    if position.shape[1] != TERMS or piece.shape[0] != count:
        raise ValueError("array shapes do not match")
    points = np.empty(count, complex)
    slopes = np.empty(count, complex)
    cdef cplx *z = complex_output(points, count)
    cdef cplx *slope = complex_output(slopes, count)
    cdef Py_ssize_t i
    cdef CurvePoint point
    for i in range(count):
        if not 0 <= piece[i] < position.shape[0]:
            raise IndexError("no such piece")
        point = point_at(&position[piece[i], 0], s[i])
        z[i] = point.z
        slope[i] = point.slope
    return points, slopes
