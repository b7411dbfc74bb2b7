/* Quadrature weights for one panel that hold however near the target is, and on the panel itself.
 *
 * With d = z - t(s) = -(s - s0) g(s), the pole s0 is integrated exactly against Legendre polynomials and the smooth g
 * is interpolated (singularity swapping: af Klinteberg and Barnett, BIT 61, 2021). Node j then adds
 *     a first[j] to D1(z)    and    b first[j] + a second[j] to D2(z),
 * where first stands for 1 / d, and second for K(z) (conj d / d^2 - 1 / d) - (t - conj t) (K(z) - K(t)) / d^2.
 * second takes the place of both c / d^2 and the node's share of D1'(z), whose large parts cancel.
 */
#ifndef OVERBREAK_NEAR_H
#define OVERBREAK_NEAR_H

#include "half_plane.h"

INLINE cvec node_value(const ob_wall_sums *layers, int row, ptrdiff_t node) {
    return constant(layers->nodes[row * layers->node_count + node], layers->nodes[(row + 1) * layers->node_count + node]);
}

/* z is measured from the panel's origin. */
INLINE cvec from_middle(const ob_panel *panel, cvec z) {
    return sub(sub(z, interleaved(panel->start)), interleaved(panel->middle));
}

/* Newton's method for s0. Lanes leave `near` if s0 is outside the ellipse where the Gauss rule fails. */
INLINE cvec find_pole(const ob_panel *panel, int order, cvec z, bits *near) {
    z = choose_pair(*near, z, constant(0, 0));
    cvec s = mul(z, inverse(interleaved(panel->shape + 2)));
    bits moving = *near;
    for (int steps = 0; steps < 12 && any(moving); steps++) {
        cvec value = interleaved(panel->shape + 2 * order), slope = constant(0, 0);
        for (int k = order - 1; k >= 0; k--) {
            slope = mul_add(slope, s, value);
            value = mul_add(value, s, interleaved(panel->shape + 2 * k));
        }
        const cvec step = mul(sub(value, z), inverse(slope));
        s = sub(s, step);
        s = scale(smaller(splat(1), 4.0 / norm2(s)), s);
        moving = *near & ~WHERE(norm2(step) < 1e-15);
    }
    *near &= ~moving & WHERE(s.re * s.re * (1 / (1.37 * 1.37)) + s.im * s.im * (1 / (0.93 * 0.93)) < 1.0);
    return choose_pair(*near, s, constant(0, 0));
}

/* g at s and at -s, from its monomial coefficients. */
INLINE void at_both(const cvec *g, int order, double s, cvec out[2]) {
    cvec even = g[order - 2], odd = g[order - 1];
    for (int k = order - 4; k >= 0; k -= 2) {
        even = add(scale(splat(s * s), even), g[k]);
        odd = add(scale(splat(s * s), odd), g[k + 1]);
    }
    out[0] = add(even, scale(splat(s), odd));
    out[1] = sub(even, scale(splat(s), odd));
}

/* The integrals of 1 / (s - s0) and of (s0 - conj s0) / (s - s0)^2.
 * They are formed from the ends that neighbouring panels share, so that their logarithms cancel exactly. */
INLINE void first_moments(const ob_panel *panel, cvec z, cvec pole, const cvec g_at_ends[2], cvec out[2]) {
    const double floors[2] = {panel->end_floor, panel->start_floor};
    cvec to[2] = {add(sub(interleaved(panel->end), z), interleaved(panel->end_rest)),
                  add(sub(interleaved(panel->start), z), interleaved(panel->start_rest))};
    cvec spin[2];
    vec size2[2];
    for (int k = 0; k < 2; k++) {
        size2[k] = larger(norm2(to[k]), splat(floors[k] * floors[k])) * norm2(g_at_ends[1 - k]);
        to[k] = choose_pair(WHERE(norm2(to[k]) > 1e-40 * floors[k] * floors[k]), to[k], constant(1e-20 * floors[k], 0));
        to[k] = mul(to[k], conjugate(g_at_ends[k]));
        spin[k] = mul(conjugate(to[k]), inverse(to[k]));
    }
    const cvec ratio = mul(to[0], conjugate(to[1]));
    const vec angle = argument(ratio.re, ratio.im);
    /* A point just inside the wall gets the ground's value: the cut is moved into the opening, along two parallel
     * rays at an angle that no rounding of a point is likely to follow. */
    const bits behind = WHERE(angle > 0.0) & WHERE(pole.im < panel->slack) &
                        WHERE(to[0].re + 0.2379 * to[0].im > 0.0) & WHERE(to[1].re + 0.2379 * to[1].im < 0.0);
    out[0] = pair(0.5 * real_log(size2[0] / size2[1]), angle - only(behind, splat(2 * OB_PI)));
    out[1] = sub(spin[1], spin[0]);
}

