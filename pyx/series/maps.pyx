"""The two directions of the first map, on one block of points. z is measured from the centre z_c."""
from common.arrays cimport complex_input, real_input
from common.blocks cimport SplitBlock, block_value, set_block_value
from common.scalars cimport cexp, cplx, inverse, make


cdef struct ForwardMap:
    Py_ssize_t count
    const cplx *points  # Z_k
    const double *partial_sums  # Q_1 + ... + Q_k
    double robin


cdef struct BackwardSeries:  # z = scale w + the sum over k < terms of falling[k] / w^k (Eq. A.6)
    cplx scale
    Py_ssize_t terms
    const cplx *falling


cdef ForwardMap forward_map_of(charges) except *:
    """From the Charges of csm.py."""
    cdef ForwardMap forward
    forward.count = len(charges.points)
    if forward.count < 2:
        raise ValueError("there must be two charges or more")
    forward.points = complex_input(charges.points, forward.count)
    forward.partial_sums = real_input(charges.partial_sums, forward.count)
    forward.robin = charges.robin
    return forward


cdef BackwardSeries backward_series_of(q) except *:
    """q starts with the coefficient of w."""
    cdef Py_ssize_t count = len(q)
    if count < 2:
        raise ValueError("the series needs two terms or more")
    cdef const cplx *coefficients = complex_input(q, count)
    return BackwardSeries(coefficients[0], count - 1, &coefficients[1])


cdef void forward_block(const ForwardMap *forward, Py_ssize_t count, const SplitBlock *z, cplx *w) noexcept nogil:
    """Eq. A.1, summed by parts. Each logarithm's cut then joins two neighbouring charges, inside the opening."""
    cdef SplitBlock logs
    cdef Py_ssize_t i
    kernels.log_chain(
        forward.count - 1, <const double *> forward.points, forward.partial_sums, count, z.re, z.im, logs.re, logs.im
    )
    for i in range(count):
        w[i] = block_value(z, i) * cexp(make(forward.robin + logs.re[i], logs.im[i]))


cdef void backward_block(const BackwardSeries *series, Py_ssize_t count, const cplx *w, SplitBlock *per_w, cplx *z,
                         cplx *slope) noexcept nogil:
    """Fill per_w with 1 / w, z by Eq. A.6, and slope, unless it is NULL, with dz/dw."""
    cdef SplitBlock total, total_slope  # the falling powers, as a polynomial in 1 / w
    cdef Py_ssize_t i
    cdef cplx v
    cdef cplx scale = series.scale
    for i in range(count):
        set_block_value(per_w, i, inverse(w[i]))
    kernels.horner(
        series.terms, <const double *> series.falling, count, per_w.re, per_w.im, total.re, total.im,
        total_slope.re if slope else NULL, total_slope.im,
    )
    for i in range(count):
        z[i] = scale * w[i] + block_value(&total, i)
    if slope == NULL:
        return
    for i in range(count):
        v = block_value(per_w, i)
        slope[i] = scale - v * v * block_value(&total_slope, i)
