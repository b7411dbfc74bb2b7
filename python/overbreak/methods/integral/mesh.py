"""Where the walls are cut into panels.

Each corner has a *zone*: two panels of one length on either side. corners.py compresses all finer detail into them.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from overbreak._core.crowding import clearances
from overbreak.arrays import Index, Mask, Real
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.legendre import gauss
from overbreak.methods.integral.panels import Panels
from overbreak.methods.integral.walls import Walls, cyclic_neighbours

MAX_NODES = 200_000
# Near-wall quadrature finds one root of t(s) = z, so a panel must be nearly a graph over its chord.
MAX_TURNING = math.radians(92)
MAX_SPEED_RATIO = 3.0
# Half a panel's length, over its depth: its image must be far enough for the Gauss rule.
MAX_LENGTH_OVER_DEPTH = 1.0
# ... and over the thickness of a pillar, which magnifies any residual longer than itself.
MAX_LENGTH_OVER_PILLAR = 2.5
# Towards a jump in curvature, where the density goes like s ln s, panels shrink by this factor.
GRADING = 4.0
MAX_ROUNDS = 60


def order_for(tol: float, corners: bool) -> int:
    """Nodes to a panel. Interpolation one panel away from a singularity gains a factor of 5.8 for each."""
    digits = -math.log10(tol)
    return min(20, max(8, 2 * math.ceil((1.3 * digits + 4.6) / 2)))


@dataclass(frozen=True, eq=False)
class Mesh:
    """Panel i covers low[i] <= t <= high[i] of its segment. Panels are in order along the walls."""

    walls: Walls
    order: int
    corners: Index  # joints
    segment: Index
    low: Real
    high: Real

    @cached_property
    def wall(self) -> Index:
        return self.walls.wall[self.segment]

    @cached_property
    def neighbours(self) -> tuple[Index, Index]:
        return cyclic_neighbours(self.wall)

    @cached_property
    def zones(self) -> Index:
        """For each corner, its four panels in order."""
        (before, after), leaving = self.neighbours, self.segment.searchsorted(self.corners)
        return np.array([before[before[leaving]], before[leaving], leaving, after[leaving]]).T

    def parameter(self, s: Real) -> Real:
        """t on every panel, for the given values of its own variable."""
        return self.low[:, None] + (self.high - self.low)[:, None] * (0.5 * s + 0.5)

    @cached_property
    def panels(self) -> Panels:
        rule, (before, after) = gauss(self.order), self.neighbours
        z, slope = self.walls.sample(self.segment[:, None], self.parameter(np.append(-1, rule.nodes)))
        slope = slope[:, 1:] * (0.5 * (self.high - self.low))[:, None]
        size = np.abs(slope[:, self.order // 2])
        floor = np.minimum(size, size[before]) / self.order**2
        zone, projected = np.full(len(size), -1), np.zeros(len(size), bool)
        zone[self.zones] = np.arange(len(self.corners))[:, None]
        projected[self.zones[:, 1:3]] = True
        start, origin = z[:, 0], self.walls.origin[self.wall]
        return Panels(origin, start, start[after], slope, floor, floor[after], zone, projected, np.full(len(size), -1))

    @cached_property
    def clearance(self) -> Real:
        """Rows: the thickness of any pillar beside each panel, and the distance to walls outside its zone."""
        panels = self.panels
        return clearances(panels.nodes, panels.slope / panels.speed, panels.half_length, panels.zone, 3.0)

    def cut(self, parts: Index, at: Real | None = None) -> "Mesh":
        """Cut each panel into equal parts, or in two at the fraction `at` where that is not NaN."""
        parts = parts.copy()
        if at is not None:
            at = np.where(self.panels.zone < 0, at, np.nan)
            parts[~np.isnan(at)] = 2
        inner = self.zones[:, 1:3]
        parts[inner] = np.where(parts[self.zones].max(axis=1, keepdims=True, initial=1) > 1, 2, 1)
        parent = np.repeat(np.arange(len(parts)), parts)
        fraction = (np.arange(len(parent)) - (parts.cumsum() - parts)[parent]) / parts[parent]
        if at is not None:
            fraction = np.where((fraction > 0) & ~np.isnan(at[parent]), at[parent], fraction)
        return self._from_starts(self.segment[parent], self.low[parent] + fraction * (self.high - self.low)[parent])

    def _from_starts(self, segment: Index, low: Real) -> "Mesh":
        high = np.append(low[1:], 0.0)
        return replace(self, segment=segment, low=low, high=np.where(high == 0, 1.0, high))

    def curvature_jumps(self) -> tuple[Real, Real]:
        """The jump in curvature at the start and at the end of each panel, corners aside."""
        jump = np.abs(self.walls.curvature_jump)
        jump[self.corners] = 0
        at_start = np.where(self.low == 0, jump[self.segment], 0.0)
        return at_start, at_start[self.neighbours[1]]

    def graded_cut(self, parts: Index, at_start: Mask, at_end: Mask) -> "Mesh":
        """As `cut`, but a panel with a singularity at one end is cut near that end."""
        at = np.where(at_start == at_end, np.nan, np.where(at_start, 1 / GRADING, 1 - 1 / GRADING))
        return self.cut(np.maximum(parts, 1 + (at_start | at_end)), at)


def _zones_only(walls: Walls, order: int, corners: Index) -> Mesh:
    count, arriving = len(walls.wall), walls.previous[corners]
    speeds = np.abs(walls.sample(np.array([arriving, corners]), np.array([[1.0], [0.0]]))[1])
    length = np.minimum(speeds.min(axis=0), np.minimum(walls.length[arriving], walls.length[corners])) / 4.5
    before, after = length / speeds
    segment = np.concatenate([np.arange(count), corners, corners, arriving, arriving])
    low = np.concatenate([np.zeros(count), after, 2 * after, 1 - 2 * before, 1 - before])
    ranks = np.lexsort((low, segment))
    return Mesh(walls, order, corners, segment, low, low)._from_starts(segment[ranks], low[ranks])


def _parts_for_shape(mesh: Mesh, tol: float) -> Index:
    panels, rule = mesh.panels, gauss(mesh.order)
    slope, speed = panels.slope, panels.speed
    turning = np.abs(np.angle(slope[:, 1:] * slope[:, :-1].conj())).sum(axis=1) / rule.nodes[-1]
    by_turning = np.minimum(turning / MAX_TURNING, 8)
    depth = -panels.nodes.imag.max(axis=1)
    by_depth = np.minimum(panels.half_length * np.where(panels.projected, 2.5, 1) / (MAX_LENGTH_OVER_DEPTH * depth), 2)
    # The density is about as hard to resolve as conj(dt) / dt, which is part of its equation.
    tails = np.abs(np.array([panels.spin, slope / speed[:, :1]]) @ rule.to_series[:, -2:]).sum(axis=2).max(axis=0)
    by_tail = (tails / (SHAPE_TAIL * tol + 1e-13)) ** (1 / mesh.order)
    by_tail = np.where(by_turning > 2, 0, np.minimum(by_tail, 3))
    by_speed = np.minimum(speed.max(axis=1) / (MAX_SPEED_RATIO * speed.min(axis=1)), 2)
    return np.ceil(np.maximum.reduce([by_turning, by_depth, by_tail, by_speed])).astype(np.intp)


SHAPE_TAIL = 1.0
JUMP = 1.0


def _parts_for_neighbours(mesh: Mesh) -> Index:
    panels, (pillar, outsider) = mesh.panels, mesh.clearance
    to_center = np.abs(panels.nodes[:, mesh.order // 2] - mesh.walls.center[mesh.wall])
    intruded = panels.projected & (np.minimum(outsider, to_center) < 2.8 * panels.half_length)
    # Between the two sides of a sharp wedge of ground, no panel is ever short against the gap.
    slender = (panels.zone < 0) & (panels.half_length > MAX_LENGTH_OVER_PILLAR * pillar)
    return np.asarray(1 + (intruded | slender))


def conform(mesh: Mesh, tol: float) -> Mesh:
    """Refine until the geometry alone asks for no more."""
    for _ in range(MAX_ROUNDS):
        if len(mesh.low) * mesh.order > MAX_NODES:
            break
        parts = _parts_for_shape(mesh, tol)
        longest = tol * mesh.order**2 / JUMP
        at_start, at_end = (jump * mesh.panels.half_length > longest for jump in mesh.curvature_jumps())
        if parts.max() > 1:
            mesh = mesh.graded_cut(parts, at_start & (parts == 1), at_end & (parts == 1))
        elif at_start.any() or at_end.any():
            mesh = mesh.graded_cut(parts, at_start, at_end)
        elif (parts := _parts_for_neighbours(mesh)).max() > 1:
            mesh = mesh.cut(parts)
        else:
            return mesh
    finest = int(np.argmin((mesh.high - mesh.low) * mesh.walls.length[mesh.segment]))
    z = mesh.walls.sample(mesh.segment[finest : finest + 1], mesh.low[finest : finest + 1])[0][0]
    raise TooManyNodes(complex(z + mesh.walls.origin[mesh.wall[finest]]))


class TooManyNodes(Exception):
    """Its argument is the point where the panels are finest."""


def first_mesh(walls: Walls, tol: float) -> Mesh:
    # A slighter kink changes the stress by less than the tolerance.
    corners = np.flatnonzero(np.abs(walls.turn) > max(tol / 20, 1e-11))
    return conform(_zones_only(walls, order_for(tol, len(corners) > 0), corners), tol)
