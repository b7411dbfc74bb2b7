"""Corner compression for any curve's equation. It extends Eq. 19 by the known jump g.

g is smooth on each side of a vertex, but its poles give the rest of the equation a singular right side. So it goes
through the recursion beside the smooth unknown ρ~. A *drive* is the vector of ρ~ followed by that of g.

M, G   the whole plane's matrices from ρ and from g to the left side of the equation
"""

import math
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.composite.conditions import Operator
from overbreak.methods.integral.corner_levels import level_derivatives
from overbreak.methods.integral.corners import (
    BITS_PER_CURVED_LEVEL,
    MAX_WEDGE_LEVELS,
    ROUNDING,
    outer_pair_first,
    sources_round_vertex,
    transfer,
)
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import INNER_AFTER, OUTER_AFTER, OUTER_BEFORE, PANELS_PER_CORNER
from overbreak.methods.integral.sources import WallSources


@dataclass(frozen=True, eq=False)
class Level:
    """Both matrices act on this level's drive."""

    density: Real  # gives ρ^, the singular density's projection
    to_finer: Real  # gives the next level's ρ~


@dataclass(frozen=True, eq=False)
class CompressedCorner:
    """The levels of one corner, coarsest first. The last stands for all deeper ones."""

    levels: list[Level]

    def level(self, depth: int) -> Level:
        """The level at any depth."""
        return self.levels[min(depth, len(self.levels) - 1)]

    def fine_density(self, smooth_unknown: Real, known_jump: Real, levels: int) -> Complex:
        """ρ^ by level, panel and node on levels 1 to `levels`. On outer panels it is ρ itself."""
        size = len(smooth_unknown)
        to_finer_jump = transfer(size // (2 * PANELS_PER_CORNER)).interpolate[size // 2 :]
        density = np.empty((levels, size))
        drive = np.append(smooth_unknown, known_jump)
        for depth in range(levels):
            drive = np.append(self.level(depth).to_finer @ drive, to_finer_jump @ drive[size:])
            density[depth] = self.level(depth + 1).density @ drive
        real, imaginary = np.hsplit(density, 2)
        return np.asarray(real + 1j * imaginary).reshape(levels, PANELS_PER_CORNER, -1)


class WholePlaneMatrices:
    """M and G among any of some sources' panels, without the terms in ρ and g themselves."""

    def __init__(self, sources: WallSources, operator: Operator) -> None:
        self._sources = sources
        self._operator = operator

    def among(self, groups: list[Index]) -> tuple[Real, Real]:
        """A stack of M, and one of G, for groups of equally many panels."""
        sources, operator = self._sources, self._operator
        q = sources.strengths_of(1)
        count = len(groups[0]) * sources.panels.order
        factors = np.full(count, operator.phi), np.full(count, operator.traction)

        def matrices(pole: Complex, image: Complex) -> Real:
            sources.sums.load_unit_poles(sources.layer(pole, image), sources.layer(1j * pole, 1j * image))
            return np.array([sources.matrix(panels, *factors) for panels in groups])

        of_density = matrices(q, operator.image * q)
        is_free_face = operator.image > 0
        return of_density, np.zeros_like(of_density) if is_free_face else matrices(0 * q, q)


class Compressor:
    """It remembers wedges by angle, and curved corners by size, for the stages and meshes of one solve."""

    def __init__(self, accuracy: float) -> None:
        self._accuracy = accuracy
        self._curved_levels = math.ceil(-math.log2(accuracy) / BITS_PER_CURVED_LEVEL)
        self._wedges: dict[tuple[float, Operator], CompressedCorner] = {}
        self._curved: dict[tuple[int, Operator], tuple[float, CompressedCorner]] = {}

    def compress(self, mesh: PanelMesh, number: int, operator: Operator) -> CompressedCorner:
        """One of the mesh's corners."""
        joint = int(mesh.corners[number])
        turn = float(mesh.walls.turn[joint])
        key = round(turn, 12), operator  # angles that differ only by rounding are the same
        if key not in self._wedges:
            self._wedges[key] = _compress_wedge(turn, mesh.order, operator, self._accuracy)
        wedge = self._wedges[key]
        if mesh.walls.between_lines[joint]:
            return wedge

        size = float(mesh.span[mesh.corner_panels[number, INNER_AFTER]])
        known_size, corner = self._curved.get((joint, operator), (0.0, wedge))
        if known_size != size:
            (dt_ds,) = level_derivatives(mesh, np.array([number]), self._curved_levels + 1)
            levels = list(wedge.levels)
            for of_density, of_jump in reversed(_six_panel_matrices(dt_ds, operator)):
                levels.insert(0, _coarsen(of_density, of_jump, levels[0].density))
            corner = CompressedCorner(levels)
            self._curved[joint, operator] = size, corner
        return corner


def _compress_wedge(turn: float, order: int, operator: Operator, accuracy: float) -> CompressedCorner:
    """Between straight sides all levels are alike, so the recursion has a fixed point."""
    dt_ds = np.exp(1j * turn * np.array([0, 0, 1, 1]))[:, None] * np.ones(order)
    [(of_density, of_jump)] = _six_panel_matrices(np.array([dt_ds, dt_ds / 2]), operator)

    # The first guess takes no account of the singularity.
    finer = slice(len(of_density) // 3, None)
    identity = np.eye(2 * PANELS_PER_CORNER * order)
    density = dense.solve(of_density[finer, finer].copy(), np.hstack([identity, -of_jump[finer, finer]]))
    for _ in range(MAX_WEDGE_LEVELS):
        level = _coarsen(of_density, of_jump, density)
        change = np.abs(level.density - density).max()
        density = level.density
        if change < max(accuracy, ROUNDING) * np.abs(density).max():
            break
    return CompressedCorner([level])


def _six_panel_matrices(dt_ds: Complex, operator: Operator) -> list[tuple[Real, Real]]:
    """For each level but the last, M and G on its outer panels and the next level's four, the outer pair first."""
    six = np.array([OUTER_BEFORE, OUTER_AFTER, *range(PANELS_PER_CORNER, 2 * PANELS_PER_CORNER)])
    groups = [PANELS_PER_CORNER * depth + six for depth in range(len(dt_ds) - 1)]
    of_density, of_jump = WholePlaneMatrices(sources_round_vertex(dt_ds), operator).among(groups)
    rows = outer_pair_first(dt_ds.shape[-1])
    identity = np.eye(len(rows))
    return [
        (m[rows[:, None], rows] + operator.jump * identity, g[rows[:, None], rows] + operator.known_jump * identity)
        for m, g in zip(of_density, of_jump, strict=True)
    ]


def _coarsen(of_density: Real, of_jump: Real, finer_density: Real) -> Level:
    """One step of the recursion, eliminating the next level first."""
    size = len(finer_density)
    outer = slice(None, size // 2)
    finer = slice(size // 2, None)
    interpolate, project = transfer(size // (2 * PANELS_PER_CORNER))
    from_smooth, from_jump = np.hsplit(finer_density, 2)

    # What this level's drive asks of the six panels, and the part of the next level's ρ^ that g gives directly.
    asked_of_outer = np.hstack([interpolate[outer], -of_jump[outer] @ interpolate])
    asked_of_finer = np.hstack([interpolate[finer], -of_jump[finer, outer] @ interpolate[outer]])
    direct = np.hstack([np.zeros((size, size)), from_jump @ interpolate[finer]])

    outer_from_finer = of_density[outer, finer] @ from_smooth
    schur_complement = of_density[outer, outer] - outer_from_finer @ of_density[finer, outer]
    right_side = asked_of_outer - outer_from_finer @ asked_of_finer - of_density[outer, finer] @ direct
    outer_density = dense.solve(schur_complement, right_side)
    to_finer = asked_of_finer - of_density[finer, outer] @ outer_density
    density = project[:, outer] @ outer_density + project[:, finer] @ (from_smooth @ to_finer + direct)
    return Level(density, to_finer)
