"""Plastic ground against closed forms, reference solutions and limit loads."""

import math
from pathlib import Path

import numpy as np
import pytest

import overbreak as ob
from cavities import deep_hole, salencon

pytest.importorskip("ngsolve")

REFERENCES = Path(__file__).parents[2] / "data" / "plastic"
COARSE = ob.Elements(tol=1e-2)


def convergence(solution):
    wall = solution.wall(n=90)
    return -np.mean(wall.ux * wall.tangent.imag - wall.uy * wall.tangent.real)


def plastic_radius(solution):
    """Over the opening's radius, as a mean of many directions."""
    profile = solution.problem.openings[0].profile
    reach = np.linspace(1.001, 5, 800)
    z = complex(*profile.centroid) + profile.size / 2 * reach * np.exp(1j * np.arange(40))[:, None]
    return 1 + 4 * np.mean(solution.at(z.real, z.imag).yielded > 0)


# The example of RS2's verification manual. With yield under σzz, which Salençon's formula leaves out, a radial
# integration gives these movements.
@pytest.mark.parametrize(("dilation", "expected"), [(0, 8.318e-3), (30, 19.447e-3)])
def test_salencon(dilation, expected):
    strength = ob.MohrCoulomb(3450, 30, dilation_angle=dilation)
    solution = ob.Elements().solve(deep_hole(10e6, 0.2, 30e3, strength))
    assert convergence(solution) == pytest.approx(expected, rel=0.005)
    assert plastic_radius(solution) == pytest.approx(1.735, rel=0.02)


def test_hoek_brown():
    """The example of Carranza-Torres and Fairhurst, by their closed form."""
    rock = ob.HoekBrown(30e3, mb=1.7, s=0.0039, a=0.5)
    solution = ob.Elements().solve(deep_hole(2.5e6, 0.25, 30e3, rock, radius=3.82, relief=25 / 30))
    assert convergence(solution) == pytest.approx(83.47e-3, rel=0.01)
    assert plastic_radius(solution) == pytest.approx(1.6234, rel=0.02)


def test_ground_that_yields_to_three_radii_stands():
    strength = ob.MohrCoulomb(340, 30)
    radius, movement = salencon(1e6, 0.45, 10e3, 0, strength)
    solution = COARSE.solve(deep_hole(1e6, 0.45, 10e3, strength))
    assert radius == pytest.approx(3, abs=0.01)
    assert convergence(solution) == pytest.approx(movement, rel=0.03)


@pytest.mark.parametrize(("name", "allowed"), [("clay", 0.01), ("frictional", 0.02)])
def test_references(name, allowed):
    table = np.genfromtxt(REFERENCES / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    case = ob.read_case(REFERENCES / f"{name}.toml")
    field = case.method.solve(case.problem).at(table["x"], table["y"], warn=False)
    expected = np.array([table["ux"], table["uy"]])
    assert np.abs([field.ux, field.uy] - expected).max() < allowed * np.abs(expected).max()


def test_a_strip_on_clay_collapses_at_prandtls_load():
    clay = ob.Ground(50e3, 0.3, 20, k0=1, base=-4, plastic=True, strength=ob.MohrCoulomb(10, 0, tensile_strength=1e6))
    with pytest.raises(ob.Collapse, match="It gives way near") as caught:
        COARSE.solve(ob.Problem(clay, [], loads=ob.StripLoad((-1, 1), 60)))
    assert 60 * caught.value.share == pytest.approx((2 + math.pi) * 10, rel=0.015)


def test_a_tunnel_in_sand_stands_just_short_of_the_relief_that_its_collapse_names():
    sand = ob.Ground(50e3, 0.3, 20, k0=0.5, base=-30, plastic=True, strength=ob.MohrCoulomb(0, 30))
    circle = ob.Profile.circle((0, -12), 3)
    with pytest.raises(ob.Collapse, match="Put a lining in earlier") as caught:
        COARSE.solve(ob.Problem(sand, circle))
    [relief] = caught.value.relief
    assert 0.6 < relief < 1
    assert convergence(COARSE.solve(ob.Problem(sand, ob.Opening(circle, relief=relief - 0.03)))) > 0


def test_a_slope_steeper_than_its_friction_angle_collapses_before_the_works():
    terrain = [(-10, 0), (0, 10)]
    sand = ob.Ground(50e3, 0.3, 20, k0=0.5, base=-20, terrain=terrain, plastic=True, strength=ob.MohrCoulomb(0, 30))
    with pytest.raises(ob.Collapse, match="under its own weight") as caught:
        COARSE.solve(ob.Problem(sand, ob.Opening(ob.Profile.circle((10, -5), 2), relief=0.1)))
    assert caught.value.stage == "initial"


def test_ground_that_never_yields_is_elastic():
    strong = ob.MohrCoulomb(1e5, 30, tensile_strength=1e5)
    circle = ob.Profile.circle((0, -12), 3)
    plastic = ob.Elements().solve(ob.Problem(ob.Ground(50e3, 0.3, 20, 0.6, plastic=True, strength=strong), circle))
    elastic = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, 0.6), circle))
    assert not plastic.wall().yielded.any()
    assert convergence(plastic) == pytest.approx(convergence(elastic), rel=0.005)
