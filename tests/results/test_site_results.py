"""What is read from a solution over a base, under terrain, in layers and in plastic ground."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

import overbreak as ob
from overbreak.plot.sheets import new_figure
from overbreak.report.page import report_page
from overbreak.report.terminal import summary_text
from overbreak.results import damage, plausibility
from overbreak.results.grid import doubled_areas, ground_grid
from overbreak.results.summary import Reporting, summary_of

TUNNEL = ob.Profile.circle((0, -12), 3)
TERRAIN = [(-20, -5), (-5, -2), (5, 3), (20, 0)]
HILL = ob.Ground(50e3, 0.3, 20, k0=0.6, base=-25, terrain=TERRAIN)
ROCK = ob.Layer([(-20, -16), (20, -10)], 400e3, 0.25, 22, 0.8)
WINDOW = (-20, -40, 20, 10)


def solved(problem, tol=1e-2):
    pytest.importorskip("ngsolve")
    return ob.Elements(tol).solve(problem)


@pytest.fixture(scope="module")
def hillside():
    grout = ob.Zone(ob.Profile.circle((-3, -6), 5), 200e3, 0.3)  # through both the wall and the surface
    return solved(ob.Problem(HILL, TUNNEL, loads=ob.StripLoad((6, 10), 20), layers=ROCK, zones=grout))


@pytest.fixture(scope="module")
def squeezed():
    stress = ob.FieldStress(1000, 1000)
    ground = ob.Ground(1e6, 0.45, 0, 1, field_stress=stress, plastic=True, strength=ob.MohrCoulomb(400, 0))
    return solved(ob.Problem(ground, ob.Profile.circle((0, -200), 2)))


def test_grid_fills_the_ground_between_terrain_and_base_and_follows_the_layers():
    problem = ob.Problem(HILL, TUNNEL, layers=ROCK)
    grid = ground_grid(problem, WINDOW)
    x, y = np.array(TERRAIN).T
    areas = doubled_areas(grid.z[grid.triangles]) / 2
    assert areas.sum() == pytest.approx(np.trapezoid(y + 25, x) - TUNNEL.area, rel=1e-4)
    regions = problem.region_at(grid.z.real.copy(), grid.z.imag.copy())
    assert (regions >= 0).all()
    assert areas[np.ptp(regions[grid.triangles], axis=1) > 0].sum() < 0.02


def test_summary_over_a_base_is_valid_json_and_says_nothing_of_clamps(hillside):
    summary = summary_of(hillside, Reporting(strength=ob.MohrCoulomb(50, 30)))
    data = json.loads(json.dumps(summary.as_dict(), allow_nan=False))
    assert data["free_surface"] is None
    assert data["layers"][0]["young"] == ROCK.young
    middle = data["surface"]["middle_x"]
    assert data["surface"]["heave"] == pytest.approx(hillside.surface([middle]).uy[0])
    text = summary_text(summary)
    assert not any(word in text for word in ("clamp", "free surface", " inf", "nan"))
    assert "Layer 0" in report_page(summary, {}, "", {})


def test_wall_extremes_keep_clear_of_changes_in_the_ground(hillside):
    [opening] = ob.summarize(hillside)["openings"]
    places = np.array([place["x"] + 1j * place["y"] for place in opening["junctions"]])
    assert len(places) == 4
    assert np.sum(np.abs(places.imag + 13 - 0.15 * places.real) < 0.01) == 2  # on the top of the rock
    assert opening["leading"] == "at_standoff"
    peak = opening["hoop_min"]
    assert np.abs(places - peak["x"] - 1j * peak["y"]).min() > 0.99 * opening["junction_clearance"]


@pytest.mark.parametrize("draw", ["contours", "crosses"])
def test_sections_show_the_site(hillside, draw):
    ax = getattr(ob.plot, draw)(hillside, ax=new_figure("").add_subplot(), window=WINDOW)
    drawn = {artist.get_gid(): artist for artist in ax.get_children()}
    assert {"surface", "layer", "base", "zone"} <= drawn.keys()
    assert drawn["surface"].get_ydata().max() == 3
    assert [text.get_text() for text in ax.texts] == ["layer 0"]


def test_drawing_has_the_site(hillside, tmp_path):
    ezdxf = pytest.importorskip("ezdxf")
    ob.export.write_dxf(hillside, tmp_path / "site.dxf", window=WINDOW)
    layers = {entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "site.dxf").modelspace()}
    assert {"SURFACE", "BASE", "LAYER_0"} <= layers


def test_trough_of_incompressible_ground_over_a_base_has_the_volume_that_was_lost():
    opening = ob.Opening(TUNNEL, ground_loss=ob.GroundLoss(1))
    solution = solved(ob.Problem(ob.Ground(50e3, 0.499, 20, 1, base=-30), opening))
    assert ob.trough_measures(solution).volume == pytest.approx(0.01 * TUNNEL.area, rel=0.01)


def test_a_building_that_tilts_with_its_slope_has_no_strain():
    x = np.linspace(0, 10, 11)
    y = 0.5 * x
    part = damage._part(ob.Building("house", (0, 10), 6), x, y, ux=-0.002 * y, uy=0.002 * x)
    assert part.max_strain == pytest.approx(0, abs=1e-15)


def test_kinks_between_elements_do_not_split_a_building():
    problem = ob.Problem(ob.Ground(50e3, 0.3, 20, 1), ob.Opening(TUNNEL, ground_loss=ob.GroundLoss(1)))
    building = ob.Building("terrace", (-30, 12), 8)
    by_elements, by_integral = (ob.building_damage(found, building) for found in (solved(problem), ob.solve(problem)))
    assert [part.kind for part in by_elements.parts] == [part.kind for part in by_integral.parts]
    assert by_elements.max_strain == pytest.approx(by_integral.max_strain, rel=0.03)


def test_a_zone_keeps_its_own_strength():
    weak, strong = ob.MohrCoulomb(20, 20), ob.MohrCoulomb(2000, 40, 500)
    grout = ob.Zone(ob.Profile.circle((0, -12), 6), 100e3, 0.3, strength=strong)
    solution = ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, 0.2), TUNNEL, zones=grout))
    field = solution.at([0, 0], [-15.01, -19])
    stresses = np.array([field.major, field.minor, field.szz])
    expected = [strong.strength_factor(*stresses[:, 0]), weak.strength_factor(*stresses[:, 1])]
    assert field.strength_factor(weak) == pytest.approx(np.array(expected))
    assert field.sigma1[0] > 0
    assert not field.in_tension(weak).any()
    assert ob.overstress(solution, weak)[0].area == 0


def test_yielded_zone_is_the_plastic_annulus(squeezed):
    radius = 2 * math.exp((1000 - 400) / (2 * 400))  # a cavity in a Tresca solid: a exp((p - c) / 2c)
    [zone] = ob.yielded_zone(squeezed)
    assert zone.area == pytest.approx(math.pi * (radius**2 - 4), rel=0.03)
    assert zone.depth == pytest.approx(radius - 2, rel=0.15)
    assert (zone.shear_area, zone.tension_area, zone.reaches_surface) == (zone.area, 0, False)
    assert ob.overstress(squeezed, squeezed.problem.ground.strength)[0].area == zone.area


def test_plastic_summary_has_the_yielded_zone_in_place_of_overstress(squeezed):
    summary = ob.summarize(squeezed)
    [opening] = summary["openings"]
    assert "overstress" not in opening
    assert opening["yielded"]["area"] == ob.yielded_zone(squeezed)[0].area
    assert opening["strength_factor_min"]["value"] == 1
    assert summary["yielded_elsewhere"] == 0
    assert not any("elastic estimate" in note for note in summary["notes"])


def test_yield_is_exported_and_drawn(squeezed, tmp_path):
    ob.export.write_csv(squeezed.at([0, 3, 9], -200), tmp_path / "points.csv")
    table = np.genfromtxt(tmp_path / "points.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(table["yielded"], [np.nan, 1, 0])
    ax = ob.plot.contours(squeezed, "yielded", new_figure("").add_subplot())
    assert [text.get_text() for text in ax.get_legend().texts] == ["elastic", "yielded in shear"]


def test_elastic_ground_has_no_yielded_zone():
    with pytest.raises(ob.InputError, match="elastic"):
        ob.yielded_zone(ob.solve(ob.Problem(ob.Ground(50e3, 0.3, 20, 1), TUNNEL)))


@pytest.mark.parametrize(
    ("slip", "words"),
    [({"young": 400}, "MPa"), ({"unit_weight": 2200}, "density"), ({"young_gradient": 3}, "MPa/m")],
)
def test_slips_in_a_layer_are_named(slip, words):
    [warning] = plausibility.unit_warnings(ob.Problem(HILL, TUNNEL, layers=replace(ROCK, **slip)))
    assert warning.startswith("Layer 0: ")
    assert words in warning


def test_ground_that_starts_soft_and_stiffens_is_plausible():
    ground = replace(HILL, young=100, young_gradient=5000)
    assert not list(plausibility.unit_warnings(ob.Problem(ground, TUNNEL)))


def test_depths_of_readings_count_from_the_terrain(hillside, tmp_path):
    path = tmp_path / "levels.csv"
    path.write_text("x (m),depth (m),settlement (mm)\n5,0,3.1\n5,2,3.4\n20,0,0.4\n")
    readings = ob.read_readings(path, terrain=TERRAIN)
    assert readings.y.tolist() == [3, 1, 0]
    assert readings.predict(hillside) == pytest.approx(hillside.at([5, 5, 20], [3, 1, 0]).uy)
    with pytest.raises(ob.InputError, match="terrain"):
        ob.Readings.from_movements(x=[2, 5], uy=[-0.003, -0.002]).predict(hillside)
