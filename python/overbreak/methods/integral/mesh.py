"""Where the walls are cut into panels.

Each corner has a *zone*: two panels of one length on either side. corners.py compresses all finer detail into them.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from overbreak._core.crowding import clearances
from overbreak.arrays import Complex, Index, Mask, Real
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
MAX_LENGTH_OVER_CORNER_DISTANCE = 2.2
# Towards a jump in curvature, where the density goes like s ln s, panels shrink by this factor.
GRADING = 4.0
MAX_ROUNDS = 60


def order_for(tol: float) -> int:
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
        rest, childless = self._rounding_of(start, slope @ rule.weights), np.full(len(size), -1)
        return Panels(
            origin, start, start[after], rest, rest[after], slope, floor, floor[after], zone, projected, childless
        )

    def _rounding_of(self, start: Complex, chord: Complex) -> Complex:
        """Corrections that let tiny panels meet end to end, which their rounded coordinates cannot."""
        length, first = np.abs(chord), self.wall.searchsorted(np.arange(len(self.walls.size)))
        tiny = length < 1e-3 * self.walls.size[self.wall]
        if not tiny.any():
            return np.zeros_like(start)
        defect = np.where(tiny, chord - (start[self.neighbours[1]] - start), 0)
        defect -= length * (np.add.reduceat(defect, first) / np.add.reduceat(length, first))[self.wall]
        return np.asarray(defect.cumsum() - defect)

    @cached_property
    def clearance(self) -> Real:
        """Rows: the thickness of any pillar beside each panel, and the distance to walls outside its zone."""
        panels = self.panels
        return clearances(panels.nodes, panels.slope / panels.speed, panels.half_length, panels.zone, 3.0)

    @cached_property
    def pillar_slenderness(self) -> float:
        """The greatest ratio of an opening's size to the thickness of a pillar beside it."""
        return float((self.walls.size[self.wall] / self.clearance[0])[self.panels.zone < 0].max(initial=0))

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
    by_tail = (tails / (SHAPE_TAIL * tol / mesh.walls.magnification + 1e-12)) ** (1 / mesh.order)
    by_tail = np.where(by_turning > 2, 0, np.minimum(by_tail, 3))
    # The centre's pole is part of the right-hand side. It lies this far out in the panel's own variable.
    to_center = mesh.walls.center[mesh.wall, None] - panels.nodes
    pole = to_center[:, :1] / to_center
    pole_tail = np.abs(pole @ rule.to_series[:, -2:]).sum(axis=1)
    by_tail = np.maximum(
        by_tail, np.minimum((pole_tail / (CENTER_TAIL * tol / mesh.walls.magnification + 1e-12)) ** (1 / mesh.order), 2)
    )
    by_speed = np.minimum(speed.max(axis=1) / (MAX_SPEED_RATIO * speed.min(axis=1)), 2)
    return np.asarray(np.ceil(np.maximum.reduce([by_turning, by_depth, by_tail, by_speed])).astype(np.intp))


SHAPE_TAIL = 1.0
JUMP = 1.0
CENTER_TAIL = 0.3


def _too_near_a_singularity(mesh: Mesh, tol: float) -> tuple[Mask, Mask]:
    """The panels that are too long for a corner or a curvature jump before them, and after them."""
    walls, span = mesh.walls, mesh.high - mesh.low
    starts, ends = np.zeros((2, len(walls.wall)), bool)
    starts[mesh.corners] = ends[walls.previous[mesh.corners]] = np.abs(walls.turn[mesh.corners]) > 1e3 * tol
    room = np.where([starts[mesh.segment], ends[mesh.segment]], [mesh.low, 1 - mesh.high], np.inf)
    by_corner = (span > MAX_LENGTH_OVER_CORNER_DISTANCE * room) & (mesh.panels.zone < 0)
    by_jump = np.array(mesh.curvature_jumps()) * mesh.panels.half_length > tol * mesh.order**2 / JUMP
    before, after = by_corner | by_jump
    return before, after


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
        at_start, at_end = _too_near_a_singularity(mesh, tol)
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
    mesh = conform(_zones_only(walls, order_for(tol / walls.magnification), corners), tol)
    # A thin pillar bends under quadrature errors that are too smooth for the residual to show their effect.
    order = order_for(tol / max(walls.magnification, (mesh.pillar_slenderness / 8) ** 2))
    return mesh if order == mesh.order else conform(_zones_only(walls, order, corners), tol)
