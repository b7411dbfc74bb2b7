"""Profile.from_points and compare_profiles, against the exact shapes that the points were taken from."""

import numpy as np
import pytest

import overbreak as ob
from support import GROUND, paper_profile

P = ob.Profile
SHAPES = {
    "circle": P.circle((0, -12), 4),
    "ellipse": P.ellipse((0, -12), (6, 3.5)),
    "paper": paper_profile(),
    "d shape": P.d_shape((0, -10), 4, 4),
    "horseshoe": P.horseshoe((0, -12), 4.5),
    "box": P.rectangle((0, -10), 10, 6),
    "fillets": P.rectangle((0, -10), 10, 6, fillet=1),
    "wavy": P.polar((0, -12), 5, [[3, 0.25, 20], [7, 0.15, 0]]),
    "ell": P.polygon([(0, -12), (8, -12), (8, -9), (3, -9), (3, -4), (0, -4)]),
}


def surveyed(profile, seed=0, step=0.1, noise=0.003):
    rng, count = np.random.default_rng(seed), round(profile.perimeter / step)
    z = profile.origin + profile.outline.along((np.arange(count) + rng.uniform()) * profile.perimeter / count)[0]
    return np.column_stack([z.real, z.imag]) + rng.normal(0, noise, (count, 2))


def assert_is(fitted, exact, within=0.03):
    assert fitted.area == pytest.approx(exact.area, rel=2e-3)
    assert len(fitted.corners) == len(exact.corners)
    assert np.abs(exact.distance(*fitted.points(500).T)).max() < within


def noted(profile, words):
    return any(words in note for note in profile.notes)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", SHAPES)
def test_noisy_survey_gives_the_wall_stress_to_3_percent(name, seed):
    exact, fitted = SHAPES[name], P.from_points(surveyed(SHAPES[name], seed))
    assert_is(fitted, exact)
    wanted, solution = (ob.solve(ob.Problem(GROUND, profile, (-100, 100))) for profile in (exact, fitted))
    wall = wanted.wall(n=500)
    clear = exact.outline.corner_distance(wall.s) > 0.5
    s = fitted.outline.from_invert(fitted.outline.curve.project(wall.x + 1j * wall.y - fitted.origin)[1])
    assert np.abs(solution.wall_at(s).hoop - wall.hoop)[clear].max() < 0.03 * np.abs(wall.hoop[clear]).max()


@pytest.mark.parametrize("seed", range(18))
def test_any_order_rounding_repeats_and_grid_coordinates(seed):
    rng, exact = np.random.default_rng(seed), list(SHAPES.values())[seed % len(SHAPES)].translated(512345, 2104023)
    points = surveyed(exact, seed, step=rng.choice([0.02, 0.07, 0.2]), noise=rng.choice([0, 0.002])).round(2)
    orders = [points[::-1], rng.permutation(points), points[np.argsort(points[:, 0])]]
    points = np.repeat(orders[rng.integers(3)], rng.integers(1, 3, len(points)), axis=0)
    fitted = P.from_points(np.vstack([points, points[:1]]))
    assert_is(fitted, exact, 0.05)
    assert noted(fitted, "repeated")


@pytest.mark.parametrize("shuffle", [False, True])
@pytest.mark.parametrize("name", ["circle", "horseshoe", "wavy"])
def test_ducts_cables_and_gaps(name, shuffle):
    exact, rng = SHAPES[name], np.random.default_rng(1)
    points, center = surveyed(exact), np.array(exact.centroid)
    top = len(points) // 2
    points[top : top + 9] += 0.15 * (center - points[top : top + 9])  # a duct that hides the wall
    points[[70, 95, 96, 190]] += 0.06 * (center - points[[70, 95, 96, 190]])  # cables
    points[60] = center
    points = np.delete(points, np.s_[215:227], axis=0)
    fitted = P.from_points(rng.permutation(points) if shuffle else points)
    assert_is(fitted, exact)
    assert len(fitted.fit.strays) == 14 and noted(fitted, "14 stray") and noted(fitted, "bridged")


def test_a_real_niche_is_not_a_stray():
    exact = P.polygon([(0, -12), (8, -12), (8, -10), (9, -10), (9, -9), (8, -9), (8, -6), (0, -6)])
    assert_is(P.from_points(surveyed(exact, step=0.05)), exact)


def test_blasted_roughness_is_kept_as_asked_and_makes_no_corners():
    rough = P.polar((0, -12), 5, [[k, 0.25 / k, 50 * k * k] for k in range(3, 60, 4)])
    points = surveyed(rough, step=0.05)
    fits = [P.from_points(points, smoothing) for smoothing in (0.25, 1, 4)]
    assert [len(fit.corners) for fit in fits] == [0, 0, 0]
    assert fits[0].fit.rms_residual < 0.004 < fits[1].fit.rms_residual < fits[2].fit.rms_residual
    assert noted(fits[1], "Smoothing length 1.") and not len(fits[1].fit.strays)


def test_smoothing_halves_a_wave_of_its_own_length():
    fitted = P.from_points(P.polar((0, 0), 5, [[20, 0.01, 0]]).points(2000), smoothing=2 * np.pi * 5 / 20)
    assert np.ptp(np.hypot(*fitted.points(2000).T)) == pytest.approx(0.01, rel=0.05)


def test_unsurveyed_invert():
    flat, curved = SHAPES["d shape"], SHAPES["horseshoe"]
    points = surveyed(flat, step=0.05)
    closed = P.from_points(np.vstack([points[points[:, 1] > -13.97], [(-4, -14), (4, -14)]]))
    assert_is(closed, flat)
    assert noted(closed, "straight line")
    points = surveyed(curved)
    points = points[points[:, 1] > -15.5]
    assert P.from_points(points).area < 0.96 * curved.area
    assert_is(P.from_points(points, design=curved), curved, 0.05)


