"""The pillar's width against geometry, and its mean stress against equilibrium."""

import numpy as np
import pytest
from scipy.integrate import quad

import overbreak as ob

P = ob.Profile
GROUND = ob.Ground(300e3, 0.25, 24, k0=0.6)


def pillars_of(*profiles, ground=GROUND, **options):
    solution = ob.solve(ob.Problem(ground, [ob.Opening(profile) for profile in profiles]))
    return solution, ob.summarize(solution, **options)["pillars"]


def test_the_pillar_carries_the_load_that_the_abutments_do_not():
    """Under an even field stress, the openings add no net force across the line through their centres."""
    ground = ob.Ground(1e6, 0.25, 0, k0=1, field_stress=ob.FieldStress(major=1000, minor=500, angle=90))
    solution, [pillar] = pillars_of(P.circle((-4, -100_000), 3), P.circle((4, -100_000), 3), ground=ground)
    abutment, _ = quad(lambda u: float(solution.at(7 / u, -100_000).induced.syy) * 7 / u**2, 0.01, 1)
    abutment += 700 * float(solution.at(700, -100_000).induced.syy)  # the tail falls as 1 / x²
    assert pillar["width"] == pytest.approx(2)
    assert pillar["initial_stress"] == pytest.approx(-1000)
    assert pillar["mean_stress"] * 2 == pytest.approx(-1000 * 14 - 2 * abutment, rel=1e-3)


def test_a_slanting_pillar_against_a_direct_integral():
    solution, [pillar] = pillars_of(P.circle((0, -20), 3), P.circle((6, -28), 2), compression_positive=True)
    assert pillar["width"] == pytest.approx(5)
    assert [*pillar["start"], *pillar["end"]] == pytest.approx([1.8, -22.4, 4.8, -26.4], abs=1e-3)
    s = (np.arange(2000) + 0.5) / 2000
    field = solution.at(1.8 + 3 * s, -22.4 - 4 * s)
    across = 0.8**2 * field.sxx + 0.6**2 * field.syy + 2 * 0.8 * 0.6 * field.sxy
    assert pillar["mean_stress"] == pytest.approx(-across.mean(), rel=1e-4)


def test_parallel_walls_are_measured_halfway_along_and_only_between_neighbours():
    _, pillars = pillars_of(*(P.rectangle((x, -20), 4, 6, fillet=1) for x in (0, 16, 7)))
    assert [pillar["openings"] for pillar in pillars] == [[0, 2], [1, 2]]
    assert [pillar["width"] for pillar in pillars] == pytest.approx([3, 5])
    assert [pillar["start"][1] for pillar in pillars] == pytest.approx([-20, -20], abs=0.05)
