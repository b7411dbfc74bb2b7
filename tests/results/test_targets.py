"""Crown, invert and sides. The places wanted are read off each shape's drawing."""

import numpy as np
import pytest

import overbreak as ob
from blasted import DESIGN, ROCK, faceted_wall, wavy_wall

P = ob.Profile


def movement(profile):
    return ob.wall_movement(ob.solve(ob.Problem(ROCK, profile), ob.Integral(1e-3)))


def targets(profile):
    return profile.origin + np.array(list(profile.outline.targets.values()))


def with_crossfall(fall):
    return P.polygon([(-5, -33 - 5 * fall), (5, -33 + 5 * fall), (5, -30), (-5, -30)], [0, 0, 1, 0])


@pytest.mark.parametrize(
    ("profile", "wanted"),
    [
        (P.circle((1, 2), 3), [1 + 5j, 1 - 1j, -2 + 2j, 4 + 2j]),
        (P.half_ellipses((0, 0), 4, 6, 5), [5j, -5j, -4, 6]),
        (P.d_shape((0, 0), 5, 3), [5j, -3j, -5 - 1.5j, 5 - 1.5j]),
        (P.horseshoe((0, 0), 5), [5j, -5j, -5, 5]),
        (P.rectangle((0, 0), 10, 3), [1.5j, -1.5j, -5, 5]),
        (P.polygon([(0, 0), (6, 0), (9, 5), (3, 5)]), [4.5 + 5j, 4.5, 1.5 + 2.5j, 7.5 + 2.5j]),
        (P.polygon([(0, 0), (10, 0), (10, 3), (4, 3), (4, 8), (0, 8)]), [2 + 8j, 2, 1.5j, 10 + 1.5j]),
    ],
    ids=["circle", "half ellipses", "D", "horseshoe", "box", "leaning", "L"],
)
def test_exact_shapes(profile, wanted):
    assert targets(profile) == pytest.approx(wanted, abs=0.03)
    assert profile.points(1)[0] @ [1, 1j] == pytest.approx(targets(profile)[1])


def test_a_tilted_ellipse_keeps_its_farthest_points():
    profile = P.ellipse((0, 0), (5, 2), 30)
    crown, invert, left, right = targets(profile)
    assert (left.real, invert.imag, right.real, crown.imag) == pytest.approx(profile.bounds)


@pytest.mark.parametrize("fall", [0.001, 0.01, -0.04])
def test_crossfall_moves_neither_the_targets_nor_the_convergence(fall):
    level, sloping = movement(DESIGN), movement(with_crossfall(fall))
    rise = 5 * abs(fall)  # of one floor corner, which shortens that wall
    assert targets(with_crossfall(fall)) == pytest.approx(targets(DESIGN), abs=rise)
    assert sloping.vertical_convergence == pytest.approx(level.vertical_convergence, rel=0.01)
    assert sloping.horizontal_convergence == pytest.approx(level.horizontal_convergence, rel=abs(fall))
    assert sloping.targets["invert"] == pytest.approx({"x": 0, "y": -33}, abs=0.1)


@pytest.mark.parametrize("make", [faceted_wall, wavy_wall])
@pytest.mark.parametrize("seed", range(10))
def test_rough_walls_keep_them_on_the_centre_line_and_the_plumb_walls(make, seed):
    crown, invert, left, right = targets(make(seed))
    assert abs(crown.real) < 0.2 and invert.real == pytest.approx(crown.real)
    assert -32.7 < left.imag < -30 and right.imag == pytest.approx(left.imag)


@pytest.mark.parametrize("seed", range(5))
def test_fresh_noise_hardly_moves_them(seed):
    points, rng = wavy_wall(seed).points(300), np.random.default_rng(seed)
    first, second = (targets(P.polygon(points + rng.normal(0, 0.004, points.shape))) for _ in range(2))
    assert first == pytest.approx(second, abs=0.15)
