"""The wall equation, Eq. 9, on one mesh: the traction that the unknowns cause at the nodes.

Ω     the density; q = Ω dt / 2πi is its strength at a node
A, B  the strengths of the force and of the centre of dilatation inside an opening (Eq. 7)

The unknowns are the real parts of Ω at all nodes, then the imaginary parts, and so are the tractions. On a corner's
four panels the unknowns are the Ω~ of corners.py, and the equation is Eq. 18.
"""

from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.corners import CompressedCorner, whole_plane_blocks
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import PANELS_PER_CORNER
from overbreak.methods.integral.sources import WallSources


class Density(NamedTuple):
    """What a vector of unknowns stands for."""

    values: Complex  # Ω by panel and node; Ω^ on a corner's panels
    dilatations: Real  # B for each wall


def as_real(values: Complex) -> Real:
    """All the real parts, then all the imaginary parts."""
    return np.concatenate([values.real, values.imag], axis=None)


def real_diagonal(linear: Complex, antilinear: Complex | float) -> Real:
    """The real matrix of x -> linear x + antilinear conj x, or a stack of them with one for each row of `linear`."""
    of_real_part = linear + antilinear
    of_imaginary_part = 1j * (linear - antilinear)

    *stack, size = linear.shape
    real = np.arange(size)
    imaginary = size + real
    blocks = np.zeros((*stack, 2 * size, 2 * size))
    blocks[..., real, real] = of_real_part.real
    blocks[..., imaginary, real] = of_real_part.imag
    blocks[..., real, imaginary] = of_imaginary_part.real
    blocks[..., imaginary, imaginary] = of_imaginary_part.imag
    return blocks


class WallEquation:
    """The equation's left side, as an operator for GMRES or as a matrix. `accuracy` is that of the multipole sums."""

    def __init__(self, mesh: PanelMesh, plane: HalfPlane, accuracy: float, corners: list[CompressedCorner]) -> None:
        panels = mesh.panels
        self.mesh = mesh
        self.plane = plane
        self.accuracy = accuracy
        self.corners = corners
        self.sources = WallSources.in_half_plane(panels, mesh.wall, mesh.walls.center, plane, accuracy)

        self.n_nodes = self.sources.n_nodes
        self.nodes = panels.nodes.ravel()
        self.conj_tangent_sq = panels.conj_tangent_sq.ravel()
        self._node_corner = np.repeat(panels.corner, mesh.order).astype(float)
        self._first_nodes = mesh.order * mesh.first_panels

        # Eq. 7: B is the real part of the sum of Ω times this, over a wall.
        from_center = panels.nodes - mesh.walls.center[mesh.wall][:, None]
        self._dilatation_weights = -(from_center.conj() * panels.dt_over_2pi_i).ravel()

        corner_nodes = mesh.corner_panels[:, :, None] * mesh.order + np.arange(mesh.order)
        corner_nodes = corner_nodes.reshape(-1, PANELS_PER_CORNER * mesh.order)
        self.corner_rows = np.hstack([corner_nodes, corner_nodes + self.n_nodes])  # each corner's unknowns
        if corners:
            self._inverses = np.array([corner.level(0).inverse for corner in corners])
            # Among a corner's panels the sums use the plain Gauss rule. These blocks take the whole plane's kernel
            # out of that again, and put Ω~ in its place.
            correction = self._smooth_self_terms(corner_nodes) - whole_plane_blocks(mesh)
            self._corner_blocks = np.eye(self.corner_rows.shape[1]) + correction @ self._inverses

    def density_of(self, unknowns: Real) -> Density:
        """The density, and the centres of dilatation that go with it."""
        if self.corners:
            unknowns = unknowns.copy()
            unknowns[self.corner_rows] = _each_times(self._inverses, unknowns[self.corner_rows])
        values = unknowns[: self.n_nodes] + 1j * unknowns[self.n_nodes :]
        dilatations = np.add.reduceat((values * self._dilatation_weights).real, self._first_nodes)
        return Density(values.reshape(-1, self.mesh.order), dilatations)

    def traction_of(
        self, density: Complex | None = None, dilatations: Real | None = None, forces: Complex | None = None
    ) -> Complex:
        """The traction at the nodes from Ω, B and A. What is left out is zero."""
        q = None if density is None else self.sources.strengths_of(density)
        self.sources.sums.load_stress(q, dilatations, forces)
        return self.sources.stress_at(self.nodes, self._node_corner).traction(self.conj_tangent_sq)

    def apply(self, unknowns: Real) -> Real:
        """The matrix times a vector, without forming the matrix."""
        density = self.density_of(unknowns)
        traction = as_real(self.traction_of(density.values, density.dilatations))
        if self.corners:
            traction[self.corner_rows] += _each_times(self._corner_blocks, unknowns[self.corner_rows])
        return traction

    def matrix(self) -> Real:
        """The matrix of `apply`."""
        self.sources.load_unit_densities()
        matrix = self.sources.traction_matrix(np.arange(len(self.mesh)))
        columns = matrix.T

        each_wall = np.eye(len(self._first_nodes))
        of_dilatations = np.array([as_real(self.traction_of(dilatations=only_this)) for only_this in each_wall])
        weights = self._dilatation_weights.conj()[:, None] * each_wall[self.mesh.wall.repeat(self.mesh.order)]
        dense.add_product(columns, np.vstack([weights.real, weights.imag]), of_dilatations)

        for number, rows in enumerate(self.corner_rows):
            columns[rows] = self._inverses[number].T @ columns[rows]
            matrix[rows[:, None], rows] += self._corner_blocks[number]
        return matrix

    def _smooth_self_terms(self, nodes: Index) -> Real:
        """For each corner, what is left of a node's effect on itself once the whole plane's kernel is taken out."""
        own = own_pole_terms(self.sources, self.plane, nodes)
        return real_diagonal(own.phi + own.image, own.conjugate)


class OwnPoleTerms(NamedTuple):
    """What a node's own poles P(t; ρ q, m q) add there: phi ρ to Φ, and phi ρ + image m + conjugate conj ρ to f."""

    phi: Complex
    image: Complex
    conjugate: Complex


def own_pole_terms(sources: WallSources, plane: HalfPlane, nodes: Index) -> OwnPoleTerms:
    """They come from the poles' regular parts.

    Those are q X'/X in Φ(t), q X''/2X in Φ'(t), and q X'/X + (conj t - t) conj q (X''/2X - (X'/X)²), taken at conj t,
    in Φ(conj t).
    """
    t = sources.points[nodes]
    q = sources.panels.dt_over_2pi_i.ravel()[nodes]
    conj_tangent_sq = sources.panels.conj_tangent_sq.ravel()[nodes]
    x = sources.terms["X"]
    first = x["log_derivative"][nodes]
    mirrored_first = x["mirrored_log_derivative"][nodes]
    second = plane.d2x_over_x(t, first)
    mirrored_second = plane.d2x_over_x(t.conj(), mirrored_first)

    image_to_node = 2j * t.imag
    of_dipoles = mirrored_second / 2 - mirrored_first**2 + second.conj() / 2
    conjugate = (q * first).conj() * (1 - conj_tangent_sq)
    conjugate += conj_tangent_sq * image_to_node * q.conj() * of_dipoles
    return OwnPoleTerms(phi=q * first, image=-q * conj_tangent_sq * mirrored_first, conjugate=conjugate)


def _each_times(matrices: Real, vectors: Real) -> Real:
    """Each matrix times its own vector."""
    return np.asarray(matrices @ vectors[..., None])[..., 0]
