"""Derived fields, strength, overstress and movement, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import overbreak as ob
from support import GROUND, paper_problem

both_methods = pytest.mark.parametrize("method", [ob.Integral(), ob.Series()], ids=lambda method: method.name)
CLAY = ob.MohrCoulomb(cohesion=40, friction_angle=25)


def deep_circle(method, ground=GROUND):
    """Under an even stress of 20,000, Lamé's solution holds to about radius / depth."""
    return method.solve(ob.Problem(replace(ground, k0=1), ob.Profile.circle((0, -1000), 2)))


@pytest.mark.parametrize("plane", ["strain", "stress"])
def test_derived_fields_match_the_stress_tensors_eigenvalues(plane):
    ground = replace(GROUND, plane=plane, k0=1.4)
    field = ob.solve(ob.Problem(ground, paper_problem().openings)).at([7, -5, 1, 20], [-9, -14, -2, -1])
    zero = np.zeros(4)
    tensor = np.array([[field.sxx, field.sxy, zero], [field.sxy, field.syy, zero], [zero, zero, field.szz]]).T
    low, middle, high = np.linalg.eigvalsh(tensor).T
    assert np.array([field.sigma1, field.sigma2, field.sigma3]) == pytest.approx(np.array([high, middle, low]))
    assert field.von_mises == pytest.approx(
        np.sqrt(((high - low) ** 2 + (high - middle) ** 2 + (middle - low) ** 2) / 2)
    )
    assert field.max_shear == pytest.approx((high - low) / 2) and field.mean == pytest.approx((low + middle + high) / 3)
    axis = np.column_stack([np.cos(np.radians(field.major_angle)), np.sin(np.radians(field.major_angle)), zero])
    assert np.einsum("pij,pj->pi", tensor, axis) == pytest.approx(field.major[:, None] * axis)
    assert field.induced.syy == pytest.approx(field.syy - 20 * field.y)
    assert field.induced.induced.exx == pytest.approx(field.exx)
    assert field.ezz == pytest.approx(0 if plane == "strain" else -0.3 / 0.7 * (field.exx + field.eyy))


def test_strains_are_displacement_gradients():
    solution, h = ob.solve(paper_problem(), ob.Integral(1e-10)), 1e-3
    field, moved = solution.at(8, -7), solution.at(8 + h * np.array([1, -1, 0, 0]), -7 + h * np.array([0, 0, 1, -1]))
    (ux_x, ux_y), (uy_x, uy_y) = ((u[::2] - u[1::2]) / (2 * h) for u in (moved.ux, moved.uy))
    assert [field.exx, field.eyy, field.exy] == pytest.approx([ux_x, uy_y, (ux_y + uy_x) / 2], abs=1e-9)


def test_mohr_coulomb_factor():
    criterion = ob.MohrCoulomb(1, 30)
    assert criterion.strength_factor(-10, -2.5, 0) == pytest.approx(0.6435, abs=5e-5)  # (√3 + 25/6) / (55/6)
    assert criterion.strength_factor(0, -2 * np.sqrt(3), 0) == pytest.approx(1)  # the uniaxial strength
    assert criterion.strength_factor([-3, 5], [-3, 5], [-3, 4]).tolist() == [np.inf, 0]
    assert np.isnan(criterion.strength_factor(np.nan, 0, 0))


def test_hoek_brown_parameters():
    rock = ob.HoekBrown(50e3, gsi=45, mi=10)  # the example of Hoek, Carranza-Torres and Corkum (2002)
    assert (rock.mb, rock.s, rock.a) == pytest.approx((1.403, 0.0022, 0.508), abs=5e-4)
    assert ob.HoekBrown(50e3, mb=rock.mb, s=rock.s, a=rock.a) == rock
    assert ob.HoekBrown(50e3, 45, 10, 1).mb == pytest.approx(10 * np.exp(-55 / 14))


