"""Likely slips in a lined problem, openings by name, and what figures show of deep and cornered rings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import overbreak as ob
from overbreak.plot.linings import rounded
from overbreak.results.contact import water_shortfall
from overbreak.results.plausibility import unit_warnings

P = ob.Profile
QUICK = ob.Integral(1e-3)
GROUND = ob.Ground(50e3, 0.3, 20, k0=0.6)
CIRCLE = P.circle((0, -12), 3)
LINING = ob.Lining(thickness=0.3, young=30e6, poisson=0.2, unit_weight=25, compressive_strength=30e3)
ROCK = ob.Ground(15e6, 0.25, 0, k0=1, field_stress=ob.FieldStress(12e3, 8e3))
SOUND_CASES = [
    *sorted((Path(__file__).parents[1] / "data" / "lined").glob("*.toml")),
    *sorted((Path(ob.__file__).parent / "cases").glob("lined*.toml")),
]


def lined(ground=GROUND, profile=CIRCLE, stages=(), **changes):
    return ob.Problem(ground, ob.Opening(profile, name="west", lining=replace(LINING, **changes)), stages=stages)


def bars(area):
    return ob.Reinforcement(inner_area=area, outer_area=area, cover=0.05)


def new_axes():
    return Figure().subplots()


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (lined(stages=[ob.Stage(relief={"west": 0.4}), ob.Stage(install=["west"], relief={"west": 0.6})]), "40 % of"),
        (lined(replace(ROCK, k0=0.5, water_table=-2)), "adds 0.5 times the pore pressure"),
        (lined(reinforcement=bars(0.1)), "66.7 % of the section"),
        (lined(reinforcement=bars(0.01), thickness=None, inner=P.circle((0, -12), 2.7)), "% of the section"),
        (lined(replace(GROUND, unit_weight=0)), "The ground has no stress"),
    ],
)
def test_a_slip_draws_one_warning(problem, message):
    [warning] = unit_warnings(problem)
    assert message in warning


@pytest.mark.parametrize("path", SOUND_CASES, ids=lambda path: path.stem)
def test_sound_cases_are_quiet(path):
    problem = ob.read_case(path).problem
    assert not list(unit_warnings(problem))
    if problem.ground.water_table is not None:
        assert water_shortfall(ob.solve(problem, QUICK), 0) is None


@pytest.mark.parametrize(("installed_at", "count"), [(0, 0), (0.7, 1)])
def test_a_late_ring_misses_the_waters_pressure(installed_at, count):
    solution = ob.solve(lined(replace(GROUND, water_table=0), installed_at=installed_at), QUICK)
    assert sum("under the pore pressure" in text for text in ob.summarize(solution)["warnings"]) == count


def test_an_opening_is_found_by_its_name():
    east = ob.Opening(P.circle((12, -12), 2), name="east", lining=LINING)
    solution = ob.solve(ob.Problem(GROUND, [CIRCLE, east]), QUICK)
    for read in (
        lambda opening: solution.wall(opening).hoop,
        lambda opening: solution.wall_at([1], opening).hoop,
        lambda opening: solution.lining(opening).moment,
        lambda opening: solution.lining_at([1], opening).moment,
        solution.problem.cover,
        lambda opening: ob.wall_movement(solution, opening).crown,
        lambda opening: ob.lining_capacity(solution, opening).factor_of_safety,
        lambda opening: ob.plot.wall_stress(solution, opening, new_axes()).dataLim.bounds,
        lambda opening: ob.plot.lining_forces(solution, "moment", opening, ax=new_axes()).dataLim.bounds,
        lambda opening: ob.plot.lining_contours(solution, "minor", opening, new_axes()).get_xlim(),
        lambda opening: ob.plot.capacity(solution, "moment", opening, ax=new_axes()).dataLim.bounds,
    ):
        np.testing.assert_array_equal(read("east"), read(1))
        with pytest.raises(ob.InputError, match="Did you mean 'east'"):
            read("eats")


def test_an_inner_face_in_another_frame():
    with pytest.raises(ob.InputError, match="inner face lies away from the wall"):
        lined(thickness=None, inner=P.circle((0, 0), 2.7))


def test_a_deep_tunnel_fills_its_deformed_figure():
    solution = ob.solve(lined(replace(ROCK, water_table=-10), P.circle((0, -500), 3)), QUICK)
    assert ob.plot.deformed(solution, ax=new_axes()).dataLim.height < 9


def test_the_summary_and_the_figures_agree_on_a_cornered_ring():
    solution = ob.solve(lined(profile=P.d_shape((0, -12), 3, 2)), ob.Integral(1e-2))
    [ring] = ob.summarize(solution)["openings"][0]["linings"]
    for force in ("thrust", "moment"):
        labels = {text.get_text() for text in ob.plot.lining_forces(solution, force, ax=new_axes()).texts}
        assert labels == {rounded(ring[f"{force}_{end}"]["value"]) for end in ("min", "max")}
