"""The compressed corners of a mesh, as the equations use them: Eq. 18. corner_recursion.py has the symbols."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.corner_recursion import OUTER_FIRST, Level, coarsen, six_panel_matrices, transfer
from overbreak.methods.integral.corner_shapes import Shape, curved_levels, shapes_of
from overbreak.methods.integral.corner_wedges import compress_wedge
from overbreak.methods.integral.memory import Memory
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import PANELS_PER_CORNER
from overbreak.methods.integral.whole_plane import Operator

# A corner depends on neither the loads nor the surface. So a summary, which solves again under a wider surface, and the
# cases of a study need not compress it again. This is enough for a hundred curved corners at the default tolerance.
MEMORY = Memory(max_bytes=250e6)
SOLVES_KEPT = 4  # so that the corners of a drive, which never come again, do not pile up

# With fewer corners, it takes longer to find BLAS's threads than they can waste.
MANY_CORNERS = 6

# For the estimate of memory: matrices of C's size that a corner holds at once,
# and bytes for each of a panel's nodes on each level that is kept for evaluation.
MATRICES_PER_CORNER = 7
MATRICES_PER_CURVED_LEVEL = 2
BYTES_PER_LEVEL_AND_NODE = 3200


@dataclass(frozen=True, eq=False)
class CompressedCorner:
    """The levels of one shape of corner, coarsest first. The last stands for all deeper ones.

    Its methods take Ω~ and g on level 0, with a row for each corner of that shape.
    """

    levels: list[Level]

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return sum(level.density.nbytes + level.to_finer.nbytes for level in self.levels)

    @property
    def inverse(self) -> Real:
        """C on level 0."""
        density = self.levels[0].density
        return density[:, : len(density)]

    @property
    def _takes_jump(self) -> bool:
        rows, columns = self.levels[0].density.shape
        return bool(columns > rows)

    def density(self, smooth: Real, known_jump: Real | None) -> Real:
        """Ω^ on level 0."""
        if known_jump is None or not self._takes_jump:
            return smooth @ self.inverse.T
        return np.hstack([smooth, known_jump]) @ self.levels[0].density.T

    def fine_density(self, smooth: Real, known_jump: Real, levels: int) -> Real:
        """Ω^ by corner and level, on levels 1 to `levels`. On outer panels it is Ω itself."""
        count, size = smooth.shape
        interpolate = transfer(size // (2 * PANELS_PER_CORNER)).to_finer
        drives = np.empty((levels + 1, count, self.levels[0].density.shape[1]))
        drives[0] = np.hstack([smooth, known_jump]) if self._takes_jump else smooth
        last = len(self.levels) - 1
        for depth in range(levels):
            drives[depth + 1, :, :size] = drives[depth] @ self.levels[min(depth, last)].to_finer.T
            if self._takes_jump:
                drives[depth + 1, :, size:] = drives[depth, :, size:] @ interpolate.T

        density = (drives.reshape(-1, drives.shape[-1]) @ self.levels[last].density.T).reshape(-1, count, size)
        for depth in range(1, min(last, levels + 1)):
            density[depth] = drives[depth] @ self.levels[depth].density.T
        return density[1:].swapaxes(0, 1)


class Corners:
    """Some of a mesh's corners, in an equation whose unknowns are at the given nodes."""

    def __init__(self, mesh: PanelMesh, numbers: Index, compressed: list[CompressedCorner], nodes: Index) -> None:
        self.numbers = numbers
        self.compressed = compressed
        self.panels: Index = mesh.corner_panels[numbers][:, OUTER_FIRST]
        self.nodes: Index = self.panels[..., None] * mesh.order + np.arange(mesh.order)  # by corner, panel and node
        real_rows = nodes.searchsorted(self.nodes)
        by_part = np.stack([real_rows, real_rows + len(nodes)], axis=2)
        self.rows: Index = by_part.reshape(len(numbers), 2 * PANELS_PER_CORNER * mesh.order)  # each one's unknowns

        places: dict[CompressedCorner, list[int]] = {}
        for place, corner in enumerate(compressed):
            places.setdefault(corner, []).append(place)
        self._alike = [(corner, own, self.rows[own]) for corner, own in places.items()]

    def __len__(self) -> int:
        return len(self.numbers)

    def projected(self, unknowns: Real, known_jump: Real | None = None) -> Real:
        """The unknowns, with Ω^ in place of each corner's Ω~."""
        values = unknowns.copy()
        for corner, _, rows in self._alike:
            values[rows] = corner.density(unknowns[rows], None if known_jump is None else known_jump[rows])
        return values

    def fine_density(self, unknowns: Real, known_jump: Real, levels: int) -> Complex:
        """Ω^ by corner, level, panel and node, on levels 1 to `levels`, with the panels in order along the wall."""
        density = np.empty((len(self), levels, self.rows.shape[1]))
        for corner, own, rows in self._alike:
            density[own] = corner.fine_density(unknowns[rows], known_jump[rows], levels)
        by_part = density.reshape(len(self), levels, PANELS_PER_CORNER, 2, -1)[:, :, OUTER_FIRST.argsort()]
        return np.asarray(by_part[..., 0, :] + 1j * by_part[..., 1, :])

    def compress_columns(self, matrix: Real) -> None:
        """Make a matrix that acts on Ω^ act on Ω~."""
        columns = matrix.T
        for corner, rows in zip(self.compressed, self.rows, strict=True):
            columns[rows] = corner.inverse.T @ columns[rows]


