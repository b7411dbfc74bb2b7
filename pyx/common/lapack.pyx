"""Dense and banded solves through the LAPACK that SciPy ships.

The routines are looked up on first use, so that the build needs no SciPy, and nothing loads it before it has to.
"""
import os
import sys
from contextlib import suppress
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import module_from_spec

from common.scalars cimport cplx, modulus
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pycapsule cimport PyCapsule_GetName, PyCapsule_GetPointer
from libc.math cimport INFINITY

ctypedef double (*RealNorm)(const char *, int *, int *, double *, int *, double *) noexcept nogil
ctypedef void (*RealSolver)(int *, int *, double *, int *, int *, double *, int *, int *) noexcept nogil
ctypedef void (*RealFactorer)(int *, int *, double *, int *, int *, int *) noexcept nogil
ctypedef void (*RealSubstituter)(const char *, int *, int *, double *, int *, int *, double *, int *,
                                 int *) noexcept nogil
ctypedef void (*ComplexSolver)(int *, int *, cplx *, int *, int *, cplx *, int *, int *) noexcept nogil
ctypedef void (*BandSolver)(int *, int *, int *, int *, double *, int *, int *, double *, int *, int *) noexcept nogil
ctypedef void (*RealEstimator)(const char *, int *, double *, int *, double *, double *, double *, int *,
                               int *) noexcept nogil
ctypedef void (*ComplexEstimator)(const char *, int *, cplx *, int *, double *, double *, cplx *, double *,
                                  int *) noexcept nogil

cdef RealNorm dlange = NULL
cdef RealSolver dgesv = NULL
cdef BandSolver dgbsv = NULL
cdef RealFactorer dgetrf = NULL
cdef RealSubstituter dgetrs = NULL
cdef RealEstimator dgecon = NULL
cdef ComplexSolver zgesv = NULL
cdef ComplexEstimator zgecon = NULL


cdef void *lapack_routine(capsule) except NULL:
    """A capsule's name is its routine's signature."""
    cdef const char *signature = PyCapsule_GetName(capsule)
    if b" int *" not in <bytes> signature:
        raise ImportError("This SciPy's LAPACK does not take 32-bit integers. Install a standard build of SciPy.")
    return PyCapsule_GetPointer(capsule, signature)


cdef import_cython_lapack():
    """That module alone. The rest of scipy.linalg takes longer to import than a whole solve from the command line."""
    import scipy  # where the wheel's libraries need finding, this finds them

    name = "scipy.linalg.cython_lapack"
    if "scipy.linalg" not in sys.modules:
        spec = PathFinder.find_spec(name, [os.path.join(folder, "linalg") for folder in scipy.__path__])
        if spec is not None:
            with suppress(ImportError):
                module = module_from_spec(spec)
                spec.loader.exec_module(module)
                if "scipy.linalg" not in sys.modules:
                    sys.modules.pop(name, None)  # so that a later import binds it to its package as usual
                return module
    return import_module(name)


cpdef load_lapack():
    """Load SciPy's LAPACK now. Call this before limiting its threads; the solvers call it themselves."""
    global dlange, dgesv, dgbsv, dgetrf, dgetrs, dgecon, zgesv, zgecon
    if zgecon != NULL:
        return
    routines = import_cython_lapack().__pyx_capi__  # the table that a cimport of that module reads
    dlange = <RealNorm> lapack_routine(routines["dlange"])
    dgesv = <RealSolver> lapack_routine(routines["dgesv"])
    dgbsv = <BandSolver> lapack_routine(routines["dgbsv"])
    dgetrf = <RealFactorer> lapack_routine(routines["dgetrf"])
    dgetrs = <RealSubstituter> lapack_routine(routines["dgetrs"])
    dgecon = <RealEstimator> lapack_routine(routines["dgecon"])
    zgesv = <ComplexSolver> lapack_routine(routines["zgesv"])
    zgecon = <ComplexEstimator> lapack_routine(routines["zgecon"])


cdef double *allocate_doubles(Py_ssize_t count) except NULL:
    cdef double *block = <double *> PyMem_Malloc(count * sizeof(double))
    if block == NULL:
        raise MemoryError()
    return block


