"""Cases that are made as sums of others, each against a solve of its own at a finer tolerance."""

import pickle
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak import reuse
from overbreak.io.case import build_case
from overbreak.io.files import Files
from overbreak.methods.integral import method
from overbreak.study.keys import assigned
from overbreak.study.rows import run_batch

DATA = Path(__file__).parents[1] / "data"
TOL = 1e-3
SUM = "sum of cases"
# For each case, keys of its loading with their ranges.
LOADINGS = {
    "fem/twin": {
        "ground.k0": (0.3, 2),
        "ground.young": (2e4, 9e4),
        "opening.0.relief": (0.5, 1),
        "opening.1.support_pressure": (0, 60),
    },
    "fem/dshape": {"ground.unit_weight": (18, 26), "ground.k0": (0.3, 2)},
    "fem/surcharge": {"load.0.pressure": (0, 300), "ground.young": (2e4, 9e4)},
    "lined/circle": {
        "opening.0.lining.installed_at": (0.1, 0.7),
        "opening.0.lining.unit_weight": (20, 30),
        "opening.0.support_pressure": (0, 50),
        "earthquake.shear_strain": (1e-4, 1e-3),
    },
    "lined/slip": {"ground.k0": (0.3, 0.7)},
    "lined/two_rings_zone": {"ground.k0": (0.3, 0.7)},
    "lined/water_field_stress": {"ground.k0": (0.4, 0.8), "ground.field_stress.angle": (0, 40)},
    "lined/twin_stages": {"stage.0.relief.west": (0.1, 0.6), "stage.2.relief.east": (0.1, 0.6)},
    "loss/twin": {
        "opening.0.ground_loss.percent": (0.5, 2),
        "opening.1.ground_loss.ovalization": (0, 1),
        "ground.young": (2e4, 9e4),
    },
}


@pytest.fixture(autouse=True)
def empty_shelf():
    yield
    reuse.forget()


def tables_of(name):
    return tomllib.loads((DATA / f"{name}.toml").read_text())


def problem_of(name, changes):
    with reuse.reusing():
        return build_case(assigned(tables_of(name), changes), Files(DATA)).problem


def solved_among(problem, peers):
    with reuse.reusing(reuse.Peers(1000, lambda: peers)):
        return ob.Integral(TOL).solve(problem)


def quantities(solution):
    problem = solution.problem
    step = problem.steps[solution.stage]
    dug = [number for number, is_dug in enumerate(step.dug) if is_dug]
    fields = [solution.wall(number, 37) for number in dug]
    fields.append(solution.at(np.linspace(-20, 20, 41), np.linspace(-30, -1, 41), warn=False))
    for names in ("sxx", "syy", "sxy", "szz"), ("ux", "uy"):
        yield np.concatenate([getattr(field, name) for field in fields for name in names])
    for number in dug:
        for ring in range(step.rings[number]):
            forces = solution.lining(number, ring, 37)
            yield from (forces.thrust, forces.moment, forces.shear)


@pytest.mark.parametrize("name", LOADINGS)
def test_a_sum_meets_the_tolerance_at_every_stage(name):
    random = np.random.default_rng(18)
    draws = [{key: random.uniform(*ends) for key, ends in LOADINGS[name].items()} for _ in range(25)]
    problem, *peers = (problem_of(name, changes) for changes in draws)
    found = solved_among(problem, peers)
    assert found.diagnostics.solver == SUM
    assert found.diagnostics.error_estimate < TOL
    exact = ob.Integral(TOL / 100).solve(problem)
    for stage, exact_stage in zip(found.stages, exact.stages, strict=True):
        for values, right in zip(quantities(stage), quantities(exact_stage), strict=True):
            assert values == pytest.approx(right, abs=TOL * np.nanmax(np.abs(right)), nan_ok=True)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("lined/circle", {"ground.poisson": 0.31}),
        ("lined/circle", {"ground.young": 51e3}),
        ("lined/circle", {"ground.water_table": -2.0}),
        ("lined/circle", {"ground.free_surface": [-100, 101]}),
        ("lined/circle", {"ground.plane": "stress"}),
        ("lined/circle", {"opening.0.radius": 3.01}),
        ("lined/circle", {"opening.0.support_pressure": 1.0}),
        ("lined/circle", {"opening.0.lining.thickness": 0.31}),
        ("lined/circle", {"opening.0.lining.poisson": 0.21}),
        ("lined/circle", {"opening.0.lining.contact": "slip"}),
        ("lined/circle", {"opening.0.lining.unit_weight": 24.0}),
        ("lined/circle", {"opening.0.lining.installed_at": 0.31}),
        ("fem/surcharge", {"load.0.x": [-3, 3.5]}),
        ("fem/surcharge", {"load.0.pressure": 1.0}),
        ("fem/surcharge", {"opening.0.relief": 0.99}),
    ],
    ids=str,
)
def test_a_case_that_is_no_sum_of_its_peers_is_solved_for_itself(name, change):
    peers = [problem_of(name, {"ground.k0": k0}) for k0 in (0.4, 0.7)]
    assert solved_among(problem_of(name, {"ground.k0": 0.5}), peers).diagnostics.solver == SUM
    assert solved_among(problem_of(name, {"ground.k0": 0.5} | change), peers).diagnostics.solver != SUM


