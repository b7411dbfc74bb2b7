"""Layers, terrain and a base. The expected values are sums of weight times thickness, worked by hand."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import overbreak as ob
from overbreak.problem.horizons import Horizon

FILL = ob.Ground(15e3, 0.3, 18, k0=0.5, base=-40)
TUNNEL = ob.Profile.circle((0, -20), 3)


def layer(top, unit_weight=20, k0=1.0):
    return ob.Layer(top, 60e3, 0.3, unit_weight, k0)


def initial(problem, x, y):
    stress = problem.initial.at(np.array([x], float), np.array([y], float))
    return stress.sxx.item(), stress.syy.item()


def test_a_horizon_is_level_beyond_its_ends():
    assert Horizon(((0, 1), (10, 3))).y_at([-5, 5, 50]).tolist() == [1, 2, 3]


def test_points_from_right_to_left_are_turned_round():
    assert layer([(10, -3), (0, -1)]).top == ((0, -1), (10, -3))


def test_k0_acts_on_effective_stress_in_each_layer():
    problem = ob.Problem(replace(FILL, water_table=-2), TUNNEL, layers=[layer(-5, 20, 0.8), layer(-12, 22, 1.5)])
    vertical = 5 * 18 + 7 * 20 + 3 * 22
    water = 13 * 9.81
    assert initial(problem, 30, -15) == pytest.approx((-1.5 * (vertical - water) - water, -vertical))


def test_a_layer_pinches_out_under_a_later_one():
    problem = ob.Problem(FILL, TUNNEL, layers=[layer(-5, 20), layer([(0, -10), (20, -2)], 25)])
    assert initial(problem, -10, -12)[1] == pytest.approx(-(5 * 18 + 5 * 20 + 2 * 25))
    assert initial(problem, 30, -12)[1] == pytest.approx(-(2 * 18 + 10 * 25))


def test_a_layer_crops_out_on_a_slope():
    problem = ob.Problem(replace(FILL, terrain=[(0, -8), (20, 4)]), TUNNEL, layers=layer(-5))
    assert initial(problem, -10, -10)[1] == pytest.approx(-2 * 20)
    assert initial(problem, 30, -10)[1] == pytest.approx(-(9 * 18 + 5 * 20))


def test_overburden_is_the_integral_of_the_weight_at_each_point():
    rng = np.random.default_rng(1)
    for _ in range(20):
        tops = [np.column_stack([[-30, 0, 30], rng.uniform(-4, 4, 3) - depth]) for depth in (3, 9, 15)]
        layers = [layer(top, weight) for top, weight in zip(tops, rng.uniform(15, 26, 3), strict=True)]
        strata = ob.Problem(FILL, TUNNEL, layers=layers).layout.strata
        y = -(np.arange(30_000) + 0.5) / 1000
        x = np.full_like(y, rng.uniform(-40, 40))
        summed = np.array(strata.unit_weights)[strata.layer_at(x, y)].sum() / 1000
        assert strata.overburden(x[:1], np.array([-30.0])) == pytest.approx(summed, abs=0.02)


def test_taking_the_base_away_brings_back_the_default_free_surface():
    over_base = pickle.loads(pickle.dumps(ob.Problem(FILL, TUNNEL)))
    assert replace(over_base, ground=replace(FILL, base=None)).free_surface == pytest.approx((-200, 200))


FAULTS = {
    "turns back at x = 5": lambda: layer([(0, -1), (5, -2), (5, -4), (9, -4)]),
    "has no thickness anywhere": lambda: ob.Problem(FILL, TUNNEL, layers=[layer(-12), layer(-5)]),
    "level and not a depth": lambda: ob.Problem(FILL, TUNNEL, layers=layer(5)),
    "wholly below the base": lambda: ob.Problem(FILL, TUNNEL, layers=layer(-50)),
    "reaches the base": lambda: ob.Problem(replace(FILL, base=-22), TUNNEL),
    "terrain needs a base": lambda: replace(FILL, base=None, terrain=[(0, 0), (9, 1)]),
    "free_surface has no meaning": lambda: ob.Problem(FILL, TUNNEL, (-50, 50)),
    "needs a strength": lambda: replace(FILL, plastic=True),
}


@pytest.mark.parametrize("message", FAULTS)
def test_what_cannot_be_is_refused(message):
    with pytest.raises(ob.InputError, match=message):
        FAULTS[message]()
