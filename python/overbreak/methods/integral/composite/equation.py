"""The equations of all the curves that stand during one stage, on one mesh. conditions.py has the symbols.

The unknowns are the real parts of ρ at those curves' nodes, then the imaginary parts, and then those of any slipping
contacts. On a corner's four panels they are the smooth ρ~ of Eq. 18. Arrays "by node" cover the whole mesh.
"""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.methods.integral import dense
from overbreak.methods.integral.composite.conditions import Condition
from overbreak.methods.integral.composite.slip import SlippingContact
from overbreak.methods.integral.corner_blocks import CornerBlocks
from overbreak.methods.integral.corners import Compressor, Corners
from overbreak.methods.integral.equation import as_real
from overbreak.methods.integral.half_plane import FULL_ACCURACY, HalfPlane
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.panels import NONE
from overbreak.methods.integral.sources import NodeSums, Poles, WallSources
from overbreak.methods.integral.stress import Stress
from overbreak.methods.integral.whole_plane import FREE_FACE, Operator

ABSENT = Operator(0.0, 0.0, 0.0, 0.0, 0.0)


class Drive(NamedTuple):
    """What is known of a stage before it is solved."""

    known_jump: Complex  # g, by node
    right_side: Complex  # by node
    background: Stress  # by node: of this stage's surface loads and racking, as if the ground were whole
    ring_weight_traction: Real  # by node: γ y on the inner side


class Density(NamedTuple):
    """What the unknowns stand for."""

    jump: Complex  # ρ by node; ρ^ on a corner's panels
    known_jump: Complex  # g by node
    forces: Complex  # A for each curve; zero unless it is a free face
    dilatations: Real  # B, likewise


