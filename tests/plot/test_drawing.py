"""The drawing of a problem, and the titles and frames of the saved figures."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import overbreak as ob
from overbreak.plot.page import Page
from overbreak.plot.sheets import standard_figures
from overbreak.results.reporting import Reporting

ROCK = ob.Ground(5e6, 0.25, 26, k0=1.2)
CAVERN = ob.Opening(ob.Profile.circle((0, -405), 5), name="cavern $x^")


def drawn(draw, *arguments):
    ax = draw(*arguments, ax=Figure().add_subplot())
    ax.figure.draw_without_rendering()
    return ax


def shares(ax, low, high):
    """Of the axes' width and height, between two points."""
    return np.ptp(ax.transData.transform([low, high]), axis=0) / ax.bbox.size


def test_dimensions_are_those_given():
    lining = ob.Lining(thickness=0.35, young=30e6, poisson=0.2, unit_weight=25)
    west = ob.Opening(ob.Profile.ellipse((-6, -14), (4, 3)), name="west", lining=lining)
    east = ob.Opening(ob.Profile.circle((5, -14), 2.5), name="east")
    ax = drawn(ob.plot.problem, ob.Problem(ROCK, [west, east], loads=[ob.StripLoad((0, 9), 80)]))
    of_west = {"west", "span 8 m", "height 6 m", "cover 11 m", "lining\n0.35 m"}
    of_east = {"east", "span 5 m", "height 5 m", "cover 11.5 m"}
    assert {text.get_text() for text in ax.texts} == of_west | of_east | {"pillar 4.5 m", "80 kPa"}


def test_a_deep_opening_is_large_and_round_under_a_break():
    ax = drawn(ob.plot.problem, ob.Problem(ROCK, CAVERN))
    across, up = shares(ax, (-5, -410), (5, -400))
    assert up > 0.3
    assert across * ax.bbox.width == pytest.approx(up * ax.bbox.height)
    assert ax.get_ylim()[1] > 0
    assert [patch.get_gid() for patch in ax.patches].count("break") == 1


def test_loads_alone_are_drawn_and_a_solution_is_refused():
    problem = ob.Problem(ROCK, [], loads=[ob.StripLoad((0, 9), 80, name="raft")])
    assert [text.get_text() for text in drawn(ob.plot.problem, problem).texts] == ["raft 80 kPa"]
    with pytest.raises(ob.InputError, match="Give a Problem"):
        ob.plot.problem(ob.solve(problem))


def test_a_far_building_does_not_squash_the_trough():
    trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    ax = drawn(ob.plot.troughs, trough, ob.Building("farm", x=(3000, 3020), height=6))
    assert shares(ax, (-27, 0), (27, 0))[0] > 0.4
    assert ax.get_xlim()[1] > 3020


def test_each_figure_has_its_own_title_and_a_load_does_not_make_a_cavern_a_dot():
    solution = ob.solve(ob.Problem(ROCK, CAVERN, loads=[ob.StripLoad((-80, 80), 100)]))
    reporting = Reporting("Hall", strength=ob.MohrCoulomb(cohesion=9000, friction_angle=45))
    figures = {name: figure for name, _, figure in standard_figures(solution, reporting)}
    assert next(iter(figures)) == "problem"
    assert len({figure.get_suptitle() for figure in figures.values()}) == len(figures)
    assert figures["wall_stress"].get_suptitle().startswith(CAVERN.name)
    for name in ("stress", "crosses", "strength", "displacement", "deformed"):
        assert np.ptp(figures[name].axes[0].get_ylim()) < 3 * 10


@pytest.mark.parametrize("label", ["short", "long\n" * 12])
def test_a_page_cuts_nothing_off(label):
    page = Page("Title", "Case", 3, 4)
    text = page.add_subplot().set_ylabel(label)
    pixels = np.asarray(page.image().convert("L"))
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255
    assert text.get_window_extent().x0 >= 0
