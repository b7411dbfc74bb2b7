"""Delimited text and workbooks, as people save them."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import overbreak as ob

TRUE = ob.Profile.ellipse((1, 3), (5, 3.5))
POINTS = TRUE.points(36).round(4)
BULGED = "4,0,0\n4,4,1\n-4,4,0\n-4,0,0\n"


def text(rows=POINTS, header="x,y", separator=",", form="{:.4f}"):
    lines = [separator.join(form.format(value) for value in row) for row in rows]
    return "\n".join([header.replace(",", separator)] * bool(header) + lines) + "\n"


@pytest.fixture
def read(tmp_path):
    def written(content, reader=ob.read_profile, **options):
        (tmp_path / "section.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(tmp_path / "section.csv", **options)

    return written


def assert_true_section(profile):
    assert profile.area == pytest.approx(TRUE.area, rel=2e-3)
    assert profile.bounds == pytest.approx(TRUE.bounds, abs=5e-3)


@pytest.mark.parametrize("seed", range(60))
def test_any_way_of_saving_gives_the_same_profile(read, seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    separator, header = (
        pick(",", ", ", ";", "\t", " ", "   ", "|"),
        pick("", "x,y", "X,Y", "Offset (m),Height [m]", "x_m,z_m"),
    )
    content = text(header=header, separator=separator, form=pick("{:.4f}", "{:+.4f}", "{:.6e}", '"{:.4f}"'))
    if "," not in separator and rng.integers(2):
        content = content.replace(".", ",")
    lines = content.splitlines()
    lines.insert(9, pick("", separator, "# a remark, 1, 2", "// 左线"))
    title = pick("", "Tunnel Süd, km 12+300\n", "隧道断面\n\n", "# surveyed 2024-05-01\n")
    content = (title + "\n".join(lines) + pick("", "\n\n", "\nEnd of data\n")).replace("\n", pick("\n", "\r\n", "\r"))
    found = read(content.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "gbk", "cp1252"), "replace"))
    assert found.bounds == pytest.approx(read(text()).bounds, abs=1e-9)
    assert_true_section(found)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (text(1000 * POINTS, "x (mm),y (mm)"), {}),
        (text(100 * POINTS, "x,y\ncm,cm"), {}),
        ("Units: mm\n" + text(1000 * POINTS), {}),
        (text(1000 * POINTS, "# x [mm],y [mm]"), {}),
        (text(POINTS / 0.3048), {"units": "ft"}),
        (text(1000 * POINTS, "x mm;y mm", ";", "{:,.1f}"), {}),
        (text(POINTS[:, ::-1], "height,offset"), {}),
        (text(POINTS, "偏距(米),高程(米)").encode("gbk"), {}),
        (text(np.column_stack([np.arange(36), POINTS]), ""), {}),
        (text(np.column_stack([POINTS, np.zeros(36)]), "x,y,z"), {}),
        (text(np.column_stack([np.full(36, 1200), POINTS]), ""), {}),
        (text(np.column_stack([POINTS, np.arange(36) + 9]), "x,y,intensity"), {}),
        (text(POINTS[:, ::-1], "a,c"), {"columns": "y,x"}),
        ("".join(f"P{k},{x},{y},wall\n" for k, (x, y) in enumerate(POINTS)), {}),
    ],
    ids=range(14),
)
def test_columns_and_units(read, content, options):
    assert_true_section(read(content, **options))


@pytest.mark.parametrize(
    ("header", "per_turn", "options", "zero", "sense"),
    [
        ("angle,radius", 360, {}, 1, 1),
        ("Angle (gon),Distance", 400, {}, 1, 1),
        ("angle,radius", 400, {"angle_unit": "gon", "angle_zero": "up", "clockwise": True}, 1j, -1),
    ],
)
def test_angle_and_radius(read, header, per_turn, options, zero, sense):
    z = POINTS @ [1, 1j]
    angle = (sense * np.angle(z / zero) / (2 * np.pi) % 1) * per_turn
    assert_true_section(read(text(np.column_stack([angle, np.abs(z)]), header), **options))


def test_bulges_are_true_arcs(read):
    assert read("X,Y,Bulge\n" + BULGED.replace(",0\n", ",\n")).area == pytest.approx(32 + 8 * np.pi)
    assert read(BULGED, columns="x,y,bulge").area == pytest.approx(32 + 8 * np.pi)


def drive(ids):
    rows = []
    for ring in range(3):  # heading north-east, on a grid
        plan = 271540 + 2104023j + (1.5 * ring - 1j * (POINTS[:, 0] - 1)) * np.exp(0.9j)
        rows += [
            f"{ids(ring, k)},{p.real:.4f},{p.imag:.4f},{y - 20}"
            for k, (p, y) in enumerate(zip(plan, POINTS[:, 1], strict=True))
        ]
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("header", "ids", "keys"),
    [
        ("POINT", lambda ring, k: f"{ring}.{k + 1}", ["0", "1", "2"]),
        ("Ring No.", lambda ring, k: 7 + ring, ["7", "8", "9"]),
        ("chainage", lambda ring, k: 1200 + 1.5 * ring + (k - 17.5) / 1000, ["1200", "1201.5", "1203"]),
    ],
)
def test_sections_of_3d_points(read, header, ids, keys):
    content = f"{header},EASTING,NORTHING,ELEVATION\n" + drive(ids)
    sections = read(content, ob.read_sections)
    assert list(sections) == keys
    assert_true_section(read(content, section=keys[1]).translated(1, 20))
    with pytest.raises(ob.InputError, match=f"(?s)3 sections.*--section.*section {keys[2]}"):
        read(content)


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me"])
    sheet = book.create_sheet("km 12")
    for row in (["Section 12", 2024], [], [None, "Offset (mm)", "Height (mm)"], *([None, *p] for p in 1000 * POINTS)):
        sheet.append(row)
    book.save(path := tmp_path / "survey.xlsx")
    assert_true_section(ob.read_profile(path))
    book.copy_worksheet(sheet)
    book.save(path)
    with pytest.raises(ob.InputError, match="--sheet"):
        ob.read_profile(path)
    assert_true_section(ob.read_profile(path, sheet="km 12"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(1000 * POINTS), "implausible.*--units"),
        (text(POINTS, "x (furlong),y (furlong)"), "--units"),
        (BULGED, "--columns"),
        ("x,y,curve\n" + BULGED, "may hold bulges"),
        (text().replace(".", ","), "separator and decimal"),
        (text(header="").replace(".", ","), "--columns"),
        (text(1000 * POINTS, "x mm;y mm", ";", "{:,.0f}"), "--decimal"),
        (text(np.column_stack([np.arange(0, 400, 10), np.full(40, 3)]), "angle,radius"), "--angle-unit"),
        (text(np.column_stack([np.arange(0, 360, 10), np.full(36, 3)]), ""), "angle,radius"),
        (text().replace(f"{POINTS[5, 1]:.4f}", "n/a", 1), "line 7: y is 'n/a'"),
        (text().replace(f"{POINTS[5, 1]:.4f}", "nan", 1), "line 7"),
        (text().replace(f",{POINTS[5, 1]:.4f}", "", 1), "line 7: y is empty"),
        (text().replace(f"{POINTS[5, 0]:.4f},", "#N/A,", 1), "line 7: x is '#N/A'"),
        ("x,y\n0,0\n4,4\n4,0\n0,4\n", r"crosses.*\(2, 2\)"),
        ("", "fewer than three"),
        (b"PK\x03\x04 broken", "workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), "xlsx"),
    ],
    ids=range(17),
)
def test_doubtful_files_are_queried(read, content, message):
    with pytest.raises(ob.InputError, match=f"section.csv.*{message}"):
        read(content)


def test_oversized_files_and_mistyped_options(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(60_000_000)
    with pytest.raises(ob.InputError, match="too large"):
        ob.read_profile(tmp_path / "big.csv")
    with pytest.raises(ob.InputError, match="Did you mean 'units'"):
        ob.read_profile(tmp_path / "big.csv", unit="mm")


GROUND_FLAGS = ["--young", 2e4, "--poisson", 0.3, "--unit-weight", 20, "--k0", 0.8]


def test_survey_file_to_answer_in_one_command(run):
    Path("wall.csv").write_text(text())
    assert (
        "No unit is stated" in run("solve", "wall.csv", "--cover", 8, *GROUND_FLAGS, "-o", "out", "--no-plots").stdout
    )
    opening = json.loads(Path("out/summary.json").read_text())["openings"][0]
    exact = ob.Problem(ob.Ground(2e4, 0.3, 20, 0.8), TRUE.translated(0, -14.5))
    assert opening["cover"] == pytest.approx(8)
    assert opening["hoop_min"]["value"] == pytest.approx(ob.solve(exact).wall().hoop.min(), rel=0.01)
    assert "--k0, --cover" in run("solve", "wall.csv", *GROUND_FLAGS[:6], status=2).stderr
    assert "an input" in run("solve", "wall.csv", "--cover", 8, *GROUND_FLAGS, "-o", ".", "--no-plots", status=2).stderr
    assert Path("wall.csv").read_text() == text()
    assert "10.000 m wide" in run("profile", "wall.csv", "-o", "wall.png").stdout and Path("wall.png").exists()


def test_case_file_with_a_survey_and_a_design(run):
    Path("site").mkdir()
    Path("site/section.csv").write_text(text())
    ground = "[ground]\nyoung = 2e4\npoisson = 0.3\nunit_weight = 20\nk0 = 0.8\n"
    design = 'design = { shape = "circle", center = [1, 3], radius = 3.5 }\n'
    Path("site/case.toml").write_text(f'{ground}[[opening]]\nfile = "section.csv"\nsurface_level = 15\n{design}')
    assert "over-break" in run("solve", "site/case.toml", "-o", "out").stdout
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["openings"][0]["against_design"]["overbreak_area"] == pytest.approx(np.pi * 3.5 * 1.5, rel=2e-3)
    assert summary["design"]["openings"][0]["cover"] == pytest.approx(8.5)
    assert {"design.png", "profile.png"} <= set(summary["files"])
    Path("site/case.toml").write_text(f'{ground}[[opening]]\nfile = "section.csv"\n')
    assert "where the surface is" in run("solve", "site/case.toml", status=2).stderr
