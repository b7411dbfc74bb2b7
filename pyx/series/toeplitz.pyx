"""The iteration of Eqs. 5.24 to 5.26.

With r the annulus's inner radius, everything is scaled so that no power of r overflows:

    e[n] = d_n / r^|n|     a[k] = A_k r^k     b[k] = B_k / r^k     c[m] = sum over k of f_(k+m) conj(a[k])

Eq. 5.19 then reads r a[m-1] - b[m-1] / r + m c[m] = -gamma g[m-1]. Indices run from -N to N, and index k is stored at
N + k. The systems for e are triangular Toeplitz ones, so each is solved by a convolution with the reciprocal series.
"""
cimport cython
from common.arrays cimport complex_input, complex_output, real_output
from common.blocks cimport SplitArray, set_split_value, split_value, starting_at, take_split_array
from common.kernels cimport OB_SPARE
from common.scalars cimport cexp, conj, cplx, inverse, make, scaled
from libc.math cimport M_PI, ceil, fabs, log

import numpy as np

cdef const double ROUNDING = 5e-15  # terms of a series that are smaller than this, against the first, change no sum
cdef const double LEAST_DAMPING = 1e-60  # smaller factors are set to zero, since subnormal numbers are slow
cdef const double NEGLIGIBLE = 1e-3  # of the tolerance: what one pass may leave out, as hundreds of them add up
cdef const double DIVERGED = 1e3  # an increment this many times the first term will not come down again

cdef enum:
    SPARE_TAPS = 3  # beyond those that the decay of r^k asks for
    # How many SplitArrays an Iteration has:
    SHORT_ARRAYS = 8
    LONG_ARRAYS = 2


cdef binomial_product(cplx u, cplx v, cplx p, cplx first, Py_ssize_t count):
    """The Taylor coefficients of first (1 - ux)^p (1 - vx)^conj(p), from the recurrence of its derivative."""
    result = np.empty(count, complex)
    cdef cplx *out = complex_output(result, count)
    cdef cplx before = 0
    cdef cplx now = first
    cdef cplx after
    cdef Py_ssize_t k
    for k in range(count):
        out[k] = now
        after = (scaled(k, u + v) - p * u - conj(p) * v) * now - scaled(k - 1 - 2 * p.real, u * v) * before
        before = now
        now = scaled(1.0 / (k + 1), after)
    return result


def plemelj_series(double theta1, double theta2, double kappa, Py_ssize_t count):
    """alpha_j and beta_(j + 1) of Eq. 5.4, and then the coefficients of the reciprocal of each series."""
    cdef cplx p = make(-0.5, -log(kappa) / (2 * M_PI))  # X = (zeta - t1)^p (zeta - t2)^conj(p)
    cdef cplx t1 = cexp(make(0, theta1))
    cdef cplx t2 = cexp(make(0, theta2))
    cdef cplx at_origin = -cexp(make(0, theta1) * p + make(0, theta2) * conj(p))
    inner = binomial_product(conj(t1), conj(t2), p, at_origin, count)
    outer = binomial_product(t1, t2, p, 1, count)
    inner_reciprocal = binomial_product(conj(t1), conj(t2), -p, inverse(at_origin), count)
    outer_reciprocal = binomial_product(t1, t2, -p, 1, count)
    return inner, outer, inner_reciprocal, outer_reciprocal


cdef inline double taxicab(SplitArray array, Py_ssize_t i) noexcept nogil:
    """|Re| + |Im|: a size that needs no square root."""
    return fabs(array.re[i]) + fabs(array.im[i])


