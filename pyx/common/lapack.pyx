"""Dense solves through the LAPACK that SciPy ships."""
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY
from common.scalars cimport cplx, modulus
from scipy.linalg.cython_lapack cimport dgecon, dgesv, dlange, zgecon, zgesv


cdef double *scratch(Py_ssize_t count) except NULL:
    cdef double *block = <double *> PyMem_Malloc(count * sizeof(double))
    if block == NULL:
        raise MemoryError()
    return block


def solve_real(double[::1, :] matrix, double[::1, :] rhs, bint estimate=True):
    """Overwrite rhs with the solution and matrix with its factors.

    Returns the 1-norm condition number: infinite if singular, and 1 if no estimate is asked for.
    """
    cdef int n = matrix.shape[0], columns = rhs.shape[1], info = 0
    if n == 0 or columns == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    cdef double *work = scratch(5 * n)
    cdef int *pivots = <int *> &work[4 * n]
    cdef double norm = 0, reciprocal = 1
    with nogil:
        if estimate:
            norm = dlange(b"1", &n, &n, &matrix[0, 0], &n, work)
        dgesv(&n, &columns, &matrix[0, 0], &n, pivots, &rhs[0, 0], &n, &info)
        if info != 0 or not norm < INFINITY:
            reciprocal = 0
        elif estimate:
            dgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal, work, pivots, &info)
    PyMem_Free(work)
    return 1 / reciprocal if reciprocal > 0 else INFINITY


def solve_complex(cplx[::1, :] matrix, cplx[::1] rhs):
    """As solve_real, for one right-hand side."""
    cdef int n = matrix.shape[0], one = 1, info = 0, i, j
    if n == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    cdef double *work = scratch(7 * n)
    cdef int *pivots = <int *> &work[6 * n]
    cdef double norm = 0, column, reciprocal = 0
    with nogil:
        for j in range(n):
            column = 0
            for i in range(n):
                column += modulus(matrix[i, j])
            if column > norm or column != column:
                norm = column
        zgesv(&n, &one, &matrix[0, 0], &n, pivots, &rhs[0], &n, &info)
        if info == 0 and norm < INFINITY:
            zgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal, <cplx *> work, &work[4 * n], &info)
    PyMem_Free(work)
    return 1 / reciprocal if reciprocal > 0 else INFINITY
