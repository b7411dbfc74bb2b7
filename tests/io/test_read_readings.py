"""Monitoring files. Each expected value is the one written in the file, in metres and with the package's sign."""

import numpy as np
import pytest

import overbreak as ob

X = [-10, 0, 12.5]
UY = [-0.0042, -0.0125, -0.003]


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8", **options):
        path = tmp_path / "levels.csv"
        path.write_text(text, encoding=encoding)
        return ob.read_readings(path, warn=False, **options)

    return read_text


LEVELS = {
    "plain": "x,y,uy\n-10,0,-0.0042\n0,0,-0.0125\n12.5,0,-0.003",
    "units": "x (m),y (m),uy (mm)\n-10,0,-4.2\n0,0,-12.5\n12.5,0,-3",
    "suffixes": "X_mm,UY_cm\n-10000,-.42\n0,-1.25\n12500,-.3",
    "settlement": "Point ID,Offset [m],Measured settlement [mm]\nA,-10,4.2\nB,0,12.5\nC,12.5,3",
    "heave": "x\theave in mm\n-10\t-4.2\n0\t-12.5\n12.5\t-3",
    "german": "Setzungsmessung 12.03.2024\n\nPunkt;Abstand (m);Setzung (mm)\n1;-10;4,2\n2;0;12,5\n3;12,5;3\n",
    "spaces": "x (m)  uy (mm)\n-10  -4.2\n0  -12.5\n12.5  -3",
    "numpy": "# x y uy\n-1e1 0 -4.2e-3\n0 0 -1.25e-2\n12.5 0 -3e-3",
    "numbered": "#,x,uy (mm)\n1,-10,-4.2\n2,0,-12.5\n3,12.5,-3",
    "index": ",x,uy (mm)\n0,-10,-4.2\n1,0,-12.5\n2,12.5,-3",
    "unit row": "name,x,uy\n,m,mm\nA,-10,-4.2\nB,0,-12.5\nC,12.5,-3",
    "unit cells": "x,uy\n-10 m,-4.2 mm\n0 m,-1.25cm\n12.5 m,-3 mm",
    "title": "Offsets in m, settlements in mm\nx,settlement\n-10,4.2\n0,12.5\n12.5,3",
    "general title": "Units: mm\nx,settlement\n-10,4.2\n0,12.5\n12.5,3",
    "tiers": "Position (m),,Movement (mm)\nx,y,uy\n-10,0,-4.2\n0,0,-12.5\n12.5,0,-3",
    "stated sign": "x,settlement (mm; negative down)\n-10,-4.2\n0,-12.5\n12.5,-3",
    "uy down": 'x,"Vertical displacement (mm, +ve down)"\n-10,4.2\n0,12.5\n12.5,3',
    "gaps": "x,uy (mm),date\n-10,-4.2,1 May\n-5,,\n\n0,-12.5,1 May\n5,n/a\n#7,-9\n12.5,-3,1 May\nMax,-3\nChecked",
    "long": "x,component,value,unit\n-10,uy,-4.2,mm\n0,settlement,1.25,cm\n12.5,vertical,-3,mm",
    "plus": "Settlement + heave, ch 1+250\nx;Settlement, mm\n-10;4.2\n0;12.5\n12.5;3",
    "pages": "x,uy (mm)\n-10,-4.2\nx,uy (mm)\n0,-12.5\n12.5,-3",
    "two tables": "x,uy (mm)\n-10,-4.2\n\nEast side\nsettlement (cm),offset\n1.25,0\n0.3,12.5",
}


@pytest.mark.parametrize("form", LEVELS)
def test_levelling_in_many_forms(read, form):
    readings = read(LEVELS[form])
    assert readings.x == pytest.approx(X)
    assert readings.value == pytest.approx(UY)
    assert (readings.y.tolist(), readings.direction.tolist()) == ([0] * 3, [1j] * 3)
    assert (readings.std, readings.warnings) == (None, ())


