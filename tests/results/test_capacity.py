"""Capacity diagrams against published values, and the factor of safety against its definition."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path

import overbreak as ob
from overbreak.results.capacity import capacity_under
from overbreak.results.load_cases import LoadCase
from overbreak.results.plain_concrete import characteristic_tensile_strength
from overbreak.results.reinforced_concrete import stress_block

BARS = {"inner_area": 1e-3, "outer_area": 1e-3, "cover": 0.05}
GROUND = ob.Ground(50e3, 0.3, 20, k0=0.6)
CIRCLE = ob.Profile.circle((0, -12), 3)
QUICK = ob.Integral(1e-3)


def concrete(**changes):
    usual = {"thickness": 0.3, "young": 30e6, "poisson": 0.2, "unit_weight": 25, "compressive_strength": 30e3}
    return ob.Lining(**usual | changes)


def checked(lining, thrust, moment, shear, thickness=0.3):
    """The capacity of sections that carry the given forces."""
    thrust, moment, shear, thickness = np.broadcast_arrays(*np.atleast_1d(thrust, moment, shear, thickness))
    s = np.zeros(len(thrust))
    ring = ob.Opening(CIRCLE, lining=lining).rings[0]
    return capacity_under(LoadCase("", False, ob.LiningForces(ring, s, s, s, s + 1, thickness, thrust, moment, shear)))


def test_plain_concrete_matches_hoek_and_others_2008():
    """Their section is 0.6 m wide, and their values are in MN and m, to two decimals."""
    lining = concrete(thickness=0.2, compressive_strength=40e3, tensile_strength=5e3)
    thrust, moment = 0.6e-3 * np.array(ob.moment_envelope(lining, 0.2))
    assert (thrust.min(), thrust.max()) == pytest.approx((-0.60, 4.80))
    assert (thrust[moment.argmax()], moment.max()) == pytest.approx((2.10, 0.09))
    assert 0.6e-3 * ob.shear_envelope(lining, 0.2).shear.max() == pytest.approx(1.13, abs=0.005)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_stress_block_with_the_neutral_axis_at_mid_thickness(sign):
    """By hand: 2,400 kN of concrete at 0.09 m, and both layers yielding, with 434.78 kN at 0.1 m."""
    capacity = checked(concrete(reinforcement=BARS), 2400 / 2, sign * 302.96 / 2, 0)
    assert (capacity.factor_of_safety, capacity.mode) == (pytest.approx(2, rel=2e-5), "moment")


def test_the_ends_of_the_reinforced_envelope():
    """By hand: the bars yield at 500 / 1.15 MPa in tension, and reach 0.00175 * 200 GPa in pure compression."""
    thrust, _ = ob.moment_envelope(concrete(reinforcement=BARS), 0.3)
    assert (thrust.min(), thrust.max()) == pytest.approx((-2 * 500 / 1.15, 6000 + 2 * 350))


def test_a_positive_moment_needs_the_inner_bars():
    """By hand, in pure bending: M = F (d - F / (2 fcd)), with F = 434.78 kN."""
    lining = concrete(reinforcement=BARS | {"outer_area": 0})
    sagging, hogging = checked(lining, 0, [1, -1], 0).factors
    assert sagging == pytest.approx(434.7826 * (0.25 - 434.7826 / 40e3))
    assert hogging < sagging / 5


def test_outer_bars_stay_put_in_overbreak_and_move_in_with_underbreak():
    """As above, with d from the inner face to the outer bars."""
    lining = concrete(reinforcement=BARS | {"inner_area": 0})
    factors = checked(lining, 0, -1, 0, thickness=[0.2, 0.3, 0.6]).factors
    assert factors == pytest.approx(434.7826 * (np.array([0.15, 0.25, 0.25]) - 434.7826 / 40e3))


@pytest.mark.parametrize(
    ("area", "thrust", "resistance"),
    [(1e-4, 0, 124.9642), (1e-3, -300, 92.6147), (1e-3, 600, 205.1147), (1e-3, 3000, 280.1147), (8e-3, 0, 222.4930)],
)
def test_shear_without_stirrups(area, thrust, resistance):
    """The values are those of `VRdc` in fib's package structuralcodes 0.7.2."""
    lining = concrete(reinforcement=BARS | {"inner_area": area, "outer_area": area})
    capacity = checked(lining, thrust, 0, resistance)
    assert (capacity.factor_of_safety, capacity.mode) == (pytest.approx(1, rel=1e-6), "shear")


def test_the_constants_of_concrete_match_table_3_1_of_eurocode_2():
    """To the table's one decimal, in MPa and per mille."""
    strengths = [characteristic_tensile_strength(fck) / 1000 for fck in (20e3, 30e3, 50e3, 90e3)]
    assert strengths == pytest.approx([1.5, 2.0, 2.9, 3.5], abs=0.05)
    block = stress_block(70e3)
    assert (1000 * block.face_strain, 1000 * block.squash_strain) == pytest.approx((2.7, 2.0), abs=0.05)


