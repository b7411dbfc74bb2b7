"""Elements: against the tuned finite-element script, and its plastic solves against its elastic ones."""

import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import overbreak as ob
from integral_speed import TARGET_ERROR, tuned_peer
from problems import DATA, reference_problem, solution_error
from timing import Row, duration, mean_times

# tol bounds the worst point of all the ground, so a looser one reaches TARGET_ERROR at the reference's points.
TOLERANCES = (2e-2, 1e-2, 1e-3, 1e-4)
PEAK_MEMORY = (
    "import resource, sys, overbreak; overbreak.read_case(sys.argv[1]).solve_quietly(); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"
)


def elements(options: Namespace) -> Iterator[Row]:
    for name in ("fem/twin", "lined/circle"):
        yield _against_peer(name)
    for name in ("clay", "frictional"):
        yield _plastic(name)
    yield _million_points()


def _against_peer(name: str) -> Row:
    problem = reference_problem(name)
    tol = next(tol for tol in TOLERANCES if solution_error(name, ob.Elements(tol).solve(problem)) < TARGET_ERROR)
    own, theirs = mean_times(lambda: ob.Elements(tol).solve(problem), tuned_peer(name), rounds=4)
    work = f"Elements, {name}: error 1e-4 (tol {tol:g}), with its estimate"
    return Row(work, duration(own), "a tuned NGSolve script", duration(theirs), f"{own / theirs:.1f}× the time")


def _plastic(name: str) -> Row:
    path = DATA / "plastic" / f"{name}.toml"
    problem = ob.read_case(path).problem
    elastic = replace(problem, ground=replace(problem.ground, plastic=False))
    own, theirs = mean_times(lambda: ob.Elements().solve(problem), lambda: ob.Elements().solve(elastic), rounds=2)
    megabytes = int(subprocess.run([sys.executable, "-c", PEAK_MEMORY, path], capture_output=True, check=True).stdout)
    work = f"Elements, plastic/{name}, {megabytes} MB in all"
    return Row(work, duration(own), "the same ground, elastic", duration(theirs), f"{own / theirs:.0f}× the time")


def _million_points() -> Row:
    problem = reference_problem("fem/twin")
    x, y = np.linspace(-20, 20, 1000), np.linspace(-30, 0, 1000)[:, None]
    solutions = ob.Elements().solve(problem), ob.Integral().solve(problem)
    own, theirs = mean_times(*(lambda solution=solution: solution.at(x, y) for solution in solutions), rounds=2)
    return Row(
        "Elements: at(), 1000 × 1000 points",
        duration(own),
        "Integral",
        duration(theirs),
        f"{own / theirs:.1f}× the time",
    )