@pytest.mark.parametrize("encoding", ["utf-16", "gb18030", "utf-8-sig"])
def test_encodings(read, encoding):
    assert read("测点,偏距(m),沉降(mm)\nA,-10,4.2\nB,0,12.5\nC,12.5,3", encoding).value == pytest.approx(UY)


def test_a_workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [["Array 3"], [], ["x (m)", "uy (mm)", "stage"], [-10, -4.2, 1], [0, -12.5, 1], [12.5, -3, 1]]:
        book.active.append(row)
    book.save(tmp_path / "levels.xlsx")
    readings = ob.read_readings(tmp_path / "levels.xlsx")
    assert readings.value == pytest.approx(UY)
    assert (readings.stage, readings.line) == (("1",) * 3, (4, 5, 6))


def test_both_components_with_blanks_deviations_and_stages(read):
    readings = read("x,y,ux (mm),uy (mm),std,stage,since\n5,-2,1.5,-3,0.5,lined,dug\n6,-4,,-2,0.2,dug,\n7,0,1,,0.1,dug")
    assert readings.kind == ("ux", "uy", "uy", "ux")
    assert readings.value == pytest.approx([0.0015, -0.003, -0.002, 0.001])
    assert readings.std == pytest.approx([5e-4, 5e-4, 2e-4, 1e-4])
    assert (readings.stage, readings.since) == (("lined", "lined", "dug", "dug"), ("dug", "dug", None, None))


def test_each_component_may_have_its_own_deviation(read):
    assert read("x,ux_mm,uy_mm,std_ux_mm,sigma y (cm)\n5,1,2,0.3,0.1").std == pytest.approx([3e-4, 1e-3])


def test_every_line_and_column_is_accounted_for(read):
    notes = " ".join(read(LEVELS["gaps"]).notes)
    for part in ("lines 9, 10: taken as titles", "out on line 7", "given on lines 3, 6", "'date' was not used"):
        assert part in notes


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("name,x,uy (mm),benchmark\nBM1,40,,\nA,0,-9,bm1", {}),
        ("name,x,uy (mm),benchmark\nBM1,40,0,yes\nA,0,-9,no", {}),
        ("x,uy (mm),benchmark x (m)\n0,-9,40", {}),
        ("x,uy (mm),x_ref,y_ref\n0,-9,40,0", {}),
        ("name,x,uy (mm)\nBM1,40,0\nA,0,-9", {"relative_to": "BM1"}),
        ("x,uy (mm)\n0,-9", {"relative_to": (40, 0)}),
    ],
)
def test_benchmarks(read, text, options):
    readings = read(text, **options)
    assert (readings.x.tolist(), readings.relative_x.tolist(), readings.relative_y.tolist()) == ([0], [40], [0])


def test_an_inclinometer_is_relative_to_its_toe(read):
    readings = read("offset,depth (m),deflection (mm),toe depth (m)\n6,2,-3,30\n6,10,-5,30\n6,30,0,30")
    assert (readings.y.tolist(), readings.kind) == ([-2, -10], ("ux", "ux"))
    assert (readings.relative_x.tolist(), readings.relative_y.tolist()) == ([6, 6], [-30, -30])


