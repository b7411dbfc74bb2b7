/* The sums D1 and D2 of Eq. 14 at a register of targets, which walks the tree of cells together.
 * A far cell gives its multipole expansion, a near panel the weights of near.h, and any other its points one by one. */
#ifndef OVERBREAK_TREE_WALK_H
#define OVERBREAK_TREE_WALK_H

#include "near.h"

/* Eq. 2 needs the sums at each target z, and at its mirror image. */
enum { AT_TARGET, AT_IMAGE };

/* R' needs only one derivative on each side: that of D1 at the target, and that of D2 at its image. */
typedef struct {
    cvec d1, d2, derivative;
} pole_sums;

INLINE pole_sums no_sums(void) { return (pole_sums){constant(0, 0), constant(0, 0), constant(0, 0)}; }

/* One source point, given 1 / d, where d runs from it to the target or image. */
INLINE void add_point(const ob_strengths *strengths, int side, ptrdiff_t point, cvec over_d, pole_sums *sum) {
    const cvec a_over_d = mul(broadcast_at(strengths->a, point), over_d);
    const cvec c_over_d = mul(broadcast_at(strengths->c, point), over_d);
    const cvec d2_times_d = add(broadcast_at(strengths->b, point), c_over_d);
    const cvec minus_over_d = negated(over_d);
    sum->d1 = add(a_over_d, sum->d1);
    sum->d2 = mul_add(d2_times_d, over_d, sum->d2);
    if (side == AT_IMAGE)
        sum->derivative = mul_add(add(d2_times_d, c_over_d), mul(minus_over_d, over_d), sum->derivative);
    else
        sum->derivative = mul_add(a_over_d, minus_over_d, sum->derivative);
}

INLINE void add_points(const ob_wall_sums *sums, int n_potentials, int side, const ob_cell *cell, cvec z,
                       pole_sums *sum) {
    pole_sums running[OB_MAX_POTENTIALS]; /* a copy that can stay in registers */
    for (int p = 0; p < n_potentials; p++) running[p] = sum[p];
    for (ptrdiff_t point = cell->first; point < cell->first + cell->count; point++) {
        const cvec over_d = inverse(sub(z, broadcast_at(sums->points, point)));
        for (int p = 0; p < n_potentials; p++) add_point(sums->strengths + p, side, point, over_d, running + p);
    }
    for (int p = 0; p < n_potentials; p++) sum[p] = running[p];
}

/* Eq. 16 by Horner's rule in w = radius / (z - center). distance2 is that of the nearest lane.
 * The series that is not differentiated keeps one term more, so that c / d^2 and D1' are cut alike and still cancel. */
INLINE void add_expansion(const ob_wall_sums *sums, int n_potentials, int side, const ob_cell *cell, cvec from_center,
                          double distance2, pole_sums *sum) {
    const double inverse_ratio2 = distance2 / (cell->radius * cell->radius);
    const int terms = terms_needed(sums->half_plane->precision, inverse_ratio2, sums->terms);
    const ptrdiff_t per_term = sums->n_potentials;
    const ob_moment *moment = sums->moments + (cell->expansion * (sums->terms + 1) + terms) * per_term;
    const cvec over_d = inverse(from_center);
    const cvec w = scale(splat(cell->radius), over_d);

    cvec series[OB_MAX_POTENTIALS], d_series[OB_MAX_POTENTIALS], other_series[OB_MAX_POTENTIALS];
    for (int p = 0; p < n_potentials; p++) {
        series[p] = d_series[p] = constant(0, 0);
        other_series[p] = broadcast(side == AT_IMAGE ? moment[p].d1 : moment[p].d2);
    }
    for (int k = 0; k < terms; k++) {
        moment -= per_term;
        for (int p = 0; p < n_potentials; p++) {
            d_series[p] = mul_add(d_series[p], w, series[p]);
            series[p] = mul_add(series[p], w, broadcast(side == AT_IMAGE ? moment[p].d2 : moment[p].d1));
            other_series[p] = mul_add(other_series[p], w, broadcast(side == AT_IMAGE ? moment[p].d1 : moment[p].d2));
        }
    }
    for (int p = 0; p < n_potentials; p++) {
        sum[p].d1 = mul_add(side == AT_IMAGE ? other_series[p] : series[p], over_d, sum[p].d1);
        sum[p].d2 = mul_add(side == AT_IMAGE ? series[p] : other_series[p], over_d, sum[p].d2);
        const cvec numerator = mul_add(d_series[p], w, series[p]);
        sum[p].derivative = sub(sum[p].derivative, mul(numerator, mul(over_d, over_d)));
    }
}

