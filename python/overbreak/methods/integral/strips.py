"""The field of strip loads on the unbroken half plane, in closed form. half_plane.py has the symbols.

A line load at x has the potential φ = Λ(l(z) - l(x)). Since ∂Λ/∂x = -Y(z) / (Y(x) (z - x)), a strip has

    ∫ Λ dx = [(x - z) Λ] - Y(z) ∫ dx / Y

with brackets for the change between its edges. Far away the two terms cancel, so a series takes over.
"""

import math
from collections.abc import Iterable

import numpy as np

from overbreak.arrays import Complex
from overbreak.legendre import gauss
from overbreak.methods.integral.half_plane import DISPLACEMENT, STRESS, HalfPlane, weight_of

FAR_WIDTHS = 100
FAR_TERMS = 7


class Strip:
    def __init__(self, plane: HalfPlane, left: float, right: float, pressure: float) -> None:
        self.plane, self.strength = plane, -pressure / (2j * math.pi)
        self.compiled = plane.compiled(1e-17)
        span = plane.t2 - plane.t1
        # l is infinite at T1 and T2. A load that near the clamp does nothing.
        margin = 1e-15 * max(abs(plane.t1), abs(plane.t2))
        self.edges = np.clip([left, right], plane.t1 + margin, plane.t2 - margin)
        self.middle, self.width = self.edges.mean(), self.edges[1] - self.edges[0]
        rows = self.compiled.weights(self.edges + 0j)
        self.levels, self.x_at_edges = rows[0].real, weight_of(rows, STRESS).value

        # Gauss panels in v = l(x), which stay accurate when an edge is near T1 or T2.
        before, after = self.edges[0] - plane.t1, plane.t2 - self.edges[0]
        length = math.log1p(self.width * span / (before * (plane.t2 - self.edges[1])))
        panels, rule = math.ceil(length / 2) or 1, gauss(16)
        v = ((np.arange(panels)[:, None] + (rule.nodes + 1) / 2) * (length / panels)).ravel()
        total = after + before * np.exp(v)
        from_left = before * after * np.expm1(v) / total
        over_y = np.tile(rule.weights, panels) * (length / panels / 2) * before * np.exp(v) / total
        over_y = over_y * np.exp(-plane.a * (v + self.levels[0]))  # dx / Y
        over_x = over_y * (before + from_left) * (span * after / total)
        powers = (from_left - self.width / 2) ** np.arange(FAR_TERMS)[:, None]
        self.integral = over_y.sum()
        self.moments_x, self.moments_y = powers @ over_x, powers @ (over_y * from_left)

    def field(self, z: Complex, rows: Complex) -> Complex:
        """Rows Φ, (sxx - syy) / 2 + i sxy and 2G (ux + i uy), given HalfPlane.weights at z."""
        logs = [self.compiled.special(rows[0] - level) for level in self.levels]
        both = np.array([z, z.conj()])
        x, y = rows[4:].reshape(2, 2, 2, -1)  # [W, W'/W][at z, at conj z]
        change = 1 / self.x_at_edges[1] - 1 / self.x_at_edges[0]
        phi = (self.edges[1] - both) * logs[1] - (self.edges[0] - both) * logs[0] - y[0] * self.integral
        first = logs[0] - logs[1] - x[0] * change - y[0] * y[1] * self.integral
        poles = 1 / (self.x_at_edges[:, None] * (z - self.edges[:, None]))
        second = x[0, 0] * (poles[0] - poles[1] - x[1, 0] * change)
        second -= y[0, 0] * self.plane.bend(DISPLACEMENT, z, y[1, 0]) * self.integral
        if (far := np.abs(z - self.middle) > FAR_WIDTHS * self.width).any():
            w = 1 / (both[:, far] - self.middle)
            sum_x, sum_y = (w * np.polyval(moments[::-1], w) for moments in (self.moments_x, self.moments_y))
            slope = -(w[0] ** 2) * np.polyval((self.moments_x * np.arange(1, FAR_TERMS + 1))[::-1], w[0])
            phi[:, far] = self.width * logs[1][:, far] + y[0][:, far] * sum_y
            first[:, far] = x[0][:, far] * sum_x
            second[far] = x[0, 0, far] * (slope + x[1, 0, far] * sum_x[0])
        phi, first, second = self.strength * phi, self.strength * first, self.strength * second
        gap = 2j * z.imag
        deviator = first[1] + first[0].conj() - gap * second.conj()
        return np.array([first[0], deviator, self.plane.kappa * phi[0] + phi[1] - gap * first[0].conj()])


def strip_field(strips: Iterable[Strip], z: Complex) -> Complex:
    """The sum of Strip.field over the strips, which share one half plane."""
    total, rows = np.zeros((3, len(z)), complex), None
    for strip in strips:
        if rows is None:
            z = z.real + 1j * np.minimum(z.imag, -1e-40 * (strip.plane.t2 - strip.plane.t1))  # as the kernels do
            rows = strip.compiled.weights(z)
        total += strip.field(z, rows)
    return total
