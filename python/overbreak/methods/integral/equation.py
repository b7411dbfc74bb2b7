"""The wall equation, Eq. 9, on one mesh: the traction that the unknowns cause at the nodes.

Ω     the density; q = Ω dt / 2πi is its strength at a node
A, B  the strengths of the force and of the centre of dilatation inside an opening (Eq. 7)

The unknowns are the real parts of Ω at all nodes, then the imaginary parts, and so are the tractions. On a corner's
four panels the unknowns are the Ω~ of corner_recursion.py, and the equation is Eq. 18.
"""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.corner_blocks import CornerBlocks
from overbreak.methods.integral.corners import Compressor, Corners
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.sources import NodeSums, WallSources
from overbreak.methods.integral.whole_plane import FREE_FACE


class Density(NamedTuple):
    """What a vector of unknowns stands for."""

    values: Complex  # Ω by panel and node; Ω^ on a corner's panels
    dilatations: Real  # B for each wall


def as_real(values: Complex) -> Real:
    """All the real parts, then all the imaginary parts."""
    return np.concatenate([values.real, values.imag], axis=None)


class WallEquation:
    """The equation's left side, as an operator for GMRES or as a matrix. `accuracy` is that of the multipole sums."""

    def __init__(self, mesh: PanelMesh, plane: HalfPlane, accuracy: float, compressor: Compressor) -> None:
        panels = mesh.panels
        self.mesh = mesh
        self.plane = plane
        self.accuracy = accuracy
        self.sources = WallSources.in_half_plane(panels, mesh.wall, mesh.walls.center, plane, accuracy)

        self.n_nodes = self.sources.n_nodes
        self.nodes = panels.nodes.ravel()
        self.conj_tangent_sq = panels.conj_tangent_sq.ravel()
        self._at_nodes = NodeSums(self.sources, np.arange(self.n_nodes))
        self._first_nodes = mesh.order * mesh.first_panels

        # Eq. 7: B is the real part of the sum of Ω times this, over a wall.
        from_center = panels.nodes - mesh.walls.center[mesh.wall][:, None]
        self._dilatation_weights = -(from_center.conj() * panels.dt_over_2pi_i).ravel()

        numbers = np.arange(len(mesh.corners))
        operators = [FREE_FACE] * len(numbers)
        self.corners = Corners(mesh, numbers, compressor.compress(mesh, numbers, operators), np.arange(self.n_nodes))
        self._corner_blocks = CornerBlocks(self.corners, operators, self.sources, plane)

    def density_of(self, unknowns: Real) -> Density:
        """The density, and the centres of dilatation that go with it."""
        projected = self.corners.projected(unknowns)
        values = projected[: self.n_nodes] + 1j * projected[self.n_nodes :]
        dilatations = np.add.reduceat((values * self._dilatation_weights).real, self._first_nodes)
        return Density(values.reshape(-1, self.mesh.order), dilatations)

    def traction_of(
        self, density: Complex | None = None, dilatations: Real | None = None, forces: Complex | None = None
    ) -> Complex:
        """The traction at the nodes from Ω, B and A. What is left out is zero."""
        q = None if density is None else self.sources.strengths_of(density)
        self.sources.sums.load_stress(q, dilatations, forces)
        return self._at_nodes.stress().traction(self.conj_tangent_sq)

    def apply(self, unknowns: Real) -> Real:
        """The matrix times a vector, without forming the matrix."""
        density = self.density_of(unknowns)
        traction = as_real(self.traction_of(density.values, density.dilatations))
        if self.corners:
            self._corner_blocks.add_to(traction, as_real(density.values))
            traction[self.corners.rows] += unknowns[self.corners.rows]
        return traction

    def matrix(self) -> Real:
        """The matrix of `apply`."""
        q = self.sources.strengths_of(1)
        self.sources.load_unit_densities(pole=q, image=q)
        all_panels = np.arange(len(self.mesh))
        matrix = self.sources.matrix(all_panels, phi_factor=np.zeros(len(q)), traction_factor=np.ones(len(q)))
        columns = matrix.T

        each_wall = np.eye(len(self._first_nodes))
        of_dilatations = np.array([as_real(self.traction_of(dilatations=only_this)) for only_this in each_wall])
        weights = self._dilatation_weights.conj()[:, None] * each_wall[self.mesh.wall.repeat(self.mesh.order)]
        dense.add_product(columns, np.vstack([weights.real, weights.imag]), of_dilatations)
        self._corner_blocks.complete(matrix)
        return matrix
