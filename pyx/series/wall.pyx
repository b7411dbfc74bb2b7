"""The annulus's inner rim, which is the series method's wall: its length, its load, and the traction left on it.

Samples lie at zeta = radius * sigma, and slope is dz/dzeta there.
"""
from libc.math cimport M_PI, NAN, fabs, sqrt
from common.scalars cimport conj, cplx, make, modulus, norm2, scaled

import numpy as np


def measure_wall(const cplx[::1] sigma, const cplx[::1] slope, double radius):
    """Arc length from the first sample, and the unit tangent."""
    cdef Py_ssize_t count = sigma.shape[0], i
    if slope.shape[0] != count:
        raise ValueError("array lengths do not match")
    lengths, tangents = np.empty(count), np.empty(count, complex)
    cdef double[::1] s = lengths
    cdef cplx[::1] tangent = tangents
    cdef double speed, before = 0
    for i in range(count):
        speed = modulus(slope[i])
        s[i] = s[i - 1] + (before + speed) * (M_PI * radius / count) if i else 0
        tangent[i], before = sigma[i] * slope[i] * make(0, 1 / speed), speed
    return lengths, tangents


def wall_load(const cplx[::1] sigma, const cplx[::1] z, const cplx[::1] slope, double radius, double level,
              double removed_weight, double k0, double support):
    """One row, whose Fourier coefficients are gamma g_k (Eq. 5.16). z is measured from a point at y = level."""
    if not sigma.shape[0] == z.shape[0] == slope.shape[0]:
        raise ValueError("array lengths do not match")
    result = np.empty((1, sigma.shape[0]), complex)
    cdef cplx[:, ::1] out = result
    cdef Py_ssize_t i
    cdef cplx along
    cdef double removed
    for i in range(sigma.shape[0]):
        along, removed = make(0, radius) * sigma[i] * slope[i], removed_weight * (z[i].imag + level)
        out[0, i] = make((k0 * removed + support) * along.imag, -(removed + support) * along.real) * conj(sigma[i])
    return result


def traction_residual(const double[:, :] field, const cplx[::1] tangent, double kept_weight, double k0, double support):
    """The greatest error in traction, and the greatest of |sxx| and |syy|; NaN if any stress is.

    field has the rows x, y, ux, uy, sxx, syy and sxy.
    """
    if field.shape[0] < 7 or field.shape[1] != tangent.shape[0]:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t i
    cdef double worst = 0, peak = 0, xx, yy, error
    for i in range(tangent.shape[0]):
        xx, yy = field[4, i] - k0 * kept_weight * field[1, i], field[5, i] - kept_weight * field[1, i]
        error = norm2(scaled(0.5 * (xx + yy) + support, tangent[i] * tangent[i]) - make(0.5 * (xx - yy), field[6, i]))
        if error != error:
            return NAN, NAN
        worst, peak = max(worst, error), max(peak, fabs(field[4, i]), fabs(field[5, i]))
    return sqrt(worst), peak
