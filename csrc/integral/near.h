/* Quadrature weights for one panel that hold however near the target is, and on the panel itself: Eq. 17.
 *
 * With d = z - t, node j adds
 *
 *     a cauchy[j]  to D1(z),    and    b cauchy[j] + a combined[j]  to D2(z).
 *
 * cauchy stands for 1 / d. combined stands for K(z) (conj d / d^2 - 1 / d) - (t - conj t) (K(z) - K(t)) / d^2.
 * It takes the place of both c / d^2 and the node's share of D1'(z), whose large parts cancel.
 *
 * Near the panel, write d = -(s - s0) g(s). The pole s0 is integrated exactly against Legendre polynomials, and the
 * smooth g is interpolated (singularity swapping: af Klinteberg and Barnett, BIT 61, 2021).
 */
#ifndef OVERBREAK_NEAR_H
#define OVERBREAK_NEAR_H

#include "half_plane.h"

/* Newton's method converges in a few steps if it does at all. After a step whose square is this small, the error is
 * rounding. Iterates are kept within |s|^2 = 4, where the panel's polynomial still means something. */
#define MAX_NEWTON_STEPS 12
#define NEWTON_STEP2 1e-15
#define MAX_ROOT2 4.0
/* The half axes of the Bernstein ellipse, with foci at s = -1 and 1, outside which the Gauss rule is accurate. */
#define ELLIPSE_ALONG 1.37
#define ELLIPSE_ACROSS 0.93
/* A target within this share of the cutoff from an end is on it, and is moved that far away. */
#define ON_END 1e-20
#define ON_END2 1e-40
/* The tangent of an angle that no rounding of a point is likely to follow. */
#define CUT_SLANT 0.2379
/* A target within 1e-5 half lengths of a node is that node. */
#define SAME_NODE2 1e-10
/* Where |d|^2 is under this share of the squared distance to T1 or T2, (K(z) - K(t)) / d would lose more digits than
 * the corrected trapezoidal rule does. */
#define SHORT_DIFFERENCE2 2e-6

typedef struct {
    cvec cauchy[OB_MAX_ORDER], combined[OB_MAX_ORDER];
} node_weights;

typedef struct {
    cvec at_s, at_minus_s;
} mirror_values;

/* Integrals over the panel of a polynomial times 1 / (s - s0), and times (s0 - conj s0) / (s - s0)^2. */
typedef struct {
    cvec pole, dipole;
} pole_integrals;

/* z is measured from the panel's origin. */
INLINE cvec from_middle(const ob_panel *panel, cvec z) {
    return sub(sub(z, broadcast(panel->start)), broadcast(panel->middle));
}

/* The root s0 of t(s) = z, where z is measured from the middle. Lanes leave `near` if the Gauss rule will do. */
INLINE cvec find_root(const ob_panel *panel, int order, cvec z, bits *near) {
    z = choose_pair(*near, z, constant(0, 0));
    cvec s = mul(z, inverse(broadcast(panel->shape[1])));
    bits moving = *near;
    for (int steps = 0; steps < MAX_NEWTON_STEPS && any(moving); steps++) {
        cvec t = broadcast(panel->shape[order]);
        cvec dt_ds = constant(0, 0);
        for (int k = order - 1; k >= 0; k--) {
            dt_ds = mul_add(dt_ds, s, t);
            t = mul_add(t, s, broadcast(panel->shape[k]));
        }
        const cvec step = mul(sub(t, z), inverse(dt_ds));
        s = sub(s, step);
        s = scale(smaller(splat(1), MAX_ROOT2 / norm2(s)), s);
        moving = *near & ~WHERE(norm2(step) < NEWTON_STEP2);
    }
    const vec ellipse = s.re * s.re * (1 / (ELLIPSE_ALONG * ELLIPSE_ALONG)) +
                        s.im * s.im * (1 / (ELLIPSE_ACROSS * ELLIPSE_ACROSS));
    *near &= ~moving & WHERE(ellipse < 1.0);
    return choose_pair(*near, s, constant(0, 0));
}

/* g at s and at -s, from its coefficients in powers of s. */
INLINE mirror_values at_both_signs(const cvec *g, int order, double s) {
    cvec even = g[order - 2];
    cvec odd = g[order - 1];
    for (int k = order - 4; k >= 0; k -= 2) {
        even = add(scale(splat(s * s), even), g[k]);
        odd = add(scale(splat(s * s), odd), g[k + 1]);
    }
    mirror_values out;
    out.at_s = add(even, scale(splat(s), odd));
    out.at_minus_s = sub(even, scale(splat(s), odd));
    return out;
}

