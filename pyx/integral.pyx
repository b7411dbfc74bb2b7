"""The compiled code of the integral method. "Eq. n" in its files is equation n of docs/integral.md."""
from common.kernels cimport chosen_kernels, ob_kernels

cdef const ob_kernels *kernels = chosen_kernels()

include "integral/records.pyx"
include "integral/half_plane.pyx"
include "integral/poles.pyx"
include "integral/tree.pyx"
include "integral/wall_sums.pyx"
include "integral/traction.pyx"
include "integral/clearance.pyx"
