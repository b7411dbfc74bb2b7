/* The functions that carry the surface conditions: l, X, Y and Lambda. wall_sums.h has the notation. */
#ifndef OVERBREAK_HALF_PLANE_H
#define OVERBREAK_HALF_PLANE_H

#include "../common/elementary.h"
#include "wall_sums.h"

typedef struct {
    cvec z, level, ratio, ratio_slope, ratio_bend; /* z, l(z), K(z), K'(z), K''(z) */
    cvec weight[2], mirrored[2], slope[2]; /* W(z), W(conj z), W'(z) / W(z) */
    cvec to_t1, to_t2; /* 1 / (z - T) */
    vec clearance2; /* squared distance to the nearer of T1 and T2 */
} target;

INLINE cvec log_slope(const ob_half_plane *plane, int set, cvec to_t1, cvec to_t2) {
    const cvec first = constant(set ? 0.5 : -0.5, -plane->lambda), second = constant(set ? 0.5 : -0.5, plane->lambda);
    return mul_add(first, to_t1, mul(second, to_t2));
}

INLINE target locate(const ob_half_plane *plane, cvec z) {
    const double span = plane->t2 - plane->t1, before = plane->x0 - plane->t1, after = plane->t2 - plane->x0;
    target at;
    z.im = smaller(z.im, splat(-1e-40 * span)); /* the surface is the limit from below */
    const cvec from_t1 = pair(z.re - plane->t1, z.im), from_t2 = pair(z.re - plane->t2, z.im);
    at.z = z;
    at.to_t1 = inverse(from_t1);
    at.to_t2 = inverse(from_t2);
    at.clearance2 = smaller(norm2(from_t1), norm2(from_t2));
    /* exp(l) and its excess over 1, which keeps the digits of a small l when the free surface is wide. */
    const cvec excess = scale(splat(-span / before), mul(pair(z.re - plane->x0, z.im), at.to_t2));
    const cvec ratio = pair(-after / before * mul(from_t1, at.to_t2).re, -span * after / before * at.to_t2.im);
    const bits small = WHERE(norm2(excess) < 0.25);
    const vec extra = 2.0 * excess.re + norm2(excess), modulus2 = choose(small, 1.0 + extra, norm2(ratio));
    const vec lost = only(small, (extra - (modulus2 - 1.0)) * (2.0 - modulus2));
    at.level = pair(0.5 * (real_log(modulus2) + lost), argument(ratio.re, ratio.im));

    const cvec root = complex_exp(scale(splat(0.5), at.level)), spin = turn(-plane->lambda * at.level.re);
    const vec growth = real_exp(plane->lambda * at.level.im);
    const cvec power = scale(growth, mul(root, spin)), mirrored = scale(1.0 / growth, mul(conjugate(root), spin));
    at.ratio = scale(growth * growth, mul(spin, spin));
    const cvec rate = times_i(splat(-2 * plane->lambda), sub(at.to_t1, at.to_t2));
    at.ratio_slope = mul(at.ratio, rate);
    at.ratio_bend = mul(at.ratio_slope, sub(rate, add(at.to_t1, at.to_t2)));
    at.weight[0] = mul(power, at.to_t1);
    at.mirrored[0] = mul(mirrored, conjugate(at.to_t1));
    at.weight[1] = scale(splat(-1), mul(power, from_t2));
    at.mirrored[1] = scale(splat(-1), mul(mirrored, conjugate(from_t2)));
    for (int set = 0; set < 2; set++) at.slope[set] = log_slope(plane, set, at.to_t1, at.to_t2);
    return at;
}

/* Lambda(u) and Lambda(conj u), for -2 pi <= Im u <= pi. */
INLINE void special_pair(const ob_half_plane *plane, cvec u, cvec out[2]) {
    const bits wrapped = WHERE(u.im < -OB_PI), outer = WHERE(magnitude(u.re) > 1.5);
    u.im = choose(wrapped, u.im + 2 * OB_PI, u.im);
    out[0] = out[1] = constant(0, 0);
    if (any(~outer)) {
        const cvec v = choose_pair(outer, constant(1e-3, 0), u), log = complex_log(pair(-v.re, -v.im));
        const double inverse_ratio2 = 4 * OB_PI * OB_PI / -least(-norm2(v));
        for (int k = terms_needed(plane->precision, inverse_ratio2, OB_MAX_TERMS) - 1; k >= 0; k--) {
            out[0] = mul_add(out[0], v, interleaved(plane->middle + 2 * k));
            out[1] = mul_add(out[1], conjugate(v), interleaved(plane->middle + 2 * k));
        }
        out[0] = add(out[0], log);
        out[1] = add(out[1], conjugate(log));
    }
    if (any(outer)) {
        const bits right = WHERE(u.re > 0.0);
        /* Both outer series run in exp(-|Re u|), and share the factor exp(-|Re u| / 2 - i lambda u). */
        const cvec root = complex_exp(scale(times_sign(splat(-0.5), u.re), u)), spin = turn(-plane->lambda * u.re);
        const cvec x = choose_pair(outer, mul(root, root), constant(0, 0));
        const vec growth = real_exp(plane->lambda * u.im);
        cvec sum[2] = {constant(0, 0), constant(0, 0)};
        for (int k = terms_needed(plane->precision, 1 / (1e-99 - least(-norm2(x))), 32) - 1; k >= 0; k--) {
            const cvec c = choose_pair(right, interleaved(plane->right + 2 * k), interleaved(plane->left + 2 * k));
            sum[0] = mul_add(sum[0], x, c);
            sum[1] = mul_add(sum[1], conjugate(x), c);
        }
        sum[0] = scale(growth, mul(sum[0], mul(root, spin)));
        sum[1] = scale(1.0 / growth, mul(sum[1], mul(conjugate(root), spin)));
        for (int side = 0; side < 2; side++) {
            sum[side].re += only(right, splat(plane->far_right[0]));
            sum[side].im += only(right, plane->far_right[1] + times_sign(splat(side ? OB_PI : -OB_PI), u.im));
            out[side] = choose_pair(outer, sum[side], out[side]);
        }
    }
    out[0] = scale(choose(wrapped, splat(-1 / plane->kappa), splat(1)), out[0]);
    out[1] = scale(choose(wrapped, splat(-plane->kappa), splat(1)), out[1]);
}

#endif
