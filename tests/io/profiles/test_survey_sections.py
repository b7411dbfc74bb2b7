"""Which points make which section, where ids are missing, measured, rounded or mean something else."""

import numpy as np
import pytest

import overbreak as ob
from overbreak.io.profiles import ReadOptions, load_sections
from survey_files import FOOT, assert_sections, assert_wall, on_grid, rows_of, saved, wall

SCALES = 1.0, 1.1, 0.95
WALLS = [wall(scale=scale, noise=0.002, seed=k) for k, scale in enumerate(SCALES)]
POINTS = WALLS[0]
COUNT = len(POINTS)
RNG = np.random.default_rng(2)
SCATTER = RNG.uniform(-1, 1, COUNT)
SCATTER -= SCATTER.mean()
HALVES = ["ST1" if x > 0 else "ST2" for x in POINTS[:, 0]]


def blocks(title, walls=WALLS, ids=(100, 105, 110), **form):
    return "".join(title.format(key) + rows_of(points, **form) for key, points in zip(ids, walls, strict=True))


def drive(spacing, bearing=35, scatter=0.0):
    return np.vstack([on_grid(points, k * spacing + scatter * SCATTER, bearing) for k, points in enumerate(WALLS)])


def with_ids(heading, form, values, walls=WALLS):
    ids = [form(value) for chainages in values for value in np.broadcast_to(chainages, COUNT)]
    return f"{heading},offset,height\n" + rows_of(ids, np.vstack(walls))


def plus(digits):
    return lambda value: f"{round(value, 3) // 10**digits:.0f}+{round(value, 3) % 10**digits:0{digits + 4}.3f}"


def remarked(content, line):
    lines = content.splitlines(keepends=True)
    return "".join([*lines[:line], "# wet here\n", *lines[line:]])


NUMBERED, CHAINAGES = ["1", "2", "3"], ["100", "105", "110"]
SEVERAL = {
    "plain titles": (blocks("Section {}\n", separator=" "), CHAINAGES),
    "titles and headings": (blocks("Profil {}\nx;y\n", separator=";", decimal=","), CHAINAGES),
    "titles in cells": ("x,y\n" + blocks("\nChainage:,{}\n"), CHAINAGES),
    "titles with a plus": (blocks("// DK3+{}\n"), ["DK3+100", "DK3+105", "DK3+110"]),
    "titles and a remark": (remarked(blocks("# ring {}\n"), 90), CHAINAGES),
    "titles of no known word": (remarked(blocks("Messung {}\n", separator="\t"), 90), NUMBERED),
    "short titles under headings": ("x y\n" + blocks("QS {}\n", separator=" "), NUMBERED),
    "titles of no number": (blocks("[{}]\n", ids=["portal", "middle", "face"]), NUMBERED),
    "counts as titles": (blocks("80\n", separator=" "), NUMBERED),
    "blank lines": (blocks("\n"), NUMBERED),
    "numbers that start again": ("pt,x,y\n" + rows_of(np.tile(np.arange(COUNT), 3), np.vstack(WALLS)), NUMBERED),
    "nothing between rounds": (blocks(""), NUMBERED),
    "planes": ("E,N,Z\n" + rows_of(drive(1.0)), NUMBERED),
    "planes close together": ("E,N,Z\n" + rows_of(drive(0.5, 90)), NUMBERED),
    "planes with no headings": (rows_of(np.arange(3 * COUNT), drive(25, 170), separator=" "), NUMBERED),
    "planes with scatter": ("E,N,Z\n" + rows_of(drive(3, scatter=0.15)), NUMBERED),
    "planes with rows mixed": ("E,N,Z\n" + rows_of(drive(2).reshape(3, -1, 3).swapaxes(0, 1).reshape(-1, 3)), NUMBERED),
    "planes on a curve": (
        "E,N,Z\n" + rows_of(np.vstack([on_grid(points, 12 * k + 9, 20 * k) for k, points in enumerate(WALLS)])),
        NUMBERED,
    ),
    "planes along z": ("x,y,z\n" + rows_of(np.vstack(WALLS), np.repeat([5.0, 6, 7], COUNT)), NUMBERED),
    "planes from other set-ups": ("station,E,N,Z\n" + rows_of(["A"] * 100 + ["B"] * 140, drive(4)), NUMBERED),
    "stations that name sections": (with_ids("Station", "S{}".format, [1, 2, 3]), ["S1", "S2", "S3"]),
    "measured stations": (
        with_ids("Sta", plus(2), [value + 0.08 * SCATTER for value in (1300, 1310, 1320)]),
        ["13+00", "13+10", "13+20"],
    ),
    "measured kilometres": (
        with_ids("里程", lambda value: "K" + plus(3)(value), [value + 0.05 * SCATTER for value in (1995, 2000, 2005)]),
        ["K1+995", "K2+000", "K2+005"],
    ),
    "rounded chainages": (with_ids("ch", "{:.2f}".format, [v + 0.02 * SCATTER for v in (100, 105, 110)]), CHAINAGES),
    "close sections": (with_ids("chainage", str, [7.0, 7.1, 7.2]), ["7.0", "7.1", "7.2"]),
    "ids on first rows": (
        "ring,x,y\n" + rows_of([k * (n == 0) for k in "123" for n in range(COUNT)], np.vstack(WALLS)),
        NUMBERED,
    ),
}


