/* The data that the integral method's kernels read. docs/integral.md defines the symbols.
 *
 * A potential is W(z) R(z), with W = X for stress and W = Y for displacement; these are the two "sets". R is held as
 *     R(z) = D1(z) + conj D2(conj z),    D1 = sum of a / (z - t),    D2 = sum of b / (z - t) + c / (z - t)^2,
 * so that every pole t lies in the ground's half plane. K = W(z) / conj W(conj z) is the same for both sets.
 */
#ifndef OVERBREAK_WALL_SUMS_H
#define OVERBREAK_WALL_SUMS_H

#include <stddef.h>

#define OB_MAX_ORDER 20
#define OB_MAX_TERMS 64
#define OB_MAX_DEPTH 128
/* Beyond this many half lengths from a panel's middle, its Gauss rule is accurate. */
#define OB_REACH 1.5
/* A panel that stands in for finer ones is only as good as interpolation, so it needs more room. */
#define OB_PROJECTED_REACH 3.0

typedef struct {
    double t1, t2, x0; /* the free surface, and the point of it where l(z) is taken as zero */
    double kappa, lambda; /* lambda = ln(kappa) / 2 pi */
    double precision; /* series are cut at 2^-precision */
    /* Lambda(u): interleaved coefficients of its middle, left and right series, and the right one's constant */
    double middle[2 * OB_MAX_TERMS], left[2 * OB_MAX_TERMS], right[2 * OB_MAX_TERMS], far_right[2];
} ob_half_plane;

/* All doubles, so that a row of a NumPy array can be one. The ground lies to the right of start -> end. */
typedef struct {
    double origin[2], start[2], end[2]; /* the ends are measured from the origin */
    double start_rest[2], end_rest[2]; /* what rounding took from them, which matters to a tiny panel */
    double middle[2]; /* measured from start */
    double half_length;
    double start_floor, end_floor; /* logarithms stop falling this near each end */
    double slack; /* how far the true wall may lie inside the panel, in its parameter */
    double zone; /* the corner whose four panels this is among, or -1 */
    double projected; /* 1 if its density is the projection of a singular one */
    double child; /* the first of its two finer panels, or -1 */
    double spare;
    double shape[2 * (OB_MAX_ORDER + 1)]; /* monomial coefficients of t - middle */
} ob_panel;

/* Rows of the node table, which has one column for each node: panel by panel, then the openings' centres. */
enum { OB_POSITION = 0, OB_OFFSET = 2, OB_K = 4, OB_K_SLOPE = 6, OB_K_BEND = 8, OB_NODE_ROWS = 10 };

typedef struct {
    double center[2], radius;
    double accept; /* the squared distance beyond which the cell needs no opening */
    ptrdiff_t first, count; /* its nodes */
    ptrdiff_t halves[2]; /* -1 in a leaf */
    ptrdiff_t panel; /* of a leaf, or -1 */
    ptrdiff_t expansion; /* its place among the moments, or -1 if its nodes are summed one by one */
} ob_cell;

/* The net force on an opening. */
typedef struct {
    double center[2], level[2], strength[2], direct[2], image[2]; /* c, l(c), A, A / X(c), kappa A / X(conj c) */
} ob_force;

typedef struct {
    const ob_half_plane *half_plane;
    int order;
    const double *gauss_nodes;
    const double *to_weights; /* [j][k] = (k + 1/2) P_k(s_j) */
    const ob_panel *panels;
    ptrdiff_t node_count;
    const double *nodes;
    const double *strengths; /* [set][a, b, c][real, imaginary][node] */
    const ob_cell *cells;
    ptrdiff_t root_count, roots[2];
    int sets, terms;
    const double *moments; /* [expansion][terms + 1][set][D1, D2][real, imaginary] */
    ptrdiff_t force_count;
    const ob_force *forces;
} ob_wall_sums;

/* Rows of complex values that ob_weights_at writes. Each set has W(z), W(conj z) and their logarithmic slopes. */
enum { OB_LEVEL, OB_RATIO, OB_RATIO_SLOPE, OB_RATIO_BEND, OB_SET_WEIGHTS, OB_WEIGHT_ROWS = OB_SET_WEIGHTS + 8 };

#endif
