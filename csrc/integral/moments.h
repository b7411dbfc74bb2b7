/* The multipole moments of a cell, Eq. 16: from its points, or by shifting those of its halves.
 *
 * A point is at w = shift + ratio v in a cell if it is at v in one of its halves. So by the binomial theorem, with M
 * for the cell's moments and m for the half's,
 *
 *     M_k / k! = sum over j <= k of (shift^(k - j) / (k - j)!) (ratio^j m_j / j!).
 */
#ifndef OVERBREAK_MOMENTS_H
#define OVERBREAK_MOMENTS_H

#include "complex_lanes.h"

INLINE void add_to_complex(ob_complex *sum, double factor, ob_complex term) {
    sum->re += factor * term.re;
    sum->im += factor * term.im;
}

/* `part` is the cell, or one of its halves. */
static void add_moments_of_points(const ob_wall_sums *sums, const ob_cell *cell, const ob_cell *part,
                                  ob_moment *moments) {
    const vec over_radius = splat(1 / cell->radius);
    const ptrdiff_t end = part->first + part->count;
    for (int p = 0; p < sums->n_potentials; p++) {
        const ob_strengths *strengths = sums->strengths + p;
        cvec d1[OB_MAX_TERMS + 1], d2[OB_MAX_TERMS + 1];
        for (int k = 0; k <= sums->terms; k++) d1[k] = d2[k] = constant(0, 0);
        for (ptrdiff_t i = part->first; i < end; i += LANES) {
            const ptrdiff_t left = end - i;
            const cvec w = scale(over_radius, sub(load_split(sums->points, i, left), broadcast(cell->center)));
            const vec counted = only(present(left), splat(1));
            /* At step k these hold a w^k, then b w^k + k c w^(k - 1) / radius, then c w^k / radius. */
            cvec a = scale(counted, load_split(strengths->a, i, left));
            cvec b = scale(counted, load_split(strengths->b, i, left));
            cvec c = scale(counted * over_radius, load_split(strengths->c, i, left));
            for (int k = 0; k <= sums->terms; k++) {
                d1[k] = add(d1[k], a);
                d2[k] = add(d2[k], b);
                a = mul(a, w);
                b = mul_add(b, w, c);
                c = mul(c, w);
            }
        }
        for (int k = 0; k <= sums->terms; k++) {
            ob_moment *moment = moments + k * sums->n_potentials + p;
            add_to_complex(&moment->d1, 1, sum_of_lanes(d1[k]));
            add_to_complex(&moment->d2, 1, sum_of_lanes(d2[k]));
        }
    }
}

static void add_shifted_moments(const ob_wall_sums *sums, const ob_cell *cell, const ob_cell *half,
                                ob_moment *moments) {
    const int count = sums->terms + 1;
    const ob_moment *own = sums->moments + half->expansion * count * sums->n_potentials;
    const ob_complex shift = {(half->center.re - cell->center.re) / cell->radius,
                              (half->center.im - cell->center.im) / cell->radius};
    const double ratio = half->radius / cell->radius;

    /* shift^k / k!, with zeros on both sides so that any register can be loaded; ratio^k / k!; and k!. */
    double re[OB_MAX_TERMS + 2 * LANES] = {0}, im[OB_MAX_TERMS + 2 * LANES] = {0};
    const ob_split powers = {re + LANES, im + LANES};
    double weights[OB_MAX_TERMS + 1], factorials[OB_MAX_TERMS + 1];
    powers.re[0] = weights[0] = factorials[0] = 1;
    for (int k = 1; k < count; k++) {
        const double over_k = 1.0 / k;
        powers.re[k] = powers.re[k - 1] * (shift.re * over_k) - powers.im[k - 1] * (shift.im * over_k);
        powers.im[k] = powers.re[k - 1] * (shift.im * over_k) + powers.im[k - 1] * (shift.re * over_k);
        weights[k] = weights[k - 1] * (ratio * over_k);
        factorials[k] = factorials[k - 1] * k;
    }

    for (int p = 0; p < sums->n_potentials; p++) {
        for (int k = 0; k < count; k += LANES) {
            const int end = k + LANES < count ? k + LANES : count;
            cvec d1 = constant(0, 0), d2 = constant(0, 0);
            for (int j = 0; j < end; j++) {
                const cvec factor = scale(splat(weights[j]), load_split(powers, k - j, LANES));
                d1 = add(d1, mul(factor, broadcast(own[j * sums->n_potentials + p].d1)));
                d2 = add(d2, mul(factor, broadcast(own[j * sums->n_potentials + p].d2)));
            }
            for (int lane = 0; k + lane < end; lane++) {
                ob_moment *moment = moments + (k + lane) * sums->n_potentials + p;
                add_to_complex(&moment->d1, factorials[k + lane], in_lane(d1, lane));
                add_to_complex(&moment->d2, factorials[k + lane], in_lane(d2, lane));
            }
        }
    }
}

INLINE void add_moments_of_half(const ob_wall_sums *sums, const ob_cell *cell, const ob_cell *half,
                                ob_moment *moments) {
    if (half->expansion == OB_NONE)
        add_moments_of_points(sums, cell, half, moments);
    else
        add_shifted_moments(sums, cell, half, moments);
}

#endif
