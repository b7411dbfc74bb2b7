"""Polynomial pieces from samples of a curve's derivative at Gauss nodes. legendre.py describes the matrices."""
from common.arrays cimport complex_output, real_input, real_output
from common.scalars cimport cplx, make, modulus, scaled
from libc.math cimport INFINITY, cos, fabs, sin

import numpy as np

cdef enum:
    ORDER = 16  # Gauss nodes on a piece
    TERMS = ORDER + 1  # of the polynomial that integrates the samples


cdef struct Piece:  # three functions along one piece, as samples or as the coefficients of a series
    double x[TERMS]
    double y[TERMS]
    double length[TERMS]


def piece_nodes(const double[::1] breaks, const double[::1] gauss_nodes):
    """The Gauss nodes of each piece between two breaks, and a column of the pieces' half lengths."""
    cdef Py_ssize_t count = breaks.shape[0] - 1
    cdef Py_ssize_t order = gauss_nodes.shape[0]
    if count < 1:
        raise ValueError("there must be a piece")
    nodes = np.empty((count, order))
    half_lengths = np.empty((count, 1))
    cdef double *t = real_output(nodes, count * order)
    cdef double *half = real_output(half_lengths, count)
    cdef Py_ssize_t piece, j
    for piece in range(count):
        half[piece] = 0.5 * (breaks[piece + 1] - breaks[piece])
        for j in range(order):
            t[piece * order + j] = breaks[piece] + half[piece] * (1 + gauss_nodes[j])
    return nodes, half_lengths


def unresolved_pieces(const cplx[:, ::1] slope, const double[:, ::1] to_series, double tolerance):
    """The pieces whose speed has a Legendre tail over `tolerance` times its least value."""
    if not slope.shape[1] == to_series.shape[0] == to_series.shape[1] == ORDER:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t piece, j
    cdef double speed, least_speed
    cdef double last_term, term_before  # two, since symmetry can make either vanish
    found = []
    for piece in range(slope.shape[0]):
        last_term = term_before = 0
        least_speed = INFINITY
        for j in range(ORDER):
            speed = modulus(slope[piece, j])
            last_term += speed * to_series[j, ORDER - 1]
            term_before += speed * to_series[j, ORDER - 2]
            least_speed = min(least_speed, speed)
        if not fabs(last_term) + fabs(term_before) < tolerance * least_speed:
            found.append(piece)
    return found


cdef inline Piece transformed(const Piece *piece, int rows, const double *matrix, int columns) noexcept:
    """Each function's first `rows` values, times a matrix."""
    cdef Piece out
    cdef int j, k
    for k in range(TERMS):
        out.x[k] = out.y[k] = out.length[k] = 0
    for j in range(rows):
        for k in range(columns):
            out.x[k] += piece.x[j] * matrix[j * columns + k]
            out.y[k] += piece.y[j] * matrix[j * columns + k]
            out.length[k] += piece.length[j] * matrix[j * columns + k]
    return out


def fit_pieces(const cplx[:, ::1] slope, const cplx[::1] starts, const unsigned char[::1] straight, to_series,
               to_integral, to_powers):
    """The monomial coefficients of position and of arc length, with a row for each piece."""
    cdef Py_ssize_t count = slope.shape[0]
    if not count == starts.shape[0] == straight.shape[0] or slope.shape[1] != ORDER:
        raise ValueError("array shapes do not match")
    cdef const double *series_matrix = real_input(to_series, ORDER * ORDER)
    cdef const double *integral_matrix = real_input(to_integral, ORDER * TERMS)
    cdef const double *powers_matrix = real_input(to_powers, TERMS * TERMS)
    positions = np.empty((count, TERMS), complex)
    lengths = np.empty((count, TERMS))
    cdef cplx *position = complex_output(positions, count * TERMS)
    cdef double *length = real_output(lengths, count * TERMS)
    cdef Piece samples, series, integral, powers
    cdef Py_ssize_t piece, j
    cdef int kept_terms
    for piece in range(count):
        for j in range(ORDER):
            samples.x[j], samples.y[j] = slope[piece, j].real, slope[piece, j].imag
            samples.length[j] = modulus(slope[piece, j])
        series = transformed(&samples, ORDER, series_matrix, ORDER)
        kept_terms = 1 if straight[piece] else ORDER  # a line keeps no rounding noise
        integral = transformed(&series, kept_terms, integral_matrix, TERMS)
        powers = transformed(&integral, TERMS, powers_matrix, TERMS)
        for j in range(TERMS):
            position[piece * TERMS + j] = make(powers.x[j], powers.y[j])
            length[piece * TERMS + j] = powers.length[j]
        position[piece * TERMS] = position[piece * TERMS] + starts[piece]
    return positions, lengths


def harmonic(cplx offset, cplx of_cosine, cplx of_sine, double start, double sweep, const double[:] t):
    """offset + of_cosine * cos(angle) + of_sine * sin(angle), where angle = start + sweep * t."""
    result = np.empty(t.shape[0], complex)
    cdef cplx *out = complex_output(result, t.shape[0])
    cdef Py_ssize_t i
    cdef double angle
    for i in range(t.shape[0]):
        angle = start + sweep * t[i]
        out[i] = offset + (scaled(cos(angle), of_cosine) + scaled(sin(angle), of_sine))
    return result
