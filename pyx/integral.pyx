"""The compiled code of the integral method."""
from common.kernels cimport chosen_kernels, ob_kernels

cdef const ob_kernels *kernels = chosen_kernels()

include "integral/wall_sums.pyx"
include "integral/poles.pyx"
include "integral/crowding.pyx"
