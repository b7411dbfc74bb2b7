"""Random walls have the statistics asked for. The bounds are about four standard errors."""

import numpy as np
import pytest

import overbreak as ob


@pytest.mark.parametrize("design", [ob.Profile.circle((0, -12), 5), ob.Profile.d_shape((0, -12), 5, 4)], ids=repr)
def test_mean_deviation_and_correlation_length(design):
    roughness, s = ob.Roughness(0.15, 0.04, 0.8), np.arange(0, design.perimeter - 0.1, 0.2)
    z = design.origin + design.outline.along(s)[0]
    walls = [roughness.apply(design, seed) for seed in range(120)]
    depth = np.where(
        design.outline.corner_distance(s) > 0.5, [-wall.distance(z.real, z.imag) for wall in walls], np.nan
    )
    assert np.nanmean(depth) == pytest.approx(0.15, abs=0.003)
    assert np.nanstd(depth) == pytest.approx(0.04, rel=0.05)
    for lag in (2, 4, 12):
        found = np.nanmean((depth[:, lag:] - 0.15) * (depth[:, :-lag] - 0.15)) / np.nanvar(depth)
        assert found == pytest.approx(np.exp(-((0.2 * lag / 0.8) ** 2)), abs=0.06)
    assert {len(wall.corners) for wall in walls} == {len(design.corners)}


def test_even_overbreak_is_an_offset_and_seeds_repeat():
    assert ob.Roughness(0.5, 0, 1).apply(ob.Profile.rectangle((0, 0), 4, 2)).bounds == pytest.approx(
        (-2.5, -1.5, 2.5, 1.5)
    )
    first, again, other = (
        ob.Roughness(0.1, 0.05, 1).apply(ob.Profile.circle((0, 0), 4), seed).area for seed in (1, 1, 2)
    )
    assert first == again != other
