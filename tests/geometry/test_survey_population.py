"""Profile.from_points on made-up surveys whose true wall is known. bench/survey_population.py runs more of them."""

import numpy as np
import pytest

import overbreak as ob
import surveys
from overbreak.geometry.profile import fit_wall
from support import GROUND

P = ob.Profile
D_SHAPE = P.d_shape((0, 0), 5, 3)


def test_the_area_is_right_or_in_doubt():
    outcomes = [surveys.outcome(surveys.survey(seed)) for seed in range(300)]
    assert np.mean([found.right for found in outcomes]) >= 0.98
    assert [seed for seed, found in enumerate(outcomes) if found.silently_wrong] == []
    assert np.mean([found.warned for found in outcomes]) <= 0.1
    assert not np.isnan([found.error for found in outcomes]).any()


def scan(profile, count=600, seed=0, noise=0.003):
    """As x + iy."""
    return (profile.points(count) + np.random.default_rng(seed).normal(0, noise, (count, 2))) @ [1, 1j]


def fitted(z, **options):
    return P.from_points(np.column_stack([z.real, z.imag]), **options)


def behind(z, centre, radius):
    """The scan from the origin, with a round thing in the way; and the points that it stops."""
    local = centre / (z / np.abs(z))
    hit = (np.abs(local.imag) < radius) & (local.real > 0)
    reach = local.real - np.sqrt(np.abs(radius**2 - local.imag**2))
    return np.where(hit, z / np.abs(z) * reach, z), hit


def without_floor(count, seed=0):
    """The D-shape's walls and roof, from foot to foot."""
    z = D_SHAPE.origin + D_SHAPE.outline.along(np.linspace(5, D_SHAPE.perimeter - 5, count))[0]
    return z + np.random.default_rng(seed).normal(0, 0.005, (count, 2)) @ [1, 1j]


@pytest.mark.parametrize("count", [200, 2000, 20_000])
@pytest.mark.parametrize("design", [None, D_SHAPE])
def test_with_no_floor_a_duct_and_cables_go_and_the_floor_is_not_lifted(count, design):
    z, on_duct = behind(without_floor(count), 1.5 + 3.9j, 0.5)
    for height in (0.5, 0.8):
        z = behind(z, -4.7 + 1j * height, 0.04)[0]
    wall = fitted(np.random.default_rng(0).permutation(z), design=design)
    assert wall.area == pytest.approx(D_SHAPE.area, rel=1.5e-3)
    assert wall.distance(0, -3) == pytest.approx(0, abs=0.008)
    assert np.isin(z[on_duct].round(9), (wall.origin + wall.fit.strays).round(9)).all()


@pytest.mark.parametrize("scale", [100, 1000])
def test_order_and_unit_do_not_change_the_wall(scale):
    made = surveys.survey(15)
    walls = [fit_wall(points) for points in (made.points, scale * np.random.default_rng(0).permutation(made.points))]
    assert walls[1].area / scale**2 == pytest.approx(walls[0].area, rel=2e-4)


FEATURES = {
    "block": [(8, 2), (7.5, 2.1), (7.5, 3.4), (8, 3.5), (8, 6), (0, 6), (0, 0), (8, 0)],
    "bench": [(6.5, 0), (6.5, 0.4), (8, 0.4), (8, 6), (0, 6), (0, 0)],
    "ditch": [(7, 0), (7, -0.4), (7.6, -0.4), (7.6, 0), (8, 0), (8, 6), (0, 6), (0, 0)],
    "haunches": [(7, 0), (8, 0.7), (8, 6), (0, 6), (0, 0.7), (1, 0)],
}


@pytest.mark.parametrize("name", FEATURES)
def test_real_features_are_kept(name):
    exact = P.polygon(FEATURES[name])
    wall = fitted(scan(exact))
    assert wall.area == pytest.approx(exact.area, rel=1e-3)
    assert len(wall.fit.strays) < 5


def test_a_hidden_haunch_takes_the_shape_of_the_other_side():
    exact = P.rectangle((0, 0), 8, 6, 1.5)
    z = scan(exact)
    wall = fit_wall(np.column_stack([z.real, z.imag])[(z.real < 1.5) | (z.imag < 1.2)])
    assert wall.area == pytest.approx(exact.area, rel=1e-3)
    assert "other side" in " ".join(wall.notes)


@pytest.mark.parametrize("middle", [1, 5])
def test_spoil_is_left_out_unless_all_points_are_kept(middle):
    z = scan(D_SHAPE)
    heap = z.real + 1j * np.maximum(z.imag, -2.4 - 0.6 * np.abs(z.real - middle))
    wall = fitted(heap)
    assert wall.area == pytest.approx(D_SHAPE.area, rel=1e-3) and "spoil" in " ".join(wall.notes)
    kept = fitted(heap, keep_all=True)
    assert D_SHAPE.area - kept.area == pytest.approx(0.6 if middle == 1 else 0.3, abs=0.05)


