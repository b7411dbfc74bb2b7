"""Finding a drawing's section among its other curves. The reference is the shape that was drawn."""

import math

import numpy as np
import pytest

import overbreak as ob
from drawings import D_AREA, D_SHAPE, add_side, between, polyline, reader, saved, xy
from overbreak.io.profiles import ReadOptions, load_sections

SECTIONS = {
    "d": ob.Profile.d_shape((0, 0), 3, 2.5),
    "horseshoe": ob.Profile.horseshoe((2.1e6, -4.3e5), 4.2),
    "road": ob.Profile.arch((40, 7), [5.5, 8], [80, 30], invert_radius=14, fillet=1),
    "box": ob.Profile.rectangle((0, 0), 7, 4),
}
every_section = pytest.mark.parametrize("exact", SECTIONS.values(), ids=SECTIONS)


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path)


def sides_of(exact):
    return [side.mapped(1, exact.origin) for side in exact.segments]


def add_all(space, sides, **attributes):
    for side in sides:
        add_side(space, side, **attributes)


def add_polyline(space, sides, **attributes):
    space.add_lwpolyline([(*xy(side.start), side.bulge) for side in sides], "xyb", close=True, dxfattribs=attributes)


def add_box(space, left, low, right, high, **attributes):
    space.add_lwpolyline([(left, low), (right, low), (right, high), (left, high)], close=True, dxfattribs=attributes)


def assert_same(profile, exact):
    assert profile.area == pytest.approx(exact.area, rel=1e-8)
    assert np.abs(exact.distance(*profile.points(100).T)).max() < 1e-7
    assert len(profile.corners) == len(exact.corners)


@every_section
@pytest.mark.parametrize("beyond", [0, 0.004, 0.3, 3])
@pytest.mark.parametrize("halved", [False, True])
def test_centre_and_spring_lines(read, exact, beyond, halved):
    def draw(space):
        halves = [between(side, first, first + 0.5) for side in sides_of(exact) for first in (0, 0.5)]
        add_all(space, halves if halved else sides_of(exact))
        targets = {name: exact.origin + z for name, z in exact.outline.targets.items()}
        space.add_line(xy(targets["left"] - beyond), xy(targets["right"] + beyond))
        space.add_line(xy(targets["invert"] - 1j * beyond), xy(targets["crown"] + 1j * beyond))

    assert_same(read(draw), exact)


@every_section
@pytest.mark.parametrize("beyond", [-0.012, -1e-4, 1e-4, 0.012, 0.15])
@pytest.mark.parametrize("both_ends", [False, True])
def test_ends_that_miss_are_met_along_their_own_curves(read, exact, beyond, both_ends):
    def draw(space):
        for side in sides_of(exact):
            share = beyond / abs(side.derivative(np.zeros(1))[0])
            add_side(space, between(side, -share * both_ends, 1 + share))

    assert_same(read(draw), exact)


def test_a_wider_gap_is_closed_with_a_warning(read):
    floor, *others = sides_of(SECTIONS["box"])
    with pytest.warns(ob.AccuracyWarning, match="gap of 0.05 m"):
        profile = read(
            lambda space: add_all(space, [between(floor, 0, 1 - 0.05 / abs(floor.end - floor.start)), *others])
        )
    assert_same(profile, SECTIONS["box"])


def test_walls_that_stand_on_a_long_floor(read):
    profile = read(lambda space: (space.add_lwpolyline(D_SHAPE, "xyb"), space.add_line((-20, 0), (30, 0))))
    assert profile.area == pytest.approx(D_AREA) and len(profile.segments) == 4


def test_an_invert_under_a_road_line_is_the_wall(read):
    def draw(space):
        polyline(space).explode()
        space.add_arc((0, 3), 5, 180 + math.degrees(math.atan(0.75)), 360 - math.degrees(math.atan(0.75)))

    assert read(draw).area == pytest.approx(D_AREA + 25 * math.atan(4 / 3) - 12)


def test_dimension_lines_that_touch_the_wall_add_nothing(read):
    def draw(space):
        space.add_lwpolyline(D_SHAPE, "xyb")
        space.add_line((-4.2, 0), (4.2, 0))
        space.add_line((-4, -1), (4, -1))
        for x in (-4, 4):
            space.add_line((x, 0), (x, -1.1))

    assert read(draw).area == pytest.approx(D_AREA)