def test_a_sum_whose_moments_cancel_is_solved_for_itself():
    """Far down and with k0 = 1, a circular ring is nearly in pure thrust."""
    deep = {"opening.0.center": [0, -500], "ground.free_surface": [-5000, 5000]}
    problem, *peers = (problem_of("lined/circle", deep | {"ground.k0": k0}) for k0 in (1.0, 0.3, 2.0))
    assert solved_among(problem, peers).diagnostics.solver != SUM


@pytest.mark.parametrize(
    ("name", "key", "values"),
    [
        ("loss/circle", "opening.0.ground_loss.percent", (0, 1, 2)),
        ("lined/circle", "earthquake.shear_strain", (0, -1e-3, 2e-3)),
    ],
)
def test_a_stage_that_adds_nothing_changes_nothing(name, key, values):
    problem, *peers = (problem_of(name, {key: value}) for value in values)
    solution = solved_among(problem, peers)
    earlier = solution.stages[-2].wall(n=9).uy if solution.stage else np.zeros(9)
    assert np.array_equal(solution.wall(n=9).uy, earlier)


def test_peers_that_the_method_does_not_take_are_passed_over():
    wall = ob.Profile.circle((0, -12), 3)
    peers = [ob.Problem(ob.Ground(5e4, 0.3, 20, k0, base=-40), wall) for k0 in (0.4, 0.7)]
    assert solved_among(ob.Problem(ob.Ground(5e4, 0.3, 20, 0.5), wall), peers).diagnostics.converged


def test_a_sum_pickles():
    problem, *peers = (problem_of("lined/circle", {"ground.k0": k0}) for k0 in (0.5, 0.4, 0.7))
    solution = solved_among(problem, peers)
    moment = solution.lining().moment
    assert np.array_equal(pickle.loads(pickle.dumps(solution)).lining().moment, moment)


@pytest.mark.parametrize(
    "study",
    [
        {"sweep": {"ground.k0": {"start": 0.5, "stop": 1.5, "count": 12}}},
        {"random": {"samples": 12, "vary": {"ground.k0": {"distribution": "uniform", "loc": 0.5, "scale": 1}}}},
    ],
    ids=["sweep", "random"],
)
def test_a_study_of_k0_takes_two_solves_and_gives_each_cases_own_row(study, monkeypatch):
    strength = {"criterion": "mohr_coulomb", "cohesion": 300, "friction_angle": 35}
    plan = ob.Study(tables_of("fem/dshape") | {"strength": strength, "study": study | {"overstress": True}})
    jobs = [plan.job(number) for number in range(len(plan))]
    alone, _ = run_batch([replace(job, peers=None) for job in jobs[::5]])
    solves = []
    solved = method._solved
    monkeypatch.setattr(method, "_solved", lambda *arguments: solves.append(1) or solved(*arguments))
    rows, _ = run_batch(jobs)
    assert len(solves) == 2
    for row, own in zip(rows[::5], alone, strict=True):
        for column in ("hoop_min_kPa", "displacement_max_m", "standoff_sigma3_kPa", "heave_m", "overstress_area_m2"):
            assert row.values[column] == pytest.approx(own.values[column], rel=1e-4 if "area" in column else 1e-5), (
                column
            )


def test_faulty_peers_spoil_only_their_own_rows():
    plan = ob.Study(tables_of("fem/twin") | {"study": {"sweep": {"ground.k0": [-1, 0.5, 0.6, 0.7, 0.8, 0.9, "high"]}}})
    rows, _ = run_batch([plan.job(number) for number in range(len(plan))])
    assert ["error" in row.values for row in rows] == [True, *[False] * 5, True]
