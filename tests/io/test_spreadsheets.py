"""Our CSV files as a spreadsheet opens them: names in any script, and no formulas in any locale."""

import csv
from codecs import BOM_UTF8
from pathlib import Path

import pytest
import tomli_w

import overbreak as ob
from studies import CIRCLE, GROUND, circle_study, keep_rows, rows

FORMULAS = ["=1+1", "a;=1+1;b", "a; +A1", 'a;"=1+1', "a;;-A1", "a;\t@SUM(A1)", "a,=1+1"]


def solve_with_lines(run, names):
    lines = [{"name": name, "start": [8, 0], "end": [8, -9], "n": 2} for name in names]
    Path("case.toml").write_text(tomli_w.dumps({"ground": GROUND, "opening": [CIRCLE], "line": lines}), "utf-8")
    run("solve", "case.toml", "-o", "out", "--no-plots")


def formulas_in(path, delimiter):
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        cells = [cell.lstrip() for row in csv.reader(file, delimiter=delimiter) for cell in row]
    return [cell for cell in cells if cell.startswith(("=", "+", "-A", "@"))]


@pytest.mark.parametrize("delimiter", ",;")
def test_no_name_becomes_a_formula(run, delimiter):
    solve_with_lines(run, FORMULAS)
    ob.run_study(circle_study({"title": [*FORMULAS, FORMULAS]}), "study", workers=1, plots=False)
    assert formulas_in("out/lines.csv", delimiter) == []
    assert formulas_in("study/results.csv", delimiter) == []


def test_only_a_table_with_other_letters_has_a_byte_order_mark(run):
    solve_with_lines(run, ["BH1; north", "钻孔 Süd"])
    assert [path.name for path in Path("out").glob("*.csv") if not path.read_bytes().isascii()] == ["lines.csv"]
    assert Path("out/lines.csv").read_bytes().startswith(BOM_UTF8 + b"line,")
    lines = Path("out/lines.csv").read_text("utf-8-sig").splitlines()
    assert [row["line"] for row in csv.DictReader(lines)][::2] == ["BH1; north", "钻孔 Süd"]


@pytest.mark.parametrize("titles", [["a", "b", "c"], ["Süd", "b", "c"], ["a", "隧道", "c"], ["a", "Süd", "隧道"]])
def test_rows_gain_the_mark_with_their_first_other_letter(run, titles):
    study, results = circle_study({"title": titles}), Path("out/results.csv")
    ob.run_study(study, "out", workers=1, plots=False)
    whole = results.read_bytes()
    assert whole.startswith(BOM_UTF8) == (not "".join(titles).isascii()) == bool(whole.count(BOM_UTF8))
    assert [row["title"] for row in rows("out")] == titles
    for mark in (True, False):  # earlier versions wrote none
        for kept in range(4):
            results.write_bytes(whole if mark else whole.removeprefix(BOM_UTF8))
            keep_rows("out", kept)
            assert ob.run_study(study, "out", workers=1, plots=False).resumed == kept
            assert results.read_bytes() == whole