class Compressor:
    """For the stages and meshes of one solve. It holds the corners of the last mesh, which the next may share."""

    def __init__(self, accuracy: float) -> None:
        MEMORY.next_round(SOLVES_KEPT)
        self._accuracy = accuracy
        self._mesh: PanelMesh | None = None
        self._shapes: list[Shape] = []
        self._held: dict[tuple[Shape, Operator], CompressedCorner] = {}

    def bytes_needed(self, mesh: PanelMesh, levels: int) -> int:
        """Roughly the memory that the corners of unlined walls take, if `levels` of each are kept for evaluation."""
        rows = 2 * PANELS_PER_CORNER * mesh.order
        matrix = rows**2 * np.dtype(float).itemsize
        for_any = MATRICES_PER_CORNER * matrix + BYTES_PER_LEVEL_AND_NODE * mesh.order * levels
        for_curved = MATRICES_PER_CURVED_LEVEL * matrix * curved_levels(1.0, self._accuracy)
        n_curved = int(np.count_nonzero(~mesh.walls.between_lines[mesh.corners]))
        return len(mesh.corners) * for_any + n_curved * for_curved

    def compress(self, mesh: PanelMesh, numbers: Index, operators: Sequence[Operator]) -> list[CompressedCorner]:
        """Some of the mesh's corners, each for its own curve's equation."""
        if not len(numbers):
            return []
        if mesh is not self._mesh:
            self._mesh = mesh
            self._shapes = shapes_of(mesh, self._accuracy)
            self._held = {key: corner for key, corner in self._held.items() if key[0] in self._shapes}
        keys = [(self._shapes[number], operator) for number, operator in zip(numbers.tolist(), operators, strict=True)]
        missing = [key for key in dict.fromkeys(keys) if key not in self._held]
        with dense.one_blas_thread(len(missing) >= MANY_CORNERS):
            self._held |= {key: self._corner(*key) for key in missing}
        return [self._held[key] for key in keys]

    def _corner(self, shape: Shape, operator: Operator) -> CompressedCorner:
        def compress() -> CompressedCorner:
            if not shape.bent_levels:
                return CompressedCorner([compress_wedge(shape.turn, shape.order, operator, self._accuracy)])
            # Deep down a curved corner is its wedge, and the recursion climbs from there.
            levels = list(self._corner(shape.wedge, operator).levels)
            for m, g in reversed(six_panel_matrices(shape.dt_ds, operator)):
                levels.insert(0, coarsen(m, g, transfer(shape.order), levels[0].density))
            return CompressedCorner(levels)

        return MEMORY.recall((shape, operator, self._accuracy), compress)
