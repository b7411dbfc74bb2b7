"""The entities, planes, blocks, units and damage of drawings. The reference is the shape that was drawn."""

import math

import numpy as np
import pytest
from ezdxf.math import Matrix44

import overbreak as ob
from drawings import D_AREA, D_SHAPE, polyline, reader, saved

D_PROFILE = ob.Profile.d_shape((0, 4), 4, 4)
GRID = (512_345.678, 6_789_012.345, 140)


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path)


def standing(bearing, at=GRID, lean=0):
    """From XY to a plane whose x runs `bearing` degrees from east, and that leans from the vertical."""
    upright = Matrix44.x_rotate(math.radians(90 - lean))
    return upright @ Matrix44.z_rotate(math.radians(bearing)) @ Matrix44.translate(*at)


def moved(draw, matrix):
    def drawn(space):
        draw(space)
        for entity in space:
            entity.transform(matrix)

    return drawn


def exploded(space):
    polyline(space).explode()


def with_aids(space):
    exploded(space)
    space.add_line((-5, 4), (5, 4))
    space.add_line((0, -1), (0, 9))
    space.add_line((4, 0, 0), (4, 0, 60))  # along the tunnel


def open_arch(space):
    space.add_lwpolyline(D_SHAPE, "xyb")


def hatched(space):
    space.add_hatch().paths.add_polyline_path(D_SHAPE)


def shots(space, count=90, scatter=0.0, **attributes):
    depths = np.random.default_rng(0).uniform(-scatter, scatter, count)
    for (x, y), z in zip(D_PROFILE.points(count), depths, strict=True):
        space.add_point((x, y, z), dxfattribs=attributes)


def traced(space):
    space.add_polyline3d(D_PROFILE.points(90).tolist(), close=True)


def traced_lines(space):
    points = np.column_stack([D_PROFILE.points(90), np.random.default_rng(0).normal(0, 0.03, 90)]).tolist()
    for start, end in zip(points, points[1:] + points[:1], strict=True):
        space.add_line(start, end)


@pytest.mark.parametrize("draw", [polyline, exploded, with_aids, open_arch, hatched, shots, traced, traced_lines])
@pytest.mark.parametrize("bearing", [0, 90, 143, 180, 270])
def test_a_section_in_a_vertical_plane_stays_upright(read, draw, bearing):
    profile = read(moved(draw, standing(bearing)))
    measured = draw in (shots, traced, traced_lines)
    assert profile.area == pytest.approx(D_AREA, rel=1e-3 if measured else 1e-8)
    assert profile.corners[:, 1] == pytest.approx([140, 140], abs=0.01 if measured else 1e-7)
    assert profile.bounds[3] == pytest.approx(148, abs=0.01 if measured else 1e-7)


@pytest.mark.parametrize("draw", [polyline, exploded, traced, shots])
@pytest.mark.parametrize("lean", [8, 25, 60, 87])
def test_a_leaning_section_keeps_its_true_size(read, draw, lean):
    profile = read(moved(draw, standing(0, lean=lean)))
    assert profile.area == pytest.approx(D_AREA, rel=3e-4)
    assert profile.corners[:, 1] == pytest.approx([profile.bounds[1]] * 2, abs=0.01)


def test_a_plane_with_no_clear_up_is_in_doubt(read):
    with pytest.warns(ob.AccuracyWarning, match="which way is up"):
        assert read(moved(polyline, standing(70, lean=50))).area == pytest.approx(D_AREA)


def test_outlines_in_one_vertical_plane_share_a_frame(read):
    draw = moved(
        lambda space: (polyline(space), space.add_circle((1, 4), 2, dxfattribs={"layer": "pipe"})), standing(0)
    )
    assert read(draw, layer="pipe").centroid == pytest.approx((GRID[0] + 1, 144), abs=1e-6)
    assert read(draw, layer="0").centroid[0] == pytest.approx(GRID[0], abs=1e-6)


def test_a_box_of_overshooting_lines_stands_up(read):
    def draw(space):
        for k in (0, 1):
            space.add_line((-0.2, 4 * k), (7.2, 4 * k))
            space.add_line((7 * k, -0.2), (7 * k, 4.2))

    assert read(moved(draw, standing(30))).area == pytest.approx(28)


