"""Many steps of Eq. 19 at once, for a wedge, whose levels are all alike. corners.py has the symbols.

With the outer panels eliminated first, a step is the map C -> A + B C (I - D C)⁻¹ E. Two such maps in turn make one of
the same form (Redheffer's star product), so each product doubles the number of levels that the map climbs.
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.methods.integral import dense

# A stride climbs 2⁴ levels. A longer one would cost more to form than it saves.
DOUBLINGS = 4
# A level's effect falls at least like √h, so this many strides bring it under 1e-18.
GAIN_PER_STRIDE = math.sqrt(2) ** 2**DOUBLINGS
MAX_STRIDES = 8


class Climb(NamedTuple):
    """The map from C on one level to C on a coarser one."""

    a: Real
    b: Real
    d: Real
    e: Real

    @classmethod
    def of_one_level(cls, matrix: Real, interpolate: Real, project: Real) -> "Climb":
        """From M on six panels, and P and its adjoint."""
        outer = slice(None, len(matrix) // 3)
        finer = slice(outer.stop, None)
        solved = dense.solve(matrix[outer, outer].copy(), np.hstack([interpolate[outer], matrix[outer, finer]]))
        from_smooth, from_finer = np.hsplit(solved, 2)
        return cls(
            a=project[:, outer] @ from_smooth,
            b=project[:, finer] - project[:, outer] @ from_finer,
            d=matrix[finer, outer] @ from_finer,
            e=interpolate[finer] - matrix[finer, outer] @ from_smooth,
        )

    def doubled(self) -> "Climb":
        """The map that climbs twice as far."""
        a, b, d, e = self
        solved = dense.solve(np.eye(len(a)) - d @ a, np.hstack([e, d @ b]))
        of_e, of_b = np.hsplit(solved, 2)
        b_a = b @ a
        return Climb(a=a + b_a @ of_e, b=b @ b + b_a @ of_b, d=d + e @ of_b, e=e @ of_e)

    def from_level(self, inverse: Real) -> Real:
        """C at the top, from C at the bottom."""
        a, b, d, e = self
        return np.asarray(a + b @ inverse @ dense.solve(np.eye(len(a)) - d @ inverse, e.copy()))

    def towards_fixed_point(self, inverse: Real, settled: float) -> Real:
        """C, by strides from a guess, until the relative change still to come is under `settled`."""
        stride = self
        for _ in range(DOUBLINGS):
            stride = stride.doubled()
        for _ in range(MAX_STRIDES):
            finer, inverse = inverse, stride.from_level(inverse)
            if np.abs(inverse - finer).max() < settled * GAIN_PER_STRIDE * np.abs(inverse).max():
                break
        return inverse

    def of_added_density(self, inverse: Real) -> Real:
        """B (I - C D)⁻¹: from any density that is added to Ω^ at the bottom, to what it adds at the top."""
        return dense.solve((np.eye(len(inverse)) - inverse @ self.d).T, self.b.T.copy()).T


def sum_over_levels(term: Real, left: Real, right: Real, settled: float) -> Real:
    """The sum of leftⁿ term rightⁿ over n ≥ 0. Each pass doubles the number of terms."""
    total = term
    for _ in range(math.ceil(math.log2(MAX_STRIDES)) + DOUBLINGS):
        deeper = left @ total @ right
        total = total + deeper
        if np.abs(deeper).max() <= settled * np.abs(total).max():
            break
        left = left @ left
        right = right @ right
    return total
