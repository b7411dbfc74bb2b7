"""Print the table of docs/verification.md on seeded linings: each solve against one a hundred times finer."""

import sys
from pathlib import Path

import overbreak as ob
from populations import print_table

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import lined_cases

QUANTITIES = ("stress", "displacement", *lined_cases.FORCES)


def errors_over_tolerance(seed: int, tol: float) -> list[float] | None:
    """For each quantity. None if the solve warns."""
    problem = lined_cases.lined_problem(seed)
    solution = ob.Integral(tol).solve(problem)
    if not solution.diagnostics.converged:
        return None
    errors = lined_cases.errors(solution, ob.Integral(tol / 100).solve(problem))
    return [errors[name] / tol for name in QUANTITIES]


if __name__ == "__main__":
    print_table(__doc__, errors_over_tolerance, QUANTITIES, in_doubt="warn", seeds=(100, 160), tolerances=(1e-3, 1e-4))
