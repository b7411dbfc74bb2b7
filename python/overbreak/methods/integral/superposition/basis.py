"""A few cases that are solved, and the weights that make any other case from them.

w    the weights
ε    the error of each solved case, over its own peaks

By Eq. 21, a sum's error in any quantity is under Σ |w| ε (its peak in each case). That may be large against the sum's
own peak, as a ring's moment is when k0 nears 1. Such a case is solved for itself.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import ConvergenceError, InputError
from overbreak.methods.integral.memory import Memory
from overbreak.methods.integral.panel_solution import PanelSolution
from overbreak.methods.integral.superposition.loads import split
from overbreak.methods.support import INTEGRAL
from overbreak.problem import Problem
from overbreak.results.solution import Solution
from overbreak.reuse import Peers

# The solved cases are this much finer than tol, which leaves room for weights that partly cancel.
TOLERANCE_SHARE = 0.1
CASES_PER_SOLVE = 3  # fewer would not repay the finer solves
SAME_LOADS = 1e-12  # of each load's greatest value: rounding
PEAK_SAMPLES = 48  # round a wall or a ring
MAX_FIELD_BYTES = 32e6


class Sum(NamedTuple):
    """A case in terms of the solved ones."""

    weights: Real
    error: float


class Basis:
    """Solved cases of one structure. `fields` keeps their values at the points that have been asked for.

    `loads` has a row for each, over `load_scale`, and leaves out the loads whose scale is zero.
    """

    def __init__(
        self, solutions: Sequence[PanelSolution], structure: Hashable, loads: Real, load_scale: Real, tol: float
    ) -> None:
        self.solutions = solutions
        self.fields = Memory(MAX_FIELD_BYTES)
        self._structure = structure
        self._load_scale = load_scale
        self._loads = loads
        self._to_weights = np.linalg.pinv(loads)
        self._tol = tol
        self._errors = np.array([solution.diagnostics.error_estimate for solution in solutions])

        by_case = [list(_promised_quantities(solution)) for solution in solutions]
        self._samples = np.array([np.concatenate(quantities) for quantities in by_case])
        self._first_samples = np.cumsum([0, *map(len, by_case[0][:-1])])
        self._peaks = self._peaks_of(self._samples)

    def sum_for(self, problem: Problem) -> Sum | None:
        """None if the problem is no sum of these cases, or if that sum might miss the tolerance."""
        parts = split(problem)
        if parts is None or parts.structure != self._structure:
            return None
        loads = parts.loads
        is_used = self._load_scale > 0
        scaled = loads[is_used] / self._load_scale[is_used]
        weights = scaled @ self._to_weights
        if loads[~is_used].any() or np.abs(weights @ self._loads - scaled).max() > SAME_LOADS:
            return None

        peaks = self._peaks_of(weights @ self._samples)
        # An estimate may fall short of the true error, so only the tolerance of each solve is counted on.
        promised = np.maximum(self._errors, TOLERANCE_SHARE * self._tol)
        if ((np.abs(weights) * promised) @ self._peaks > self._tol * peaks).any():
            return None
        estimated = (np.abs(weights) * self._errors) @ self._peaks
        return Sum(weights, float(np.max(estimated / np.where(peaks > 0, peaks, 1))))

    def _peaks_of(self, samples: Real) -> Real:
        return np.maximum.reduceat(np.abs(samples), self._first_samples, axis=-1)


def basis_of(peers: Peers, tol: float, solve: Callable[[Problem, float], PanelSolution]) -> Basis | None:
    """The fewest of the peers of which the rest are sums, solved. None if that would not pay, or if one has a fault."""
    offered = [problem for problem in peers.problems() if problem.openings and INTEGRAL.issuperset(problem.features)]
    splits = [(problem, parts) for problem in offered if (parts := split(problem))]
    if not splits:
        return None
    structures = [parts.structure for _, parts in splits]
    usual = max(structures, key=structures.count)
    problems = [problem for problem, parts in splits if parts.structure == usual]
    loads = np.array([parts.loads for _, parts in splits if parts.structure == usual])
    scale = np.abs(loads).max(axis=0)
    loads = loads[:, scale > 0] / scale[scale > 0]
    chosen = _outermost(loads)
    if not 0 < CASES_PER_SOLVE * len(chosen) <= peers.count:
        return None
    with suppress(InputError, ConvergenceError):  # its own row will report a fault
        solutions = [solve(problems[k], TOLERANCE_SHARE * tol) for k in chosen]
        return Basis(solutions, usual, loads[chosen], scale, tol)
    return None


def _outermost(rows: Real) -> list[int]:
    """Rows that span them all. Each is the farthest from the span of those before it, which keeps the weights small."""
    rest = rows.copy()
    chosen: list[int] = []
    while (distances := np.linalg.norm(rest, axis=1)).max() > SAME_LOADS:
        farthest = int(distances.argmax())
        direction = rest[farthest] / distances[farthest]
        rest -= np.outer(rest @ direction, direction)
        rest[farthest] = 0
        chosen.append(farthest)
    return chosen


def _promised_quantities(solution: Solution) -> Iterator[Real]:
    """Samples of each quantity that `tol` holds for, at each stage. All are linear in the loads."""
    problem = solution.problem
    shares = (np.arange(PEAK_SAMPLES) + 0.5) / PEAK_SAMPLES
    for step, stage in zip(problem.steps, solution.stages, strict=True):
        dug = [(number, opening) for number, opening in enumerate(problem.openings) if step.dug[number]]
        walls = [stage.wall_at(shares * opening.profile.perimeter, number) for number, opening in dug]
        if not walls:
            continue
        for fields in walls, [wall.induced for wall in walls]:
            yield np.ravel([(field.sxx, field.syy, field.sxy) for field in fields])
        yield problem.ground.shear_modulus * np.ravel([(wall.ux, wall.uy) for wall in walls])
        for number, _ in dug:
            for ring in range(step.rings[number]):
                forces = stage.lining(number, ring, PEAK_SAMPLES)
                yield from (forces.thrust, forces.moment, forces.shear)
