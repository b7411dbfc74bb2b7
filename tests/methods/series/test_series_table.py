"""The table that `at` reads is filled only as far as its points need."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import overbreak as ob
from overbreak.methods.series.solution import MANY_POINTS

PROFILE = ob.Profile.half_ellipses((0, -10), left=4, right=6, half_height=5)
PROBLEM = ob.Problem(ob.Ground(20e3, 0.3, 20, 0.8), PROFILE, free_surface=(-100, 100))


def values(solution, x, y):
    field = solution.at(x, y)
    return np.array([field.ux, field.uy, field.sxx, field.syy, field.sxy])


@pytest.fixture(scope="module")
def filled():
    solution = ob.solve(PROBLEM, ob.Series())
    solution.at(np.linspace(-30, 30, MANY_POINTS + 1), -20)
    assert not solution._table._empty_bands
    return solution


def test_a_first_point_gets_the_value_of_the_whole_table(filled):
    for y in [*np.linspace(0, -5, 60), -10, 1, np.nan, -1e4]:
        solution = ob.solve(PROBLEM, ob.Series())
        solution._prepare(None)
        solution._table._cells.view(float)[:] = np.nan
        np.testing.assert_array_equal(values(solution, 0.3, y), values(filled, 0.3, y))
        assert solution._table._empty_bands


def test_threads_may_fill_it_together(filled):
    solution = ob.solve(PROBLEM, ob.Series())
    x = np.linspace(-9, 9, 100)
    levels = np.linspace(0, -16, 40)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda y: values(solution, x, y), levels))
    np.testing.assert_array_equal(found, [values(filled, x, y) for y in levels])
