/* Moving the complex numbers of wall_sums.h in and out of registers. `left` values remain in the array. */
#ifndef OVERBREAK_COMPLEX_LANES_H
#define OVERBREAK_COMPLEX_LANES_H

#include "../common/lanes.h"
#include "wall_sums.h"

/* One number in every lane. */
INLINE cvec broadcast(ob_complex z) { return constant(z.re, z.im); }
INLINE cvec broadcast_at(ob_split array, ptrdiff_t i) { return constant(array.re[i], array.im[i]); }

INLINE cvec load_split(ob_split array, ptrdiff_t i, ptrdiff_t left) {
    return load_pair(array.re + i, array.im + i, left);
}

INLINE void store_split(ob_split array, ptrdiff_t i, ptrdiff_t left, cvec z) {
    store_pair(array.re + i, array.im + i, left, z);
}

/* Lanes past the array's end repeat its last value. */
INLINE cvec load_complex(const ob_complex *from, ptrdiff_t left) {
    cvec z = constant(0, 0);
    for (int lane = 0; lane < LANES; lane++) {
        const ob_complex value = from[lane < left ? lane : left - 1];
        LANE(z.re, lane) = value.re;
        LANE(z.im, lane) = value.im;
    }
    return z;
}

INLINE ob_complex in_lane(cvec z, int lane) {
    (void)lane; /* unused where there is only one */
    return (ob_complex){LANE(z.re, lane), LANE(z.im, lane)};
}

INLINE ob_complex sum_of_lanes(cvec z) { return (ob_complex){total(z.re), total(z.im)}; }

INLINE cvec negated(cvec z) { return scale(splat(-1), z); }

#endif
