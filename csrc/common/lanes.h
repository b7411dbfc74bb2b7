/* Real and complex arithmetic on as many doubles as one register holds.
 * A compiler without GNU vector types gets one lane, and the same code. */
#ifndef OVERBREAK_LANES_H
#define OVERBREAK_LANES_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && !defined(OB_ONE_LANE)
#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX2__)
#define LANES 4
#else
#define LANES 2
#endif
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 8")
typedef double vec __attribute__((vector_size(8 * LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
#define WHERE(comparison) ((bits)(comparison))
#define LANE(v, i) ((v)[i])
#else
#define LANES 1
#define INLINE static inline
#define UNROLLED
typedef double vec;
typedef uint64_t bits;
#define WHERE(comparison) ((comparison) ? ~(bits)0 : (bits)0)
#define LANE(v, i) (v)
#endif

/* vec holds one real number in each lane, and cvec one complex number. bits holds the same 64 bits as integers; as a
 * mask, which WHERE makes from a comparison, a lane is all ones or all zeros. */
typedef struct {
    vec re, im;
} cvec;

#define SIGN_BIT 0x8000000000000000u

/* The same number in every lane. Subtracting zero keeps the sign of -0. */
INLINE vec splat(double x) { return x - (vec){0}; }

INLINE bits bits_of(vec x) {
    bits out;
    memcpy(&out, &x, sizeof out);
    return out;
}

INLINE vec vec_of(bits x) {
    vec out;
    memcpy(&out, &x, sizeof out);
    return out;
}

INLINE vec choose(bits mask, vec yes, vec no) { return vec_of((mask & bits_of(yes)) | (~mask & bits_of(no))); }
/* x where the mask is set, and zero elsewhere. */
INLINE vec only(bits mask, vec x) { return vec_of(mask & bits_of(x)); }
INLINE vec larger(vec a, vec b) { return choose(WHERE(a > b), a, b); }
INLINE vec smaller(vec a, vec b) { return choose(WHERE(a < b), a, b); }
INLINE vec magnitude(vec x) { return vec_of(bits_of(x) & ~SIGN_BIT); }
INLINE vec times_sign(vec x, vec of) { return vec_of(bits_of(x) ^ (bits_of(of) & SIGN_BIT)); }

/* Across the lanes: whether any is set, the least, and the sum. */
INLINE int any(bits mask) {
    uint64_t found = 0;
    for (int i = 0; i < LANES; i++) found |= LANE(mask, i);
    return found != 0;
}

INLINE double least(vec x) {
    double found = LANE(x, 0);
    for (int i = 1; i < LANES; i++) found = LANE(x, i) < found ? LANE(x, i) : found;
    return found;
}

INLINE double total(vec x) {
    double sum = 0.0;
    for (int i = 0; i < LANES; i++) sum += LANE(x, i);
    return sum;
}

/* `left` values remain in the array. Lanes past its end repeat the last, so they stay harmless. */
INLINE vec load(const double *from, ptrdiff_t left) {
    vec x = {0};
    if (left >= LANES)
        memcpy(&x, from, sizeof x);
    else
        for (int i = 0; i < LANES; i++) LANE(x, i) = from[i < left ? i : left - 1];
    return x;
}

INLINE void store(double *to, ptrdiff_t left, vec x) {
    if (left >= LANES)
        memcpy(to, &x, sizeof x);
    else
        for (int i = 0; i < left; i++) to[i] = LANE(x, i);
}

/* The lanes that lie within the array. */
INLINE bits present(ptrdiff_t left) {
    static const double index[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return WHERE(load(index, LANES) < (double)left);
}

/* Complex arithmetic. `interleaved` reads one number, stored as (re, im), into every lane. */
INLINE cvec pair(vec re, vec im) { return (cvec){re, im}; }
INLINE cvec constant(double re, double im) { return pair(splat(re), splat(im)); }
INLINE cvec interleaved(const double *at) { return constant(at[0], at[1]); }
INLINE cvec conjugate(cvec a) { return pair(a.re, -a.im); }
INLINE cvec add(cvec a, cvec b) { return pair(a.re + b.re, a.im + b.im); }
INLINE cvec sub(cvec a, cvec b) { return pair(a.re - b.re, a.im - b.im); }
INLINE cvec scale(vec factor, cvec a) { return pair(factor * a.re, factor * a.im); }
INLINE cvec times_i(vec factor, cvec a) { return pair(-factor * a.im, factor * a.re); }
INLINE cvec mul(cvec a, cvec b) { return pair(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re); }
INLINE vec norm2(cvec a) { return a.re * a.re + a.im * a.im; }
INLINE cvec inverse(cvec a) { return scale(1.0 / norm2(a), conjugate(a)); }

/* a * b + c, in four fused operations. */
INLINE cvec mul_add(cvec a, cvec b, cvec c) {
    return pair(c.re + a.re * b.re - a.im * b.im, c.im + a.re * b.im + a.im * b.re);
}

INLINE cvec choose_pair(bits mask, cvec yes, cvec no) {
    return pair(choose(mask, yes.re, no.re), choose(mask, yes.im, no.im));
}

INLINE cvec load_pair(const double *re, const double *im, ptrdiff_t left) {
    return pair(load(re, left), load(im, left));
}

INLINE void store_pair(double *re, double *im, ptrdiff_t left, cvec a) {
    store(re, left, a.re);
    store(im, left, a.im);
}

#endif
