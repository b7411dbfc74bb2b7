/* The functions that carry the surface conditions, by Eq. 4. With alpha = 1/2 - i lambda,
 *
 *     X = exp(alpha l) / (z - T1),    Y = (T2 - z) exp(alpha l),    K = exp(-2 i lambda l).
 */
#ifndef OVERBREAK_HALF_PLANE_H
#define OVERBREAK_HALF_PLANE_H

#include "../common/elementary.h"
#include "complex_lanes.h"

/* A point of the surface is the limit from below, so it sinks by this share of the free surface's width. */
#define SURFACE_DEPTH 1e-40
/* Where |exp(l) - 1|^2 is under this, l is formed from exp(l) - 1. */
#define SMALL_EXCESS2 0.25

/* A register of points, and those functions there. The arrays go by potential: X, then Y. */
typedef struct {
    cvec z;
    cvec log_map; /* l(z) */
    cvec ratio, d_ratio, d2_ratio; /* K, K', K'' */
    cvec plemelj[OB_MAX_POTENTIALS]; /* W(z) */
    cvec mirrored[OB_MAX_POTENTIALS]; /* W(conj z) */
    cvec log_derivative[OB_MAX_POTENTIALS]; /* W'(z) / W(z) */
    cvec pole_t1, pole_t2; /* 1 / (z - T1), 1 / (z - T2) */
    vec clamp_distance2; /* squared distance to the nearer of T1 and T2 */
} target;

/* W' / W. W is a power of z - T1 times the conjugate power of T2 - z. */
INLINE cvec plemelj_log_derivative(const ob_half_plane *plane, int potential, cvec pole_t1, cvec pole_t2) {
    const double real_power = potential == OB_STRESS ? -0.5 : 0.5;
    const cvec power_at_t1 = constant(real_power, -plane->lambda);
    const cvec power_at_t2 = constant(real_power, plane->lambda);
    return mul_add(power_at_t1, pole_t1, mul(power_at_t2, pole_t2));
}

/* l(z) - l(x0). It is small when the free surface is wide, and then its digits come from exp(l) - 1, as in log1p. */
INLINE cvec log_map_at(const ob_half_plane *plane, cvec z, cvec from_t1, cvec pole_t2) {
    const double span = plane->t2 - plane->t1;
    const double before = plane->x0 - plane->t1;
    const double after = plane->t2 - plane->x0;
    const cvec excess = scale(splat(-span / before), mul(pair(z.re - plane->x0, z.im), pole_t2)); /* exp(l) - 1 */
    const cvec exp_l = pair(-after / before * mul(from_t1, pole_t2).re, -span * after / before * pole_t2.im);

    const bits is_small = WHERE(norm2(excess) < SMALL_EXCESS2);
    const vec modulus2_excess = 2.0 * excess.re + norm2(excess); /* |exp(l)|^2 - 1 */
    const vec modulus2 = choose(is_small, 1.0 + modulus2_excess, norm2(exp_l));
    /* What adding 1 rounded away, times nearly the logarithm's derivative. */
    const vec lost = only(is_small, (modulus2_excess - (modulus2 - 1.0)) * (2.0 - modulus2));
    return pair(0.5 * (real_log(modulus2) + lost), argument(exp_l.re, exp_l.im));
}

INLINE target half_plane_target(const ob_half_plane *plane, cvec z) {
    target at;
    z.im = smaller(z.im, splat(-SURFACE_DEPTH * (plane->t2 - plane->t1)));
    const cvec from_t1 = pair(z.re - plane->t1, z.im);
    const cvec from_t2 = pair(z.re - plane->t2, z.im);
    at.z = z;
    at.pole_t1 = inverse(from_t1);
    at.pole_t2 = inverse(from_t2);
    at.clamp_distance2 = smaller(norm2(from_t1), norm2(from_t2));
    at.log_map = log_map_at(plane, z, from_t1, at.pole_t2);

    /* exp(alpha l) = exp(l / 2) exp(-i lambda Re l) exp(lambda Im l), and the mirror image has conj l. */
    const cvec root = complex_exp(scale(splat(0.5), at.log_map));
    const cvec phase = turn(-plane->lambda * at.log_map.re);
    const vec growth = real_exp(plane->lambda * at.log_map.im);
    const cvec power = scale(growth, mul(root, phase));
    const cvec mirrored_power = scale(1.0 / growth, mul(conjugate(root), phase));

    at.ratio = scale(growth * growth, mul(phase, phase));
    const cvec ratio_log_derivative = times_i(splat(-2 * plane->lambda), sub(at.pole_t1, at.pole_t2));
    at.d_ratio = mul(at.ratio, ratio_log_derivative);
    at.d2_ratio = mul(at.d_ratio, sub(ratio_log_derivative, add(at.pole_t1, at.pole_t2)));

    at.plemelj[OB_STRESS] = mul(power, at.pole_t1);
    at.mirrored[OB_STRESS] = mul(mirrored_power, conjugate(at.pole_t1));
    at.plemelj[OB_DISPLACEMENT] = negated(mul(power, from_t2));
    at.mirrored[OB_DISPLACEMENT] = negated(mul(mirrored_power, conjugate(from_t2)));
    for (int p = 0; p < OB_MAX_POTENTIALS; p++)
        at.log_derivative[p] = plemelj_log_derivative(plane, p, at.pole_t1, at.pole_t2);
    return at;
}

/* With no surface W = K = 1, and all the rest is zero. */
INLINE target whole_plane_target(cvec z) {
    const cvec one = constant(1, 0);
    return (target){.z = z, .ratio = one, .plemelj = {one, one}, .mirrored = {one, one}};
}

#endif
