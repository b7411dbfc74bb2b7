/* Elementary functions without branches or calls, so that loops over them vectorise.
 * The polynomials are Chebyshev fits whose own error is under 1e-17. */
#ifndef OVERBREAK_ELEMENTARY_H
#define OVERBREAK_ELEMENTARY_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define OB_PI 3.14159265358979323846
#define OB_LN2 0.69314718055994530942

static inline uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double double_of(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* For positive, normal x = 2^e * m with m in [1/sqrt 2, sqrt 2): ln m = 2 atanh((m - 1) / (m + 1)). */
static inline double real_log(double x) {
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000, two_to_52 = 0x4330000000000000;
    const uint64_t shifted = bits_of(x) + (one - root_half);
    /* AVX2 cannot convert 64-bit integers, so the exponent is written into a double's mantissa. */
    const double e = double_of(two_to_52 | shifted >> 52) - (4503599627370496.0 + 1023.0);
    const double m = double_of((shifted & 0x000fffffffffffff) + root_half);
    const double s = (m - 1.0) / (m + 1.0), u = s * s;
    double p = 0.07404933786156531;
    p = p * u + 0.0765625655736915;
    p = p * u + 0.09091816120808513;
    p = p * u + 0.11111098523202137;
    p = p * u + 0.1428571438036914;
    p = p * u + 0.19999999999650955;
    p = p * u + 0.33333333333333826;
    p = p * u + 1.0;
    return e * OB_LN2 + 2.0 * s * p;
}

/* atan2(y, x) away from the origin. The sign of a zero y picks the side of the cut. */
static inline double argument(double x, double y) {
    const double ax = fabs(x), ay = fabs(y);
    const double high = ax > ay ? ax : ay, low = ax > ay ? ay : ax;
    const double turned = low > 0.41421356237309503 * high ? 1.0 : 0.0; /* past tan(pi/8) */
    const double t = (low - turned * high) / (high + turned * low), u = t * t;
    double p = -0.017803896394812564;
    p = p * u + 0.03796390316111083;
    p = p * u - 0.05035049795312439;
    p = p * u + 0.05846866752275139;
    p = p * u - 0.06662950246036792;
    p = p * u + 0.07692045194561481;
    p = p * u - 0.09090896801472813;
    p = p * u + 0.11111110744657099;
    p = p * u - 0.14285714279244968;
    p = p * u + 0.19999999999940837;
    p = p * u - 0.3333333333333312;
    p = p * u + 1.0;
    double angle = t * p + turned * (OB_PI / 4);
    angle = ay > ax ? OB_PI / 2 - angle : angle;
    angle = x < 0.0 ? OB_PI - angle : angle;
    return copysign(angle, y);
}

#endif
