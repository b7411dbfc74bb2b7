"""Panels of Gauss nodes, and the tables that the compiled sums read. csrc/integral/wall_sums.h has the notation."""

import math
from dataclasses import dataclass, fields
from functools import cache, cached_property

import numpy as np

from overbreak._core.integral import PANEL_COLUMNS, WallSums, strengths, stress_strengths
from overbreak._core.integral import HalfPlane as CompiledHalfPlane
from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.half_plane import STRESS, Weight, weight_of


@dataclass(frozen=True, eq=False)
class Panels:
    """Arrays with one row for each panel. Neighbours share an end, and its floor, bit for bit."""

    origin: Complex
    start: Complex  # measured from origin
    end: Complex
    start_rest: Complex  # what rounding took from start
    end_rest: Complex
    slope: Complex  # dt/ds at each node, for s in [-1, 1]
    start_floor: Real
    end_floor: Real
    corner: Index
    projected: Mask
    child: Index

    def __len__(self) -> int:
        return len(self.start)

    @property
    def order(self) -> int:
        return int(self.slope.shape[1])

    @cached_property
    def speed(self) -> Real:
        return np.abs(self.slope)

    @cached_property
    def half_length(self) -> Real:
        return self.speed @ gauss(self.order).weights / 2

    @cached_property
    def from_start(self) -> Complex:
        return self.slope @ running_integral(self.order)

    @cached_property
    def nodes(self) -> Complex:
        return self.origin[:, None] + (self.start[:, None] + self.from_start)

    @cached_property
    def conj_tangent_sq(self) -> Complex:
        """conj(dt) / dt"""
        return (self.slope.conj() / self.speed) ** 2

    @cached_property
    def steps(self) -> Complex:
        """dt / 2πi. Walls run counter-clockwise, so the density Ω has the strength q = Ω dt / 2πi."""
        return np.asarray(self.slope * (gauss(self.order).weights / (2j * math.pi)))

    def joined(self, other: "Panels") -> "Panels":
        return Panels(*(np.concatenate([getattr(self, f.name), getattr(other, f.name)]) for f in fields(self)))

    def targets(self) -> Real:
        """The nodes as WallSums.assemble takes them."""
        z, conj_tangent_sq = self.nodes.ravel(), self.conj_tangent_sq.ravel()
        return np.array(
            [z.real, z.imag, conj_tangent_sq.real, conj_tangent_sq.imag, np.repeat(self.corner, self.order)]
        )


@cache
def running_integral(order: int) -> Real:
    """Samples -> their integral from -1 to each node."""
    rule = gauss(order)
    return np.asarray(rule.to_series @ rule.to_integral @ np.polynomial.legendre.legvander(rule.nodes, order).T)


class WallSources:
    """Panels and the openings' centres as sources. With no half plane, they lie in the whole plane."""

    def __init__(self, panels: Panels, centers: Complex, plane: CompiledHalfPlane | None) -> None:
        rule, order = gauss(panels.order), panels.order
        self.panels, self.count = panels, panels.slope.size
        self.points = np.concatenate([panels.nodes.ravel(), centers])
        if plane is None:
            self.weights = np.zeros((12, len(self.points)), complex)
            self.weights[[1, 4, 5]] = 1  # K and X
        else:
            self.weights = plane.weights(self.points)

        series = panels.slope @ rule.to_series
        shape = series @ rule.to_integral @ rule.to_powers
        to_middle = shape[:, 0].copy()
        shape[:, 0] = 0
        table = np.zeros((len(panels), PANEL_COLUMNS))
        as_complex = table.view(complex)
        ends = panels.start, panels.end, panels.start_rest, panels.end_rest
        as_complex[:, :6] = np.array([panels.origin, *ends, panels.start_rest + to_middle]).T
        as_complex[:, 10 : 11 + order] = shape
        rounding = 1e-8 * np.abs(panels.start) + 1e-14 * np.abs(panels.origin)
        slack = (4 * np.abs(series[:, -2:]).sum(axis=1) + rounding) / panels.half_length + 1e-6
        table[:, 12:19] = np.array(
            [
                panels.half_length,
                panels.start_floor,
                panels.end_floor,
                slack,
                panels.corner,
                panels.projected,
                panels.child,
            ]
        ).T
        offsets = np.concatenate([(panels.from_start - to_middle[:, None]).ravel(), 0 * centers])
        nodes = split_parts(np.array([self.points, offsets, *self.weights[1:4]]))
        self.layers = WallSums(
            plane, rule.nodes, np.ascontiguousarray(rule.to_series / rule.weights[:, None]), table, nodes
        )

    def weight(self, kind: int) -> Weight:
        return weight_of(self.weights, kind)

    def strengths(self, kind: int, own: Complex, image: Complex, double: Complex) -> Real:
        """For own <1/(z - t)> + image <1/(z - conj t)> + double <1/(z - conj t)²> at each of `points`."""
        return strengths(self.weights[4 + 4 * kind :], own, image, double)

    def stress_strengths(
        self, density: Complex | complex, couples: Real | None = None, forces: Complex | None = None, kappa: float = 1
    ) -> Real:
        charges = (density * self.panels.steps).ravel()
        return stress_strengths(self.weights[4 + 4 * STRESS :], self.points, charges, couples, forces, kappa)

    def load_unit_densities(self) -> None:
        """Make ready for WallSums.assemble."""
        self.layers.load(np.array([self.stress_strengths(1), self.stress_strengths(1j)]))


def split_parts(rows: Complex) -> Real:
    """Each complex row becomes a real row and an imaginary one."""
    return np.ascontiguousarray(rows.view(float).reshape(len(rows), -1, 2).transpose(0, 2, 1)).reshape(
        2 * len(rows), -1
    )
