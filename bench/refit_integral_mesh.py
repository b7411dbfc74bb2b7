"""Refit the constants that choose the integral method's mesh, in methods/integral/meshing.py and adaptive.py.

They decide how much work a solve takes. Each is scaled in turn, with the others held, and the table gives the work on
the hard cases as a share of today's, or inf if a case then gives up. Work is counted and not timed, so it repeats.
"""

import argparse
import sys
from pathlib import Path
from types import ModuleType
from unittest import mock

import numpy as np

import overbreak as ob
from overbreak.methods.integral import adaptive, meshing

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import hard_cases

FITTED = {
    "SPARE_NODES": meshing,
    "FIRST_TURNING": meshing,
    "JUMP_ERROR": meshing,
    "TAIL_OVER_TOLERANCE": meshing,
    "POLE_WEIGHT": meshing,
    "FAILING_EXCESS": adaptive,
    "TARGET_GAIN": adaptive,
    "ORDER_OVER_RATE": adaptive,
}
FACTORS = (0.5, 0.7, 1.4, 2.0)
TOLERANCES = (1e-3, 1e-5, 1e-7)
# These take seconds each, which GMRES spends on their slenderness whatever the mesh.
LEFT_OUT = ("thin roof", "thin wall", "blade of ground", "spike")
# Setting up and checking a mesh takes about as long as solving for this many nodes.
NODES_PER_SOLVE = 100


def work_of(problem: ob.Problem, tol: float) -> float:
    """The nodes of all the meshes that are tried, and a fixed cost for each; infinite if the tolerance is missed."""
    with mock.patch.object(adaptive, "solve_equation", wraps=adaptive.solve_equation) as solves:
        solution = ob.Integral(tol).solve(problem)
    if not solution.diagnostics.converged:
        return np.inf
    return sum(call.args[0].n_nodes + NODES_PER_SOLVE for call in solves.call_args_list)


def mean_work(problems: list[ob.Problem]) -> float:
    """The geometric mean, so that no one case rules."""
    return float(np.exp(np.mean([np.log(work_of(problem, tol)) for problem in problems for tol in TOLERANCES])))


def refit(module: ModuleType, name: str, problems: list[ob.Problem], present_work: float) -> None:
    """Print one row: the work at each multiple of the constant, and the value that takes least."""
    present = getattr(module, name)
    shares = {}
    for factor in FACTORS:
        with mock.patch.object(module, name, factor * present):
            shares[factor] = mean_work(problems) / present_work
    cells = "".join(f"{share:8.3f}" for share in shares.values())
    best = min(shares, key=shares.__getitem__) if min(shares.values()) < 1 else 1
    print(f"{name:20}{present:8.3g}{cells}{best * present:8.3g}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(FITTED), default=list(FITTED), metavar="NAME")
    names = parser.parse_args().only
    cases = hard_cases.SMOOTH | hard_cases.CORNERED
    problems = [make() for name, make in cases.items() if name not in LEFT_OUT]
    present_work = mean_work(problems)
    print(f"{'':20}{'now':>8}" + "".join(f"{f'× {factor:g}':>8}" for factor in FACTORS) + f"{'best':>8}")
    for name in names:
        refit(FITTED[name], name, problems, present_work)
