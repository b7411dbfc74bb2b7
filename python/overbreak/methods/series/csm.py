"""The Charge Simulation Method: a map w(z) from outside an opening to outside the unit circle.

z_k  collocation points, or nodes: on the wall, clockwise, measured from the centre z_c
Z_k  charge points, just inside the wall
Q_k  charges, which sum to zero
Γ    Robin constant
"""

import math
from typing import NamedTuple

from overbreak._core.common import solve_real
from overbreak._core.series import charge_system, map_forward
from overbreak.arrays import Complex, Real
from overbreak.errors import ConvergenceError

# The charges are ill-determined by nature, and the map is still good. Only a solve with no digit left is refused.
MAX_CONDITION = 1e16


class Charges(NamedTuple):
    """The terms of Eq. A.1."""

    points: Complex  # Z_k
    strengths: Real  # Q_k
    partial_sums: Real  # Q_1 + ... + Q_k
    robin: float  # Γ
    condition: float  # of their equations, in the 1-norm

    def forward(self, z: Complex) -> Complex:
        """w, for a flat array of points measured from z_c."""
        return map_forward(self, z)


def fit_charges(nodes: Complex, assignment: float) -> Charges:
    """The charges that put every node on the unit circle (Eqs. A.3 to A.5)."""
    points, matrix, rhs, unit_length = charge_system(nodes, assignment)
    condition = solve_real(matrix, rhs)
    if not condition < MAX_CONDITION:
        raise ConvergenceError("The charges' equations are singular. Lower assignment or collocation.")
    unknowns = rhs.ravel()
    strengths = unknowns[:-1]
    robin = unknowns.item(-1) - math.log(unit_length)
    return Charges(points, strengths, strengths.cumsum(), robin, condition)
