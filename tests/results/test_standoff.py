"""The stress a short way inside the ground, against Kirsch and against a search along shapely's buffer."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import overbreak as ob
from blasted import DESIGN, ROCK, faceted_wall, wavy_wall
from overbreak.geometry.comparison import region
from support import kirsch

P = ob.Profile
STRENGTH = ob.MohrCoulomb(800, 35)


def standoff(openings, method=None, **options):
    summary = ob.summarize(ob.solve(ob.Problem(ROCK, openings), method), **options)
    return summary["openings"][0]["at_standoff"]


@pytest.mark.parametrize("method", [ob.Integral(), ob.Series()], ids=lambda method: method.name)
def test_a_deep_circle_gives_kirschs_stress(method):
    depth = 4000
    solution = ob.solve(ob.Problem(replace(ROCK, young=5e7), P.circle((0, -depth), 2)), method)
    found = ob.summarize(solution)["openings"][0]["at_standoff"]
    wanted = kirsch(np.array(2.1 + 0j), 2, -0.7 * 26 * depth, -26 * depth)["syy"]
    assert found["distance"] == pytest.approx(0.1) and found["strength_factor"] is None
    assert found["sigma3"]["value"] == pytest.approx(wanted, rel=2e-3)
    assert (abs(found["sigma3"]["x"]), found["sigma3"]["y"]) == pytest.approx((2.1, -depth), abs=0.02)


@pytest.mark.parametrize(
    ("profiles", "distance"),
    [
        ([DESIGN], 0.25),
        ([DESIGN.filleted(0.02)], 0.05),
        ([faceted_wall(0)], 0.25),
        ([wavy_wall(1)], 0.6),
        ([P.polygon([(0, -20), (10, -20), (10, -17), (4, -17), (4, -12), (0, -12)])], 1.0),
        ([P.circle((0, -5.1), 5)], 0.25),
        ([P.circle((0, -20), 4), P.circle((7.3, -21), 3)], 0.3),
    ],
    ids=["sharp", "fillet", "faceted", "wavy", "L", "thin cover", "thin pillar"],
)
def test_the_worst_is_that_of_a_fine_search(profiles, distance):
    solution = ob.solve(ob.Problem(ROCK, profiles), ob.Integral(1e-4))
    found = ob.summarize(solution, strength=STRENGTH, standoff=distance)["openings"][0]["at_standoff"]
    ring = region(profiles[0]).buffer(distance, quad_segs=200).exterior.segmentize(distance / 100)
    x, y = shapely.get_coordinates(ring).T
    kept = np.all([y <= 0, *(other.distance(x, y) >= distance for other in profiles[1:])], axis=0)
    field = solution.at(x[kept], y[kept])
    for name, values in (("sigma3", field.sigma3), ("strength_factor", field.strength_factor(STRENGTH))):
        worst = found[name]
        assert worst["value"] == pytest.approx(values.min(), rel=3e-3)
        assert profiles[0].distance(worst["x"], worst["y"]) == pytest.approx(distance)
    assert solution.at(found["sigma3"]["x"], found["sigma3"]["y"]).sigma3 == pytest.approx(found["sigma3"]["value"])


def test_a_small_fillet_hardly_changes_it():
    sharp, rounded = (standoff(profile)["sigma3"]["value"] for profile in (DESIGN, DESIGN.filleted(0.02)))
    assert rounded == pytest.approx(sharp, rel=0.01)


def test_design_and_as_built_share_the_distance_and_the_sign():
    solution = ob.solve(ob.Problem(ROCK, ob.Opening(wavy_wall(0), design=DESIGN)), ob.Integral(1e-3))
    plain, flipped = (ob.summarize(solution, compression_positive=flip) for flip in (False, True))
    built, designed = (figures["openings"][0]["at_standoff"] for figures in (plain, plain["design"]))
    assert built["distance"] == designed["distance"] == pytest.approx(0.25)
    assert designed["sigma3"]["value"] == pytest.approx(standoff(DESIGN)["sigma3"]["value"], rel=2e-3)
    assert flipped["openings"][0]["at_standoff"]["sigma3"] == {**built["sigma3"], "value": -built["sigma3"]["value"]}


def test_ground_too_thin_for_the_curve_is_noted():
    def first_opening(profiles, **options):
        return ob.summarize(ob.solve(ob.Problem(ROCK, profiles)), **options)["openings"][0]

    assert "leave out cover" in first_opening(P.circle((0, -5.1), 5))["notes"][0]
    assert first_opening(faceted_wall(0, 12))["notes"] == []
    hemmed_in = [P.circle((0, -1), 0.5), *(P.circle((x, y), 2) for x, y in ((-3.5, -2.3), (3.5, -2.3), (0, -5)))]
    assert first_opening(hemmed_in, standoff=3)["at_standoff"]["sigma3"] is None


@pytest.mark.parametrize(("name", "leads"), [("horseshoe", True), ("case1", False)])
def test_what_leads_the_terminal_and_the_report(run, name, leads):
    Path("case.toml").write_text(run("example", name).stdout + "\n[output]\nstandoff = 0.5\n")
    assert "0.5 m inside the ground" in run("solve", "case.toml").stdout
    printed = run("solve", "case.toml", "-o", "out", "--no-plots", "--standoff", 0.4).stdout
    page = Path("out/report.html").read_text(encoding="utf-8")
    for text in (printed, page):
        assert (text.index("at the standoff") < text.index("along the wall")) == leads
    assert json.loads(Path("out/summary.json").read_text())["openings"][0]["at_standoff"]["distance"] == 0.4
    assert "standoff = 0.4" in page
    assert "Give a positive value" in run("solve", "case.toml", "--standoff", 0, status=2).stderr
