"""Direct Fourier sums on the roots of unity. Opposite orders, and opposite angles, share their products."""
from common.arrays cimport complex_output
from common.blocks cimport SplitBlock, block_length, set_block_value
from common.kernels cimport OB_WAVE_GROUP, ob_wave, ob_wave_totals
from common.scalars cimport cexp, cplx, make, scaled
from libc.math cimport M_PI

import numpy as np

cdef enum:
    # Sines are taken for the first this many roots, and for every this many after. The rest are products of two.
    ROOT_STRIDE = 32


cdef struct Wave:  # one term, of_cos cos(kt) + i of_sin sin(kt). It is ob_wave, with complex members.
    cplx of_cos, of_sin


def roots_of_unity(Py_ssize_t count):
    """exp(2 pi i k / count), for k from 0."""
    result = np.empty(count, complex)
    cdef cplx *roots = complex_output(result, count)
    cdef Py_ssize_t k, rest
    for k in range(count):
        rest = k % ROOT_STRIDE
        if rest == 0 or rest == k:
            roots[k] = cexp(make(0, 2 * M_PI * k / count))
        else:
            roots[k] = roots[k - rest] * roots[rest]
    return result


cdef void store_both_ways(const ob_wave_totals *sums, Py_ssize_t first_angle, Py_ssize_t count, cplx *out,
                          Py_ssize_t length, Py_ssize_t origin) noexcept nogil:
    """The sums at angle j and at its negative go j places either side of out[origin], wrapping round on the left."""
    cdef Py_ssize_t i, behind
    cdef cplx even, odd
    for i in range(count):
        even = make(sums.cos_re[i], sums.cos_im[i])
        odd = make(-sums.sin_im[i], sums.sin_re[i])
        behind = origin - first_angle - i
        if behind < 0:
            behind += length
        out[behind] = even - odd
        out[origin + first_angle + i] = even + odd


cdef void sum_waves(const Wave *waves, Py_ssize_t terms, const cplx *roots, Py_ssize_t angles, cplx[:, ::1] out,
                    Py_ssize_t origin) noexcept nogil:
    """Sum each series of `terms` waves into its row of out, at the angles of the first roots and their negatives."""
    cdef SplitBlock points
    cdef ob_wave_totals sums[OB_WAVE_GROUP]
    cdef int group = OB_WAVE_GROUP if out.shape[0] % OB_WAVE_GROUP == 0 else 1
    cdef Py_ssize_t count, first_row, member, i
    cdef Py_ssize_t start = 0
    while start < angles:
        count = block_length(start, angles)
        for i in range(count):
            set_block_value(&points, i, roots[start + i])
        first_row = 0
        while first_row < out.shape[0]:
            kernels.waves(group, terms, <const ob_wave *> &waves[first_row * terms], count, points.re, points.im, sums)
            for member in range(group):
                store_both_ways(&sums[member], start, count, &out[first_row + member, 0], out.shape[1], origin)
            first_row += group
        start += count


def fourier_coefficients(const cplx[:, ::1] samples, const cplx[::1] roots, Py_ssize_t highest):
    """Of each row of samples at an odd number of roots, for the orders -highest to highest."""
    cdef Py_ssize_t count = roots.shape[0]
    if count % 2 == 0 or samples.shape[1] != count or not 0 <= highest < count:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t rows = samples.shape[0]
    cdef Py_ssize_t terms = count // 2 + 1
    result = np.empty((rows, 2 * highest + 1), complex)
    storage = np.empty(2 * rows * terms, complex)
    cdef cplx[:, ::1] out = result
    cdef Wave *waves = <Wave *> complex_output(storage, 2 * rows * terms)
    cdef Py_ssize_t row, k
    cdef cplx opposite
    cdef double weight = 1.0 / count
    with nogil:
        for row in range(rows):
            for k in range(terms):
                opposite = samples[row, count - k] if k else make(0, 0)
                waves[row * terms + k].of_cos = scaled(weight, opposite + samples[row, k])
                waves[row * terms + k].of_sin = scaled(weight, opposite - samples[row, k])
        sum_waves(waves, terms, &roots[0], highest + 1, out, highest)
    return result


def fourier_values(const cplx[:, ::1] series, const cplx[::1] roots, Py_ssize_t lowest):
    """At the roots, of each row of coefficients. Their orders run up from `lowest`, through zero."""
    cdef Py_ssize_t highest = lowest + series.shape[1] - 1
    if roots.shape[0] == 0 or not lowest <= 0 <= highest:
        raise ValueError("array shapes do not match")
    cdef Py_ssize_t rows = series.shape[0]
    cdef Py_ssize_t terms = max(highest, -lowest) + 1
    result = np.empty((rows, roots.shape[0]), complex)
    storage = np.empty(2 * rows * terms, complex)
    cdef cplx[:, ::1] out = result
    cdef Wave *waves = <Wave *> complex_output(storage, 2 * rows * terms)
    cdef Py_ssize_t row, k
    cdef cplx positive, negative  # the coefficients of orders k and -k
    with nogil:
        for row in range(rows):
            for k in range(terms):
                positive = series[row, k - lowest] if k <= highest else make(0, 0)
                negative = series[row, -k - lowest] if 0 < k <= -lowest else make(0, 0)
                waves[row * terms + k].of_cos = positive + negative
                waves[row * terms + k].of_sin = positive - negative
        sum_waves(waves, terms, &roots[0], roots.shape[0] // 2 + 1, out, 0)
    return result
