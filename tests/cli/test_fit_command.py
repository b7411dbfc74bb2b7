"""`overbreak fit`"""

import csv
import json
import tomllib
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import overbreak as ob
from monitoring import CLAY, OVAL, PERCENT, STREET

X = np.linspace(-30, 30, 15)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))


def test_the_example_finds_the_values_that_made_its_readings(run):
    Path("case.toml").write_text(run("example", "fit").stdout, encoding="utf-8")
    result = run("fit", "case.toml", "-o", "out")
    assert result.stderr == ""
    assert "Gaussian trough fitted" in result.stdout
    assert "matches 25 readings" in result.stdout and "1.8 % (" in result.stdout and PERCENT not in result.stdout
    fit = summary("out")["fit"]
    for key, truth in STREET.truth.items():
        assert fit["parameters"][key]["low"] < truth < fit["parameters"][key]["high"]
    assert fit["trough"]["parameters"]["percent"]["value"] > 0
    assert Path("out/fit.png").stat().st_size > 10_000
    with Path("out/residuals.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == fit["readings"]
    assert sum(float(row["residual_over_std"]) ** 2 for row in rows) == pytest.approx(fit["chi_square"])


@pytest.fixture
def site(run):
    """A case in a folder of its own, with its wall and its readings in files."""
    Path("site/data").mkdir(parents=True)
    turn = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    wall = np.column_stack([1.5 + 3 * np.cos(turn), -15 + 3 * np.sin(turn)])
    np.savetxt("site/data/wall.csv", wall, delimiter=",", header="x,y", comments="")
    levels = np.column_stack([X, 0 * X, 1000 * STREET.exact.value])
    np.savetxt("site/data/levels.csv", levels, "%.4f", ",", header="x,y,uy (mm)", comments="")
    tables = {
        "ground": CLAY,
        "opening": [{"file": "data/wall.csv", "ground_loss": {"percent": 1}}],
        "fit": {"readings": "data/levels.csv", "benchmark": 45, "vary": {PERCENT: [0.1, 5], OVAL: [-1, 3]}},
    }
    Path("site/case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
    return tables


def test_the_fitted_case_solves_and_fits_again_from_the_output_folder(run, site):
    run("fit", "site/case.toml", "-o", "results/first", "--no-plots")
    fitted = tomllib.loads(Path("results/first/fitted.toml").read_text(encoding="utf-8"))
    assert fitted["opening"][0]["ground_loss"] == pytest.approx({"percent": 1.8, "ovalization": 0.7}, rel=1e-3)
    assert "Opening 0" in run("solve", "results/first/fitted.toml").stdout
    assert ob.fit(ob.read_case("results/first/fitted.toml")).values[PERCENT] == pytest.approx(1.8, rel=1e-3)
    assert "would be replaced" in run("fit", "results/first/fitted.toml", "-o", "results/first", status=2).stderr


def test_solving_into_the_same_folder_keeps_the_fitted_case(run, site):
    run("fit", "site/case.toml", "-o", "out", "--no-plots")
    run("solve", "out/fitted.toml", "-o", "out", "--no-plots")
    assert Path("out/fitted.toml").exists()


def test_a_study_passes_over_the_fit(run, site):
    Path("site/case.toml").write_text(tomli_w.dumps(site | {"study": {"sweep": {PERCENT: [1, 2]}}}), encoding="utf-8")
    assert "2 cases: 0 failed" in run("study", "site/case.toml", "-o", "out", "-j", 1, "--no-plots").stdout


@pytest.mark.parametrize(
    ("change", "message"),
    [({"readings": "absent.csv"}, "absent.csv"), ({"bench_mark": 1}, "'benchmark'"), ({"since": "dug"}, "no stage")],
)
def test_a_faulty_fit_is_refused_and_writes_nothing(run, site, change, message):
    Path("site/case.toml").write_text(tomli_w.dumps(site | {"fit": site["fit"] | change}), encoding="utf-8")
    assert message in run("fit", "site/case.toml", "-o", "out", status=2).stderr
    assert not Path("out").exists()


def test_a_doubt_is_announced_and_names_its_unknown_in_words(run):
    tables = tomllib.loads(run("example", "fit").stdout)
    tables["fit"]["vary"] = {PERCENT: [0.1, 1.0]}  # the readings were made with more
    Path("case.toml").write_text(tomli_w.dumps(tables), encoding="utf-8")
    result = run("fit", "case.toml")
    assert "in doubt" in " ".join(result.stdout.split())
    assert f"Volume loss ({PERCENT}) ended on its upper bound" in result.stderr
