"""The compiled code of the series method. docs/series.md has the symbols, and equation numbers are the paper's."""
from common.kernels cimport chosen_kernels, ob_kernels

cdef const ob_kernels *kernels = chosen_kernels()

# What the others share
include "series/maps.pyx"
include "series/convolution.pyx"
include "series/stresses.pyx"
# The steps of the method, in order
include "series/conformal.pyx"
include "series/fourier.pyx"
include "series/wall.pyx"
include "series/toeplitz.pyx"
include "series/circles.pyx"
include "series/annulus.pyx"