/* One end of a panel, as a target sees it. At that end, s - s0 = (end - z) / g. */
typedef struct {
    cvec direction; /* of s - s0, with any length */
    cvec conj_over_self; /* conj(s - s0) / (s - s0) */
    vec distance2; /* |s - s0|^2, times |g|^2 at both ends */
} end_view;

INLINE end_view view_of_end(cvec to_end, double cutoff, cvec g_here, cvec g_at_other_end) {
    end_view view;
    view.distance2 = larger(norm2(to_end), splat(cutoff * cutoff)) * norm2(g_at_other_end);
    const bits is_apart = WHERE(norm2(to_end) > ON_END2 * cutoff * cutoff);
    to_end = choose_pair(is_apart, to_end, constant(ON_END * cutoff, 0));
    view.direction = mul(to_end, conjugate(g_here));
    view.conj_over_self = mul(conjugate(view.direction), inverse(view.direction));
    return view;
}

/* The integrals for the polynomial 1.
 * They are formed from the ends that neighbouring panels share, so that their logarithms cancel exactly. */
INLINE pole_integrals integrals_of_one(const ob_panel *panel, cvec z, cvec root, mirror_values g) {
    const cvec to_end = add(sub(broadcast(panel->end), z), broadcast(panel->end_rounding));
    const cvec to_start = add(sub(broadcast(panel->start), z), broadcast(panel->start_rounding));
    const end_view end = view_of_end(to_end, panel->end_cutoff, g.at_s, g.at_minus_s);
    const end_view start = view_of_end(to_start, panel->start_cutoff, g.at_minus_s, g.at_s);
    const cvec between = mul(end.direction, conjugate(start.direction));
    const vec angle = argument(between.re, between.im);

    /* A point just inside the wall gets the ground's value: the logarithm's cut is moved into the opening, along two
     * parallel, slanting rays from the ends. */
    const bits is_just_inside = WHERE(angle > 0.0) & WHERE(root.im < panel->shape_error);
    const bits is_before_end = WHERE(end.direction.re + CUT_SLANT * end.direction.im > 0.0);
    const bits is_after_start = WHERE(start.direction.re + CUT_SLANT * start.direction.im < 0.0);
    const vec jump = only(is_just_inside & is_before_end & is_after_start, splat(2 * OB_PI));

    pole_integrals out;
    out.pole = pair(0.5 * real_log(end.distance2 / start.distance2), angle - jump);
    out.dipole = sub(start.conj_over_self, end.conj_over_self);
    return out;
}

/* The integrals for each further Legendre polynomial, by Bonnet's recurrence and its derivative in s0. */
INLINE void legendre_integrals(int order, cvec root, pole_integrals *of) {
    of[1].pole = mul_add(root, of[0].pole, constant(2, 0));
    of[1].dipole = mul_add(root, of[0].dipole, times_i(2.0 * root.im, of[0].pole));
    for (int k = 1; k < order - 1; k++) {
        const vec back = splat(k / (k + 1.0));
        const vec ahead = 1.0 + back;
        const cvec dipole_times_s = mul_add(root, of[k].dipole, times_i(2.0 * root.im, of[k].pole));
        of[k + 1].pole = sub(scale(ahead, mul(root, of[k].pole)), scale(back, of[k - 1].pole));
        of[k + 1].dipole = sub(scale(ahead, dipole_times_s), scale(back, of[k - 1].dipole));
    }
}

INLINE void add_weighted(pole_integrals *sum, double weight, pole_integrals term) {
    sum->pole = add(sum->pole, scale(splat(weight), term.pole));
    sum->dipole = add(sum->dipole, scale(splat(weight), term.dipole));
}

/* From one node's weights in s to those of 1 / d and of conj d / d^2, given g there. */
INLINE void set_near_weights(node_weights *weights, int node, bits near, cvec pole, cvec dipole, cvec g) {
    const cvec conj_over_square = add(pole, dipole); /* conj(s - s0) / (s - s0)^2 */
    const cvec over_minus_g = inverse(negated(g));
    weights->cauchy[node] = choose_pair(near, mul(pole, over_minus_g), weights->cauchy[node]);
    const cvec conj_g_over_g = mul(conjugate(negated(g)), over_minus_g);
    const cvec weight = mul(mul(conj_over_square, over_minus_g), conj_g_over_g);
    weights->combined[node] = choose_pair(near, weight, weights->combined[node]);
}

