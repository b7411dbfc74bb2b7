"""Polynomials on a triangle, in its own coordinates ξ and η. The terms are in the order of polynomials.py."""
from common.scalars cimport cplx, scaled

import numpy as np


cdef enum:
    MAX_DEGREE = 10
    MAX_TERMS = 66

cdef double CENTROID = 1.0 / 3


cdef struct Place:
    double xi
    double eta


cdef struct Mapped:
    cplx z
    cplx by_xi
    cplx by_eta


cdef int degree_of(Py_ssize_t terms) except -1:
    cdef int degree
    for degree in range(MAX_DEGREE + 1):
        if (degree + 1) * (degree + 2) == 2 * terms:
            return degree
    raise ValueError("no degree has that many terms")


cdef inline void fill_terms(int degree, Place place, double *terms) noexcept nogil:
    cdef int i, j, k = 0
    cdef double xi_power = 1
    for i in range(degree + 1):
        terms[k] = xi_power
        for j in range(degree - i):
            terms[k + j + 1] = terms[k + j] * (place.eta - CENTROID)
        k += degree - i + 1
        xi_power *= place.xi - CENTROID


cdef inline Mapped map_place(const cplx *coefficients, int degree, Place place) noexcept nogil:
    """A point of a curved triangle, with its derivatives. Horner's rule in η, inside that in ξ."""
    cdef double xi = place.xi - CENTROID, eta = place.eta - CENTROID
    cdef int _i, _j, k = (degree + 1) * (degree + 2) // 2
    cdef cplx row, row_by_eta
    cdef Mapped point
    point.z = point.by_xi = point.by_eta = 0
    for _i in range(degree + 1):
        row = row_by_eta = 0
        for _j in range(_i + 1):
            k -= 1
            row_by_eta = scaled(eta, row_by_eta) + row
            row = scaled(eta, row) + coefficients[k]
        point.by_xi = scaled(xi, point.by_xi) + point.z
        point.by_eta = scaled(xi, point.by_eta) + row_by_eta
        point.z = scaled(xi, point.z) + row
    return point


def evaluate_polynomials(
    const double[:, :, ::1] coefficients, const Py_ssize_t[::1] element, const double[::1] xi, const double[::1] eta
):
    """A row for each quantity. Coefficients are by element, quantity and term. An element of -1 gives NaN."""
    cdef Py_ssize_t count = element.shape[0], quantities = coefficients.shape[1], i, quantity
    cdef int k, n_terms = coefficients.shape[2], degree = degree_of(n_terms)
    if xi.shape[0] != count or eta.shape[0] != count:
        raise ValueError("array lengths do not match")
    result = np.full((quantities, count), np.nan)
    cdef double[:, ::1] values = result
    cdef double terms[MAX_TERMS]
    cdef double total
    cdef const double *own
    with nogil:
        for i in range(count):
            if not 0 <= element[i] < coefficients.shape[0]:
                continue
            fill_terms(degree, Place(xi[i], eta[i]), terms)
            for quantity in range(quantities):
                own = &coefficients[element[i], quantity, 0]
                total = 0
                for k in range(n_terms):
                    total += own[k] * terms[k]
                values[quantity, i] = total
    return result
