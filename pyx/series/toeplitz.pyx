"""The iteration of Eqs. 5.24 to 5.26.

With r the annulus's inner radius, everything is scaled so that no power of r overflows:

    e[n] = d_n / r^|n|     a[k] = A_k r^k     b[k] = B_k / r^k     c[m] = sum over k of f_(k+m) conj(a[k])

Eq. 5.19 then reads r a[m-1] - b[m-1] / r + m c[m] = (load)[m-1]. Indices run from -N to N and are stored
from 0. Solving a triangular Toeplitz system is a convolution with the reciprocal series.
"""
from common.kernels cimport OB_SPARE
from libc.math cimport M_PI, ceil, fabs, log
from common.scalars cimport cexp, conj, cplx, inverse, make, scaled

import numpy as np

# Rows of the work array. Each holds real parts, and the next one imaginary parts.
cdef enum:
    INNER = 0
    OUTER = 2
    INNER_RECIPROCAL = 4
    OUTER_RECIPROCAL = 6
    COUPLING = 8
    PADDED = 10
    A = 12
    B = 14
    C = 16
    E = 18
    ROWS = 20


cdef void binomial_product(cplx u, cplx v, cplx p, cplx first, Py_ssize_t count, cplx *out) noexcept:
    """The Taylor coefficients of first (1 - ux)^p (1 - vx)^conj(p), from the recurrence of its derivative."""
    cdef cplx before = 0, now = first, after
    cdef Py_ssize_t k
    for k in range(count):
        out[k] = now
        after = (scaled(k, u + v) - p * u - conj(p) * v) * now - scaled(k - 1 - 2 * p.real, u * v) * before
        before, now = now, scaled(1.0 / (k + 1), after)


def plemelj_series(double theta1, double theta2, double kappa, Py_ssize_t count):
    """Rows alpha_j, beta_(j + 1) (Eq. 5.4), and the coefficients of their reciprocal series."""
    if count < 1:
        raise ValueError("count must be positive")
    result = np.empty((4, count), complex)
    cdef cplx[:, ::1] out = result
    cdef cplx p = make(-0.5, -log(kappa) / (2 * M_PI)), t1 = cexp(make(0, theta1)), t2 = cexp(make(0, theta2))
    cdef cplx at_origin = -cexp(make(0, theta1) * p + make(0, theta2) * conj(p))
    binomial_product(conj(t1), conj(t2), p, at_origin, count, &out[0, 0])
    binomial_product(t1, t2, p, 1, count, &out[1, 0])
    binomial_product(conj(t1), conj(t2), -p, inverse(at_origin), count, &out[2, 0])
    binomial_product(t1, t2, -p, 1, count, &out[3, 0])
    return result


