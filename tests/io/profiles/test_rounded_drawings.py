"""Drawings and bulge tables whose numbers were rounded. The reference is the exact shape that was rounded."""

import cmath
import math

import ezdxf
import numpy as np
import pytest

import overbreak as ob
from overbreak.geometry.segments import Side

GROUND = ob.Ground(2e6, 0.25, 26, 0.7)


def tangent_arch(rng):
    """A roof, side arcs, small foot arcs and an invert, all tangent."""
    radii = [1, rng.uniform(1.2, 2.5), rng.uniform(0.08, 0.3)]
    angles = [rng.uniform(60, 90), rng.uniform(12, 30)]
    angles.append(rng.uniform(160, 172) - sum(angles))
    foot = ob.Profile.arch((0, 0), radii, angles).segments[2].end
    slope = math.radians(180 - sum(angles))
    return ob.Profile.arch((0, 0), radii, angles, invert_radius=-foot.real / math.sin(slope))


def horseshoe(rng):
    return ob.Profile.horseshoe((0, 0), 1, rng.uniform(1.5, 3), rng.uniform(15, 28), rng.uniform(1.8, 4))


def filleted_box(rng):
    return ob.Profile.rectangle((0, 0), 2, rng.uniform(1, 2), fillet=rng.uniform(0.08, 0.4))


def d_shape(rng):
    return ob.Profile.d_shape((0, 0), 1, rng.uniform(0.4, 1.2), fillet=rng.choice([0, rng.uniform(0.08, 0.2)]))


def shallow_corners(rng):
    """A roof that meets its walls at a few degrees."""
    roof = rng.uniform(30, 55)
    return ob.Profile.arch((0, 0), [1.3, 0.8], [roof, 90 - roof - rng.uniform(2, 6)], rng.uniform(0.6, 1.2))


SHAPES = [tangent_arch, horseshoe, filleted_box, d_shape, shallow_corners]


def placed(shape, rng):
    """At a random size, place and rotation."""
    profile = shape(rng)
    turn = cmath.exp(1j * rng.choice([0, rng.uniform(0, math.tau)]))
    factor = turn * rng.uniform(3, 18) / profile.size
    origin = complex(*rng.uniform(-1, 1, 2)) * rng.choice([0, 100, 1e6])
    return ob.Profile.from_segments([side.mapped(factor, 0) for side in profile.segments], origin, "exact")


def rounded(value, step):
    return round(value / step) * step if step else value


def pair(z, step):
    return rounded(z.real, step), rounded(z.imag, step)


def add_loose(space, side, step, angle_step):
    if side.straight:
        space.add_line(pair(side.start, step), pair(side.end, step))
        return
    centre, start, end, radius = ezdxf.math.bulge_to_arc(pair(side.start, 0), pair(side.end, 0), side.bulge)
    angles = (rounded(math.degrees(angle), angle_step) for angle in (start, end))
    space.add_arc(pair(complex(*centre), step), rounded(radius, step), *angles)


def add_snapped(space, sides, step, angle_step):
    """Rounded arcs, and lines drawn to their ends."""
    ends = []
    for side in sides:
        if side.straight:
            ends += [pair(side.start, step), pair(side.end, step)]
        else:
            add_loose(space, side, step, angle_step)
            ends += [space[-1].start_point, space[-1].end_point]
    for k in range(len(sides)):
        if sides[k].straight:
            following = (k + 1) % len(sides)
            space.add_line(ends[2 * k - 1], ends[2 * following])


def write(folder, profile, form, step, other_step, rng):
    """`step` rounds lengths, in metres. `other_step` rounds the degrees of loose arcs, or else the bulges."""
    unit = rng.choice([1, 1000])
    sides = [side.mapped(unit, unit * profile.origin) for side in profile.segments]
    vertices = [(*pair(side.start, unit * step), rounded(side.bulge, other_step)) for side in sides]
    if form == "table":
        heading = "x (m),y (m),bulge" if unit == 1 else "x (mm),y (mm),bulge"
        np.savetxt(folder / "section.csv", vertices, "%.17g", ",", header=heading, comments="")
        return folder / "section.csv"
    document = ezdxf.new(units=6 if unit == 1 else 4)
    if form == "polyline":
        document.modelspace().add_lwpolyline(vertices, "xyb", close=True)
    elif form == "exploded":
        document.modelspace().add_lwpolyline(vertices, "xyb", close=True).explode()
    elif form == "snapped":
        add_snapped(document.modelspace(), sides, unit * step, other_step)
    else:
        for k in rng.permutation(len(sides)):
            add_loose(document.modelspace(), sides[k], unit * step, other_step)
    document.saveas(folder / "section.dxf")
    return folder / "section.dxf"


def greatest_distance(profile, exact):
    return np.abs(exact.distance(*profile.points(400).T)).max()


