"""The compression of a wedge, whose levels are all alike: a fixed point of Eq. 19. corner_recursion.py has the symbols.

With the outer panels eliminated first, a step is the map C -> A + B C (I - D C)⁻¹ E. Two such maps in turn make one of
the same form (Redheffer's star product), so each product doubles the number of levels that the map climbs.

A wedge is its own mirror image, which turns Ω into conj Ω. So densities that are even and odd in that mirror do not
mix, and each matrix *folds* into a stack of two of half the size, which take a quarter of the work.
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.corner_recursion import Blocks, Level, Transfer, coarsen, six_panel_matrices, transfer
from overbreak.methods.integral.whole_plane import Operator

# A stride climbs 2⁴ levels. A longer one would cost more to form than it saves.
DOUBLINGS = 4
# A level's effect falls at least like √h, so this many strides, or single steps, bring it under 1e-18.
GAIN_PER_STRIDE = math.sqrt(2) ** 2**DOUBLINGS
MAX_STRIDES = 8
MAX_STEPS = 120
# C has settled when a level changes it by a tenth of the accuracy asked for, or by no more than rounding.
ACCURACY_OVER_CHANGE = 10
ROUNDING = 3e-15

_CONJUGATE = np.array([[1.0], [-1.0]])  # by part and node


def compress_wedge(turn: float, order: int, operator: Operator, accuracy: float) -> Level:
    """The level that gives itself again."""
    dt_ds = np.exp(1j * turn * np.array([0, 0, 1, 1]))[:, None] * np.ones(order)
    [(of_density, of_jump)] = six_panel_matrices(np.array([dt_ds, dt_ds / 2]), operator)
    m = Blocks._make(folded(block, order) for block in of_density)
    g = Blocks._make(folded(block, order) for block in of_jump) if of_jump else None
    p = Transfer._make(folded(matrix, order) for matrix in transfer(order))
    settled = max(accuracy / ACCURACY_OVER_CHANGE, ROUNDING)

    # The first guess takes no account of the singularity.
    climb = Climb.of_one_level(m, p)
    density = c = climb.towards_fixed_point(dense.inverse(m.nn), settled)
    if g:
        # The part that g gives is linear: each level adds its own, and passes on that of the next.
        own = coarsen(m, g, p, np.concatenate([c, np.zeros_like(c)], axis=-1)).density[..., c.shape[-1] :]
        density = np.concatenate([c, sum_over_levels(own, climb.of_added_density(c), p.to_finer, settled)], axis=-1)

    # Single steps take out the strides' rounding, and have the last word.
    for _ in range(MAX_STEPS):
        level = coarsen(m, g, p, density)
        change = np.abs(level.density - density).max()
        density = level.density
        if change < settled * np.abs(density).max():
            break
    return Level._make(unfolded(matrix, order) for matrix in level)


def folded(matrix: Real, order: int) -> Real:
    """What it does to even vectors and to odd ones, which are both given on the side before the vertex."""
    rows, columns = matrix.shape
    by_side = matrix.reshape(-1, 2, 2 * order, columns // (4 * order), 2, 2, order)[:, 0]
    same_side = by_side[..., 0, :, :]
    across = by_side[..., 1, :, ::-1] * _CONJUGATE
    return np.array([same_side + across, same_side - across]).reshape(2, rows // 2, columns // 2)


def unfolded(stack: Real, order: int) -> Real:
    """The inverse of `folded`."""
    _, rows, columns = stack.shape
    even, odd = stack.reshape(2, -1, 2, order, columns // (2 * order), 2, order) / 2
    # By pair, side, part and node, for the rows and then for the columns.
    matrix = np.empty((len(even), 2, 2, order, even.shape[3], 2, 2, order))
    before = matrix[:, 0]
    before[..., 0, :, :] = even + odd
    before[..., 1, :, ::-1] = (even - odd) * _CONJUGATE
    matrix[:, 1] = before[:, :, ::-1, :, ::-1, :, ::-1] * (_CONJUGATE[..., None, None, None, None] * _CONJUGATE)
    return matrix.reshape(2 * rows, 2 * columns)


class Climb(NamedTuple):
    """The map from C on one level to C on a coarser one."""

    a: Real
    b: Real
    d: Real
    e: Real

    @classmethod
    def of_one_level(cls, m: Blocks, p: Transfer) -> "Climb":
        """From M on six panels."""
        outer_inverse = dense.inverse(m.oo)
        from_smooth = outer_inverse @ p.to_outer
        from_finer = outer_inverse @ m.on
        return cls(
            a=np.concatenate([from_smooth, np.zeros_like(from_smooth)], axis=-2),
            b=np.concatenate([-from_finer, p.to_inner], axis=-2),
            d=m.no @ from_finer,
            e=p.to_finer - m.no @ from_smooth,
        )

    def doubled(self) -> "Climb":
        """The map that climbs twice as far."""
        a, b, d, e = self
        echoes = _echoes(d @ a)
        of_e = echoes @ e
        of_b = echoes @ (d @ b)
        b_a = b @ a
        return Climb(a=a + b_a @ of_e, b=b @ b + b_a @ of_b, d=d + e @ of_b, e=e @ of_e)

    def from_level(self, c: Real) -> Real:
        """C at the top, from C at the bottom."""
        a, b, d, e = self
        return np.asarray(a + b @ c @ _echoes(d @ c) @ e)

    def towards_fixed_point(self, c: Real, settled: float) -> Real:
        """C, by strides from a guess, until the relative change still to come is under `settled`."""
        stride = self
        for _ in range(DOUBLINGS):
            stride = stride.doubled()
        for _ in range(MAX_STRIDES):
            finer, c = c, stride.from_level(c)
            if np.abs(c - finer).max() < settled * GAIN_PER_STRIDE * np.abs(c).max():
                break
        return c

    def of_added_density(self, c: Real) -> Real:
        """B (I - C D)⁻¹: from any density that is added to Ω^ at the bottom, to what it adds at the top."""
        return self.b @ _echoes(c @ self.d)


def _echoes(round_trip: Real) -> Real:
    """(I - round_trip)⁻¹."""
    return dense.inverse(np.eye(round_trip.shape[-1]) - round_trip)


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
