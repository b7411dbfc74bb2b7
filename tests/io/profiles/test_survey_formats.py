"""Leica GSI and LandXML."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from survey_files import AREA, FOOT, assert_sections, assert_wall, on_grid, saved, wall

POINTS = wall()
GRID = on_grid(POINTS)
TWO = np.vstack([GRID, on_grid(wall(scale=1.1), 6)])
STEPS = {0: 1e-3, 1: 1e-3 * FOOT, 6: 1e-4, 7: 1e-4 * FOOT, 8: 1e-5}


def word(index, digit, count, width=8):
    return f"{index}...{digit}{round(count):+0{width + 1}d}"


def block(number, words, width=8):
    return "*" * (width == 16) + " ".join([f"11{number:04d}+{f'P{number}':0>{width}}", *words]) + " \r\n"


def gsi_coordinates(points=GRID, digit=0, width=8):
    return "".join(
        block(k, [word(81 + axis, digit, value / STEPS[digit], width) for axis, value in enumerate(point)], width)
        for k, point in enumerate(points, 1)
    )


def angle_word(index, digit, degrees):
    if digit == 4:
        tenths = round(degrees * 36000)
        return word(index, 4, tenths // 36000 * 100000 + tenths // 600 % 60 * 1000 + tenths % 600)
    return word(index, digit, degrees * {2: 1e5 / 0.9, 3: 1e5, 5: 1e4 * 6400 / 360}[digit])


def gsi_observations(points, station, digit, instrument=0.0, target=0.0, record_station=True):
    words = [word(84 + axis, 0, 1000 * value) for axis, value in enumerate(station)]
    lines = [block(0, [*words, word(88, 0, 1000 * instrument)])] * record_station
    for k, (east, north, up) in enumerate(points - station + [0, 0, target - instrument], 1):
        words = [
            angle_word(21, digit, np.degrees(np.arctan2(east, north)) % 360),
            angle_word(22, digit, np.degrees(np.arctan2(np.hypot(east, north), up))),
            word(31, 0, 1000 * np.linalg.norm([east, north, up])),
            "51....+0012-034",
            word(87, 0, 1000 * target),
        ]
        lines.append(block(k, words))
    return "".join(lines)


def cg_points(points, attributes=""):
    return "".join(f'<CgPoint name="{e}{z}" {attributes}>{n} {e}\n{z}</CgPoint>' for e, n, z in points)


def landxml(body, units='<Metric linearUnit="meter"/>'):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">'
        f"<Units>{units}</Units><CgPoints>{body}</CgPoints></LandXML>"
    )


STATIONS = on_grid(np.array([[1.0, 0.0], [-1.0, 0.2]]), np.array([-9, 5])).round(3)
IN_PLANE = "".join(f"<CgPoint>{y} {x}</CgPoint>" for x, y in POINTS)
READ = {
    **{f"GSI-16, unit {digit}": gsi_coordinates(GRID, digit, 16) for digit in STEPS},
    "GSI-8 with signs": gsi_coordinates(GRID - GRID.mean(axis=0), 6),
    "GSI-8 in the section's plane": gsi_coordinates(POINTS),
    "GSI-8 after a code block": "410001+0000WALL 42....+00000012\n" + gsi_coordinates(),
    **{f"GSI angles, unit {digit}": gsi_observations(GRID, STATIONS[0], digit) for digit in (2, 3, 4, 5)},
    "GSI angles with no station": gsi_observations(GRID, STATIONS[0], 2, record_station=False),
    "GSI from two set-ups": gsi_observations(GRID[:40], STATIONS[0], 2, 1.6)
    + gsi_observations(GRID[40:], STATIONS[1], 4, 1.4, 0.1),
    "GSI of both kinds": gsi_coordinates(GRID[:40]) + gsi_observations(GRID[40:], STATIONS[1], 3, 1.4),
    "LandXML": landxml(cg_points(GRID)),
    "LandXML in mm": landxml(cg_points(1000 * GRID), '<Metric linearUnit="millimeter"/>'),
    "LandXML in survey feet": landxml(cg_points(GRID * 3937 / 1200), '<Imperial linearUnit="USSurveyFoot"/>'),
    "LandXML in the section's plane": landxml(IN_PLANE),
    "LandXML in two groups": landxml(
        f'<CgPoints name="Arch">{cg_points(GRID[:57])}</CgPoints>'
        f'<CgPoints name="Floor">{cg_points(GRID[57:])}</CgPoints>'
    ),
    "LandXML with references": landxml(
        cg_points(GRID) + f'<CgPoints name="All"><CgPoint pntRef="{GRID[0, 0]}{GRID[0, 2]}"/></CgPoints>'
    ),
}


@pytest.mark.parametrize("kind", READ)
def test_formats_are_told_from_their_content(tmp_path, kind):
    assert_wall(ob.read_profile(saved(tmp_path, READ[kind], "survey.dat")))


@pytest.mark.parametrize(
    "write", [gsi_coordinates, lambda points: gsi_observations(points, STATIONS[0], 2), lambda p: landxml(cg_points(p))]
)
def test_east_is_to_the_right(tmp_path, write):
    leaning = POINTS + np.outer(POINTS[:, 1], [0.1, 0])  # the crown lies east of the middle of the floor
    found = ob.read_profile(saved(tmp_path, write(on_grid(leaning, bearing=20)))).points(400)
    floor = found[found[:, 1] < 55.05, 0]
    assert found[found[:, 1].argmax(), 0] - (floor.min() + floor.max()) / 2 == pytest.approx(0.65, abs=0.1)


def test_several_sections(tmp_path):
    assert_sections(saved(tmp_path, gsi_coordinates(TWO)), {"1": 1, "2": 1.1})
    assert_sections(saved(tmp_path, landxml(cg_points(TWO))), {"1": 1, "2": 1.1})
    groups = f'<CgPoints name="A">{cg_points(TWO[:80])}</CgPoints><CgPoints name="B">{cg_points(TWO[80:])}</CgPoints>'
    assert_sections(saved(tmp_path, landxml(groups)), {"A": 1, "B": 1.1})


def test_units_and_codes(tmp_path):
    lamp = on_grid(np.array([[0, 5.0]]))
    for content in (
        gsi_coordinates(GRID / FOOT) + gsi_coordinates(lamp / FOOT).rstrip() + " 71....+0000LAMP",
        landxml(cg_points(GRID / FOOT) + cg_points(lamp / FOOT, 'code="LAMP"')),
    ):
        profile = ob.read_profile(saved(tmp_path, content), units="ft", exclude_codes="lamp")
        assert_wall(profile)
        assert len(profile.fit.excluded) == 1


INCLUDE = '<include xmlns="http://www.w3.org/2001/XInclude" href="more.xml"/>'
REFUSED = {
    "cut short": (gsi_coordinates()[:-8], "line 80.*not a GSI word"),
    "cut to eight digits": (gsi_coordinates(width=16)[:-11], "line 80.*not a GSI word"),
    "no height": (gsi_coordinates() + gsi_coordinates(GRID[:1, :2]), "line 81 lacks"),
    "length in gon": (gsi_coordinates().replace("81...0", "81...2"), "line 1.*unit digit 2"),
    "angles alone": (block(1, [angle_word(21, 2, 10), angle_word(22, 2, 80)]) * 9, "fewer than three"),
    "entity": (landxml("&a;").replace("\n", '<!DOCTYPE LandXML [<!ENTITY a "1">]>'), "DOCTYPE"),
    "external": (landxml(cg_points(GRID) + INCLUDE), "external"),
    "unknown unit": (landxml(cg_points(GRID), '<Imperial linearUnit="mile"/>'), "mile.*--units"),
    "two units": (landxml(cg_points(GRID), '<Imperial linearUnit="foot" elevationUnit="meter"/>'), "elevationUnit"),
    "bad point": (landxml(cg_points(GRID) + "<CgPoint>1,5 2,5</CgPoint>"), "CgPoint 81"),
    "broken": (landxml(cg_points(GRID))[:-9], "not XML"),
    "other XML": ('<?xml version="1.0"?><kml/>', "not LandXML"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_bad_files_are_refused(tmp_path, kind):
    content, message = REFUSED[kind]
    with pytest.raises(ob.InputError, match=message):
        ob.read_profile(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("name", "content"), [("wall.GSI", gsi_coordinates(TWO)), ("wall.xml", landxml(cg_points(TWO)))], ids=["gsi", "xml"]
)
def test_commands_case_files_and_studies(run, name, content):
    saved(Path(), content, name)
    assert "also give --young" in run("solve", name, status=2).stderr
    ground = "[ground]\nyoung = 2e5\npoisson = 0.3\nunit_weight = 20\nk0 = 0.8\n"
    opening = f'[[opening]]\nfile = "{name}"\ncover = 12\n'
    Path("case.toml").write_text(f"{ground}{opening}section = 1\n")
    run("solve", "case.toml", "-o", "out", "--no-plots")
    assert json.loads(Path("out/summary.json").read_text())["openings"][0]["area"] == pytest.approx(AREA, rel=3e-3)
    Path("drive.toml").write_text(f"{ground}{opening}[study.drive]\n")
    run("study", "drive.toml", "-o", "drive", "-j", 1, "--no-plots")
    with Path("drive/results.csv").open(encoding="utf-8-sig") as file:
        assert [float(row["chainage_m"]) for row in csv.DictReader(file)] == pytest.approx([0, 6], abs=0.01)
