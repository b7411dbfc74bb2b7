"""Sections far from any detail take a shorter rule through the thickness, and must lose nothing by it."""

import numpy as np
import pytest

import overbreak as ob
from overbreak.results import sections

GROUND = ob.Ground(3e5, 0.25, 24, 0.6)
LINING = ob.Lining(thickness=0.4, young=25e6, poisson=0.2, unit_weight=25)
OVAL = ob.Opening(ob.Profile.ellipse((0, -9), (4, 2.5)), lining=LINING)
SHALLOW_OVAL = ob.Opening(ob.Profile.ellipse((0, -2.7), (4, 2.5)), lining=LINING)
PROBLEMS = {
    "corners": ob.Problem(GROUND, ob.Opening(ob.Profile.d_shape((0, -12), 3, 2), lining=LINING)),
    "fillets": ob.Problem(GROUND, ob.Opening(ob.Profile.d_shape((0, -12), 3, 2).filleted(0.5), lining=LINING)),
    "thin pillar": ob.Problem(GROUND, [OVAL, ob.Profile.circle((1, -6.2), 0.3)]),
    "load on thin cover": ob.Problem(GROUND, SHALLOW_OVAL, loads=ob.StripLoad((0.7, 3), 100)),
}


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_forces_are_those_of_the_long_rule(problem, monkeypatch):
    solution = ob.solve(problem, ob.Integral(1e-5))
    found = solution.lining(n=120)
    cut = sections.sections_at(problem.openings[0].rings[0], found.s)
    assert 0 < sections.amid_smooth_stress(problem, 0, cut).sum() < 120

    monkeypatch.setattr(sections, "SMOOTH_REACH", np.inf)
    expected = solution.lining(n=120)
    for name in ("thrust", "moment", "shear"):
        peak = np.abs(getattr(expected, name)).max()
        assert getattr(found, name) == pytest.approx(getattr(expected, name), abs=1e-7 * peak)
