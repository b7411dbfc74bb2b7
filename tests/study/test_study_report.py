"""A study's report, its findings, and the names on its figures."""

import datetime
import html
import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from overbreak.study.figures import study_figures
from overbreak.study.findings import Findings
from overbreak.study.labels import inputs_text
from overbreak.study.store import Store
from studies import CIRCLE, GROUND, circle_study, keep_rows, rows

HOSTILE = "<script>alert(1)</script> $\\frac$"
LINING = {"thickness": 0.2, "young": 25e6, "poisson": 0.2, "unit_weight": 24, "compressive_strength": 25e3}


def report(folder):
    return Path(folder, "report.html").read_text(encoding="utf-8")


def sentences(study, folder):
    summary = ob.run_study(study, folder, workers=1, plots=False).summary
    return " ".join(finding["sentence"] for finding in summary["findings"])


def figures(study, folder):
    summary = ob.run_study(study, folder, workers=1, plots=False).summary
    with Store(study, folder) as store:
        return {name: figure for name, _, figure in study_figures(Findings(store), summary)}


def test_the_report_is_in_order_and_keeps_the_users_text_as_text(tmp_path):
    project = {"name": HOSTILE, "job": "J-17", "author": "AB", "checker": "CD"}
    study = circle_study({"ground.k0": [0.5, HOSTILE]}, title=HOSTILE, project=project)
    ob.run_study(study, tmp_path, workers=1)
    page = report(tmp_path)

    order = ["Findings", "What was varied", "The worst cases", "Figures", "Failures and warnings", "Notes", "Case file"]
    assert re.findall("<h2>(.*?)</h2>", page) == order
    assert "<script" not in page and "data:image/png" in page
    assert all(text in page for text in ("J-17", "Signature", datetime.date.today().isoformat()))
    assert tomllib.loads(html.unescape(re.search('<pre id="case">(.*)</pre>', page, re.DOTALL)[1])) == study.tables


@pytest.mark.parametrize("flipped", [False, True])
def test_the_findings_count_overstress_and_give_the_greatest_compression(tmp_path, flipped):
    """Kirsch: at K0 = 1 a deep wall carries twice the overburden, here 2 × 24 × 1004 kPa at the invert."""
    tables = {
        "ground": GROUND | {"k0": 1},
        "opening": [CIRCLE],
        "strength": {"cohesion": 10e3, "friction_angle": 30},
        "output": {"compression_positive": flipped},
    }
    said = sentences(ob.Study(tables | {"study": {"sweep": {"opening.0.center.1": [-300, -1000]}}}), tmp_path)
    assert "overstressed on the wall in 1 of 2 cases" in said
    # Mohr-Coulomb, with a circle whose centre and radius are 24.1 MPa: (10 cos 30° + 24.1 sin 30°) / 24.1
    assert "strength factor is 0.86, in case 1 (centre y -1000 m)" in said
    assert float(re.search(r"compression on the wall is (\S+) MPa", said)[1]) == pytest.approx(48.2, rel=0.005)


def test_a_study_that_wholly_failed_claims_nothing(tmp_path):
    study = circle_study({"ground.young": [-1, -2]}, strength={"cohesion": 100, "friction_angle": 30})
    summary = ob.run_study(study, tmp_path, workers=1).summary
    assert [finding["sentence"] for finding in summary["findings"]] == ["No case could be solved."]
    assert html.escape(rows(tmp_path)[1]["error"]) in report(tmp_path)


def test_a_resumed_study_has_the_same_report(tmp_path):
    study = circle_study({"ground.k0": [0.4, 0.8, 1.2]})
    sentences(study, tmp_path)
    whole = report(tmp_path)
    keep_rows(tmp_path, 1)
    (tmp_path / "report.html").unlink()
    sentences(study, tmp_path)
    assert report(tmp_path) == whole and "<img" not in whole


@pytest.mark.parametrize("name", ["study_format_1", "study_format_1_sweep", "study_format_1_drive"])
def test_a_folder_of_format_1_gains_a_report(tmp_path, name):
    shutil.copytree(Path(__file__).parents[1] / "data" / name, tmp_path / name)
    ob.run_study(tmp_path / name / "case.toml", tmp_path / name / "out", workers=1, plots=False)
    assert "The greatest compression" in report(tmp_path / name / "out")


def test_axes_and_legends_are_in_words_and_units(tmp_path):
    figure = figures(circle_study({"ground.young": [1e5, 2e5, 3e5], "ground.k0": [0.5, 1]}), tmp_path)["sweep"]
    assert figure.axes[0].get_xlabel() == "Young's modulus (MPa)"
    assert [tick.get_text() for tick in figure.axes[0].get_xticklabels()] == ["100", "200", "300"]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["0.5", "1"]
    assert figure.legends[0].get_title().get_text() == "K0"


@pytest.mark.parametrize(
    ("key", "value", "text"),
    [
        ("opening.0.lining.1.young", 3e7, "Young's modulus of ring 1 of opening 'west' 30 GPa"),
        ("opening.1.lining.thickness", 0.25, "thickness of the lining of opening 1 0.25 m"),
        ("layer.0.strength.cohesion", 40, "cohesion of layer 'clay' 40 kPa"),
        ("stage.1.relief.west", 0.5, "relief of opening 'west' at stage 1 0.5"),
    ],
)
def test_a_key_is_named_with_the_part_that_it_belongs_to(key, value, text):
    tables = {"opening": [{"name": "west", "lining": [LINING] * 2}, {"lining": LINING}], "layer": {"name": "clay"}}
    assert inputs_text(tables, {key: value}) == text


def test_a_drive_draws_its_worst_sections_and_those_cut_through(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    radii = {100: 4.2, 110: 3.9, 120: 3.75}  # the inner face has a radius of 3.8
    points = [(at, radius * np.cos(a), radius * np.sin(a) - 15) for at, radius in radii.items() for a in turn]
    np.savetxt(tmp_path / "drive.csv", points, "%.8g", ",", header="chainage,x,y", comments="")
    opening = {"file": "drive.csv", "design": CIRCLE, "lining": LINING}
    study = ob.Study(
        {"ground": GROUND, "method": {"tol": 1e-3}, "opening": [opening], "study": {"drive": {}}}, tmp_path
    )
    drawn = figures(study, tmp_path / "out")

    cut, thinnest, widest = drawn["sections"].axes
    assert "chainage 120 m\nlining cut through" in cut.get_title()
    assert "chainage 110 m" in thinnest.get_title() and "thickness 100 mm" in thinnest.get_title()
    assert "over-break 5.15 m²" in widest.get_title()  # π (4.2² − 4²)
    assert "inner face of a cut lining" in cut.get_legend_handles_labels()[1]
    assert len({figure.get_suptitle() for figure in drawn.values()}) == len(drawn) == 3
