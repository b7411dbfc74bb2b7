"""Elements against independent finite-element results (tests/data/README.md), and against Integral."""

from dataclasses import replace

import numpy as np
import pytest

import element_cases
import overbreak as ob
from support import DATA, DISPLACEMENT, STRESS, error, read_table

pytest.importorskip("ngsolve")

TOL = 1e-3
# Its stress is known only to 8e-4, and its displacement far better.
OWN_STRESS_ERROR = {"site/slope": 8e-4}
CASES = [
    *(
        f"{path.parent.name}/{path.stem}"
        for kind in ("site", "lined", "loss")
        for path in sorted(DATA.glob(f"{kind}/*.toml"))
    ),
    *(f"fem/{name}" for name in ("box", "case1_T10", "case1_T5000", "case4_T100", "rough", "surcharge", "twin")),
]


@pytest.mark.parametrize("name", CASES)
def test_references(name):
    problem = ob.read_case(DATA / f"{name}.toml").problem
    solution = ob.Elements(TOL).solve(problem)
    assert solution.diagnostics.converged
    wanted = read_table(DATA / f"{name}.csv")
    z = wanted["x"] + 1j * wanted["y"]
    for opening in problem.openings:  # a point that was rounded into an opening goes back on to its wall
        outline = opening.profile.outline
        distances, places = outline.project(z - outline.origin)
        z = np.where(distances < 0, outline.origin + outline.points_at(places), z)
    found = solution.at(z.real, np.minimum(z.imag, problem.surface.y_at(z.real)), warn=False)
    assert error(found, wanted, DISPLACEMENT) < TOL
    assert error(found, wanted, STRESS) < TOL + OWN_STRESS_ERROR.get(name, 0)

    for number, opening in enumerate(problem.openings):
        for ring, placed in enumerate(opening.rings):
            table = read_table(DATA / f"{name}.lining.csv")
            rows = table[(table["opening"] == number) & (table["ring"] == ring)]
            outline = placed.inner.outline
            _, places = outline.project(rows["x"] + 1j * rows["y"] - outline.origin)
            forces = solution.lining_at(outline.from_invert(places), number, ring)
            for force in element_cases.FORCES:
                assert np.abs(getattr(forces, force) - rows[force]).max() < TOL * np.abs(rows[force]).max()


@pytest.mark.parametrize("seed", [0, 1, 2, 7, 10, 24, 30, 230])
def test_seeded_problems_agree_with_integral(seed):
    tol = 3e-3
    for_elements, for_integral = element_cases.pair_of(seed)
    solution = ob.Elements(tol).solve(for_elements)
    assert solution.diagnostics.converged
    assert max(element_cases.differences(solution, ob.Integral(tol / 10).solve(for_integral)).values()) < tol


@pytest.mark.parametrize("poisson", [0.495, 0.5])
def test_incompressible_ground_does_not_lock(poisson):
    problem = ob.Problem(ob.Ground(50e3, poisson, 20, 0.7), ob.Profile.ellipse((0, -12), (4, 3)))
    assert max(element_cases.differences(ob.solve(problem, ob.Elements()), ob.solve(problem)).values()) < TOL


def test_a_tighter_tolerance_is_met():
    problem = ob.read_case(DATA / "fem/twin.toml").problem
    differences = element_cases.differences(ob.solve(problem, ob.Elements(1e-5)), ob.solve(problem, ob.Integral(1e-7)))
    assert max(differences.values()) < 1e-5


def test_an_earthquake_shears_each_layer_by_one_stress():
    """Far off, the tunnel's layer has the strain that is given, and one four times as stiff has a quarter of it."""
    ground = ob.Ground(5e4, 0.25, 20, 0.6, base=-40)
    problem = ob.Problem(ground, ob.Profile.circle((0, -12), 3), layers=ob.Layer(-20, 2e5, 0.25, 20, 0.6))
    solution = ob.solve(replace(problem, earthquake=ob.Earthquake(1e-3)))
    far = solution.at(400, [0, -20, -40])
    assert far.ux == pytest.approx([0.025, 0.005, 0], abs=1e-6)
    assert far.sxy == pytest.approx(20, abs=0.02)


def test_a_wide_load_settles_ground_that_stiffens_with_depth_as_an_oedometer_does():
    ground = ob.Ground(1e4, 0.3, 0, 1, base=-5, young_gradient=2e3)
    solution = ob.solve(ob.Problem(ground, [], loads=ob.StripLoad((-100, 100), 50)))
    constrained_over_young = 0.7 / (1.3 * 0.4)
    assert solution.at(0, 0).uy == pytest.approx(-50 * np.log(2) / (2e3 * constrained_over_young), rel=TOL)
    assert solution.at(0, -2.5).eyy == pytest.approx(-50 / (1.5e4 * constrained_over_young), rel=TOL)


def test_the_stress_under_a_slope_is_balanced_and_moves_nothing():
    ground = ob.Ground(5e5, 0.28, 23, 0.5, base=-40, terrain=[(-20, -10), (20, 10)])
    stages = [ob.Stage("outlined", relief={"0": 0}), ob.Stage("dug", relief={"0": 1})]
    before = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -15), 3), stages=stages)).stages["outlined"]
    slope = before.surface(np.linspace(-15, 15, 7))
    along_slope = slope.along_wall(slope.x, np.full(7, (2 + 1j) / abs(2 + 1j)))
    assert np.abs([along_slope.normal, along_slope.shear]).max() < TOL * 23 * 15
    inside = before.at(np.linspace(-30, 30, 7), -25)
    assert np.abs(inside.sxy).max() > 20
    assert not inside.ux.any()
    assert not inside.induced.sxy.any()
