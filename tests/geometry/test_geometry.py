"""Profiles against the closed forms of elementary geometry."""

import pickle

import numpy as np
import pytest
import shapely
from scipy.special import ellipe

import overbreak as ob
from support import paper_profile

D_SHAPE = [(4, -14), (4, -10), (-4, -10), (-4, -14)]


def test_circle():
    circle = ob.Profile.circle((2, -9), 3)
    assert (circle.area, circle.perimeter) == pytest.approx((9 * np.pi, 6 * np.pi), rel=1e-14)
    assert circle.bounds == pytest.approx((-1, -12, 5, -6), abs=1e-14)
    assert circle.points(4) == pytest.approx(np.array([(2, -12), (5, -9), (2, -6), (-1, -9)]), abs=1e-11)
    assert circle.distance([2, 2, 9], [-9, -6, -9]) == pytest.approx([-3, 0, 4], abs=1e-14)
    assert circle.notes == () and len(circle.corners) == 0


@pytest.mark.parametrize("minor", [3, 0.05])
def test_tilted_ellipse(minor):
    ellipse = ob.Profile.ellipse((0, -9), (5, minor), angle=30)
    assert ellipse.area == pytest.approx(5 * minor * np.pi, rel=1e-13)
    assert ellipse.perimeter == pytest.approx(20 * ellipe(1 - (minor / 5) ** 2), rel=1e-13)
    assert ellipse.bounds[2] == pytest.approx(np.hypot(5 * np.cos(np.pi / 6), minor / 2), rel=1e-13)


def test_half_ellipses():
    assert paper_profile().area == pytest.approx(25 * np.pi, rel=1e-14)
    assert paper_profile().centroid == pytest.approx((8 / (3 * np.pi), -10), rel=1e-13)


def test_bulges_are_true_arcs_in_either_direction():
    forward = ob.Profile.polygon(D_SHAPE, [0, 1, 0, 0])
    backward = ob.Profile.polygon(D_SHAPE[::-1], [0, -1, 0, 0])
    for profile in (forward, backward):
        assert (profile.area, profile.perimeter) == pytest.approx((32 + 8 * np.pi, 16 + 4 * np.pi), rel=1e-14)
        assert sorted(profile.corners.round(12).tolist()) == [[-4, -14], [4, -14]]
        assert profile.points(8)[0] == pytest.approx([0, -14])


def test_polar_area_is_parsevals_sum():
    profile = ob.Profile.polar((0, -9), 4, [[3, 0.5, 10], [29, 0.04, 0]])
    assert profile.area == pytest.approx(np.pi * (16 + (0.25 + 0.0016) / 2), rel=1e-13)
    radius = 4 + 0.5 * np.cos(3 * 0.3 + np.radians(10)) + 0.04 * np.cos(29 * 0.3)
    assert profile.distance(radius * np.cos(0.3), radius * np.sin(0.3) - 9) == pytest.approx(0, abs=1e-13)


def test_conformal_shape_follows_equation_7_4():
    zeta = 0.1 * np.exp(1j * np.arange(20))
    z = -20j * (1 + zeta) / (1 - zeta) + 0.02j * (zeta - 1 / zeta) - 0.003j * (zeta**2 - zeta**-2)
    assert np.abs(ob.Profile.conformal(20, 0.1, [0.02, -0.003]).distance(z.real, z.imag)).max() < 1e-13


@pytest.mark.parametrize("seed", range(5))
def test_signed_distance_agrees_with_shapely(seed):
    rng = np.random.default_rng(seed)
    z = rng.uniform(1, 5, 12) * np.exp(2j * np.pi * (np.arange(12) + rng.uniform(0, 0.8, 12)) / 12)
    points = np.column_stack([z.real, z.imag])
    region, (x, y) = shapely.Polygon(points), rng.uniform(-6, 6, (2, 500))
    wanted = shapely.distance(region.exterior, shapely.points(x, y)) * (1 - 2 * shapely.contains_xy(region, x, y))
    assert ob.Profile.polygon(points).distance(x, y) == pytest.approx(wanted, abs=1e-13)