@pytest.mark.parametrize("draw", [exploded, shots, traced])
@pytest.mark.parametrize("upright", [False, True])
def test_sections_along_a_drive(tmp_path, draw, upright):
    def drive(space):
        draw(space.doc.blocks.new("section"))
        for chainage in (0, 2, 5):
            space.add_blockref("section", (0, 0, chainage))

    sections = ob.read_sections(saved(tmp_path, moved(drive, standing(20)) if upright else drive))
    assert [found.area for found in sections.values()] == pytest.approx([D_AREA] * 3, rel=1e-3)


def test_a_curve_in_no_plane_is_refused(read):
    saddle = [(4 * math.cos(t), 4 * math.sin(t), 2.5 * math.cos(2 * t)) for t in np.arange(40) * math.tau / 40]
    for draw in (lambda space: space.add_polyline3d(saddle, close=True), lambda space: space.add_spline(saddle)):
        with pytest.raises(ob.InputError, match="do not lie in one plane"):
            read(draw)


def test_a_tilted_invert_is_not_squashed_into_the_section(read):
    def draw(space):
        open_arch(space)
        space.add_lwpolyline([(-4, 0, 0.3), (4, 0, 0)], "xyb").transform(Matrix44.x_rotate(0.5))

    with pytest.warns(ob.AccuracyWarning, match="XY plane"):
        assert read(draw).area == pytest.approx(D_AREA)


def test_an_upright_section_is_taken_before_a_level_duct(read):
    def draw(space):
        space.add_circle((0, 6), 0.4)
        space.add_circle((0, 0), 5, dxfattribs={"extrusion": (0, 1, 0)})

    assert read(draw).area == pytest.approx(25 * math.pi)


def test_the_frame_of_a_smoothed_polyline_is_no_wall(read):
    def draw(space):
        line = space.add_polyline3d([], close=True)
        line.append_vertices([(5, 0, 0), (5, 0, 10), (-5, 0, 10), (-5, 0, 0)], dxfattribs={"flags": 16})
        line.append_vertices([(x, 0, y) for x, y in D_PROFILE.points(90)], dxfattribs={"flags": 8})

    assert read(draw).area == pytest.approx(D_AREA, rel=1e-3)


def test_points_on_layers_named_for_their_codes_are_one_survey(read):
    def draw(space):
        for x, y in D_PROFILE.points(90):
            space.add_point((x, y), dxfattribs={"layer": "roof" if y > 4 else "wall" if y > 1e-6 else "floor"})
        space.add_point((30, 30), dxfattribs={"layer": "Defpoints"})

    assert read(draw).area == pytest.approx(D_AREA, rel=1e-3)


def test_scattered_shots_are_projected(read):
    assert read(moved(lambda space: shots(space, scatter=0.15), standing(65))).area == pytest.approx(D_AREA, rel=1e-3)


def test_surveys_side_by_side_are_two(tmp_path):
    def draw(space):
        shots(space.doc.blocks.new("survey"))
        space.add_blockref("survey", (0, 0)).grid((1, 2), (0, 12))

    sections = ob.read_sections(saved(tmp_path, draw))
    assert [found.centroid[0] for found in sections.values()] == pytest.approx([0, 12], abs=0.01)


def test_a_box_with_shadows_on_roof_and_floor_is_one_survey(read):
    points = [point for point in ob.Profile.rectangle((0, 0), 8, 4).points(120).tolist() if abs(point[0]) > 0.3]
    assert read(lambda space: [space.add_point(point) for point in points]).area == pytest.approx(32, rel=1e-3)


def test_a_survey_beside_its_design_is_named(read):
    def draw(space):
        space.add_circle((0, 4), 4, dxfattribs={"layer": "design"})
        shots(space, layer="survey")

    with pytest.warns(ob.AccuracyWarning, match="set of points.*layer survey.*index=1"):
        assert read(draw).area == pytest.approx(16 * math.pi)
    assert read(draw, layer="survey").area == read(draw, index=1).area == pytest.approx(D_AREA, rel=1e-3)


