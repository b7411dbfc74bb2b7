/* The kernels of the integral method. */
#ifndef OVERBREAK_INTEGRAL_H
#define OVERBREAK_INTEGRAL_H

#include <stddef.h>

#include "wall_sums.h"

/* Rows of out, real part then imaginary: Phi, (sxx - syy) / 2 + i sxy and, for two sets, 2G (ux + i uy).
 * zones is NULL, except when the targets are the nodes and the result is the compressed operator's. */
typedef void ob_field(const ob_wall_sums *layers, int sets, ptrdiff_t count, const double *x, const double *y,
                      const double *zones, double *out, ptrdiff_t stride);

/* The multipole moments of one cell. */
typedef void ob_expand(const ob_wall_sums *layers, const ob_cell *cell, double *moments);

/* The column-major matrix of wall traction, with all real parts before all imaginary ones on both sides.
 * The two sets of strengths are those of the densities 1 and i. targets has the rows x, y, the real and imaginary
 * parts of conj(dt) / dt, and zone. With no half plane, the kernel is that of the whole plane. */
typedef void ob_assemble(const ob_wall_sums *layers, ptrdiff_t panel_count, const ptrdiff_t *panels, ptrdiff_t count,
                         const double *targets, double *matrix);

/* A function of complex points, with rows of real and imaginary parts as its result.
 * weights_at gives the OB_WEIGHT_ROWS, and special gives Lambda(u) and Lambda(conj u). */
typedef void ob_tabulate(const ob_half_plane *plane, ptrdiff_t count, const double *re, const double *im, double *out,
                         ptrdiff_t stride);

#endif
