"""One step of recursively compressed inverse preconditioning (Helsing, arXiv:1207.6737): Eq. 19.

corner_levels.py describes the levels. A vector on one holds its outer pair of panels and then its inner pair, and for
each panel the real parts at its nodes and then the imaginary parts. A matrix may also be a stack of matrices.

M, G   the whole plane's matrices from Ω and from the known jump g; all the rest of the equation is smooth at a corner
Ω~     the smooth unknown: what the rest of the problem asks of a level's four panels
Ω^     the projection of the true, singular density onto those panels' polynomials
C      the compressed inverse, with Ω^ = C Ω~
P      interpolation from a level's four panels to six: its outer two (o), and the next level's four (n)

g is smooth on each side of a vertex, but its poles give the rest of the equation a singular right side. So it goes
through the recursion too. A level's *drive* is its Ω~, followed by its g on a curve that has one.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.legendre import gauss
from overbreak.methods.integral import dense
from overbreak.methods.integral.corner_levels import level_panels
from overbreak.methods.integral.panels import INNER_AFTER, INNER_BEFORE, OUTER_AFTER, OUTER_BEFORE, PANELS_PER_CORNER
from overbreak.methods.integral.sources import WallSources
from overbreak.methods.integral.whole_plane import FREE_FACE, Operator, WholePlane

OUTER_FIRST = np.array([OUTER_BEFORE, OUTER_AFTER, INNER_BEFORE, INNER_AFTER])


class Level(NamedTuple):
    """What the recursion leaves on one level. Both matrices act on its drive."""

    density: Real  # gives Ω^; its first columns are C
    to_finer: Real  # gives the next level's Ω~


class Blocks(NamedTuple):
    """A matrix on six panels, by its rows and then its columns."""

    oo: Real
    on: Real
    no: Real
    nn: Real

    @classmethod
    def of(cls, matrix: Real) -> "Blocks":
        """From the whole matrix."""
        o = slice(None, len(matrix) // 3)
        n = slice(o.stop, None)
        return cls(matrix[o, o], matrix[o, n], matrix[n, o], matrix[n, n])


class Transfer(NamedTuple):
    """P, and its adjoint under the Gauss weights."""

    to_outer: Real
    to_finer: Real
    to_inner: Real  # from the next level to this one's inner pair


@cache
def transfer(order: int) -> Transfer:
    """For panels of this many nodes."""
    rule = gauss(order)
    first_half, second_half = (
        np.kron(np.eye(2), np.polynomial.legendre.legvander(nodes, order - 1) @ rule.to_series.T)
        for nodes in ((rule.nodes - 1) / 2, (rule.nodes + 1) / 2)
    )
    zero = np.zeros_like(first_half)
    from_inner = np.block([[first_half, zero], [zero, second_half], [second_half, zero], [zero, first_half]])
    finer_weights = np.tile(rule.weights, 2 * PANELS_PER_CORNER) / 2
    inner_weights = np.tile(rule.weights, PANELS_PER_CORNER)
    return Transfer(
        to_outer=np.eye(*from_inner.T.shape),
        to_finer=np.hstack([np.zeros_like(from_inner), from_inner]),
        to_inner=from_inner.T * finer_weights / inner_weights[:, None],
    )


def six_panel_matrices(dt_ds: Complex, operator: Operator) -> list[tuple[Blocks, Blocks | None]]:
    """M and G for each of a corner's levels but the last. A free face has no G."""
    zero = np.zeros(1, complex)
    plane = WholePlane(WallSources.in_whole_plane(level_panels(dt_ds[None], vertex=zero, origin=zero)), operator)
    six = np.append(OUTER_FIRST[:2], PANELS_PER_CORNER + OUTER_FIRST)
    groups = PANELS_PER_CORNER * np.arange(len(dt_ds) - 1)[:, None] + six
    of_density = plane.of_density(groups)
    if operator == FREE_FACE:
        return [(Blocks.of(m), None) for m in of_density]
    of_jump = plane.of_known_jump(groups)
    diagonal = np.arange(of_density.shape[-1])
    of_density[:, diagonal, diagonal] += operator.jump
    of_jump[:, diagonal, diagonal] += operator.known_jump
    return [(Blocks.of(m), Blocks.of(g)) for m, g in zip(of_density, of_jump, strict=True)]


def coarsen(m: Blocks, g: Blocks | None, p: Transfer, finer_density: Real) -> Level:
    """A level from the next one's `density`, by eliminating the next level first."""
    size = finer_density.shape[-2]
    c = finer_density[..., :size]
    outer_from_finer = m.on @ c
    inner_from_finer = p.to_inner @ c
    schur_inverse = dense.inverse(m.oo - outer_from_finer @ m.no)

    def response(asked_of_outer: Real, asked_of_finer: Real, added_to_inner: Real | float = 0.0) -> Level:
        outer = schur_inverse @ (asked_of_outer - outer_from_finer @ asked_of_finer)
        to_finer = asked_of_finer - m.no @ outer
        inner = inner_from_finer @ to_finer + added_to_inner
        return Level(np.concatenate([outer, inner], axis=-2), to_finer)

    to_smooth = response(p.to_outer, p.to_finer)
    if g is None:
        return to_smooth
    direct = finer_density[..., size:] @ p.to_finer  # the part of the next level's Ω^ that its own g gives
    asked_of_outer = -(g.oo @ p.to_outer + g.on @ p.to_finer + m.on @ direct)
    to_jump = response(asked_of_outer, -g.no @ p.to_outer, p.to_inner @ direct)
    return Level(*(np.concatenate(parts, axis=-1) for parts in zip(to_smooth, to_jump, strict=True)))
