"""Restarted GMRES (Saad and Schultz, 1986).

SciPy's orthogonalises in a Python loop, which costs more than our operator does, and its import alone takes longer
than a solve.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real


class GmresResult(NamedTuple):
    """The last iterate, the steps taken, and whether the residual met its goal."""

    solution: Real
    steps: int
    converged: bool


LinearMap = Callable[[Real], Real]


def gmres(
    apply: LinearMap,
    rhs: Real,
    accuracy: float,
    max_steps: int,
    restart: int,
    *,
    precondition: LinearMap | None = None,
    guess: Real | None = None,
) -> GmresResult:
    """Solve apply(x) = rhs, until the residual is under `accuracy` times the right-hand side.

    `precondition` is nearly the inverse of `apply`. It acts first, so the residual is still the equation's own.
    """
    goal = accuracy * _norm(rhs)
    start = np.zeros_like(rhs)
    if guess is not None and _norm(residual := rhs - apply(guess)) < _norm(rhs):
        start, rhs = guess, residual
    if precondition is None:
        result = _from_zero(apply, rhs, goal, max_steps, restart)
        return result._replace(solution=start + result.solution)
    result = _from_zero(lambda vector: apply(precondition(vector)), rhs, goal, max_steps, restart)
    return result._replace(solution=start + precondition(result.solution))


def _from_zero(apply: LinearMap, rhs: Real, goal: float, max_steps: int, restart: int) -> GmresResult:
    basis = np.empty((min(restart, max_steps) + 1, len(rhs)))
    solution = np.zeros_like(rhs)
    residual = rhs
    steps = 0
    while (residual_norm := _norm(residual)) > goal and steps < max_steps:
        basis[0] = residual / residual_norm
        fit = _LeastSquares(residual_norm)
        for size in range(1, min(restart, max_steps - steps) + 1):
            column, subdiagonal = _arnoldi_step(apply, basis, size)
            fit.add_column(column, subdiagonal)
            steps += 1
            if not fit.residual_norm > goal:  # NaN stops it too
                break
        weights = fit.solve()
        solution += np.array(weights) @ basis[: len(weights)]
        if fit.residual_norm <= goal:
            return GmresResult(solution, steps, True)
        residual = rhs - apply(solution)
    return GmresResult(solution, steps, residual_norm <= goal)


def _norm(vector: Real) -> float:
    return math.sqrt(vector @ vector)


def _arnoldi_step(apply: LinearMap, basis: Real, size: int) -> tuple[list[float], float]:
    """Add a vector to the first `size` of the orthonormal basis.

    Returns the Hessenberg matrix's new column down to the diagonal, and its entry below that.
    """
    known = basis[:size]
    fresh = apply(basis[size - 1])
    projection = known @ fresh
    fresh -= projection @ known
    correction = known @ fresh  # a second pass restores what rounding took from the first
    fresh -= correction @ known
    length = _norm(fresh)
    basis[size] = fresh / (length or 1)
    return (projection + correction).tolist(), length


class _LeastSquares:
    """The small problem for the basis vectors' weights. Givens rotations keep its matrix upper triangular.

    It works on lists, which are quicker than arrays at this size.
    """

    def __init__(self, residual_norm: float) -> None:
        self.residual_norm = residual_norm
        self._columns: list[list[float]] = []
        self._rotations: list[tuple[float, float]] = []
        self._rhs = [residual_norm]

    def add_column(self, column: list[float], subdiagonal: float) -> None:
        for k, (cosine, sine) in enumerate(self._rotations):
            upper = column[k]
            lower = column[k + 1]
            column[k] = cosine * upper + sine * lower
            column[k + 1] = cosine * lower - sine * upper

        # One more rotation clears the subdiagonal. A column of zeros gets an infinite pivot, and so no weight.
        pivot = math.hypot(column[-1], subdiagonal) or math.inf
        cosine = column[-1] / pivot
        sine = subdiagonal / pivot
        column[-1] = pivot
        self._rotations.append((cosine, sine))
        self._columns.append(column)

        last = self._rhs.pop()
        self._rhs += [cosine * last, -sine * last]
        self.residual_norm = abs(self._rhs[-1])

    def solve(self) -> list[float]:
        """The weights, by back substitution."""
        weights = self._rhs[:-1]
        for k, column in reversed(list(enumerate(self._columns))):
            weights[k] /= column[k]
            for row in range(k):
                weights[row] -= weights[k] * column[row]
        return weights