def test_the_stress_block_of_the_strongest_concrete():
    """EN 1992-1-1 for C90/105: η = 0.8 and λ = 0.7 by 3.1.7, and εcu3 = 2.6 and εc3 = 2.3 per mille by table 3.1."""
    assert stress_block(90e3) == pytest.approx((0.8 * 90e3 / 1.5, 0.7, 0.0026, 0.0023))


@pytest.mark.parametrize("thickness", [0.08, 0.3, 0.7])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"reinforcement": BARS},
        {"reinforcement": BARS | {"inner_area": 0, "outer_area": 5e-3}},
        {"reinforcement": BARS | {"outer_area": 2e-4}, "compressive_strength": 80e3},
    ],
)
def test_the_factor_takes_the_forces_to_an_envelope(changes, thickness):
    lining = concrete(**changes)
    thrust, moment, shear = np.random.default_rng(1).normal(size=(3, 500)) * [[1000], [100 * thickness], [60]]
    factors = checked(lining, thrust, moment, shear, thickness).factors
    in_moment = Path(np.column_stack(ob.moment_envelope(lining, thickness)))
    in_shear = Path(np.column_stack(ob.shear_envelope(lining, thickness)))

    def is_borne(multiple):
        points = multiple[:, None] * np.column_stack([thrust, moment, shear])
        return in_moment.contains_points(points[:, :2]) & in_shear.contains_points(points[:, ::2])

    assert is_borne(0.99 * factors).all()
    assert not is_borne(1.01 * factors).any()


def test_with_no_tensile_strength_the_thrust_must_stay_in_the_middle_third():
    inside, outside = checked(concrete(tensile_strength=0), 900, [44, 46], 10).factors
    assert inside == pytest.approx(30e3 / (3000 + 6 * 44 / 0.09))
    assert outside == 0


def test_both_signs_of_an_earthquake_are_checked():
    """A load on one side makes the two signs differ."""
    opening = ob.Opening(CIRCLE, lining=concrete(reinforcement=BARS))
    problem = ob.Problem(GROUND, opening, loads=ob.StripLoad((4, 16), 150))
    solutions = [ob.solve(replace(problem, earthquake=ob.Earthquake(strain)), QUICK) for strain in (2e-3, -2e-3)]
    first, second = map(ob.lining_capacity, solutions)
    assert first.factor_of_safety == pytest.approx(second.factor_of_safety, rel=2e-3)
    assert (first.stage, first.is_reversed) == ("earthquake", not second.is_reversed)
    assert ob.lining_capacity(solutions[0].stages["lined"]).factor_of_safety > 1.2 * first.factor_of_safety


def test_an_earlier_stage_may_govern():
    """Pressure inside takes back some of the ring's thrust."""
    ground = ob.Ground(50e3, 0.3, 0, k0=1, field_stress=ob.FieldStress(500, 490))
    opening = ob.Opening(ob.Profile.circle((0, -100), 3), lining=concrete(unit_weight=0), support_pressure=200)
    stages = [ob.Stage("lined", install=["0"], relief={"0": 1}), ob.Stage("filled", relief={"0": 1})]
    assert ob.lining_capacity(ob.solve(ob.Problem(ground, opening, stages=stages), QUICK)).stage == "lined"


def test_corners_are_left_out():
    opening = ob.Opening(ob.Profile.rectangle((0, -12), 5, 4), lining=concrete(thickness=0.5))
    capacity = ob.lining_capacity(ob.solve(ob.Problem(GROUND, opening), ob.Integral(1e-2)))
    is_left_out = np.isnan(capacity.factors)
    assert is_left_out.any()
    assert (is_left_out == ~capacity.forces.clear_of_corners).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reinforcement": BARS | {"inner_area": 1000}}, "reinforcement: inner_area is 1000 m²/m. Is it in mm²"),
        ({"reinforcement": BARS | {"cover": 50}}, "Is it in mm"),
        ({"reinforcement": BARS | {"cover": 0.2}}, "more than half the thickness"),
        ({"reinforcement": BARS | {"outer_depth": 0.4}}, "beyond the thickness"),
        ({"reinforcement": BARS | {"inner_area": 0, "outer_area": 0}}, "both 0"),
        ({"reinforcement": BARS | {"yield": 5e5}}, "'yield' is not known"),
        ({"reinforcement": {"cover": 0.05}}, "inner_area is missing"),
        ({"reinforcement": 0.01}, "Give a Reinforcement"),
        ({"reinforcement": BARS, "compressive_strength": None}, "needs compressive_strength"),
    ],
)
def test_bad_reinforcement_is_refused(changes, message):
    with pytest.raises(ob.InputError, match=message):
        concrete(**changes)


def test_capacity_needs_a_strength_in_kpa():
    with pytest.raises(ob.InputError, match="no compressive_strength"):
        ob.moment_envelope(concrete(compressive_strength=None), 0.3)
    solution = ob.solve(ob.Problem(GROUND, ob.Opening(CIRCLE, lining=concrete(compressive_strength=30))), QUICK)
    with pytest.warns(ob.AccuracyWarning, match="Is it in MPa"):
        ob.lining_capacity(solution)
