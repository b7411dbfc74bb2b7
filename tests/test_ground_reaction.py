"""The convergence-confinement diagram, against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

import overbreak as ob
from cavities import deep_hole, salencon
from overbreak.cli.solve import solve as solve_command

LINING = ob.Lining(thickness=0.1, young=30e6, poisson=0.2, unit_weight=25, installed_at=0.45)
# Lamé's thick ring, with radii of 1 and 0.9, in plane strain
RING_STIFFNESS = 30e6 * (1 - 0.9**2) / (1.2 * (0.6 + 0.9**2))
CASE = """
[ground]
young = 50e3
poisson = 0.3
unit_weight = 20
k0 = 0.5
{more}

[[opening]]
shape = "circle"
center = [0, -12]
radius = 3
"""


def elastic_hole(**opening):
    problem = deep_hole(1e6, 0.25, 5e3, ob.MohrCoulomb(1, 30), **opening)
    return replace(problem, ground=replace(problem.ground, plastic=False))


def test_elastic_curve_is_kirschs_line_and_meets_lames_ring():
    curve = ob.ground_reaction(elastic_hole(lining=LINING))
    ground_stiffness = 1e6 / 1.25
    assert curve.relief[[0, -1]].tolist() == [0, 1]
    assert curve.pressure == pytest.approx(5e3 * (1 - curve.relief))
    for movement in (curve.convergence, curve.sides):
        assert movement == pytest.approx(5e3 * curve.relief / ground_stiffness, rel=1e-3)
    assert not curve.plastic_depth.any()
    assert curve.lining.stiffness == pytest.approx(RING_STIFFNESS, rel=1e-3)
    shared = 0.55 * 5e3 * RING_STIFFNESS / (RING_STIFFNESS + ground_stiffness)
    assert curve.lining.pressure == pytest.approx(shared, rel=1e-3)
    [point] = [line for line in ob.plot.ground_reaction(curve, Figure().subplots()).lines if "meet" in line.get_label()]
    assert point.get_xydata()[0] == pytest.approx([1000 * (5e3 - shared) / ground_stiffness, shared], rel=1e-3)


def test_plastic_curve_is_salencons():
    pytest.importorskip("ngsolve")
    strength = ob.MohrCoulomb(400, 30, dilation_angle=10)
    curve = ob.ground_reaction(deep_hole(1e6, 0.45, 5e3, strength), method=ob.Elements(3e-3), n=10)
    radius, movement = np.array([salencon(1e6, 0.45, 5e3, p, strength) for p in curve.pressure]).T
    assert curve.convergence == pytest.approx(movement, rel=0.015)
    assert 1 + curve.plastic_depth == pytest.approx(radius, rel=0.1)
    assert not curve.collapses
    assert curve.lining is None


def test_stages_say_when_the_lining_goes_in_and_what_is_left_out_is_named():
    lined = ob.Opening(ob.Profile.circle((0, -30), 3), name="east", lining=replace(LINING, installed_at=0))
    stages = [ob.Stage(relief={"0": 1, "east": 0.3}), ob.Stage(install=["east"], relief={"east": 1})]
    problem = ob.Problem(ob.Ground(1e6, 0.3, 20, 1), [ob.Profile.circle((-20, -30), 3), lined], stages=stages)
    with pytest.warns(ob.AccuracyWarning, match="leaves out the other openings"):
        curve = ob.ground_reaction(problem, "east")
    assert curve.lining.installed_at == 0.3
    assert curve.lining.start == pytest.approx(0.3 * curve.convergence[-1])


@pytest.mark.parametrize("arguments", [{"opening": 1}, {"opening": "west"}, {"n": 1}, {"method": "elements"}])
def test_bad_arguments(arguments):
    with pytest.raises(ob.InputError, match=next(iter(arguments))):
        ob.ground_reaction(elastic_hole(), **arguments)


def run_command(folder, more):
    (folder / "case.toml").write_text(CASE.format(more=more))
    result = CliRunner().invoke(
        solve_command, [str(folder / "case.toml"), "-o", str(folder / "out"), "--ground-reaction", "--no-plots"]
    )
    return result, np.genfromtxt(folder / "out" / "ground_reaction.csv", delimiter=",", names=True)


def test_command_writes_the_curve(tmp_path):
    result, table = run_command(tmp_path, "")
    assert result.exit_code == 0
    assert table["pressure_kPa"][[0, -1]] == pytest.approx([20 * 12 * 0.75, 0])


def test_a_collapse_ends_the_curve_which_is_still_written(tmp_path):
    pytest.importorskip("ngsolve")
    sand = "base = -30\nplastic = true\n[strength]\ncohesion = 0\nfriction_angle = 30\n[method]\ntol = 0.1"
    result, table = run_command(tmp_path, sand)
    assert "and then collapses" in result.output
    assert result.exception.relief[0] - 0.05 < table["relief"][-1] < result.exception.relief[0]
