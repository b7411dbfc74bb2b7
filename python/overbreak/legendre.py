"""Gauss-Legendre rules on [-1, 1], with the matrices that turn samples into polynomials."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from overbreak.arrays import Real


class Rule(NamedTuple):
    """Each matrix multiplies a row vector from the right."""

    nodes: Real
    weights: Real
    to_series: Real  # samples -> Legendre coefficients
    to_integral: Real  # Legendre coefficients -> those of the integral from -1, one degree higher
    # Legendre coefficients, one degree higher -> monomial ones. Its entries are large, so merging it with
    # the others would cost five digits.
    to_powers: Real


@cache
def gauss(order: int) -> Rule:
    """The rule with this many nodes. It is shared, so its arrays must not be changed."""
    nodes, weights = legendre.leggauss(order)
    # Row k holds the monomial coefficients of P_k, by Bonnet's recurrence. A roll multiplies by x.
    powers = np.eye(order + 1)
    for k in range(1, order):
        powers[k + 1] = ((2 * k + 1) * np.roll(powers[k], 1) - k * powers[k - 1]) / (k + 1)
    return Rule(
        nodes=nodes,
        weights=weights,
        to_series=np.linalg.inv(legendre.legvander(nodes, order - 1)).T.copy(),
        to_integral=legendre.legint(np.eye(order), lbnd=-1, axis=1).copy(),
        to_powers=powers,
    )
