"""The compiled B-splines, banded solve and nearest neighbours, against SciPy's and NumPy's."""

import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.spatial import KDTree

from overbreak._core.geometry import spline_basis, spline_sum
from overbreak.arrays import as_rows
from overbreak.geometry.fitting import ordering, smoothing


def points(rng, count):
    return rng.normal(size=count) + 1j * rng.normal(size=count)


@pytest.mark.parametrize("degree", [1, 2, 3, 5, 9])
def test_splines_and_their_derivatives_are_scipys(degree):
    rng = np.random.default_rng(degree)
    inner = np.repeat(np.linspace(0.1, 0.9, 9) + rng.uniform(-0.03, 0.03, 9), rng.integers(1, degree + 1, 9))
    knots = np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])
    controls = points(rng, len(knots) - degree - 1)
    t = np.concatenate([rng.uniform(-0.05, 1.05, 100), knots])
    for derivative in range(degree + 1):
        expected = BSpline(knots, as_rows(controls), degree)(t, derivative) @ [1, 1j]
        values, first = spline_basis(knots, degree, t, derivative)
        from_basis = (values * controls[first[:, None] + np.arange(degree + 1)]).sum(axis=1)
        for found in from_basis, spline_sum(knots, controls, degree, t, derivative):
            assert np.abs(found - expected).max() < 1e-12 * np.abs(expected).max()


@pytest.mark.parametrize(
    ("knots", "n_controls"),
    [([0, 0, 1], 2), ([0, 0, 1, 1], 1), ([0, 1, 0.5, 1], 2), ([0, 0, 0, 0], 2), ([0, 0, np.nan, 1], 2)],
)
def test_a_malformed_spline_is_refused(knots, n_controls):
    with pytest.raises(ValueError, match="spline"):
        spline_sum(np.array(knots, float), np.ones(n_controls, complex), 1, np.zeros(1), 0)


@pytest.mark.parametrize("n_unknowns", [5, 6, 11, 12, 50, 51])
def test_least_squares_round_a_ring_are_numpys(n_unknowns):
    rng = np.random.default_rng(n_unknowns)
    rows = np.arange(4 * n_unknowns)[:, None]
    columns = (rows + np.arange(smoothing.DEGREE + 1)) % n_unknowns
    entries = rng.normal(size=columns.shape)
    target = points(rng, len(rows))
    matrix = np.zeros((len(rows), n_unknowns))
    np.add.at(matrix, (rows, columns), entries)
    expected, *_ = np.linalg.lstsq(matrix, target)
    assert smoothing._least_squares(entries, columns, target, n_unknowns) == pytest.approx(expected, abs=1e-12)
    assert np.isnan(smoothing._least_squares(0 * entries, columns, target, n_unknowns)).all()


@pytest.mark.parametrize(("n_among", "count"), [(1, 1), (3, 6), (300, 1), (300, 9), (30_000, 1), (30_000, 4)])
def test_nearest_neighbours_are_those_of_a_tree(n_among, count):
    rng = np.random.default_rng(n_among)
    among, z = points(rng, n_among), points(rng, 50)
    distances, numbers = ordering.nearest(among, z, count)
    expected_distances, expected_numbers = KDTree(as_rows(among)).query(as_rows(z), range(1, count + 1))
    assert distances == pytest.approx(expected_distances, rel=1e-14)
    assert numbers.tolist() == expected_numbers.tolist()
