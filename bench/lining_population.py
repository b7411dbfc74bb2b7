"""Print the table of docs/verification.md on seeded linings: each solve against one a hundred times finer."""

import argparse
import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import overbreak as ob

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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(100, 160), metavar=("FIRST", "END"))
    parser.add_argument("--tol", type=float, nargs="*", default=(1e-3, 1e-4))
    options = parser.parse_args()
    print(f"| `tol` | cases | warn | miss `tol` with no warning | {' | '.join(QUANTITIES)} |")
    print("|---" * (4 + len(QUANTITIES)) + "|")
    for tol in options.tol:
        with threadpool_limits(1):
            found = [errors_over_tolerance(seed, tol) for seed in range(*options.seeds)]
        quiet = np.array([errors for errors in found if errors])
        counts = len(found), len(found) - len(quiet), int((quiet.max(axis=1) > 1).sum())
        cells = [f"{tol:.0e}", *map(str, counts), *(f"{worst:.2g}" for worst in quiet.max(axis=0))]
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