/* For the lanes in `near`, overwrite first with the weights of 1 / d, and second with those of conj d / d^2. */
static void swap_singularity(const ob_wall_sums *layers, const ob_panel *panel, cvec z, bits near, cvec *first,
                             cvec *second) {
    const int order = layers->order;
    const cvec pole = find_pole(panel, order, from_middle(panel, z), &near);
    if (!any(near)) return;
    cvec g[OB_MAX_ORDER], single[OB_MAX_ORDER], twice[OB_MAX_ORDER], both[2], start[2];
    g[order - 1] = interleaved(panel->shape + 2 * order);
    for (int k = order - 1; k > 0; k--) g[k - 1] = mul_add(g[k], pole, interleaved(panel->shape + 2 * k));
    at_both(g, order, 1.0, both);
    first_moments(panel, z, pole, both, start);
    single[0] = start[0];
    twice[0] = start[1];
    single[1] = mul_add(pole, single[0], constant(2, 0));
    twice[1] = mul_add(pole, twice[0], times_i(2.0 * pole.im, single[0]));
    for (int k = 1; k < order - 1; k++) { /* Bonnet's recurrence, and its derivative in s0 */
        const vec back = splat(k / (k + 1.0)), ahead = 1.0 + back;
        const cvec raised = mul_add(pole, twice[k], times_i(2.0 * pole.im, single[k]));
        single[k + 1] = sub(scale(ahead, mul(pole, single[k])), scale(back, single[k - 1]));
        twice[k + 1] = sub(scale(ahead, raised), scale(back, twice[k - 1]));
    }
    for (int j = 0; j < order / 2; j++) { /* nodes j and order - 1 - j are mirror images */
        cvec one[2] = {constant(0, 0), constant(0, 0)}, two[2] = {constant(0, 0), constant(0, 0)};
        for (int k = 0; k < order; k += 2)
            for (int odd = 0; odd < 2; odd++) {
                const vec weight = splat(layers->to_weights[j * order + k + odd]);
                one[odd] = add(one[odd], scale(weight, single[k + odd]));
                two[odd] = add(two[odd], scale(weight, twice[k + odd]));
            }
        at_both(g, order, layers->gauss_nodes[j], both);
        for (int side = 0; side < 2; side++) {
            const int node = side ? order - 1 - j : j;
            const cvec simple = side ? sub(one[0], one[1]) : add(one[0], one[1]);
            const cvec turned = add(simple, side ? sub(two[0], two[1]) : add(two[0], two[1]));
            const cvec per_g = inverse(scale(splat(-1), both[side]));
            first[node] = choose_pair(near, mul(simple, per_g), first[node]);
            const cvec spin = mul(conjugate(scale(splat(-1), both[side])), per_g);
            second[node] = choose_pair(near, mul(mul(turned, per_g), spin), second[node]);
        }
    }
}

/* Lanes in `plain` keep the Gauss rule however near they are, and a node has no effect on itself there. */
static void panel_weights(const ob_wall_sums *layers, ptrdiff_t index, const target *at, bits plain, cvec *first,
                          cvec *second) {
    const ob_panel *panel = layers->panels + index;
    const ptrdiff_t base = index * layers->order;
    const double size2 = panel->half_length * panel->half_length;
    const cvec z = sub(at->z, interleaved(panel->origin)), centred = from_middle(panel, z);
    cvec ratio_slope[OB_MAX_ORDER];
    for (int j = 0; j < layers->order; j++) {
        const cvec d = sub(centred, node_value(layers, OB_OFFSET, base + j));
        const vec distance2 = norm2(d);
        first[j] = scale(only(WHERE(distance2 > 1e-10 * size2), 1.0 / distance2), conjugate(d));
        second[j] = mul(mul(first[j], first[j]), conjugate(d));
        ratio_slope[j] = mul(sub(at->ratio, node_value(layers, OB_K, base + j)), first[j]);
        /* That quotient loses digits when d is small, where the corrected trapezoidal rule is exact enough. */
        const bits tiny = WHERE(distance2 < 2e-6 * at->clearance2);
        if (any(tiny)) {
            const cvec mean = scale(splat(0.5), add(at->ratio_slope, node_value(layers, OB_K_SLOPE, base + j)));
            const cvec change = scale(splat(1.0 / 12), sub(node_value(layers, OB_K_BEND, base + j), at->ratio_bend));
            ratio_slope[j] = choose_pair(tiny, mul_add(change, d, mean), ratio_slope[j]);
        }
    }
    const bits near = ~plain & WHERE(norm2(centred) < OB_REACH * OB_REACH * size2);
    if (any(near)) swap_singularity(layers, panel, z, near, first, second);
    for (int j = 0; j < layers->order; j++) {
        const vec height = splat(layers->nodes[(OB_POSITION + 1) * layers->node_count + base + j]);
        second[j] = mul_add(at->ratio, sub(second[j], first[j]), times_i(-2.0 * height, mul(first[j], ratio_slope[j])));
    }
}

/* Corner compression has dealt with pairs in one zone, and a projected density suits only the Gauss rule. */
INLINE bits compressed(const ob_panel *panel, vec zone) {
    return WHERE(splat(panel->projected) > 0.0) | (WHERE(zone == panel->zone) & WHERE(zone >= 0.0));
}

#endif