@pytest.mark.parametrize(
    "profile",
    [
        ob.Profile.polar((0, 0), 4, [[3, 1.2, 20], [11, 0.5, 0]]),
        ob.Profile.ellipse((0, 0), (6, 0.4), 35),
        ob.Profile.polygon([(-4, -3), (4, -3), (4, 3), (-4, 3)], [-0.5, 0.9, 0, -0.3]),
    ],
    ids=lambda profile: profile.shape,
)
def test_queries_on_curved_walls_agree_with_a_fine_polygon(profile):
    """The polygon comes from the segments' own formulas, and strays from them by under 2e-6."""
    ring = np.concatenate([segment.point(np.arange(30_000) / 30_000) for segment in profile.segments]) + profile.origin
    region, rng = shapely.Polygon(np.column_stack([ring.real, ring.imag])), np.random.default_rng(0)
    z = rng.choice(ring, 200) + 10 ** rng.uniform(-4, 0.7, 200) * np.exp(2j * np.pi * rng.random(200))
    z[:40] = z[:40].real + 1j * (rng.choice(profile.outline.curve.chord_ends, 40) + profile.origin).imag  # level ties
    inside = shapely.contains_xy(region, z.real, z.imag)
    wanted = shapely.distance(region.exterior, shapely.points(z.real, z.imag)) * (1 - 2 * inside)
    curve = profile.outline.curve
    assert profile.distance(z.real, z.imag) == pytest.approx(wanted, abs=2e-6)
    assert curve.greatest_distance(z, -profile.origin) == pytest.approx(np.abs(wanted).max(), abs=2e-6)
    assert [curve.first_outside(point, -profile.origin) is None for point in z[:, None]] == inside.tolist()
    assert profile.bounds == pytest.approx(region.bounds, abs=2e-6)


def test_profiles_pickle_and_translate():
    moved = pickle.loads(pickle.dumps(paper_profile().translated(1, -2)))
    assert {moved} == {paper_profile(12, 1)} != {paper_profile()}
    assert moved.bounds == pytest.approx((-3, -17, 7, -7))


def test_standard_horseshoe():
    horseshoe = ob.Profile.horseshoe((0, -9), 0.5)
    assert horseshoe.area == pytest.approx(0.8293, abs=5e-5)  # the tabulated area of a horseshoe conduit, over D²
    assert horseshoe.bounds == pytest.approx((-0.5, -9.5, 0.5, -8.5))
    assert len(horseshoe.corners) == 2


def test_d_shape_rectangle_and_arch():
    assert ob.Profile.d_shape((0, -10), 4, 4).area == pytest.approx(32 + 8 * np.pi)
    assert ob.Profile.d_shape((0, -10), 4, 0).area == pytest.approx(8 * np.pi)
    assert ob.Profile.rectangle((1, -9), 10, 6).bounds == pytest.approx((-4, -12, 6, -6))
    assert ob.Profile.arch((0, -5), [3, 3], [100, 80]).area == pytest.approx(9 * np.pi)
    basket = ob.Profile.arch((0, -5), [6, 2], [30, 60])  # centres at (0, -11) and (±2, -11 + 2√3)
    assert basket.area == pytest.approx(6 * np.pi - 4 * np.sqrt(3) + 4 * np.pi / 3)


@pytest.mark.parametrize("radius", [0.5, 3])
def test_fillets_of_a_rectangle(radius):
    rounded = ob.Profile.rectangle((0, -9), 10, 6, fillet=radius)
    assert rounded.area == pytest.approx(60 - (4 - np.pi) * radius**2)
    assert len(rounded.corners) == 0


def test_fillets_between_arcs_and_at_re_entrant_corners_are_tangent():
    ell = ob.Profile.polygon([(0, -12), (8, -12), (8, -9), (3, -9), (3, -4), (0, -4)], fillet=1)
    assert ell.area == pytest.approx(39 - (4 - np.pi))
    assert np.abs(ob.Profile.horseshoe((0, -9), 4).filleted(0.8).outline.joints[1]).max() < 1e-12
