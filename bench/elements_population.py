"""Print the table of docs/verification.md on seeded problems: Elements against Integral, which share no numerics."""

import argparse
import sys
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

import overbreak as ob

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import element_cases

QUANTITIES = ("stress", "displacement", "forces")


def errors_over_tolerance(seed: int, tol: float) -> list[float] | None:
    """For each quantity. None if the solve warns, or cannot be meshed."""
    for_elements, for_integral = element_cases.pair_of(seed)
    try:
        solution = ob.Elements(tol).solve(for_elements)
    except ob.ConvergenceError:
        return None
    if not solution.diagnostics.converged:
        return None
    errors = element_cases.differences(solution, ob.Integral(tol / 10).solve(for_integral))
    return [errors[name] / tol for name in QUANTITIES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(200, 250), metavar=("FIRST", "END"))
    parser.add_argument("--tol", type=float, nargs="*", default=(1e-2, 1e-3))
    options = parser.parse_args()
    print(f"| `tol` | cases | warn or fail | miss `tol` with no warning | {' | '.join(QUANTITIES)} |")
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
