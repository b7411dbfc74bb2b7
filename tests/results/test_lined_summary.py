"""What is said of a lined problem: its summary, warnings, report and lining.csv; and strength in effective stress."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import overbreak as ob
from overbreak.io.lining_table import write_lining_table
from overbreak.report.page import report_page
from overbreak.report.terminal import summary_text
from overbreak.results.plausibility import works_warnings
from overbreak.results.summary import Reporting, summary_of

P = ob.Profile
QUICK = ob.Integral(1e-3)
GROUND = ob.Ground(50e3, 0.3, 20, k0=0.6)
CIRCLE = P.circle((0, -12), 3)
LINING = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, compressive_strength=30e3)
BARS = ob.Reinforcement(inner_area=1e-3, outer_area=1e-3, cover=0.05)
SOIL = ob.MohrCoulomb(cohesion=40, friction_angle=25)


def solved(lining, ground=GROUND, **options):
    return ob.solve(ob.Problem(ground, ob.Opening(CIRCLE, lining=lining), **options), QUICK)


@pytest.fixture(scope="module")
def twin():
    """It has one of everything. The west wall is 0.1 m too wide, and 0.15 m to the right of its design."""
    reinforced = replace(LINING, reinforcement=BARS)
    west = ob.Opening(P.circle((-5.85, -14), 3.1), design=P.circle((-6, -14), 3), name="west", lining=reinforced)
    unchecked = replace(LINING, thickness=None, inner=P.circle((6, -14), 2.7), compressive_strength=None)
    east = ob.Opening(P.circle((6, -14), 3), name="east", lining=unchecked)
    stages = [
        ob.Stage("west dug", relief={"west": 0.4}),
        ob.Stage("=west, <lined>", install=["west"], relief={"west": 1}),
        ob.Stage("east", install=["east"], relief={"east": 1}),
    ]
    ground = replace(GROUND, water_table=-5, field_stress=ob.FieldStress(20, 10))
    zone = ob.Zone(P.circle((6, -14), 4.5), 200e3, 0.25)
    return ob.solve(ob.Problem(ground, [west, east], zones=zone, stages=stages, earthquake=ob.Earthquake(1e-3)), QUICK)


def test_each_stage_has_a_summary_of_what_stands(twin):
    summaries = [ob.summarize(stage, strength=SOIL) for stage in twin.stages]
    assert json.loads(json.dumps(summaries[-1], allow_nan=False))["linings"][1]["inner"]["shape"] == "circle"
    standing = [[len(opening["linings"]) for opening in summary["openings"]] for summary in summaries]
    assert standing == [[0, 0], [1, 0], [1, 1], [1, 1]]
    assert [len(summary["history"]) for summary in summaries] == [1, 2, 3, 4]
    west, east = summaries[0]["openings"]
    assert (west["relief"], east["dug"], east["overstress"]["area"]) == (0.4, False, 0)


def test_a_rings_figures(twin):
    solution = twin.stages["east"]
    summary = ob.summarize(solution)
    [ring] = summary["openings"][0]["linings"]
    forces = solution.lining()
    at = forces.moment.argmin()
    assert ring["moment_min"] == {"value": forces.moment[at], "x": forces.x[at], "y": forces.y[at]}
    assert ring["shear_max"]["value"] == np.abs(forces.shear).max()
    assert ring["capacity"]["factor_of_safety"] == ob.lining_capacity(solution).factor_of_safety
    assert (ring["volume"], ring["design_volume"]) == pytest.approx(np.pi * (np.array([3.1, 3]) ** 2 - 2.7**2))
    assert ring["least_thickness"]["value"] == pytest.approx(0.25, abs=1e-4)
    assert ring["least_thickness"]["x"] < -8.6
    assert summary["design"]["openings"][0]["linings"][0]["volume"] == pytest.approx(ring["design_volume"])


def test_the_terminal_and_the_report(twin):
    summary = summary_of(twin, Reporting())
    text = summary_text(summary)
    page = report_page(summary, {}, "", {})
    for words in ("least factor of safety", "earthquake, reversed", "on the design", "EN 1992-1-1", "Movement by"):
        assert words in text
        assert words in page
    for words in ("water table", "field stress", "Zone 0", "1000, 1000 mm²/m", "sheared by 0.1 %", "&lt;lined&gt;"):
        assert words in page
    assert "None" not in text + page
    assert "not yet dug" in summary_text(summary_of(twin.stages[0], Reporting()))


def test_lining_csv(twin, tmp_path):
    write_lining_table(twin, tmp_path / "lining.csv")
    rows = list(csv.DictReader((tmp_path / "lining.csv").read_text(encoding="utf-8").splitlines()))
    west = [row for row in rows if row["opening"] == "0"]
    stages = list(dict.fromkeys(row["stage"] for row in west))
    assert stages == ["'=west, <lined>", "east", "earthquake", "earthquake, reversed"]
    moments = [float(row["moment_kNm_per_m"]) for row in west if row["stage"] == "earthquake"]
    assert moments == pytest.approx(twin.lining().moment)
    least = min(float(row["factor_of_safety"]) for row in west)
    assert least == pytest.approx(ob.lining_capacity(twin).factor_of_safety)
    assert {row["factor_of_safety"] for row in rows if row["opening"] == "1"} == {"nan"}


def test_a_factor_under_1_draws_a_warning():
    [warning] = ob.summarize(solved(LINING))["warnings"]
    assert "ring 0: its factor of safety is 0." in warning
    assert ob.summarize(solved(replace(LINING, reinforcement=BARS)))["warnings"] == []


def test_a_slipping_contact_in_tension_draws_a_warning():
    """With all the relief before it, a ring hangs from the ground by its own weight."""
    slipping = replace(LINING, contact="slip", compressive_strength=None)
    assert ob.summarize(solved(slipping))["warnings"] == []
    hanging = ob.Opening(P.circle((0, -300), 3), lining=replace(slipping, installed_at=1))
    summary = ob.summarize(ob.solve(ob.Problem(replace(GROUND, unit_weight=0), hanging), QUICK))
    [warning] = summary["warnings"]
    assert "slipping contact is in tension" in warning
    # By statics, far from the surface: a pressure p cos θ round a radius R carries a weight of πRp.
    tension = summary["openings"][0]["linings"][0]["contact_tension"]
    assert tension["value"] == pytest.approx(25 * (3**2 - 2.7**2) / 3, rel=0.02)
    assert tension["y"] == pytest.approx(-297, abs=0.01)


@pytest.mark.parametrize(
    "changes",
    [
        {"young": 30e3},
        {"young": 30e9},
        {"unit_weight": 2400},
        {"compressive_strength": 30},
        {"tensile_strength": 2.5},
        {"reinforcement": replace(BARS, yield_strength=500)},
    ],
)
def test_slips_in_a_linings_units(changes):
    [warning] = works_warnings(ob.Problem(GROUND, ob.Opening(CIRCLE, lining=replace(LINING, **changes))))
    assert warning.startswith("Opening 0, ring 0: " + next(iter(changes)).replace("reinforcement", "yield_strength"))


def test_slips_in_the_units_of_a_zone_and_a_field_stress():
    rock = ob.Ground(20e6, 0.25, 0, k0=1, field_stress=ob.FieldStress(30, 15))
    zone, stress = works_warnings(ob.Problem(rock, CIRCLE, zones=ob.Zone(P.circle((0, -12), 4), 8000, 0.25)))
    assert zone.startswith("Zone 0: young is 8000 kPa")
    assert stress.startswith("field_stress: major is 30 kPa")


def test_a_soft_zone_does_not_escape_the_check_of_movement():
    problem = ob.Problem(ob.Ground(5e6, 0.3, 20, k0=1), CIRCLE, zones=ob.Zone(P.circle((0, -12), 6), 600, 0.3))
    stiff_lining = replace(problem, openings=ob.Opening(CIRCLE, lining=LINING))
    assert any("too large for small strains" in text for text in QUICK.solve(problem).warnings)
    assert not any("small strains" in text for text in QUICK.solve(stiff_lining).warnings)


def test_strength_takes_effective_stress():
    """Far from the tunnel, 20 m under water: σ'v = 400 - 196.2 kPa, and σ'h is 0.6 of that."""
    field = ob.solve(ob.Problem(replace(GROUND, water_table=0), P.circle((0, -20), 0.01)), QUICK).at(50, -20)
    assert field.pore_pressure == pytest.approx(196.2)
    assert field.strength_factor(SOIL) == pytest.approx(SOIL.strength_factor(-203.8, -122.28, -122.28), rel=1e-4)


def test_a_bare_wall_under_water_is_in_effective_tension():
    solution = ob.solve(ob.Problem(replace(GROUND, water_table=0), CIRCLE), QUICK)
    assert solution.wall().in_tension(SOIL).all()
    [zone] = ob.overstress(solution, SOIL)
    assert 1 < zone.tension_area < zone.area


def test_the_grounds_criterion_does_not_apply_in_a_ring():
    solution = solved(replace(LINING, installed_at=0.9))
    field = solution.at([2.85, 3.5], -12)
    assert np.isnan(field.strength_factor(SOIL)).tolist() == [True, False]
    assert not field.in_tension(SOIL)[0]
    [zone] = ob.overstress(solution, SOIL)
    assert 0 < zone.depth < zone.area < 100
