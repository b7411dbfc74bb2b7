from common.kernels cimport OB_BLOCK
from common.scalars cimport cplx


cdef inline Py_ssize_t split_block(const cplx[:] z, Py_ssize_t start, double *re, double *im) noexcept nogil:
    """Lay out the next block of points as the kernels take them. Returns how many there are."""
    cdef Py_ssize_t i, count = min(<Py_ssize_t> OB_BLOCK, z.shape[0] - start)
    for i in range(count):
        re[i], im[i] = z[start + i].real, z[start + i].imag
    return count
