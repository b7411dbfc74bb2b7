from common.kernels cimport OB_BLOCK, ob_kernels
from common.scalars cimport cexp, cplx, inverse, make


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


cdef inline void backward_block(const ob_kernels *kernels, const cplx[::1] q, Py_ssize_t count, const cplx *w, cplx *z,
                                cplx *slope) noexcept nogil:
    """Eq. A.6: z and dz/dw. q starts with the coefficient of w."""
    cdef double work[6][OB_BLOCK]
    cdef Py_ssize_t i
    cdef cplx v
    for i in range(count):
        v = inverse(w[i])
        work[0][i], work[1][i] = v.real, v.imag
    kernels.horner(q.shape[0] - 1, <const double *> &q[1], count, work[0], work[1], work[2], work[3], work[4], work[5])
    for i in range(count):
        v = make(work[0][i], work[1][i])
        z[i] = q[0] * w[i] + make(work[2][i], work[3][i])
        slope[i] = q[0] - v * v * make(work[4][i], work[5][i])