@cython.final
cdef class Iteration:
    """One problem's fixed point. It holds scratch space, so it serves one thread.

    plemelj is the Plemelj of riemann_hilbert.py, and coupling is f_l for l from -2N to 2N.
    """
    cdef Py_ssize_t n  # N
    cdef Py_ssize_t size  # 2N + 1
    cdef Py_ssize_t taps  # how many terms of the Plemelj series matter
    cdef double radius
    cdef object storage  # holds all the arrays below
    # The Plemelj series, times r^j. The inner ones are stored in reverse, for `convolve`.
    cdef SplitArray inner, inner_reciprocal, outer, outer_reciprocal
    cdef SplitArray conj_coupling
    cdef SplitArray signal  # what the next product acts on. It has zeros before it, and after it.
    cdef SplitArray e, a, b_over_r, conj_c
    cdef double *inner_damping  # turns e[n] into d_n r^n
    cdef double *outer_damping  # turns e[n] into d_n / r^n

    def __init__(self, plemelj, coupling, double radius):
        self.n = len(coupling) // 4
        self.size = 2 * self.n + 1
        self.radius = radius
        if self.n < 1 or not 0 < radius < 1:
            raise ValueError("there must be terms, and an annulus")
        self.taps = self.taps_for(ROUNDING)
        self.allocate()
        self.set_taps(self.inner, complex_input(plemelj.inner, self.size), True)
        self.set_taps(self.inner_reciprocal, complex_input(plemelj.inner_reciprocal, self.size), True)
        self.set_taps(self.outer, complex_input(plemelj.outer, self.size), False)
        self.set_taps(self.outer_reciprocal, complex_input(plemelj.outer_reciprocal, self.size), False)
        self.set_damping()
        cdef const cplx *f = complex_input(coupling, 4 * self.n + 1)
        cdef Py_ssize_t i
        for i in range(4 * self.n + 1):
            set_split_value(self.conj_coupling, i, conj(f[i]))

    cdef allocate(self):
        cdef Py_ssize_t length = self.size
        cdef Py_ssize_t long_length = 3 * self.size + OB_SPARE  # room for a product to run past both ends of a sequence
        cdef Py_ssize_t total = 2 * (SHORT_ARRAYS * length + LONG_ARRAYS * long_length) + 2 * self.size
        self.storage = np.zeros(total)
        cdef double *unused = real_output(self.storage, total)
        self.inner = take_split_array(&unused, length)
        self.outer = take_split_array(&unused, length)
        self.inner_reciprocal = take_split_array(&unused, length)
        self.outer_reciprocal = take_split_array(&unused, length)
        self.conj_coupling = take_split_array(&unused, long_length)
        self.signal = starting_at(take_split_array(&unused, long_length), self.size)
        self.a = take_split_array(&unused, length)
        self.b_over_r = take_split_array(&unused, length)
        self.conj_c = take_split_array(&unused, length)
        self.e = take_split_array(&unused, length)
        self.inner_damping = unused
        self.outer_damping = unused + self.size

    cdef void set_taps(self, SplitArray taps, const cplx *series, bint reverse) noexcept:
        cdef Py_ssize_t j
        cdef double power = 1
        for j in range(self.taps):
            set_split_value(taps, self.taps - 1 - j if reverse else j, scaled(power, series[j]))
            power *= self.radius

    cdef void set_damping(self) noexcept:
        cdef Py_ssize_t i
        cdef double power = 1  # r^2i
        for i in range(self.n + 1):
            self.inner_damping[self.n - i] = self.outer_damping[self.n + i] = 1
            self.inner_damping[self.n + i] = self.outer_damping[self.n - i] = power
            power = power * self.radius * self.radius if power > LEAST_DAMPING else 0

    cdef Py_ssize_t taps_for(self, double precision) noexcept nogil:
        """How many terms of the series matter, to a relative precision."""
        cdef double until_small = ceil(max(0.0, log(precision) / log(self.radius)))
        return <Py_ssize_t> min(<double> self.size, SPARE_TAPS + until_small)

    cdef void convolve(self, SplitArray reversed_series, Py_ssize_t taps, SplitArray out,
                       Py_ssize_t count) noexcept nogil:
        """Multiply the signal by the first `taps` terms of a series."""
        cdef SplitArray first_terms = starting_at(reversed_series, self.taps - taps)
        correlate(first_terms, taps, starting_at(self.signal, 1 - taps), out, count)

    cdef void solve_triangular(self, Py_ssize_t taps) noexcept nogil:
        """Eq. 5.24 or 5.26: the e that gives the signal, which holds a[-N ... -1] and then b[-1 ... N-1] / r."""
        cdef Py_ssize_t n = self.n
        self.convolve(self.inner_reciprocal, taps, self.e, n)
        correlate(self.outer_reciprocal, taps, starting_at(self.signal, n), starting_at(self.e, n), n + 1)

    cdef void set_signal_to_damped_e(self, const double *damping) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.size):
            self.signal.re[i] = self.e.re[i] * damping[i]
        for i in range(self.size):
            self.signal.im[i] = self.e.im[i] * damping[i]

    cdef void find_coefficients(self, Py_ssize_t taps) noexcept nogil:
        """Eq. 5.25: a, and the half of b that the next step needs, from e."""
        self.set_signal_to_damped_e(self.inner_damping)
        self.convolve(self.inner, taps, self.a, self.size)
        self.set_signal_to_damped_e(self.outer_damping)
        correlate(self.outer, taps, starting_at(self.signal, 1), self.b_over_r, self.n)

    cdef void couple(self, double negligible) noexcept nogil:
        """c from a, for all m but -N. The ends of a fade, and are left out once they are negligible."""
        cdef Py_ssize_t first = 0
        cdef Py_ssize_t end = self.size
        while first < self.n and taxicab(self.a, first) < negligible:
            first += 1
        while end > self.n and taxicab(self.a, end - 1) < negligible:
            end -= 1
        correlate(
            starting_at(self.a, first), end - first, starting_at(self.conj_coupling, first + 1),
            starting_at(self.conj_c, 1), self.size - 1,
        )

    cdef void set_right_side(self, double *out, const double *a, const double *b_over_r, const double *conj_c,
                             int sign) noexcept nogil:
        """One part of Eq. 5.26's right-hand side. sign turns conj(c) into c: 1 for real parts, -1 for imaginary."""
        cdef int i  # the compiler can vectorise an int's conversion to double, and not a longer integer's
        cdef int n = self.n
        cdef int size = self.size
        cdef double r = self.radius
        for i in range(n - 1):
            out[i] = (b_over_r[i] + sign * (n - 1 - i) * conj_c[i + 1]) * (1 / r)
        out[n - 1] = out[n] = 0  # the first term has set A_-1 and B_-1
        for i in range(n + 1, size):
            out[i] = r * a[i - 1] + sign * (i - n) * conj_c[i]

    cdef void advance(self, Py_ssize_t taps, double negligible) noexcept nogil:
        """One pass: replace the increment in e with the next."""
        self.find_coefficients(taps)
        self.couple(negligible)
        self.set_right_side(self.signal.re, self.a.re, self.b_over_r.re, self.conj_c.re, 1)
        self.set_right_side(self.signal.im, self.a.im, self.b_over_r.im, self.conj_c.im, -1)
        self.solve_triangular(taps)

    def first_term(self, load, double kappa):
        """The unknowns of pass 0 (Eq. 5.24), from the load's coefficients gamma g_k."""
        cdef const cplx *g = complex_input(load, self.size)
        cdef Py_ssize_t i
        cdef Py_ssize_t n = self.n
        cdef cplx resultant = scaled(-1 / (1 + kappa), g[n - 1])  # A_-1, by Eq. 5.21a
        for i in range(n - 1):
            set_split_value(self.signal, i, scaled(1 / self.radius, -g[i]))
        set_split_value(self.signal, n - 1, scaled(1 / self.radius, resultant))
        set_split_value(self.signal, n, scaled(-kappa, resultant))  # B_-1, by Eq. 5.21b
        for i in range(n + 1, self.size):
            set_split_value(self.signal, i, g[i - 1])
        self.solve_triangular(self.taps)
        result = np.empty(self.size, complex)
        cdef cplx *out = complex_output(result, self.size)
        for i in range(self.size):
            out[i] = split_value(self.e, i)
        return result

    def run(self, unknowns, double tolerance, int max_passes):
        """Add increments to the first term, in place (Eq. 5.22). Returns the passes made and whether they converged."""
        cdef cplx *total = complex_output(unknowns, self.size)
        cdef Py_ssize_t i
        cdef int passes = 0
        cdef double first_size = 0
        cdef double increment_size, negligible
        with nogil:
            for i in range(self.size):
                set_split_value(self.e, i, total[i])
                first_size += taxicab(self.e, i)
            increment_size = first_size
            negligible = NEGLIGIBLE * tolerance * first_size
            while passes < max_passes and tolerance * first_size < increment_size < DIVERGED * first_size:
                # A smaller increment needs fewer correct digits, and so fewer taps.
                self.advance(min(self.taps, self.taps_for(negligible / increment_size)), negligible)
                passes += 1
                increment_size = 0
                for i in range(self.size):
                    total[i] = total[i] + split_value(self.e, i)
                    increment_size += taxicab(self.e, i)
        return passes, increment_size <= tolerance * first_size

    def matrix(self):
        """Identity minus one pass, acting on interleaved real and imaginary parts."""
        result = np.eye(2 * self.size, order="F")
        cdef double[::1, :] out = result
        cdef Py_ssize_t i, column
        with nogil:
            for column in range(2 * self.size):
                for i in range(self.size):
                    set_split_value(self.e, i, 0)
                set_split_value(self.e, column // 2, make(0, 1) if column % 2 else make(1, 0))
                self.advance(self.taps, 0)
                for i in range(self.size):
                    out[2 * i, column] -= self.e.re[i]
                    out[2 * i + 1, column] -= self.e.im[i]
        return result
