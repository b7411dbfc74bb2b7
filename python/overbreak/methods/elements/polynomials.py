"""Polynomials on a triangle, in its own coordinates ξ and η. Its corners are at (1, 0), (0, 1) and (0, 0).

The terms are (ξ - 1/3)^i (η - 1/3)^j, with i + j up to the degree, in order of i and then of j.
"""

from functools import cache

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.results.grid import doubled_areas

CENTROID = 1 / 3


def areas(corners: Complex) -> Real:
    """Of straight triangles, from a row of corners for each."""
    return np.abs(doubled_areas(corners)) / 2


def terms(degree: int, places: Real) -> Real:
    """A row for each place (ξ, η), and a column for each term."""
    xi, eta = (places - CENTROID).T
    return np.column_stack([xi**i * eta**j for i in range(degree + 1) for j in range(degree + 1 - i)])


def fitting_matrix(degree: int, places: Real, weights: Real) -> Real:
    """Values at a rule's places, times this, are the coefficients of the nearest polynomial."""
    root = np.sqrt(weights)
    return np.asarray((np.linalg.pinv(root[:, None] * terms(degree, places)) * root).T)


@cache
def lattice(steps: int) -> Real:
    """Evenly spaced places, the corners among them."""
    return np.array([(i / steps, j / steps) for i in range(steps + 1) for j in range(steps + 1 - i)])


def values_at(coefficients: Real | Complex, places: Real) -> Real:
    """Of polynomials whose terms are along the last axis. The places take that axis."""
    degree = round((np.sqrt(8 * coefficients.shape[-1] + 1) - 3) / 2)
    return np.asarray(coefficients @ terms(degree, places).T)
