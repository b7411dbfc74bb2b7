"""The series solution at arbitrary points: map each to the annulus, and read Eq. 6.3 from a table.

Row i of the table lies at sqrt(u) - sqrt(1 - u) = 2 (i - MARGIN) / (rows - 1 - 2 MARGIN) - 1, where
u = ln|zeta| / ln(radius). Column j lies at arg(zeta) = 2 pi (j - MARGIN) / (columns - 1 - 2 MARGIN) - pi.
A cell holds the sums of Eqs. 6.3b and 6.3a before their division by dz/dzeta, and the displacement.
"""
from common.kernels cimport OB_BLOCK, OB_CHANNELS
from libc.math cimport M_PI, NAN, log, sqrt
from series.maps cimport forward_block
from common.scalars cimport cplx, inverse, make, modulus, norm2, scaled
from series.stresses cimport Stress, stress_of

cdef enum:
    TABLE_MARGIN = 3
    MAX_NEWTON_STEPS = 12

MARGIN = TABLE_MARGIN
CHANNELS = OB_CHANNELS


cdef struct Block:
    Py_ssize_t count
    Py_ssize_t index[OB_BLOCK]
    cplx z[OB_BLOCK]
    cplx w[OB_BLOCK]
    cplx slope[OB_BLOCK]  # dz/dw
    double error[OB_BLOCK]  # squared relative size of the last Newton step


