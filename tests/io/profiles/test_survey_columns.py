"""Every row, column and title of a table is used or asked about."""

import zipfile
from datetime import timedelta

import numpy as np
import pytest

import overbreak as ob
from survey_files import FOOT, assert_wall, on_grid, rows_of, saved, wall

POINTS = wall()
X, Y = POINTS.T
COUNT = len(POINTS)
NUMBERS = np.arange(1, COUNT + 1)
FEET = rows_of(POINTS / FOOT)
RNG = np.random.default_rng(1)
COLOURS = RNG.integers(0, 256, (COUNT, 3))
THICK = RNG.uniform(-0.1, 0.1, COUNT)
ABOUT_AXIS = X + 1j * (Y - 2)
DEGREES, RADII = np.degrees(np.angle(ABOUT_AXIS)) % 360, np.abs(ABOUT_AXIS)


def sides(left, right):
    return [left if x < 0 else right for x in X]


def remarks(usual, **by_row):
    return [by_row.get(f"row{k}", usual) for k in range(COUNT)]


def dms(form, degrees=DEGREES):
    seconds = np.round(np.abs(degrees) * 3600).astype(int)
    return [
        "-" * bool(angle < 0) + form.format(s // 3600, s // 60 % 60, s % 60)
        for angle, s in zip(degrees, seconds, strict=True)
    ]


READ = {
    "deviation beside x and z": "X;Z;Offset\n" + rows_of(POINTS, 0.1 + THICK / 9, separator=";", decimal=","),
    "deviation in mm, first": "Offset (mm),x (m),y (m)\n" + rows_of(900 * THICK, POINTS),
    "offset beside plan chainage": "x,offset,y\n" + rows_of(np.full(COUNT, 40.0), POINTS),
    "offset beside the axis's place": "E,N,Offset,Level\n" + rows_of(np.full((COUNT, 2), 512.5), POINTS),
    "height from two datums": "X,Y,Elevation,Offset\n" + rows_of(POINTS, Y + 412, THICK),
    "target constant": "Pt\tN\tE\tRL\tOffset\n" + rows_of(NUMBERS, on_grid(POINTS), 0 * X, separator="\t"),
    "sides in words": "offset,height,hand\n" + rows_of(np.abs(X), Y, sides("Left", "Right")),
    "sides in German": "Seite;Abstand;Höhe\n" + rows_of(sides("li", "re"), np.abs(X), Y, separator=";", decimal=","),
    "sides with no heading": rows_of(sides("LT", "RT"), np.abs(X), Y, separator=" "),
    "sides under another heading": "Pos,Dist from CL,Height above rail\n" + rows_of(sides("L", "R"), np.abs(X), Y),
    "sides in the cell": "offset,height\n" + rows_of([f"{abs(x):.3f} {'LR'[int(x > 0)]}" for x in X], Y),
    "sides beside signs": "side,x,y\n" + rows_of(sides("L", "R"), POINTS),
    "sides in a shifted frame": "side,x,y\n" + rows_of(sides("L", "R"), POINTS + 10),
    "depth": "Depth (m),Offset (m)\n" + rows_of(30 - Y, X),
    "depth in a longer heading": "x,Depth below surface\n" + rows_of(X, 30 - Y),
    "depth in German": "Breite;Tiefe\n" + rows_of(X, 30 - Y, separator=";"),
    "depth in 3D": "E,N,depth\n" + rows_of(on_grid(POINTS) * [1, 1, -1] + [0, 0, 90]),
    "depth of over-break": "x,y,depth\n" + rows_of(POINTS, 0.2 + THICK),
    "height first, beside an unknown": "Height,Largeur\n" + rows_of(Y, X),
    "feet in a title": "North portal, Sta 12+50 (ft)\nx,y\n" + FEET,
    "feet after the rows": "x,y\n" + FEET + "All dimensions are in feet\n",
    "feet after the headings": "x,y # feet\n" + FEET,
    "feet with no preposition": "Coordinates: ft\nx,y\n" + FEET,
    "survey feet": "// NAD83, US survey feet\n" + FEET,
    "survey feet in headings": "x (US ft),y_usft\n" + FEET,
    "feet in a column": "x,y,unit\n" + rows_of(POINTS / FOOT, remarks("ft")),
    "feet in each cell": "x,y\n" + FEET.replace(",", " ft,").replace("\n", " ft\n"),
    "feet in a title's far cell": "Adit 2,,All in feet\nx,y\n" + FEET,
    "feet in place of headings": "ft,ft\n" + FEET,
    "feet among other words": "pt,x,y\nno.,ft,ft\n" + rows_of(NUMBERS, POINTS / FOOT),
    "names with a dash": rows_of([f"12-{k}" for k in NUMBERS], POINTS),
    "dates and times": rows_of(remarks("2024-05-01"), remarks("10:32:05"), POINTS),
    "numbers in a title": "Origin: 4200.0 7300.0\n" + rows_of(on_grid(POINTS), separator=" "),
    "inches": "% values in inches\n" + rows_of(POINTS / 0.0254, separator=" "),
    "centimetres in German": "Alle Maße in cm\nx;y\n" + rows_of(100 * POINTS, separator=";"),
    "units of other things": "km 12, rms 2 mm\nChainage in km\nBy MM, dd.mm.yy\nPrism constant (mm): 34\nx,y\n"
    + rows_of(POINTS),
    "merged heading": "Point,Coordinates (ft),,Error (mm)\n,x,y,\n" + rows_of(NUMBERS, POINTS / FOOT, 9 + X),
    "wrapped headings": '"Point\r\nNo.";"Height\r\n[mm]";"Horizontal\r\noffset\r\n[mm]"\r\n'
    + rows_of(NUMBERS, 1000 * Y, 1000 * X, separator=";"),
    "wrapped headings and spaces": '"y\n(ft)" "x\n(ft)"\n' + rows_of(POINTS[:, ::-1] / FOOT, separator=" "),
    "remarks over lines": "x;y;note\n" + rows_of(POINTS, remarks('"wet, see\n\n# 12; ""B"""'), separator=";"),
    "remark first": "note,x,y\n" + rows_of(remarks("", row3='"bolt\n3, 4"'), POINTS),
    "stray quote": "x,y,note\n" + rows_of(POINTS, remarks("ok", row3='"6 in pipe', row9='2" bolt')),
    "oddly named points": "id,x,y\n" + rows_of(["1A", *map(str, NUMBERS[2:]), "last"], POINTS),
    "oddly named points, no headings": rows_of(["1A", *map(str, NUMBERS[2:]), "80B"], POINTS),
    "means at the foot": "point,x,y\n" + rows_of(NUMBERS, POINTS) + "Mean,0.0,2.9\n",
    "a key that looks like a chainage": "pk,x,y\n" + rows_of(NUMBERS, POINTS),
    "a deviation that looks like a distance": "angle,radius,SD\n" + rows_of(DEGREES, RADII, THICK + 1),
    "colour": "x,y,r,g,b\n" + rows_of(POINTS, COLOURS),
    "colour, no headings": rows_of(on_grid(POINTS, THICK), COLOURS, separator=" "),
    "count, intensity and colour": "80\n" + rows_of(on_grid(POINTS), -NUMBERS * 7, COLOURS, separator=" "),
    "intensity, no headings": rows_of(on_grid(POINTS), THICK + 0.5),
    "normals": "//X,Y,Z,Rf,Gf,Bf,Nx,Ny,Nz\n" + rows_of(on_grid(POINTS), COLOURS / 255, COLOURS / 300),
    "intensity in 2D": rows_of(POINTS, COLOURS[:, 0]),
    "along z": "X Y Z\n" + rows_of(POINTS, 250 + 2 * THICK, separator=" "),
    "along z, no headings": rows_of(POINTS, THICK, COLOURS),
    "along x": "x,y,z\n" + rows_of(THICK, POINTS),
    "along y in mm": "x (mm),y (mm),z (mm)\n" + rows_of(1000 * X, 1000 * THICK, 1000 * Y),
    "dms with primes": "Winkel;Distanz\n" + rows_of(dms("{}º {}′ {}″"), RADII, separator=";", decimal=","),
    "dms quoted": "angle,radius\n" + rows_of(dms('"{}°{:02}\'{:02}"""'), RADII),
    "dms with spaces": "angle radius\n" + rows_of(dms("{}° {}' {}\""), RADII, separator=" "),
    "dms bare": "angle,radius\n" + rows_of(dms("{} {:02} {:02}"), RADII),
    "dms with dashes": "angle,radius\n" + rows_of(dms("{}-{:02}-{:02}"), RADII),
    "dms signed": "angle,radius\n" + rows_of(dms("{}d{}m{}s", (DEGREES + 180) % 360 - 180), RADII),
    "dms with no headings": rows_of(dms("{}°{}'{}\""), RADII),
    "dms under an unknown heading": "Richtung;Weite\n" + rows_of(dms("{}-{}-{}"), RADII, separator=";"),
    "gon under an unknown heading": "Richtung [gon];Weite\n" + rows_of(DEGREES / 0.9, RADII, separator=";"),
    "dms in columns": "Deg,Min,Sec,Distance\n" + rows_of(dms("{},{},{}"), RADII),
    "dms packed": "Angle (DDD.MMSS),Distance\n" + rows_of(dms("{}.{:02}{:02}"), RADII),
    "gon in a title": "Angles in gon\nangle,distance\n" + rows_of(DEGREES / 0.9, RADII),
    "total station": "Hz (gon),V (gon),SD\n"
    + rows_of(np.where(X > 0, 50.0, 250), np.degrees(np.arctan2(np.abs(X), Y - 2)) / 0.9, RADII),
    "workbook with full-width text": [["高程（ｍｍ）", "偏距（ｍｍ）"], *(1000 * POINTS[:, ::-1]).tolist()],
    "workbook with wrapped headings": [["Height\n(ft)", "Offset\n(ft)"], *(POINTS[:, ::-1] / FOOT).tolist()],
    "workbook with a merged heading": [
        [None, "Position, feet"],
        ["No", "x", "y"],
        *np.c_[NUMBERS, POINTS / FOOT].tolist(),
    ],
    "workbook with some numbers as text": [["x", "y"], *([f"{x:.4f}".replace(".", ","), y] for x, y in POINTS)],
    "workbook of pasted text": [["x,y"], *([line] for line in rows_of(POINTS).split())],
    "workbook with angles as times": [
        ["angle", "radius"],
        *([timedelta(hours=angle), radius] for angle, radius in zip(DEGREES, RADII, strict=True)),
    ],
    "workbook with an idle formula": [["x", "y", "check"], *([x, y, "=1+1"] for x, y in POINTS)],
}


@pytest.mark.parametrize("kind", READ)
def test_tables_are_read_with_no_options(tmp_path, kind):
    profile = ob.read_profile(saved(tmp_path, READ[kind]))
    assert_wall(profile)
    assert not any("title line" in note or "no point" in note for note in profile.notes if "oddly" in kind)


def damaged(cell, column=0):
    cells = [f"{value:.3f}" for value in POINTS[:, column]]
    cells[4] = cell
    return "x;y\n" + rows_of(*([cells, Y] if column == 0 else [X, cells]), separator=";")


ASKED = {
    **{value: (damaged(value), "line 6: x is") for value in ("#ЗНАЧ!", "#¡REF!", "#N/D", "#NAAM?", "######", "2.6O")},
    "error in y": (damaged("#WERT!", 1), "line 6: y is '#WERT!'"),
    "error in a bulge": ("x,y,bulge\n4,0,0\n4,4,#NUM!\n-4,4,0\n-4,0,0\n", "line 3: bulge"),
    "errors in the last row": ("x,y\n" + rows_of(POINTS) + "#N/A,#N/A\n", "line 82"),
    "word in the first row": ("x,y\nabout 3.5,0.1\n" + rows_of(POINTS), "line 2: x"),
    "word in the first row, no headings": ("about 3.5,0.1\n" + rows_of(POINTS), "line 1"),
    "rings in an unnamed last column": (rows_of(POINTS, NUMBERS // 41), "--columns"),
    "error in the first row": ("#DIV/0!,1.0\n" + rows_of(POINTS), "line 1"),
    "named point with a number missing": ("pt,x,y\nP0,1,1\nP1,2,2\nP2,3\n" + rows_of(remarks("P"), POINTS), "line 4"),
    "other headings further down": ("x,y\n" + rows_of(POINTS) + "y,x\n" + rows_of(POINTS), "line 82"),
    "formulas in the last rows": ([["x", "y"], *POINTS[:40].tolist(), ["=-A2", "=B2"]], "line 42.*formula"),
    "formulas with no headings": ([[k, "=COS(A1)", "=SIN(A1)"] for k in range(30)], "formula"),
    "formulas for sections": ([["ring", "x", "y"], *(["=1+1", x, y] for x, y in POINTS)], "formula"),
    "unknown sides": ("side,offset,height\n" + rows_of(sides("A", "B"), np.abs(X), Y), "side.*--columns"),
    "a side missing": ("side,offset,height\n" + rows_of(["", *sides("L", "R")[1:]], np.abs(X), Y), "line 2.*side"),
    "negative depths": ("offset,depth\n" + rows_of(X, Y - 30), "heights.*--columns"),
    "down in a title": ("# y positive downwards\nx,y\n" + rows_of(X, -Y), "down.*x,depth"),
    "two units in titles": ("Offsets in mm, levels in m\nx,y\n" + rows_of(1000 * X, Y), "m and mm.*--units"),
    "one column in another unit": ("offset (mm),level\n" + rows_of(1000 * X, Y), "differ in unit.*--columns"),
    "imperial units": ("Imperial units\nx,y\n" + FEET, "--units"),
    "unknown unit in a title": ("Units: links\nx,y\n" + rows_of(POINTS), "'links'.*--units"),
    "metres headed mm": ("x (mm),y (mm)\n" + rows_of(POINTS), "implausible.*--units"),
    "metres headed inches": ("x (in),y (in)\n" + rows_of(POINTS), "implausible.*--units"),
    "mm headed metres": ("x (m),y (m)\n" + rows_of(1000 * POINTS), "implausible.*--units"),
    "sixty minutes": ("angle,radius\n" + rows_of(["7°61'00\"", *dms("{}°{}'{}\"")[1:]], RADII), "line 2.*minutes"),
}


@pytest.mark.parametrize("kind", ASKED)
def test_what_cannot_be_settled_is_asked(tmp_path, kind):
    content, message = ASKED[kind]
    with pytest.raises(ob.InputError, match=message):
        ob.read_profile(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("negative depths", {"columns": "x,y"}),
        ("down in a title", {"columns": "x,depth"}),
        ("two units in titles", {"columns": "x (mm),y (m)"}),
        ("unknown unit in a title", {"units": "m"}),
        ("metres headed mm", {"units": "m"}),
        ("mm headed metres", {"units": "mm"}),
    ],
)
def test_the_option_named_settles_it(tmp_path, kind, options):
    assert_wall(ob.read_profile(saved(tmp_path, ASKED[kind][0]), **options))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Span 23 ft\nx,y\n" + FEET, "mentions ft"),
        ("Ft. Lee adit\nx,y\n" + rows_of(POINTS), "mentions ft"),
        ("Chainage 1250 feet\nx,y\n" + rows_of(POINTS), "mentions ft"),
        ("Units: feet\nx (m),y (m)\n" + rows_of(POINTS), "a title says ft"),
        ("x (m),y (m)\n" + rows_of(POINTS / 50), "implausible"),
        ("x,y,note\n" + rows_of(POINTS, remarks("ok", row3='"', row4='"')), "line 5 to line 6"),
        ("angle,radius\n" + rows_of(dms("{}.{:02}{:02}"), RADII), "D.MMSS"),
        ("Angles clockwise from the crown\nangle,radius\n" + rows_of(DEGREES, RADII), "--angle-zero"),
        ("offset,height,wall\n" + rows_of(np.abs(X), Y, sides("A", "B")), "half a section"),
        ("Easting,Northing\n" + rows_of(POINTS), "no elevations"),
    ],
    ids=range(10),
)
def test_doubts_are_warnings(tmp_path, content, message):
    with pytest.warns(ob.AccuracyWarning) as caught:
        ob.read_profile(saved(tmp_path, content))
    assert any(message in str(warning.message) for warning in caught)


