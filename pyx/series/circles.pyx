"""Eqs. 6.2 to 6.6 on circles zeta = rho sigma, one circle to a row.

The named arrays that these functions read and fill are the Circles and Sums of evaluation.py. Indices run from -N, and
index k is stored at N + k.
"""
cimport cython
from common.arrays cimport complex_input, complex_output, real_output
from common.blocks cimport (
    SplitArray,
    SplitBlock,
    block_length,
    set_split_value,
    split_value,
    starting_at,
    take_split_array,
)
from common.components cimport Components, components_of
from common.kernels cimport OB_BLOCK, OB_SPARE
from common.scalars cimport conj, cplx, inverse, make, scaled
from libc.math cimport M_PI, log, sin

import numpy as np

cdef const double SURFACE_RADIUS = 1 - 1e-14  # a circle this large is the surface, which is its own mirror image
cdef const double LEAST_POWER = 1e-90  # smaller powers are set to zero, since subnormal numbers are slow

cdef enum:
    EXPANSION_ARRAYS = 5  # how many SplitArrays an Expansion has


cdef struct AnnulusMap:
    BackwardSeries series
    double a, h
    cplx center


cdef AnnulusMap annulus_map_of(mapping) except *:
    """From a ConformalMap."""
    return AnnulusMap(backward_series_of(mapping.q), mapping.a, mapping.h, mapping.center)


cdef void map_arc(const AnnulusMap *mapping, double rho, Py_ssize_t count, const cplx *sigma, cplx *z,
                  cplx *slope) noexcept nogil:
    """z - z_c and dz/dzeta for one block of a circle's points, by Eqs. A.9b and A.6. slope may be NULL."""
    cdef cplx w[OB_BLOCK]
    cdef cplx dw_dzeta[OB_BLOCK]
    cdef SplitBlock per_w
    cdef cplx pole  # 1 / (1 - zeta)
    cdef cplx pole_term  # -2ia / (1 - zeta)
    cdef Py_ssize_t i
    for i in range(count):
        pole = inverse(make(1 - rho * sigma[i].real, -rho * sigma[i].imag))
        pole_term = make(2 * mapping.a * pole.imag, -2 * mapping.a * pole.real)
        w[i] = make(pole_term.real, pole_term.imag + mapping.h + mapping.a)
        dw_dzeta[i] = pole_term * pole
    backward_block(&mapping.series, count, w, &per_w, z, slope)
    if slope == NULL:
        return
    for i in range(count):
        slope[i] = slope[i] * dw_dzeta[i]


cdef void map_circle(const AnnulusMap *mapping, double rho, Py_ssize_t total, const cplx *sigma, double *x, double *y,
                     cplx *slope, cplx *coupling) noexcept nogil:
    cdef cplx z[OB_BLOCK]
    cdef cplx mirrored[OB_BLOCK]  # z at the radius 1 / rho
    cdef cplx center = mapping.center
    cdef Py_ssize_t count, i
    cdef Py_ssize_t start = 0
    while start < total:
        count = block_length(start, total)
        map_arc(mapping, rho, count, &sigma[start], z, &slope[start])
        for i in range(count):
            x[start + i] = z[i].real + center.real
            y[start + i] = z[i].imag + center.imag
        if rho < SURFACE_RADIUS:
            map_arc(mapping, 1 / rho, count, &sigma[start], mirrored, NULL)
            for i in range(count):
                coupling[start + i] = (z[i] - mirrored[i]) * inverse(conj(slope[start + i]))
        else:
            for i in range(count):
                coupling[start + i] = 0
        start += count


def map_circles(mapping, const double[::1] radii, sigma, out):
    """Fill out's x, y, slope and coupling: the circles' images, dz/dzeta, and the right-hand side of Eq. 6.2."""
    cdef AnnulusMap annulus = annulus_map_of(mapping)
    cdef Py_ssize_t count = len(sigma)
    cdef Py_ssize_t total = radii.shape[0] * count
    cdef const cplx *direction = complex_input(sigma, count)
    cdef double *x = real_output(out.x, total)
    cdef double *y = real_output(out.y, total)
    cdef cplx *slope = complex_output(out.slope, total)
    cdef cplx *coupling = complex_output(out.coupling, total)
    cdef Py_ssize_t circle, first
    with nogil:
        for circle in range(radii.shape[0]):
            first = circle * count
            map_circle(&annulus, radii[circle], count, direction, &x[first], &y[first], &slope[first], &coupling[first])


cdef inline double next_power(double power, double base) noexcept nogil:
    return power * base if power > LEAST_POWER else 0


