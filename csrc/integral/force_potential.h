/* Lambda(u), the potential of a point force, by the three series of Eq. 12. */
#ifndef OVERBREAK_FORCE_POTENTIAL_H
#define OVERBREAK_FORCE_POTENTIAL_H

#include "../common/elementary.h"
#include "complex_lanes.h"

/* The middle series serves up to this |Re u|. There it needs OB_MAX_TERMS for full precision, and the others this. */
#define MIDDLE_RANGE 1.5
#define OUTER_TERMS 32
/* Lanes that a series does not serve get a harmless argument, and a ratio of zero gets a harmless reciprocal. */
#define IDLE_ARGUMENT 1e-3
#define LEAST_RATIO2 1e-99

typedef struct {
    cvec direct, mirrored; /* Lambda(u), Lambda(conj u) */
} lambda_pair;

INLINE double greatest(vec x) { return -least(-x); }

/* Log(-u) plus a power series, whose radius of convergence is 2 pi. */
INLINE lambda_pair by_middle_series(const ob_half_plane *plane, cvec u) {
    const cvec logarithm = complex_log(pair(-u.re, -u.im));
    const double inverse_ratio2 = 4 * OB_PI * OB_PI / greatest(norm2(u));
    lambda_pair sum = {constant(0, 0), constant(0, 0)};
    for (int n = terms_needed(plane->precision, inverse_ratio2, OB_MAX_TERMS) - 1; n >= 0; n--) {
        sum.direct = mul_add(sum.direct, u, broadcast(plane->middle_series[n]));
        sum.mirrored = mul_add(sum.mirrored, conjugate(u), broadcast(plane->middle_series[n]));
    }
    sum.direct = add(sum.direct, logarithm);
    sum.mirrored = add(sum.mirrored, conjugate(logarithm));
    return sum;
}

/* The left and right series both run in x = exp(-+u), and share the factor sqrt(x) exp(-i lambda u). */
INLINE lambda_pair by_outer_series(const ob_half_plane *plane, cvec u, bits is_outer) {
    const bits is_right = WHERE(u.re > 0.0);
    const cvec root = complex_exp(scale(times_sign(splat(-0.5), u.re), u));
    const cvec phase = turn(-plane->lambda * u.re);
    const cvec x = choose_pair(is_outer, mul(root, root), constant(0, 0));
    const vec growth = real_exp(plane->lambda * u.im);
    const double inverse_ratio2 = 1 / (LEAST_RATIO2 + greatest(norm2(x)));
    lambda_pair sum = {constant(0, 0), constant(0, 0)};
    for (int n = terms_needed(plane->precision, inverse_ratio2, OUTER_TERMS) - 1; n >= 0; n--) {
        const cvec term = choose_pair(is_right, broadcast(plane->right_series[n]), broadcast(plane->left_series[n]));
        sum.direct = mul_add(sum.direct, x, term);
        sum.mirrored = mul_add(sum.mirrored, conjugate(x), term);
    }
    sum.direct = scale(growth, mul(sum.direct, mul(root, phase)));
    sum.mirrored = scale(1.0 / growth, mul(sum.mirrored, mul(conjugate(root), phase)));

    /* The right series has the constant -pi cot(pi alpha) - i pi sign(Im u). */
    sum.direct.re += only(is_right, splat(plane->right_constant.re));
    sum.direct.im += only(is_right, plane->right_constant.im + times_sign(splat(-OB_PI), u.im));
    sum.mirrored.re += only(is_right, splat(plane->right_constant.re));
    sum.mirrored.im += only(is_right, plane->right_constant.im + times_sign(splat(OB_PI), u.im));
    return sum;
}

/* For -2 pi <= Im u <= pi. */
INLINE lambda_pair force_potential(const ob_half_plane *plane, cvec u) {
    /* Lambda(u + 2 pi i) = -kappa Lambda(u) brings Im u into [-pi, pi]. */
    const bits is_shifted = WHERE(u.im < -OB_PI);
    u.im = choose(is_shifted, u.im + 2 * OB_PI, u.im);

    const bits is_outer = WHERE(magnitude(u.re) > MIDDLE_RANGE);
    lambda_pair out = {constant(0, 0), constant(0, 0)};
    if (any(~is_outer)) out = by_middle_series(plane, choose_pair(is_outer, constant(IDLE_ARGUMENT, 0), u));
    if (any(is_outer)) {
        const lambda_pair outer = by_outer_series(plane, u, is_outer);
        out.direct = choose_pair(is_outer, outer.direct, out.direct);
        out.mirrored = choose_pair(is_outer, outer.mirrored, out.mirrored);
    }
    out.direct = scale(choose(is_shifted, splat(-1 / plane->kappa), splat(1)), out.direct);
    out.mirrored = scale(choose(is_shifted, splat(-plane->kappa), splat(1)), out.mirrored);
    return out;
}

#endif
