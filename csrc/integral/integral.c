/* The kernels of the integral method. integral.h says what each computes, and wall_sums.h has the symbols. */
#include "../common/path.h"
#include "force_potential.h"
#include "moments.h"
#include "tree_walk.h"

/* What Eq. 2 needs of a potential f = W R. */
typedef struct {
    cvec value; /* f(z) */
    cvec reflected; /* f(conj z) - (z - conj z) conj f'(z) */
} potential_terms;

/* -(z - conj z) conj f */
INLINE cvec depth_term(const target *at, cvec f) { return times_i(-2.0 * at->z.im, conjugate(f)); }

/* Eq. 14, from the sums at the target and at its image. */
INLINE potential_terms potential_from(const target *at, int potential, pole_sums direct, pole_sums image) {
    const cvec r = add(direct.d1, conjugate(image.d2));
    const cvec mirrored_r = add(image.d1, conjugate(direct.d2));
    const cvec d_r = add(direct.derivative, conjugate(image.derivative));
    const cvec d_f = mul(at->plemelj[potential], mul_add(at->log_derivative[potential], r, d_r));
    potential_terms f;
    f.value = mul(at->plemelj[potential], r);
    f.reflected = mul_add(at->mirrored[potential], mirrored_r, depth_term(at, d_f));
    return f;
}

INLINE cvec deviator_of(potential_terms d_phi) { return add(d_phi.reflected, conjugate(d_phi.value)); }

/* 2G (ux + i uy) from an opening's net force: the terms in A of Eqs. 6 and 11, put into Eq. 2. */
INLINE cvec force_displacement(const ob_half_plane *plane, const ob_force *force, const target *at) {
    const cvec center = broadcast(force->center);
    const cvec log_map = broadcast(force->log_map);
    const vec kappa = splat(plane->kappa);
    const lambda_pair own = force_potential(plane, sub(at->log_map, log_map));
    const lambda_pair image = force_potential(plane, sub(at->log_map, conjugate(log_map)));
    /* kappa phi(z) + phi(conj z), over A */
    const cvec with_kappa = add(add(own.direct, own.mirrored), scale(kappa, image.direct));
    const cvec logarithms = add(scale(kappa, with_kappa), image.mirrored);
    const cvec of_image = mul(broadcast(force->image), inverse(sub(at->z, conjugate(center))));
    const cvec poles = mul_add(broadcast(force->pole), inverse(sub(at->z, center)), of_image);
    const cvec d_phi = mul(at->plemelj[OB_STRESS], poles);
    return mul_add(broadcast(force->strength), logarithms, depth_term(at, d_phi));
}

INLINE void field_of(const ob_wall_sums *sums, int n_potentials, ob_targets targets, ob_field_values out) {
    for (ptrdiff_t i = 0; i < targets.count; i += LANES) {
        const ptrdiff_t left = targets.count - i;
        const target at = half_plane_target(sums->half_plane, load_split(targets.z, i, left));
        const vec corner = targets.corner ? load(targets.corner + i, left) : splat(OB_NONE);
        pole_sums direct[OB_MAX_POTENTIALS], image[OB_MAX_POTENTIALS];
        walk_tree(sums, n_potentials, AT_TARGET, &at, targets.corner ? &corner : NULL, targets.memory, direct);
        walk_tree(sums, n_potentials, AT_IMAGE, &at, NULL, NULL, image);

        const potential_terms d_phi = potential_from(&at, OB_STRESS, direct[OB_STRESS], image[OB_STRESS]);
        store_split(out.d_phi, i, left, d_phi.value);
        store_split(out.deviator, i, left, deviator_of(d_phi));
        if (n_potentials == 1) continue;

        const potential_terms phi =
            potential_from(&at, OB_DISPLACEMENT, direct[OB_DISPLACEMENT], image[OB_DISPLACEMENT]);
        cvec displacement = add(scale(splat(sums->half_plane->kappa), phi.value), phi.reflected);
        for (ptrdiff_t k = 0; k < sums->force_count; k++)
            displacement = add(displacement, force_displacement(sums->half_plane, sums->forces + k, &at));
        store_split(out.displacement, i, left, displacement);
    }
}

void OB_KERNEL(field)(const ob_wall_sums *sums, int n_potentials, const ob_targets *targets,
                      const ob_field_values *out) {
    /* With a constant count, the loops over potentials unroll and their sums stay in registers. */
    if (n_potentials == 1)
        field_of(sums, 1, *targets, *out);
    else
        field_of(sums, OB_MAX_POTENTIALS, *targets, *out);
}

void OB_KERNEL(expand)(const ob_wall_sums *sums, const ob_cell *cell, ob_moment *moments) {
    for (int k = 0; k < (sums->terms + 1) * sums->n_potentials; k++) moments[k] = (ob_moment){{0, 0}, {0, 0}};
    const int is_leaf = cell->first_half == OB_NONE;
    const ob_cell *first = is_leaf ? NULL : sums->cells + cell->first_half;
    const ob_cell *second = is_leaf ? NULL : sums->cells + cell->second_half;
    if (is_leaf || (first->expansion == OB_NONE && second->expansion == OB_NONE)) {
        add_moments_of_points(sums, cell, cell, moments);
    } else {
        add_moments_of_half(sums, cell, first, moments);
        add_moments_of_half(sums, cell, second, moments);
    }
}