@cython.final
cdef class Expansion:
    """The coefficients of a Potential on one circle at a time. No power that it forms exceeds 1."""
    cdef Py_ssize_t n  # N
    cdef Py_ssize_t size  # 2N + 1
    cdef double radius  # r
    cdef double rho  # of the circle last expanded
    cdef object potential, storage  # hold the arrays below
    cdef const cplx *unknowns
    cdef const cplx *inner_plemelj
    cdef const cplx *outer_plemelj
    cdef SplitArray taps, signal
    cdef SplitArray reversed_a  # A_k rho^k, from the highest k down
    cdef SplitArray b  # B_k / rho^(k + 1)
    cdef SplitArray c  # c_m, for m up to N + 1

    def __init__(self, potential):
        self.potential = potential
        self.size = len(potential.unknowns)
        self.n = self.size // 2
        if self.size % 2 == 0 or self.n < 1:
            raise ValueError("there must be an odd number of unknowns, and three or more")
        self.radius = potential.radius
        self.unknowns = complex_input(potential.unknowns, self.size)
        self.inner_plemelj = complex_input(potential.plemelj.inner, self.size)
        self.outer_plemelj = complex_input(potential.plemelj.outer, self.size)
        cdef Py_ssize_t length = 2 * self.size + 1 + OB_SPARE
        self.storage = np.zeros(2 * length * EXPANSION_ARRAYS)
        cdef double *unused = real_output(self.storage, 2 * length * EXPANSION_ARRAYS)
        self.taps = take_split_array(&unused, length)
        self.signal = take_split_array(&unused, length)
        self.reversed_a = take_split_array(&unused, length)
        self.b = take_split_array(&unused, length)
        self.c = take_split_array(&unused, length)

    cdef Py_ssize_t set_taps(self, const cplx *series) noexcept nogil:
        """To a series times rho^j. Returns how many are not zero."""
        cdef Py_ssize_t count = 0
        cdef double power = 1
        while count < self.size and power > 0:
            set_split_value(self.taps, count, scaled(power, series[count]))
            power = next_power(power, self.rho)
            count += 1
        return count

    cdef void set_signal(self, int sign) noexcept nogil:
        """To d_n rho^n in reverse if sign is 1, and to d_n / rho^n if it is -1."""
        cdef Py_ssize_t i
        cdef Py_ssize_t n = self.n
        cdef double fast = 1  # (r rho)^i
        cdef double slow = 1  # (r / rho)^i
        cdef double fast_base = self.radius * self.rho
        cdef double slow_base = self.radius / self.rho
        for i in range(n + 1):
            set_split_value(self.signal, n - i, scaled(fast, self.unknowns[n + sign * i]))
            set_split_value(self.signal, n + i, scaled(slow, self.unknowns[n - sign * i]))
            fast = next_power(fast, fast_base)
            slow = next_power(slow, slow_base)

    cdef void expand(self, double rho) noexcept nogil:
        """Eq. 5.5: set reversed_a and b."""
        cdef Py_ssize_t i, tap_count
        self.rho = rho
        for i in range(self.size, 2 * self.size + 1):
            set_split_value(self.signal, i, 0)
        tap_count = self.set_taps(self.inner_plemelj)
        self.set_signal(1)
        correlate(self.taps, tap_count, self.signal, self.reversed_a, self.size)
        tap_count = self.set_taps(self.outer_plemelj)
        self.set_signal(-1)
        correlate(self.taps, tap_count, starting_at(self.signal, 1), self.b, self.size)  # beta_0 is zero

    cdef void couple(self, const cplx *coupling) noexcept nogil:
        """Set c from the circle's f_l, after `expand`. NULL stands for the surface's, which are zero."""
        cdef Py_ssize_t i
        if coupling == NULL:
            for i in range(self.size + 1):
                set_split_value(self.c, i, 0)
            return
        for i in range(self.size):
            set_split_value(self.taps, i, conj(split_value(self.reversed_a, self.size - 1 - i)))
        for i in range(2 * self.size - 1):
            set_split_value(self.signal, i, coupling[i])
        correlate(self.taps, self.size, self.signal, self.c, self.size + 1)


cdef inline cplx inner_coefficient(Expansion expansion, Py_ssize_t i) noexcept nogil:
    """A_k rho^k, where i = N + k."""
    return split_value(expansion.reversed_a, expansion.size - 1 - i)


def potential_coefficients(potential, double rho):
    """A_k rho^k and B_k / rho^k (Eq. 5.5)."""
    cdef Expansion expansion = Expansion(potential)
    inside = np.empty(expansion.size, complex)
    outside = np.empty(expansion.size, complex)
    cdef cplx *a = complex_output(inside, expansion.size)
    cdef cplx *b = complex_output(outside, expansion.size)
    cdef Py_ssize_t i
    expansion.expand(rho)
    for i in range(expansion.size):
        a[i] = inner_coefficient(expansion, i)
        b[i] = scaled(rho, split_value(expansion.b, i))
    return inside, outside


cdef void set_filter(Py_ssize_t n, bint lanczos, double *factors) noexcept nogil:
    """L_k of Eq. 7.1, or ones."""
    cdef Py_ssize_t k
    cdef double angle
    factors[n] = 1
    for k in range(1, n + 1):
        angle = M_PI * k / n
        factors[n - k] = factors[n + k] = sin(angle) / angle if lanczos else 1


