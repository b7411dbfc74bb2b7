"""The tolerance is a promise. The reference is a much finer solve, which the closed forms vouch for."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from hard_cases import CORNERED, SMOOTH, dug, errors_against
from overbreak.methods.integral import adaptive
from overbreak.methods.integral.residual import PanelErrors
from support import GROUND, STRESS, error, paper_problem

CASES = SMOOTH | CORNERED
# These take seconds at tight tolerances, so only bench/verify.py goes that far with them.
SLOW = ("thin roof", "thin wall", "blade of ground", "spike")


@cache
def reference(name):
    return ob.Integral(1e-7 if name in SLOW else 1e-11 if name in SMOOTH else 1e-10).solve(CASES[name]())


@pytest.mark.parametrize(
    ("name", "tol"),
    [
        (name, tol)
        for name in CASES
        for tol in (1e-2, 1e-5, 1e-9 if name in SMOOTH else 1e-8)
        if tol > 1e-6 or name not in SLOW
    ],
)
def test_error_is_under_the_tolerance(name, tol):
    solution = ob.Integral(tol).solve(CASES[name]())  # some move by metres, which ob.solve would warn of
    assert not solution.method_warnings
    assert solution.diagnostics.converged and solution.diagnostics.error_estimate <= tol
    stress, displacement = errors_against(solution, reference(name))
    assert stress < tol and displacement < tol


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-7])
def test_estimate_bounds_the_error_without_wild_excess(tol):
    solution = ob.solve(paper_problem(), ob.Integral(tol))
    assert 1 < solution.diagnostics.error_estimate / errors_against(solution, reference("paper"))[0] < 30


def test_a_tolerance_out_of_reach_is_reported():
    with pytest.warns(ob.AccuracyWarning, match="was not met"):
        solution = ob.solve(dug(ob.Profile.circle((0, -8), 3)), ob.Integral(1e-16))
    assert not solution.diagnostics.converged and solution.diagnostics.error_estimate < 1e-10


@pytest.mark.parametrize("name", ["paper", "horseshoe"])
def test_direct_and_iterative_solves_agree(name, monkeypatch):
    walls = {}
    for limit in (0, 10_000):
        monkeypatch.setattr("overbreak.methods.integral.linear_solve.MAX_DIRECT_NODES", limit)
        solution = ob.solve(CASES[name](), ob.Integral(1e-5))
        walls[solution.diagnostics.solver] = solution.wall(n=50)
    assert error(walls["gmres"], walls["direct"], STRESS) < 1e-6


def test_stress_at_a_square_corner_follows_williams():
    gap = np.array([1e-5, 1e-4])  # Williams (1952): the exponent of a 270 degree wedge is 0.5445
    field = reference("box").at(5 + gap, -12 - gap)
    assert np.log10((field.sxx + field.syy)[1] / (field.sxx + field.syy)[0]) == pytest.approx(0.5445 - 1, abs=2e-3)


def test_openings_keep_their_numbers():
    solution = ob.solve(dug(ob.Profile.circle((20, -9), 1), ob.Profile.rectangle((0, -9), 4, 4)))
    assert solution.wall(0).x.min() > 18 and solution.wall(1).x.max() < 3


def test_no_wall_sample_falls_on_a_corner():
    wall = ob.solve(dug(ob.Profile.rectangle((0, -9), 4, 4))).wall(n=8)
    assert np.abs(wall.normal).max() < 1e-5 * np.abs(wall.hoop).max()


def test_summary_names_corners_instead_of_a_peak(run):
    Path("case.toml").write_text(run("example", "horseshoe").stdout)
    assert "unbounded, at the sharp corners (" in run("solve", "case.toml", "-o", "out", "--no-plots").stdout
    opening = json.loads(Path("out/summary.json").read_text())["openings"][0]
    assert "hoop_min" not in opening and len(opening["corners"]) == 2
    found = opening["hoop_min_away_from_corners"]
    assert min(np.hypot(found["x"] - c["x"], found["y"] - c["y"]) for c in opening["corners"]) > 0.44


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ob.Profile.polygon(ob.Profile.circle((0, -9), 3).points(5000)), "limit of 200,000 nodes.*near"),
        (lambda: ob.Profile.polygon(ob.Profile.circle((0, -9), 3).points(1500)), "corners need about"),
        (lambda: ob.Profile.circle((0, -3.00001), 3), "cover of opening 0"),
        (lambda: ob.Profile.ellipse((0, -9), (5, 1e-3)), "crack"),
        (lambda: [ob.Profile.rectangle((x, -9), 4, 4) for x in (0, 4.0001)], r"pillar near \(2"),
    ],
)
def test_problems_past_the_limits_are_refused(make, message):
    with pytest.raises(ob.InputError, match=message):
        ob.solve(ob.Problem(GROUND, make()))


def test_a_blade_of_ground_owns_up_to_its_rounding():
    """Two solves past what rounding allows differ by about the error of either."""
    first, second = (ob.Integral(tol).solve(CASES["blade of ground"]()) for tol in (1e-8, 1e-9))
    assert first.method_warnings
    assert max(errors_against(first, second)) < first.diagnostics.error_estimate + second.diagnostics.error_estimate


def test_diagnostics_count_every_mesh_tried(monkeypatch):
    tried, original = [], adaptive.WallEquation
    monkeypatch.setattr(adaptive, "WallEquation", lambda *arguments: tried.append(1) or original(*arguments))
    # Errors that only grow make the first mesh the best.
    monkeypatch.setattr(
        adaptive, "panel_errors", lambda mesh, *_: PanelErrors(np.full(len(mesh), 1e-3 * len(tried)), 1.0)
    )
    known = (
        ob.Integral(1e-4).solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.8), ob.Profile.circle((0, -10), 3))).diagnostics
    )
    assert known["solves"] == len(tried) > 1
    assert "solves" in known and "passes" not in known
