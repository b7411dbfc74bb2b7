"""Dense solves. Small ones use NumPy's LAPACK, since importing SciPy's takes far longer than most problems do."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import numpy as np

from overbreak._core.common import Factors, load_lapack, solve_real
from overbreak.arrays import Real
from overbreak.errors import ConvergenceError

# NumPy works on a copy, so larger matrices are factored in place.
MAX_COPIED_ROWS = 1500
ENTRIES_AT_A_TIME = 8192  # a temporary of this size stays in the cache, and needs no fresh pages
SINGULAR = "The wall equations are singular. Check the outlines for slivers and spikes."

_LIMITING_BLAS = threading.Lock()


@cache
def _blas_libraries() -> Any:
    """NumPy's and SciPy's. Finding them takes longer than a small solve."""
    from threadpoolctl import ThreadpoolController  # late, as most solves never ask

    load_lapack()  # only a library that is loaded can be found
    return ThreadpoolController()


@contextmanager
def one_blas_thread(is_wanted: bool) -> Iterator[None]:
    """For many small products, in which BLAS's threads only wait on each other, and far longer on a busy machine.

    The limit is process-wide. So of threads that solve at once, only the first sets it, and lifts it again.
    """
    if not (is_wanted and _LIMITING_BLAS.acquire(blocking=False)):
        yield
        return
    try:
        with _blas_libraries().limit(limits=1, user_api="blas"):
            yield
    finally:
        _LIMITING_BLAS.release()


def add_product(matrix: Real, left: Real, right: Real) -> None:
    """matrix += left @ right, without a second matrix of that size."""
    step = max(1, ENTRIES_AT_A_TIME // matrix.shape[1])
    for first in range(0, len(matrix), step):
        rows = slice(first, first + step)
        matrix[rows] += np.dot(left[rows], right)


def solve(matrix: Real, rhs: Real) -> Real:
    """Solve a real system. rhs has one column for each solution, and both arguments may be overwritten."""
    if len(matrix) <= MAX_COPIED_ROWS:
        with suppress(np.linalg.LinAlgError):
            return np.linalg.solve(matrix, rhs)
    else:
        rhs = np.asfortranarray(rhs)
        if math.isfinite(solve_real(np.asfortranarray(matrix), rhs, False)):
            return rhs
    raise ConvergenceError(SINGULAR)


def inverse(matrices: Real) -> Real:
    """Of a small matrix or a stack of them. With many right sides, a product with it is quicker than a solve."""
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        raise ConvergenceError(SINGULAR) from None


def solver_for(matrix: Real) -> Callable[[Real], Real]:
    """For one right side after another. A large matrix is factored once, and may be overwritten."""
    if len(matrix) <= MAX_COPIED_ROWS:
        return lambda rhs: solve(matrix, rhs[:, None])[:, 0]
    return factored(matrix)


def factored(matrix: Real) -> Callable[[Real], Real]:
    """For many right sides, by LU factors. The matrix may be overwritten."""
    factors = Factors(np.asfortranarray(matrix))
    if factors.is_singular:
        raise ConvergenceError(SINGULAR)

    def unknowns_for(rhs: Real) -> Real:
        unknowns = rhs.copy()
        factors.solve(unknowns)
        return unknowns

    return unknowns_for
