"""Layers, terrain and plastic ground through case files, the command, studies and fits."""

import csv
import json
import pickle
import sys
from dataclasses import replace

import numpy as np
import pytest
import tomli_w
from click.testing import CliRunner

import overbreak as ob
from overbreak.cli import main
from overbreak.cli.solve import METHOD_NAMES
from overbreak.results.agreement import CrossCheck, differences_between
from overbreak.solver import METHODS
from overbreak.study.rows import build

GROUND = {"young": 50e3, "poisson": 0.3, "unit_weight": 20, "k0": 0.6}
CIRCLE = {"shape": "circle", "center": [0, -12], "radius": 3}
CLAY = {"top": -6, "young": 80e3, "poisson": 0.3, "unit_weight": 21, "k0": 0.9}
COARSE = {"tol": 1e-2}


def tables(ground=(), **others):
    return {"ground": {**GROUND, **dict(ground)}, "opening": [CIRCLE], **others}


@pytest.fixture
def saved(tmp_path):
    def save(ground=(), **others):
        (tmp_path / "case.toml").write_text(tomli_w.dumps(tables(ground, **others)))
        return tmp_path / "case.toml"

    return save


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def test_strengths_reach_the_ground_the_layers_and_the_zones(saved):
    rock = {"sigma_ci": 20e3, "gsi": 30, "mi": 8}
    zone = {**CIRCLE, "radius": 5, "young": 1e5, "poisson": 0.3, "strength": {"cohesion": 300, "friction_angle": 0}}
    strength = {"cohesion": 50, "friction_angle": 25, "dilation_angle": 5}
    path = saved({"plastic": True}, layer=[{**CLAY, "strength": rock}], zone=[zone], strength=strength)
    problem = ob.read_case(path).problem
    assert problem.ground.strength == ob.MohrCoulomb(**strength)
    assert problem.layers[0].strength == ob.HoekBrown(**rock)
    assert problem.zones[0].strength == ob.MohrCoulomb(300, 0)


def test_the_method_is_chosen_afresh_for_each_case_of_a_study():
    study = ob.Study(tables(method=COARSE, study={"sweep": {"ground.young_gradient": [0, 100]}}))
    assert [study.case(k).method for k in (0, 1)] == [ob.Integral(1e-2), ob.Elements(1e-2)]
    assert "stiffness that rises with depth" in study.case(1).method_reason


def test_a_method_that_is_asked_for_keeps_the_settings_that_it_takes(saved):
    assert set(METHOD_NAMES) == set(METHODS)
    case = ob.read_case(saved(method={"name": "integral", **COARSE}), method="elements")
    assert (case.method, case.method_reason) == (ob.Elements(1e-2), "")
    assert ob.read_case(saved(method={"name": "series", "terms": 40}), method="elements").method == ob.Elements()


def test_cover_is_measured_from_the_terrain(saved):
    path = saved({"base": 50, "terrain": [[-40, 80], [40, 120]]}, opening=[{**CIRCLE, "cover": 5}])
    _, y = ob.read_case(path).problem.openings[0].profile.centroid
    assert y == pytest.approx(100 - 5 - 3 * np.hypot(1, 0.5), abs=1e-3)  # the tangent of slope 1/2 is 5 m down


def test_an_opening_in_a_hill_is_not_blamed_for_another_fault(saved):
    path = saved({"base": -30, "terrain": [[-40, 20], [40, 30]], "k0": -1}, opening=[{**CIRCLE, "center": [0, 9]}])
    with pytest.raises(ob.InputError, match="k0") as caught:
        ob.read_case(path)
    assert len(caught.value.faults) == 1


def test_a_study_covers_its_terrain_file_and_carries_it_to_workers(tmp_path):
    given = tables({"base": -40, "terrain": "hill.csv"}, layer=CLAY, study={"sweep": {"layer.0.top": [-5, -7]}})
    fingerprints = set()
    for level in (3, 4):
        (tmp_path / "hill.csv").write_text(f"x,y\n-20,0\n20,{level}\n")
        fingerprints.add(ob.Study(given, tmp_path).fingerprint)
    sent = pickle.dumps(ob.Study(given, tmp_path).job(1))
    (tmp_path / "hill.csv").unlink()
    problem = build(pickle.loads(sent)).problem
    assert len(fingerprints) == 2
    assert (problem.ground.terrain, problem.layers[0].top) == (((-20, 0), (20, 4)), -7)


