"""What a study's folder holds: columns that vary, values at the standoff, and folders of format 1."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import overbreak as ob
from support import DATA

GROUND = {"young": 3e5, "poisson": 0.25, "unit_weight": 24, "k0": 0.7}
CIRCLE = {"shape": "circle", "center": [0, -15], "radius": 4}
ROUGH = {"random": {"samples": 6, "overbreak": {"mean": 0.15, "std": 0.06, "correlation_length": 1.0}}}


def rows(folder):
    with Path(folder, "results.csv").open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def run_study(tables, folder="out"):
    study = ob.Study({"ground": GROUND, "opening": [CIRCLE], **tables})
    return study, ob.run_study(study, folder, workers=1, plots=False).summary


@pytest.mark.parametrize("name", ["study_format_1", "study_format_1_sweep", "study_format_1_drive"])
@pytest.mark.parametrize("state", ["as stored", "cut short", "killed while migrating"])
def test_a_folder_of_format_1_resumes_whole(run, name, state):
    shutil.copytree(DATA / name, "stored")
    results, record = Path("stored/out/results.csv"), Path("stored/out/study.json")
    if state == "cut short":
        header, first, *_, last = results.read_bytes().splitlines(keepends=True)
        results.write_bytes(header + last + first[:9])
    before = [row for row in rows("stored/out") if row["error"] is not None]
    if state == "killed while migrating":
        ob.run_study("stored/case.toml", "stored/out", workers=1, plots=False)
        shutil.copy(DATA / name / "out" / "study.json", record)

    result = ob.run_study("stored/case.toml", "stored/out", workers=1, plots=False)
    after = rows("stored/out")
    assert [int(row["case"]) for row in after] == list(range(result.cases))
    assert result.resumed == (result.cases if state == "killed while migrating" else len(before))
    for row in before:
        assert list(after[int(row["case"])].items())[: len(row)] == list(row.items())
    assert sum(row["version"] == ob.__version__ for row in after) == result.cases - len(before)
    assert json.loads(record.read_text())["format"] == 2
    assert result.summary["ranked_by"] == ["hoop_min_kPa", "strength_factor_min"]
    assert len(result.summary["worst"]["hoop_min_kPa"]) == result.cases - result.failed
    assert any("earlier version" in note for note in result.summary["notes"])


def test_a_later_format_and_a_changed_header_are_refused(run):
    shutil.copytree(DATA / "study_format_1", "stored")
    for name, old, new, words in (
        ("study.json", '"format": 1', '"format": 3', "later version"),
        ("results.csv", "ground.k0", "k0", "Line 1"),
    ):
        path = Path("stored/out", name)
        text = path.read_text()
        path.write_text(text.replace(old, new))
        assert words in run("study", "stored/case.toml", "-o", "stored/out", status=2).stderr
        path.write_text(text)
    assert json.loads(Path("stored/out/study.json").read_text())["format"] == 1


def test_cases_may_differ_in_their_columns(run):
    tables = {"study": {"sweep": {"opening": [[CIRCLE], [CIRCLE, {**CIRCLE, "center": [12, -15]}]]}}}
    run_study(tables)
    whole = rows("out")
    assert [bool(row["opening1_standoff_sigma3_kPa"]) for row in whole] == [False, True]
    path = Path("out/results.csv")
    path.write_bytes(b"\xef\xbb\xbf" + b"".join(path.read_bytes().splitlines(keepends=True)[:2]))
    run_study(tables)
    assert rows("out") == whole


@pytest.mark.parametrize("flipped", [False, True])
def test_rough_walls_are_ranked_at_the_standoff_as_their_summaries_give_it(run, flipped):
    strength = {"cohesion": 330, "friction_angle": 32}
    study, summary = run_study({"strength": strength, "output": {"compression_positive": flipped}, "study": ROUGH})
    table, stress = pd.read_csv("out/results.csv"), "standoff_sigma3_kPa" + "_compression_positive" * flipped
    assert summary["ranked_by"] == list(summary["worst"])[:2] == [stress, "standoff_strength_factor"]
    assert "strength_factor_min" in summary["worst"] and table.standoff_m.tolist() == [0.2] * 6
    worst = summary["worst"][stress][0]["case"]
    assert worst == table[stress].abs().idxmax()
    case = study.case(worst)
    wanted = ob.summarize(case.solve(), **vars(case.reporting))["openings"][0]["at_standoff"]
    assert table[stress][worst] == pytest.approx(wanted["sigma3"]["value"])
    assert table.standoff_strength_factor[worst] == pytest.approx(wanted["strength_factor"]["value"])


def test_smooth_walls_are_ranked_by_their_own_stress(run):
    assert run_study({"study": {"sweep": {"ground.k0": [0.5, 1]}}})[1]["ranked_by"] == ["hoop_min_kPa"]


def test_bands_start_at_the_invert_of_a_sloping_floor(run):
    sloping = {"shape": "polygon", "points": [[-5, -18.3], [5, -18], [5, -15], [-5, -15]], "bulges": [0, 0, 1, 0]}
    constant = {"ground.k0": {"distribution": "uniform", "loc": 0.7, "scale": 1e-9}}
    study, _ = run_study({"opening": [sloping], "study": {"random": {"samples": 2, "vary": constant}}})
    median = pd.read_csv("out/bands.csv").hoop_kPa_p50
    assert np.nanmedian(np.abs(median - study.case(0).solve().wall(n=180).hoop)) < 0.02 * median.abs().max()
