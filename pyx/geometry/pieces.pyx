"""Polynomial pieces from samples of a curve's derivative at Gauss nodes. legendre.py describes the matrices."""
from libc.math cimport INFINITY, cos, fabs, sin
from common.scalars cimport cplx, make, modulus, scaled

import numpy as np

cdef enum:
    ORDER = 16


def unresolved_pieces(const cplx[:, ::1] slope, const double[:, ::1] to_series, double tolerance):
    """The pieces whose speed has a Legendre tail over `tolerance` times its least value."""
    if not slope.shape[1] == to_series.shape[0] == to_series.shape[1] == ORDER:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t piece, j
    cdef double last, before, least, speed
    found = []
    for piece in range(slope.shape[0]):
        last, before, least = 0, 0, INFINITY
        for j in range(ORDER):
            speed = modulus(slope[piece, j])
            last, before = last + speed * to_series[j, ORDER - 1], before + speed * to_series[j, ORDER - 2]
            least = min(least, speed)
        if not fabs(last) + fabs(before) < tolerance * least:
            found.append(piece)
    return found


cdef void multiply(const double (*rows)[ORDER + 1], int count, const double[:, ::1] matrix,
                   double (*out)[ORDER + 1]) noexcept:
    cdef int part, j, k
    for part in range(3):
        for k in range(matrix.shape[1]):
            out[part][k] = 0
        for j in range(count):
            for k in range(matrix.shape[1]):
                out[part][k] += rows[part][j] * matrix[j, k]


def fit_pieces(const cplx[:, ::1] slope, const cplx[::1] starts, const unsigned char[::1] straight,
               const double[:, ::1] to_series, const double[:, ::1] to_integral, const double[:, ::1] to_powers):
    """The monomial coefficients of position and of arc length."""
    cdef Py_ssize_t count = slope.shape[0], piece, j
    if (not count == starts.shape[0] == straight.shape[0]
            or not ORDER == slope.shape[1] == to_series.shape[0] == to_series.shape[1] == to_integral.shape[0]
            or not ORDER + 1 == to_integral.shape[1] == to_powers.shape[0] == to_powers.shape[1]):
        raise ValueError("array shapes do not match")
    positions, lengths = np.empty((count, ORDER + 1), complex), np.empty((count, ORDER + 1))
    cdef cplx[:, ::1] position = positions
    cdef double[:, ::1] length = lengths
    cdef double first[3][ORDER + 1]
    cdef double second[3][ORDER + 1]
    for piece in range(count):
        for j in range(ORDER):
            first[0][j], first[1][j] = slope[piece, j].real, slope[piece, j].imag
            first[2][j] = modulus(slope[piece, j])
        multiply(first, ORDER, to_series, second)
        multiply(second, 1 if straight[piece] else ORDER, to_integral, first)  # a line keeps no rounding noise
        multiply(first, ORDER + 1, to_powers, second)
        for j in range(ORDER + 1):
            position[piece, j], length[piece, j] = make(second[0][j], second[1][j]), second[2][j]
        position[piece, 0] = position[piece, 0] + starts[piece]
    return positions, lengths


def harmonic(cplx offset, cplx of_cosine, cplx of_sine, double start, double sweep, const double[:] t):
    """offset + of_cosine * cos(angle) + of_sine * sin(angle), where angle = start + sweep * t."""
    result = np.empty(t.shape[0], complex)
    cdef cplx[::1] out = result
    cdef Py_ssize_t i
    cdef double angle
    for i in range(t.shape[0]):
        angle = start + sweep * t[i]
        out[i] = offset + (scaled(cos(angle), of_cosine) + scaled(sin(angle), of_sine))
    return result


def piece_nodes(const double[::1] breaks, const double[::1] gauss_nodes):
    """The Gauss nodes of each piece between two breaks, and a column of the pieces' half lengths."""
    if breaks.shape[0] < 2:
        raise ValueError("there must be a piece")
    result = np.empty((breaks.shape[0] - 1, gauss_nodes.shape[0])), np.empty((breaks.shape[0] - 1, 1))
    cdef double[:, ::1] t = result[0], half = result[1]
    cdef Py_ssize_t piece, j
    for piece in range(t.shape[0]):
        half[piece, 0] = 0.5 * (breaks[piece + 1] - breaks[piece])
        for j in range(t.shape[1]):
            t[piece, j] = breaks[piece] + half[piece, 0] * (1 + gauss_nodes[j])
    return result
