"""Drawings, made with ezdxf. Areas are those of the shapes drawn."""

import numpy as np
import pytest
from ezdxf.math import Matrix44, rational_bspline_from_arc

import overbreak as ob
from drawings import D_AREA, D_SHAPE, polyline, reader


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path)


def loose(space, gap=0.0):
    space.add_line((-4, 0), (4, 0))
    space.add_arc((0, 4), 4, 0, 180)
    space.add_line((4, 4 - gap), (4, 0))
    space.add_line((-4, 4), (-4, 0), dxfattribs={"layer": "walls"})


def cluttered(space):
    loose(space, 1e-4)
    space.add_line((4, 0), (-4, 0))  # drawn twice
    space.add_line((0, -1), (0, 9))
    space.add_line((4, 0), (6, 0))
    space.add_text("Section A")


def old_polyline(space):
    space.add_polyline2d(D_SHAPE, "xyb", close=True)


@pytest.mark.parametrize("draw", [polyline, old_polyline, loose, cluttered])
@pytest.mark.parametrize("mirror", [1, -1])
def test_arcs_stay_true_and_mirror(read, draw, mirror):
    def mirrored(space):
        draw(space)
        for entity in space:
            entity.transform(Matrix44.translate(10, 0, 0) @ Matrix44.scale(mirror, 1, 1))

    profile = read(mirrored)
    assert profile.area == pytest.approx(D_AREA, rel=1e-5 if draw is cluttered else 1e-12)
    assert profile.bounds == pytest.approx((10 * mirror - 4, 0, 10 * mirror + 4, 8), abs=1e-4)
    assert len(profile.corners) == 2


def test_circles_ellipses_and_splines(read):
    def half_ellipse(space):
        space.add_ellipse((0, 0), (5, 0), 0.6, 0, np.pi)
        space.add_line((-5, 0), (5, 0))

    def nurbs(space):
        space.add_spline().apply_construction_tool(rational_bspline_from_arc((1, 2), 3, 0, 360))

    def through_points(space):
        space.add_spline([(4 * np.cos(t), 4 * np.sin(t)) for t in np.linspace(0, np.pi, 25)])
        space.add_line((-4, 0), (4, 0))

    assert read(
        lambda space: space.add_circle((1, 2), 3, dxfattribs={"extrusion": (0, 0, -1)})
    ).centroid == pytest.approx((-1, 2))
    assert read(lambda space: space.add_ellipse((0, 0), (3, 4), 0.5)).area == pytest.approx(12.5 * np.pi)
    assert read(half_ellipse).area == pytest.approx(7.5 * np.pi)
    assert read(nurbs).area == pytest.approx(9 * np.pi)
    assert read(through_points).area == pytest.approx(8 * np.pi, rel=2e-3)


@pytest.mark.parametrize("scale", [(2, 2), (-2, 2), (1, 3)])
def test_nested_block_references(read, scale):
    def draw(space):
        polyline(space.doc.blocks.new("inner"))
        space.doc.blocks.new("outer").add_blockref("inner", (0, 0), dxfattribs={"xscale": scale[0], "yscale": scale[1]})
        space.add_blockref("outer", (100, 50), dxfattribs={"rotation": 90, "layer": "Lining"})

    profile = read(draw, layer="lining")
    assert profile.area == pytest.approx(abs(scale[0] * scale[1]) * D_AREA)
    assert profile.bounds[0] == pytest.approx(100 - 8 * scale[1])


def test_units(read):
    def big(space):
        space.add_circle((0, 0), 3000)

    assert read(big, insunits=4).area == pytest.approx(9 * np.pi)
    assert read(big, insunits=0, units="mm").area == pytest.approx(9 * np.pi)
    assert "assumed" in read(old_polyline, version="R12").notes[0]
    with pytest.raises(ob.InputError, match="--units"):
        read(big, insunits=0)


def test_several_outlines_are_listed_and_chosen(read):
    def draw(space):
        polyline(space, layer="lining")
        space.add_circle((0, 4), 1, dxfattribs={"layer": "duct"})

    with pytest.raises(ob.InputError, match=r"(?s)2 outlines.*--layer.*index 0, layer lining.*index 1, layer duct"):
        read(draw)
    with pytest.raises(ob.InputError, match="Did you mean 'duct'"):
        read(draw, layer="ducts")
    assert read(draw, layer="duct").area == read(draw, index=1).area == pytest.approx(np.pi)


def test_a_traced_polyline_is_fitted_and_an_open_invert_closed(read):
    traced = read(lambda space: space.add_lwpolyline(ob.Profile.circle((0, 0), 4).points(200), close=True))
    assert len(traced.corners) == 0 and traced.area == pytest.approx(16 * np.pi, rel=1e-4)
    arch = read(lambda space: space.add_lwpolyline(D_SHAPE, "xyb"))
    assert arch.area == pytest.approx(D_AREA) and "straight invert" in arch.notes[0]


