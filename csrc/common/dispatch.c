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

static int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

/* How many of AVX2 and AVX-512 run here. The operating system must save the wide registers too. */
static int wide_paths(void) {
    const unsigned fma_osxsave_avx = 1u << 12 | 1u << 27 | 1u << 28;
    const unsigned avx2_bit = 1u << 5, avx512_f_dq_vl = 1u << 16 | 1u << 17 | 1u << 31;
    const unsigned ymm_state = 0x06, zmm_state = 0xe6;
    unsigned r[4];
    read_cpuid(0, r);
    if (r[0] < 7) return 0;
    read_cpuid(1, r);
    if (!has_all(r[2], fma_osxsave_avx) || !has_all(saved_state(), ymm_state)) return 0;
    read_cpuid(7, r);
    if (!has_all(r[1], avx2_bit)) return 0;
    return has_all(r[1], avx512_f_dq_vl) && has_all(saved_state(), zmm_state) ? 2 : 1;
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