def test_two_faces_of_a_lining_stay_two_when_a_centre_line_links_them(tmp_path):
    def draw(space):
        for radius in (3, 3.4):
            space.add_arc((0, 0), radius, 90, 270)
            space.add_arc((0, 0), radius, 270, 90)
        for low, high in [(-3.4, -3), (-3, 3), (3, 3.4)]:
            space.add_line((0, low), (0, high))

    assert [found.size for found in ob.read_sections(saved(tmp_path, draw)).values()] == pytest.approx([6, 6.8])


def test_a_curved_wall_inside_the_outer_ring_is_listed_too(tmp_path):
    def draw(space):
        polyline(space).explode()
        space.add_arc((0, 4), 7, 0, 180)
        for spoke in np.exp(1j * np.linspace(0, math.pi, 15)):  # bolts
            space.add_line(xy(4j + 4 * spoke), xy(4j + 7 * spoke))

    areas = sorted(found.area for found in ob.read_sections(saved(tmp_path, draw)).values())
    assert areas == pytest.approx([D_AREA, 32 + 24.5 * math.pi])


def test_short_walls_on_a_floor_that_overshoots_are_no_dimension(read):
    def draw(space):
        space.add_arc((0, 0.5), 4, 0, 180)
        space.add_line((-4.2, 0), (4.2, 0))
        for x in (-4, 4):
            space.add_line((x, 0.5), (x, -0.1))

    assert read(draw).area == pytest.approx(4 + 8 * math.pi)


def test_a_grid_and_arrowheads_leave_the_section(read):
    def draw(space):
        polyline(space).explode()
        for k in range(-10, 11, 2):
            space.add_line((k, -10), (k, 10))
            space.add_line((-10, k), (10, k))
        space.add_lwpolyline([(4, -1), (3.7, -0.95), (3.7, -1.05)], close=True)
        space.add_lwpolyline([(0, -3), (3, -3)], close=True)

    assert read(draw).area == read(draw, index=0).area == pytest.approx(D_AREA)


def test_a_drain_under_the_floor_is_left_out_with_a_warning(read):
    with pytest.warns(ob.AccuracyWarning, match="part of the wall"):
        profile = read(lambda space: (polyline(space).explode(), space.add_arc((0, 0), 0.5, 180, 360)))
    assert profile.area == pytest.approx(D_AREA)


@pytest.mark.parametrize("way", [1, -1])
def test_a_spline_and_an_ellipse_are_trimmed_at_the_floor(read, way):
    def spline(space):
        space.add_spline([(4 * np.cos(t), 4 * np.sin(t)) for t in np.linspace(-0.05, np.pi + 0.05, 25)[::way]])

    def ellipse(space):
        space.add_ellipse((0, 0), (4, 0), 0.7, -0.05, np.pi + 0.05)

    for draw, area in [(spline, 8 * math.pi), (ellipse, 5.6 * math.pi)]:
        profile = read(lambda space, draw=draw: (draw(space), space.add_line((-4.2 * way, 0), (4.2 * way, 0))))
        assert profile.area == pytest.approx(area, rel=1e-4)


@pytest.mark.parametrize("line", [[(-4, 0), (4, 0), (4, 4), (-4, 4)], [(-4, 0), (-2, 4), (0, 5), (2, 4), (4, 0)]])
def test_a_duct_inside_an_open_polygon_is_asked_about(read, line):
    with pytest.raises(ob.InputError, match=r"is open from.*more like a duct"):
        read(lambda space: (space.add_lwpolyline(line), space.add_circle((0, 2), 0.5)))


def test_an_arch_with_uneven_feet_is_in_doubt(read):
    with pytest.warns(ob.AccuracyWarning, match="differ in level by 0.3 m"):
        profile = read(lambda space: space.add_lwpolyline([(4, 0.3, 0), *D_SHAPE[1:]], "xyb"))
    assert profile.area == pytest.approx(D_AREA - 1.2)


def test_a_section_with_a_spring_line_is_listed_beside_a_plain_one(tmp_path):
    def draw(space):
        polyline(space).explode()
        space.add_line((-4, 4), (4, 4))
        space.add_circle((20, 4), 4)

    sections = ob.read_sections(saved(tmp_path, draw))
    assert {key: found.area for key, found in sections.items()} == pytest.approx({"0": 16 * math.pi, "1": D_AREA})


@every_section
@pytest.mark.parametrize("again", ["same", "reversed", "loose", "hatch"])
def test_an_outline_drawn_twice_is_one(read, exact, again):
    def draw(space):
        sides = sides_of(exact)
        add_polyline(space, sides)
        if again == "loose":
            add_all(space, sides, layer="copy")
        elif again == "hatch":
            space.add_hatch().paths.add_polyline_path([(*xy(side.start), side.bulge) for side in sides])
        else:
            add_polyline(space, sides if again == "same" else [side.reversed() for side in sides[::-1]], layer="copy")

    assert_same(read(draw), exact)
    assert_same(read(draw, index=1), exact)


