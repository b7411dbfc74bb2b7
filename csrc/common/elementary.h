/* Elementary functions on all lanes at once, good to a few units in the last place.
 *
 * Each reduces its argument to a short interval, where a polynomial serves. The polynomials are Chebyshev fits, highest
 * power first; bench/refit_elementary.py refits them. */
#ifndef OVERBREAK_ELEMENTARY_H
#define OVERBREAK_ELEMENTARY_H

#include "lanes.h"

#define OB_PI 3.14159265358979323846
#define OB_LN2 0.69314718055994530942
#define TAN_EIGHTH_PI 0.41421356237309503

/* The same two numbers in two parts. The first ends in zero bits, so its product with an integer is exact. */
#define PI_HEAD 3.14159265346825122833
#define PI_TAIL 1.21542010130123844986e-10
#define LN2_HEAD 0.693147180369123816490
#define LN2_TAIL 1.90821492927058770002e-10

/* A double is a sign bit, an exponent plus EXPONENT_BIAS, and a mantissa. */
#define SIGN_SHIFT 63
#define MANTISSA_BITS 52
#define MANTISSA_MASK 0x000fffffffffffffu
#define EXPONENT_BIAS 1023.0
#define BITS_OF_ONE 0x3ff0000000000000u
#define BITS_OF_ROOT_HALF 0x3fe6a09e667f3bcdu
#define BITS_OF_TWO_TO_52 0x4330000000000000u
#define TWO_TO_52 4503599627370496.0
/* Adding this rounds a double to an integer, and leaves that integer in the low bits. */
#define ROUNDER (1.5 * TWO_TO_52)

#define POLYNOMIAL(coefficients, x) polynomial(coefficients, (int)(sizeof coefficients / sizeof(double)), x)

INLINE vec polynomial(const double *c, int terms, vec x) {
    vec p = splat(c[0]);
    for (int k = 1; k < terms; k++) p = p * x + c[k];
    return p;
}

/* For positive, normal x = 2^e m with m in [1/sqrt 2, sqrt 2): ln m = 2 atanh((m - 1) / (m + 1)). */
INLINE vec real_log(vec x) {
    static const double atanh_over_x[] = {
        0.07404933786156531, 0.0765625655736915, 0.09091816120808513, 0.11111098523202137,
        0.1428571438036914, 0.19999999999650955, 0.33333333333333826, 1.0};
    /* This carries into the exponent just where the mantissa passes sqrt 2. */
    const bits shifted = bits_of(x) + (BITS_OF_ONE - BITS_OF_ROOT_HALF);
    /* AVX2 cannot convert 64-bit integers, so the exponent is written into a double's mantissa. */
    const vec e = vec_of(BITS_OF_TWO_TO_52 | shifted >> MANTISSA_BITS) - (TWO_TO_52 + EXPONENT_BIAS);
    const vec m = vec_of((shifted & MANTISSA_MASK) + BITS_OF_ROOT_HALF);
    const vec s = (m - 1.0) / (m + 1.0);
    return e * OB_LN2 + 2.0 * s * POLYNOMIAL(atanh_over_x, s * s);
}

/* atan2(y, x) away from the origin. The sign of a zero y picks the side of the cut. */
INLINE vec argument(vec x, vec y) {
    static const double atan_over_x[] = {
        -0.017803896394812564, 0.03796390316111083, -0.05035049795312439, 0.05846866752275139,
        -0.06662950246036792, 0.07692045194561481, -0.09090896801472813, 0.11111110744657099,
        -0.14285714279244968, 0.19999999999940837, -0.3333333333333312, 1.0};
    /* Fold the point into the first octant, and measure its angle from the nearer of 0 and pi/4. */
    const vec ax = magnitude(x), ay = magnitude(y);
    const vec high = larger(ax, ay), low = smaller(ax, ay);
    const bits from_diagonal = WHERE(low > TAN_EIGHTH_PI * high);
    const vec t = (low - only(from_diagonal, high)) / (high + only(from_diagonal, low));
    const vec in_octant = t * POLYNOMIAL(atan_over_x, t * t) + only(from_diagonal, splat(OB_PI / 4));
    const vec in_quadrant = choose(WHERE(ay > ax), OB_PI / 2 - in_octant, in_octant);
    const vec in_upper_half = choose(WHERE(x < 0.0), OB_PI - in_quadrant, in_quadrant);
    return times_sign(in_upper_half, y);
}

INLINE cvec complex_log(cvec z) { return pair(0.5 * real_log(norm2(z)), argument(z.re, z.im)); }

/* For |x| under 700. With x = n ln 2 + rest, it adds n to the exponent of exp(rest). */
INLINE vec real_exp(vec x) {
    static const double exp_near_zero[] = {
        2.5110046444457486e-08, 2.76326511328741e-07, 2.7557240894691074e-06, 2.4801485451264055e-05,
        0.00019841269890069431, 0.0013888888952343797, 0.008333333333319592, 0.04166666666648799,
        0.1666666666666668, 0.5000000000000019, 1.0, 1.0};
    const vec rounded = x * (1 / OB_LN2) + ROUNDER;
    const vec n = rounded - ROUNDER;
    const vec rest = x - n * LN2_HEAD - n * LN2_TAIL;
    return vec_of(bits_of(POLYNOMIAL(exp_near_zero, rest)) + (bits_of(rounded) << MANTISSA_BITS));
}

/* cos x + i sin x, for |x| up to a few thousand. With x = n pi + rest, an odd n changes both signs. */
INLINE cvec turn(vec x) {
    static const double sin_over_x[] = {
        2.721397855279946e-15, -7.6430101545397e-13, 1.6058940263949844e-10, -2.5052106878642194e-08,
        2.755731921110212e-06, -0.00019841269841207941, 0.008333333333333184, -0.16666666666666666,
        1.0};
    static const double cosine[] = {
        4.608641632733578e-14, -1.1462870836348486e-11, 2.0876560676087605e-09, -2.7557316368436775e-07,
        2.4801587277173478e-05, -0.0013888888888771598, 0.04166666666666384, -0.4999999999999997,
        1.0};
    const vec rounded = x * (1 / OB_PI) + ROUNDER;
    const vec n = rounded - ROUNDER;
    const vec sign = vec_of(bits_of(rounded) << SIGN_SHIFT);
    const vec rest = x - n * PI_HEAD - n * PI_TAIL;
    const vec rest2 = rest * rest;
    return pair(times_sign(POLYNOMIAL(cosine, rest2), sign), times_sign(rest * POLYNOMIAL(sin_over_x, rest2), sign));
}

INLINE cvec complex_exp(cvec z) { return scale(real_exp(z.re), turn(z.im)); }

/* Just under log2 x, for positive x: a double's bits, read as an integer, follow its logarithm. */
INLINE double rough_log2(double x) {
    uint64_t raw;
    memcpy(&raw, &x, sizeof raw);
    const double high_word = (double)(int64_t)(raw >> 32);
    return high_word / (1 << (MANTISSA_BITS - 32)) - EXPONENT_BIAS;
}

/* How many terms of a series with the given squared reciprocal ratio bring its tail under 2^-precision. */
INLINE int terms_needed(double precision, double inverse_ratio2, int most) {
    const int spare = 2; /* one for rounding up, and one for the sum of the tail */
    const double log2_ratio2 = rough_log2(inverse_ratio2);
    return log2_ratio2 * (most - spare) > 2 * precision ? spare + (int)(2 * precision / log2_ratio2) : most;
}

#endif
