"""The compiled code that every method uses."""
from common.kernels cimport chosen_kernels, ob_kernels

cdef const ob_kernels *kernels = chosen_kernels()

include "common/simd.pyx"
include "common/lapack.pyx"
include "common/fields.pyx"
