"""Where the walls are cut into panels.

Each corner has a *zone*: two panels of one length on either side. corners.py compresses all finer detail into them.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from overbreak._core.integral import clearances
from overbreak.arrays import Complex, Index, Real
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
# Towards a jump in curvature, where the density goes like s ln s, panels shrink by at most this factor.
GRADING = 5.0
# The rest only spare solves, since the residual has the last word. They are fitted to tests/helpers/hard_cases.py.
FIRST_TURNING = math.radians(60)
JUMP_ERROR = 2.5  # over (jump in curvature) (half length) / order²
TAIL_OVER_TOLERANCE = 2.0
POLE_WEIGHT = 5.0
MAX_ROUNDS = 60
# An opening's size over its cover or a pillar, and over its own thickness. Rounding swamps anything more slender.
MAX_SLENDERNESS = 10_000
MAX_FLATNESS = 400


def order_for(tol: float) -> int:
    """Nodes to a panel. Interpolation one panel away from a singularity gains a factor of 5.8 for each."""
    digits = -math.log10(tol)
    return min(20, max(8, 2 * math.ceil((1.3 * digits + 4.6) / 2)))


@dataclass(frozen=True, eq=False)
class PanelMesh:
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
    def corner_panels(self) -> Index:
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
        zone[self.corner_panels] = np.arange(len(self.corners))[:, None]
        projected[self.corner_panels[:, 1:3]] = True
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
        return clearances(panels.nodes, panels.slope / panels.speed, panels.half_length, panels.corner, 3.0)

    @cached_property
    def pillar_slenderness(self) -> float:
        """The greatest ratio of an opening's size to the thickness of a pillar beside it."""
        return float((self.walls.size[self.wall] / self.clearance[0])[self.panels.corner < 0].max(initial=0))

    @cached_property
    def curvature_jumps(self) -> Real:
        """Rows: the jump in curvature at the start and at the end of each panel, corners aside."""
        jump = np.abs(self.walls.curvature_jump)
        jump[self.corners] = 0
        at_start = jump[self.segment] * (self.low == 0)
        return np.array([at_start, at_start[self.neighbours[1]]])

    def cut(self, parts: Index, shrink: Real | None = None) -> "PanelMesh":
        """Cut each panel into equal parts, then grade its first and last part down by the two rows of `shrink`."""
        if len(self.corners):  # a zone can only be halved, and on both sides at once
            parts = parts.copy()
            parts[self.corner_panels[:, 1:3]] = 1 + (parts[self.corner_panels].max(axis=1, keepdims=True) > 1)
        parent = np.arange(len(parts)).repeat(parts)
        fraction = (np.arange(len(parent)) - (parts.cumsum() - parts)[parent]) / parts[parent]
        if shrink is not None and (shrink > 1).any():
            end, panel = np.nonzero(shrink > 1)
            ratio = np.maximum(shrink[end, panel], 2.5)
            levels = np.ceil(np.log(ratio) / math.log(GRADING)).astype(np.intp)
            own = np.arange(len(levels)).repeat(levels)
            level = 1 + np.arange(len(own)) - (levels.cumsum() - levels)[own]
            offset = ratio[own] ** (-level / levels[own]) / parts[panel[own]]
            parent, fraction = np.append(parent, panel[own]), np.append(fraction, np.abs(end[own] - offset))
        return _from_starts(
            self.walls,
            self.order,
            self.corners,
            self.segment[parent],
            self.low[parent] + fraction * (self.high - self.low)[parent],
        )


def _from_starts(walls: Walls, order: int, corners: Index, segment: Index, low: Real) -> PanelMesh:
    ranks = np.lexsort((low, segment))
    high = np.append(low[ranks[1:]], 0.0)
    return PanelMesh(walls, order, corners, segment[ranks], low[ranks], high + (high == 0))


def _first_cuts(walls: Walls, order: int, corners: Index, tol: float) -> PanelMesh:
    """From the outline alone: the corners' zones, and cuts for turning and for jumps in curvature."""
    count = len(walls.wall)
    segment, low = np.arange(count), np.zeros(count)
    if len(corners):
        arriving = walls.previous[corners]
        speeds = np.abs(walls.sample(np.array([arriving, corners]), np.array([[1.0], [0.0]]))[1])
        length = np.minimum(speeds.min(axis=0), np.minimum(walls.length[arriving], walls.length[corners])) / 4.5
        before, after = length / speeds
        segment = np.concatenate([segment, corners, corners, arriving, arriving])
        low = np.concatenate([low, after, 2 * after, 1 - 2 * before, 1 - before])
    mesh = _from_starts(walls, order, corners, segment, low)
    span = mesh.high - mesh.low
    turning = np.minimum(walls.turning[mesh.segment], math.tau) * span
    parts = np.maximum(np.ceil(turning / FIRST_TURNING - 1e-6), 1).astype(np.intp)
    parts[mesh.corner_panels] = 1
    return mesh.cut(parts, _jump_excess(mesh, walls.length[mesh.segment] * span / (2 * parts), tol))


def _jump_excess(mesh: PanelMesh, half_length: Real, tol: float) -> Real:
    """How many times too long each panel is for a jump at its start, and at its end."""
    return np.asarray(mesh.curvature_jumps * half_length * (JUMP_ERROR / (tol * mesh.order**2)))


