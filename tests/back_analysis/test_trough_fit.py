"""Gaussian troughs fitted to levelling."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import overbreak as ob
from monitoring import CHORDS, CLAY, INCLINOMETER, LEVELS

TROUGH = ob.GaussianTrough(x=2, depth=18, diameter=8, percent=1.5, k=0.45)


def read(instruments, trough):
    return replace(instruments, value=instruments.predict(trough))


@pytest.mark.parametrize("levels", [LEVELS, LEVELS.relative_to((14, 0))], ids=["absolute", "benchmark"])
def test_a_trough_is_recovered_from_the_levelling_alone(levels):
    found = ob.fit_trough(read(levels, TROUGH) + replace(INCLINOMETER + CHORDS, value=1), depth=18, diameter=8)
    greatest = -float(TROUGH.at(2).uy)
    expected = {"x": 2, "width": 8.1, "volume": TROUGH.volume, "settlement": greatest, "k": 0.45, "percent": 1.5}
    assert found.values == pytest.approx(expected, rel=1e-6)
    assert found.trough.at(5, -6).ux == pytest.approx(TROUGH.at(5, -6).ux, rel=1e-6)
    assert found.settlement(2) == pytest.approx(greatest, rel=1e-6)


def test_intervals_agree_with_scipys_for_small_errors():
    exact = read(LEVELS, TROUGH)
    uy = exact.value + np.random.default_rng(0).normal(0, 2e-4, len(exact))
    best, covariance = optimize.curve_fit(
        lambda x, centre, width, peak: -peak * np.exp(-0.5 * ((x - centre) / width) ** 2), exact.x, uy, (0, 8, 0.03)
    )
    reaches = stats.t.ppf(0.975, len(uy) - 3) * np.sqrt(np.diag(covariance))
    found = ob.fit_trough(replace(exact, value=uy))
    for key, value, reach in zip(("x", "width", "settlement"), best, reaches, strict=True):
        ours = found.parameters[key]
        assert (ours.low, ours.high) == pytest.approx((value - reach, value + reach), abs=0.02 * reach)


def test_each_opening_has_a_trough_that_forms_with_its_stage():
    losses = ob.GroundLoss(1, trough_width=0.4), ob.GroundLoss(2, trough_width=0.55)
    openings = [ob.Opening(ob.Profile.circle((x, -16), 3), ground_loss=v) for x, v in zip((-7, 7), losses, strict=True)]
    stages = [ob.Stage("west", relief={0: 1}), ob.Stage("east", relief={1: 1})]
    problem = ob.Problem(ob.Ground(**CLAY), openings, stages=stages)
    west, east = ob.gaussian_trough(problem).tunnels
    expected = {"0.percent": 1, "0.k": 0.4, "1.percent": 2, "1.k": 0.55}
    in_turn = replace(read(LEVELS, west), stage="west") + read(LEVELS, east).zeroed_at("west")
    for readings in (read(LEVELS, west + east), in_turn):
        values = ob.fit_trough(readings, problem).values
        assert {key: values[key] for key in expected} == pytest.approx(expected, rel=1e-6)
    second = ob.fit_trough(read(LEVELS, east).zeroed_at("west"), problem).values
    assert ("0.k" in second, second["1.x"]) == (False, pytest.approx(7))


def test_too_little_levelling_is_refused():
    with pytest.raises(ob.InputError, match="at least 3 points"):
        ob.fit_trough(read(LEVELS[:2], TROUGH) + INCLINOMETER)


def test_heave_is_refused():
    with pytest.raises(ob.InputError, match="shows heave"):
        ob.fit_trough(replace(LEVELS, value=-LEVELS.predict(TROUGH)))