/* Eq. 8 */
INLINE cvec traction_of(potential_terms d_phi, cvec conj_tangent_sq) {
    const cvec turned = mul(conj_tangent_sq, deviator_of(d_phi));
    return pair(2.0 * d_phi.value.re - turned.re, -turned.im);
}

void OB_KERNEL(assemble)(const ob_wall_sums *sums, ptrdiff_t panel_count, const ptrdiff_t *panels,
                         const ob_targets *targets, double *matrix) {
    const ptrdiff_t count = targets->count;
    const ptrdiff_t source_count = panel_count * sums->order;
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const ptrdiff_t left = count - i;
        const cvec z = load_split(targets->z, i, left);
        const cvec conj_tangent_sq = load_split(targets->conj_tangent_sq, i, left);
        const vec corner = load(targets->corner + i, left);
        const vec phi_factor = load(targets->phi_factor + i, left);
        const vec traction_factor = load(targets->traction_factor + i, left);
        const target at = sums->half_plane ? half_plane_target(sums->half_plane, z) : whole_plane_target(z);
        for (ptrdiff_t k = 0; k < panel_count; k++) {
            node_weights weights;
            panel_weights(sums, panels[k], &at, needs_gauss_rule(sums->panels + panels[k], corner), &weights);
            for (int j = 0; j < sums->order; j++) {
                const ptrdiff_t node = panels[k] * sums->order + j;
                const cvec over_image_d = inverse(sub(conjugate(z), broadcast_at(sums->points, node)));
                for (int density = OB_DENSITY_ONE; density <= OB_DENSITY_I; density++) {
                    const ob_strengths *strengths = sums->strengths + density;
                    const cvec a = broadcast_at(strengths->a, node);
                    const cvec b = broadcast_at(strengths->b, node);
                    pole_sums direct = no_sums();
                    direct.d1 = mul(a, weights.cauchy[j]);
                    direct.d2 = mul_add(a, weights.combined[j], mul(b, weights.cauchy[j]));
                    pole_sums image = no_sums();
                    if (sums->half_plane) add_point(strengths, AT_IMAGE, node, over_image_d, &image);
                    const potential_terms d_phi = potential_from(&at, OB_STRESS, direct, image);
                    const cvec traction = traction_of(d_phi, conj_tangent_sq);
                    const cvec entry = add(scale(phi_factor, d_phi.value), scale(traction_factor, traction));

                    double *column = matrix + 2 * count * (density * source_count + k * sums->order + j);
                    store_split((ob_split){.re = column, .im = column + count}, i, left, entry);
                }
            }
        }
    }
}

INLINE ob_plemelj plemelj_in_lane(const target *at, int potential, cvec mirrored_log_derivative, int lane) {
    return (ob_plemelj){
        .value = in_lane(at->plemelj[potential], lane),
        .mirrored = in_lane(at->mirrored[potential], lane),
        .log_derivative = in_lane(at->log_derivative[potential], lane),
        .mirrored_log_derivative = in_lane(mirrored_log_derivative, lane),
    };
}

void OB_KERNEL(surface_terms_at)(const ob_half_plane *plane, ptrdiff_t count, const ob_complex *z,
                                 ob_surface_terms *out) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const target at = half_plane_target(plane, load_complex(z + i, count - i));
        cvec at_image[OB_MAX_POTENTIALS];
        for (int p = 0; p < OB_MAX_POTENTIALS; p++)
            at_image[p] = plemelj_log_derivative(plane, p, conjugate(at.pole_t1), conjugate(at.pole_t2));
        for (int lane = 0; lane < LANES && i + lane < count; lane++) {
            ob_surface_terms *terms = out + i + lane;
            terms->log_map = in_lane(at.log_map, lane);
            terms->ratio = in_lane(at.ratio, lane);
            terms->d_ratio = in_lane(at.d_ratio, lane);
            terms->d2_ratio = in_lane(at.d2_ratio, lane);
            terms->X = plemelj_in_lane(&at, OB_STRESS, at_image[OB_STRESS], lane);
            terms->Y = plemelj_in_lane(&at, OB_DISPLACEMENT, at_image[OB_DISPLACEMENT], lane);
        }
    }
}

void OB_KERNEL(force_potential)(const ob_half_plane *plane, ptrdiff_t count, const ob_complex *u, ob_complex *direct,
                                ob_complex *mirrored) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const lambda_pair values = force_potential(plane, load_complex(u + i, count - i));
        for (int lane = 0; lane < LANES && i + lane < count; lane++) {
            direct[i + lane] = in_lane(values.direct, lane);
            mirrored[i + lane] = in_lane(values.mirrored, lane);
        }
    }
}
