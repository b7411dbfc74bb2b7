"""Burland's beam."""

from dataclasses import replace

import numpy as np
import pytest

import overbreak as ob
from overbreak.results.damage import allowed_deflection_ratio
from overbreak.results.inflections import inflections

TROUGH = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
TERRACE = ob.Building("terrace", (-25, 6.5), 5.6)
GROUND = ob.Ground(50e3, 0.3, 20, k0=1)
CIRCLE = ob.Profile.circle((0, -20), 3)


def kinds(source, x):
    return [part.kind for part in ob.building_damage(source, replace(TERRACE, x=x)).parts]


def test_jones_example():
    """Jones (2022), Example 13.2. Δ/L is his. εh and ε are recomputed with exact εh and a shear factor of 1.5."""
    damage = ob.building_damage(TROUGH, TERRACE)
    found = [(part.deflection_ratio, part.horizontal_strain, part.max_strain) for part in damage.parts]
    assert 1e6 * np.array(found) == pytest.approx(np.array([[304.7, 572.2, 1012.3], [652.7, -1253.8, 405.4]]), rel=1e-3)
    assert [(part.kind, part.category) for part in damage.parts] == [("hogging", 2), ("sagging", 0)]
    assert (damage.category, damage.category_name) == (2, "slight")


@pytest.mark.parametrize("height", [3, 40])  # bending governs, and then shear
def test_the_interaction_curve_passes_through_the_part(height):
    building = replace(TERRACE, height=height, poisson=0.2)
    for part in ob.building_damage(TROUGH, building).parts:
        allowed = allowed_deflection_ratio(building, part, np.array(part.horizontal_strain), part.max_strain)
        assert allowed == pytest.approx(part.deflection_ratio)


def test_parts():
    assert kinds(TROUGH, (-5, 5)) == kinds(TROUGH, (-9, 9)) == ["sagging"]
    assert kinds(TROUGH, (12, 30)) == ["hogging"]
    assert kinds(TROUGH, (-600, 600)) == ["hogging", "sagging", "hogging"]
    assert kinds(TROUGH + replace(TROUGH, x=30), (-20, 50)) == ["hogging", "sagging"] * 2 + ["hogging"]


def test_a_building_clear_of_the_trough_is_unharmed():
    damage = ob.building_damage(TROUGH, replace(TERRACE, x=(900, 930)))
    assert (len(damage.parts), damage.max_strain, damage.category) == (1, 0, 0)


def test_an_elastic_trough_turns_where_verruijt_and_booker_s_does():
    opening = ob.Opening(ob.Profile.circle((0, -20), 0.2), ground_loss=ob.GroundLoss(1))
    solution = ob.solve(ob.Problem(GROUND, opening, (-5000, 5000)))
    _, sagging, _ = ob.building_damage(solution, replace(TERRACE, x=(-100, 300))).parts
    assert sagging.x == pytest.approx((-20 / 3**0.5, 20 / 3**0.5), rel=1e-3)


def test_heave_hogs_in_the_middle():
    assert kinds(ob.solve(ob.Problem(GROUND, ob.Opening(CIRCLE, support_pressure=400))), (-4, 4)) == ["hogging"]


def test_a_load_s_edges_are_points_of_inflection():
    solution = ob.solve(ob.Problem(GROUND, [], loads=ob.StripLoad((-5, 5), 100)))
    assert kinds(solution, (-5, 5)) == ["sagging"]
    parts = ob.building_damage(solution, replace(TERRACE, x=(-12.3, 14))).parts
    assert [part.x for part in parts] == [(-12.3, -5), (-5, 5), (5, 14)]


@pytest.mark.parametrize("noise", [1e-12, 1e-8, 1e-5])
def test_noise_adds_no_points_of_inflection(noise):
    x = np.linspace(-10, 10, 1001)
    for seed in range(50):
        values = np.exp(-(x**2) / 2) + np.random.default_rng(seed).normal(0, noise, len(x))
        assert inflections(x, values) == pytest.approx([-1, 1], abs=0.1)


@pytest.mark.parametrize("method", [ob.Integral(), ob.Series()])
def test_buildings_change_no_solve(method):
    bare = ob.Problem(GROUND, CIRCLE)
    built_on = replace(bare, buildings=ob.Building("far", (5, 900), 9, 2, 12.5, 0.2))
    assert method.solve(built_on).at(3, -2).uy == method.solve(bare).at(3, -2).uy


def test_bad_buildings_are_refused():
    for x, depth in [((-9, 9), 18), ((-9, 9), 30), ((1, 1.001), 20)]:
        with pytest.raises(ob.InputError, match="meets opening 0"):
            ob.Problem(GROUND, CIRCLE, buildings=ob.Building("deep", x, 9, depth))
    with pytest.raises(ob.InputError, match="name of its own"):
        ob.Problem(GROUND, CIRCLE, buildings=[TERRACE, TERRACE])
    with pytest.raises(ob.InputError, match="below a tunnel's crown"):
        ob.building_damage(TROUGH, ob.Building("deep", (20, 30), 9, 15))
