"""Recursively compressed inverse preconditioning at corners (Helsing, arXiv:1207.6737).

Level 0 is a corner's zone of four panels, and each further level is half the size of the last. Vectors hold the
real parts of a level's nodes, then the imaginary parts.

M    the wall operator with the whole plane's kernel; all the rest is smooth at a corner
Ω~   the traction that the rest of the problem asks of a zone, which is smooth
Ω^   the projection of the true, singular density onto the zone's polynomials: R Ω~
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral import dense
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import Panels, WallSources

NO_CENTERS = np.empty(0, complex)
MAX_WEDGE_LEVELS = 120


@dataclass(frozen=True, eq=False)
class Level:
    inverse: Real  # R
    descend: Real  # Ω~ here -> Ω~ one level down


@dataclass(frozen=True, eq=False)
class Corner:
    levels: list[Level]  # the last stands for all deeper ones

    def level(self, depth: int) -> Level:
        return self.levels[min(depth, len(self.levels) - 1)]


@cache
def _transfer(order: int) -> tuple[Real, Real]:
    """Interpolation from a level's four panels to its two outer ones and the next level's four, and its adjoint."""
    rule = gauss(order)
    halves = (
        np.polynomial.legendre.legvander(np.append(rule.nodes - 1, rule.nodes + 1) / 2, order - 1) @ rule.to_series.T
    )
    eye = np.eye(4 * order)
    outer, inner = eye[np.r_[:order, 3 * order : 4 * order]], np.kron(np.eye(2), halves) @ eye[order : 3 * order]
    refine = np.vstack([np.kron(np.eye(2), outer), np.kron(np.eye(2), inner)])
    weights = np.concatenate([np.tile(rule.weights, 4), np.tile(rule.weights, 8) / 2])
    return refine, refine.T * weights / np.tile(rule.weights, 8)[:, None]


def _inverse(matrix: Real) -> Real:
    return dense.solve(matrix.copy(), np.eye(len(matrix)))


def _coarsen(block: Real, finer: Real) -> Level:
    """One step of the recursion. `block` is M on the outer pair and the next level, in that order."""
    outer = len(finer) // 2
    refine, project = _transfer(outer // 4)
    inward, outward = block[outer:, :outer], block[:outer, outer:] @ finer
    on_outer = dense.solve(block[:outer, :outer] - outward @ inward, refine[:outer] - outward @ refine[outer:])
    descend = refine[outer:] - inward @ on_outer
    return Level(project[:, :outer] @ on_outer + project[:, outer:] @ (finer @ descend), descend)


def level_panels(slope: Complex, vertex: Complex, origin: Complex) -> Panels:
    """Panels from slopes of shape (corners, levels, 4, order), in that order."""
    chord = slope @ gauss(slope.shape[-1]).weights
    ends = np.zeros((*slope.shape[:2], 5), complex)
    ends[..., 1], ends[..., 3] = -chord[..., 1], chord[..., 2]
    ends[:, 0, 0], ends[:, 0, 4] = ends[:, 0, 1] - chord[:, 0, 0], ends[:, 0, 3] + chord[:, 0, 3]
    ends[:, 1:, 0], ends[:, 1:, 4] = ends[:, :-1, 1], ends[:, :-1, 3]
    floor = np.abs(ends) / (2 * slope.shape[-1] ** 2)
    floor[..., 2] = floor[:, -1:, 1]
    rounded = ends + vertex[:, None, None]
    rest = ends - (rounded - vertex[:, None, None])
    count = chord.size
    return Panels(
        np.repeat(origin, count // len(origin)),
        rounded[..., :4].ravel(),
        rounded[..., 1:].ravel(),
        rest[..., :4].ravel(),
        rest[..., 1:].ravel(),
        slope.reshape(count, -1),
        floor[..., :4].ravel(),
        floor[..., 1:].ravel(),
        np.full(count, -1),
        np.zeros(count, bool),
        np.full(count, -1),
    )


def level_slopes(mesh: PanelMesh, which: Index, levels: int) -> Complex:
    """dt/ds on the first levels of some of the mesh's corners."""
    zones = mesh.corner_panels[which]
    width = (mesh.high - mesh.low)[zones[:, [1, 1, 2, 2]]][:, None, :, None] * 0.5 ** np.arange(levels)[:, None, None]
    from_corner = width * (np.arange(-2, 2)[:, None] + (gauss(mesh.order).nodes + 1) / 2)
    t = np.array([1.0, 1, 0, 0])[:, None] + from_corner
    return mesh.walls.sample(mesh.segment[zones][:, None, :, None], t)[1] * (width / 2)