def test_marks_on_an_outline_and_its_centres_are_only_noted(read):
    def draw(space):
        polyline(space)
        for point in [(0, 4), (0, 0), (4, 4), (-4, 4), (0, 8), (20, 20)]:
            space.add_point(point)

    assert read(draw).area == pytest.approx(D_AREA)


@pytest.mark.parametrize("counter_clockwise", [False, True])
def test_a_hatch_of_edges_is_taken_before_a_drain(read, counter_clockwise):
    def draw(space):
        space.add_circle((0, -1), 0.3)
        path = space.add_hatch().paths.add_edge_path()
        path.add_line((-4, 4), (-4, 0))
        path.add_ellipse((0, 0), (4, 0), 0.25, 180, 360, ccw=counter_clockwise)
        path.add_line((4, 0), (4, 4))
        path.add_arc((0, 4), 4, 0, 180, ccw=counter_clockwise)

    profile = read(draw)
    assert profile.area == pytest.approx(D_AREA + 2 * math.pi) and len(profile.corners) == 0


def test_hatched_ground_and_linings_leave_the_drawn_outline(read):
    def draw(space):
        polyline(space)
        for outer in (
            [(-9, -3, 0), (9, -4, 0), (11, 12, 0), (-9, 14, 0)],
            [(x * 1.1, y * 1.1 - 0.4, b) for x, y, b in D_SHAPE],
        ):
            paths = space.add_hatch().paths
            paths.add_polyline_path(outer)
            paths.add_polyline_path(D_SHAPE)

    assert read(draw).area == pytest.approx(D_AREA)


@pytest.mark.parametrize("repeated", [False, True])
@pytest.mark.parametrize("matrix", [Matrix44(), Matrix44.translate(*GRID), standing(50)])
def test_a_closed_spline_through_points_is_smooth(read, repeated, matrix):
    points = ob.Profile.ellipse((0, 0), (5, 3), 20).points(24).tolist()

    def draw(space):
        space.add_spline(points + [points[-1], points[0]] * repeated).closed = True

    profile = read(moved(draw, matrix))
    assert profile.area == pytest.approx(15 * math.pi, rel=3e-4) and len(profile.corners) == 0


@pytest.mark.parametrize("seed", range(6))
def test_nested_blocks_compose_as_matrices(read, seed):
    rng = np.random.default_rng(seed)
    levels = [
        (rng.uniform(0.7, 1.4, 2) * rng.choice([1, -1], 2), rng.uniform(0, 360), *rng.uniform(-9, 9, (2, 2)))
        for _ in range(3)
    ]

    def draw(space):
        for depth, (_, _, base, _) in enumerate(levels):
            space.doc.blocks.new(str(depth), base_point=base.tolist())
        polyline(space.doc.blocks["0"])
        for depth, (scales, rotation, _, insert) in enumerate(levels):
            holder = space.doc.blocks[str(depth + 1)] if depth < 2 else space
            attributes = {"xscale": scales[0], "yscale": scales[1], "rotation": rotation}
            holder.add_blockref(str(depth), insert.tolist(), dxfattribs=attributes)

    points = D_PROFILE.points(50)
    for scales, rotation, base, insert in levels:
        z = ((points - base) * scales) @ [1, 1j] * np.exp(1j * math.radians(rotation))
        points = np.column_stack([z.real, z.imag]) + insert
    profile = read(draw)
    assert np.abs(profile.distance(*points.T)).max() < 1e-9
    assert profile.area == pytest.approx(D_AREA * abs(np.prod([level[0] for level in levels])))


def test_an_array_inside_a_stretched_block(tmp_path):
    def draw(space):
        space.doc.blocks.new("bore").add_circle((0, 0), 1)
        attributes = {"rotation": 90, "xscale": 2, "yscale": 2}
        space.doc.blocks.new("row").add_blockref("bore", (1, 0), dxfattribs=attributes).grid((2, 2), (10, 20))
        space.add_blockref("row", (0, 0), dxfattribs={"xscale": 3})

    bounds = [found.bounds for found in ob.read_sections(saved(tmp_path, draw)).values()]
    centres = [(3, 0), (3, 20), (-27, 0), (-27, 20)]
    assert np.array(bounds) == pytest.approx(np.array([(x - 6, y - 2, x + 6, y + 2) for x, y in centres]))


