"""The series solution at arbitrary points: map each to the annulus, and read the sums of Eq. 6.3 from a table.

u = ln|zeta| / ln(alpha) is 0 on the surface and 1 on the wall. The table's rows are evenly spaced in
sqrt(u) - sqrt(1 - u), from -1 to 1, and its columns in arg(zeta), from -pi to pi. It has TABLE_MARGIN more of each on
every side, for the interpolation's stencil.
"""
cimport cython
from common.arrays cimport complex_input
from common.blocks cimport SplitBlock, block_value, set_block_value
from common.components cimport Components, components_of, set_no_value
from common.kernels cimport OB_BLOCK, OB_CHANNELS, OB_STENCIL
from common.scalars cimport cplx, inverse, make, modulus, norm2, scaled
from libc.math cimport INFINITY, M_PI, log, sqrt

import numpy as np

# Names that end in 2 are squares of moduli.
cdef const double FAR2 = 4  # beyond this |w|, the first two terms of the backward series are a good first guess
cdef const double LONGEST_STEP = 0.2  # of Newton's method, over |w|
cdef const double LONGEST_STEP2 = 0.04
cdef const double CONVERGED2 = 1e-14  # the step after one this small would be lost in rounding
cdef const double SOLVED2 = 1e-12  # a point whose last step was longer has no image
cdef const double LEAST_W = 0.99  # the series grows wildly further inside the unit circle
cdef const double LEAST_W2 = 0.98
cdef const double EDGE_ROUNDING = 1e-10  # of u, at the wall and the surface
# Far out, the series is cut where |w|^-k has fallen to exp(-30). The first guess may overstate |w|² by up to 1 / 0.6.
cdef const double LOG_TAIL2 = 60
cdef const double GUESS_SLACK2 = 0.6
cdef const double LARGEST_ANGLE = 4  # anything over pi; only NaN fails the test

cdef enum:
    MAX_NEWTON_STEPS = 12
    MARGIN = OB_STENCIL // 2


cdef struct Cell:  # TABLE_CELL
    cplx phi_prime, traction, displacement
    cplx unused  # fills the cell to OB_CHANNELS doubles, which is one register of the widest kind


TABLE_CELL = np.dtype([("phi_prime", complex), ("traction", complex), ("displacement", complex), ("unused", complex)])
TABLE_MARGIN = MARGIN


def set_table_rows(sums, Cell[:, ::1] rows):
    """From the sums' values round each row's circle. Those start at the angle 0; a row's margins wrap round."""
    cdef Py_ssize_t count = rows.shape[1] - 1 - 2 * MARGIN
    if count < 2 * MARGIN:
        raise ValueError("array shapes do not match")
    cdef const cplx *phi_prime = complex_input(sums.phi_prime, rows.shape[0] * count)
    cdef const cplx *traction = complex_input(sums.traction, rows.shape[0] * count)
    cdef const cplx *displacement = complex_input(sums.displacement, rows.shape[0] * count)
    cdef Py_ssize_t row, column, angle, sample
    with nogil:
        for row in range(rows.shape[0]):
            angle = count // 2 - MARGIN
            for column in range(rows.shape[1]):
                sample = row * count + angle
                rows[row, column] = Cell(phi_prime[sample], traction[sample], displacement[sample], 0)
                angle = angle + 1 if angle + 1 < count else 0


cdef struct Points:  # one block, on its way from the ground to the table
    Py_ssize_t count
    Py_ssize_t index[OB_BLOCK]  # in the caller's arrays
    cplx z[OB_BLOCK]  # measured from z_c
    cplx w[OB_BLOCK]
    cplx slope[OB_BLOCK]  # dz/dw, and then dz/dzeta
    double last_step2[OB_BLOCK]  # of Newton's method, over |w|
    SplitBlock zeta
    double row[OB_BLOCK]
    double column[OB_BLOCK]
    bint in_annulus[OB_BLOCK]