@pytest.mark.parametrize(
    "region",
    [(0, 5, 0.5), [(-0.5, 4.5, 0.5, 5.5)], [(-0.5, 4), (0.5, 4), (0.5, 6), (-0.5, 6)], [P.circle((0, 5), 0.5)]],
    ids=["circle", "box", "polygon", "profile"],
)
def test_excluded_regions(region):
    z = scan(D_SHAPE)
    wall = fitted(np.where(np.abs(z - 5j) < 0.4, z + 0.2j, z), exclude=region)
    assert wall.bounds[3] == pytest.approx(5, abs=0.005)
    assert np.abs(wall.origin + wall.fit.excluded - 5j).max() < 0.55 and len(wall.fit.excluded) >= 18
    assert len(wall.fit.gaps) == 1


@pytest.mark.parametrize("region", ["roof", (0, 5), (0, 5, -1), (1, 1, 0, 0), (0, 0, 99)])
def test_bad_regions_are_refused(region):
    with pytest.raises(ob.InputError, match="exclude"):
        fitted(scan(D_SHAPE), exclude=region)


def test_codes_and_regions_on_the_command_line(run, tmp_path):
    z = scan(D_SHAPE)
    lining = np.abs(z - 5j) < 0.7
    rows = [
        f"{p.real:.4f},{p.imag + 0.3 * bad:.4f},{'Niche2' if bad else 'ROCK'}" for p, bad in zip(z, lining, strict=True)
    ]
    (tmp_path / "scan.csv").write_text("\n".join(["x,y,code", *rows]))
    wall = ob.read_profile("scan.csv", exclude_codes="niche*")
    assert wall.area == pytest.approx(D_SHAPE.area, rel=5e-4) and len(wall.fit.excluded) == lining.sum()
    assert "8.00" in run("profile", "scan.csv", "--exclude", "-0.8,5.1,0.8,6", "-o", "scan.png").stdout
    assert "Did you mean" in run("profile", "scan.csv", "--exclude-codes", "nich2", status=2).stderr


def test_doubt_reaches_python_the_terminal_and_the_report(run, tmp_path):
    z = scan(P.polar((0, 0), 5, [[3, 0.3, 0], [7, 0.1, 0]]))
    z = z[np.abs(np.angle(z) % (np.pi / 2) - 0.8) > 0.3]
    np.savetxt("scan.csv", np.column_stack([z.real, z.imag]), "%.4f", ",")
    with pytest.warns(ob.AccuracyWarning, match="of the wall has no points"):
        ob.read_profile("scan.csv")
    assert "Warning: " in run("profile", "scan.csv").stderr
    ground = ["--young", 3e5, "--poisson", 0.25, "--unit-weight", 24, "--k0", 0.7]
    assert run("solve", "scan.csv", "--cover", 8, *ground, "-o", "out", "--no-plots").stderr.count("no points") == 1
    assert "of the wall has no points" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_many_strays_and_a_far_design_are_doubts():
    inside = np.random.default_rng(0).uniform(-2.5, 2.5, (1000, 2)) @ [1, 1j]
    with pytest.warns(ob.AccuracyWarning, match="of the points were left out"):
        wall = fitted(np.append(scan(D_SHAPE, 2000), inside))
    assert wall.area == pytest.approx(D_SHAPE.area, rel=1e-3)
    with pytest.warns(ob.AccuracyWarning, match="design"):
        fitted(scan(D_SHAPE), design=P.d_shape((0, 0), 3, 3))


ROAD = P.arch((0, -25), [5.55, 8.05, 1], [90, 14, 60], invert_radius=16.2)


def road_points(step):
    """Each arc divided evenly, as a CAD program does it."""
    lengths = np.diff(ROAD.outline.curve.piece_starts[ROAD.outline.first_piece])
    counts = np.round(lengths / step).astype(int)
    z = [arc.point(np.arange(count) / count) for arc, count in zip(ROAD.segments, counts, strict=True)]
    return ROAD.origin + np.concatenate(z)


@pytest.mark.parametrize(
    "z", [*map(road_points, (0.5, 0.65, 0.8, 0.95)), *(ROAD.points(n) @ [1, 1j] for n in (34, 41, 64))], ids=len
)
def test_a_smooth_arch_from_few_exact_points(z):
    wall = fitted(z.round(3))
    assert len(wall.corners) == 0
    found, exact = (ob.Integral(1e-3).solve(ob.Problem(GROUND, shape)).wall().hoop.min() for shape in (wall, ROAD))
    assert found == pytest.approx(exact, rel=0.15)


@pytest.mark.parametrize("seed", range(20))
def test_a_ring_shot_on_its_two_sides_is_a_circle(seed):
    rng = np.random.default_rng(seed)
    count = rng.choice([3, 4, 5, 12, 100])
    right = np.linspace(rng.uniform(-50, -30), rng.uniform(30, 50), count)
    angle = np.radians(np.append(right, 180 - right + rng.uniform(-3, 3, count)))
    radius = 2.85 + rng.uniform(0, 0.015) * np.cos(2 * angle) + rng.normal(0, 0.002, 2 * count)
    wall = fitted(rng.permutation(radius * np.exp(1j * angle)))
    assert wall.shape == "circle" and wall.area == pytest.approx(np.pi * 2.85**2, rel=0.01)


@pytest.mark.parametrize("count", [30, 60, 200, 2000])
def test_random_clouds_are_refused(count):
    for seed in range(15):
        with pytest.raises(ob.InputError, match="one closed wall"):
            P.from_points(np.random.default_rng(seed).uniform(-5, 5, (count, 2)))