@pytest.mark.parametrize("last", [(-4 + 1e-4, -1e-4), (-4, -1e-3), (-4, -0.05), (-4.0003, 0.0002)])
@pytest.mark.parametrize("close", [False, True])
def test_a_polyline_whose_last_vertex_misses_its_first(read, last, close):
    vertices = [D_SHAPE[-1], *D_SHAPE[:-1], (*last, 0)]
    profile = read(lambda space: space.add_lwpolyline(vertices, "xyb", close=close))
    assert profile.area == pytest.approx(D_AREA, rel=2e-5) and len(profile.corners) == 2


def test_a_bow_tie_is_refused(read):
    with pytest.raises(ob.InputError, match="crosses"):
        read(lambda space: space.add_lwpolyline([(0, 0), (5, 4), (5, 0), (0, 5)], close=True))


@pytest.mark.parametrize("start", [0, 37, 80])
@pytest.mark.parametrize("count", [119, 120, 121, 125])
@pytest.mark.parametrize("form", ["polyline", "lines", "closed"])
def test_a_trace_that_stops_short_or_overruns(read, start, count, form):
    exact = SECTIONS["road"]
    points = exact.points(120)[(start + np.arange(count)) % 120] + np.random.default_rng(0).normal(0, 0.003, (count, 2))

    def draw(space):
        trace = space.add_lwpolyline(points.tolist(), close=form == "closed")
        if form == "lines":
            trace.explode()

    assert read(draw).area == pytest.approx(exact.area, rel=2e-3)


def test_a_trace_with_a_wide_gap_is_in_doubt(read):
    points = np.roll(ob.Profile.circle((0, 0), 4).points(200), 50, axis=0)[9:]
    with pytest.warns(ob.AccuracyWarning, match="gap of 1.3 m"):
        profile = read(lambda space: space.add_lwpolyline(points.tolist()))
    assert profile.area == pytest.approx(16 * math.pi, rel=2e-3)


@pytest.mark.parametrize("end", [6.28318531, 6.283, 6.27])
def test_an_ellipse_that_nearly_closes(read, end):
    profile = read(lambda space: space.add_ellipse((3, 1), (4, 1), 0.5, 0, end))
    assert profile.area == pytest.approx(8.5 * math.pi) and len(profile.corners) == 0


def test_an_arc_of_no_length_is_no_circle(read):
    profile = read(lambda space: (polyline(space), space.add_arc((0, 4), 9, 75, 75), space.add_line((1, 1), (1, 1))))
    assert profile.area == pytest.approx(D_AREA) and "2 curve(s) of no length" in profile.notes[-1]


@pytest.mark.parametrize("arch", [D_SHAPE, [(4, 0, 0), (4, 8, 0), (-4, 8, 0), (-4, 0, 0)], [(5, 0, 1), (-5, 0, 0)]])
@pytest.mark.parametrize("duct", [((0, 3), 0.6), ((0, -0.8), 0.2), ((9, 2), 0.3)])
def test_an_open_arch_is_taken_before_a_duct(read, arch, duct):
    def draw(space):
        space.add_circle(*duct)
        space.add_lwpolyline(arch, "xyb")

    assert read(draw).area == pytest.approx(ob.Profile.polygon(np.array(arch)[:, :2], np.array(arch)[:, 2]).area)
    assert read(draw, index=0).area == pytest.approx(math.pi * duct[1] ** 2)


@pytest.mark.parametrize("centre", [(0, 4), (12, 4)])
def test_an_open_arch_and_a_smaller_tunnel_are_asked_about(read, centre):
    def draw(space):
        space.add_lwpolyline(D_SHAPE, "xyb")
        space.add_circle(centre, 2.5)

    with pytest.raises(ob.InputError, match=r"(?s)--index.*index 1, layer 0 \(open arch\)"):
        read(draw)
    assert read(draw, index=1).area == pytest.approx(D_AREA)


@pytest.mark.parametrize("other", ["duct", "frame"])
def test_a_broken_section_is_not_replaced_by_its_duct_or_frame(read, other):
    def draw(space):
        space.add_arc((0, 0), 4, 10, 340)
        space.add_circle((0, 2), 0.4) if other == "duct" else add_box(space, -15, -10, 15, 10)

    with pytest.raises(ob.InputError, match=f"is open from.*more like a {other}.*--index"):
        read(draw)