@cython.final
cdef class Evaluator:
    """Reads a table of TABLE_CELL through a ConformalMap. A call changes nothing, so threads may share it."""
    cdef object q, charges  # hold the arrays of the two maps
    cdef ForwardMap forward
    cdef AnnulusMap mapping
    cdef double log_radius
    cdef const Cell[:, ::1] table

    def __init__(self, mapping, const Cell[:, ::1] table):
        if sizeof(Cell) != OB_CHANNELS * sizeof(double) or min(table.shape[0], table.shape[1]) < 2 * MARGIN + 2:
            raise ValueError("array shapes do not match")
        self.q = mapping.q
        self.charges = mapping.charges
        self.forward = forward_map_of(self.charges)
        self.mapping = annulus_map_of(mapping)
        self.log_radius = log(mapping.alpha)
        self.table = table

    cdef double guess_w(self, Points *points) noexcept nogil:
        """Two terms of the backward series far out, and the forward map nearer in. Returns the least |w|²."""
        cdef SplitBlock near_z
        cdef cplx near_w[OB_BLOCK]
        cdef Py_ssize_t near[OB_BLOCK]
        cdef Py_ssize_t i
        cdef Py_ssize_t near_count = 0
        cdef cplx per_scale = inverse(self.mapping.series.scale)
        cdef cplx constant_term = self.mapping.series.falling[0]
        cdef double nearest2 = INFINITY
        for i in range(points.count):
            points.w[i] = (points.z[i] - constant_term) * per_scale
            nearest2 = min(nearest2, norm2(points.w[i]))
            if norm2(points.w[i]) < FAR2:
                near[near_count] = i
                set_block_value(&near_z, near_count, points.z[i])
                near_count += 1
        if near_count:
            forward_block(&self.forward, near_count, &near_z, near_w)
        for i in range(near_count):
            points.w[near[i]] = near_w[i]
        return nearest2

    cdef void find_w(self, Points *points) noexcept nogil:
        """Solve Eq. A.6 by Newton's method, since the forward map is its inverse only to about a millimetre."""
        cdef BackwardSeries series = self.mapping.series
        cdef SplitBlock per_w
        cdef cplx z[OB_BLOCK]
        cdef cplx step, w
        cdef double step2, worst2
        cdef Py_ssize_t i, _
        cdef double nearest2 = self.guess_w(points)
        if nearest2 >= FAR2:
            series.terms = min(series.terms, 2 + <Py_ssize_t> (LOG_TAIL2 / log(GUESS_SLACK2 * nearest2)))
        for _ in range(MAX_NEWTON_STEPS):
            backward_block(&series, points.count, points.w, &per_w, z, points.slope)
            worst2 = 0
            for i in range(points.count):
                step = (z[i] - points.z[i]) * inverse(points.slope[i])
                step2 = norm2(step) * norm2(block_value(&per_w, i))
                points.last_step2[i] = step2
                worst2 = max(worst2, step2)
                if not step2 < LONGEST_STEP2:
                    step = scaled(LONGEST_STEP / sqrt(step2), step)
                w = points.w[i] - step
                if norm2(w) < LEAST_W2:
                    w = scaled(LEAST_W / modulus(w), w)
                points.w[i] = w
            if worst2 < CONVERGED2:
                break

    cdef void find_zeta(self, Points *points) noexcept nogil:
        """Verruijt's map (Eq. A.9a)."""
        cdef double a = self.mapping.a
        cdef double h = self.mapping.h
        cdef cplx denominator
        cdef Py_ssize_t i
        for i in range(points.count):
            denominator = points.w[i] - make(0, h + a)
            set_block_value(&points.zeta, i, (denominator + make(0, 2 * a)) * inverse(denominator))
            points.slope[i] = points.slope[i] * denominator * denominator * make(0, 0.5 / a)

    cdef void find_cells(self, Points *points) noexcept nogil:
        """Each point's fractional row and column. One that is off the annulus goes to its edge."""
        cdef SplitBlock log_zeta
        cdef double row_steps = self.table.shape[0] - 1 - 2 * MARGIN
        cdef double column_steps = self.table.shape[1] - 1 - 2 * MARGIN
        cdef double per_log_radius = 1 / self.log_radius
        cdef double u, angle
        cdef Py_ssize_t i
        kernels.logarithm(points.count, points.zeta.re, points.zeta.im, log_zeta.re, log_zeta.im)
        for i in range(points.count):
            u = log_zeta.re[i] * per_log_radius
            angle = log_zeta.im[i]
            points.in_annulus[i] = -EDGE_ROUNDING < u < 1 + EDGE_ROUNDING and points.last_step2[i] < SOLVED2
            # These two lines also keep NaN from becoming an index.
            u = min(u, 1.0) if u > 0 else 0
            angle = angle if -LARGEST_ANGLE < angle < LARGEST_ANGLE else 0
            points.row[i] = MARGIN + 0.5 * row_steps * (1 + sqrt(u) - sqrt(1 - u))
            points.column[i] = MARGIN + 0.5 * column_steps * (1 + angle * (1 / M_PI))

    cdef void locate(self, Points *points) noexcept nogil:
        self.find_w(points)
        self.find_zeta(points)
        self.find_cells(points)

    cdef void evaluate(self, Points *points, const unsigned char *in_ground, const Components *out) noexcept nogil:
        cdef Cell sums[OB_BLOCK]
        cdef Stress stress
        cdef Py_ssize_t i, point
        self.locate(points)
        kernels.interpolate(
            <const double *> &self.table[0, 0], self.table.shape[1], points.count, points.row, points.column,
            <double *> sums,
        )
        for i in range(points.count):
            point = points.index[i]
            if in_ground[point] or points.in_annulus[i]:
                stress = stress_of(sums[i].phi_prime, sums[i].traction, block_value(&points.zeta, i), points.slope[i])
                set_field(out, point, sums[i].displacement, stress)
            else:
                set_no_value(out, point)

    def rows_at(self, const double[:] x, const double[:] y):
        """The fractional row of each point. Its stencil reaches no more than TABLE_MARGIN rows either way."""
        if x.shape[0] != y.shape[0]:
            raise ValueError("array lengths do not match")
        rows = np.empty(x.shape[0])
        cdef double[::1] row = rows
        cdef Points points
        cdef Py_ssize_t i
        cdef Py_ssize_t start = 0
        with nogil:
            while start < x.shape[0]:
                points.count = min(<Py_ssize_t> OB_BLOCK, x.shape[0] - start)
                for i in range(points.count):
                    points.z[i] = make(x[start + i], y[start + i]) - self.mapping.center
                self.locate(&points)
                for i in range(points.count):
                    row[start + i] = points.row[i]
                start += points.count
        return rows

    def fill(self, const double[:] x, const double[:] y, const unsigned char[::1] in_ground,
             const unsigned char[::1] near_ground, out):
        """Write the induced ux, uy, sxx, syy and sxy to out.

        A point that is not near the ground gets NaN. So does one that is in neither the real ground nor the simulated.
        """
        if not x.shape[0] == y.shape[0] == in_ground.shape[0] == near_ground.shape[0]:
            raise ValueError("array lengths do not match")
        cdef Components field = components_of(out, x.shape[0])
        cdef Points points
        cdef Py_ssize_t i
        points.count = 0
        with nogil:
            for i in range(x.shape[0]):
                if not near_ground[i]:
                    set_no_value(&field, i)
                    continue
                points.index[points.count] = i
                points.z[points.count] = make(x[i], y[i]) - self.mapping.center
                points.count += 1
                if points.count == OB_BLOCK:
                    self.evaluate(&points, &in_ground[0], &field)
                    points.count = 0
            if points.count:
                self.evaluate(&points, &in_ground[0], &field)