def test_a_vast_array_is_refused(read):
    def draw(space):
        space.doc.blocks.new("empty")
        space.add_blockref("empty", (0, 0)).grid((30_000, 30_000), (1, 1))

    with pytest.raises(ob.InputError, match="more than 100,000 entities"):
        read(draw)


@pytest.mark.parametrize(
    ("code", "metres"),
    [(1, 0.0254), (3, 1609.344), (9, 2.54e-5), (13, 1e-6), (15, 10), (21, 0.3048006096012), (22, 0.0254000508001)],
)
def test_units_of_every_kind(read, code, metres):
    profile = read(lambda space: space.add_circle((1e6 / metres, 0), 3 / metres), insunits=code)
    assert profile.bounds == pytest.approx((1e6 - 3, -3, 1e6 + 3, 3), abs=1e-6)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", ["R2000", "R2018"])
def test_layer_names_outside_the_code_page(read, form, version):
    def draw(space):
        space.doc.layers.add("旧").off()
        space.add_circle((0, 0), 5, dxfattribs={"layer": "旧"})
        polyline(space, layer="隧道")

    assert read(draw, form=form, version=version).area == pytest.approx(D_AREA)
    assert read(draw, form=form, version=version, layer="隧道").area == pytest.approx(D_AREA)


def damaged(tmp_path, old, new):
    path = saved(tmp_path, lambda space: space.add_circle((1.5, 0), 2.95))
    path.write_text(path.read_text().replace(old, new))
    return path


def test_decimal_commas_are_read_and_noted(tmp_path):
    profile = ob.read_profile(damaged(tmp_path, "\n2.95\n", "\n2,95\n"))
    assert profile.size == pytest.approx(5.9) and "decimal comma" in profile.notes[0]


@pytest.mark.parametrize("number", ["2,950", "2.9 5", "2.95m", "2.O5", "", "nan", "1e999"])
def test_other_damaged_numbers_are_refused(tmp_path, number):
    with pytest.raises(ob.InputError, match=rf"Line \d+ holds '{number}'"):
        ob.read_profile(damaged(tmp_path, "\n2.95\n", f"\n{number}\n"))


def test_a_file_that_is_cut_short_never_reads_in_silence(tmp_path):
    path = saved(tmp_path, lambda space: (open_arch(space), space.add_arc((0, 3), 5, 216.87, 323.13)))
    text = path.read_text()
    path.write_text(text[: text.index("AcDbCircle")].rpartition("  0\nARC")[0])
    with pytest.raises(ob.InputError, match="stops in the middle"):
        ob.read_profile(path)


@pytest.mark.parametrize(("data", "cause"), [(b"\r\n", "is empty"), (b"AC1032\0\0\0\0\0", "DWG")])
def test_other_files_are_named_for_what_they_are(tmp_path, data, cause):
    (tmp_path / "a.dxf").write_bytes(data)
    with pytest.raises(ob.InputError, match=cause):
        ob.read_profile(tmp_path / "a.dxf")


def test_a_missing_block_is_in_doubt(read):
    with pytest.warns(ob.AccuracyWarning, match="damaged.*BLOCK"):
        read(lambda space: (polyline(space), space.add_blockref("gone", (0, 0))))


def test_entities_that_cannot_be_read_are_named(read):
    with pytest.warns(ob.AccuracyWarning, match="1 3DFACE"):
        read(lambda space: (polyline(space), space.add_3dface([(0, 0), (9, 0), (9, 9)])))
    with pytest.raises(ob.InputError, match=r"only a duct.*--index.*1 3DFACE"):
        read(lambda space: (space.add_circle((0, 0), 0.3), space.add_3dface([(0, 0), (9, 0), (9, 9)])))
    with pytest.raises(ob.InputError, match="paper space"):
        read(lambda space: polyline(space.doc.paperspace()))
