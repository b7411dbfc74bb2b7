"""Print the table of docs/verification.md on seeded problems: Elements against Integral, which share no numerics."""

import sys
from pathlib import Path

import overbreak as ob
from populations import print_table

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


if __name__ == "__main__":
    print_table(
        __doc__, errors_over_tolerance, QUANTITIES, in_doubt="warn or fail", seeds=(200, 250), tolerances=(1e-2, 1e-3)
    )
