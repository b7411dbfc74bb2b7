"""Recursively compressed inverse preconditioning at corners (Helsing, arXiv:1207.6737): Eqs. 18 and 19.

corner_levels.py describes the levels. A vector holds the real parts at some panels' nodes, then the imaginary parts.

M    the wall equation's matrix with the whole plane's kernel; all the rest is smooth at a corner
Ω~   the smooth unknown: the traction that the rest of the problem asks of a level's four panels
Ω^   the projection of the true, singular density onto those panels' polynomials
C    the compressed inverse, with Ω^ = C Ω~
P    interpolation from a level's four panels to six: its outer two, and the next level's four
"""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.legendre import gauss
from overbreak.methods.integral import dense
from overbreak.methods.integral.corner_doubling import Climb
from overbreak.methods.integral.corner_levels import level_panels
from overbreak.methods.integral.corner_memory import MEMORY
from overbreak.methods.integral.corner_shapes import Shape, curved_levels, shapes_of
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import OUTER_AFTER, OUTER_BEFORE, PANELS_PER_CORNER
from overbreak.methods.integral.sources import WallSources

# A level's effect falls at least like √h, so this many bring it under 1e-18.
MAX_WEDGE_LEVELS = 120
# C has settled when a level changes it by a tenth of the accuracy asked for, or by no more than rounding.
ACCURACY_OVER_CHANGE = 10
ROUNDING = 3e-15
# With fewer corners, it takes longer to find BLAS's threads than they can waste.
MANY_CORNERS = 6

# For the estimate of memory: matrices of C's size that a corner holds at once,
# and bytes for each of a panel's nodes on each level that is kept for evaluation.
MATRICES_PER_CORNER = 7
MATRICES_PER_CURVED_LEVEL = 2
BYTES_PER_LEVEL_AND_NODE = 3200


@dataclass(frozen=True, eq=False)
class Level:
    """What the recursion leaves on one level."""

    inverse: Real  # C
    to_finer: Real  # from Ω~ here to Ω~ on the next level


@dataclass(frozen=True, eq=False)
class CompressedCorner:
    """The levels of one corner, coarsest first. The last stands for all deeper ones."""

    levels: list[Level]

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return sum(level.inverse.nbytes + level.to_finer.nbytes for level in self.levels)

    def level(self, depth: int) -> Level:
        """The level at any depth."""
        return self.levels[min(depth, len(self.levels) - 1)]

    def fine_density(self, smooth_unknown: Real, levels: int) -> Complex:
        """Ω^ by level, panel and node on levels 1 to `levels`, from Ω~ on level 0. On outer panels it is Ω itself."""
        density = np.empty((levels, len(smooth_unknown)))
        for depth in range(levels):
            smooth_unknown = self.level(depth).to_finer @ smooth_unknown
            density[depth] = self.level(depth + 1).inverse @ smooth_unknown
        half = len(smooth_unknown) // 2
        return np.asarray(density[:, :half] + 1j * density[:, half:]).reshape(levels, PANELS_PER_CORNER, -1)


class Compressor:
    """Compresses the corners of one solve's meshes. It holds those of the last mesh, which the next may share."""

    def __init__(self, accuracy: float) -> None:
        self.accuracy = accuracy
        self.curved_levels = curved_levels(1.0, accuracy)  # at most
        self._held: dict[Shape, CompressedCorner] = {}

    def bytes_needed(self, mesh: PanelMesh, levels: int) -> int:
        """Roughly the memory that the mesh's corners take, if `levels` of each are kept for evaluation."""
        rows = 2 * PANELS_PER_CORNER * mesh.order
        matrix = rows**2 * np.dtype(float).itemsize
        for_any = MATRICES_PER_CORNER * matrix + BYTES_PER_LEVEL_AND_NODE * mesh.order * levels
        for_curved = MATRICES_PER_CURVED_LEVEL * matrix * self.curved_levels
        n_curved = int(np.count_nonzero(~mesh.walls.between_lines[mesh.corners]))
        return len(mesh.corners) * for_any + n_curved * for_curved

    def compress(self, mesh: PanelMesh) -> list[CompressedCorner]:
        """All of the mesh's corners."""
        shapes = shapes_of(mesh, self.accuracy)
        distinct = dict.fromkeys(shapes)
        with blas_for_corners(len(distinct)):
            self._held = {shape: self._held.get(shape) or self._corner(shape) for shape in distinct}
        return [self._held[shape] for shape in shapes]

    def _corner(self, shape: Shape) -> CompressedCorner:
        def compress() -> CompressedCorner:
            if shape.bent_levels:
                return _compress_curved(shape.dt_ds, self._corner(shape.wedge))
            return _compress_wedge(shape.turn, shape.order, self.accuracy)

        return MEMORY.recall((shape, self.accuracy), compress)


def blas_for_corners(count: int) -> AbstractContextManager[None]:
    """Corners take thousands of small products, in which BLAS's threads only wait on each other."""
    return dense.one_blas_thread() if count >= MANY_CORNERS else nullcontext()


def whole_plane_blocks(mesh: PanelMesh) -> Real:
    """Each corner's block of M by the Gauss rule, on the very nodes of the full kernel, so that the two cancel."""
    sources = WallSources.in_whole_plane(mesh.panels)
    return np.array([sources.traction_matrix(panels.copy()) for panels in mesh.corner_panels])


