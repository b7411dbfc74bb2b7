"""Lined tunnels: against tuned finite elements, and on a surveyed wall."""

import tomllib
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import overbreak as ob
from timing import Row, duration, mean_times, speedup

CASE_FILE = Path(__file__).parent.parent / "tests" / "data" / "lined" / "circle.toml"
TOLERANCE = 1e-4
# Element size, order and grading: the quickest that were found to meet the tolerance.
PEER_SETTINGS = 0.5, 4, 0.45


def linings(options: Namespace) -> Iterator[Row]:
    yield _against_ngsolve()
    yield _surveyed_horseshoe()


def _against_ngsolve() -> Row:
    import ngsolve_peer

    tables = tomllib.loads(CASE_FILE.read_text())
    reference = np.genfromtxt(CASE_FILE.with_suffix(".csv"), delimiter=",", names=True, dtype=None, encoding="utf-8")
    assert ngsolve_peer.wall_stress_error(*ngsolve_peer.solve(tables, *PEER_SETTINGS), reference) < TOLERANCE

    def ours() -> None:
        solution = ob.solve(ob.read_case(CASE_FILE).problem, ob.Integral(TOLERANCE))
        solution.wall(n=100)
        solution.lining(n=100)

    own, theirs = mean_times(ours, lambda: ngsolve_peer.solve(tables, *PEER_SETTINGS), rounds=10)
    return speedup("lined circle: solve, wall and forces, error 1e-4", own, "NGSolve, order 4", theirs)


def _surveyed_horseshoe() -> Row:
    design = ob.Profile.horseshoe((0, -15), 5)
    shots = ob.Roughness(0.2, 0.06, 0.8).apply(design, 1).points(400)
    wall = ob.Profile.from_points(shots + np.random.default_rng(0).normal(0, 0.004, shots.shape))
    ground = ob.Ground(3e5, 0.25, 24, 0.7)
    lining = ob.Lining(thickness=0.3, young=25e6, poisson=0.2, unit_weight=25, installed_at=0.4)
    lined, unlined = mean_times(
        lambda: ob.solve(ob.Problem(ground, ob.Opening(wall, design=design, lining=lining))).lining(),
        lambda: ob.solve(ob.Problem(ground, wall)).wall(),
        rounds=4,
    )
    work = "surveyed horseshoe, lined: solve and forces, tol 1e-5"
    return Row(work, duration(lined), "the same unlined", duration(unlined), f"{lined / unlined:.0f}× the time")
