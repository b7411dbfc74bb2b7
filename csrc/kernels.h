/* Vector kernels. None allocates, and complex values travel as separate real and imaginary arrays. */
#ifndef OVERBREAK_KERNELS_H
#define OVERBREAK_KERNELS_H

#include <stddef.h>

#include "layers.h"

/* The most points that one call of a pointwise kernel takes: few enough to stay in the L1 cache. */
#define OB_BLOCK 128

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

/* Rows of out, real part then imaginary: Phi, (sxx - syy) / 2 + i sxy and, for two sets, 2G (ux + i uy).
 * zones is NULL, except when the targets are the nodes and the result is the compressed operator's. */
typedef void ob_field(const ob_layers *layers, int sets, ptrdiff_t count, const double *x, const double *y,
                      const double *zones, double *out, ptrdiff_t stride);

/* The multipole moments of one cell. */
typedef void ob_expand(const ob_layers *layers, const ob_cell *cell, double *moments);

/* The column-major matrix of wall traction, with all real parts before all imaginary ones on both sides.
 * The two sets of strengths are those of the densities 1 and i. targets has the rows x, y, the real and imaginary
 * parts of conj(dt) / dt, and zone. With no half plane, the kernel is that of the whole plane. */
typedef void ob_assemble(const ob_layers *layers, ptrdiff_t panel_count, const ptrdiff_t *panels, ptrdiff_t count,
                         const double *targets, double *matrix);

/* A function of complex points, with rows of real and imaginary parts as its result.
 * weights_at gives the OB_WEIGHT_ROWS, and special gives Lambda(u) and Lambda(conj u). */
typedef void ob_tabulate(const ob_half_plane *plane, ptrdiff_t count, const double *re, const double *im, double *out,
                         ptrdiff_t stride);

typedef struct {
    const char *name;
    ob_correlate *correlate;
    ob_horner *horner;
    ob_waves *waves;
    ob_log_chain *log_chain;
    ob_logarithm *logarithm;
    ob_interpolate *interpolate;
    ob_field *field;
    ob_expand *expand;
    ob_assemble *assemble;
    ob_tabulate *weights_at, *special;
} ob_kernels;

/* The paths that this processor and operating system can run, fastest first; NULL past the last. */
const ob_kernels *ob_available(int rank);

/* The path that OVERBREAK_SIMD names, or else the fastest. NULL if the named one is not available. */
const ob_kernels *ob_select(void);

#endif
