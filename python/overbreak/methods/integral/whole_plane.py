"""A curve's equation in ground with no surface. It is all that is singular at a corner.

Ω   the density, which on a curve between materials is the jump ρ in Φ
g   the known jump in traction across such a curve
"""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral.sources import WallSources


class Operator(NamedTuple):
    """The left side of a curve's equation: phi Φ + traction f + jump Ω + known_jump g.

    The curve carries the poles P(t; Ω q, (image Ω + g) q).
    """

    phi: float
    traction: float
    jump: float
    known_jump: float
    image: float


FREE_FACE = Operator(phi=0.0, traction=1.0, jump=0.0, known_jump=0.0, image=1.0)  # as of an unlined wall, Eq. 9


class WholePlane:
    """The matrices of an operator among some of the sources' panels, without its terms in Ω and g themselves.

    Each method gives one matrix for each row of `groups`. Its vectors go by panel, then real and imaginary part, then
    node.
    """

    def __init__(self, sources: WallSources, operator: Operator) -> None:
        self._sources = sources
        self._operator = operator
        self._q = sources.strengths_of(1)

    def of_density(self, groups: Index) -> Real:
        """M, which acts on Ω."""
        return self._matrices(groups, pole=self._q, image=self._operator.image * self._q)

    def of_known_jump(self, groups: Index) -> Real:
        """G, which acts on g."""
        return self._matrices(groups, pole=np.zeros_like(self._q), image=self._q)

    def _matrices(self, groups: Index, pole: Complex, image: Complex) -> Real:
        sources = self._sources
        sources.load_unit_densities(pole, image)
        count, order = groups.shape[1], sources.panels.order
        phi_factor = np.full(count * order, self._operator.phi)
        traction_factor = np.full(count * order, self._operator.traction)

        # The kernel writes by columns, and so does this.
        columns = np.empty((len(groups), count, 2, order, count, 2, order))
        for own, panels in zip(columns, groups, strict=True):
            by_part = sources.matrix(panels.copy(), phi_factor, traction_factor).T
            own[:] = by_part.reshape(2, count, order, 2, count, order).transpose(1, 0, 2, 4, 3, 5)
        return columns.reshape(len(groups), 2 * count * order, -1).swapaxes(1, 2)
