"""Complex numbers as the vector kernels take them: real and imaginary parts in separate arrays."""
from common.kernels cimport OB_BLOCK
from common.scalars cimport cplx, make


cdef struct SplitBlock:  # as many numbers as one call of a pointwise kernel takes
    double re[OB_BLOCK]
    double im[OB_BLOCK]


cdef struct SplitArray:  # any number of them, in memory that something else owns
    double *re
    double *im


cdef inline cplx block_value(const SplitBlock *block, Py_ssize_t i) noexcept nogil:
    return make(block.re[i], block.im[i])


cdef inline void set_block_value(SplitBlock *block, Py_ssize_t i, cplx value) noexcept nogil:
    block.re[i], block.im[i] = value.real, value.imag


cdef inline cplx split_value(SplitArray array, Py_ssize_t i) noexcept nogil:
    return make(array.re[i], array.im[i])


cdef inline void set_split_value(SplitArray array, Py_ssize_t i, cplx value) noexcept nogil:
    array.re[i], array.im[i] = value.real, value.imag


cdef inline SplitArray starting_at(SplitArray array, Py_ssize_t first) noexcept nogil:
    """The slice array[first:]."""
    return SplitArray(array.re + first, array.im + first)


cdef inline SplitArray take_split_array(double **unused, Py_ssize_t length) noexcept nogil:
    """Cut an array from the front of the unused memory, which then starts after it."""
    cdef SplitArray array = SplitArray(unused[0], unused[0] + length)
    unused[0] += 2 * length
    return array


cdef inline Py_ssize_t block_length(Py_ssize_t start, Py_ssize_t total) noexcept nogil:
    """Of the block that begins at `start`. Only the last one is short."""
    return min(<Py_ssize_t> OB_BLOCK, total - start)


cdef inline Py_ssize_t split_block(const cplx[:] z, Py_ssize_t start, double *re, double *im) noexcept nogil:
    """Lay out the next block of points as the kernels take them. Returns how many there are."""
    cdef Py_ssize_t i
    cdef Py_ssize_t count = block_length(start, z.shape[0])
    for i in range(count):
        re[i], im[i] = z[start + i].real, z[start + i].imag
    return count