def test_without_ngsolve_the_message_gives_the_install_command(saved, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ngsolve", None)
    path = saved({"base": -30}, study={"sweep": {"ground.k0": [0.5, 1]}})
    for result in (run("solve", path), run("study", path, "-o", tmp_path / "out")):
        assert result.exit_code == 2
        assert 'pip install "overbreak[elements]"' in result.stderr


def test_a_difference_is_measured_against_the_peak():
    problem = ob.Problem(ob.Ground(**GROUND), ob.Profile.circle((0, -12), 3))
    stiffer = replace(problem, ground=replace(problem.ground, young=1.25 * GROUND["young"]))
    found = differences_between(ob.solve(problem), ob.solve(stiffer))
    assert found["displacement"].share == pytest.approx(0.2)  # it goes as 1 / young, and stress does not change
    assert found["stress"].share < 1e-9
    (warning,) = CrossCheck(ob.Integral(), True, 1e-3, found).warnings
    assert "displacement by 0.2 of its peak" in warning


@pytest.mark.parametrize(("ground", "is_independent"), [({}, True), ({"base": -30}, False)])
def test_check_reports_the_difference(saved, tmp_path, ground, is_independent):
    pytest.importorskip("ngsolve")
    result = run("solve", saved(ground, method=COARSE), "--check", "--no-plots", "-o", tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert "Check by finite elements, to a tolerance of 0.1 %" in result.stdout
    assert summary["method_reason"] in result.stdout
    assert (summary["check"]["is_independent"], summary["check"]["agrees"]) == (is_independent, True)
    assert 0 < summary["check"]["differences"]["stress"]["share"] < 1.1e-2


@pytest.fixture
def weak_ground_collapses(monkeypatch):
    """In place of plastic solves, which take seconds each: a cohesion under 50 collapses, and any other is elastic."""

    def solve(self, problem):
        if problem.ground.strength.cohesion < 50:
            raise ob.Collapse("The ground collapses.", "dug", 0.4)
        return ob.Integral(1e-2).solve(replace(problem, ground=ob.Ground(**GROUND), free_surface=None))

    pytest.importorskip("ngsolve")
    monkeypatch.setattr(ob.Elements, "solve", solve)


@pytest.mark.usefixtures("weak_ground_collapses")
def test_collapsed_samples_are_counted(saved, tmp_path):
    vary = {"strength.cohesion": {"distribution": "uniform", "loc": 10, "scale": 80}}
    strength = {"cohesion": 20, "friction_angle": 30}
    path = saved({"plastic": True, "base": -30}, strength=strength, study={"random": {"samples": 8, "vary": vary}})
    result = run("study", path, "-j", 1, "--no-plots", "-o", tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    rows = list(csv.DictReader((tmp_path / "out" / "results.csv").read_text("utf-8-sig").splitlines()))
    weak = [float(row["strength.cohesion"]) < 50 for row in rows]
    assert 0 < sum(weak) < 8
    assert [row["collapsed"] == "1" for row in rows] == weak
    assert summary["collapse"]["probability"] == sum(weak) / 8
    assert summary["overstress"]["of_cases"] == 8
    assert "The ground collapses in" in result.stdout
    assert "free surface" not in result.stdout

    result = run("solve", path)
    assert (result.exit_code, result.stderr) == (1, "Error: The ground collapses.\n")


def test_a_fit_finds_a_layers_stiffness_and_keeps_its_terrain_file(saved, tmp_path):
    pytest.importorskip("ngsolve")
    (tmp_path / "hill.csv").write_text("x,y\n-20,0\n20,2\n")
    ground = {"base": -30, "terrain": "hill.csv"}
    x = np.array([-8.0, -4, 0, 4, 8])
    moved = ob.read_case(saved(ground, layer=[CLAY], method=COARSE)).solve().at(x, -2).uy
    np.savetxt(
        tmp_path / "read.csv", np.column_stack([x, 0 * x - 2, moved]), "%.9g", ",", header="x,y,uy (m)", comments=""
    )
    fit = {"readings": "read.csv", "vary": {"layer.0.young": [40e3, 200e3]}}
    path = saved(ground, layer=[{**CLAY, "young": 70e3}], method=COARSE, fit=fit)
    result = run("fit", path, "--no-plots", "-o", tmp_path / "out")
    assert result.exit_code == 0, result.output
    fitted = ob.read_case(tmp_path / "out" / "fitted.toml").problem
    assert fitted.layers[0].young == pytest.approx(80e3, rel=1e-2)
    assert fitted.ground.terrain == ((-20, 0), (20, 2))
