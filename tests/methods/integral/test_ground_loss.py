"""Ground loss against finite elements (tests/data/README.md), a closed form, and its own definition."""

import numpy as np
import pytest

import overbreak as ob
from overbreak.methods.integral.composite import linear_solve
from support import DATA, DISPLACEMENT, STRESS, error, force_on_circle, read_table

P = ob.Profile
GROUND = ob.Ground(50e3, 0.3, 20, k0=0.6)
CONCRETE = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25)


@pytest.mark.parametrize("name", ["circle", "dshape", "twin"])
def test_against_finite_elements(name):
    solution = ob.read_case(DATA / "loss" / f"{name}.toml").solve()
    points = read_table(DATA / "loss" / f"{name}.csv")
    field = solution.at(points["x"], points["y"])
    assert error(field, points, DISPLACEMENT) < 3e-5  # the finite elements' own errors
    assert error(field, points, STRESS) < 1e-4


@pytest.mark.parametrize(("poisson", "ovalization"), [(0.5, 0), (0.25, 0), (0.5, 1), (0.2, 1)])
def test_a_small_deep_circle_approaches_verruijt_and_booker(poisson, ovalization):
    """Their settlement (1996), which is that of a point.

    Their δ is the strength of the term that reaches far. A wall whose whole movement is given needs (κ + 1) / κ times
    its ovalising strain for that, as Kolosov's formulas for a circle in a whole plane show.
    """
    depth, lost = 20, 0.01
    x = np.linspace(-60, 60, 25)
    n = x**2 + depth**2
    errors = []
    for radius in (2, 0.2):
        opening = ob.Opening(P.circle((0, -depth), radius), ground_loss=ob.GroundLoss(100 * lost, ovalization))
        solution = ob.solve(ob.Problem(ob.Ground(50e3, poisson, 20, k0=1), opening, (-1e6, 1e6)))
        kappa = 3 - 4 * poisson
        ovalising = ovalization * lost / 2 * (kappa + 1) / kappa
        wanted = 2 * radius**2 * depth * ((1 - poisson) * lost / n + ovalising * (depth**2 - x**2) / n**2)
        errors.append(np.abs(solution.at(x, 0).uy + wanted).max() / wanted.max())
    assert errors[1] < 5e-4 and errors[1] < errors[0] / 20


def rigid_misfit(solution, number, share=1):
    """How far a wall's movement is from the given one plus a rigid motion, over the given one's peak."""
    opening = solution.problem.openings[number]
    wall = solution.wall(number, 101)
    z = wall.x + 1j * wall.y - complex(*opening.profile.centroid)
    loss = opening.ground_loss
    given = share * loss.percent / 200 * (loss.ovalization * z.conj() - z)
    left = wall.ux + 1j * wall.uy - given
    left, z = left - left.mean(), z - z.mean()
    left -= 1j * z * (z.conj() * left).imag.sum() / (np.abs(z) ** 2).sum()
    return np.abs(left).max() / np.abs(given).max()


@pytest.mark.parametrize("direct_nodes", [0, 10**4])
@pytest.mark.parametrize("seed", range(6))
def test_any_wall_moves_as_given_and_carries_no_force(seed, direct_nodes, monkeypatch):
    monkeypatch.setattr(linear_solve, "MAX_DIRECT_NODES", direct_nodes)
    rng = np.random.default_rng([15, seed])
    wall = [
        P.ellipse((0, -12), (4, 2), rng.uniform(0, 180)),
        P.polygon([(-3, -14), (4, -13), (2, -9), (0, -11), (-2, -10)]),
        P.horseshoe((0, -12), 3),
    ][seed % 3]
    lost = ob.Opening(wall, ground_loss=ob.GroundLoss(rng.uniform(0.2, 3), rng.uniform(-0.5, 1.5)))
    ground = ob.Ground(50e3, 0.5 if seed < 2 else rng.uniform(0, 0.5), 20, k0=0.6)
    solution = ob.solve(ob.Problem(ground, [lost, P.circle((14, -15), 2)], loads=ob.StripLoad((1, 9), 50)))
    assert rigid_misfit(solution, 0) < 1e-5
    assert abs(force_on_circle(solution, -12j, 6)) < 1e-5 * np.abs(solution.wall().induced.normal).mean() * 20


def test_stages_give_shares_of_the_loss_and_load_an_older_lining():
    old = ob.Opening(P.circle((-6, -14), 3), name="old", lining=CONCRETE)
    new = ob.Opening(P.circle((4, -14), 3), name="new", ground_loss=ob.GroundLoss(1, 0.5))
    stages = [ob.Stage(install="old", relief={"old": 1}), ob.Stage(relief={"new": 0.25}), ob.Stage(relief={"new": 1})]
    first, second, third = ob.solve(ob.Problem(GROUND, [old, new], stages=stages)).stages
    gain = third.lining().moment - first.lining().moment
    assert np.abs(gain).max() > 1
    assert second.lining().moment - first.lining().moment == pytest.approx(gain / 4, abs=1e-4 * np.abs(gain).max())
    closure = ob.wall_movement(third, 1).area_loss_percent - ob.wall_movement(first, 1).area_loss_percent
    assert closure == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("other", [{"lining": CONCRETE}, {"relief": 0.5}, {"support_pressure": 20}])
def test_it_takes_the_place_of_relief_support_and_lining(other):
    with pytest.raises(ob.InputError, match=f"{next(iter(other))} would have no effect"):
        ob.Opening(P.circle((0, -12), 3), ground_loss=ob.GroundLoss(1), **other)


def test_series_refuses_it():
    problem = ob.Problem(GROUND, ob.Opening(P.circle((0, -12), 3), ground_loss=ob.GroundLoss(1)))
    with pytest.raises(ob.InputError, match=r"does not take opening\.ground_loss\. Use Integral"):
        ob.solve(problem, ob.Series())
