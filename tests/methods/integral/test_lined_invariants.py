"""What must hold for any linings, zones and stages."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import lined_cases
import overbreak as ob

P = ob.Profile
GROUND = ob.Ground(8e4, 0.3, 20, 0.6)
CIRCLE = P.circle((0, -12), 3)
CONCRETE = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)
X, Y = np.meshgrid(np.linspace(-14.1, 14, 23), np.linspace(-22.1, 0, 19))


def assert_same(first, second, tolerance, x=X, y=Y):
    first, second = first.at(x, y), second.at(x, y)
    for names in (("ux", "uy"), ("sxx", "syy", "sxy", "szz")):
        found, wanted = (np.array([getattr(field, name) for name in names]) for field in (first, second))
        assert found == pytest.approx(wanted, abs=tolerance * np.nanmax(np.abs(wanted)), nan_ok=True)


@pytest.mark.parametrize("inner", [P.ellipse((0.2, -12), (2.5, 2)), P.rectangle((0, -12), 4, 3)], ids=repr)
def test_a_ring_of_the_grounds_own_material_changes_nothing(inner):
    ground = replace(GROUND, unit_weight=0)
    load = ob.StripLoad((-3, 8), 100)
    lining = ob.Lining(inner=inner, young=ground.young, poisson=ground.poisson, unit_weight=0)
    lined = ob.solve(ob.Problem(ground, ob.Opening(CIRCLE, 40, lining=lining), (-90, 90), load))
    assert_same(lined, ob.solve(ob.Problem(ground, ob.Opening(inner, 40), (-90, 90), load)), 2e-5)


def test_zones_of_the_grounds_own_material_change_nothing():
    outlines = P.rectangle((1, -12), 22, 15), P.circle((-3, -12), 5), P.circle((-13, -3), 1)
    zones = [ob.Zone(outline, GROUND.young, GROUND.poisson) for outline in outlines]
    plain = ob.Problem(GROUND, [P.circle((-3, -12), 3), P.circle((7, -12), 2)], loads=ob.StripLoad((0, 5), 50))
    assert_same(ob.solve(replace(plain, zones=zones)), ob.solve(plain), 2e-5)


def test_stages_with_no_lining_sum_to_one_step():
    openings = [ob.Opening(P.circle((-5, -12), 3), 30, name="west"), ob.Opening(P.horseshoe((4, -13), 3), name="east")]
    at_once = ob.Problem(replace(GROUND, water_table=-11), openings, loads=ob.StripLoad((0, 9), 120, name="tower"))
    stages = [
        ob.Stage(relief={"west": 0.3}),
        ob.Stage(loads=["tower"]),
        ob.Stage(relief={"east": 0.5, "west": 1}),
        ob.Stage(relief={"east": 1}),
    ]
    staged = ob.solve(replace(at_once, stages=stages), ob.Integral(1e-4))
    assert_same(staged, ob.solve(at_once, ob.Integral(1e-4)), 2e-4)
    west_alone = replace(at_once, openings=replace(openings[0], relief=0.3, support_pressure=0), loads=())
    assert_same(staged.stages[0], ob.solve(west_alone, ob.Integral(1e-4)), 2e-4)


@pytest.mark.parametrize("contact", ["bonded", "slip"])
def test_a_sections_forces_balance_its_loads(contact):
    """The right half of the ring is held by its two sections, the ground, its weight and the support pressure."""
    opening = ob.Opening(CIRCLE, 35, lining=replace(CONCRETE, contact=contact, installed_at=0.4))
    solution = ob.solve(ob.Problem(GROUND, opening, loads=ob.StripLoad((1, 9), 100)))
    nodes, weights = np.polynomial.legendre.leggauss(60)
    wall = solution.wall_at(CIRCLE.perimeter / 4 * (1 + nodes))
    on_face = (wall.normal + 1j * wall.shear) * -1j * wall.tangent * weights * CIRCLE.perimeter / 4
    forces = solution.lining(n=2)
    on_ends = (-forces.thrust - 1j * forces.shear) * forces.tangent * [-1, 1]
    weight = -25j * opening.rings[0].area / 2
    assert on_face.sum() + on_ends.sum() + weight + 35 * 5.4 == pytest.approx(0, abs=1e-5 * forces.thrust.max())

    centre = -12j
    turning = (np.conj(wall.x + 1j * wall.y - centre) * on_face).imag.sum()
    turning += (np.conj(forces.x + 1j * forces.y - 0.15j * forces.tangent - centre) * on_ends).imag.sum()
    turning += forces.moment[0] - forces.moment[1] - 25 * 2 / 3 * (3**3 - 2.7**3)
    assert turning == pytest.approx(0, abs=1e-4 * np.abs(forces.moment).max())


@pytest.fixture(scope="module")
def two_rings_in_a_zone():
    opening = ob.Opening(CIRCLE, name="main", lining=[CONCRETE, replace(CONCRETE, contact="slip", poisson=0.1)])
    stages = [ob.Stage("dug", relief={"main": 0.4}), ob.Stage("first", "main", {"main": 0.8})]
    stages += [ob.Stage("second", "main", {"main": 1, "1": 1})]
    zone = ob.Zone(P.ellipse((3, -12), (9, 6)), 4e5, 0.45)
    problem = ob.Problem(GROUND, [opening, P.circle((7, -12), 2)], zones=zone, stages=stages)
    return pickle.loads(pickle.dumps(ob.solve(problem, ob.Integral(1e-6))))


def test_displacement_gives_the_strain_of_every_material(two_rings_in_a_zone):
    solution = two_rings_in_a_zone
    for radius in (2.55, 2.85, 3.4, 13):  # the two rings, the zone and the ground
        z = -12j + radius * np.exp(1j * np.linspace(3.3, 5.5, 9))
        field = solution.at(z.real, z.imag)
        step = 1e-4
        moved = solution.at(
            z.real + step * np.array([[1], [-1], [0], [0]]), z.imag + step * np.array([[0], [0], [1], [-1]])
        )
        by_x, by_y = -np.diff((moved.ux + 1j * moved.uy).reshape(2, 2, -1), axis=1)[:, 0] / (2 * step)
        found = np.array([by_x.real, by_y.imag, (by_x.imag + by_y.real) / 2])
        assert found == pytest.approx(np.array([field.exx, field.eyy, field.exy]), abs=1e-5 * np.abs(found).max())


def test_a_ring_moves_with_its_outer_face_from_when_it_goes_in(two_rings_in_a_zone):
    outwards = np.exp(1j * np.arange(7))

    def moved(stage, radius):
        z = -12j + radius * outwards
        field = two_rings_in_a_zone.stages[stage].at(z.real, z.imag)
        return (field.ux + 1j * field.uy) / outwards

    assert moved("second", 3 - 1e-8) == pytest.approx(moved("second", 3) - moved("dug", 3), abs=1e-8)
    slid = moved("second", 2.7 - 1e-8) - (moved("second", 2.7) - moved("first", 2.7))
    assert np.abs(slid.real).max() < 1e-8 and np.abs(slid.imag).max() > 1e-6


def test_a_stage_has_only_what_stands(two_rings_in_a_zone):
    first = two_rings_in_a_zone.stages["first"]
    assert np.isnan(first.at([2.55, 2.85, 7], -12).sxx).tolist() == [True, False, False]
    with pytest.raises(ob.InputError, match="not yet in at the stage 'first'"):
        first.lining(ring=1)
    with pytest.raises(ob.InputError, match="Did you mean 'second'"):
        two_rings_in_a_zone.stages["secnd"]


@pytest.mark.parametrize("seed", [0, 1, 3, 7, 9, 12, 17, 19, 21, 25, 27, 29, 31, 33])
def test_the_tolerance_holds(seed):
    problem = lined_cases.lined_problem(seed)
    found = lined_cases.errors(ob.solve(problem, ob.Integral(1e-3)), ob.Integral(1e-5).solve(problem))
    assert max(found.values()) < 1e-3


def test_a_slipping_contact_with_corners_says_what_it_reaches():
    opening = ob.Opening(P.horseshoe((0, -12), 3), lining=replace(CONCRETE, contact="slip"))
    with pytest.warns(ob.AccuracyWarning, match="about 0.003"):
        wall = ob.solve(ob.Problem(GROUND, opening)).wall(n=41)
    assert np.abs(wall.shear).max() < 0.003 * np.abs(wall.normal).max()


@pytest.mark.parametrize("tol", [1e-3, 1e-5])
@pytest.mark.parametrize("depth", [30, 100, 1000])
def test_a_ring_in_almost_pure_thrust_converges(depth, tol):
    """Its shear is next to nothing, and so is the peak that the error in shear is measured against."""
    ground = ob.Ground(8e4, 0.3, 0, 1, field_stress=ob.FieldStress(500, 500))
    lining = replace(CONCRETE, unit_weight=0, installed_at=0.3)
    opening = ob.Opening(P.circle((0, -depth), 3), 50, lining=lining)
    assert ob.solve(ob.Problem(ground, opening), ob.Integral(tol)).diagnostics.converged


def test_a_lined_polygon_of_survey_points_is_refused():
    opening = ob.Opening(P.polygon(CIRCLE.points(120)), lining=CONCRETE)
    with pytest.raises(ob.InputError, match="240 corners in all"):
        ob.solve(ob.Problem(GROUND, opening))


def test_threads_that_share_a_new_lined_solution_get_the_values_of_one_thread():
    lining = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.3)
    opening = ob.Opening(ob.Profile.circle((0, -12), 3), lining=lining)
    solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, k0=0.5), opening))

    def crown_movement(shared):
        return float(shared.at(0, -9.15).uy)

    alone = crown_movement(solution)
    with ThreadPoolExecutor(4) as pool:
        for _ in range(20):
            unused = pickle.loads(pickle.dumps(solution))  # which has built nothing yet
            assert list(pool.map(crown_movement, [unused] * 4)) == [alone] * 4


@pytest.mark.parametrize("depth", [3e3, 1e5])
def test_rounding_far_from_the_origin_does_not_spoil_a_cornered_ring(depth):
    """A square under equal stresses is the same on its four sides."""
    ground = ob.Ground(1e6, 0.25, 0, k0=1, field_stress=ob.FieldStress(1e3, 1e3))
    lining = ob.Lining(thickness=0.1, young=30e6, poisson=0.2, unit_weight=0)
    problem = ob.Problem(ground, ob.Opening(P.rectangle((0, -depth), 4, 4), lining=lining))
    solution = ob.Integral(1e-5).solve(problem)
    by_side = solution.lining_at((np.arange(100) + 0.5) * 3.8 / 25).shear.reshape(4, -1)
    assert solution.diagnostics.error_estimate < 1e-3
    assert np.ptp(by_side, axis=0).max() < max(1e-5, solution.diagnostics.error_estimate) * np.abs(by_side).max()
