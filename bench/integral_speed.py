"""Integral against finite elements, at equal error in wall stress."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import overbreak as ob
from problems import FEM_CASES, fem_input, reference_problem, reference_wall
from timing import Row, mean_time, speedup

TARGET_ERROR = 1e-4


def wall_error(name: str, stress_at: Callable[[np.ndarray, np.ndarray], Any]) -> float:
    """Over the peak, at the wall points of the stored finite-element values."""
    table = reference_wall(name)
    wanted = np.array([table["sxx"], table["syy"], table["sxy"]])
    return float(np.abs(stress_at(table["x"], table["y"]) - wanted).max() / np.abs(wanted).max())


def solution_error(name: str, solution: ob.Solution) -> float:
    def stress_at(x: np.ndarray, y: np.ndarray) -> Any:
        field = solution.at(x, y)
        return [field.sxx, field.syy, field.sxy]

    return wall_error(name, stress_at)


def fem_run(name: str, level: float, order: int = 4) -> tuple[float, float]:
    """Error, and seconds for meshing, assembly and solution. Reading off the stress is not timed."""
    import fem

    table = reference_wall(name)
    result = fem.solve(fem_input(name), [{"x": x, "y": y} for x, y in table[["x", "y"]]], level, order)
    stress = [[probe[key] for probe in result["probes"]] for key in ("sx", "sy", "txy")]
    return wall_error(name, lambda x, y: stress), result["seconds"]


def coarsest_level(name: str) -> int:
    for level in range(8):
        try:
            error = fem_run(name, level)[0]
        except ValueError:  # too coarse for the curved elements
            continue
        if error <= TARGET_ERROR:
            return level
    raise RuntimeError(f"finite elements did not reach the error on {name}")


def solve_and_sample(name: str, tol: float = TARGET_ERROR) -> ob.Solution:
    solution = ob.solve(reference_problem(name), ob.Integral(tol))
    for opening in range(len(solution.problem.openings)):
        solution.wall(opening)
    return solution


def against_fem(options: Namespace) -> Iterator[Row]:
    for name in FEM_CASES:
        assert solution_error(name, solve_and_sample(name)) <= TARGET_ERROR
        level, rounds = coarsest_level(name), 1 if name == "rough" else 8 if name == "case1_T100" else 3
        turns = [(mean_time(lambda name=name: solve_and_sample(name)), fem_run(name, level)[1]) for _ in range(rounds)]
        ours, theirs = np.mean(turns, axis=0)
        yield speedup(f"Integral, {name}: solve and wall, error 1e-4", ours, f"finite elements, level {level}", theirs)
