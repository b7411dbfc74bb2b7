"""Integral against finite elements, closed forms and Series."""

import numpy as np
import pytest
from scipy.integrate import quad

import closed_forms
import overbreak as ob
from overbreak.methods.integral.half_plane import HalfPlane
from support import DATA, DISPLACEMENT, GROUND, STRESS, error, paper_problem, read_table

FEM_CASES = sorted(path.stem for path in (DATA / "fem").glob("*.toml"))
TOLERANCES = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10]


@pytest.mark.parametrize("tol", [1e-2, 1e-4, 1e-8])
@pytest.mark.parametrize("name", FEM_CASES)
def test_finite_elements(name, tol):
    table = read_table(DATA / "fem" / f"{name}.csv")
    found = ob.solve(ob.read_case(DATA / "fem" / f"{name}.toml").problem, ob.Integral(tol)).at(table["x"], table["y"])
    # The reference's own errors are those in data/README.md.
    assert error(found, table, STRESS) < tol + (1.1e-5 if name == "rough" else 4e-6)
    assert error(found, table, DISPLACEMENT) < tol + 2e-7


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize("depth", [5.1, 8])
def test_jeffery(depth, tol):
    assert closed_forms.jeffery_error(tol, depth) < tol


def test_strip_load_alone():
    assert closed_forms.strip_error(1e-10) < 1e-10


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-7])
def test_deep_limits(tol):
    assert closed_forms.kirsch_error(tol) < tol
    assert closed_forms.inglis_error(tol) < tol


@pytest.mark.parametrize("tol", TOLERANCES)
@pytest.mark.parametrize("seed", range(3))
def test_manufactured_fields(seed, tol):
    assert closed_forms.manufactured_error(tol, seed) < tol
    assert tol < 1e-8 or closed_forms.manufactured_error(tol, seed, corners=True) < tol


def test_heave_grows_with_flamants_slope():
    near, far = (float(ob.solve(paper_problem(reach=reach), ob.Integral(1e-8)).at(0, 0).uy) for reach in (1e6, 1e7))
    weight = GROUND.unit_weight * 25 * np.pi
    assert (far - near) / np.log(10) == pytest.approx(2 * (1 - 0.3**2) * weight / (np.pi * GROUND.young), rel=1e-5)


@pytest.mark.parametrize("profile", [ob.Profile.circle((0, -8), 4), ob.Profile.ellipse((2, -15), (5, 4), 40)], ids=repr)
def test_series_agrees_where_it_is_valid(profile):
    problem = ob.Problem(GROUND, ob.Opening(profile, support_pressure=30, relief=0.8))
    series, integral = (ob.solve(problem, method).wall(n=100) for method in (ob.Series(), ob.Integral()))
    assert error(series, integral, STRESS) < 0.01
    assert error(series, integral, DISPLACEMENT) < 0.005


def test_surface_conditions_hold_with_a_load_that_reaches_the_clamp():
    problem = ob.Problem(GROUND, ob.Profile.circle((0, -5), 3), (-6, 9), ob.StripLoad((-6, 1), 70))
    solution = ob.solve(problem, ob.Integral(1e-9))
    free = solution.surface([-5.9, -2, 0.99, 1.01, 8.9])
    clamped = solution.surface([-1e6, -6.1, -6, 9, 30, 1e4], warn=False)
    assert free.syy == pytest.approx([-70, -70, -70, 0, 0], abs=1e-6)
    assert free.sxy == pytest.approx(0, abs=1e-6)
    assert np.hypot(clamped.ux, clamped.uy) == pytest.approx(0, abs=1e-9 * np.abs(free.uy).max())


@pytest.mark.parametrize("u", [-4 + 1j, -1.4 - 3j, 0.3 + 0.2j, 1.45 + 3.1j, 2 - 0.5j, 6 - 5j, -0.2 - 6j])
@pytest.mark.parametrize("kappa", [1, 1.8, 3])
def test_force_potential_is_its_defining_integral(u, kappa):
    plane = HalfPlane(-1, 1, kappa)
    for found, end in zip(np.ravel(plane.force_potential(np.array([u]))), (u, np.conj(u)), strict=True):
        wanted = quad(
            lambda t, end=end: np.exp(plane.alpha * (end - t)) / np.expm1(end - t),
            0,
            90,
            complex_func=True,
            epsabs=1e-12,
            epsrel=1e-12,
            limit=200,
        )[0]
        assert found == pytest.approx(wanted, abs=1e-11)
