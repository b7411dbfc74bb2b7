"""The table of a method's errors on seeded problems, as docs/verification.md has it."""

import argparse
from collections.abc import Callable, Sequence

import numpy as np
from threadpoolctl import threadpool_limits


def print_table(
    description: str,
    errors_over_tolerance: Callable[[int, float], list[float] | None],
    quantities: Sequence[str],
    *,
    in_doubt: str,
    seeds: tuple[int, int],
    tolerances: tuple[float, ...],
) -> None:
    """`in_doubt` heads the count of solves that give None. The command line may change the seeds and tolerances."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--seeds", type=int, nargs=2, default=seeds, metavar=("FIRST", "END"))
    parser.add_argument("--tol", type=float, nargs="*", default=tolerances)
    options = parser.parse_args()
    print(f"| `tol` | cases | {in_doubt} | miss `tol` with no warning | {' | '.join(quantities)} |")
    print("|---" * (4 + len(quantities)) + "|")
    for tol in options.tol:
        with threadpool_limits(1):
            found = [errors_over_tolerance(seed, tol) for seed in range(*options.seeds)]
        quiet = np.array([errors for errors in found if errors])
        counts = len(found), len(found) - len(quiet), int((quiet.max(axis=1) > 1).sum())
        cells = [f"{tol:.0e}", *map(str, counts), *(f"{worst:.2g}" for worst in quiet.max(axis=0))]
        print("| " + " | ".join(cells) + " |", flush=True)