def _parts_for_shape(mesh: PanelMesh, tol: float) -> Index:
    panels, rule = mesh.panels, gauss(mesh.order)
    slope, speed = panels.slope, panels.speed
    turning = np.abs(np.angle(slope[:, 1:] * slope[:, :-1].conj())).sum(axis=1) / (rule.nodes[-1] * MAX_TURNING)
    by_depth = (
        panels.half_length * (1 + 1.5 * panels.projected) / (-MAX_LENGTH_OVER_DEPTH * panels.nodes.imag.max(axis=1))
    )
    by_speed = speed.max(axis=1) / (MAX_SPEED_RATIO * speed.min(axis=1))
    # The density is about as hard to resolve as the terms of its equation: conj(dt) / dt, and the centre's pole.
    to_center = mesh.walls.center[mesh.wall, None] - panels.nodes
    terms = np.array([panels.conj_tangent_sq, slope / speed[:, :1], POLE_WEIGHT * to_center[:, :1] / to_center])
    tails = np.abs(terms @ rule.to_series[:, -2:]).sum(axis=2).max(axis=0)
    by_tail = (tails / (TAIL_OVER_TOLERANCE * tol / mesh.walls.magnification + 3e-12)) ** (1 / mesh.order)
    by_tail = np.minimum(by_tail, 3) * (turning < 2)
    worst = np.maximum(np.maximum(np.minimum(turning, 8), by_tail), np.minimum(np.maximum(by_depth, by_speed), 2))
    return np.asarray(np.ceil(worst).astype(np.intp))


def _shrink_for_singularities(mesh: PanelMesh, tol: float) -> Real:
    """For the panels that are too long for a corner or a curvature jump before them, and after them."""
    excess = _jump_excess(mesh, mesh.panels.half_length, tol)
    shrink = np.where(excess > 1.5, excess, 1)
    if len(mesh.corners):
        walls = mesh.walls
        starts, ends = np.zeros((2, len(walls.wall)), bool)
        starts[mesh.corners] = ends[walls.previous[mesh.corners]] = np.abs(walls.turn[mesh.corners]) > min(
            1e3 * tol, 0.1
        )
        room = np.where([starts[mesh.segment], ends[mesh.segment]], [mesh.low, 1 - mesh.high], np.inf)
        shrink[mesh.high - mesh.low > MAX_LENGTH_OVER_CORNER_DISTANCE * room] = 3.5
        shrink[:, mesh.corner_panels] = 1
    return shrink


def _parts_for_neighbours(mesh: PanelMesh) -> Index:
    panels, (pillar, outsider) = mesh.panels, mesh.clearance
    to_center = np.abs(panels.nodes[:, mesh.order // 2] - mesh.walls.center[mesh.wall])
    intruded = panels.projected & (np.minimum(outsider, to_center) < 2.8 * panels.half_length)
    # Between the two sides of a sharp wedge of ground, no panel is ever short against the gap.
    slender = (panels.corner < 0) & (panels.half_length > MAX_LENGTH_OVER_PILLAR * pillar)
    return np.asarray(1 + (intruded | slender))


def conform(mesh: PanelMesh, tol: float) -> PanelMesh:
    """Refine until the geometry alone asks for no more."""
    for _ in range(MAX_ROUNDS):
        if len(mesh.low) * mesh.order > MAX_NODES:
            break
        parts = _parts_for_shape(mesh, tol)
        if parts.max() > 1:
            mesh = mesh.cut(parts)
        elif (shrink := _shrink_for_singularities(mesh, tol)).max() > 1:
            mesh = mesh.cut(parts, shrink)
        elif mesh.pillar_slenderness > MAX_SLENDERNESS:
            thinnest = np.where(mesh.panels.corner < 0, mesh.clearance[0], np.inf).argmin()
            raise TooSlender(complex(mesh.panels.nodes[thinnest, 0]))
        elif (parts := _parts_for_neighbours(mesh)).max() > 1:
            mesh = mesh.cut(parts)
        else:
            return mesh
    finest = int(np.argmin((mesh.high - mesh.low) * mesh.walls.length[mesh.segment]))
    z = mesh.walls.sample(mesh.segment[finest : finest + 1], mesh.low[finest : finest + 1])[0][0]
    raise TooManyNodes(complex(z + mesh.walls.origin[mesh.wall[finest]]))


class TooManyNodes(Exception):
    """Its argument is the point where the panels are finest."""


class TooSlender(Exception):
    """Its argument is a point beside the pillar."""


def first_mesh(walls: Walls, tol: float) -> PanelMesh:
    # A slighter kink changes the stress by less than the tolerance.
    corners = np.flatnonzero(np.abs(walls.turn) > max(tol / 20, 1e-11))
    mesh = conform(_first_cuts(walls, order_for(tol / walls.magnification), corners, tol), tol)
    # A thin pillar bends under quadrature errors that are too smooth for the residual to show their effect.
    order = order_for(tol / max(walls.magnification, (mesh.pillar_slenderness / 8) ** 2))
    return mesh if order == mesh.order else conform(_first_cuts(walls, order, corners, tol), tol)
