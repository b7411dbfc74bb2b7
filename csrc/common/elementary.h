/* Elementary functions on all lanes at once, good to a few units in the last place.
 * The polynomials are Chebyshev fits, highest power first. */
#ifndef OVERBREAK_ELEMENTARY_H
#define OVERBREAK_ELEMENTARY_H

#include "lanes.h"

#define OB_PI 3.14159265358979323846
#define OB_LN2 0.69314718055994530942
/* Adding this rounds a double to an integer, and leaves that integer in the low bits. */
#define ROUNDER 6755399441055744.0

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
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000, two_to_52 = 0x4330000000000000;
    const bits shifted = bits_of(x) + (one - root_half);
    /* AVX2 cannot convert 64-bit integers, so the exponent is written into a double's mantissa. */
    const vec e = vec_of(two_to_52 | shifted >> 52) - (4503599627370496.0 + 1023.0);
    const vec m = vec_of((shifted & 0x000fffffffffffffu) + root_half);
    const vec s = (m - 1.0) / (m + 1.0);
    return e * OB_LN2 + 2.0 * s * polynomial(atanh_over_x, 8, s * s);
}

/* atan2(y, x) away from the origin. The sign of a zero y picks the side of the cut. */
INLINE vec argument(vec x, vec y) {
    static const double atan_over_x[] = {
        -0.017803896394812564, 0.03796390316111083, -0.05035049795312439, 0.05846866752275139,
        -0.06662950246036792, 0.07692045194561481, -0.09090896801472813, 0.11111110744657099,
        -0.14285714279244968, 0.19999999999940837, -0.3333333333333312, 1.0};
    const vec ax = magnitude(x), ay = magnitude(y), high = larger(ax, ay), low = smaller(ax, ay);
    const bits turned = WHERE(low > 0.41421356237309503 * high); /* past tan(pi/8) */
    const vec t = (low - only(turned, high)) / (high + only(turned, low));
    vec angle = t * polynomial(atan_over_x, 12, t * t) + only(turned, splat(OB_PI / 4));
    angle = choose(WHERE(ay > ax), OB_PI / 2 - angle, angle);
    return times_sign(choose(WHERE(x < 0.0), OB_PI - angle, angle), y);
}

INLINE cvec complex_log(cvec z) { return pair(0.5 * real_log(norm2(z)), argument(z.re, z.im)); }

/* For |x| under 700. */
INLINE vec real_exp(vec x) {
    static const double near_zero[] = {
        2.5110046444457486e-08, 2.76326511328741e-07, 2.7557240894691074e-06, 2.4801485451264055e-05,
        0.00019841269890069431, 0.0013888888952343797, 0.008333333333319592, 0.04166666666648799,
        0.1666666666666668, 0.5000000000000019, 1.0, 1.0};
    const vec rounded = x * (1 / OB_LN2) + ROUNDER, n = rounded - ROUNDER;
    const vec rest = x - n * 0.693147180369123816490 - n * 1.90821492927058770002e-10;
    return vec_of(bits_of(polynomial(near_zero, 12, rest)) + (bits_of(rounded) << 52));
}

/* cos x + i sin x, for |x| up to a few thousand. */
INLINE cvec turn(vec x) {
    static const double sin_over_x[] = {
        2.721397855279946e-15, -7.6430101545397e-13, 1.6058940263949844e-10, -2.5052106878642194e-08,
        2.755731921110212e-06, -0.00019841269841207941, 0.008333333333333184, -0.16666666666666666,
        1.0};
    static const double cosine[] = {
        4.608641632733578e-14, -1.1462870836348486e-11, 2.0876560676087605e-09, -2.7557316368436775e-07,
        2.4801587277173478e-05, -0.0013888888888771598, 0.04166666666666384, -0.4999999999999997,
        1.0};
    const vec rounded = x * (1 / OB_PI) + ROUNDER, n = rounded - ROUNDER, odd = vec_of(bits_of(rounded) << 63);
    const vec rest = x - n * 3.14159265346825122833 - n * 1.21542010130123844986e-10, u = rest * rest;
    return pair(times_sign(polynomial(cosine, 9, u), odd), times_sign(rest * polynomial(sin_over_x, 9, u), odd));
}

INLINE cvec complex_exp(cvec z) { return scale(real_exp(z.re), turn(z.im)); }

/* How many terms of a series with the given squared reciprocal ratio bring its tail under 2^-precision. */
INLINE int terms_needed(double precision, double inverse_ratio2, int most) {
    uint64_t raw;
    memcpy(&raw, &inverse_ratio2, sizeof raw);
    /* A double's bits, read as an integer, are just under its logarithm to base 2. */
    const double log2_ratio2 = (double)(int64_t)(raw >> 32) / 1048576.0 - 1023.0;
    return log2_ratio2 * (most - 2) > 2 * precision ? 2 + (int)(2 * precision / log2_ratio2) : most;
}

#endif