/* For the lanes in `near`, overwrite cauchy with the weights of 1 / d, and combined with those of conj d / d^2. */
static void swap_singularity(const ob_wall_sums *sums, const ob_panel *panel, cvec z, bits near,
                             node_weights *weights) {
    const int order = sums->order;
    const cvec root = find_root(panel, order, from_middle(panel, z), &near);
    if (!any(near)) return;

    cvec g[OB_MAX_ORDER]; /* (t(s) - z) / (s - s0), by synthetic division */
    g[order - 1] = broadcast(panel->shape[order]);
    for (int k = order - 1; k > 0; k--) g[k - 1] = mul_add(g[k], root, broadcast(panel->shape[k]));

    pole_integrals of_legendre[OB_MAX_ORDER];
    of_legendre[0] = integrals_of_one(panel, z, root, at_both_signs(g, order, 1.0));
    legendre_integrals(order, root, of_legendre);

    /* Nodes come in pairs at s and -s, which differ only in the sign of the odd polynomials. */
    for (int j = 0; j < order / 2; j++) {
        const double *to_weights = sums->to_weights + j * order;
        pole_integrals even = {constant(0, 0), constant(0, 0)};
        pole_integrals odd = even;
        for (int k = 0; k < order; k += 2) {
            add_weighted(&even, to_weights[k], of_legendre[k]);
            add_weighted(&odd, to_weights[k + 1], of_legendre[k + 1]);
        }
        const mirror_values g_here = at_both_signs(g, order, sums->gauss_nodes[j]);
        const int opposite = order - 1 - j;
        set_near_weights(weights, j, near, add(even.pole, odd.pole), add(even.dipole, odd.dipole), g_here.at_s);
        set_near_weights(weights, opposite, near, sub(even.pole, odd.pole), sub(even.dipole, odd.dipole),
                         g_here.at_minus_s);
    }
}

/* (K(z) - K(t)) / d, given 1 / d. */
INLINE cvec ratio_difference(const target *at, const ob_surface_terms *node, cvec d, vec distance2, cvec over_d) {
    const cvec quotient = mul(sub(at->ratio, broadcast(node->ratio)), over_d);
    const bits is_short = WHERE(distance2 < SHORT_DIFFERENCE2 * at->clamp_distance2);
    if (!any(is_short)) return quotient;
    const cvec trapezoid = scale(splat(0.5), add(at->d_ratio, broadcast(node->d_ratio)));
    const cvec correction = scale(splat(1.0 / 12), sub(broadcast(node->d2_ratio), at->d2_ratio));
    return choose_pair(is_short, mul_add(correction, d, trapezoid), quotient);
}

/* Lanes in `gauss_only` keep the Gauss rule however near they are, and a node has no effect on itself there. */
static void panel_weights(const ob_wall_sums *sums, ptrdiff_t index, const target *at, bits gauss_only,
                          node_weights *weights) {
    const ob_panel *panel = sums->panels + index;
    const int order = sums->order;
    const ptrdiff_t first_node = index * order;
    const double half_length2 = panel->half_length * panel->half_length;
    const cvec z = sub(at->z, broadcast(panel->origin));
    const cvec z_from_middle = from_middle(panel, z);

    /* The Gauss rule. Until the last step, combined holds only conj d / d^2. */
    cvec differences[OB_MAX_ORDER];
    for (int j = 0; j < order; j++) {
        const cvec d = sub(z_from_middle, broadcast(sums->from_middle[first_node + j]));
        const vec distance2 = norm2(d);
        const bits is_apart = WHERE(distance2 > SAME_NODE2 * half_length2);
        const cvec over_d = scale(only(is_apart, 1.0 / distance2), conjugate(d));
        weights->cauchy[j] = over_d;
        weights->combined[j] = mul(mul(over_d, over_d), conjugate(d));
        differences[j] = ratio_difference(at, sums->surface_terms + first_node + j, d, distance2, over_d);
    }

    const bits near = ~gauss_only & WHERE(norm2(z_from_middle) < OB_REACH * OB_REACH * half_length2);
    if (any(near)) swap_singularity(sums, panel, z, near, weights);

    for (int j = 0; j < order; j++) {
        const vec node_y = splat(sums->points.im[first_node + j]);
        const cvec of_surface = times_i(-2.0 * node_y, mul(weights->cauchy[j], differences[j]));
        weights->combined[j] = mul_add(at->ratio, sub(weights->combined[j], weights->cauchy[j]), of_surface);
    }
}

/* The target nodes for which a panel must keep the Gauss rule. Compression has dealt with pairs in one corner, and a
 * projected density suits no other rule. */
INLINE bits needs_gauss_rule(const ob_panel *panel, vec target_corner) {
    const bits same_corner = WHERE(target_corner == panel->corner) & WHERE(target_corner >= 0.0);
    return WHERE(splat(panel->projected) > 0.0) | same_corner;
}

#endif