def solve_real(double[::1, :] matrix, double[::1, :] rhs, bint estimate=True):
    """Overwrite rhs with the solution and matrix with its factors.

    Returns the 1-norm condition number: infinite if singular, and 1 if no estimate is asked for.
    """
    cdef int n = matrix.shape[0]
    cdef int columns = rhs.shape[1]
    if n == 0 or columns == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    load_lapack()
    cdef double *work = allocate_doubles(5 * n)  # 4n for dgecon, and then the pivots
    cdef int *pivots = <int *> &work[4 * n]
    cdef int info = 0
    cdef double norm = 0
    cdef double reciprocal_condition = 1
    with nogil:
        if estimate:
            norm = dlange(b"1", &n, &n, &matrix[0, 0], &n, work)
        dgesv(&n, &columns, &matrix[0, 0], &n, pivots, &rhs[0, 0], &n, &info)
        if info != 0 or not norm < INFINITY:
            reciprocal_condition = 0
        elif estimate:
            dgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal_condition, work, pivots, &info)
    PyMem_Free(work)
    return 1 / reciprocal_condition if reciprocal_condition > 0 else INFINITY


def solve_banded(double[::1, :] band, double[::1, :] rhs):
    """Overwrite rhs with the solution and band with its factors. Returns whether the matrix is regular.

    With w diagonals on each side of the main one, `band` has 3w + 1 rows, and holds entry (i, j) at (2w + i - j, j).
    """
    cdef int rows = band.shape[0]
    cdef int width = rows // 3
    cdef int n = band.shape[1]
    cdef int columns = rhs.shape[1]
    if n == 0 or columns == 0 or rows != 3 * width + 1 or rhs.shape[0] != n:
        raise ValueError("the band must have 3w + 1 rows, and a column for each row of the right-hand side")
    load_lapack()
    cdef int *pivots = <int *> allocate_doubles(n)
    cdef int info = 0
    with nogil:
        dgbsv(&n, &width, &width, &columns, &band[0, 0], &rows, pivots, &rhs[0, 0], &n, &info)
    PyMem_Free(pivots)
    return info == 0


cdef class Factors:
    """The LU factors of a real matrix, which they overwrite."""
    cdef double[::1, :] factors
    cdef int *pivots
    cdef readonly bint is_singular

    def __cinit__(self, double[::1, :] matrix not None):
        cdef int n = matrix.shape[0]
        if n == 0 or matrix.shape[1] != n:
            raise ValueError("the matrix must be square")
        load_lapack()
        self.factors = matrix
        self.pivots = <int *> allocate_doubles(n)
        cdef int info = 0
        with nogil:
            dgetrf(&n, &n, &matrix[0, 0], &n, self.pivots, &info)
        self.is_singular = info != 0

    def __dealloc__(self):
        PyMem_Free(self.pivots)

    def solve(self, double[::1] rhs not None):
        """Overwrite rhs with the solution."""
        cdef int n = self.factors.shape[0]
        if rhs.shape[0] != n:
            raise ValueError("the right-hand side must be as tall as the matrix")
        cdef int columns = 1
        cdef int info = 0
        with nogil:
            dgetrs(b"N", &n, &columns, &self.factors[0, 0], &n, self.pivots, &rhs[0], &n, &info)


cdef double one_norm(const cplx *matrix, Py_ssize_t n) noexcept nogil:
    """The greatest column sum of a square matrix stored by columns; NaN if it holds one."""
    cdef Py_ssize_t row, column
    cdef double total
    cdef double norm = 0
    for column in range(n):
        total = 0
        for row in range(n):
            total += modulus(matrix[column * n + row])
        if total > norm or total != total:
            norm = total
    return norm


def solve_complex(cplx[::1, :] matrix, cplx[::1] rhs):
    """As solve_real, for one right-hand side."""
    cdef int n = matrix.shape[0]
    if n == 0 or matrix.shape[1] != n or rhs.shape[0] != n:
        raise ValueError("the matrix must be square, and as tall as the right-hand side")
    load_lapack()
    cdef double *work = allocate_doubles(7 * n)  # 2n complex and 2n real numbers for zgecon, and then the pivots
    cdef double *real_work = &work[4 * n]
    cdef int *pivots = <int *> &work[6 * n]
    cdef int columns = 1
    cdef int info = 0
    cdef double norm
    cdef double reciprocal_condition = 0
    with nogil:
        norm = one_norm(&matrix[0, 0], n)
        zgesv(&n, &columns, &matrix[0, 0], &n, pivots, &rhs[0], &n, &info)
        if info == 0 and norm < INFINITY:
            zgecon(b"1", &n, &matrix[0, 0], &n, &norm, &reciprocal_condition, <cplx *> work, real_work, &info)
    PyMem_Free(work)
    return 1 / reciprocal_condition if reciprocal_condition > 0 else INFINITY