/* As panel_weights, but from the memory if it has them. What does not fit there is worked out every time. */
INLINE void recall_weights(const ob_wall_sums *sums, ptrdiff_t index, const target *at, const vec *corner,
                           ob_near_memory *memory, node_weights *weights) {
    const ptrdiff_t half = sums->order * 2 * LANES;
    const size_t half_bytes = (size_t)half * sizeof(double);
    double *kept = NULL;
    if (memory && memory->next + 2 * half <= memory->capacity) {
        kept = memory->weights + memory->next;
        memory->next += 2 * half;
    }
    if (kept && memory->next <= memory->filled) {
        memcpy(weights->cauchy, kept, half_bytes);
        memcpy(weights->combined, kept + half, half_bytes);
        return;
    }
    const bits gauss_only = corner ? needs_gauss_rule(sums->panels + index, *corner) : (bits){0};
    panel_weights(sums, index, at, gauss_only, weights);
    if (kept) {
        memcpy(kept, weights->cauchy, half_bytes);
        memcpy(kept + half, weights->combined, half_bytes);
        memory->filled = memory->next;
    }
}

/* A panel by Eq. 17, or its children if the targets are near enough to tell them from it. */
static void add_near_panel(const ob_wall_sums *sums, int n_potentials, ptrdiff_t index, const target *at,
                           const vec *corner, ob_near_memory *memory, pole_sums *sum) {
    const ob_panel *panel = sums->panels + index;
    if (panel->child != OB_NONE) {
        const cvec z = from_middle(panel, sub(at->z, broadcast(panel->origin)));
        const double reach = OB_PROJECTED_REACH * panel->half_length;
        if (any(WHERE(norm2(z) < reach * reach))) {
            for (int k = 0; k < 2; k++) add_near_panel(sums, n_potentials, panel->child + k, at, corner, memory, sum);
            return;
        }
    }
    node_weights weights;
    recall_weights(sums, index, at, corner, memory, &weights);
    for (int p = 0; p < n_potentials; p++) {
        cvec d1 = sum[p].d1;
        cvec d2 = sum[p].d2;
        for (int j = 0; j < sums->order; j++) {
            const cvec a = broadcast_at(sums->strengths[p].a, index * sums->order + j);
            const cvec b = broadcast_at(sums->strengths[p].b, index * sums->order + j);
            d1 = mul_add(a, weights.cauchy[j], d1);
            d2 = add(d2, mul_add(a, weights.combined[j], mul(b, weights.cauchy[j])));
        }
        sum[p].d1 = d1;
        sum[p].d2 = d2;
    }
}

/* The mesh keeps every panel short against its depth, so none is near a target's image. */
INLINE void walk_tree(const ob_wall_sums *sums, int n_potentials, int side, const target *at, const vec *corner,
                      ob_near_memory *memory, pole_sums *sum) {
    const cvec z = side == AT_IMAGE ? conjugate(at->z) : at->z;
    for (int p = 0; p < n_potentials; p++) sum[p] = no_sums();
    ptrdiff_t pending[OB_MAX_DEPTH];
    ptrdiff_t count = 0;
    for (; count < sums->root_count; count++) pending[count] = sums->roots[count];
    while (count) {
        const ob_cell *cell = sums->cells + pending[--count];
        const cvec from_center = sub(z, broadcast(cell->center));
        const double distance2 = least(norm2(from_center));
        const int is_close = distance2 < cell->far_distance2;
        if (is_close && cell->first_half != OB_NONE) {
            pending[count++] = cell->first_half;
            pending[count++] = cell->second_half;
        } else if (is_close && cell->panel != OB_NONE && side == AT_TARGET) {
            add_near_panel(sums, n_potentials, cell->panel, at, corner, memory, sum);
        } else if (!is_close && cell->expansion != OB_NONE) {
            add_expansion(sums, n_potentials, side, cell, from_center, distance2, sum);
        } else {
            add_points(sums, n_potentials, side, cell, z, sum);
        }
    }
}

#endif
