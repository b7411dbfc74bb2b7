/* The kernels of the integral method. wall_sums.h has the symbols. */
#ifndef OVERBREAK_INTEGRAL_H
#define OVERBREAK_INTEGRAL_H

#include <stddef.h>

#include "wall_sums.h"

/* The points at which a sum is wanted. */
typedef struct {
    ptrdiff_t count;
    ob_split z;
    /* NULL, unless the points are the nodes. Then it holds each one's corner, and the sum leaves out the near-wall
     * quadrature that the corners' compression replaces. */
    const double *corner;
    ob_near_memory *memory; /* NULL, or that of these targets. Only ob_field reads it. */
    /* Only ob_assemble reads these. A row of its matrix gives phi_factor Phi + traction_factor (the traction). */
    ob_split conj_tangent_sq; /* conj(dt) / dt */
    const double *phi_factor, *traction_factor;
} ob_targets;

/* The field of Eq. 2 at those points. */
typedef struct {
    ob_split d_phi; /* Phi */
    ob_split deviator; /* (sxx - syy) / 2 + i sxy */
    ob_split displacement; /* 2G (ux + i uy) */
} ob_field_values;

/* With one potential this gives the stress, and with two the displacement as well. */
typedef void ob_field(const ob_wall_sums *sums, int n_potentials, const ob_targets *targets,
                      const ob_field_values *out);

/* The multipole moments of one cell, by Eq. 16. Those of its halves must have been formed. */
typedef void ob_expand(const ob_wall_sums *sums, const ob_cell *cell, ob_moment *moments);

/* The column-major matrix from the density on the listed panels to the traction at the targets, which are nodes.
 * On both sides all real parts come before all imaginary ones. The densities 1 and i must be loaded. */
typedef void ob_assemble(const ob_wall_sums *sums, ptrdiff_t panel_count, const ptrdiff_t *panels,
                         const ob_targets *targets, double *matrix);

/* The functions of Eq. 4 at points of the ground. */
typedef void ob_surface_terms_at(const ob_half_plane *plane, ptrdiff_t count, const ob_complex *z,
                                 ob_surface_terms *out);

/* Lambda(u) and Lambda(conj u), for -2 pi <= Im u <= pi. */
typedef void ob_force_potential(const ob_half_plane *plane, ptrdiff_t count, const ob_complex *u, ob_complex *direct,
                                ob_complex *mirrored);

#endif
