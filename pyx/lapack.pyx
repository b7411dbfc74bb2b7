"""Dense solves through the LAPACK that SciPy ships."""
from libc.math cimport INFINITY
from scalars cimport cplx, modulus
from scipy.linalg.cython_lapack cimport dgecon, dgesv, dlange, zgecon, zgesv

import numpy as np


def solve_real(double[::1, :] matrix, double[::1, :] rhs, bint estimate=True):
    """Overwrite rhs with the solution and matrix with its factors.

    Returns the 1-norm condition number: infinite if singular, and 1 if no estimate is asked for.
    """
    cdef int n = matrix.shape[0], columns = rhs.shape[1], info = 0
    if n == 0 or columns == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    cdef int[::1] pivots = np.empty(n, np.intc)
    cdef double[::1] work = np.empty(4 * n)
    cdef double norm = 0, reciprocal = 1
    with nogil:
        if estimate:
            norm = dlange(b"1", &n, &n, &matrix[0, 0], &n, &work[0])
        dgesv(&n, &columns, &matrix[0, 0], &n, &pivots[0], &rhs[0, 0], &n, &info)
        if info != 0 or not norm < INFINITY:
            reciprocal = 0
        elif estimate:
            dgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal, &work[0], &pivots[0], &info)
    return 1 / reciprocal if reciprocal > 0 else INFINITY


def solve_complex(cplx[::1, :] matrix, cplx[::1] rhs):
    """As solve_real, for one right-hand side."""
    cdef int n = matrix.shape[0], one = 1, info = 0, i, j
    if n == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    cdef int[::1] pivots = np.empty(n, np.intc)
    cdef cplx[::1] work = np.empty(2 * n, complex)
    cdef double[::1] real_work = np.empty(2 * n)
    cdef double norm = 0, column, reciprocal = 0
    with nogil:
        for j in range(n):
            column = 0
            for i in range(n):
                column += modulus(matrix[i, j])
            if column > norm or column != column:
                norm = column
        zgesv(&n, &one, &matrix[0, 0], &n, &pivots[0], &rhs[0], &n, &info)
        if info == 0 and norm < INFINITY:
            zgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal, &work[0], &real_work[0], &info)
    return 1 / reciprocal if reciprocal > 0 else INFINITY
