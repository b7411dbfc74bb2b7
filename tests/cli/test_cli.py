import json
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from support import DATA, read_table


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture
def case(run):
    Path("case.toml").write_text(run("example", "case1").stdout)
    return "case.toml"


def test_examples_are_listed_and_suggested(run):
    assert "case4" in run("example").stdout
    assert "Did you mean 'case1'" in run("example", "Case_1", status=2).stderr


def test_solve_writes_summary_tables_and_figures(run, case):
    printed = run("solve", case, "-o", "out").stdout
    summary, wall = json.loads(Path("out/summary.json").read_text()), ob.read_case(case).solve().wall()
    assert sorted(contents("out")) == summary["files"]
    assert {"wall.csv", "surface.csv", "wall_stress.png", "deformed.png", "surface.png"} <= set(summary["files"])
    assert read_table("out/wall.csv")["hoop_kPa"] == pytest.approx(wall.hoop, rel=1e-10)
    assert summary["openings"][0]["hoop_min"]["value"] == pytest.approx(wall.hoop.min(), rel=1e-3)
    assert "Heave depends on the free surface" in printed and "relative to x" in printed


def test_a_later_run_removes_its_own_stale_files_only(run, case):
    run("solve", case, "-o", "out")
    Path("out/mine.png").write_text("kept")
    run("solve", case, "-o", "out", "--no-plots")
    assert [name for name in contents("out") if name.endswith(".png")] == ["mine.png"]


def test_bad_input_exits_with_2_and_writes_nothing(run, case):
    Path(case).write_text(Path(case).read_text().replace("poisson", "poison"))
    assert "Did you mean 'poisson'" in run("solve", case, "-o", "out", status=2).stderr
    assert not Path("out").exists()


def test_unwritable_output_is_a_clear_error(run, case):
    assert "Cannot write" in run("solve", case, "-o", case, "--no-plots", status=2).stderr


@pytest.mark.parametrize("target", ["PIL.Image.Image.save", "pathlib.Path.replace"])
@pytest.mark.parametrize(("failure", "status"), [(KeyboardInterrupt, 130), (OSError, 2)])
def test_a_failed_run_leaves_earlier_outputs_whole(run, case, monkeypatch, target, failure, status):
    run("solve", case, "-o", "out", "--no-plots")
    before, calls, replace = contents("out"), [], Path.replace

    def fail_second_call(*arguments, **options):
        calls.append(1)
        if len(calls) == 2 or "save" in target:
            raise failure
        return replace(*arguments)

    Path(case).write_text(Path(case).read_text().replace("k0 = 0.8", "k0 = 1"))
    monkeypatch.setattr(target, fail_second_call)
    run("solve", case, "-o", "out", *([] if "save" in target else ["--no-plots"]), status=status)
    assert contents("out") == before


def test_legacy_files_match_the_authors(run):
    result = run("solve", DATA / "original" / "case1_T5000.toml", "-o", "out", "--legacy", "--no-plots")
    assert "underestimates the heave" in result.stderr
    for theirs in (DATA / "original" / "files").iterdir():
        ours = Path("out", theirs.name)
        assert [len(line) for line in ours.read_text().splitlines()] == [
            len(line) for line in theirs.read_text().splitlines()
        ]
        found, wanted = (np.loadtxt(path, delimiter=",")[1:] for path in (ours, theirs))
        # Their pi is single precision, which moves the farthest surface point by 4e-5 of its x.
        bound = 5e-5 * np.abs(wanted).max(axis=0) + 2e-6
        # Their two slips, which docs/fortran.md describes: arc length, and the initial stress in s1.
        if "analytical" in theirs.name:
            bound[0] = 3e-3
        if theirs.name.startswith("s1"):
            bound[3] = 0.5
        assert (np.abs(found - wanted) < bound).all(), theirs.name