@pytest.mark.parametrize("section", ["polyline", "arch", "points"])
@pytest.mark.parametrize("loose", [False, True])
def test_a_frame_and_its_title_block_are_passed_over(read, section, loose):
    def draw(space):
        for box in [(-12, -8, 14, 12), (-11.5, -7.5, 13.5, 11.5), (6, -7.5, 13.5, -5), (7, -7, 9, -6)]:
            add_box(space, *box)
        for frame in list(space) if loose else []:
            frame.explode()
        if section == "points":
            for point in ob.Profile.d_shape((0, 4), 4, 4).points(80):
                space.add_point(point.tolist())
        else:
            space.add_lwpolyline(D_SHAPE, "xyb", close=section == "polyline")

    assert read(draw).area == pytest.approx(D_AREA, rel=1e-3)


def test_a_box_tunnel_is_no_frame_to_its_duct_or_gauge(read):
    with pytest.raises(ob.InputError, match="2 outlines"):
        read(lambda space: (add_box(space, 0, 0, 9, 5), space.add_circle((2, 3), 1.1)))
    with pytest.raises(ob.InputError, match="2 outlines"):
        read(lambda space: (add_box(space, 0, 0, 9, 5), add_box(space, 2, 1, 6, 4)))
    framed = read(lambda space: (add_box(space, -5, -5, 19, 10, layer="Border"), add_box(space, 2, 1, 6, 4)))
    assert framed.area == pytest.approx(12)


def hide(space, how):
    """A larger circle that does not show."""
    space.doc.layers.add("old").off() if how.endswith("off") else space.doc.layers.add("old").freeze()
    attributes = {"invisible": 1} if how.endswith("invisible") else {"layer": "old"}
    if how.startswith("block"):
        space.doc.blocks.new("spare").add_circle((0, 4), 6, dxfattribs={"layer": "0" if "off" in how else "wall"})
        space.add_blockref("spare", (0, 0), dxfattribs=attributes)
    else:
        space.add_circle((0, 4), 6, dxfattribs=attributes)


@pytest.mark.parametrize("how", ["off", "frozen", "invisible", "block off", "block frozen", "block invisible"])
def test_hidden_outlines_keep_their_index_but_are_not_offered(read, how):
    def draw(space):
        hide(space, how)
        polyline(space)

    assert read(draw).area == read(draw, index=1).area == pytest.approx(D_AREA)
    with pytest.warns(ob.AccuracyWarning, match="hidden"):
        assert read(draw, index=0).area == pytest.approx(36 * math.pi)
    with pytest.warns(ob.AccuracyWarning, match="hidden"):
        assert read(lambda space: hide(space, how)).area == pytest.approx(36 * math.pi)


def test_a_hidden_layer_is_read_when_it_is_named(read):
    assert read(lambda space: (hide(space, "frozen"), polyline(space)), layer="OLD").size == pytest.approx(12)


def test_a_hidden_outline_does_not_stand_in_for_a_broken_one(read):
    with pytest.raises(ob.InputError, match=r"gap from.*hidden.*--index"):
        read(lambda space: (hide(space, "off"), space.add_arc((0, 0), 4, 10, 340)))


@pytest.mark.parametrize("layer", ["0", "mirrored"])
def test_two_closed_halves_are_one_section(read, layer):
    def draw(space):
        for way, name in ((1, "0"), (-1, layer)):
            corners = [(0, -2.5, 0), (3 * way, -2.5, 0), (3 * way, 0, way * math.tan(math.pi / 8)), (0, 3, 0)]
            space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": name})

    assert_same(read(draw), SECTIONS["d"])


def test_a_copy_that_slipped_by_two_millimetres(read):
    def draw(space):
        for shift in (0, 0.002):
            add_polyline(space, sides_of(SECTIONS["d"].translated(shift, 0)))

    assert_same(read(draw), SECTIONS["d"])


def test_how_an_outline_was_drawn_is_kept_apart_from_its_layer(tmp_path):
    def draw(space):
        space.add_lwpolyline(D_SHAPE, "xyb", dxfattribs={"layer": "ROCK"})
        space.add_circle((12, 4), 2.5, dxfattribs={"layer": "BORE"})

    sections = load_sections(saved(tmp_path, draw), ReadOptions())
    assert [(section.layer, section.kind) for section in sections.values()] == [("BORE", None), ("ROCK", "open arch")]