def buried(profile, exact):
    x, y = exact.centroid
    return ob.Problem(GROUND, profile.translated(-x, -y - 3 * exact.size))


def peak_hoop(profile, exact, *method):
    opening = ob.summarize(ob.solve(buried(profile, exact), *method))["openings"][0]
    return (opening.get("hoop_min") or opening["hoop_min_away_from_corners"])["value"]


FORMS = [
    ("loose", 0),
    ("loose", 0.01),
    ("loose", 0.1),
    ("polyline", 1e-3),
    ("polyline", 0),
    ("table", 1e-4),
    ("snapped", 0.01),
    ("exploded", 1e-4),
]


@pytest.mark.parametrize("step", [1e-3, 1e-2])
@pytest.mark.parametrize(("form", "other_step"), FORMS)
def test_rounded_sections_keep_their_pieces_corners_and_place(tmp_path, form, other_step, step):
    rng = np.random.default_rng([FORMS.index((form, other_step)), round(1 / step)])
    for shape in SHAPES:
        exact = placed(shape, rng)
        profile = ob.read_profile(write(tmp_path, exact, form, step, other_step, rng))
        assert sorted(side.straight for side in profile.segments) == sorted(side.straight for side in exact.segments)
        assert np.count_nonzero(np.abs(profile.outline.joints[1]) > 1e-5) == len(exact.corners)
        # Half a step in x, y and the radius moves an arc by 1.2 steps, and half a step of bulge by a quarter chord's.
        allowed = 1.5 * step + (0 if form in ("loose", "snapped") else other_step * exact.size / 4)
        assert greatest_distance(profile, exact) < allowed
        assert abs(profile.area - exact.area) < allowed * exact.perimeter / 2


@pytest.mark.parametrize("form", ["loose", "polyline", "table"])
def test_exact_sections_are_left_alone(tmp_path, form):
    rng = np.random.default_rng(1)
    for shape in 2 * SHAPES:
        exact = placed(shape, rng)
        profile = ob.read_profile(write(tmp_path, exact, form, 0, 0, rng))
        assert greatest_distance(profile, exact) < 1e-8
        assert not any("rounding" in note for note in profile.notes)


@pytest.mark.parametrize(("size", "lean"), [(4, 0.05), (4, 0.03), (0.12, 0.01)])
def test_a_slight_corner_between_round_numbers_stays(tmp_path, size, lean):
    points, bulges = [(size + lean, 0), (size, size), (-size, size), (-size - lean, 0)], [0, 1, 0, 0]
    np.savetxt(tmp_path / "a.csv", np.column_stack([points, bulges]), header="x(m) y(m) bulge", comments="")
    assert ob.read_profile(tmp_path / "a.csv", units="m") == ob.Profile.polygon(points, bulges)


@pytest.mark.parametrize(("form", "other_step"), [("loose", 0.1), ("polyline", 1e-3)])
def test_a_rounded_arch_has_the_exact_stress_and_suits_series(tmp_path, form, other_step):
    rng = np.random.default_rng(2)
    exact = ob.Profile.arch((0.3, 0.7), [5.123, 7.456], [70.26, 40.13], invert_radius=9.876, fillet=2.345)
    profile = ob.read_profile(write(tmp_path, exact, form, 0.01, other_step, rng))
    assert peak_hoop(profile, exact) == pytest.approx(peak_hoop(exact, exact), rel=0.01)
    assert peak_hoop(profile, exact, ob.Series()) == pytest.approx(peak_hoop(exact, exact, ob.Series()), rel=0.01)
    moved = float(profile.notes[-1].split()[-2])
    assert "made tangent" in profile.notes[-1] and 0 < moved < 0.015


def test_a_drawing_turned_after_it_was_rounded(tmp_path):
    rng = np.random.default_rng(3)
    document = ezdxf.new(units=6)
    exact = ob.Profile.from_segments([side.mapped(5.3, 0) for side in tangent_arch(rng).segments], 0, "exact")
    block = document.blocks.new("section")
    for side in exact.segments:
        add_loose(block, side, 0.01, 0.1)
    document.modelspace().add_blockref("section", (math.pi, math.e), dxfattribs={"rotation": 17.123})
    document.saveas(tmp_path / "a.dxf")
    profile = ob.read_profile(tmp_path / "a.dxf")
    assert len(profile.corners) == 0
    assert abs(profile.area - exact.area) < 0.005 * exact.perimeter


def test_outlines_two_centimetres_apart_stay_two(tmp_path):
    document = ezdxf.new(units=6)
    for radius in (4, 4.02):
        for side in (Side(radius, -radius, 1), Side(-radius, radius, 0.5)):
            add_loose(document.modelspace(), side, 0, 0)
    document.saveas(tmp_path / "a.dxf")
    assert [profile.size for profile in ob.read_sections(tmp_path / "a.dxf").values()] == pytest.approx([8, 8.04])