@pytest.mark.parametrize("seed", range(20))
def test_hoek_brown_factor_reaches_the_envelope(seed):
    rng = np.random.default_rng(seed)
    rock, stress = (
        ob.HoekBrown(30e3, rng.uniform(5, 100), rng.uniform(4, 32), rng.uniform()),
        10 ** rng.uniform(0, 5, 3),
    )
    p, high, low = stress.mean(), stress.max() - stress.mean(), stress.min() - stress.mean()

    def spare(factor):
        return 30e3 * max(rock.mb * (p + factor * low) / 30e3 + rock.s, 0) ** rock.a - factor * (high - low)

    assert rock.strength_factor(*-stress) == pytest.approx(brentq(spare, 0, 1e9), rel=1e-9)


@pytest.mark.parametrize("method", [ob.Integral(1e-2), ob.Integral(), ob.Series()], ids=repr)
def test_only_real_tension_raises_the_flag(method):
    solution = ob.solve(paper_problem(), method)
    assert not solution.wall().in_tension(CLAY).any() and not solution.wall(n=500).in_tension(CLAY).any()
    low_k0 = ob.solve(ob.Problem(replace(GROUND, k0=0.1), ob.Profile.circle((0, -30), 3)), method).wall(n=4)
    assert low_k0.in_tension(CLAY).tolist() == [True, False, True, False]
    assert not low_k0.in_tension(replace(CLAY, tensile_strength=1000)).any()


@both_methods
@pytest.mark.parametrize("reach", [1.03, 1.5, 3.5])
def test_overstressed_ring_of_lames_solution(method, reach):
    (zone,) = ob.overstress(deep_circle(method), ob.MohrCoulomb(20_000 / reach**2, 0))
    assert zone.area == pytest.approx(4 * np.pi * (reach**2 - 1), rel=0.01)
    assert zone.depth == pytest.approx(2 * (reach - 1), rel=0.01, abs=0.003)
    assert not (zone.unbounded or zone.reaches_surface or zone.tension_area)


def test_strong_and_hopelessly_weak_ground():
    solution = ob.solve(ob.Problem(GROUND, [ob.Profile.circle((0, -9), 2), ob.Profile.circle((30, -40), 2)]))
    shallow, deep = ob.overstress(solution, ob.MohrCoulomb(400, 0))
    assert shallow.area == shallow.depth == 0 < deep.area
    assert ob.overstress(solution, ob.MohrCoulomb(1, 0))[1].unbounded


@both_methods
def test_wall_movement_of_lames_solution(method):
    moved, inward = ob.wall_movement(deep_circle(method)), 20_000 * 2 / (2 * GROUND.shear_modulus)
    assert (moved.vertical_convergence, moved.horizontal_convergence) == pytest.approx((2 * inward,) * 2, rel=1e-3)
    assert moved.area_loss == pytest.approx(4 * np.pi * inward, rel=1e-3)
    assert moved.left[0] == pytest.approx(inward, rel=1e-3) and moved.crown[1] < 0 < moved.invert[1]


@both_methods
def test_surface_curves_over_a_pressurised_hole(method):
    """Jeffery's surface moves by 4 (1 - ν²) p R² (x + i depth) / (E (x² + f²)), with f² = depth² - R²."""
    hole = ob.Opening(ob.Profile.circle((0, -5), 3), support_pressure=100)
    moved = ob.surface_movement(
        method.solve(ob.Problem(replace(GROUND, unit_weight=0), hole, (-1e5, 1e5))), reference_x=30
    )
    size, pole = 4 * 0.91 * 100 * 9 / 20e3, 1 / (moved.x - 4j)
    wanted = {"slope": -1.25 * (pole**2).imag, "strain": -(pole**2).real, "curvature": 2.5 * (pole**3).imag}
    for name, curve in (wanted | {"relative_uy": 1.25 * pole.imag - 5 / 916}).items():
        assert (
            np.abs(getattr(moved, name) - size * curve).max()
            < (1e-4 if method.name == "integral" else 0.02) * size * np.abs(curve).max()
        )
    assert moved.extremes()["slope"]["max"]["x"] == pytest.approx(-4 / np.sqrt(3), abs=0.1)


