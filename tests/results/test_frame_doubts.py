"""Sites whose parts are given in different frames."""

from dataclasses import replace

import pytest

import overbreak as ob
from overbreak.results.frame_doubts import frame_warnings

HILL = ob.Ground(50e3, 0.3, 20, k0=0.6, base=370, terrain=[(12400, 404), (12520, 420)])
TUNNEL = ob.Profile.circle((12460, 395), 3)


@pytest.mark.parametrize("x", [12460, 12390, 12600])
def test_an_opening_under_or_beside_the_terrain_draws_no_warning(x):
    assert not list(frame_warnings(ob.Problem(replace(HILL, water_table=400), ob.Profile.circle((x, 395), 3))))


def test_terrain_by_chainage_over_an_opening_by_offset():
    pytest.importorskip("ngsolve")
    with pytest.warns(ob.AccuracyWarning, match="The terrain .* 12400 m from the nearest opening"):
        ob.solve(ob.Problem(HILL, ob.Profile.circle((0, 395), 3)), ob.Elements(tol=1e-2))


def test_a_top_by_offset_under_terrain_by_chainage():
    rock = ob.Layer([(-20, 400), (20, 390)], 400e3, 0.25, 22, 0.8)
    [warning] = frame_warnings(ob.Problem(HILL, TUNNEL, layers=rock))
    assert warning.startswith("The top of layer 0 is given from x = -20 to 20")


@pytest.mark.parametrize("depth", [-4, 4])
def test_a_depth_of_water_among_site_levels(depth):
    [warning] = frame_warnings(ob.Problem(replace(HILL, water_table=depth), TUNNEL))
    assert "below the base" in warning


def test_weightless_ground_is_not_said_to_heave():
    ground = ob.Ground(1e6, 0.3, 0, 1, field_stress=ob.FieldStress(1000, 800))
    summary = ob.summarize(ob.solve(ob.Problem(ground, ob.Profile.circle((0, -200), 2))))
    assert not any("upward force" in note for note in summary["notes"])
