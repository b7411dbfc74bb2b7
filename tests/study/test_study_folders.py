"""What a study's folder holds: columns that vary, values at the standoff, and folders of format 1."""

import json
import shutil
from codecs import BOM_UTF8
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import overbreak as ob
from overbreak.study.rows import run_batch
from overbreak.study.store import Store
from studies import CIRCLE, GROUND, circle_study, keep_rows, rows
from support import DATA

TWIN = [CIRCLE, {**CIRCLE, "center": [12, -15]}]
ROUGH = {"random": {"samples": 6, "overbreak": {"mean": 0.15, "std": 0.06, "correlation_length": 1.0}}}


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
    assert result.summary["rows_by_version"]["unrecorded"] == len(before)


def test_a_resume_after_an_upgrade_says_so_and_goes_on(run, monkeypatch, caplog):
    study = circle_study({"ground.k0": [0.5, 1, 1.5]})
    with monkeypatch.context() as patch:
        patch.setattr("overbreak._core.build.VERSION", "0.0.7")
        ob.run_study(study, "out", workers=1, plots=False)
        keep_rows("out", 1)
        summary = ob.run_study(study, "out", workers=1, plots=False).summary
    assert not caplog.text and not any("version" in note for note in summary["notes"])

    keep_rows("out", 2)
    summary = ob.run_study(study, "out", workers=1, plots=False).summary
    assert [row["version"] for row in rows("out")] == ["0.0.7", "0.0.7", ob.__version__]
    assert summary["rows_by_version"] == {"0.0.7": 2, ob.__version__: 1}
    assert "2 from version 0.0.7" in caplog.text
    assert any("2 from version 0.0.7" in note for note in summary["notes"])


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
    tables = {"study": {"sweep": {"opening": [[CIRCLE], TWIN]}}}
    run_study(tables)
    whole = rows("out")
    assert [bool(row["opening1_standoff_sigma3_kPa"]) for row in whole] == [False, True]
    path = Path("out/results.csv")
    path.write_bytes(BOM_UTF8 + b"".join(path.read_bytes().splitlines(keepends=True)[:2]))
    run_study(tables)
    assert rows("out") == whole


@pytest.mark.parametrize("order", [(0, 1, 2, 3, 4, 5), (5, 4, 3, 2, 1, 0), (1, 3, 0, 5, 2, 4), (4, 0, 2, 1, 5, 3)])
def test_each_case_keeps_all_that_it_gives_alone_wherever_the_study_stops(run, order):
    failing = [{**CIRCLE, "center": [0, -1]}]
    designed = {**CIRCLE, "design": {**CIRCLE, "radius": 3.9}}
    triple = [*TWIN, {**designed, "center": [0.1, -30], "design": {**CIRCLE, "center": [0, -30]}}]
    layouts = [[failing, [], [CIRCLE], designed, TWIN, triple][k] for k in order]
    load = [{"x": [0, 3], "pressure": 50}]
    study = circle_study({"opening": layouts}, load=load)
    result = ob.run_study(study, "out", workers=1, plots=order[0] == 1)
    assert result.failed == 1 and any("opening 0 alone" in note for note in result.summary["notes"])

    def filled(row):
        return {name: cell for name, cell in row.items() if cell and name != "case"}

    for number, (layout, row) in enumerate(zip(layouts, rows("out"), strict=True)):
        ob.run_study(circle_study({"opening": [layout]}, load=load), f"alone{number}", workers=1, plots=False)
        assert filled(row) == filled(rows(f"alone{number}")[0])

    whole = Path("out/results.csv").read_bytes()
    for kept in (1, 3, 5):
        with Store(study, Path(f"stopped{kept}")) as store:  # the last cases finish first
            store.add(run_batch([study.job(5 - number) for number in range(kept)])[0])
        assert ob.run_study(study, f"stopped{kept}", workers=1, plots=False).resumed == kept
        assert Path(f"stopped{kept}/results.csv").read_bytes() == whole


@pytest.mark.parametrize("signs", [[False, True], [True, False], [True]])
def test_cases_of_either_sign_convention_are_ranked_together(run, signs):
    summary = run_study({"study": {"sweep": {"output.compression_positive": signs, "ground.k0": [1, 0.3]}}})[1]
    (name,) = summary["ranked_by"]
    worst = summary["worst"][name]
    assert [case["ground.k0"] for case in worst] == [0.3] * len(signs) + [1] * len(signs)
    assert {case["value"] for case in worst[: len(signs)]} == {float(rows("out")[1][name])}


@pytest.mark.parametrize(
    "tables",
    [{"opening": [1]}, {"opening": "circle"}, {"opening": [{**CIRCLE, "design": 3}]}, {"load": [1]}, {"output": 3}],
    ids=str,
)
def test_a_study_with_something_else_for_a_table_is_refused(tables):
    with pytest.raises(ob.InputError, match="a table"):
        circle_study({"ground.k0": [0.5, 1]}, **tables)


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