class StageEquation:
    """The left side, as an operator or as a matrix. `sources` are the mesh's, and other stages may share them."""

    def __init__(
        self,
        mesh: PanelMesh,
        plane: HalfPlane,
        sources: WallSources,
        conditions: Sequence[Condition | None],
        compressor: Compressor,
        kinks: Real,
    ) -> None:
        self.mesh = mesh
        self.sources = sources
        self._physics = plane, conditions, compressor, kinks
        order = mesh.order
        operators = [condition.operator if condition else ABSENT for condition in conditions]
        self.operators = operators
        self.has_interfaces = any(operator.jump for operator in operators)
        self._is_free = np.array([operator is FREE_FACE for operator in operators])
        self._outer_kappa = np.array([condition.outer.kappa if condition else 0.0 for condition in conditions])
        stands = np.array([condition is not None for condition in conditions])
        self.panels: Index = np.flatnonzero(stands[mesh.wall])
        self.nodes: Index = (self.panels[:, None] * order + np.arange(order)).ravel()
        self.n_nodes = len(self.nodes)
        self.contacts = [
            SlippingContact(mesh, curve, kinks)
            for curve, condition in enumerate(conditions)
            if condition and condition.slips
        ]

        self._curve = np.repeat(mesh.wall, order)
        phi, traction, jump, known_jump, self._image_sign = np.array(operators)[self._curve].T
        self._phi_factor, self._traction_factor = phi[self.nodes], traction[self.nodes]
        node_corner = np.repeat(mesh.panels.corner, order)[self.nodes]
        # At a corner, the compression has taken in the terms in ρ and g themselves.
        self._jump_factor = jump[self.nodes] * (node_corner == NONE)
        self._known_jump_factor = known_jump[self.nodes] * (node_corner == NONE)
        self._at_nodes = NodeSums(sources, self.nodes)
        self._conj_tangent_sq = mesh.panels.conj_tangent_sq.ravel()[self.nodes]
        self._q = mesh.panels.dt_over_2pi_i.ravel()
        from_center = mesh.panels.nodes.ravel() - mesh.walls.center[self._curve]
        self._dilatation_weights = -from_center.conj() * self._q * self._is_free[self._curve]
        self._first_nodes = order * mesh.first_panels
        self._floats = np.array([bool(condition and condition.loss) for condition in conditions])
        lengths = np.abs(self._q)
        self._rotation_weights = lengths * (self._floats / np.add.reduceat(lengths, self._first_nodes))[self._curve]

        corner_curves = mesh.walls.wall[mesh.corners]
        numbers = np.flatnonzero(stands[corner_curves])
        at_corners = [operators[curve] for curve in corner_curves[numbers].tolist()]
        self.corners = Corners(mesh, numbers, compressor.compress(mesh, numbers, at_corners), self.nodes)
        self._corner_blocks = CornerBlocks(self.corners, at_corners, sources, plane)

    def on(self, mesh: PanelMesh) -> "StageEquation":
        """The same equation on another mesh of these curves."""
        plane, conditions, compressor, kinks = self._physics
        sources = WallSources.in_half_plane(mesh.panels, mesh.wall, mesh.walls.center, plane, FULL_ACCURACY)
        return StageEquation(mesh, plane, sources, conditions, compressor, kinks)

    @property
    def matrix_key(self) -> Hashable:
        """Equations on one mesh have the same matrix if they agree in this."""
        return tuple(self.operators), tuple(self._floats), tuple(contact.curve for contact in self.contacts)

    def forces_for(self, drive: Drive) -> Complex:
        """A for each free face, which carries the net force of the traction that is asked of it."""
        net = np.add.reduceat(drive.right_side * self._q, self._first_nodes)
        return np.asarray(net * self._is_free / (1 + self._outer_kappa))

    def density_of(self, unknowns: Real, known_jump: Complex | None = None, forces: Complex | None = None) -> Density:
        """What is left out is zero."""
        real_known_jump = None if known_jump is None else as_real(known_jump[self.nodes])
        values = self.corners.projected(unknowns[: 2 * self.n_nodes], real_known_jump)
        if known_jump is None:
            known_jump = np.zeros(len(self._q), complex)
        jump = np.zeros(len(self._q), complex)
        jump[self.nodes] = values[: self.n_nodes] + 1j * values[self.n_nodes :]
        dilatations = np.add.reduceat((jump * self._dilatation_weights).real, self._first_nodes)
        return Density(jump, known_jump, np.zeros(len(dilatations), complex) if forces is None else forces, dilatations)

    def rotations(self, density: Density) -> Real:
        """θ of Eq. L8 for each wall with ground loss, and 0 for other curves. No field shows the mean of Im ρ."""
        return np.asarray(np.add.reduceat(density.jump.imag * self._rotation_weights, self._first_nodes))

    def poles(self, sources: WallSources, density: Density, curve_of_node: Index) -> Poles:
        """Eq. L1, on the mesh's sources or on finer ones."""
        q = sources.panels.dt_over_2pi_i.ravel()
        image_sign = np.array([operator.image for operator in self.operators])[curve_of_node]
        poles = sources.layer(density.jump * q, (image_sign * density.jump + density.known_jump) * q)
        centers = slice(sources.n_nodes, None)
        poles.pole[centers] = density.forces
        poles.image[centers] = self._outer_kappa * density.forces
        poles.dipole[centers] = density.dilatations
        return poles

    def _stress_of(self, density: Density) -> Stress:
        self.sources.sums.load_poles(self.poles(self.sources, density, self._curve), None, None)
        return self._at_nodes.stress()

    def _left_side(self, density: Density, stress: Stress) -> Real:
        jump, known_jump = density.jump[self.nodes], density.known_jump[self.nodes]
        traction = stress.traction(self._conj_tangent_sq)
        of_field = self._phi_factor * stress.d_phi + self._traction_factor * traction
        left = as_real(of_field + self._jump_factor * jump + self._known_jump_factor * known_jump)
        if self._floats.any():
            left[self.n_nodes :] += self.rotations(density)[self._curve[self.nodes]]
        if self.corners:
            self._corner_blocks.add_to(left, as_real(jump), as_real(known_jump) if known_jump.any() else None)
        return left

    def apply(self, unknowns: Real) -> Real:
        """The matrix times a vector, without forming the matrix. It does not serve slipping contacts."""
        density = self.density_of(unknowns)
        left = self._left_side(density, self._stress_of(density))
        left[self.corners.rows] += unknowns[self.corners.rows]
        return left

    def right_side(self, drive: Drive) -> Real:
        """With all that is known taken over from the left."""
        known = self.density_of(np.zeros(2 * self.n_nodes), drive.known_jump, self.forces_for(drive))
        background = Stress(drive.background.d_phi[self.nodes], drive.background.deviator[self.nodes])
        stress = self._stress_of(known).plus(background)
        parts: list[Real] = [as_real(drive.right_side[self.nodes]) - self._left_side(known, stress)]
        on_ring = stress.traction(self._conj_tangent_sq) + (drive.ring_weight_traction - drive.known_jump)[self.nodes]
        parts += [-contact.shear_rows(on_ring[self._rows_of(contact)]) for contact in self.contacts]
        return np.concatenate(parts)

    def matrix(self) -> Real:
        """The matrix of the left side."""
        of_dilatations = self._stress_of_unit_dilatations()
        self.sources.load_unit_densities(self._q, self._image_sign * self._q)

        matrix = self._field_matrix(self._phi_factor, self._traction_factor, of_dilatations)
        diagonal = np.arange(2 * self.n_nodes)
        matrix[diagonal, diagonal] += np.tile(self._jump_factor, 2)
        for curve in np.flatnonzero(self._floats).tolist():
            self._add_rotation(matrix, curve)
        self._corner_blocks.complete(matrix)
        if not self.contacts:
            return matrix
        traction = self._field_matrix(np.zeros(self.n_nodes), np.ones(self.n_nodes), of_dilatations)
        self.corners.compress_columns(traction)
        return self._with_contacts(matrix, traction)

    def _add_rotation(self, matrix: Real, curve: int) -> None:
        is_own = self._curve[self.nodes] == curve
        weights = np.append(np.zeros(self.n_nodes), self._rotation_weights[self.nodes] * is_own)
        matrix[self.n_nodes + np.flatnonzero(is_own)] += weights

    def _stress_of_unit_dilatations(self) -> dict[int, Stress]:
        nothing = np.zeros(len(self._q), complex)
        no_forces = np.zeros(len(self.operators), complex)
        return {
            curve: self._stress_of(Density(nothing, nothing, no_forces, np.eye(len(no_forces))[curve]))
            for curve in np.flatnonzero(self._is_free).tolist()
        }

    def _field_matrix(self, phi_factor: Real, traction_factor: Real, of_dilatations: dict[int, Stress]) -> Real:
        """From ρ^ to a sum of Φ and f at each node. The unit densities must be loaded."""
        matrix = self.sources.matrix(self.panels, phi_factor, traction_factor)
        columns = matrix.T
        for curve, stress in of_dilatations.items():
            of_unit = as_real(phi_factor * stress.d_phi + traction_factor * stress.traction(self._conj_tangent_sq))
            first, end = self._curve[self.nodes].searchsorted([curve, curve + 1])
            weights = self._dilatation_weights[self.nodes[first:end]]
            dense.add_product(columns[first:end], weights.real[:, None], of_unit[None])
            dense.add_product(columns[self.n_nodes + first : self.n_nodes + end], -weights.imag[:, None], of_unit[None])
        return matrix

    def _with_contacts(self, bonded: Real, traction: Real) -> Real:
        start = len(bonded)
        size = start + sum(contact.n_unknowns for contact in self.contacts)
        matrix = np.zeros((size, size), order="F")
        matrix[:start, :start] = bonded
        for contact in self.contacts:
            own = slice(start, start + contact.n_unknowns)
            rows = self._rows_of(contact)
            jump = contact.jump(np.eye(contact.n_unknowns)).reshape(contact.n_unknowns, -1).T
            matrix[rows, own] = -jump.real
            matrix[rows + self.n_nodes, own] = -jump.imag
            matrix[own, : len(bonded)] = contact.shear_rows((traction[rows] + 1j * traction[rows + self.n_nodes]).T).T
            matrix[own, own] = contact.own_rows()
            start = own.stop
        return matrix

    def _rows_of(self, contact: SlippingContact) -> Index:
        return np.flatnonzero(self._curve[self.nodes] == contact.curve)
