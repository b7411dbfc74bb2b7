"""Gaussian troughs, and the measures of any trough."""

import math

import numpy as np
import pytest

import overbreak as ob

JONES = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)  # Jones (2022), Example 13.2
CLAY = ob.Ground(50e3, 0.3, 20, k0=0.6)


def test_greatest_settlement_is_jones_s():
    assert JONES.at(0).uy == pytest.approx(-0.0334, abs=5e-5)


@pytest.mark.parametrize("depth", [0, 5, 14])
def test_width_is_mair_s_and_volume_is_kept_at_depth(depth):
    i = 0.5 * 18 - 0.325 * depth  # Mair, Taylor and Bracegirdle (1993)
    middle, flank = JONES.at([0, i], -depth).uy
    assert flank / middle == pytest.approx(math.exp(-0.5))
    x = np.linspace(-90, 90, 901)
    assert -JONES.at(x, -depth).uy.sum() * 0.2 == pytest.approx(0.015 * math.pi * 16)


def test_ground_moves_to_the_axis_and_strain_is_the_gradient():
    trough = ob.GaussianTrough(3, 20, 6, 2, k=0.3)
    moved = trough.at(7 + np.array([-1e-4, 0, 1e-4]), -4)
    assert moved.ux[1] / moved.uy[1] == pytest.approx(4 / 16)
    assert moved.exx[1] == pytest.approx((moved.ux[2] - moved.ux[0]) / 2e-4, rel=1e-6)
    assert trough.at(7, -1e-9).uy == pytest.approx(trough.at(7).uy)


def test_there_is_no_value_above_the_surface_or_below_the_crown():
    assert np.isnan(JONES.at(30, [1, 0, -14, -14.1, -18, -40]).ux).tolist() == [True, False, False, True, True, True]


def test_troughs_add():
    other = ob.GaussianTrough(15, 12, 5, 1, 0.4)
    assert sum([JONES, other, JONES]).at(4).ux == pytest.approx(2 * JONES.at(4).ux + other.at(4).ux)
    assert ob.trough_measures(JONES + other).volume == pytest.approx(JONES.volume + other.volume, rel=1e-6)


def test_a_stage_has_its_share_of_the_loss():
    opening = ob.Opening(ob.Profile.ellipse((2, -15), (4.5, 2)), ground_loss=ob.GroundLoss(2, trough_width=0.4))
    stages = [ob.Stage(relief={"0": 0.25}), ob.Stage(relief={"0": 1})]
    solution = ob.solve(ob.Problem(CLAY, opening, stages=stages))
    assert list(vars(ob.gaussian_trough(solution.stages[0])).values()) == pytest.approx([2, 15, 6, 0.5, 0.4])
    assert ob.gaussian_trough(solution.problem).percent == 2


def test_a_wide_shallow_opening_keeps_its_volume():
    box = ob.Opening(ob.Profile.rectangle((0, -3), 20, 3), ground_loss=ob.GroundLoss(1))
    assert ob.gaussian_trough(ob.Problem(CLAY, box)).volume == pytest.approx(0.6)


def small_circle_s_trough(poisson, free_depths):
    opening = ob.Opening(ob.Profile.circle((5, -20), 0.2), ground_loss=ob.GroundLoss(1))
    free_surface = (5 - 20 * free_depths, 5 + 20 * free_depths)
    return ob.trough_measures(ob.solve(ob.Problem(ob.Ground(50e3, poisson, 20, k0=0.6), opening, free_surface)))


@pytest.mark.parametrize("poisson", [0.1, 0.3, 0.49])
def test_clamps_take_a_share_of_the_volume_however_far_away(poisson):
    """Verruijt and Booker's volume is 2 (1 - ν) times the loss.

    By reciprocity, the volume is in proportion to the mean stress at the tunnel under an even pressure on the free
    surface. With clamps, that is the stress at the middle of a pressed crack along a rigid body, which gives the share.
    """
    kappa = 3 - 4 * poisson
    share = 2 * (1 + math.sqrt(kappa) * math.log(kappa) / math.pi) / (1 + kappa)
    unclamped = 2 * (1 - poisson) * 0.01 * math.pi * 0.04
    assert small_circle_s_trough(poisson, 1000).volume == pytest.approx(share * unclamped, rel=2e-3)


def test_a_small_circle_has_the_trough_of_verruijt_and_booker():
    """S = 2 (1 - ν) V R² z0 / (x² + z0²)."""
    measures = small_circle_s_trough(0.3, 1000)
    assert measures.max_settlement == pytest.approx(1.4 * 0.01 * 0.04 / 20, rel=1e-3)
    assert measures.width == pytest.approx(20 * math.sqrt(math.exp(0.5) - 1), rel=1e-3)
    assert measures.x == pytest.approx(5, abs=0.02)


def test_no_loss_has_no_width():
    assert ob.trough_measures(ob.GaussianTrough(0, 10, 4, 0)) == ob.TroughMeasures(0, None, 0, None)


def test_bad_input_is_refused():
    with pytest.raises(ob.InputError, match="depth of its axis"):
        ob.GaussianTrough(0, 2, 6, 1)
    with pytest.raises(ob.InputError, match="No opening has ground loss"):
        ob.gaussian_trough(ob.Problem(CLAY, ob.Profile.circle((0, -20), 3)))