def test_a_borehole_through_the_opening():
    solution = ob.solve(paper_problem())
    line = solution.line((0, 0), (0, -20), 21)
    assert np.isnan(line.uy).sum() == 9 and line.s[-1] == 20
    assert line.axial[3] == pytest.approx(-solution.at(0, -3).uy, rel=1e-6)


def test_summary_gives_the_effect_of_doubling_the_free_surface():
    near, far = (ob.solve(paper_problem(reach=reach)) for reach in (100, 200))
    change = ob.summarize(near)["surface"]["heave_change_if_doubled"]
    assert change == pytest.approx(far.at(1, 0).uy - near.at(1, 0).uy)


def test_reprs_are_short():
    solution = ob.solve(paper_problem())
    for thing in (
        solution,
        solution.wall(),
        solution.at(0, -10),
        solution.at([[9]], [-1, -2]),
        ob.surface_movement(solution),
    ):
        assert 20 < len(repr(thing)) < 140


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ob.MohrCoulomb(-1, 30), "cohesion"),
        (lambda: ob.MohrCoulomb(1, 90), "friction_angle"),
        (lambda: ob.HoekBrown(1, 50, 10, mb=2, s=0.1), "either"),
        (lambda: ob.plot.contours(ob.solve(paper_problem()), window=(0, -11, 1, -9)), "inside an opening"),
        (lambda: ob.HoekBrown(1, 150, 10), "gsi"),
        (lambda: ob.solve(paper_problem()).wall().induced.strength_factor(CLAY), "total stress"),
        (lambda: ob.plot.contours(ob.solve(paper_problem()), "von mises"), "Did you mean 'von_mises'"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ob.InputError, match=message):
        make()


def test_each_point_takes_the_material_and_initial_stress_of_its_own_region():
    grounds = [ob.Ground(2e4, 0.3, 20, 0.5), ob.Ground(9e5, 0.2, 25, 1.4)]
    fields = [ob.solve(ob.Problem(ground, ob.Profile.circle((0, -10), 3))).at([4, 5, 6], -9) for ground in grounds]
    region = np.array([1, 0, 1])
    names = ("x", "y", "ux", "uy", "sxx", "syy", "sxy", "szz")
    arrays = [np.choose(region, [getattr(field, name) for field in fields]) for name in names]
    mixed = ob.Field(grounds[0], *arrays, regions=tuple(ground.region for ground in grounds), region=region)
    for name in ("exx", "eyy", "exy"):
        assert getattr(mixed, name) == pytest.approx(np.choose(region, [getattr(field, name) for field in fields]))


def test_a_slow_method_is_spared_the_solve_with_a_doubled_surface(monkeypatch):
    solution = ob.solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.5), ob.Profile.circle((0, -10), 3)))
    monkeypatch.setattr(type(solution), "is_quick_to_solve", False)
    monkeypatch.delattr(ob.Integral, "solve")
    assert ob.summarize(solution)["surface"]["heave_change_if_doubled"] is None


def test_changing_a_surface_movement_does_not_change_the_next():
    solution = ob.solve(ob.Problem(ob.Ground(2e4, 0.3, 20, 0.5), ob.Profile.circle((0, -10), 3)))
    first = ob.surface_movement(solution)
    peak = first.uy.max()
    first.uy[:] = 0
    assert ob.surface_movement(solution).uy.max() == peak > 0


def test_a_speck_of_overstress_at_a_corner_does_not_follow_the_tolerance():
    problem = ob.Problem(ob.Ground(80e3, 0.3, 20, k0=0.3), ob.Profile.horseshoe((0, -14), 4))
    [coarse], [fine] = (
        ob.overstress(ob.solve(problem, ob.Integral(tol)), ob.MohrCoulomb(300, 30)) for tol in (1e-4, 1e-7)
    )
    assert 0 < fine.depth < 0.2
    assert (coarse.area, coarse.depth) == pytest.approx((fine.area, fine.depth), rel=1e-3)
