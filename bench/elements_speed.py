"""Elements: against the tuned finite-element script, and its plastic solves against its elastic ones."""

import subprocess
import sys
import tomllib
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import overbreak as ob
from timing import Row, duration, mean_times

DATA = Path(__file__).parent.parent / "tests" / "data"
ERROR = 1e-4  # in stress, at the reference's points on the walls
# Element size, order and grading: the quickest that were found to reach that error.
PEER_SETTINGS = {"fem/twin": (0.7, 6, 0.55), "lined/circle": (0.5, 4, 0.45)}
# tol bounds the worst point of all the ground, so a looser one reaches that error at the reference's points.
TOLERANCES = (2e-2, 1e-2, 1e-3, 1e-4)
PEAK_MEMORY = (
    "import resource, sys, overbreak; overbreak.read_case(sys.argv[1]).solve_quietly(); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)"
)


def elements(options: Namespace) -> Iterator[Row]:
    for name in PEER_SETTINGS:
        yield _against_peer(name)
    for name in ("clay", "frictional"):
        yield _plastic(name)
    yield _million_points()


def _wall_error(solution: ob.Solution, reference: np.ndarray) -> float:
    wall = reference[reference["kind"] == "wall"]
    z = wall["x"] + 1j * wall["y"]
    centres = np.array([complex(*opening.profile.centroid) for opening in solution.problem.openings])
    z += 2e-6 * (z - centres[np.abs(z[:, None] - centres).argmin(axis=1)])  # just inside the ground
    found, exact = solution.at(z.real, z.imag), np.array([wall["sxx"], wall["syy"], wall["sxy"]])
    return float(np.abs([found.sxx, found.syy, found.sxy] - exact).max() / np.abs(exact).max())


def _against_peer(name: str) -> Row:
    import ngsolve_peer

    path = DATA / f"{name}.toml"
    tables, problem = tomllib.loads(path.read_text()), ob.read_case(path).problem
    reference = np.genfromtxt(path.with_suffix(".csv"), delimiter=",", names=True, dtype=None, encoding="utf-8")
    tol = next(tol for tol in TOLERANCES if _wall_error(ob.Elements(tol).solve(problem), reference) < ERROR)
    own, theirs = mean_times(
        lambda: ob.Elements(tol).solve(problem), lambda: ngsolve_peer.solve(tables, *PEER_SETTINGS[name]), rounds=4
    )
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
    problem = ob.read_case(DATA / "fem/twin.toml").problem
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
