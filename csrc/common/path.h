/* Gives each compilation of a kernel its own symbol, such as ob_horner_avx2. */
#ifndef OVERBREAK_PATH_H
#define OVERBREAK_PATH_H

#include "kernels.h"

#define OB_PASTE(name, path) ob_##name##_##path
#define OB_EXPAND(name, path) OB_PASTE(name, path)
#define OB_KERNEL(name) OB_EXPAND(name, OB_PATH)

#ifdef _MSC_VER
#define restrict __restrict
#endif

#endif