@pytest.mark.parametrize(("newline", "encoding"), [("\r", "utf-8"), ("  \r\n", "utf-8-sig"), ("\n", "utf-16")])
def test_a_drawing_saved_by_a_text_editor(read, tmp_path, newline, encoding):
    read(polyline)
    path = tmp_path / "section.dxf"
    path.write_bytes(path.read_text().replace("\n", newline).encode(encoding))
    assert ob.read_profile(path).area == pytest.approx(D_AREA)


def test_broken_drawings(read, tmp_path):
    def recursive(space):
        space.doc.blocks.new("self").add_blockref("self", (1, 0))
        space.add_blockref("self", (0, 0))

    with pytest.raises(ob.InputError, match=r"gap from \(4, (3.5|4)\)"):
        read(lambda space: loose(space, 0.5))
    with pytest.raises(ob.InputError, match="nested too deeply"):
        read(recursive)
    with pytest.raises(ob.InputError, match="no closed outline"):
        read(lambda space: space.add_text("empty"))
    (tmp_path / "bad.dxf").write_text("x,y\n1,2\n")
    with pytest.raises(ob.InputError, match=r"bad\.dxf"):
        ob.read_profile(tmp_path / "bad.dxf")


def arch_only(space):
    space.add_lwpolyline(D_SHAPE, "xyb")


def invert_arc(space):
    space.add_lwpolyline([(-3.8, -0.1, 0.2), (3.8, -0.1, 0)], "xyb")


def sloping_floor(space):
    space.add_lwpolyline([(-3.9, -0.05), (0, -0.6), (3.9, -0.05)])


def sump(space):
    space.add_lwpolyline([(-0.4, 0), (-0.4, -0.5), (0.4, -0.5), (0.4, 0)])


def duct(space):
    space.add_circle((0, 6), 0.4)


def hill(space):
    space.add_lwpolyline([(-9, 7), (0, 12), (9, 7)])


def inner_arch(space):
    space.add_lwpolyline([(3.5, 0, 0), (3.5, 4, 1), (-3.5, 4, 0), (-3.5, 0, 0)], "xyb")


def helix(space):
    space.add_polyline3d([(4 * np.cos(t), 4 * np.sin(t), t) for t in np.linspace(0, 12, 60)])


@pytest.mark.parametrize(
    ("taken", "passed_over", "doubt"),
    [
        (arch_only, invert_arc, r"-0\.1\) may be part of the wall"),
        (arch_only, sloping_floor, "part of the wall"),
        (polyline, invert_arc, "part of the wall"),
        (polyline, sump, "part of the wall"),
        (duct, hill, "the section itself"),
        (polyline, inner_arch, r"open arch of 7 by 7.5 m.*index=1"),
        (duct, helix, "XY plane"),
    ],
)
def test_a_curve_passed_over_draws_a_warning(read, taken, passed_over, doubt):
    with pytest.warns(ob.AccuracyWarning, match=doubt):
        profile = read(lambda space: (taken(space), passed_over(space)))
    assert len(profile.warnings) == 1
    assert profile.area == pytest.approx(read(taken).area)


@pytest.mark.parametrize("draw", [polyline, loose, arch_only])
def test_centre_lines_and_dimensions_are_only_noted(read, draw):
    def annotated(space):
        draw(space)
        space.add_line((0, -1), (0, 9))
        space.add_line((-5, 3), (5, 3))
        space.add_line((0, 4, 0), (0, 4, 50))  # the tunnel's axis
        space.add_arc((0, 4), 0.8, 0, 60)  # marks an angle
        space.add_line((-4, -0.6), (4, -0.6))
        for x in (-4, 4):
            space.add_line((x, -0.1), (x, -0.7))
            space.add_line((x - 0.1, -0.7), (x + 0.1, -0.5))

    profile = read(annotated)
    assert profile.area == pytest.approx(D_AREA) and not profile.warnings
    assert "Ignored 8 line(s)" in profile.notes[-1]


def test_part_of_the_wall_drawn_again_is_no_doubt(read):
    profile = read(lambda space: (polyline(space), space.add_arc((0, 4), 4, 0, 180)))
    assert profile.area == pytest.approx(D_AREA) and not profile.warnings


def test_a_small_open_symbol_is_no_second_outline(read):
    profile = read(lambda space: (polyline(space), space.add_lwpolyline([(0.02, 4), (0.1, 4), (0, 4.1), (0, 4)])))
    assert profile.area == pytest.approx(D_AREA)
