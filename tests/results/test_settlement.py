"""Troughs and buildings in summaries, reports and figures."""

import json
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

import overbreak as ob
from overbreak.report.terminal import summary_text
from overbreak.results.settlement import FREE_MOVEMENT_NOTE, TROUGH_NOTE
from overbreak.results.summary import HEAVE_NOTE, USE_GROUND_LOSS_NOTE, Reporting, summary_of
from support import read_table

CLAY = ob.Ground(80e3, 0.45, 20, k0=1)
TERRACE = ob.Building("terrace", (-25, 6.5), 5.6)


def tunnel(x=0, percent=1.5):
    """By default that of Jones (2022), Example 13.2, which has TERRACE over it."""
    return ob.Opening(ob.Profile.circle((x, -18), 4), ground_loss=ob.GroundLoss(percent))


def summarize(openings, buildings=TERRACE, **options):
    return ob.summarize(ob.solve(ob.Problem(CLAY, openings, buildings=buildings, **options)))


@pytest.fixture(scope="module")
def jones():
    return ob.solve(ob.Problem(CLAY, tunnel(), buildings=[TERRACE, ob.Building("far $x^", (40, 60), 10)]))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_both_troughs_are_given_and_the_worse_rates_each_building(jones):
    summary = ob.summarize(jones)
    computed, gaussian = summary["troughs"]["computed"], summary["troughs"]["gaussian"]
    assert gaussian.pop("x") == pytest.approx(0, abs=1e-3)
    assert gaussian == pytest.approx({"volume": 0.754, "width": 9, "max_settlement": 0.0334}, rel=1e-3)
    assert computed["width"] / gaussian["width"] == pytest.approx(1.6, abs=0.05)
    near, far = summary["buildings"]
    assert (near["rated_on"], near["category"], far["rated_on"]) == ("gaussian", 2, "computed")
    assert near["max_strain"] == pytest.approx(1012.3e-6, rel=1e-3)
    assert far["max_strain"] > far["gaussian"]["max_strain"]
    assert {TROUGH_NOTE, FREE_MOVEMENT_NOTE} <= set(summary["notes"])
    assert summary["warnings"] == []


def test_ground_loss_is_told_as_settlement(jones):
    text = summary_text(summary_of(jones, Reporting()))
    assert "heave" not in text.lower()
    assert f"settlement at x = 0 {-1000 * float(jones.at(0, 0).uy):.3g} mm" in " ".join(text.split())
    assert "category 2, slight, on the Gaussian trough" in text


def test_heave_points_to_ground_loss():
    summary = summarize(tunnel().profile, buildings=())
    assert summary["notes"] == [HEAVE_NOTE, USE_GROUND_LOSS_NOTE]
    assert (summary["troughs"], summary["buildings"], summary["warnings"]) == (None, [], [])


def test_a_load_alone_is_not_heave():
    summary = summarize([], loads=ob.StripLoad((10, 30), 100))
    assert summary["warnings"] == [] and USE_GROUND_LOSS_NOTE not in summary["notes"]
    assert summary["buildings"][0]["gaussian"] is None


@pytest.mark.parametrize(
    ("openings", "building", "words"),
    [
        (tunnel(percent=0.015), TERRACE, "give percent = 1.5."),
        (tunnel(percent=15), TERRACE, "collapse"),
        (tunnel().profile, TERRACE, "rated on heave"),
        ([tunnel(), tunnel(20).profile], (), "includes heave"),
        (tunnel(), replace(TERRACE, x=(170, 190)), "reaches the clamped surface"),
        (tunnel(), ob.Building("piled", (10, 30), 20, foundation_depth=16), "computed trough alone"),
    ],
)
def test_warnings(openings, building, words):
    (warning,) = summarize(openings, building)["warnings"]
    assert words in warning


def test_worse_damage_at_an_earlier_stage_is_a_warning():
    """The building hogs beside the first tunnel, and the second is bored under it."""
    stages = [ob.Stage("first", relief={"0": 1}), ob.Stage("second", relief={"1": 1})]
    summary = summarize([tunnel(), tunnel(18)], replace(TERRACE, x=(9, 25)), stages=stages)
    assert summary["buildings"][0]["category"] < 2
    (warning,) = summary["warnings"]
    assert "category 2" in warning and "'first'" in warning


def test_no_loss_is_reported_and_drawn():
    solution = ob.solve(ob.Problem(CLAY, tunnel(percent=0), buildings=TERRACE))
    assert summary_text(summary_of(solution, Reporting())).count("nothing settles") == 2
    assert not ob.plot.troughs(solution).lines[0].get_ydata().any()
    assert "category 0" in ob.plot.interaction(solution).get_title()


def test_the_figure_has_both_troughs_and_the_buildings(jones):
    ax = ob.plot.troughs(jones)
    ax.figure.canvas.draw()
    curves = {line.get_label(): line.get_data() for line in ax.lines}
    x, settlement = curves["computed"]
    assert settlement == pytest.approx(-1000 * jones.at(x, 0).uy)
    assert curves["Gaussian"][1].max() == pytest.approx(33.4, abs=0.05)
    drawn = {patch.get_label(): (patch.get_x(), patch.get_width()) for patch in ax.patches}
    assert drawn == {"2 slight": (-25, 31.5), "0 negligible": (40, 20)}
    assert ax.yaxis_inverted()


@pytest.mark.parametrize("x", [(-25, 6.5), (-6, 6), (12, 40)])
@pytest.mark.parametrize("percent", [0.5, 2, 6])
def test_the_point_lies_in_its_category_s_band(x, percent):
    trough, building = ob.GaussianTrough(0, 18, 8, percent), replace(TERRACE, x=x)
    ax = ob.plot.interaction(trough, building)
    (point,) = ax.lines[0].get_xydata()
    inside = [number for number, band in enumerate(ax.collections) if band.get_paths()[0].contains_point(point)]
    assert inside == [ob.building_damage(trough, building).category]


def test_a_building_is_found_by_name_or_index(jones):
    assert ob.plot.interaction(jones, "far $x^").get_title() == ob.plot.interaction(jones, 1).get_title()
    with pytest.raises(ob.InputError, match="one of these: 'terrace'"):
        ob.plot.interaction(jones, "school")
    with pytest.raises(ob.InputError, match="Give a Solution or a GaussianTrough"):
        ob.plot.troughs(jones.problem)


def test_the_metro_example(run):
    Path("metro.toml").write_text(run("example", "metro").stdout, encoding="utf-8")
    result = run("solve", "metro.toml", "-o", "out", "--compression-positive")
    assert "Warning" not in result.output and "heave" not in result.output
    summary = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))
    assert {"troughs.png", "interaction.png", "interaction_2.png"} <= set(summary["files"])
    assert summary["openings"][1]["ground_loss"] == {"percent": 2, "ovalization": 0.5, "trough_width": 0.5}
    page = Path("out/report.html").read_text(encoding="utf-8")
    for words in ("volume loss of 1.5 %", "foundation depth", "1.6 to 2 times too wide", "interaction diagram"):
        assert words in page
    twin = ob.GaussianTrough(-7, 16, 6.6, 1.5) + ob.GaussianTrough(7, 16, 6.6, 2)
    for name in ("surface", "movement"):
        table = read_table(f"out/{name}.csv")
        moved = twin.at(table["x_m"])
        last = table.dtype.names[-3:]
        assert last == ("gaussian_ux_m", "gaussian_uy_m", "gaussian_strain_compression_positive")
        assert np.array([table[column] for column in last]) == pytest.approx(np.array([moved.ux, moved.uy, -moved.exx]))
