from kernels cimport OB_BLOCK, ob_kernels
from scalars cimport cexp, cplx, make


cdef inline void forward_block(const ob_kernels *kernels, const cplx[::1] charges,
                               const double[::1] partial_sums, double robin, Py_ssize_t count,
                               const double *x, const double *y, cplx *w) noexcept nogil:
    """Eq. A.1, summed by parts. Each cut then joins two neighbouring charges, inside the opening."""
    cdef double re[OB_BLOCK]
    cdef double im[OB_BLOCK]
    cdef Py_ssize_t i, links = charges.shape[0] - 1
    kernels.log_chain(links, <const double *> &charges[0], &partial_sums[0], count, x, y, re, im)
    for i in range(count):
        w[i] = make(x[i], y[i]) * cexp(make(robin + re[i], im[i]))