@pytest.mark.parametrize("kind", SEVERAL)
def test_several_sections(tmp_path, kind):
    content, keys = SEVERAL[kind]
    assert_sections(saved(tmp_path, content), dict(zip(keys, SCALES, strict=True)))


SHUFFLED = wall(300, noise=0.003)[RNG.permutation(300)]
ONE = {
    "parts under titles": "# right\n" + rows_of(POINTS[:28]) + "# left\n" + rows_of(POINTS[28:]),
    "arch and floor": "Arch\n" + rows_of(POINTS[:57]) + "\nFloor\n" + rows_of(POINTS[57:]),
    "parts called sections": "Section 1\n" + rows_of(POINTS[:28]) + "Section 2\n" + rows_of(POINTS[28:]),
    "station at its own chainage": "pt,ch,x,y\nSTN1,43,0.2,1.5\n" + rows_of(np.arange(COUNT), ["50"] * COUNT, POINTS),
    "shot twice": rows_of(POINTS) + "\n" + rows_of(wall(noise=0.002, seed=9)),
    "pages of a scan": "".join("x,y\n" + rows_of(page) for page in np.split(SHUFFLED, 6)),
    "chainage to a decimetre": with_ids("chainage", "{:.1f}".format, [50 + 0.14 * SCATTER], [POINTS]),
    "chainage to half a metre": with_ids("chainage", str, [50 + np.round(SCATTER) / 2], [POINTS]),
    "chainage of a skewed section": with_ids("TM", "{:.2f}".format, [50 + POINTS[:, 0] / 200], [POINTS]),
    "chainage in sorted rows": "ch,x,y\n" + rows_of(np.sort(RNG.normal(50, 0.01, 300)).round(2), SHUFFLED),
    "chainage in km": with_ids("km", "{:.5f}".format, [1.2 + SCATTER / 2e4], [POINTS]),
    "set-ups in 2D": "Station,x,y\n" + rows_of(HALVES, POINTS),
    "numbered set-ups": "E,N,Z,Stn\n" + rows_of(on_grid(POINTS), ["900" + name[-1] for name in HALVES]),
    "set-ups in turn": "station,E,N,Z\n" + rows_of(["A", "B"] * (COUNT // 2), on_grid(POINTS)),
    "set-ups as titles": "Station 1\n" + rows_of(on_grid(POINTS[:30])) + "Station 2\n" + rows_of(on_grid(POINTS[30:])),
    "coded station": "E,N,Z,code\n" + rows_of(on_grid(np.array([[0, 1.5]]), 0.1), ["STN"]) + rows_of(on_grid(POINTS)),
}


@pytest.mark.parametrize("kind", ONE)
def test_one_section(tmp_path, kind):
    assert_wall(ob.read_profile(saved(tmp_path, ONE[kind])))


@pytest.mark.parametrize(
    ("header", "distances", "row"), [("E,N,Z\n", [3], 0), ("E,N,Z\n", [-12, 150], 80), ("", [25], 40)]
)
def test_points_far_off_the_plane_are_left_out_and_named(tmp_path, header, distances, row):
    others = on_grid(np.array([[0.4, 1.6]] * len(distances)), np.array(distances))
    path = saved(tmp_path, header + rows_of(np.insert(on_grid(POINTS), row, others, axis=0)))
    with pytest.warns(ob.AccuracyWarning, match=f"plane, on lines? {row + 1 + bool(header)}"):
        assert_wall(ob.read_profile(path))


def test_excluded_points_do_not_turn_the_plane(tmp_path):
    content = "E,N,Z,code\n" + rows_of(on_grid(POINTS[:1], 90), ["BM"]) + rows_of(on_grid(POINTS), ["WALL"] * COUNT)
    profile = ob.read_profile(saved(tmp_path, content), exclude_codes="bm")
    assert_wall(profile)
    assert len(profile.fit.excluded) == 1


def test_a_length_of_tunnel_is_no_section(tmp_path):
    path = saved(tmp_path, "x,y,z\n" + rows_of(on_grid(SHUFFLED, RNG.uniform(0, 7, 300))))
    with pytest.raises(ob.InputError, match="one plane"):
        ob.read_profile(path)


def test_sparse_rings_on_a_curved_drive(tmp_path):
    angles = np.arange(8) * np.pi / 4
    rings = []
    for ring in range(60):
        outwards = np.exp(1j * 1.4 * ring / 120)
        plan = outwards * (120 + 2.9 * np.cos(angles) + 1j * RNG.uniform(-0.1, 0.1, 8))
        rings.append(np.column_stack([plan.real, plan.imag, 2.9 * np.sin(angles)]))
    sections = load_sections(saved(tmp_path, "E,N,Z\n" + rows_of(np.vstack(rings))), ReadOptions())
    assert [len(section.points) for section in sections.values()] == [8] * 60
    assert sections["60"].chainage == pytest.approx(1.4 * 59, abs=0.2)


def spoiled(cell, row):
    ids = [str(key) for key in np.repeat([100, 105, 110], COUNT)]
    ids[row] = cell
    return "chainage,x,y\n" + rows_of(ids, np.vstack(WALLS))


@pytest.mark.parametrize("cell", ["-", "#REF!", "1O5", "NaN"])
def test_a_bad_id_inside_a_section_is_a_warning(tmp_path, cell):
    with pytest.warns(ob.AccuracyWarning, match="on line 102"):
        assert_sections(saved(tmp_path, spoiled(cell, 100)), dict(zip(CHAINAGES, SCALES, strict=True)))


@pytest.mark.parametrize(("cell", "row"), [("?", COUNT), ("", COUNT), ("n/a", 0), ("1050", 100)])
def test_a_bad_id_that_its_neighbours_cannot_settle_is_an_error(tmp_path, cell, row):
    with pytest.raises(ob.InputError, match=rf"line {row + 2}\b"):
        ob.read_sections(saved(tmp_path, spoiled(cell, row)))


@pytest.mark.parametrize(
    ("content", "chainages"),
    [
        (SEVERAL["measured kilometres"][0], [1995, 2000, 2005]),
        (SEVERAL["titles in cells"][0], [100, 105, 110]),
        (SEVERAL["planes"][0], [0, 1, 2]),
        ("Units: feet\n" + with_ids("Station", plus(2), [1000, 1050, 1100]), FOOT * np.array([1000, 1050, 1100])),
    ],
    ids=range(4),
)
def test_chainages_are_in_metres(tmp_path, content, chainages):
    sections = load_sections(saved(tmp_path, content), ReadOptions())
    assert [section.chainage for section in sections.values()] == pytest.approx(chainages, abs=0.01)