cdef cplx rigid_shift(Expansion surface, const double *factors, double kappa) noexcept nogil:
    """C_0 of Eq. 6.5, which holds the ground still at infinity."""
    cdef Py_ssize_t i, k
    cdef cplx term
    cdef cplx shift = 0
    for i in range(surface.size):
        k = i - surface.n
        if k != -1:
            term = scaled(kappa, inner_coefficient(surface, i)) + split_value(surface.b, i)
            shift = shift - scaled(factors[i] / (k + 1), term)
    return shift


cdef void stress_series(Expansion circle, const double *factors, cplx *phi_prime, cplx *traction) noexcept nogil:
    """The coefficients of the sums in Eqs. 6.3b and 6.3a."""
    cdef Py_ssize_t i, k
    cdef cplx a, coupled
    cdef double per_rho = 1 / circle.rho
    for i in range(circle.size):
        k = i - circle.n
        a = inner_coefficient(circle, i)
        coupled = scaled(k + 1, split_value(circle.c, i + 1))
        phi_prime[i] = scaled(factors[i], a)
        traction[i] = scaled(factors[i], a + scaled(per_rho, coupled - split_value(circle.b, i)))
    phi_prime[circle.size] = traction[circle.size] = 0


cdef void displacement_series(Expansion circle, const double *factors, double kappa, double compliance, cplx shift,
                              cplx *out) noexcept nogil:
    """The coefficients of Eq. 6.3c, times the compliance 1 / 2G. Integration takes A_k and B_k to the order k + 1."""
    cdef Py_ssize_t i, k
    cdef cplx inner, outer
    out[0] = 0
    for i in range(circle.size):
        k = i - circle.n
        inner = scaled(kappa * circle.rho, inner_coefficient(circle, i))
        outer = split_value(circle.b, i)
        if k == -1:
            out[i + 1] = scaled(compliance, shift + scaled(log(circle.rho), inner - outer))
        else:
            out[i + 1] = scaled(compliance * factors[i] / (k + 1), inner + outer)
        out[i] = out[i] - scaled(compliance * factors[i], split_value(circle.c, i))


def field_series(potential, const double[::1] radii, const cplx[:, ::1] coupling, bint lanczos, double kappa,
                 double compliance, out):
    """Fill out's phi_prime, traction and displacement with their Fourier coefficients, of orders -N to N + 1.

    coupling has each circle's f_l. It needs no rows for the last circles if they are the surface.
    """
    cdef Expansion expansion = Expansion(potential)
    cdef Py_ssize_t circle, first
    for circle in range(radii.shape[0]):
        if radii[circle] < SURFACE_RADIUS:
            if circle >= coupling.shape[0] or coupling.shape[1] != 2 * expansion.size - 1:
                raise ValueError("array shapes do not match")
    cdef Py_ssize_t orders = expansion.size + 1
    cdef cplx *phi_prime = complex_output(out.phi_prime, radii.shape[0] * orders)
    cdef cplx *traction = complex_output(out.traction, radii.shape[0] * orders)
    cdef cplx *displacement = complex_output(out.displacement, radii.shape[0] * orders)
    filter_storage = np.empty(expansion.size)
    cdef double *factors = real_output(filter_storage, expansion.size)
    cdef cplx shift
    with nogil:
        set_filter(expansion.n, lanczos, factors)
        expansion.expand(1)
        shift = rigid_shift(expansion, factors, kappa)
        for circle in reversed(range(radii.shape[0])):  # the surface, if it is last, is already expanded
            if radii[circle] != expansion.rho:
                expansion.expand(radii[circle])
            expansion.couple(&coupling[circle, 0] if radii[circle] < SURFACE_RADIUS else NULL)
            first = circle * orders
            stress_series(expansion, factors, &phi_prime[first], &traction[first])
            displacement_series(expansion, factors, kappa, compliance, shift, &displacement[first])


def circle_fields(sums, sigma, slopes, out):
    """Fill out with the induced displacement and stress (Eq. 6.6), from the sums' values. Circles follow in turn."""
    cdef Py_ssize_t count = len(sigma)
    cdef Py_ssize_t circles = len(slopes)
    cdef Py_ssize_t total = circles * count
    cdef const cplx *direction = complex_input(sigma, count)
    cdef const cplx *slope = complex_input(slopes, total)
    cdef const cplx *phi_prime = complex_input(sums.phi_prime, total)
    cdef const cplx *traction = complex_input(sums.traction, total)
    cdef const cplx *displacement = complex_input(sums.displacement, total)
    cdef Components field = components_of(out, total)
    cdef Py_ssize_t circle, i, point
    cdef Stress stress
    for circle in range(circles):
        for i in range(count):
            point = circle * count + i
            stress = stress_of(phi_prime[point], traction[point], direction[i], slope[point])
            set_field(&field, point, displacement[point], stress)
