"""B-splines, by the recurrence of Cox and de Boor. Importing SciPy's takes ten times as long as fitting a survey.

With knots k, the splines of degree j come from those one lower, each of which feeds its two neighbours:

    B[i, j](t) = (t - k[i]) w[i] + (k[i + j + 1] - t) w[i + 1],   where w[i] = B[i, j - 1](t) / (k[i + j] - k[i])
    B'[i, j](t) = j w[i] - j w[i + 1]

A span runs from one knot to the next. Beyond the first and the last span, their polynomials carry on.
"""
from common.scalars cimport cplx, scaled
from libc.math cimport isfinite

import numpy as np


cdef Py_ssize_t checked_spline_count(const double[::1] knots, Py_ssize_t degree, Py_ssize_t derivative) except -1:
    cdef Py_ssize_t count = knots.shape[0] - degree - 1
    cdef Py_ssize_t i
    if not 0 <= derivative <= degree < count:
        raise ValueError("a spline has too few knots for its degree, or too low a degree")
    for i in range(1, knots.shape[0]):
        if not knots[i - 1] <= knots[i]:
            raise ValueError("a spline's knots must be in order")
    if not (knots[degree] < knots[count] and isfinite(knots[knots.shape[0] - 1] - knots[0])):
        raise ValueError("a spline's knots must be finite, and not all alike")
    return count


cdef Py_ssize_t span_at(const double *knots, Py_ssize_t first, Py_ssize_t last, double t) noexcept nogil:
    """Of the spans from `first` to `last`, the last that starts at or before t."""
    cdef Py_ssize_t middle
    while first < last:
        middle = (first + last + 1) // 2
        if knots[middle] <= t:
            first = middle
        else:
            last = middle - 1
    return first


cdef void splines_in_span(const double *knots, Py_ssize_t span, Py_ssize_t degree, Py_ssize_t derivative, double t,
                          double *values) noexcept nogil:
    """A derivative of each of the degree + 1 splines that are not zero there."""
    cdef Py_ssize_t j, i
    cdef double start, end, w, carried
    values[0] = 1
    for j in range(1, degree + 1):
        carried = 0
        for i in range(j):
            start = knots[span + i + 1 - j]
            end = knots[span + i + 1]
            w = values[i] / (end - start) if end > start else 0
            if j <= degree - derivative:
                values[i] = carried + (end - t) * w
                carried = (t - start) * w
            else:
                values[i] = carried - j * w
                carried = j * w
        values[j] = carried


def spline_basis(const double[::1] knots, Py_ssize_t degree, const double[::1] t, Py_ssize_t derivative):
    """For each t, a row of the degree + 1 splines that are not zero there, and the number of the first of them."""
    cdef Py_ssize_t count = checked_spline_count(knots, degree, derivative)
    values = np.empty((t.shape[0], degree + 1))
    firsts = np.empty(t.shape[0], np.intp)
    cdef double[:, ::1] value = values
    cdef Py_ssize_t[::1] first = firsts
    cdef Py_ssize_t point, span
    with nogil:
        for point in range(t.shape[0]):
            span = span_at(&knots[0], degree, count - 1, t[point])
            splines_in_span(&knots[0], span, degree, derivative, t[point], &value[point, 0])
            first[point] = span - degree
    return values, firsts


def spline_sum(const double[::1] knots, const cplx[::1] controls, Py_ssize_t degree, const double[::1] t,
               Py_ssize_t derivative):
    """At each t, a derivative of the sum of the splines, each times its control point."""
    cdef Py_ssize_t count = checked_spline_count(knots, degree, derivative)
    if controls.shape[0] < count:
        raise ValueError("a spline has too few control points for its knots")
    sums = np.zeros(t.shape[0], complex)
    cdef cplx[::1] total = sums
    cdef double[::1] values = np.empty(degree + 1)
    cdef Py_ssize_t point, span, i
    with nogil:
        for point in range(t.shape[0]):
            span = span_at(&knots[0], degree, count - 1, t[point])
            splines_in_span(&knots[0], span, degree, derivative, t[point], &values[0])
            for i in range(degree + 1):
                total[point] = total[point] + scaled(values[i], controls[span - degree + i])
    return sums
