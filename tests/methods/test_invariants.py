"""What must hold for any input, whatever the method."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import overbreak as ob
from support import DISPLACEMENT, GROUND, STRESS, error, force_on_circle, kirsch, paper_problem, stack

# Each method, with the error that its equilibrium and boundary conditions may show.
METHODS = [pytest.param(ob.Series(), 5e-3, id="series"), pytest.param(ob.Integral(1e-9), 1e-8, id="integral")]
each_method = pytest.mark.parametrize(("method", "accuracy"), METHODS)


def random_problem(seed, scale=1.0, shift=0.0, stress=1.0, mirror=1):
    rng = np.random.default_rng(seed)
    harmonics = [[k, scale * rng.uniform(0, 0.5 / k), mirror * rng.uniform(0, 360)] for k in (2, 3, 4)]
    if mirror < 0:
        harmonics = [[k, amplitude * (-1) ** k, phase] for k, amplitude, phase in harmonics]
    profile = ob.Profile.polar((shift, -scale * rng.uniform(12, 18)), 4 * scale, harmonics)
    ground = ob.Ground(3e4 * stress, rng.uniform(0, 0.5), 22 * stress / scale, rng.uniform(0.4, 1.6))
    opening = ob.Opening(profile, support_pressure=stress * rng.uniform(0, 50), relief=rng.uniform(0.5, 1))
    return ob.Problem(ground, opening, (shift - 120 * scale, shift + 120 * scale))


@each_method
@pytest.mark.parametrize("seed", range(4))
def test_force_balance(method, accuracy, seed):
    problem = random_problem(seed)
    opening = problem.openings[0]
    weight = opening.relief * problem.ground.unit_weight * opening.profile.area
    force = force_on_circle(ob.solve(problem, method), opening.profile.origin, 8)
    assert abs(force + 1j * weight) < accuracy * weight


@each_method
@pytest.mark.parametrize("seed", range(4))
def test_wall_carries_the_support_and_the_traction_left(method, accuracy, seed):
    problem = random_problem(seed)
    opening, ground, wall = problem.openings[0], problem.ground, ob.solve(problem, method).wall(n=100)
    kept, tx, ty = (1 - opening.relief) * ground.unit_weight * wall.y, wall.tangent.real, wall.tangent.imag
    peak = np.abs(wall.hoop).max()
    assert np.abs(wall.normal - kept * (ground.k0 * ty**2 + tx**2) + opening.support_pressure).max() < accuracy * peak
    assert np.abs(wall.shear - kept * (ground.k0 - 1) * tx * ty).max() < accuracy * peak


@each_method
@pytest.mark.parametrize("plane", ["strain", "stress"])
def test_displacement_gradients_obey_hookes_law(method, accuracy, plane):
    ground = replace(GROUND, plane=plane)
    solution = ob.solve(ob.Problem(ground, paper_problem().openings, (-100, 100)), method)
    x, y, h = np.array([8.0, -7.0, 1.0]), np.array([-9.0, -13.0, -18.0]), 1e-3
    field = solution.at(x, y)
    sxx, syy, szz = field.sxx - 16 * y, field.syy - 20 * y, field.szz - 16 * y
    exx = (solution.at(x + h, y).ux - solution.at(x - h, y).ux) / (2 * h)
    eyy = (solution.at(x, y + h).uy - solution.at(x, y - h).uy) / (2 * h)
    bound = (accuracy + 1e-7) * np.abs(solution.wall().hoop).max()
    assert np.abs(ground.young * exx - sxx + 0.3 * (syy + szz)).max() < bound
    assert np.abs(ground.young * eyy - syy + 0.3 * (sxx + szz)).max() < bound
    assert szz == pytest.approx(0.3 * (sxx + syy) if plane == "strain" else 0, abs=1e-10)


@each_method
def test_symmetric_problem_gives_a_symmetric_field(method, accuracy):
    solution = ob.solve(ob.Problem(GROUND, ob.Profile.ellipse((0, -14), (5, 4))), method)
    x, y = np.meshgrid([0.0, 3, 6, 20], [0.0, -4, -20])
    right, left = solution.at(x, y), solution.at(-x, y)
    mirrored = {name: getattr(left, name) * (-1 if name in ("ux", "sxy") else 1) for name in DISPLACEMENT + STRESS}
    assert error(mirrored, right, STRESS) < 1e-8
    assert error(mirrored, right, DISPLACEMENT) < 1e-8


@each_method
def test_mirrored_problem_gives_the_mirrored_field(method, accuracy):
    x, y = np.meshgrid([-9.0, 0, 7], [-3.0, -24])
    first = ob.solve(random_problem(5), method).at(x, y)
    second = ob.solve(random_problem(5, mirror=-1), method).at(-x, y)
    assert error({"sxx": second.sxx, "syy": second.syy, "sxy": -second.sxy}, first, STRESS) < accuracy


@each_method
@pytest.mark.parametrize(("scale", "shift", "stress"), [(1, 2e6, 1), (1000, 0, 1e-3), (1e-3, 0.5, 1e6)])
def test_translation_and_units_change_nothing(method, accuracy, scale, shift, stress):
    first = ob.solve(random_problem(1), method).wall(n=50)
    second = ob.solve(random_problem(1, scale, shift, stress), method).wall(n=50)
    assert np.abs(stack(second, STRESS) / stress - stack(first, STRESS)).max() < 1e-7 * np.abs(first.hoop).max()
    assert np.abs(second.uy / scale - first.uy).max() < 1e-7 * np.abs(first.uy).max()


@each_method
def test_deep_limit_is_kirsch(method, accuracy):
    depth, method = 1e5, ob.Integral(1e-7) if method.name == "integral" else method
    with pytest.warns(ob.AccuracyWarning, match="small strains"):
        solution = ob.solve(ob.Problem(replace(GROUND, k0=0.5), ob.Profile.circle((0, -depth), 2)), method)
    z = np.outer([2, 2.5, 6], np.exp(1j * np.linspace(0, 6, 25)))
    wanted = kirsch(z, 2, -10 * depth, -20 * depth)
    assert error(solution.at(z.real, z.imag - depth), wanted, STRESS) < accuracy + 6 / depth


@each_method
def test_nothing_happens_without_weight_or_pressure(method, accuracy):
    problem = ob.Problem(replace(GROUND, unit_weight=0), paper_problem().openings)
    assert not stack(ob.solve(problem, method).wall(), DISPLACEMENT + STRESS).any()


@each_method
def test_only_the_ground_has_values(method, accuracy):
    solution = ob.solve(paper_problem(), method)
    outside = solution.at([0, 5.99, 0, np.nan, np.inf, 3], [-10, -10, 0.2, -3, -3, -np.inf])
    assert np.isnan(stack(outside, (*DISPLACEMENT, *STRESS, "szz"))).all()
    wall = solution.problem.openings[0].profile.points(997)
    assert np.isfinite(solution.at(*wall.T).sxx).all()
    assert np.isfinite(solution.at([-1e9, -50, 0, 3, 1e4], [0, 0, -1e12, 0, 0]).sxx).all()


@each_method
def test_points_broadcast_and_may_be_any_array(method, accuracy):
    solution = ob.solve(paper_problem(), method)
    x, y = np.linspace(-30, 30, 262)[::2], np.linspace(-40, 0, 129)[::-1]
    x.flags.writeable = False
    grid = solution.at(x[None, :], y[:, None])
    assert grid.shape == grid.x.shape == grid.szz.shape == (129, 131)
    assert solution.at(x[3], y[100]).sxx == pytest.approx(grid.sxx[100, 3], rel=1e-5)
    assert solution.at(8, -3).shape == ()
    assert solution.at([], []).shape == (0,)
    assert np.array_equal(solution.at(x[None, :], y[:, None], workers=1).uy, grid.uy, equal_nan=True)
    assert solution.surface([3, -2, 1]).x.tolist() == [-2, 1, 3]


@each_method
def test_wall_runs_counter_clockwise_from_the_invert(method, accuracy):
    solution = ob.solve(paper_problem(), method)
    for wall in (solution.wall(), solution.wall(n=33)):
        assert wall.y[0] < -14.9 and wall.x[1] > wall.x[0]
        # The floor is nearly level by the invert, which is at x = 0. The paper's own first sample is not on it.
        assert wall.s[0] == pytest.approx(wall.x[0], abs=0.01) and (np.diff(wall.s) > 0).all()
        assert wall.s[-1] == pytest.approx(solution.problem.openings[0].profile.perimeter, rel=0.04)
    assert (np.diff(solution.surface().x) > 0).all()


@each_method
def test_changing_a_result_does_not_change_the_solution(method, accuracy):
    solution = ob.solve(paper_problem(), method)
    before = solution.wall().sxx.copy()
    solution.wall().sxx[:] = 0
    assert np.array_equal(solution.wall().sxx, before)


@each_method
def test_solutions_pickle(method, accuracy):
    solution = ob.solve(paper_problem(), method)
    wanted = solution.at([8, 1], [-9, -4.99])
    revived = pickle.loads(pickle.dumps(solution))
    assert error(revived.at([8, 1], [-9, -4.99]), wanted, DISPLACEMENT + STRESS) == 0
    assert revived.diagnostics == solution.diagnostics


@each_method
def test_threads_may_solve_at_once(method, accuracy):
    def hoop(seed):
        return ob.solve(random_problem(seed % 3), method).wall(n=20).hoop

    wanted = [hoop(seed) for seed in range(3)]
    with ThreadPoolExecutor(6) as pool:
        for seed, found in enumerate(pool.map(hoop, range(12))):
            assert found == pytest.approx(wanted[seed % 3], rel=1e-9)
