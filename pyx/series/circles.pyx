"""Eqs. 6.2 to 6.6 on circles |zeta| = rho, one circle to a row. methods/series/evaluation.py has the symbols."""
from common.kernels cimport OB_BLOCK, OB_SPARE
from libc.math cimport M_PI, log, sin
from series.maps cimport backward_block
from common.scalars cimport conj, cplx, inverse, make, scaled
from series.stresses cimport Stress, stress_of

import numpy as np

# ROW_A circle this large is the surface, which is its own mirror image.
cdef double SURFACE = 1 - 1e-14

# Rows of the work array. Each holds real parts, and the next one imaginary parts.
cdef enum:
    TAPS = 0
    SIGNAL = 2
    ROW_A = 4
    ROW_B = 6
    ROW_C = 8
    ROW_ROWS = 10


cdef void map_block(const cplx[::1] q, double a, double h, double rho, Py_ssize_t count, const cplx *sigma, cplx *z,
                    cplx *slope) noexcept nogil:
    """Eqs. A.9b and A.6."""
    cdef cplx w[OB_BLOCK]
    cdef cplx rate[OB_BLOCK]
    cdef cplx pole, reach
    cdef Py_ssize_t i
    for i in range(count):
        pole = inverse(make(1 - rho * sigma[i].real, -rho * sigma[i].imag))
        reach = make(2 * a * pole.imag, -2 * a * pole.real)
        w[i], rate[i] = make(reach.real, reach.imag + h + a), reach * pole
    backward_block(kernels, q, count, w, z, slope)
    for i in range(count):
        slope[i] = slope[i] * rate[i]


def map_circles(const cplx[::1] q, double a, double h, const double[::1] radii, const cplx[::1] sigma):
    """Three tables: z - z_c, dz/dzeta, and the function whose Fourier coefficients are f_l (Eq. 6.2)."""
    if q.shape[0] < 2:
        raise ValueError("the series needs two terms or more")
    result = np.empty((3, radii.shape[0], sigma.shape[0]), complex)
    cdef cplx[:, :, ::1] out = result
    cdef cplx mirror[2][OB_BLOCK]
    cdef Py_ssize_t row, start, count, i
    with nogil:
        for row in range(radii.shape[0]):
            start = 0
            while start < sigma.shape[0]:
                count = min(<Py_ssize_t> OB_BLOCK, sigma.shape[0] - start)
                map_block(q, a, h, radii[row], count, &sigma[start], &out[0, row, start], &out[1, row, start])
                if radii[row] < SURFACE:
                    map_block(q, a, h, 1 / radii[row], count, &sigma[start], mirror[0], mirror[1])
                    for i in range(start, start + count):
                        out[2, row, i] = (out[0, row, i] - mirror[0][i - start]) * inverse(conj(out[1, row, i]))
                else:
                    for i in range(start, start + count):
                        out[2, row, i] = 0
                start += count
    return result


cdef inline double next_power(double power, double base) noexcept nogil:
    return power * base if power > 1e-90 else 0  # subnormal numbers are slow


cdef inline void put(double[:, ::1] work, int row, Py_ssize_t i, cplx value) noexcept nogil:
    work[row, i], work[row + 1, i] = value.real, value.imag


cdef inline cplx got(double[:, ::1] work, int row, Py_ssize_t i) noexcept nogil:
    return make(work[row, i], work[row + 1, i])


cdef inline void correlate(double[:, ::1] work, Py_ssize_t taps, Py_ssize_t first, Py_ssize_t count,
                           int out) noexcept nogil:
    kernels.correlate(
        taps, &work[TAPS, 0], &work[TAPS + 1, 0], count, &work[SIGNAL, first], &work[SIGNAL + 1, first],
        &work[out, 0], &work[out + 1, 0],
    )


cdef void expand(const cplx[::1] unknowns, const cplx[:, ::1] plemelj, double radius, double rho,
                 double[:, ::1] work) noexcept nogil:
    """Leave A_k rho^k, from the highest k down, in row ROW_A, and B_k / rho^(k + 1) in row B. No power exceeds 1."""
    cdef Py_ssize_t size = unknowns.shape[0], n = size // 2, i, taps, side, sign
    cdef double fast, slow, power
    for i in range(size, 2 * size + 1):
        put(work, SIGNAL, i, make(0, 0))
    for side in range(2):
        taps, power, fast, slow, sign = 0, 1, 1, 1, 1 - 2 * side
        while taps < size and power > 0:
            put(work, TAPS, taps, scaled(power, plemelj[side, taps]))
            taps, power = taps + 1, next_power(power, rho)
        for i in range(n + 1):  # d_n rho^n in reverse, or d_n / rho^n
            put(work, SIGNAL, n - i, scaled(fast, unknowns[n + sign * i]))
            put(work, SIGNAL, n + i, scaled(slow, unknowns[n - sign * i]))
            fast, slow = next_power(fast, radius * rho), next_power(slow, radius / rho)
        correlate(work, taps, side, size, ROW_A + 2 * side)


cdef work_for(const cplx[::1] unknowns, const cplx[:, ::1] plemelj):
    if unknowns.shape[0] % 2 == 0 or not 3 <= unknowns.shape[0] == plemelj.shape[1] or plemelj.shape[0] < 2:
        raise ValueError("array shapes do not match")
    return np.zeros((ROW_ROWS, 2 * unknowns.shape[0] + 1 + OB_SPARE))


