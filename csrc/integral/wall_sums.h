/* The data that the integral method's kernels read. "Eq. n" in this folder is equation n of docs/integral.md.
 *
 * A potential is W(z) R(z), where the Plemelj function W is X for stress and Y for displacement. By Eq. 14,
 *
 *     R(z) = D1(z) + conj D2(conj z),    D1 = sum of a / (z - t),    D2 = sum of b / (z - t) + c / (z - t)^2,
 *
 * so that every source point t lies in the ground's half plane.
 *
 *     l(z)        the log map, Log((z - T1) / (T2 - z))
 *     K(z)        W(z) / conj W(conj z), which is the same for X and Y
 *     Lambda(u)   the potential of a point force
 *     s           a panel's own variable, from -1 to 1
 *
 * The structs marked "record" are filled or read in Python, where methods/integral/records.py mirrors them.
 */
#ifndef OVERBREAK_WALL_SUMS_H
#define OVERBREAK_WALL_SUMS_H

#include <stddef.h>

#define OB_MAX_ORDER 20 /* nodes on a panel */
#define OB_MAX_TERMS 64 /* of a series; enough for full precision wherever one is used */
#define OB_MAX_DEPTH 128 /* of the tree of cells */
/* Beyond this many half lengths from a panel's middle, its Gauss rule is accurate. */
#define OB_REACH 1.5
/* A panel that stands in for finer ones is only as good as interpolation, so it needs more room. */
#define OB_PROJECTED_REACH 3.0
/* In place of the number of a corner, panel, cell or expansion. */
#define OB_NONE (-1)

/* The potentials that are summed together: Phi with X, and phi with Y. */
enum { OB_STRESS, OB_DISPLACEMENT, OB_MAX_POTENTIALS };
/* To assemble a matrix, the same two places hold the stress potentials of the densities 1 and i. */
enum { OB_DENSITY_ONE, OB_DENSITY_I };

/* One complex number, laid out as NumPy's. */
typedef struct {
    double re, im;
} ob_complex;

/* An array of them with the parts apart, so that a register loads from it in one step. */
typedef struct {
    double *re, *im;
} ob_split;

/* Record. */
typedef struct {
    double t1, t2; /* the ends of the free surface */
    double x0; /* the point of it where l(z) is taken as zero */
    double kappa;
    double lambda; /* ln(kappa) / 2 pi */
    double precision; /* series are cut at 2^-precision */
    /* The coefficients of Lambda(u) in Eq. 12, for Re u near zero, well under it, and well over it. */
    ob_complex middle_series[OB_MAX_TERMS];
    ob_complex left_series[OB_MAX_TERMS];
    ob_complex right_series[OB_MAX_TERMS];
    ob_complex right_constant; /* -pi cot(pi alpha) */
} ob_half_plane;

/* Record: a Plemelj function W at a point z and at its mirror image. */
typedef struct {
    ob_complex value, mirrored; /* W(z), W(conj z) */
    ob_complex log_derivative, mirrored_log_derivative; /* W' / W at each */
} ob_plemelj;

/* Record: all that the surface conditions bring to one point. */
typedef struct {
    ob_complex log_map; /* l */
    ob_complex ratio, d_ratio, d2_ratio; /* K, K', K'' */
    ob_plemelj X, Y;
} ob_surface_terms;

/* Record. The ground lies to the right of start -> end. */
typedef struct {
    ob_complex origin;
    ob_complex start, end; /* measured from origin */
    ob_complex start_rounding, end_rounding; /* what rounding took from them, which matters to a tiny panel */
    ob_complex middle; /* t(0), measured from start */
    double half_length;
    double start_cutoff, end_cutoff; /* this near an end, the logarithm of the distance to it is held constant */
    double shape_error; /* how far the true wall may lie behind the panel, in s */
    /* These two are doubles because they are compared in vector registers. */
    double corner; /* the corner whose four panels this is among, or OB_NONE */
    double projected; /* 1 if its density is the projection of a singular one, and otherwise 0 */
    ptrdiff_t child; /* the first of the two finer panels that it stands for, or OB_NONE */
    ob_complex shape[OB_MAX_ORDER + 1]; /* the coefficients of t(s) - t(0) in powers of s */
} ob_panel;

/* Record: the net force on an opening, which acts at its centre z_c. */
typedef struct {
    ob_complex center;
    ob_complex log_map; /* l(z_c) */
    ob_complex strength; /* A */
    ob_complex pole; /* A / X(z_c) */
    ob_complex image; /* kappa A / X(conj z_c) */
} ob_force;

/* The strengths of Eq. 14 at every source point. */
typedef struct {
    ob_split a, b, c;
} ob_strengths;

/* A run of source points, and the circle that holds them. */
typedef struct {
    ob_complex center;
    double radius;
    double far_distance2; /* targets beyond this squared distance from the centre may take the cell as a whole */
    ptrdiff_t first, count; /* its points */
    ptrdiff_t first_half, second_half; /* the cells that it divides into; OB_NONE in a leaf */
    ptrdiff_t panel; /* if it is one panel, or OB_NONE */
    ptrdiff_t expansion; /* its place among the multipole expansions, or OB_NONE if its points are summed singly */
} ob_cell;

/* One term of Eq. 16 for one potential. */
typedef struct {
    ob_complex d1, d2;
} ob_moment;

/* Near-wall weights that are kept for targets that come again. They are stored in the order in which the walk of the
 * tree asks for them, which depends on the geometry alone. Sizes are in doubles. */
typedef struct {
    double *weights;
    ptrdiff_t capacity, filled;
    ptrdiff_t next; /* where this walk has got to */
} ob_near_memory;

typedef struct {
    const ob_half_plane *half_plane; /* NULL for the whole plane */

    int order;
    const double *gauss_nodes;
    const double *to_weights; /* [j][k] = (k + 1/2) P_k(s_j), with Legendre polynomials */
    const ob_panel *panels;

    /* The source points are the nodes, panel by panel, and then the openings' centres. */
    ob_split points;
    const ob_complex *from_middle; /* each node, measured from its panel's middle */
    const ob_surface_terms *surface_terms;

    int n_potentials; /* how many are loaded */
    ob_strengths strengths[OB_MAX_POTENTIALS];
    ptrdiff_t force_count;
    const ob_force *forces;

    /* One tree of cells holds the panels, and another the centres. */
    const ob_cell *cells;
    ptrdiff_t root_count, roots[2];
    int terms; /* an expansion has terms + 1 moments */
    const ob_moment *moments; /* [expansion][term][potential] */
} ob_wall_sums;

#endif
