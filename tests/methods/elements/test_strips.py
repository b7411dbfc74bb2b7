"""The two elastic strips of PLAXIS 8's validation manual (2.1 and 2.2): 2 m wide, on 4 m of soil over a rough base."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import shichi

import overbreak as ob

pytest.importorskip("ngsolve")


def test_smooth_rigid_strip():
    """Giroud's force for 10 mm is 15.15 kN/m, and PLAXIS gives 15.24. The strip is made of loads that settle alike."""
    ground = ob.Ground(2 * 500 * (1 + 1 / 3), 1 / 3, 0, k0=1, base=-4)
    angles = np.linspace(0, np.pi / 2, 9)
    half_widths, middles = np.sin(angles[1:]), np.sin([sum(pair) / 2 for pair in pairwise(angles)])
    solutions = [
        ob.Elements(tol=1e-2).solve(ob.Problem(ground, [], loads=ob.StripLoad((-b, b), 1))) for b in half_widths
    ]
    settlements = np.column_stack([-solution.at(middles, 0, warn=False).uy for solution in solutions])
    pressures = np.linalg.solve(settlements, np.full(len(middles), 0.01))
    assert pressures @ (2 * half_widths) == pytest.approx(15.15, rel=0.01)


def gibson_layer(half_width, depth):
    """Settlement under the middle of a strip on an incompressible layer with G = m z, over that of a half-space.

    The stream function of a load cos kx has the Laplacian sinh(kz) / z. With a rough base, the surface then settles
    by 2I / (1 + 2I) of a half-space's q / 2m, where I is the integral of sinh²t / t from 0 to k times the depth.
    """

    def shortfall(k):
        twice_i = shichi(2 * k * depth)[1] - np.euler_gamma - np.log(2 * k * depth)
        return np.sin(k * half_width) / k / (1 + twice_i)

    return 1 - 2 / np.pi * quad(shortfall, 0, 20 / depth)[0]


def test_gibson_soil():
    """G = 100 z, under 10 kPa. The manual's sides are on rollers 7 m away, but here the layer has no end."""
    poisson = 0.4999
    ground = ob.Ground(1e-2, poisson, 0, k0=1, base=-4, young_gradient=200 * (1 + poisson))
    solution = ob.Elements(tol=1e-2).solve(ob.Problem(ground, [], loads=ob.StripLoad((-1, 1), 10)))
    assert -solution.at(0, 0).uy == pytest.approx(10 / 200 * gibson_layer(1, 4), rel=0.02)
