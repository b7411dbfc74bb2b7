"""Integral against tuned finite elements, at equal error in wall stress."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial

import overbreak as ob
from problems import forget, reference_problem, reference_tables, solution_error, wall_error
from timing import Row, mean_times, speedup

TARGET_ERROR = 1e-4
# The fields of ngsolve_peer.Settings: the quickest that a search found to reach that error.
PEER_SETTINGS = {
    "fem/twin": (1.2, 7, 0.55, 1),
    "lined/circle": (0.6, 5, 0.55, 1),
    "fem/dshape": (0.7, 6, 0.5, 2, 2, 0.2),
    "lined/dshape": (0.7, 6, 0.5, 2, 2, 0.15),
    "fem/rough": (0.11, 6, 0.5, 1),
    "lined/overbreak": (0.4, 6, 0.52, 1),
}


def peer(name: str, settings: tuple[float, ...]) -> tuple[float, Callable[[], object]]:
    """The error of the finite elements, and their work: meshing, assembly and solution, but no reading of results."""
    import ngsolve_peer

    work = partial(ngsolve_peer.solve, reference_tables(name), ngsolve_peer.Settings(*settings))
    return wall_error(name, partial(ngsolve_peer.stress_at, *work())), work


def tuned_peer(name: str) -> Callable[[], object]:
    error, work = peer(name, PEER_SETTINGS[name])
    assert error <= TARGET_ERROR, f"NGSolve's error on {name} is {error:.1e}"
    return work


def solve_and_sample(name: str) -> ob.Solution:
    forget()
    solution = ob.solve(reference_problem(name), ob.Integral(TARGET_ERROR))
    for opening in range(len(solution.problem.openings)):
        solution.wall(opening)
        if name.startswith("lined/"):
            solution.lining(opening, n=100)
    return solution


def against_fem(options: Namespace) -> Iterator[Row]:
    for name, (_, order, *_) in PEER_SETTINGS.items():
        error = solution_error(name, solve_and_sample(name))
        assert error <= TARGET_ERROR, f"Integral's error on {name} is {error:.1e}"
        ours, theirs = mean_times(partial(solve_and_sample, name), tuned_peer(name), rounds=4, seconds=0.3)
        work = "solve, wall and forces" if name.startswith("lined/") else "solve and wall"
        yield speedup(f"Integral, {name}: {work}, error 1e-4", ours, f"NGSolve, order {order}", theirs)
