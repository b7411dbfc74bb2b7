"""Fits recover the values that made their readings, and say what the readings cannot decide."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import overbreak as ob
from monitoring import BORED, CAVERN, CLAY, LEVELS, LINING, MINED, OFFSET, OVAL, PERCENT, STREET, Site
from overbreak.back_analysis import coarse_search
from overbreak.back_analysis.case_fit import fit_quietly
from overbreak.back_analysis.estimation import estimate
from overbreak.back_analysis.unknowns import Unknown
from overbreak.problem.boundaries import LEVEL_SURFACE


@pytest.mark.parametrize("site", [STREET, CAVERN, LINING], ids=["street", "cavern", "lining"])
def test_exact_readings_give_the_truth(site):
    found = site.fit(site.exact)
    assert found.values == pytest.approx(site.truth, rel=1e-4)
    assert found.warnings == ()
    assert all(site.covered(found))
    assert found.evaluations < 60
    assert site.exact.predict(found.solution) == pytest.approx(found.computed, abs=1e-9)


@pytest.mark.parametrize(("seed", "with_std"), [(0, True), (0, False), (3, True)])
def test_a_modulus_has_the_interval_of_a_regression_on_its_inverse(seed, with_std):
    """Displacement is proportional to 1 / E, for which the textbook interval of a line through the origin is exact."""
    site = replace(CAVERN, truth={"ground.young": 2.5e6}, vary={"ground.young": (1e4, 1e8)}, std=2e-3)
    readings = site.readings(seed, with_std)
    unit = 2.5e6 * site.exact.value
    slope = unit @ readings.value / (unit @ unit)
    freedom = len(unit) - 1
    scatter = np.linalg.norm(readings.value - slope * unit) / np.sqrt(freedom)
    std_is_believable = stats.chi2.sf(freedom * (scatter / site.std) ** 2, freedom) > 0.05
    assert std_is_believable == (seed == 0)
    reach = 1.959964 * site.std if with_std and std_is_believable else stats.t.ppf(0.975, freedom) * scatter
    reach /= np.linalg.norm(unit)
    young = site.fit(readings).parameters["ground.young"]
    expected = 1 / (slope + reach), 1 / slope, 1 / (slope - reach)
    assert (young.low, young.value, young.high) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("with_std", [True, False])
def test_intervals_cover_the_truth_95_times_in_100(with_std):
    fits = [CAVERN.fit(CAVERN.readings(seed, with_std)) for seed in range(60)]
    # 120 intervals: a true share of 0.95 leaves these limits under once in 50 trials.
    assert 0.89 <= np.mean([CAVERN.covered(fit) for fit in fits]) < 1
    assert np.mean([bool(fit.warnings) for fit in fits]) <= 0.05


@pytest.mark.parametrize("stated", [None, 1, 1 / 3], ids=["no std", "true std", "too small a std"])
def test_intervals_of_a_curved_model_cover_the_truth(stated):
    """A closed form is quick enough for a sharper count: of 600 intervals, to 0.9 in 100."""
    x = np.linspace(0, 10, 8)
    unknowns = [Unknown("size", 1e-4, 1), Unknown("length", 0.1, 100)]
    covered = []
    for seed in range(300):
        uy = 0.01 * np.exp(-x / 4) + np.random.default_rng(seed).normal(0, 1e-3, len(x))
        readings = ob.Readings.from_movements(x, uy=uy, std=stated and stated * 1e-3)
        found = estimate(lambda v: v["size"] * np.exp(-x / v["length"]), unknowns, readings, LEVEL_SURFACE, 1e-10)
        size, length = found.parameters.values()
        covered += [size.low <= 0.01 <= size.high, length.low <= 4 <= length.high]
    assert 0.92 <= np.mean(covered) <= 0.975


@pytest.mark.parametrize(
    ("site", "vary", "tables"),
    [
        (CAVERN, {"ground.young": (0, 5e10, 1e11), "ground.k0": (0, 500, 1000)}, {}),
        (CAVERN, {}, {"method": {"name": "series"}}),
        (STREET, {}, {"method": {"tol": 1e-2}}),
        (STREET, {PERCENT: (0, 0, 5)}, {}),
        (STREET, {OFFSET: (-100, 80, 100)}, {}),
    ],
    ids=["wide bounds", "series", "coarse tol", "a start with no movement", "a start far off"],
)
def test_the_answer_does_not_depend_on_the_way_to_it(site, vary, tables):
    readings = site.readings(1)
    found = fit_quietly(site.tables | tables, readings, site.vary | vary)
    for key, plain in site.fit(readings).parameters.items():
        other = found.parameters[key]
        ends = pytest.approx((plain.low, plain.value, plain.high), abs=0.03 * (plain.high - plain.low))
        assert (other.low, other.value, other.high) == ends
    assert found.warnings == ()


def test_values_that_cannot_be_solved_are_passed_over():
    found = fit_quietly(BORED, STREET.exact, STREET.vary | {"opening.0.center.1": (-30, -1, 5)})
    assert found.values == pytest.approx(STREET.truth | {"opening.0.center.1": -15}, rel=1e-3)


def test_a_search_that_is_stopped_by_such_values_says_so():
    def model(values):
        if values["a"] > 1:
            raise ob.InputError("The wall breaks the surface.")
        return values["a"] * STREET.exact.value / 2

    found = estimate(model, [Unknown("a", 0, 5, 0.5)], STREET.readings(0), LEVEL_SURFACE, 1e-6)
    assert not found.converged
    assert "did not converge" in found.warnings[0]
    assert "breaks the surface" in found.warnings[0]


@pytest.mark.parametrize("readings", [CAVERN.exact, CAVERN.readings(1)], ids=["exact", "noisy"])
def test_keys_that_cannot_be_told_apart_are_named(readings):
    """Displacement depends on the unit weight and the modulus only through their ratio."""
    with pytest.warns(ob.AccuracyWarning, match="cannot tell ground.young and ground.unit_weight apart"):
        found = ob.fit(MINED, readings, CAVERN.vary | {"ground.unit_weight": (15, 30)})
    assert found.indistinguishable == (("ground.young", "ground.unit_weight"),)
    weight, k0 = found.parameters["ground.unit_weight"], found.parameters["ground.k0"]
    assert (weight.low, weight.high, weight.identifiable, k0.identifiable) == (15, 30, False, True)
    plain = CAVERN.fit(readings).parameters["ground.k0"]
    assert (k0.low, k0.high) == pytest.approx((plain.low, plain.high), rel=1e-3)


def test_a_key_that_is_not_felt_is_named_and_left_alone():
    found = fit_quietly(BORED, STREET.readings(1), STREET.vary | {"ground.young": (1e4, 1e6)})
    assert found.unfelt == ("ground.young",)
    assert found.values["ground.young"] == pytest.approx(CLAY["young"], rel=1e-3)
    assert found.degrees_of_freedom == len(LEVELS) - 3
    assert ["do not feel ground.young" in text for text in found.warnings] == [True]


def test_a_value_on_a_bound_is_named():
    found = fit_quietly(BORED, STREET.readings(1), STREET.vary | {PERCENT: (0.1, 1.2)})
    assert found.values[PERCENT] == found.parameters[PERCENT].high == 1.2
    assert found.as_dict()["on_bound"] == [PERCENT]
    assert f"{PERCENT} ended on its upper bound" in found.warnings[0]


@pytest.mark.parametrize("with_std", [True, False])
@pytest.mark.parametrize("wrong", [(4,), (3, 11)])
def test_outliers_are_named(with_std, wrong):
    readings = STREET.readings(2, with_std)
    found = STREET.fit(replace(readings, value=readings.value + 0.005 * np.isin(np.arange(15), wrong)))
    assert found.outliers == wrong
    assert f"reading {wrong[0]} by +" in found.warnings[-1]


@pytest.mark.parametrize("with_std", [True, False])
def test_a_model_of_the_wrong_shape_is_a_poor_fit(with_std):
    found = fit_quietly(BORED, STREET.readings(1, with_std), {PERCENT: (0.1, 5), OVAL: (-1, 3)})
    assert any("poor" in text for text in found.warnings)


def test_a_std_in_the_wrong_unit_is_doubted():
    found = fit_quietly(BORED, STREET.readings(0, with_std=False), {PERCENT: (0.1, 5)}, std=0.3)
    assert "std is 300 mm" in found.warnings[-1]


def test_as_many_readings_as_unknowns_need_a_std_for_an_interval():
    vary = {PERCENT: (0.1, 5)}
    bare, stated = (fit_quietly(BORED, STREET.readings(0, with_std)[7], vary) for with_std in (False, True))
    assert (bare.parameters[PERCENT].low, bare.parameters[PERCENT].high) == (0.1, 5)
    assert stated.parameters[PERCENT].high - stated.parameters[PERCENT].low < 0.3
    assert all("no more readings than unknowns" in found.warnings[-1] for found in (bare, stated))


def test_readings_from_a_stage_find_the_second_tunnel_alone():
    second = {**BORED["opening"][0], "center": [14, -15]}
    stages = [{"name": "west", "relief": {"0": 1}}, {"name": "east", "relief": {"1": 1}}]
    twin = {**BORED, "opening": [*BORED["opening"], second], "stage": stages}
    key = "opening.1.ground_loss.percent"
    site = Site(twin, {key: 2.2}, {key: (0.1, 5)}, LEVELS.zeroed_at("west"))
    found = ob.fit(twin, replace(site.exact, since=None), site.vary, since="west")
    assert found.values[key] == pytest.approx(2.2, rel=1e-5)


def test_a_function_may_stand_for_the_case():
    def problem(values):
        loss = ob.GroundLoss(values["loss"], ovalization=0.7)
        return ob.Problem(ob.Ground(**CLAY), ob.Opening(ob.Profile.circle((1.5, -15), 3), ground_loss=loss))

    assert ob.fit(problem, STREET.exact, {"loss": (0, 5)}).values["loss"] == pytest.approx(1.8, rel=1e-5)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "Nothing is varied"),
        ({"ground.yung": (1, 2)}, "Did you mean 'young'"),
        ({"opening.1.radius": (1, 2)}, "leads nowhere"),
        ({"opening.0.center": (1, 2)}, "Only a number"),
        ({PERCENT: (5, 1)}, "rising order"),
        ({PERCENT: 5}, "list of numbers"),
        ({PERCENT: (60, 70)}, "out of range"),
    ],
)
def test_bad_keys_and_bounds_are_refused(vary, message):
    with pytest.raises(ob.InputError, match=message):
        ob.fit(BORED, STREET.exact, vary)


def test_a_coarse_search_gives_the_intervals_of_a_fine_one(monkeypatch):
    readings = LINING.readings(0)
    fine = LINING.fit(readings)
    monkeypatch.setattr(coarse_search, "DEAR_NODES", 0)
    coarse = LINING.fit(readings)
    assert coarse.values != fine.values
    assert coarse.solution.diagnostics.error_estimate <= ob.Integral().tol
    for key, wanted in fine.parameters.items():
        got = coarse.parameters[key]
        slack = 0.02 * (wanted.high - wanted.low)
        assert (got.low, got.value, got.high) == pytest.approx((wanted.low, wanted.value, wanted.high), abs=slack)


def test_a_tolerance_that_the_case_gives_is_kept_in_the_search(monkeypatch):
    site = replace(CAVERN, tables=MINED | {"method": {"tol": ob.Integral().tol}})
    monkeypatch.setattr(coarse_search, "DEAR_NODES", 0)
    found = site.fit(site.readings(0))
    assert not coarse_search.is_worthwhile(found.case)
    assert coarse_search.is_worthwhile(CAVERN.fit(site.readings(0)).case)


def test_a_coarse_search_that_errs_is_run_again(monkeypatch):
    class TooSoft:
        def solve(self, problem):
            return ob.solve(replace(problem, ground=replace(problem.ground, young=0.9 * problem.ground.young)))

    monkeypatch.setattr(coarse_search, "DEAR_NODES", 0)
    monkeypatch.setattr(coarse_search, "COARSE", TooSoft())
    assert CAVERN.fit(CAVERN.exact).values == pytest.approx(CAVERN.truth, rel=1e-4)


def test_readings_of_the_wrong_sign_are_named():
    found = fit_quietly(BORED, replace(STREET.exact, value=-STREET.exact.value), {PERCENT: (0.1, 5)})
    assert any("opposite directions" in warning for warning in found.warnings)


def test_the_trough_width_is_referred_to_the_gaussian_fit():
    found = fit_quietly(BORED, STREET.exact, {PERCENT: (0.1, 5), "opening.0.ground_loss.trough_width": (0.2, 0.8)})
    assert "only the Gaussian trough" in found.warnings[0]