cdef class Evaluator:
    """Holds no state that a call changes, so threads may share it."""
    cdef const cplx[::1] charges, q
    cdef const double[::1] partial_sums
    cdef const double[:, :, ::1] table
    cdef double robin, a, h, log_radius
    cdef cplx center

    def __init__(self, cplx center, const cplx[::1] charges, const double[::1] partial_sums, double robin,
                 const cplx[::1] q, double a, double h, double radius, const double[:, :, ::1] table):
        if (table.shape[2] != OB_CHANNELS or min(table.shape[0], table.shape[1]) < 2 * TABLE_MARGIN + 2
                or min(charges.shape[0], q.shape[0]) < 2 or partial_sums.shape[0] != charges.shape[0]):
            raise ValueError("array shapes do not match")
        self.center, self.charges, self.partial_sums, self.robin = center, charges, partial_sums, robin
        self.q, self.a, self.h, self.log_radius, self.table = q, a, h, log(radius), table

    cdef double guess(self, Block *block) noexcept nogil:
        """A first w: two terms of the backward series far out, the forward map nearer in. Returns min |w|²."""
        cdef double x[OB_BLOCK]
        cdef double y[OB_BLOCK]
        cdef cplx w[OB_BLOCK]
        cdef Py_ssize_t near[OB_BLOCK]
        cdef Py_ssize_t i, count = 0
        cdef cplx scale = inverse(self.q[0])
        cdef double nearest = 1e300
        for i in range(block.count):
            block.w[i] = (block.z[i] - self.q[1]) * scale
            nearest = min(nearest, norm2(block.w[i]))
            if norm2(block.w[i]) < 4:
                near[count], x[count], y[count] = i, block.z[i].real, block.z[i].imag
                count += 1
        if count:
            forward_block(kernels, self.charges, self.partial_sums, self.robin, count, x, y, w)
        for i in range(count):
            block.w[near[i]] = w[i]
        return nearest

    cdef void invert(self, Block *block) noexcept nogil:
        """Solve Eq. A.6 for w, since the forward map is its inverse only to about a millimetre."""
        cdef double work[6][OB_BLOCK]
        cdef double nearest = self.guess(block), worst, size
        cdef Py_ssize_t i, _, terms = self.q.shape[0] - 1
        cdef cplx v, step
        if nearest >= 4:  # later terms are below rounding
            terms = min(terms, 2 + <Py_ssize_t> (60 / log(0.6 * nearest)))
        for _ in range(MAX_NEWTON_STEPS):
            for i in range(block.count):
                v = inverse(block.w[i])
                work[0][i], work[1][i] = v.real, v.imag
            kernels.horner(
                terms, <const double *> &self.q[1], block.count, work[0], work[1], work[2], work[3], work[4],
                work[5],
            )
            worst = 0
            for i in range(block.count):
                v = make(work[0][i], work[1][i])
                block.slope[i] = self.q[0] - v * v * make(work[4][i], work[5][i])
                step = self.q[0] * block.w[i] + make(work[2][i], work[3][i]) - block.z[i]
                step = step * inverse(block.slope[i])
                block.error[i] = size = norm2(step) * norm2(v)
                worst = max(worst, size)
                block.w[i] = block.w[i] - (step if size < 0.04 else scaled(0.2 / sqrt(size), step))
                if norm2(block.w[i]) < 0.98:  # the series grows wildly inside the unit circle
                    block.w[i] = scaled(0.99 / modulus(block.w[i]), block.w[i])
            if worst < 1e-14:
                break

    cdef void finish(self, Block *block, const unsigned char[::1] place, double[:, :] out) noexcept nogil:
        cdef double work[6][OB_BLOCK]
        cdef double sums[OB_BLOCK][OB_CHANNELS]
        cdef bint simulated[OB_BLOCK]
        cdef double rows = self.table.shape[0] - 1 - 2 * TABLE_MARGIN
        cdef double columns = self.table.shape[1] - 1 - 2 * TABLE_MARGIN
        cdef double u, angle, per_log = 1 / self.log_radius
        cdef Py_ssize_t i, k, at
        cdef cplx zeta, pole
        cdef Stress stress
        self.invert(block)
        for i in range(block.count):
            pole = block.w[i] - make(0, self.h + self.a)
            zeta = (pole + make(0, 2 * self.a)) * inverse(pole)
            work[0][i], work[1][i] = zeta.real, zeta.imag
            block.slope[i] = block.slope[i] * pole * pole * make(0, 0.5 / self.a)
        kernels.logarithm(block.count, work[0], work[1], work[2], work[3])
        for i in range(block.count):
            u, angle = work[2][i] * per_log, work[3][i]
            simulated[i] = -1e-10 < u < 1 + 1e-10 and block.error[i] < 1e-12
            u = min(u, 1.0) if u > 0 else 0  # also keeps NaN from becoming an index
            angle = angle if -4 < angle < 4 else 0
            work[4][i] = TABLE_MARGIN + 0.5 * rows * (1 + sqrt(u) - sqrt(1 - u))
            work[5][i] = TABLE_MARGIN + 0.5 * columns * (1 + angle * (1 / M_PI))
        kernels.interpolate(&self.table[0, 0, 0], self.table.shape[1], block.count, work[4], work[5], sums[0])
        for i in range(block.count):
            at = block.index[i]
            if place[at] != 1 and not simulated[i]:
                for k in range(5):
                    out[k, at] = NAN
                continue
            zeta = make(work[0][i], work[1][i])
            stress = stress_of(make(sums[i][0], sums[i][1]), make(sums[i][2], sums[i][3]), zeta, block.slope[i])
            out[0, at], out[1, at] = sums[i][4], sums[i][5]
            out[2, at], out[3, at], out[4, at] = stress.xx, stress.yy, stress.xy
        block.count = 0

    def fill(self, const double[:] x, const double[:] y, const unsigned char[::1] place, double[:, :] out):
        """Write the induced ux, uy, sxx, syy and sxy to the rows of out.

        place is 1 for a point that needs a value, 2 for one that gets a value only if it lies in the
        simulated ground, and 0 for one that gets NaN.
        """
        if not x.shape[0] == y.shape[0] == place.shape[0] == out.shape[1] or out.shape[0] < 5:
            raise ValueError("array shapes do not match")
        cdef Block block
        cdef Py_ssize_t i, k
        block.count = 0
        with nogil:
            for i in range(x.shape[0]):
                if place[i] == 0:
                    for k in range(5):
                        out[k, i] = NAN
                    continue
                block.index[block.count], block.z[block.count] = i, make(x[i], y[i]) - self.center
                block.count += 1
                if block.count == OB_BLOCK:
                    self.finish(&block, place, out)
            if block.count:
                self.finish(&block, place, out)
