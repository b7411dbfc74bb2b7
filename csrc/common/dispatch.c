/* Chooses among the compiled copies of the kernels. */
#define _CRT_SECURE_NO_WARNINGS
#include <stdlib.h>
#include <string.h>

#include "kernels.h"

#define DEFINE_PATH(path)                                                                           \
    ob_correlate ob_correlate_##path;                                                               \
    ob_horner ob_horner_##path;                                                                     \
    ob_waves ob_waves_##path;                                                                       \
    ob_log_chain ob_log_chain_##path;                                                               \
    ob_logarithm ob_logarithm_##path;                                                               \
    ob_interpolate ob_interpolate_##path;                                                           \
    ob_field ob_field_##path;                                                                       \
    ob_expand ob_expand_##path;                                                                     \
    ob_assemble ob_assemble_##path;                                                                 \
    ob_surface_terms_at ob_surface_terms_at_##path;                                                 \
    ob_force_potential ob_force_potential_##path;                                                   \
    static const ob_kernels path = {                                                                \
        #path, ob_correlate_##path, ob_horner_##path, ob_waves_##path,                              \
        ob_log_chain_##path, ob_logarithm_##path,                                                   \
        ob_interpolate_##path, ob_field_##path, ob_expand_##path, ob_assemble_##path,               \
        ob_surface_terms_at_##path, ob_force_potential_##path,                                      \
    }

DEFINE_PATH(baseline);

#ifdef OB_X86
DEFINE_PATH(avx2);
DEFINE_PATH(avx512);

#ifdef _MSC_VER
#include <intrin.h>
static void read_cpuid(int leaf, unsigned registers[4]) { __cpuidex((int *)registers, leaf, 0); }
static unsigned saved_state(void) { return (unsigned)_xgetbv(0); }
#else
#include <cpuid.h>
static void read_cpuid(int leaf, unsigned r[4]) { __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]); }
static unsigned saved_state(void) {
    unsigned low, high;
    __asm__("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

/* The registers that CPUID fills, in order, and the leaves that it is asked for. */
enum { EAX, EBX, ECX, EDX };
enum { HIGHEST_LEAF = 0, BASIC_FEATURES = 1, EXTENDED_FEATURES = 7 };

/* In ECX, of the basic features */
#define HAS_FMA (1u << 12)
#define HAS_OSXSAVE (1u << 27) /* saved_state may be read */
#define HAS_AVX (1u << 28)
/* In EBX, of the extended features */
#define HAS_AVX2 (1u << 5)
#define HAS_AVX512F (1u << 16)
#define HAS_AVX512DQ (1u << 17)
#define HAS_AVX512VL (1u << 31)
/* In saved_state: the operating system keeps the 256-bit registers, or the 512-bit ones, when it changes threads. */
#define SAVES_YMM 0x06u
#define SAVES_ZMM 0xe6u

static int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* How many of AVX2 and AVX-512 run here. */
static int wide_paths(void) {
    unsigned r[4];
    read_cpuid(HIGHEST_LEAF, r);
    if (r[EAX] < EXTENDED_FEATURES) return 0;
    read_cpuid(BASIC_FEATURES, r);
    if (!has_all(r[ECX], HAS_FMA | HAS_OSXSAVE | HAS_AVX) || !has_all(saved_state(), SAVES_YMM)) return 0;
    read_cpuid(EXTENDED_FEATURES, r);
    if (!has_all(r[EBX], HAS_AVX2)) return 0;
    if (!has_all(r[EBX], HAS_AVX512F | HAS_AVX512DQ | HAS_AVX512VL) || !has_all(saved_state(), SAVES_ZMM)) return 1;
    return 2;
}

static const ob_kernels *const slowest_first[] = {&baseline, &avx2, &avx512};
#else
static int wide_paths(void) { return 0; }
static const ob_kernels *const slowest_first[] = {&baseline};
#endif

const ob_kernels *ob_available(int rank) {
    const int index = wide_paths() - rank;
    return rank >= 0 && index >= 0 ? slowest_first[index] : NULL;
}

const ob_kernels *ob_select(void) {
    const char *wanted = getenv("OVERBREAK_SIMD");
    const ob_kernels *path;
    for (int rank = 0; (path = ob_available(rank)) != NULL; rank++)
        if (wanted == NULL || *wanted == '\0' || strcmp(wanted, path->name) == 0) break;
    return path;
}