def test_a_given_unit_is_never_queried(tmp_path):
    assert ob.read_profile(saved(tmp_path, rows_of(POINTS)), units="mm").bounds[2] == pytest.approx(0.0035, rel=1e-2)


def test_the_survey_foot_is_not_the_foot(tmp_path):
    path = saved(tmp_path, "x (US survey feet),y (US survey feet)\n" + rows_of(POINTS / FOOT + [1e6, 0]))
    assert ob.read_profile(path).centroid[0] == pytest.approx(1e6 * 1200 / 3937, abs=0.01)


def test_numeric_cells_take_no_decimal_mark(tmp_path):
    assert_wall(ob.read_profile(saved(tmp_path, [["x", "y"], *POINTS.round(3).tolist()]), decimal=","))


@pytest.mark.parametrize(("stored", "area"), [("1", 32 + 8 * np.pi), ("0", None)])
def test_stored_values_of_formulas_are_used_unless_all_are_zero(tmp_path, stored, area):
    path = saved(tmp_path, [["x", "y", "bulge"], [4, 0, 0], [4, 4, "=TAN(PI()/4)"], [-4, 4, 0], [-4, 0, 0]])
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "stored.xlsx", "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            for empty in ("<v />", "<v/>", "<v></v>"):
                part = part.replace(empty, f"<v>{stored}</v>")
            target.writestr(name, part)
    if area:
        assert ob.read_profile(tmp_path / "stored.xlsx").area == pytest.approx(area)
    else:
        with pytest.raises(ob.InputError, match="formula"):
            ob.read_profile(tmp_path / "stored.xlsx")


@pytest.mark.parametrize(
    ("heading", "extra", "footer", "scale"),
    [
        ("Offset,Height,Radial offset", ",0.0", "", 1),
        ("x,y,Overbreak", ",0.1", "\n,Mean,0.1", 1),
        ("Offset ('),Elev (')", "", "", 0.3048),
    ],
)
def test_deviations_footers_and_the_foot_mark(tmp_path, heading, extra, footer, scale):
    points = ob.Profile.circle((0, 0), 4).points(60) / scale
    rows = [f"{x:.4f},{y:.4f}{extra}{k % 3 if extra else ''}" for k, (x, y) in enumerate(points)]
    (tmp_path / "wall.csv").write_text("\n".join([heading, *rows]) + footer)
    assert ob.read_profile(tmp_path / "wall.csv").area == pytest.approx(16 * np.pi, rel=1e-3)
