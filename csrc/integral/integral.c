/* Kernels of the integral method. integral.h says what each computes, and wall_sums.h has the notation.
 * Each register of targets walks the tree of cells together. */
#include "near.h"
#include "../common/path.h"

/* At z: D1, D1' and D2. At conj z: D2, D2' and D1. */
typedef struct {
    cvec value, slope, other;
} sums;

INLINE cvec strength(const ob_wall_sums *layers, int set, int pole, ptrdiff_t node) {
    const double *row = layers->strengths + (set * 6 + pole * 2) * layers->node_count;
    return constant(row[node], row[layers->node_count + node]);
}

INLINE void add_node(const ob_wall_sums *layers, int set, int image, ptrdiff_t node, cvec per_d, sums *sum) {
    const cvec a = mul(strength(layers, set, 0, node), per_d), c = mul(strength(layers, set, 2, node), per_d);
    const cvec b = add(strength(layers, set, 1, node), c), minus = scale(splat(-1), per_d);
    if (image) {
        sum->value = mul_add(b, per_d, sum->value);
        sum->slope = mul_add(add(b, c), mul(minus, per_d), sum->slope);
        sum->other = add(a, sum->other);
    } else {
        sum->value = add(a, sum->value);
        sum->slope = mul_add(a, minus, sum->slope);
        sum->other = mul_add(b, per_d, sum->other);
    }
}

INLINE void add_expansion(const ob_wall_sums *layers, int sets, int image, const ob_cell *cell, cvec from_center,
                          double distance2, sums *sum) {
    const int terms = terms_needed(layers->half_plane->precision, distance2 / (cell->radius * cell->radius), layers->terms);
    const ptrdiff_t stride = 4 * layers->sets;
    const double *moment = layers->moments + (cell->expansion * (layers->terms + 1) + terms) * stride;
    const cvec per_d = inverse(from_center), w = scale(splat(cell->radius), per_d);
    cvec value[2], slope[2], other[2];
    /* D2 keeps one term more than D1, so that c / d^2 and D1' are cut alike and still cancel. */
    for (int set = 0; set < sets; set++) {
        value[set] = slope[set] = constant(0, 0);
        other[set] = interleaved(moment + 4 * set + 2 * !image);
    }
    for (int k = 0; k < terms; k++) {
        moment -= stride;
        for (int set = 0; set < sets; set++) {
            slope[set] = mul_add(slope[set], w, value[set]);
            value[set] = mul_add(value[set], w, interleaved(moment + 4 * set + 2 * image));
            other[set] = mul_add(other[set], w, interleaved(moment + 4 * set + 2 * !image));
        }
    }
    for (int set = 0; set < sets; set++) {
        sum[set].value = mul_add(value[set], per_d, sum[set].value);
        sum[set].slope = sub(sum[set].slope, mul(mul_add(slope[set], w, value[set]), mul(per_d, per_d)));
        sum[set].other = mul_add(other[set], per_d, sum[set].other);
    }
}

static void add_near(const ob_wall_sums *layers, int sets, ptrdiff_t index, const target *at, const vec *zone, sums *sum) {
    const ob_panel *panel = layers->panels + index;
    if (panel->child >= 0) {
        const cvec z = from_middle(panel, sub(at->z, interleaved(panel->origin)));
        const double reach = OB_PROJECTED_REACH * panel->half_length;
        if (any(WHERE(norm2(z) < reach * reach))) {
            for (int k = 0; k < 2; k++) add_near(layers, sets, (ptrdiff_t)panel->child + k, at, zone, sum);
            return;
        }
    }
    cvec first[OB_MAX_ORDER], second[OB_MAX_ORDER];
    panel_weights(layers, index, at, zone ? compressed(panel, *zone) : (bits){0}, first, second);
    for (int set = 0; set < sets; set++) {
        cvec value = sum[set].value, other = sum[set].other;
        for (int j = 0; j < layers->order; j++) {
            const ptrdiff_t node = index * layers->order + j;
            const cvec a = strength(layers, set, 0, node);
            value = mul_add(a, first[j], value);
            other = add(other, mul_add(a, second[j], mul(strength(layers, set, 1, node), first[j])));
        }
        sum[set].value = value;
        sum[set].other = other;
    }
}

