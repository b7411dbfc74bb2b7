"""The wall, which is the annulus's inner circle: its length, its load, and the traction left on it.

Samples lie at zeta = radius * sigma, and slope is dz/dzeta there. Stresses arrive as objects with named arrays. The
initial stress has no shear, since the method takes only gravity's.
"""
from common.arrays cimport complex_input, complex_output, real_input, real_output
from common.scalars cimport conj, cplx, make, modulus, norm2, scaled
from libc.math cimport M_PI, NAN, fabs, sqrt

import numpy as np


def measure_wall(sigma, slope, double radius):
    """Arc length from the first sample, by the trapezoidal rule, and the unit tangent."""
    cdef Py_ssize_t count = len(sigma)
    cdef const cplx *direction = complex_input(sigma, count)
    cdef const cplx *dz_dzeta = complex_input(slope, count)
    lengths = np.empty(count)
    tangents = np.empty(count, complex)
    cdef double *s = real_output(lengths, count)
    cdef cplx *tangent = complex_output(tangents, count)
    cdef double half_step = M_PI * radius / count  # of arc length in the annulus
    cdef double stretch
    cdef double last_stretch = 0
    cdef Py_ssize_t i
    for i in range(count):
        stretch = modulus(dz_dzeta[i])
        s[i] = s[i - 1] + (last_stretch + stretch) * half_step if i else 0
        tangent[i] = direction[i] * dz_dzeta[i] * make(0, 1 / stretch)
        last_stretch = stretch
    return lengths, tangents


def wall_load(sigma, slope, double radius, removed, double support_pressure):
    """The function whose Fourier coefficients are gamma g_k (Eq. 5.16).

    `removed` is the part of the initial stress that digging takes off the wall.
    """
    cdef Py_ssize_t count = len(sigma)
    cdef const cplx *direction = complex_input(sigma, count)
    cdef const cplx *dz_dzeta = complex_input(slope, count)
    cdef const double *removed_sxx = real_input(removed.sxx, count)
    cdef const double *removed_syy = real_input(removed.syy, count)
    result = np.empty(count, complex)
    cdef cplx *load = complex_output(result, count)
    cdef Py_ssize_t i
    cdef cplx along  # dz/dtheta
    cdef double force_x, force_y  # on the wall, for each unit of theta
    for i in range(count):
        along = make(0, radius) * direction[i] * dz_dzeta[i]
        force_x = (removed_sxx[i] + support_pressure) * along.imag
        force_y = -(removed_syy[i] + support_pressure) * along.real
        load[i] = make(force_x, force_y) * conj(direction[i])
    return result


def traction_residual(total, kept, tangents, double support_pressure):
    """The greatest error in the wall's traction, and the greatest of |sxx| and |syy|; NaN if any stress is.

    The `total` stress should give the traction of the initial stress that the wall has `kept`, less the pressure.
    """
    cdef Py_ssize_t count = len(tangents)
    cdef const cplx *tangent = complex_input(tangents, count)
    cdef const double *sxx = real_input(total.sxx, count)
    cdef const double *syy = real_input(total.syy, count)
    cdef const double *sxy = real_input(total.sxy, count)
    cdef const double *kept_sxx = real_input(kept.sxx, count)
    cdef const double *kept_syy = real_input(kept.syy, count)
    cdef Py_ssize_t i
    cdef double excess_sxx, excess_syy, mean, error2
    cdef cplx deviator
    cdef double worst2 = 0
    cdef double peak = 0
    for i in range(count):
        excess_sxx = sxx[i] - kept_sxx[i]
        excess_syy = syy[i] - kept_syy[i]
        mean = 0.5 * (excess_sxx + excess_syy) + support_pressure
        deviator = make(0.5 * (excess_sxx - excess_syy), sxy[i])
        error2 = norm2(scaled(mean, tangent[i] * tangent[i]) - deviator)
        if error2 != error2:
            return NAN, NAN
        worst2 = max(worst2, error2)
        peak = max(peak, fabs(sxx[i]), fabs(syy[i]))
    return sqrt(worst2), peak


def greatest_magnitude(const double[:] values):
    """np.abs(values).max() for values that hold no NaN, without its overhead."""
    cdef Py_ssize_t i
    cdef double greatest = 0
    for i in range(values.shape[0]):
        greatest = max(greatest, fabs(values[i]))
    return greatest