cdef class Iteration:
    """One problem's fixed point. It holds scratch space, so it serves one thread.

    series is from plemelj_series, and coupling is f_l for l from -2N to 2N.
    """
    cdef double[:, ::1] work
    cdef double[::1] damping
    cdef Py_ssize_t half, size, taps
    cdef double radius

    def __init__(self, const cplx[:, :] series, const cplx[:] coupling, double radius):
        cdef Py_ssize_t i, row, j
        cdef double power = 1
        self.half, self.radius = coupling.shape[0] // 4, radius
        self.size = 2 * self.half + 1
        if series.shape[0] != 4 or coupling.shape[0] != 4 * self.half + 1 or series.shape[1] != self.size:
            raise ValueError("array lengths do not match")
        if self.half < 1 or not 0 < radius < 1:
            raise ValueError("there must be terms, and an annulus")
        self.taps = self.taps_for(5e-15)
        self.work = np.zeros((ROWS, 3 * self.size + OB_SPARE))
        self.damping = np.empty(2 * self.size)
        for i in range(self.taps):
            for row in range(4):
                j = self.taps - 1 - i if row % 2 == 0 else i  # reversed taps turn correlation into convolution
                self.work[2 * row, j] = power * series[row, i].real
                self.work[2 * row + 1, j] = power * series[row, i].imag
            power *= radius
        for i in range(coupling.shape[0]):  # conjugated, so that row C holds conj(c)
            self.work[COUPLING, i], self.work[COUPLING + 1, i] = coupling[i].real, -coupling[i].imag
        power = 1
        for i in range(self.half + 1):  # r^2n for n > 0, and then r^-2n for n < 0
            self.damping[self.half - i] = self.damping[self.size + self.half + i] = 1
            self.damping[self.half + i] = self.damping[self.size + self.half - i] = power
            power = power * radius * radius if power > 1e-60 else 0  # subnormal numbers are slow

    cdef Py_ssize_t taps_for(self, double precision) noexcept nogil:
        """How many terms of the series matter, to a relative precision."""
        return <Py_ssize_t> min(<double> self.size, 3 + ceil(max(0.0, log(precision) / log(self.radius))))

    cdef void correlate(self, int taps_row, Py_ssize_t taps, Py_ssize_t first, int out, Py_ssize_t out_first,
                        Py_ssize_t count) noexcept nogil:
        kernels.correlate(
            taps, &self.work[taps_row, 0], &self.work[taps_row + 1, 0], count, &self.work[PADDED, first],
            &self.work[PADDED + 1, first], &self.work[out, out_first], &self.work[out + 1, out_first],
        )

    cdef void convolve(self, int taps_row, Py_ssize_t taps, int out, Py_ssize_t count) noexcept nogil:
        """PADDED with the leading taps of a series that is stored in reverse."""
        cdef Py_ssize_t skipped = self.taps - taps, first = self.size - taps + 1
        kernels.correlate(
            taps, &self.work[taps_row, skipped], &self.work[taps_row + 1, skipped], count, &self.work[PADDED, first],
            &self.work[PADDED + 1, first], &self.work[out, 0], &self.work[out + 1, 0],
        )

    cdef void invert(self, Py_ssize_t taps) noexcept nogil:
        """Eq. 5.24. PADDED holds the wanted a[-N ... -1], then the wanted b[-1 ... N-1] / r."""
        self.convolve(INNER_RECIPROCAL, taps, E, self.half)
        self.correlate(OUTER_RECIPROCAL, taps, self.size + self.half, E, self.half, self.half + 1)

    cdef void load_damped(self, Py_ssize_t first) noexcept nogil:
        """Copy E to PADDED, times the factors that start at the given place in `damping`."""
        cdef Py_ssize_t i, part
        cdef double *padded
        cdef const double *e
        cdef const double *damping = &self.damping[first]
        for part in range(2):
            padded, e = &self.work[PADDED + part, self.size], &self.work[E + part, 0]
            for i in range(self.size):
                padded[i] = e[i] * damping[i]

    cdef void advance(self, Py_ssize_t taps, double negligible) noexcept nogil:
        """Eqs. 5.25 and 5.26: replace the increment in E with the next."""
        cdef Py_ssize_t first = 0, last = self.size
        cdef int i, part, n = self.half, size = self.size
        cdef double r = self.radius
        cdef double *padded
        cdef const double *a
        cdef const double *b
        cdef const double *c
        self.load_damped(0)
        self.convolve(INNER, taps, A, size)
        self.load_damped(size)
        self.correlate(OUTER, taps, size + 1, B, 0, n)  # b / r
        # Only the ends of a fade, and once they are below what the sum needs, they are left out.
        while first < n and fabs(self.work[A, first]) + fabs(self.work[A + 1, first]) < negligible:
            first += 1
        while last > n and fabs(self.work[A, last - 1]) + fabs(self.work[A + 1, last - 1]) < negligible:
            last -= 1
        kernels.correlate(
            last - first, &self.work[A, first], &self.work[A + 1, first], size - 1, &self.work[COUPLING, 1 + first],
            &self.work[COUPLING + 1, 1 + first], &self.work[C, 1], &self.work[C + 1, 1],
        )
        for part in range(2):
            padded = &self.work[PADDED + part, size]
            a, b, c = &self.work[A + part, 0], &self.work[B + part, 0], &self.work[C + part, 0]
            for i in range(n - 1):
                padded[i] = (b[i] + (1 - 2 * part) * (n - 1 - i) * c[i + 1]) * (1 / r)
            padded[n - 1] = padded[n] = 0
            for i in range(n + 1, size):
                padded[i] = r * a[i - 1] + (1 - 2 * part) * (i - n) * c[i]
        self.invert(taps)

    def first_term(self, const cplx[:] g, double kappa):
        """The unknowns of pass 0 (Eq. 5.24), from the load's coefficients gamma g_k."""
        cdef Py_ssize_t i, n = self.half
        if g.shape[0] != self.size:
            raise ValueError("array lengths do not match")
        cdef cplx wanted, resultant = scaled(-1 / (1 + kappa), g[n - 1])  # Eq. 5.21a
        for i in range(self.size):
            if i < n:
                wanted = scaled(1 / self.radius, resultant if i == n - 1 else -g[i])
            else:
                wanted = scaled(-kappa, resultant) if i == n else g[i - 1]
            self.work[PADDED, self.size + i], self.work[PADDED + 1, self.size + i] = wanted.real, wanted.imag
        self.invert(self.taps)
        result = np.empty(self.size, complex)
        cdef cplx[::1] out = result
        for i in range(self.size):
            out[i] = make(self.work[E, i], self.work[E + 1, i])
        return result

    def run(self, cplx[::1] total, double tolerance, int max_passes):
        """Add increments to the first term, in place. Returns the passes made and whether they converged."""
        cdef Py_ssize_t i
        cdef int passes = 0
        cdef double first = 0, step, negligible
        if total.shape[0] != self.size:
            raise ValueError("array lengths do not match")
        with nogil:
            for i in range(self.size):
                self.work[E, i], self.work[E + 1, i] = total[i].real, total[i].imag
                first += fabs(total[i].real) + fabs(total[i].imag)
            step, negligible = first, 1e-3 * tolerance * first
            while passes < max_passes and tolerance * first < step < 1e3 * first:
                self.advance(min(self.taps, self.taps_for(negligible / step)), negligible)
                passes += 1
                step = 0
                for i in range(self.size):
                    total[i] = total[i] + make(self.work[E, i], self.work[E + 1, i])
                    step += fabs(self.work[E, i]) + fabs(self.work[E + 1, i])
        return passes, step <= tolerance * first

    def matrix(self):
        """Identity minus one pass, acting on interleaved real and imaginary parts."""
        cdef Py_ssize_t i, column
        result = np.eye(2 * self.size, order="F")
        cdef double[::1, :] out = result
        with nogil:
            for column in range(2 * self.size):
                for i in range(self.size):
                    self.work[E, i] = self.work[E + 1, i] = 0
                self.work[E + column % 2, column // 2] = 1
                self.advance(self.taps, 0)
                for i in range(2 * self.size):
                    out[i, column] -= self.work[E + i % 2, i // 2]
        return result