@pytest.mark.parametrize("name", ["horseshoe", "wavy"])
def test_a_dense_scan_with_stray_returns(name):
    exact, rng = SHAPES[name], np.random.default_rng(0)
    points = np.vstack(
        [surveyed(exact, step=exact.perimeter / 100_000), exact.centroid + rng.uniform(-2.5, 2.5, (500, 2))]
    )
    fitted = P.from_points(rng.permutation(points))
    assert_is(fitted, exact, 0.01)
    assert len(fitted.fit.strays) == 500


@pytest.mark.parametrize(
    ("name", "count"), [("box", 30), ("d shape", 33), ("horseshoe", 26), ("ellipse", 24), ("wavy", 39)]
)
def test_corners_between_the_points_of_a_sparse_survey(name, count):
    assert_is(
        P.from_points(surveyed(SHAPES[name], step=SHAPES[name].perimeter / count, noise=0.002)), SHAPES[name], 0.05
    )


def test_a_few_points():
    ring = surveyed(P.circle((0, 0), 2.9), step=2.3, noise=0.005)
    box = [(0, 0), (10, 0), (10, 6), (0, 6)]
    assert len(ring) == 8
    assert_is(P.from_points(ring[[3, 0, 5, 1, 7, 2, 6, 4]]), P.circle((0, 0), 2.9))
    assert len(P.from_points(ring, fit="polygon").corners) == 8
    assert P.from_points(box).area == pytest.approx(60)
    assert_is(P.from_points([(0, 0), (5, 0), (10, 0), (10, 3), (10, 6), (5, 6), (0, 6), (0, 3)]), P.polygon(box), 1e-9)
    assert len(P.from_points(box, fit="smooth").corners) == 0
    chamfered = [(1, 0), (9, 0), (10, 1), (10, 5), (9, 6), (1, 6), (0, 5), (0, 1)]
    assert P.from_points(chamfered).area == pytest.approx(58)
    assert_is(P.from_points(SHAPES["ellipse"].points(16)), SHAPES["ellipse"])


@pytest.mark.parametrize("count", [9, 25, 90])
def test_a_typed_arch_on_straight_walls(count):
    angle = np.linspace(0, np.pi, count)
    points = np.vstack([np.column_stack([4 * np.cos(angle), 4 * np.sin(angle) - 10]), [(-4, -14), (4, -14)]])
    assert_is(P.from_points(points), SHAPES["d shape"])


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(0, 0), (4, 4), (4, 0), (0, 4)], r"crosses.*\(2, 2\)"),
        (np.column_stack([5 * np.cos(t := np.linspace(0, 6.26, 300)), 2 * np.sin(2 * t)]), "crosses"),
        ([(k, 2 * k) for k in range(50)], "one line"),
        ([(1, 1)] * 9, "no area"),
        (np.random.default_rng(0).uniform(0, 9, (3000, 2)), "one closed wall"),
        (np.vstack([P.circle((0, 0), 3).points(150), P.circle((9, 0), 3).points(150)]), "one closed wall"),
        ([(0, 0), (1, np.nan), (1, 1)], "finite"),
    ],
    ids=range(7),
)
def test_points_that_are_no_wall_are_refused(points, message):
    with pytest.raises(ob.InputError, match=message):
        P.from_points(points)


def test_case_1_against_its_circle():
    found = ob.compare_profiles(P.circle((0, -10), 5), paper_profile())
    assert (found.overbreak_area, found.underbreak_area) == pytest.approx((2.5 * np.pi, 2.5 * np.pi), rel=1e-6)
    assert (found.max_overbreak, found.max_underbreak) == pytest.approx((1, 1), abs=1e-7)
    assert found.offset == pytest.approx(np.hypot(found.x, found.y + 10) - 5, abs=1e-12)


def test_comparison_at_corners_and_of_equal_profiles():
    found = ob.compare_profiles(P.rectangle((0, 0), 4, 4), P.rectangle((0, 0), 6, 6))
    assert list(found.figures().values()) == pytest.approx([20, 0, np.sqrt(2), 0])
    assert ob.compare_profiles(paper_profile(), paper_profile()).overbreak_area == 0
    with pytest.raises(ob.InputError, match="do not overlap"):
        ob.compare_profiles(P.circle((0, 0), 1), P.circle((0, 9), 1))


@pytest.mark.parametrize("slips", [[7], [7, 90]])
def test_points_with_a_slipped_decimal_mark_are_named(slips):
    points = SHAPES["horseshoe"].points(200)
    points[slips] *= 1000
    with pytest.raises(ob.InputError, match="decimal mark"):
        P.from_points(points)


@pytest.mark.parametrize("seed", range(8))
def test_scatter_along_a_line_is_not_taken_for_a_thin_opening(seed):
    with pytest.raises(ob.InputError):
        P.from_points(np.random.default_rng(seed).normal(size=(60, 2)) * [5, 0.1])


@pytest.mark.filterwarnings("ignore")
def test_points_whose_corner_leaves_a_side_of_no_length_get_a_wall_or_a_clear_refusal():
    points = [[1090, -12000], [4090, -12000], [7090, -12000], [8090, -10000], [8000, -8910], [7910, -6000]]
    try:
        wall = ob.Profile.from_points(points)
    except ob.InputError as error:
        assert "points" in str(error) or "outline" in str(error)
    else:
        assert wall.warnings or wall.area == pytest.approx(ob.Profile.polygon(points).area, rel=0.1)