def _compress_wedge(turn: float, order: int, accuracy: float) -> CompressedCorner:
    """Between straight sides all levels are alike, so C is a fixed point of the recursion."""
    is_after_vertex = np.array([0, 0, 1, 1])
    dt_ds = np.exp(1j * turn * is_after_vertex)[:, None] * np.ones(order)
    sources = sources_round_vertex(np.array([dt_ds, dt_ds / 2]))
    matrix = _six_panel_matrix(sources, 0)

    # The first guess takes no account of the singularity.
    uncompressed = sources.traction_matrix(np.arange(PANELS_PER_CORNER))
    inverse = dense.solve(uncompressed.copy(), np.eye(len(uncompressed)))
    settled = max(accuracy / ACCURACY_OVER_CHANGE, ROUNDING)
    inverse = Climb.of_one_level(matrix, *transfer(order)).towards_fixed_point(inverse, settled)

    # Single steps take out the strides' rounding, and have the last word.
    for _ in range(MAX_WEDGE_LEVELS):
        level = _coarsen(matrix, inverse)
        change = np.abs(level.inverse - inverse).max()
        inverse = level.inverse
        if change < settled * np.abs(inverse).max():
            break
    return CompressedCorner([level])


def _compress_curved(dt_ds: Complex, wedge: CompressedCorner) -> CompressedCorner:
    """Deep down a curved corner is its wedge, and the recursion climbs from there."""
    sources = sources_round_vertex(dt_ds)
    levels = list(wedge.levels)
    for depth in reversed(range(len(dt_ds) - 1)):
        levels.insert(0, _coarsen(_six_panel_matrix(sources, depth), levels[0].inverse))
    return CompressedCorner(levels)


def sources_round_vertex(dt_ds: Complex) -> WallSources:
    """The levels of one corner, with its vertex at zero."""
    zero = np.zeros(1, complex)
    return WallSources.in_whole_plane(level_panels(dt_ds[None], vertex=zero, origin=zero))


def _six_panel_matrix(sources: WallSources, depth: int) -> Real:
    """M on a level's outer panels and the next level's four. Its vectors hold the outer pair's vector first."""
    first = PANELS_PER_CORNER * depth
    next_level = range(first + PANELS_PER_CORNER, first + 2 * PANELS_PER_CORNER)
    matrix = sources.traction_matrix(np.array([first + OUTER_BEFORE, first + OUTER_AFTER, *next_level]))
    return with_outer_pair_first(matrix)


def with_outer_pair_first(matrix: Real) -> Real:
    """A matrix over six panels, with its rows and columns in the order of `outer_pair_first`."""
    rows = outer_pair_first(len(matrix) // (2 * 6))
    return np.asarray(matrix.T[rows].T[rows])  # far quicker than one index for both


@cache
def outer_pair_first(order: int) -> Index:
    """The rows of a vector over six panels, with both parts of the first two panels brought to the front."""
    real_then_imaginary = np.arange(2 * 6 * order).reshape(2, -1)
    outer, finer = np.hsplit(real_then_imaginary, [2 * order])
    return np.concatenate([outer, finer], axis=None)


def _coarsen(matrix: Real, finer_inverse: Real) -> Level:
    """One step of Eq. 19: from M on six panels and the next level's C, eliminating the next level first."""
    outer = slice(None, len(finer_inverse) // 2)
    finer = slice(outer.stop, None)
    interpolate, project = transfer(order=len(finer_inverse) // (2 * PANELS_PER_CORNER))

    finer_from_outer = matrix[finer, outer]
    outer_from_finer = matrix[outer, finer] @ finer_inverse
    schur_complement = matrix[outer, outer] - outer_from_finer @ finer_from_outer
    # Both of these act on this level's Ω~.
    outer_density = dense.solve(schur_complement, interpolate[outer] - outer_from_finer @ interpolate[finer])
    to_finer = interpolate[finer] - finer_from_outer @ outer_density
    inverse = project[:, outer] @ outer_density + project[:, finer] @ (finer_inverse @ to_finer)
    return Level(inverse, to_finer)


class Transfer(NamedTuple):
    """Between a level's four panels and the six that cover them."""

    interpolate: Real  # P
    project: Real  # its adjoint, under the Gauss weights


@cache
def transfer(order: int) -> Transfer:
    """P and its adjoint."""
    rule = gauss(order)
    nodes_of_halves = np.append(rule.nodes - 1, rule.nodes + 1) / 2
    to_halves = np.polynomial.legendre.legvander(nodes_of_halves, order - 1) @ rule.to_series.T

    def twice(matrix: Real) -> Real:
        return np.asarray(np.kron(np.eye(2), matrix))

    identity = np.eye(PANELS_PER_CORNER * order)
    outer_before, inner, outer_after = np.vsplit(identity, [order, 3 * order])
    to_outer = np.vstack([outer_before, outer_after])
    to_finer = twice(to_halves) @ inner  # once for each inner panel
    interpolate = np.vstack([twice(to_outer), twice(to_finer)])  # once for real parts, and once for imaginary ones

    level_weights = np.tile(rule.weights, 2 * PANELS_PER_CORNER)
    outer_weights = level_weights[: len(level_weights) // 2]
    six_panel_weights = np.concatenate([outer_weights, level_weights / 2])
    return Transfer(interpolate, interpolate.T * six_panel_weights / level_weights[:, None])
