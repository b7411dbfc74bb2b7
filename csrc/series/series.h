/* The kernels of the series method. */
#ifndef OVERBREAK_SERIES_H
#define OVERBREAK_SERIES_H

#include <stddef.h>

/* out[i] = sum over j < taps of f[j] * x[i + j], for i < count. x must have OB_SPARE readable values beyond that. */
#define OB_SPARE 32
typedef void ob_correlate(ptrdiff_t taps, const double *f_re, const double *f_im, ptrdiff_t count,
                          const double *x_re, const double *x_im, double *out_re, double *out_im);

/* p = sum over k < terms of c[k] * x^k, and its derivative. c is interleaved. */
typedef void ob_horner(ptrdiff_t terms, const double *c, ptrdiff_t count, const double *x_re,
                       const double *x_im, double *p_re, double *p_im, double *slope_re, double *slope_im);

/* For one or three rows c[row][k] = (a, b) of interleaved complex pairs: the sums over k < terms of a Re x^k and of
 * b Im x^k. Each row gives four of out, OB_BLOCK apart: the real and imaginary parts of both sums. */
typedef void ob_waves(int rows, ptrdiff_t terms, const double *c, ptrdiff_t count, const double *x_re,
                      const double *x_im, double *out);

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
