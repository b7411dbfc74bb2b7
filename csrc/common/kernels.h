/* Vector kernels. None allocates, and complex values travel as separate real and imaginary arrays. */
#ifndef OVERBREAK_KERNELS_H
#define OVERBREAK_KERNELS_H

#include <stddef.h>

#include "../integral/integral.h"
#include "../series/series.h"
#include "block.h"

typedef struct {
    const char *name;
    ob_correlate *correlate;
    ob_horner *horner;
    ob_waves *waves;
    ob_log_chain *log_chain;
    ob_logarithm *logarithm;
    ob_interpolate *interpolate;
    ob_field *field;
    ob_expand *expand;
    ob_assemble *assemble;
    ob_surface_terms_at *surface_terms_at;
    ob_force_potential *force_potential;
} ob_kernels;

/* The paths that this processor and operating system can run, fastest first; NULL past the last. */
const ob_kernels *ob_available(int rank);

/* The path that OVERBREAK_SIMD names, or else the fastest. NULL if the named one is not available. */
const ob_kernels *ob_select(void);

#endif
