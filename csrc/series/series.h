/* The kernels of the series method. An interleaved array holds each real part beside its imaginary part. */
#ifndef OVERBREAK_SERIES_H
#define OVERBREAK_SERIES_H

#include <stddef.h>

#include "../common/block.h"

/* out[i] = sum over j < taps of f[j] * x[i + j], for i < count. x must have OB_SPARE readable values beyond that. */
#define OB_SPARE 32
typedef void ob_correlate(ptrdiff_t taps, const double *f_re, const double *f_im, ptrdiff_t count,
                          const double *x_re, const double *x_im, double *out_re, double *out_im);

/* p = sum over k < terms of c[k] * x^k, and its derivative, unless slope_re is NULL. c is interleaved. */
typedef void ob_horner(ptrdiff_t terms, const double *c, ptrdiff_t count, const double *x_re,
                       const double *x_im, double *p_re, double *p_im, double *slope_re, double *slope_im);

/* One term of a Fourier series: the interleaved complex coefficients of cos kt and of sin kt. */
typedef struct {
    double of_cos[2], of_sin[2];
} ob_wave;

/* At each point, the sum of a series' cosine terms and the sum of its sine terms. */
typedef struct {
    double cos_re[OB_BLOCK], cos_im[OB_BLOCK], sin_re[OB_BLOCK], sin_im[OB_BLOCK];
} ob_wave_totals;

/* Sums one series, or OB_WAVE_GROUP of them that follow one another in `waves`, at the points x = exp(it).
 * A group shares the powers of x. */
#define OB_WAVE_GROUP 3
typedef void ob_waves(int series, ptrdiff_t terms, const ob_wave *waves, ptrdiff_t count, const double *x_re,
                      const double *x_im, ob_wave_totals *out);

/* out = sum over k < links of weight[k] * Log((z - p[k]) / (z - p[k + 1])). p is interleaved. */
typedef void ob_log_chain(ptrdiff_t links, const double *p, const double *weight, ptrdiff_t count,
                          const double *z_re, const double *z_im, double *out_re, double *out_im);

/* out = Log z, for z that is neither zero nor so large or small that |z|^2 leaves the normal range.
 * out_im may be NULL. */
typedef void ob_logarithm(ptrdiff_t count, const double *z_re, const double *z_im, double *out_re,
                          double *out_im);

/* Lagrange interpolation on OB_STENCIL x OB_STENCIL cells of a table with OB_CHANNELS values a cell.
 * row and column are fractional cell indices, far enough from the table's edges for the stencil.
 * out holds OB_CHANNELS values a point. */
#define OB_STENCIL 6
#define OB_CHANNELS 8
typedef void ob_interpolate(const double *table, ptrdiff_t columns, ptrdiff_t count, const double *row,
                            const double *column, double *out);

#endif