def potential_coefficients(const cplx[::1] unknowns, const cplx[:, ::1] plemelj, double radius, double rho):
    """Rows A_k rho^k and B_k / rho^k (Eq. 5.5)."""
    cdef double[:, ::1] work = work_for(unknowns, plemelj)
    cdef Py_ssize_t size = unknowns.shape[0], i
    result = np.empty((2, size), complex)
    cdef cplx[:, ::1] out = result
    expand(unknowns, plemelj, radius, rho, work)
    for i in range(size):
        out[0, i], out[1, i] = got(work, ROW_A, size - 1 - i), scaled(rho, got(work, ROW_B, i))
    return result


cdef void couple(const cplx *coupling, Py_ssize_t size, double[:, ::1] work) noexcept nogil:
    """Leave c_m in row ROW_C, after `expand`."""
    cdef Py_ssize_t i
    for i in range(size):
        put(work, TAPS, i, conj(got(work, ROW_A, size - 1 - i)))
    for i in range(2 * size - 1):
        put(work, SIGNAL, i, coupling[i])
    correlate(work, size, 0, size + 1, ROW_C)


def field_series(const cplx[::1] unknowns, const cplx[:, ::1] plemelj, double radius, const double[::1] radii,
                 const cplx[:, ::1] coupling, bint lanczos, double kappa, double compliance):
    """Fourier coefficients of orders -N to N + 1, three rows a circle: the sums of Eqs. 6.3b and 6.3a, and ux + i uy.

    coupling needs no rows for the last circles if they are the surface.
    """
    cdef double[:, ::1] work = work_for(unknowns, plemelj)
    cdef Py_ssize_t size = unknowns.shape[0], n = size // 2, row, i
    for row in range(radii.shape[0]):
        if radii[row] < SURFACE and (row >= coupling.shape[0] or coupling.shape[1] != 2 * size - 1):
            raise ValueError("array shapes do not match")
    result = np.zeros((3 * radii.shape[0], size + 1), complex)
    cdef cplx[:, ::1] out = result
    cdef double *factors = &work[ROW_C, size + 1]  # the row's unused half
    cdef double rho = 1
    cdef cplx a, rising, falling, rigid_shift = 0
    with nogil:
        for i in range(n + 1):
            factors[n - i] = factors[n + i] = sin(M_PI * i / n) / (M_PI * i / n) if lanczos and i else 1
        expand(unknowns, plemelj, radius, rho, work)
        for i in range(size):  # Eq. 6.5
            if i != n - 1:
                rising = scaled(kappa, got(work, ROW_A, size - 1 - i))
                rigid_shift = rigid_shift - scaled(factors[i] / (i - n + 1), rising + got(work, ROW_B, i))
        for row in range(radii.shape[0] - 1, -1, -1):  # the surface, if it is last, is already expanded
            if radii[row] != rho:
                rho = radii[row]
                expand(unknowns, plemelj, radius, rho, work)
            if rho < SURFACE:
                couple(&coupling[row, 0], size, work)
            else:
                for i in range(size + 1):
                    put(work, ROW_C, i, make(0, 0))
            for i in range(size):
                a = got(work, ROW_A, size - 1 - i)
                rising, falling = scaled(kappa * rho, a), got(work, ROW_B, i)
                out[3 * row, i] = scaled(factors[i], a)
                out[3 * row + 1, i] = scaled(
                    factors[i], a + scaled(1 / rho, scaled(i - n + 1, got(work, ROW_C, i + 1)) - falling)
                )
                out[3 * row + 2, i] = out[3 * row + 2, i] - scaled(compliance * factors[i], got(work, ROW_C, i))
                if i == n - 1:
                    out[3 * row + 2, n] = scaled(compliance, rigid_shift + scaled(log(rho), rising - falling))
                else:
                    out[3 * row + 2, i + 1] = scaled(compliance * factors[i] / (i - n + 1), rising + falling)
    return result


def circle_fields(const cplx[:, ::1] sums, const cplx[::1] sigma, const cplx[:, :, ::1] mapped, cplx center):
    """Rows x, y, the induced ux, uy, sxx, syy and sxy, and one more left unset. Circles follow one another in a row.

    mapped is from `sample`, and sums are the values of `series` at sigma.
    """
    cdef Py_ssize_t count = sigma.shape[0], row, i, k
    if mapped.shape[0] < 2 or sums.shape[0] != 3 * mapped.shape[1] or not sums.shape[1] == count == mapped.shape[2]:
        raise ValueError("array shapes do not match")
    result = np.empty((8, mapped.shape[1] * count))
    cdef double[:, ::1] out = result
    cdef Stress stress
    for row in range(mapped.shape[1]):
        for i in range(count):
            k = row * count + i
            stress = stress_of(sums[3 * row, i], sums[3 * row + 1, i], sigma[i], mapped[1, row, i])
            put(out, 0, k, mapped[0, row, i] + center)
            put(out, 2, k, sums[3 * row + 2, i])
            out[4, k], out[5, k], out[6, k] = stress.xx, stress.yy, stress.xy
    return result
