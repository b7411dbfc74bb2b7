"""The conformal map, and the profiles that Series takes."""

import numpy as np
import pytest

import overbreak as ob
from support import GROUND, STRESS, error, paper_problem, paper_profile

QUARTER = np.tan(np.pi / 8)
SECOND_SHAPE = [2.4127561e-4, -4.9415696e-4, -3.0263293e-5, -8.8660255e-7, -5.7930598e-9, 6.1401095e-10]
SMOOTH = {
    "circle": ob.Profile.circle((0, -14), 4),
    "ellipse": ob.Profile.ellipse((1, -20), (5, 3), 30),
    "polar": ob.Profile.polar((0, -14), 4, [[3, 0.25, 20], [5, 0.1, 0]]),
    "tangent arcs": ob.Profile.polygon([(-3, -19), (3, -19), (3, -16), (-3, -16)], [0, 1, 0, 1]),
    "conformal": ob.Profile.conformal(20.129710, 5.4057535e-2, SECOND_SHAPE),
    "spline": ob.Profile.spline(ob.Profile.ellipse((0, -14), (5, 4)).points(40)),
}


def test_maps_are_inverses_to_two_millimetres():
    mapping = ob.ConformalMap(paper_profile(), (-100, 100))
    z = 1 - 10j + np.outer([5.3, 7, 9], np.exp(1j * np.linspace(0, 6.2, 50)))
    assert mapping.forward(z).shape == z.shape
    assert np.abs(mapping.backward(mapping.forward(z)) - z).max() < 2e-3
    assert np.abs(mapping.z_of_w(mapping.w_of_z(mapping.collocation)) - mapping.collocation).max() < 1e-11
    assert np.abs(mapping.forward(mapping.collocation)) == pytest.approx(mapping.alpha, abs=1e-13)
    assert mapping.zeta_of_w(mapping.w_of_zeta(0.3 + 0.4j)) == pytest.approx(0.3 + 0.4j)


def test_forward_map_of_an_ellipse_inverts_joukowski():
    mapping = ob.ConformalMap(ob.Profile.ellipse((0, -20), (5, 3)), (-100, 100), collocation=120, assignment=2.5)
    w = np.outer([1.05, 2, 50], np.exp(1j * np.linspace(0, 6.2, 70)))
    assert np.abs(mapping.w_of_z(4 * w + 1 / w - 20j) / w - 1).max() < 1e-5


@pytest.mark.parametrize("name", SMOOTH)
def test_smooth_profiles_converge(name):
    problem = ob.Problem(GROUND, SMOOTH[name])
    coarse, fine = (ob.solve(problem, ob.Series(collocation=count)).wall(n=60) for count in (120, 160))
    assert error(coarse, fine, STRESS) < 0.02
    assert np.abs(fine.normal).max() < 0.01 * np.abs(fine.hoop).max()


@pytest.mark.parametrize("step", [1, -1])
def test_own_collocation_points_in_either_direction(step):
    default = ob.solve(paper_problem(), ob.Series())
    z = default.mapping.collocation[::step]
    own = ob.solve(paper_problem(), ob.Series(collocation=np.column_stack([z.real, z.imag])))
    assert error(own.wall(), default.wall(), STRESS) < 1e-10


@pytest.mark.parametrize(
    ("problem", "method", "reason"),
    [
        (
            ob.Problem(GROUND, ob.Profile.polygon([(0, -9), (4, -9), (2, -6)])),
            ob.Series(),
            r"corner at \(0, -9\)",
        ),
        (ob.Problem(GROUND, [paper_profile(), paper_profile(x=20)]), ob.Series(), "one opening"),
        (ob.Problem(GROUND, paper_profile(), loads=ob.StripLoad((0, 1), 5)), ob.Series(), "loads"),
        (paper_problem(), ob.Series(assignment=20, collocation=12), "charge falls outside"),
        (paper_problem(), ob.Series(collocation=paper_profile(11).points(20)), "from the wall"),
        (paper_problem(), ob.Series(collocation=paper_profile().points(9)[[0, 2, 1, *range(3, 9)]]), "order"),
    ],
)
def test_refusals_give_the_reason(problem, method, reason):
    with pytest.raises(ob.InputError, match=reason):
        ob.solve(problem, method)


@pytest.mark.parametrize("count", [60, 72, 90])
def test_the_papers_spacing_at_any_count(count):
    angle = np.pi / 2 - 2 * np.pi * np.arange(count) / count  # Eq. 7.3 of the paper
    wanted = np.where(np.cos(angle) > 0, 6, 4) * np.cos(angle) + 1j * (5 * np.sin(angle) - 10)
    problem = paper_problem()
    found = ob.Series(collocation=count, spacing="paper").solve(problem).mapping.collocation
    assert found == pytest.approx(wanted, abs=1e-12)
    default = ob.Series(collocation=count).solve(problem).mapping.collocation
    assert (np.abs(default - wanted).max() < 1e-12) == (count == 60)


def test_the_papers_spacing_is_refused_where_it_has_no_rule():
    with pytest.raises(ob.InputError, match=r"Eq\. 7\.3"):
        ob.ConformalMap(ob.Profile.polar((0, -10), 4, [[3, 0.1, 0]]), (-100, 100), spacing="paper")


def test_the_default_wall_is_measured_from_the_invert():
    solution = ob.solve(paper_problem(), ob.Series())
    wall = solution.wall()
    again = solution.wall_at(wall.s)
    assert np.hypot(again.x - wall.x, again.y - wall.y).max() < 0.005 and (np.diff(wall.s) > 0).all()
