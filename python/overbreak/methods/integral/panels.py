"""Panels: short stretches of wall, each with the nodes of one Gauss-Legendre rule.

t       a point of the wall
s       the panel's own variable, from -1 at its start to 1 at its end
order   the number of nodes on a panel
"""

import math
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.legendre import gauss

NONE = -1  # in place of the number of a corner or a panel

# A corner has four panels of one length, in this order along the wall. The inner two meet at its vertex.
PANELS_PER_CORNER = 4
OUTER_BEFORE, INNER_BEFORE, INNER_AFTER, OUTER_AFTER = range(PANELS_PER_CORNER)
INNER = slice(INNER_BEFORE, INNER_AFTER + 1)


@dataclass(frozen=True, eq=False)
class Panels:
    """Arrays with one row for each panel.

    Neighbours share an end and its cutoff bit for bit, so that the logarithms of their near-wall quadrature cancel.
    """

    origin: Complex  # of the panel's wall
    start: Complex  # measured from origin
    end: Complex
    start_rounding: Complex  # what rounding took from start, which matters to a tiny panel
    end_rounding: Complex
    start_cutoff: Real  # within this distance of the start, the logarithm of the distance is held constant
    end_cutoff: Real
    dt_ds: Complex  # at each node
    corner: Index  # the corner whose four panels this is among, or NONE
    projected: Mask  # whether it touches a vertex, and so carries a singular density's projection onto polynomials
    child: Index  # the first of the two finer panels that a projected one stands for, or NONE

    def __len__(self) -> int:
        return len(self.start)

    @property
    def order(self) -> int:
        """The number of nodes on each panel."""
        return int(self.dt_ds.shape[1])

    @cached_property
    def speed(self) -> Real:
        """|dt/ds| at each node."""
        return np.abs(self.dt_ds)

    @cached_property
    def half_length(self) -> Real:
        """Half of each panel's arc length."""
        return self.speed @ gauss(self.order).weights / 2

    @cached_property
    def from_start(self) -> Complex:
        """Each node, measured from its panel's start."""
        return self.dt_ds @ running_integral(self.order)

    @cached_property
    def nodes(self) -> Complex:
        """t at each node."""
        return self.origin[:, None] + (self.start[:, None] + self.from_start)

    @cached_property
    def conj_tangent_sq(self) -> Complex:
        """conj(dt) / dt at each node, which turns stress into traction in Eq. 8."""
        return (self.dt_ds.conj() / self.speed) ** 2

    @cached_property
    def dt_over_2pi_i(self) -> Complex:
        """dt / 2πi at each node, with its Gauss weight. A density Ω has the strength q = Ω dt / 2πi there."""
        return np.asarray(self.dt_ds * (gauss(self.order).weights / (2j * math.pi)))

    def joined(self, other: "Panels") -> "Panels":
        """These panels, and then the others."""
        names = (field.name for field in fields(self))
        return Panels(*(np.concatenate([getattr(self, name), getattr(other, name)]) for name in names))

    def only(self, numbers: Index) -> "Panels":
        """Some of the panels, as plain ones that stand for no others."""
        chosen = Panels(*(getattr(self, field.name)[numbers] for field in fields(self)))
        chosen.corner[:] = NONE
        chosen.child[:] = NONE
        chosen.projected[:] = False
        return chosen

    def reversed(self) -> "Panels":
        """The same plain panels, run the other way, so that their other side is on the right."""
        return replace(
            self.only(np.arange(len(self))[::-1]),
            start=self.end[::-1],
            end=self.start[::-1],
            start_rounding=self.end_rounding[::-1],
            end_rounding=self.start_rounding[::-1],
            start_cutoff=self.end_cutoff[::-1],
            end_cutoff=self.start_cutoff[::-1],
            dt_ds=-self.dt_ds[::-1, ::-1],
        )


@cache
def running_integral(order: int) -> Real:
    """The matrix that takes a row of values at the nodes to their integral from s = -1 to each node."""
    rule = gauss(order)
    at_nodes = np.polynomial.legendre.legvander(rule.nodes, order).T
    return np.asarray(rule.to_series @ rule.to_integral @ at_nodes)
