"""Scales on rough walls. Kirsch gives 2.3 times the overburden at the side of a circle, which sets the order."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import overbreak as ob
from blasted import DESIGN, ROCK, faceted_wall, wavy_wall

OVERBURDEN = 26 * 30


@pytest.mark.parametrize(
    "wall",
    [*(faceted_wall(seed, 30 + 20 * seed) for seed in range(3)), wavy_wall(0), wavy_wall(1), DESIGN.filleted(0.02)],
    ids=range(6),
)
def test_scales_show_the_ground_and_not_the_notches(wall):
    solution = ob.solve(ob.Problem(ROCK, wall), ob.Integral(1e-3))
    contours, along, around = Figure().subplots(3)
    levels = ob.plot.contours(solution, "sigma3", contours).collections[0].levels
    assert -6 * OVERBURDEN < levels[0] < -2 * OVERBURDEN and levels[-1] < OVERBURDEN
    assert OVERBURDEN < np.ptp(ob.plot.wall_stress(solution, ax=along).get_ylim()) < 10 * OVERBURDEN
    assert np.ptp(ob.plot.wall_diagram(solution, around).get_xlim()) < 2 * wall.size