def test_an_anchor_that_sinks_more_than_its_head_is_an_extension(read):
    trough = ob.GaussianTrough(0, 18, 8, 1.5)
    extension = float(trough.at(0, 0).uy - trough.at(0, -10).uy)
    readings = read(f"x,anchor depth,head depth,extension (mm)\n0,10,0,{1000 * extension}")
    assert readings.value == pytest.approx(readings.predict(trough))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("convergence (mm)", 4), ("Change in length (mm)", -4), ("ΔL [mm]", -4), ("convergence (mm; -ve inwards)", -4)],
)
def test_chords(read, heading, cell):
    readings = read(f"chord,x1,y1,x2,y2,{heading}\nA-B,-3,-15,0,-11,{cell}")
    assert readings.value == pytest.approx([0.004])
    assert readings.direction == pytest.approx([0.6 + 0.8j])
    assert (readings.kind, readings.name, readings.warnings) == (("convergence",), ("A-B",), ())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("x,uy\n-10,-4.2\n0,-12.5\n12.5,-3", {"units": "mm"}),
        ("x (m),uy (m)\n-10,-4.2\n0,-12.5\n12.5,-3", {"units": "mm"}),
        ("x,uy (mm)\n-1000,-4.2\n0,-12.5\n1250,-3", {"coordinate_units": "cm"}),
        ("-10,7,4.2\n0,7,12.5\n12.5,7,3", {"columns": "x,skip,settlement (mm)"}),
        ("Pos,May (mm),June (mm)\n-10,1,4.2\n0,2,12.5\n12.5,1,3", {"columns": "x,skip,settlement"}),
    ],
)
def test_options_win(read, text, options):
    readings = read(text, **options)
    assert np.concatenate([readings.x, readings.value]) == pytest.approx(X + UY)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,settlement (mm)\n0,-12\n5,-8", "mostly negative"),
        ("Negative = settlement\nx,settlement (mm)\n0,-12", "positive upwards, as a title says"),
        ("x,uy\n0,-0.3", "large in metres"),
        ("x,uy (mm)\n0,-9999", "code for a missing reading"),
        ("x,uy (in)\n10,-0.5", "imperial"),
        ("x,uy (mm)\n12000,-5", "reach 12000"),
        ("x,uy (mm),std\n0,-5,1\n1,-4,", "no standard deviation on line 3"),
        ("x,uy (mm),stage\n0,-5,dug\n1,-4,", "no stage on line 3"),
        ("x,y,uy (mm)\n0,,-5", "surface was assumed"),
        ("date,x,uy (mm)\n1 May,0,-5\n2 May,0,-7", "read again at the same stage on line 3"),
        ("x,depth,uy relative to head (mm)\n0,5,-2", "does not place a reference"),
        ("x,uy (mm),radial movement (mm)\n0,-5,2", "'radial movement \\(mm\\)' was not used"),
    ],
)
def test_doubts_are_warnings(tmp_path, text, message):
    (tmp_path / "levels.csv").write_text(text)
    with pytest.warns(ob.AccuracyWarning, match=message):
        ob.read_readings(tmp_path / "levels.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "No row of headings"),
        ("0,-5\n1,-4", "columns="),
        ("x,uy", "no rows"),
        ("x,uy\n0,\n1,", "No row holds a movement"),
        ("x,uy\n0,-12.5", "implausible in metres"),
        ("x (ft),uy\n0,-0.05", "other columns are in ft"),
        ("x,uy (mm/day)\n0,-0.1", "unit of 'uy \\(mm/day\\)' is not known"),
        ("x,uy (mm)\n0,-5\n1,-4.o", "line 3: uy \\(mm\\) is '-4.o'"),
        ("x,uy (mm)\n0,-5\n,-4", "no value on line 3"),
        ("x,uy (mm)\n0,-5,2\n1,-4,5", "decimal commas"),
        ("0,-5\nx,uy (mm)\n1,-4", "before the headings"),
        ("x y ux uy\n0 0 0.001 0.002\n1 0 0.002", "which is blank"),
        ("x,y,z,uy (mm)\n1,2,3,4", "could each be y"),
        ("x,uy (mm),settlement (mm)\n0,-5,5", "same movement"),
        ("x,displacement (mm)\n0,5", "which way"),
        ("x,y,convergence (mm)\n3,-15,4", "two different points"),
        ("name,x,uy (mm),ref\nA,0,-5,BM9", "line 2: The reference 'BM9' names no point"),
        ("name,x,uy (mm),ref\nA,0,-5,A", "its own reference"),
        ("offset (m; left positive),uy (mm)\n3,-5", "positive to the left"),
        ("x,uy (mm),std\n0,-5,0", "not positive on line 2"),
    ],
)
def test_what_is_damaged_or_ambiguous_is_refused(read, text, message):
    with pytest.raises(ob.InputError, match=f"levels.csv: .*{message}"):
        read(text)