/* The mesh keeps every panel short against its depth, so none is near a mirrored target. */
INLINE void walk(const ob_wall_sums *layers, int sets, int image, const target *at, const vec *zone, sums *sum) {
    const cvec z = image ? conjugate(at->z) : at->z;
    ptrdiff_t stack[OB_MAX_DEPTH], depth = 0;
    for (int set = 0; set < sets; set++) sum[set].value = sum[set].slope = sum[set].other = constant(0, 0);
    for (; depth < layers->root_count; depth++) stack[depth] = layers->roots[depth];
    while (depth) {
        const ob_cell *cell = layers->cells + stack[--depth];
        const cvec from_center = sub(z, interleaved(cell->center));
        const double distance2 = least(norm2(from_center));
        const int close = distance2 < cell->accept;
        if (close && cell->halves[0] >= 0) {
            stack[depth++] = cell->halves[0];
            stack[depth++] = cell->halves[1];
        } else if (close && cell->panel >= 0 && !image) {
            add_near(layers, sets, cell->panel, at, zone, sum);
        } else if (!close && cell->expansion >= 0) {
            add_expansion(layers, sets, image, cell, from_center, distance2, sum);
        } else {
            sums part[2];
            for (int set = 0; set < sets; set++) part[set] = sum[set];
            for (ptrdiff_t node = cell->first; node < cell->first + cell->count; node++) {
                const cvec per_d = inverse(sub(z, node_value(layers, OB_POSITION, node)));
                for (int set = 0; set < sets; set++) add_node(layers, set, image, node, per_d, part + set);
            }
            for (int set = 0; set < sets; set++) sum[set] = part[set];
        }
    }
}

/* out = f(z) and f(conj z) - (z - conj z) conj f'(z), for the potential f = W R. */
INLINE void combine(const target *at, int set, sums direct, sums image, cvec out[2]) {
    const cvec r = add(direct.value, conjugate(image.value)), mirrored = add(image.other, conjugate(direct.other));
    const cvec slope = mul(at->weight[set], mul_add(at->slope[set], r, add(direct.slope, conjugate(image.slope))));
    out[0] = mul(at->weight[set], r);
    out[1] = mul_add(at->mirrored[set], mirrored, times_i(-2.0 * at->z.im, conjugate(slope)));
}

/* 2G times the displacement that an opening's net force gives. */
INLINE cvec force_displacement(const ob_half_plane *plane, const ob_force *force, const target *at) {
    const cvec c = interleaved(force->center), level = interleaved(force->level);
    const vec kappa = splat(plane->kappa);
    cvec own[2], image[2];
    special_pair(plane, sub(at->level, level), own);
    special_pair(plane, sub(at->level, conjugate(level)), image);
    const cvec logs = add(scale(kappa, add(add(own[0], own[1]), scale(kappa, image[0]))), image[1]);
    const cvec poles = mul_add(interleaved(force->direct), inverse(sub(at->z, c)),
                               mul(interleaved(force->image), inverse(sub(at->z, conjugate(c)))));
    return mul_add(interleaved(force->strength), logs, times_i(-2.0 * at->z.im, conjugate(mul(at->weight[0], poles))));
}

INLINE void field_of_sets(const ob_wall_sums *layers, int sets, ptrdiff_t count, const double *x, const double *y,
                          const double *zones, double *out, ptrdiff_t stride) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const ptrdiff_t left = count - i;
        const target at = locate(layers->half_plane, load_pair(x + i, y + i, left));
        const vec zone = zones ? load(zones + i, left) : splat(-1);
        sums direct[2], image[2];
        cvec f[2];
        walk(layers, sets, 0, &at, zones ? &zone : NULL, direct);
        walk(layers, sets, 1, &at, NULL, image);
        combine(&at, 0, direct[0], image[0], f);
        store_pair(out + i, out + stride + i, left, f[0]);
        store_pair(out + 2 * stride + i, out + 3 * stride + i, left, add(f[1], conjugate(f[0])));
        if (sets == 1) continue;
        combine(&at, 1, direct[1], image[1], f);
        cvec moved = add(scale(splat(layers->half_plane->kappa), f[0]), f[1]);
        for (ptrdiff_t k = 0; k < layers->force_count; k++)
            moved = add(moved, force_displacement(layers->half_plane, layers->forces + k, &at));
        store_pair(out + 4 * stride + i, out + 5 * stride + i, left, moved);
    }
}

void OB_KERNEL(field)(const ob_wall_sums *layers, int sets, ptrdiff_t count, const double *x, const double *y,
                      const double *zones, double *out, ptrdiff_t stride) {
    if (sets == 1)
        field_of_sets(layers, 1, count, x, y, zones, out, stride);
    else
        field_of_sets(layers, 2, count, x, y, zones, out, stride);
}

