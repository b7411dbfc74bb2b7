"""Studies of ground loss and of damage to buildings."""

import math

import numpy as np
import pytest
from scipy import stats

import overbreak as ob
from overbreak.results.settlement import FREE_MOVEMENT_NOTE, TROUGH_NOTE
from studies import CIRCLE, GROUND, rows

PERCENT = "opening.0.ground_loss.percent"
TUNNEL = CIRCLE | {"ground_loss": {"percent": 1}}
TERRACE = {"name": "terrace", "x": [4, 26], "height": 9}
HALL = {"name": "hall", "x": [-16, -2], "height": 14, "foundation_depth": 2}


def street(study, buildings=(TERRACE, HALL), opening=TUNNEL):
    tables = {"ground": GROUND, "opening": [opening], "building": list(buildings), "method": {"tol": 1e-3}}
    return ob.Study(tables | {"study": study})


def test_a_sweep_of_ground_loss_gives_both_troughs_and_each_building(tmp_path):
    study = street({"sweep": {PERCENT: [0.5, 3]}})
    summary = ob.run_study(study, tmp_path, workers=1).summary

    for row, percent in zip(rows(tmp_path), [0.5, 3], strict=True):
        volume = percent / 100 * math.pi * 4**2
        assert float(row["gaussian_trough_volume_m3_per_m"]) == pytest.approx(volume, rel=1e-4)
        assert float(row["gaussian_settlement_max_m"]) == pytest.approx(volume / (7.5 * math.sqrt(2 * math.pi)))
        assert float(row["trough_width_m"]) > float(row["gaussian_trough_width_m"])
        solution = study.case(int(row["case"])).solve()
        hall = solution.problem.buildings[1]
        strains = [ob.building_damage(source, hall).max_strain for source in (solution, ob.gaussian_trough(solution))]
        assert float(row["building1_max_strain"]) == pytest.approx(max(strains))

    assert [building["name"] for building in summary["buildings"]] == ["terrace", "hall"]
    assert "category" not in summary["buildings"][0]  # a sweep's counts are no probabilities
    assert summary["worst"]["greatest_building_strain"][0][PERCENT] == 3
    assert "relative_heave_m" not in summary["worst"]
    assert summary["notes"][:2] == [TROUGH_NOTE, FREE_MOVEMENT_NOTE]
    assert (tmp_path / "settlement.png").exists()


def test_the_probability_of_each_category_is_that_of_the_loss_that_causes_it(tmp_path):
    """Strain is in proportion to the loss, so the loss's own distribution gives the exact probabilities."""
    loss = {"distribution": "lognorm", "s": 0.6, "scale": 1.2}
    study = street({"random": {"samples": 60, "seed": 3, "vary": {PERCENT: loss}}}, [TERRACE])
    [terrace] = ob.run_study(study, tmp_path, workers=1).summary["buildings"]

    first = rows(tmp_path)[0]
    strain_for_1_percent = float(first["building_max_strain"]) / float(first[PERCENT])
    limits = np.array([0, 5e-4, 7.5e-4, 1.5e-3, 3e-3])  # Boscardin and Cording (1989)
    exact = stats.lognorm(s=0.6, scale=1.2).sf(limits / strain_for_1_percent)
    for found, truth in zip(terrace["category_or_worse"], exact, strict=True):
        assert found["interval_95"][0] <= truth <= found["interval_95"][1]
    assert sum(terrace["cases_by_category"]) == 60
    assert (tmp_path / "damage.png").exists()


def test_a_building_rated_on_heave_is_a_warning_in_its_row(tmp_path):
    study = street({"sweep": {"building.0.height": [6, 12]}}, [TERRACE], CIRCLE)
    summary = ob.run_study(study, tmp_path, workers=1).summary
    assert summary["with_warnings"] == 2
    assert "settlement_max_m" not in rows(tmp_path)[0]
    assert rows(tmp_path)[0]["building_rated_on"] == "computed"


def test_failed_cases_are_in_no_category(tmp_path):
    summary = ob.run_study(street({"sweep": {"building.0.height": [-1, 9]}}), tmp_path, workers=1).summary
    assert summary["failed"] == 1
    assert sum(summary["buildings"][0]["cases_by_category"]) == 1


def test_a_base_gives_the_computed_trough_without_ground_loss(tmp_path):
    pytest.importorskip("ngsolve")
    ground = GROUND | {"base": -21, "k0": 0.3}
    tables = {"ground": ground, "opening": [CIRCLE], "method": {"tol": 1e-2}}
    study = ob.Study(tables | {"study": {"sweep": {"opening.0.support_pressure": [0, 900]}}})
    summary = ob.run_study(study, tmp_path, workers=1).summary
    settling, heaving = rows(tmp_path)

    assert list(settling)[-4:] == ["version", "settlement_max_m", "trough_width_m", "trough_volume_m3_per_m"]
    trough = ob.trough_measures(study.case(0).solve())
    assert float(settling["settlement_max_m"]) == pytest.approx(trough.max_settlement, rel=1e-3)
    assert float(settling["trough_volume_m3_per_m"]) == pytest.approx(trough.volume, rel=1e-3)
    assert heaving["settlement_max_m"] == heaving["error"] == ""
    assert [case["case"] for case in summary["worst"]["greatest_settlement_m"]] == [0]
    assert any("leaves out 1 of the solved cases" in note for note in summary["notes"])
    assert (tmp_path / "settlement.png").exists()
