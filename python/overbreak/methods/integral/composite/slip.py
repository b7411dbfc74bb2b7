"""A contact that slips: Eq. L5.

v   how far the outer material has slid along the contact past the inner one, scaled as the contact's equation is
w   dv/ds, which is a further real unknown at each node
k   the curvature

The jump in du/dt is w + i k v, and the ring carries no shear. Shear is a Cauchy integral of w, which is blind to a
sawtooth at the nodes. So on each panel its highest Legendre term is left out, and w is made continuous instead.

At a kink, neither side can slide without opening a gap. There the direction of sliding turns smoothly across the two
panels that meet, which are tiny.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import running_integral

# A contact whose curvature varies by less than this share is a circle, in which the ring is free to spin.
CIRCULAR = 1e-6


class SlippingContact:
    """One curve. Its unknowns are w at its nodes and then one more: v at its start, or on a circle a uniform shear.

    That shear is zero if the ring's loads have no moment about the circle's centre. If they have, nothing can hold the
    ring, and the check of the residual reports it.
    """

    def __init__(self, mesh: PanelMesh, curve: int, kinks: Real) -> None:
        self.curve = curve
        self.panels: Index = np.flatnonzero(mesh.wall == curve)
        self.order = order = mesh.order
        rule = gauss(order)
        dt_ds = mesh.panels.dt_ds[self.panels]
        self._speed = np.abs(dt_ds)
        self._lengths = (self._speed * rule.weights).ravel()
        self.n_unknowns = self._speed.size + 1

        # Half of a kink's turn is taken on each side of it.
        at_start = np.where(mesh.low == 0, kinks[mesh.segment], 0.0)
        at_end = at_start[mesh.neighbours.after][self.panels, None]
        at_start = at_start[self.panels, None]
        from_start, to_end = (1 + rule.nodes) / 2, (1 - rule.nodes) / 2
        swing = (at_end * from_start**2 - at_start * to_end**2) / 2
        swing_rate = (at_end * from_start + at_start * to_end) / 2
        self.direction: Complex = np.exp(1j * swing)  # of sliding, over the tangent
        self._curvature = ((dt_ds @ _differentiation(order) / dt_ds).imag + swing_rate) / self._speed
        self._is_circle = bool(np.ptp(self._curvature) < CIRCULAR * np.abs(self._curvature).max())

    def slide(self, unknowns: Real) -> Real:
        """v by panel and node. Further leading axes of `unknowns` are kept."""
        rate = unknowns[..., :-1].reshape(*unknowns.shape[:-1], -1, self.order) * self._speed
        gain = rate @ gauss(self.order).weights
        slide = (gain.cumsum(axis=-1) - gain)[..., None] + rate @ running_integral(self.order)
        if not self._is_circle:
            return np.asarray(slide + unknowns[..., -1, None, None])
        mean = slide.reshape(*unknowns.shape[:-1], -1) @ self._lengths / self._lengths.sum()
        return np.asarray(slide - np.asarray(mean)[..., None, None])

    def jump(self, unknowns: Real) -> Complex:
        """The jump in du/dt, by panel and node."""
        slide = self.slide(unknowns)
        return np.asarray((unknowns[..., :-1].reshape(slide.shape) + 1j * self._curvature * slide) * self.direction)

    def shear_rows(self, traction: Complex) -> Real:
        """The contact's equations, one for each unknown, from the ring's traction at its nodes along the last axis."""
        by_panel = traction.reshape(*traction.shape[:-1], -1, self.order)
        terms = (by_panel / self.direction).imag @ gauss(self.order).to_series
        terms[..., -1] = 0
        rows = terms.reshape(*traction.shape[:-1], -1)
        return np.concatenate([rows, np.zeros((*rows.shape[:-1], 1))], axis=-1)

    def own_rows(self) -> Real:
        """What those equations take from the contact's own unknowns: that w is continuous, and that v closes."""
        order = self.order
        count = len(self.panels)
        at_start, at_end = (gauss(order).to_series @ legendre.legvander([-1.0, 1.0], order - 1).T).T
        panel = np.arange(count)
        continuity = np.zeros((count, count, order))
        continuity[panel, panel] = at_start
        continuity[panel, panel - 1] -= at_end

        rows = np.zeros((self.n_unknowns, self.n_unknowns))
        rows[order - 1 : -1 : order, :-1] = continuity.reshape(count, -1)
        rows[-1, :-1] = self._lengths / self._lengths.sum()
        if self._is_circle:
            rows[0:-1:order, -1] = 1
        return rows


@cache
def _differentiation(order: int) -> Real:
    """The matrix that takes a row of values at the nodes to their derivative there."""
    rule = gauss(order)
    derivatives = legendre.legder(np.eye(order), axis=1)
    return np.asarray(rule.to_series @ derivatives @ legendre.legvander(rule.nodes, order - 2).T)