void OB_KERNEL(expand)(const ob_wall_sums *layers, const ob_cell *cell, double *moments) {
    const ptrdiff_t n = layers->node_count, stride = 4 * layers->sets;
    const vec per_radius = splat(1 / cell->radius);
    for (int set = 0; set < layers->sets; set++) {
        cvec first[OB_MAX_TERMS + 1], second[OB_MAX_TERMS + 1];
        for (int k = 0; k <= layers->terms; k++) first[k] = second[k] = constant(0, 0);
        for (ptrdiff_t i = cell->first; i < cell->first + cell->count; i += LANES) {
            const ptrdiff_t left = cell->first + cell->count - i;
            const double *from = layers->strengths + set * 6 * n + i;
            const cvec t = load_pair(layers->nodes + i, layers->nodes + n + i, left);
            const cvec w = scale(per_radius, sub(t, interleaved(cell->center)));
            const vec counted = only(present(left), splat(1));
            cvec a = scale(counted, load_pair(from, from + n, left));
            cvec b = scale(counted, load_pair(from + 2 * n, from + 3 * n, left));
            cvec c = scale(counted * per_radius, load_pair(from + 4 * n, from + 5 * n, left));
            for (int k = 0; k <= layers->terms; k++) { /* a w^k, and b w^k + k c w^(k - 1) */
                first[k] = add(first[k], a);
                second[k] = add(second[k], b);
                a = mul(a, w);
                b = mul_add(b, w, c);
                c = mul(c, w);
            }
        }
        for (int k = 0; k <= layers->terms; k++) {
            double *to = moments + k * stride + 4 * set;
            to[0] = total(first[k].re);
            to[1] = total(first[k].im);
            to[2] = total(second[k].re);
            to[3] = total(second[k].im);
        }
    }
}

INLINE target whole_plane_target(cvec z) {
    const cvec zero = constant(0, 0), one = constant(1, 0);
    return (target){z, zero, one, zero, zero, {one, one}, {one, one}, {zero, zero}, zero, zero, splat(0)};
}

void OB_KERNEL(assemble)(const ob_wall_sums *layers, ptrdiff_t panel_count, const ptrdiff_t *panels, ptrdiff_t count,
                         const double *targets, double *matrix) {
    const sums none = {constant(0, 0), constant(0, 0), constant(0, 0)};
    const ptrdiff_t columns = panel_count * layers->order;
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const ptrdiff_t left = count - i;
        const cvec z = load_pair(targets + i, targets + count + i, left);
        const cvec spin = load_pair(targets + 2 * count + i, targets + 3 * count + i, left);
        const vec zone = load(targets + 4 * count + i, left);
        const target at = layers->half_plane ? locate(layers->half_plane, z) : whole_plane_target(z);
        for (ptrdiff_t p = 0; p < panel_count; p++) {
            cvec first[OB_MAX_ORDER], second[OB_MAX_ORDER], f[2];
            panel_weights(layers, panels[p], &at, compressed(layers->panels + panels[p], zone), first, second);
            for (int j = 0; j < layers->order; j++) {
                const ptrdiff_t node = panels[p] * layers->order + j;
                const cvec per_d = inverse(sub(conjugate(z), node_value(layers, OB_POSITION, node)));
                for (int part = 0; part < 2; part++) {
                    const cvec a = strength(layers, part, 0, node), b = strength(layers, part, 1, node);
                    sums direct = {mul(a, first[j]), none.slope, mul_add(a, second[j], mul(b, first[j]))}, image = none;
                    if (layers->half_plane) add_node(layers, part, 1, node, per_d, &image);
                    combine(&at, 0, direct, image, f);
                    const cvec turned = mul(spin, add(f[1], conjugate(f[0])));
                    double *column = matrix + 2 * count * (part * columns + p * layers->order + j) + i;
                    store_pair(column, column + count, left, pair(2.0 * f[0].re - turned.re, -turned.im));
                }
            }
        }
    }
}

void OB_KERNEL(weights_at)(const ob_half_plane *plane, ptrdiff_t count, const double *x, const double *y,
                           double *out, ptrdiff_t stride) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const target at = locate(plane, load_pair(x + i, y + i, count - i));
        cvec row[OB_WEIGHT_ROWS] = {at.level, at.ratio, at.ratio_slope, at.ratio_bend};
        for (int set = 0; set < 2; set++) {
            row[OB_SET_WEIGHTS + 4 * set] = at.weight[set];
            row[OB_SET_WEIGHTS + 4 * set + 1] = at.mirrored[set];
            row[OB_SET_WEIGHTS + 4 * set + 2] = at.slope[set];
            row[OB_SET_WEIGHTS + 4 * set + 3] = log_slope(plane, set, conjugate(at.to_t1), conjugate(at.to_t2));
        }
        for (int k = 0; k < OB_WEIGHT_ROWS; k++)
            store_pair(out + 2 * k * stride + i, out + (2 * k + 1) * stride + i, count - i, row[k]);
    }
}

void OB_KERNEL(special)(const ob_half_plane *plane, ptrdiff_t count, const double *u_re, const double *u_im,
                        double *out, ptrdiff_t stride) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        cvec values[2];
        special_pair(plane, load_pair(u_re + i, u_im + i, count - i), values);
        for (int k = 0; k < 2; k++)
            store_pair(out + 2 * k * stride + i, out + (2 * k + 1) * stride + i, count - i, values[k]);
    }
}
