"""Corner compression for any curve's equation. It extends Eq. 19 by the known jump g.

g is smooth on each side of a vertex, but its poles give the rest of the equation a singular right side. So it goes
through the recursion beside the smooth unknown ρ~. A *drive* is the vector of ρ~ followed by that of g.

M, G   the whole plane's matrices from ρ and from g to the left side of the equation
"""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.composite.conditions import Operator
from overbreak.methods.integral.corner_doubling import Climb, sum_over_levels
from overbreak.methods.integral.corner_memory import MEMORY
from overbreak.methods.integral.corner_shapes import Shape, shapes_of
from overbreak.methods.integral.corners import (
    MAX_WEDGE_LEVELS,
    ROUNDING,
    sources_round_vertex,
    transfer,
    with_outer_pair_first,
)
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import OUTER_AFTER, OUTER_BEFORE, PANELS_PER_CORNER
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

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return sum(level.density.nbytes + level.to_finer.nbytes for level in self.levels)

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
    """For the stages and meshes of one solve. It holds the corners of the last mesh, which the next may share."""

    def __init__(self, accuracy: float) -> None:
        self._accuracy = accuracy
        self._mesh: PanelMesh | None = None
        self._shapes: list[Shape] = []
        self._held: dict[tuple[Shape, Operator], CompressedCorner] = {}

    def compress(self, mesh: PanelMesh, number: int, operator: Operator) -> CompressedCorner:
        """One of the mesh's corners."""
        if mesh is not self._mesh:
            self._mesh = mesh
            self._shapes = shapes_of(mesh, self._accuracy)
            self._held = {key: corner for key, corner in self._held.items() if key[0] in self._shapes}
        key = self._shapes[number], operator
        if key not in self._held:
            self._held[key] = self._corner(*key)
        return self._held[key]

    def _corner(self, shape: Shape, operator: Operator) -> CompressedCorner:
        def compress() -> CompressedCorner:
            if not shape.bent_levels:
                return _compress_wedge(shape.turn, shape.order, operator, self._accuracy)
            levels = list(self._corner(shape.wedge, operator).levels)
            for of_density, of_jump in reversed(_six_panel_matrices(shape.dt_ds, operator)):
                levels.insert(0, _coarsen(of_density, of_jump, levels[0].density))
            return CompressedCorner(levels)

        return MEMORY.recall((shape, operator, self._accuracy), compress)


def _compress_wedge(turn: float, order: int, operator: Operator, accuracy: float) -> CompressedCorner:
    """Between straight sides all levels are alike, so the recursion has a fixed point."""
    dt_ds = np.exp(1j * turn * np.array([0, 0, 1, 1]))[:, None] * np.ones(order)
    [(of_density, of_jump)] = _six_panel_matrices(np.array([dt_ds, dt_ds / 2]), operator)

    # The first guess takes no account of the singularity.
    finer = slice(len(of_density) // 3, None)
    size = 2 * PANELS_PER_CORNER * order
    from_smooth = dense.solve(of_density[finer, finer].copy(), np.eye(size))
    settled = max(accuracy, ROUNDING)
    interpolate, project = transfer(order)
    climb = Climb.of_one_level(of_density, interpolate, project)
    from_smooth = climb.towards_fixed_point(from_smooth, settled)

    # The part that g gives is linear: each level adds its own, and passes on that of the next.
    own = _coarsen(of_density, of_jump, np.hstack([from_smooth, np.zeros((size, size))])).density[:, size:]
    from_jump = sum_over_levels(own, climb.of_added_density(from_smooth), interpolate[finer], settled)

    # Single steps take out the strides' rounding, and have the last word.
    density = np.hstack([from_smooth, from_jump])
    for _ in range(MAX_WEDGE_LEVELS):
        level = _coarsen(of_density, of_jump, density)
        change = np.abs(level.density - density).max()
        density = level.density
        if change < settled * np.abs(density).max():
            break
    return CompressedCorner([level])


def _six_panel_matrices(dt_ds: Complex, operator: Operator) -> list[tuple[Real, Real]]:
    """For each level but the last, M and G on its outer panels and the next level's four, the outer pair first."""
    six = np.array([OUTER_BEFORE, OUTER_AFTER, *range(PANELS_PER_CORNER, 2 * PANELS_PER_CORNER)])
    groups = [PANELS_PER_CORNER * depth + six for depth in range(len(dt_ds) - 1)]
    of_density, of_jump = WholePlaneMatrices(sources_round_vertex(dt_ds), operator).among(groups)
    identity = np.eye(of_density.shape[-1])
    return [
        (with_outer_pair_first(m) + operator.jump * identity, with_outer_pair_first(g) + operator.known_jump * identity)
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