class _Blocks:
    """M on the levels of one corner."""

    def __init__(self, slope: Complex) -> None:
        zero = np.zeros(1, complex)
        self.sources = WallSources(level_panels(slope[None], zero, zero), NO_CENTERS, None)
        self.sources.load_unit_densities()
        self.targets = self.sources.panels.targets().reshape(5, -1, slope.shape[-1])

    def among(self, panels: list[int]) -> Real:
        targets = np.ascontiguousarray(self.targets[:, panels]).reshape(5, -1)
        return self.sources.layers.assemble(np.array(panels), targets)

    def step(self, level: int) -> Real:
        n = self.targets.shape[2]
        ranks = np.r_[: 2 * n, 6 * n : 8 * n, 2 * n : 6 * n, 8 * n : 12 * n]
        return np.asarray(self.among([4 * level + k for k in (0, 3, 4, 5, 6, 7)])[ranks[:, None], ranks])


def _wedge(turn: float, order: int, accuracy: float) -> Corner:
    """Between straight sides all levels are alike, so R is a fixed point."""
    sides = np.exp(1j * turn * np.array([0, 0, 1, 1]))[:, None] * np.ones(order)
    blocks = _Blocks(np.array([sides, sides / 2]))
    block, inverse = blocks.step(0), _inverse(blocks.among([0, 1, 2, 3]))
    for _ in range(MAX_WEDGE_LEVELS):
        level = _coarsen(block, inverse)
        change, inverse = np.abs(level.inverse - inverse).max(), level.inverse
        if change < max(accuracy / 10, 3e-15) * np.abs(inverse).max():
            break
    return Corner([level])


def curved_levels(accuracy: float) -> int:
    """Curvature fades like h, and the effect of a level at least like √h."""
    return math.ceil(-math.log2(accuracy) / 1.5)


class Compressor:
    """Remembers wedges by angle, and curved corners by size, for the meshes of one solve."""

    def __init__(self, accuracy: float) -> None:
        self.accuracy = accuracy
        self._wedges: dict[float, Corner] = {}
        self._curved: dict[int, tuple[float, Corner]] = {}

    def corners(self, mesh: PanelMesh) -> list[Corner]:
        return [self._corner(mesh, number) for number in range(len(mesh.corners))]

    def _corner(self, mesh: PanelMesh, number: int) -> Corner:
        walls, joint = mesh.walls, int(mesh.corners[number])
        turn = round(float(walls.turn[joint]), 14)
        if turn not in self._wedges:
            self._wedges[turn] = _wedge(float(walls.turn[joint]), mesh.order, self.accuracy)
        if walls.between_lines[joint]:
            return self._wedges[turn]
        size = float(mesh.high[mesh.corner_panels[number, 2]])
        if joint not in self._curved or self._curved[joint][0] != size:
            depth, levels = curved_levels(self.accuracy), list(self._wedges[turn].levels)
            blocks = _Blocks(level_slopes(mesh, np.array([number]), depth + 1)[0])
            for level in reversed(range(depth)):
                levels.insert(0, _coarsen(blocks.step(level), levels[0].inverse))
            self._curved[joint] = size, Corner(levels)
        return self._curved[joint][1]


def own_blocks(mesh: PanelMesh) -> Real:
    """Each zone's block of M by the Gauss rule, on the very nodes of the full kernel, so that the two cancel."""
    sources = WallSources(mesh.panels, NO_CENTERS, None)
    sources.load_unit_densities()
    targets = mesh.panels.targets().reshape(5, -1, mesh.order)
    return np.array(
        [sources.layers.assemble(zone.copy(), targets[:, zone].reshape(5, -1).copy()) for zone in mesh.corner_panels]
    )


def rebuild(corner: Corner, asked: Real, levels: int) -> Complex:
    """Ω^ on levels 1 to `levels`, from Ω~ on level 0. It is the true density on each level's outer panels."""
    parts = np.empty((levels, len(asked)))
    for depth in range(levels):
        asked = corner.level(depth).descend @ asked
        parts[depth] = corner.level(depth + 1).inverse @ asked
    half = len(asked) // 2
    return np.asarray(parts[:, :half] + 1j * parts[:, half:]).reshape(levels, 4, -1)
