"""GMRES (Saad and Schultz, 1986).

SciPy's orthogonalises in a Python loop, which costs more than our operator does, and its import alone takes longer
than a solve.
"""

import math
from collections.abc import Callable

import numpy as np

from overbreak.arrays import Real


def gmres(apply: Callable[[Real], Real], rhs: Real, accuracy: float, most: int, restart: int) -> tuple[Real, int, bool]:
    """The solution, the steps taken, and whether the relative residual fell under `accuracy`."""
    solution, residual, steps = np.zeros_like(rhs), rhs, 0
    goal, basis = accuracy * math.sqrt(rhs @ rhs), np.empty((min(restart, most) + 1, len(rhs)))
    while (size := math.sqrt(residual @ residual)) > goal and steps < most:
        basis[0] = residual / size
        columns, rotations, projected = list[list[float]](), list[tuple[float, float]](), [size]
        while abs(projected[-1]) > goal and steps < most and len(columns) < restart:
            known, fresh = basis[: len(columns) + 1], apply(basis[len(columns)])
            first = known @ fresh
            fresh -= first @ known
            second = known @ fresh  # a second pass restores what rounding took from the first
            fresh -= second @ known
            column, rest = (first + second).tolist(), math.sqrt(fresh @ fresh)
            basis[len(known)] = fresh / (rest or 1)
            for k, (cosine, sine) in enumerate(rotations):
                column[k : k + 2] = cosine * column[k] + sine * column[k + 1], cosine * column[k + 1] - sine * column[k]
            pivot = math.hypot(column[-1], rest) or math.inf
            rotations.append((column[-1] / pivot, rest / pivot))
            projected[-1:] = rotations[-1][0] * projected[-1], -rotations[-1][1] * projected[-1]
            columns.append([*column[:-1], pivot])
            steps += 1
        weights = projected[:-1]
        for k in reversed(range(len(columns))):
            weights[k] /= columns[k][k]
            weights[:k] = [weight - weights[k] * entry for weight, entry in zip(weights, columns[k][:k], strict=False)]
        solution += np.array(weights) @ basis[: len(weights)]
        if abs(projected[-1]) <= goal:
            return solution, steps, True
        residual = rhs - apply(solution)
    return solution, steps, size <= goal
