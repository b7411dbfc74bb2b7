"""The wall equation on one mesh: the traction of the density, and of each centre's b, is the traction target_traction.

Unknowns are the real parts of Ω at all nodes, then the imaginary parts. In a corner's zone they are Ω~.
"""

from dataclasses import dataclass

import numpy as np

from overbreak._core.integral import HalfPlane as CompiledHalfPlane
from overbreak._core.integral import traction
from overbreak.arrays import Complex, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.corners import Corner, own_blocks
from overbreak.methods.integral.gmres import gmres
from overbreak.methods.integral.half_plane import STRESS, HalfPlane, Weight
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import WallSources
from overbreak.parallel import in_chunks

MAX_DIRECT_NODES = 130
# Slender ground slows GMRES, and a direct solve then wins up to this size.
MAX_RESCUE_NODES = 2400
RESCUE_AFTER = 60
MAX_NODE_STEPS = 4_000_000  # bounds the time that a hopeless solve can take
MAX_RESTART = 500
MAX_BASIS_BYTES = 400e6
THREAD_CHUNK = 2048


@dataclass(frozen=True, eq=False)
class Solved:
    unknowns: Real
    density: Complex  # by panel and node; Ω^ in zones
    couples: Real  # b
    solver: str
    steps: int
    finished: bool


def sources_field(sources: WallSources, z: Complex, rows: int, zones: Real | None = None) -> Complex:
    out = np.empty((rows, len(z)), complex)

    def work(part: slice) -> None:
        sources.layers.field(z[part], out[:, part], None if zones is None else zones[part])

    if len(z) > 2 * THREAD_CHUNK:
        in_chunks(work, len(z), None, THREAD_CHUNK)
    else:
        work(slice(None))
    return out


def as_real(values: Complex) -> Real:
    return np.concatenate([values.real, values.imag], axis=None)


class System:
    def __init__(self, mesh: PanelMesh, plane: HalfPlane, compiled: CompiledHalfPlane, corners: list[Corner]) -> None:
        self.mesh, self.plane, self.corners = mesh, plane, corners
        panels, order = mesh.panels, mesh.order
        self.sources = WallSources(panels, mesh.walls.center, compiled)
        self.sources.layers.build_tree(mesh.wall)
        self.count = self.sources.count
        self.conj_tangent_sq, self.node_corner = (
            panels.conj_tangent_sq.ravel(),
            np.repeat(panels.corner, order).astype(float),
        )
        self.wall_starts = order * mesh.wall.searchsorted(np.arange(len(mesh.walls.center)))
        # b = Re of the sum of Ω * lever over a wall. It removes the equation's null space.
        self.lever = -((panels.nodes - mesh.walls.center[mesh.wall][:, None]).conj() * panels.steps).ravel()
        nodes = (mesh.corner_panels[:, :, None] * order + np.arange(order)).reshape(-1, 4 * order)
        self.corner_rows = np.hstack([nodes, nodes + self.count])
        if corners:
            self.inverses = np.array([corner.level(0).inverse for corner in corners])
            own = self._self_terms(nodes) - own_blocks(mesh)
            self.corner_blocks = np.eye(8 * order) + own @ self.inverses

    def _self_terms(self, nodes: np.ndarray) -> Real:
        """What is left of a zone node's effect on itself, once the whole plane's kernel is taken out."""
        t, q, conj_tangent_sq = (
            self.sources.points[nodes],
            self.mesh.panels.steps.ravel()[nodes],
            self.conj_tangent_sq[nodes],
        )
        x = Weight(*(row[nodes] for row in self.sources.weight(STRESS)))
        gap = 2j * t.imag
        mirrored_bend = self.plane.bend(STRESS, t.conj(), x.mirrored_slope) / 2 - x.mirrored_slope**2
        of_conjugate = (q * x.slope).conj() * (1 - conj_tangent_sq) + conj_tangent_sq * gap * q.conj() * (
            mirrored_bend + self.plane.bend(STRESS, t, x.slope).conj() / 2
        )
        of_density = q * (x.slope - conj_tangent_sq * x.mirrored_slope)
        size = nodes.shape[1]
        blocks, own = np.zeros((len(nodes), 2 * size, 2 * size)), np.arange(size)
        for part, column in enumerate((of_density + of_conjugate, 1j * (of_density - of_conjugate))):
            blocks[:, own, part * size + own], blocks[:, size + own, part * size + own] = column.real, column.imag
        return blocks

    def density_of(self, unknowns: Real) -> tuple[Complex, Real]:
        if self.corners:
            unknowns = unknowns.copy()
            unknowns[self.corner_rows] = (self.inverses @ unknowns[self.corner_rows][..., None])[..., 0]
        density = unknowns[: self.count] + 1j * unknowns[self.count :]
        return density.reshape(-1, self.mesh.order), np.add.reduceat((density * self.lever).real, self.wall_starts)

    def traction_of(self, density: Complex | complex, couples: Real | None, forces: Complex | None = None) -> Complex:
        self.sources.layers.load(self.sources.stress_strengths(density, couples, forces, self.plane.kappa)[None])
        return traction(
            sources_field(self.sources, self.sources.points[: self.count], 2, self.node_corner), self.conj_tangent_sq
        )

    def apply(self, unknowns: Real) -> Real:
        density, couples = self.density_of(unknowns)
        result = as_real(self.traction_of(density, couples))
        if self.corners:
            result[self.corner_rows] += (self.corner_blocks @ unknowns[self.corner_rows][..., None])[..., 0]
        return result

    def matrix(self) -> Real:
        self.sources.load_unit_densities()
        matrix = self.sources.layers.assemble(np.arange(len(self.mesh.panels)), self.mesh.panels.targets())
        ends = [*self.wall_starts, self.count]
        for wall, unit in enumerate(np.eye(len(self.wall_starts))):
            column = as_real(self.traction_of(0, unit))
            own = slice(ends[wall], ends[wall + 1])
            matrix.T[own] += np.outer(self.lever[own].real, column)
            matrix.T[self.count :][own] -= np.outer(self.lever[own].imag, column)
        for number, rows in enumerate(self.corner_rows):
            matrix.T[rows] = self.inverses[number].T @ matrix.T[rows]
            matrix[rows[:, None], rows] += self.corner_blocks[number]
        return matrix

    def solve(self, target_traction: Complex, accuracy: float, slow: bool) -> Solved:
        """`slow` says that GMRES gave up on an earlier mesh."""
        rhs, steps, can_rescue = as_real(target_traction), 0, self.count <= MAX_RESCUE_NODES
        if self.count > MAX_DIRECT_NODES and not (slow and can_rescue):
            # A direct solve costs about as many steps as the square of the size says.
            most = max(RESCUE_AFTER, self.count**2 // 8000) if can_rescue else max(100, MAX_NODE_STEPS // self.count)
            restart = min(MAX_RESTART, int(MAX_BASIS_BYTES / rhs.nbytes))
            unknowns, steps, converged = gmres(self.apply, rhs, max(accuracy, 1e-13), most, restart)
            if converged or not can_rescue:  # the residual check judges an unfinished answer
                return Solved(unknowns, *self.density_of(unknowns), "gmres", steps, converged)
        unknowns = dense.solve(self.matrix(), rhs[:, None])[:, 0]
        return Solved(unknowns, *self.density_of(unknowns), "direct", steps, True)
