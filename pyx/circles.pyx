"""Eqs. 6.3 and 6.6 on one circle |zeta| = rho. methods/series/evaluation.py has the symbols."""
from kernels cimport OB_SPARE, chosen_kernels, ob_kernels
from libc.math cimport log
from scalars cimport cplx, make, scaled
from stresses cimport Stress, stress_of

import numpy as np

cdef const ob_kernels *kernels = chosen_kernels()


cdef inline double next_power(double power, double base) noexcept nogil:
    return power * base if power > 1e-90 else 0  # subnormal numbers are slow


def coefficients(const cplx[:] unknowns, const cplx[:] inner, const cplx[:] outer, double radius, double rho):
    """Rows A_k rho^k and B_k / rho^k, formed from powers that never exceed 1."""
    cdef Py_ssize_t size = unknowns.shape[0], n = size // 2, i, taps = 0
    if size % 2 == 0 or inner.shape[0] != size or outer.shape[0] != size:
        raise ValueError("array lengths do not match")
    result = np.empty((2, size), complex)
    cdef cplx[:, ::1] out = result
    cdef double[:, ::1] work = np.zeros((10, 2 * size + OB_SPARE))
    cdef double fast = 1, slow = 1, power = 1
    with nogil:
        while taps < size and power > 0:
            work[0, taps], work[1, taps] = power * inner[taps].real, power * inner[taps].imag
            work[2, taps], work[3, taps] = power * outer[taps].real, power * outer[taps].imag
            taps, power = taps + 1, next_power(power, rho)
        for i in range(n + 1):  # d_n rho^n in reverse, and d_n / rho^n
            work[4, n - i], work[5, n - i] = fast * unknowns[n + i].real, fast * unknowns[n + i].imag
            work[4, n + i], work[5, n + i] = slow * unknowns[n - i].real, slow * unknowns[n - i].imag
            work[6, n + i], work[7, n + i] = slow * unknowns[n + i].real, slow * unknowns[n + i].imag
            work[6, n - i], work[7, n - i] = fast * unknowns[n - i].real, fast * unknowns[n - i].imag
            fast, slow = next_power(fast, radius * rho), next_power(slow, radius / rho)
        kernels.correlate(taps, &work[0, 0], &work[1, 0], size, &work[4, 0], &work[5, 0], &work[8, 0], &work[9, 0])
        for i in range(size):
            out[0, size - 1 - i] = make(work[8, i], work[9, i])
        kernels.correlate(taps, &work[2, 0], &work[3, 0], size, &work[6, 1], &work[7, 1], &work[8, 0], &work[9, 0])
        for i in range(size):
            out[1, i] = make(rho * work[8, i], rho * work[9, i])
    return result


def series(const cplx[:, ::1] potential, const cplx[::1] c, const double[::1] factors, double rho, double kappa,
           cplx rigid_shift, double compliance):
    """Rows of Fourier coefficients, of orders -N to N + 1: the sums of Eqs. 6.3b and 6.3a, and ux + i uy."""
    cdef Py_ssize_t size = factors.shape[0], n = size // 2, i
    if size < 3 or potential.shape[0] != 2 or potential.shape[1] != size or c.shape[0] != size + 1:
        raise ValueError("array shapes do not match")
    result = np.zeros((3, size + 1), complex)
    cdef cplx[:, ::1] out = result
    cdef cplx a, rising, falling
    for i in range(size):
        a = potential[0, i]
        rising, falling = scaled(kappa * rho, a), scaled(1 / rho, potential[1, i])
        out[0, i] = scaled(factors[i], a)
        out[1, i] = scaled(factors[i], a + scaled(1 / rho, scaled(i - n + 1, c[i + 1]) - falling))
        out[2, i] = out[2, i] - scaled(compliance * factors[i], c[i])
        if i == n - 1:
            out[2, n] = scaled(compliance, rigid_shift + scaled(log(rho), rising - falling))
        else:
            out[2, i + 1] = scaled(compliance * factors[i] / (i - n + 1), rising + falling)
    return result


def components(const cplx[:, :] sums, const cplx[:] zeta, const cplx[:] slope):
    """Rows of the induced ux, uy, sxx, syy and sxy, and one more that is left at zero."""
    if sums.shape[0] != 3 or not sums.shape[1] == zeta.shape[0] == slope.shape[0]:
        raise ValueError("array shapes do not match")
    result = np.zeros((6, zeta.shape[0]))
    cdef double[:, ::1] out = result
    cdef Py_ssize_t i
    cdef Stress stress
    for i in range(zeta.shape[0]):
        stress = stress_of(sums[0, i], sums[1, i], zeta[i], slope[i])
        out[0, i], out[1, i] = sums[2, i].real, sums[2, i].imag
        out[2, i], out[3, i], out[4, i] = stress.xx, stress.yy, stress.xy
    return result
