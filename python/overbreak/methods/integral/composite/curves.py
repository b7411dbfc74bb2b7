"""The mesh that all stages share, and the points on it where the field is sampled."""

import copy
import math
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.legendre import gauss
from overbreak.methods.integral.corner_levels import with_corner_levels
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.meshing import first_mesh, fit_to_geometry
from overbreak.methods.integral.panels import (
    INNER_AFTER,
    INNER_BEFORE,
    NONE,
    OUTER_AFTER,
    OUTER_BEFORE,
    PANELS_PER_CORNER,
    Panels,
)
from overbreak.methods.integral.residual import between_nodes
from overbreak.methods.integral.walls import Walls
from overbreak.problem import Problem

# Corner compression does not apply to a slipping contact, so panels are graded towards its kinks instead:
# by this factor each, down to this share of the curve's size.
SLIP_GRADING = 3.0
SLIP_FINEST = 1e-6
SLIP_FINEST_AT_JUMP = 1e-4  # of curvature, where the singularity is only a logarithm
LEAST_SLIP_KINK = 1e-7  # rad
# Where the water table crosses a wall the traction has a kink. The error goes like the length of the panel there.
WATER_GRADING = 5.0
WATER_FINEST_OVER_TOLERANCE = 100.0  # of the curve's size
CROSSING_HALVINGS = 40
# A ring's hoop stress far exceeds the ground's, so a jump in its inner face's curvature counts this many times over.
INNER_JUMP_WEIGHT = 6.0
# A panel is halved, up to this many times, if it is this much longer than the detail of another curve beside it.
ECHO_ROUNDS = 3
LENGTH_OVER_DETAIL = 1.5
MOST_COMPARED = 1000  # panels. With more, the residual is left to find them.
# The field at a corner's finest sampled level comes from this many levels below it.
SPARE_LEVELS = 8


def mesh_of(problem: Problem, shift: float, tol: float, least_order: int) -> tuple[PanelMesh, Real]:
    """The first mesh of all the problem's boundaries, and by joint the turn at each kink of a slipping contact."""
    boundaries = problem.layout.boundaries
    profiles = [boundary.profile for boundary in boundaries]
    walls = Walls(profiles, [problem.surface.cover(profile) for profile in profiles], shift)
    is_kink = _slipping(problem)[walls.wall] & (np.abs(walls.turn) > LEAST_SLIP_KINK)
    kinks = np.where(is_kink, walls.turn, 0.0)
    joints = slipping_joints(problem, walls, kinks)
    walls = copy.copy(walls)
    if not _slipping(problem).any():  # a slipping contact's direct solve has no nodes to spare
        is_inner_face = np.array([boundary.face > 0 for boundary in boundaries])
        walls.curvature_jump = walls.curvature_jump * np.where(is_inner_face, INNER_JUMP_WEIGHT, 1.0)[walls.wall]
    if any(opening.lining for opening in problem.openings):  # whose first mesh is fine enough for splines too
        walls.is_spline = np.zeros_like(walls.is_spline)
    if len(joints):
        walls.turn = walls.turn - kinks
        walls.curvature_jump = np.where(_slipping(problem)[walls.wall], 0.0, walls.curvature_jump)
    mesh = first_mesh(walls, tol, least_order)

    for joint in joints.tolist():
        finest = SLIP_FINEST if is_kink[joint] else SLIP_FINEST_AT_JUMP
        mesh = _graded_towards(
            mesh, np.array([joint, walls.previous[joint]]), np.array([0.0, 1.0]), SLIP_GRADING, finest
        )
    if problem.is_cut_by_water_table:
        is_wall = np.array([boundary.opening is not None and boundary.face == 0 for boundary in boundaries])
        segment, crossing = _crossings(mesh, is_wall, problem.ground.water_table or 0.0)
        mesh = _graded_towards(mesh, segment, crossing, WATER_GRADING, WATER_FINEST_OVER_TOLERANCE * tol)
    if len(joints) or problem.is_cut_by_water_table:
        mesh = fit_to_geometry(mesh, tol)
    for _ in range(ECHO_ROUNDS):
        parts = _parts_for_other_curves(mesh)
        if parts.max() == 1:
            break
        mesh = fit_to_geometry(mesh.cut(parts), tol)
    return mesh, kinks


def _parts_for_other_curves(mesh: PanelMesh) -> Index:
    """Detail on one curve shows on the next, blurred by the distance between them. Cutting for it spares a solve."""
    panels = mesh.panels
    if len(mesh) > MOST_COMPARED:
        return np.ones(len(mesh), np.intp)
    middles = panels.nodes[:, mesh.order // 2]
    distance = reduce(np.minimum, (np.abs(nodes[:, None] - middles) for nodes in panels.nodes.T[::2]))
    detail = np.where(mesh.wall[:, None] == mesh.wall, np.inf, np.maximum(distance, panels.half_length)).min(axis=1)
    return np.where((panels.corner == NONE) & (panels.half_length > LENGTH_OVER_DETAIL * detail), 2, 1)


def slipping_joints(problem: Problem, walls: Walls, kinks: Real) -> Index:
    """The kinks and the jumps in curvature of slipping contacts. Stress is singular at both."""
    outlines = (boundary.profile.outline for boundary in problem.layout.boundaries)
    jumps = np.concatenate([outline.joints.curvature_jumps for outline in outlines])
    is_jump = np.abs(jumps) * walls.size[walls.wall] > LEAST_SLIP_KINK
    return np.flatnonzero((kinks != 0) | (is_jump & _slipping(problem)[walls.wall]))


def _slipping(problem: Problem) -> Mask:
    """The boundaries that slip once all is built."""
    slips = []
    for boundary in problem.layout.boundaries:
        linings = () if boundary.opening is None else problem.openings[boundary.opening].lining
        slips.append(boundary.face < len(linings) and linings[boundary.face].contact == "slip")
    return np.array(slips)


def _crossings(mesh: PanelMesh, on_curves: Mask, level: float) -> tuple[Index, Real]:
    """The segments and parameters at which some curves cross a level, found by halving."""
    walls = mesh.walls

    def is_above(segment: Index, parameter: Real) -> Mask:
        z, _ = walls.sample(segment, parameter)
        return np.asarray((z + walls.origin[walls.wall[segment]]).imag > level)

    samples = mesh.parameter(np.linspace(-1, 1, mesh.order))
    above = is_above(np.broadcast_to(mesh.segment[:, None], samples.shape), samples)
    panel, step = np.nonzero(np.diff(above) & on_curves[mesh.wall, None])
    segment, low, high = mesh.segment[panel], samples[panel, step], samples[panel, step + 1]
    for _ in range(CROSSING_HALVINGS if len(panel) else 0):
        middle = (low + high) / 2
        is_before = is_above(segment, middle) == above[panel, step]
        low = np.where(is_before, middle, low)
        high = np.where(is_before, high, middle)
    return segment, low


def _graded_towards(mesh: PanelMesh, segments: Index, parameters: Real, grading: float, finest: float) -> PanelMesh:
    """With a cut at each place, and panels that shrink towards it down to `finest` of the curve's size."""
    walls = mesh.walls
    for segment, parameter in zip(segments.tolist(), parameters.tolist(), strict=True):
        least_span = finest * walls.size[walls.wall[segment]] / walls.length[segment]
        while True:
            own = np.flatnonzero((mesh.segment == segment) & (mesh.low <= parameter) & (parameter <= mesh.high))
            in_corner = own[mesh.panels.corner[own] != NONE]
            if not len(in_corner) or mesh.span[in_corner].max() < least_span:
                break
            mesh = mesh.cut(1 + np.isin(np.arange(len(mesh)), in_corner))
        if len(in_corner):  # the place is all but at a vertex
            continue
        low, high = mesh.low[own].min(), mesh.high[own].max()
        cuts = [parameter] if min(parameter - low, high - parameter) > least_span / grading else []
        for reach in (low - parameter, high - parameter):
            count = math.ceil(math.log(max(abs(reach) / least_span, 1), grading))
            cuts += [parameter + reach * grading**-level for level in range(1, count + 1)]
        new = np.setdiff1d(cuts, mesh.low[own])
        segment_of_each = np.append(mesh.segment, np.full(len(new), segment))
        mesh = PanelMesh.from_starts(walls, mesh.order, mesh.corners, segment_of_each, np.append(mesh.low, new))
    return mesh


@dataclass(frozen=True, eq=False)
class Samples:
    """The points of a mesh where the field is sampled. A flat array over them holds, in this order:

    - the nodes of the mesh's panels, where the equations hold;
    - the nodes of the corners' finer levels;
    - the check points, between the nodes of each panel that does not touch a vertex.

    The *leaves* are the panels that cover each curve once, in order, down to `levels` at each corner.
    """

    mesh: PanelMesh
    levels: int

    @cached_property
    def panels(self) -> Panels:
        """The mesh's panels, and then all the levels that carry poles."""
        mesh = self.mesh
        return with_corner_levels(mesh, self.deepest_level) if len(mesh.corners) else mesh.panels

    @property
    def deepest_level(self) -> int:
        """Of those that carry poles."""
        return self.levels + SPARE_LEVELS

    @cached_property
    def parent(self) -> Index:
        """For each of `panels`, the mesh's panel that it is or that it lies in."""
        mesh = self.mesh
        inner = mesh.corner_panels[:, None, [INNER_BEFORE, INNER_BEFORE, INNER_AFTER, INNER_AFTER]]
        return np.append(np.arange(len(mesh)), np.repeat(inner, self.deepest_level, axis=1))

    @cached_property
    def leaves(self) -> Index:
        """Their numbers among `panels`."""
        mesh = self.mesh
        if not len(mesh.corners):
            return np.arange(len(mesh))
        fine = np.arange(len(mesh), len(self.panels)).reshape(len(mesh.corners), -1, PANELS_PER_CORNER)
        fine = fine[:, : self.levels]
        towards_vertex = np.column_stack([fine[:, :, OUTER_BEFORE], fine[:, -1, INNER_BEFORE]])
        from_vertex = np.column_stack([fine[:, -1, INNER_AFTER], fine[:, ::-1, OUTER_AFTER]])
        leaves = np.concatenate([np.flatnonzero(~mesh.panels.projected), towards_vertex, from_vertex], axis=None)
        return leaves[np.argsort(self.parent[leaves], kind="stable")]

    @cached_property
    def leaf_nodes(self) -> Index:
        """The places of the leaves' nodes in a flat array, by leaf and node."""
        return self.leaves[:, None] * self.mesh.order + np.arange(self.mesh.order)

    @cached_property
    def leaf_curve(self) -> Index:
        """The curve that each leaf is on."""
        return self.mesh.wall[self.parent[self.leaves]]

    @cached_property
    def checked_panels(self) -> Index:
        """The mesh's panels that have check points."""
        return np.flatnonzero(~self.mesh.panels.projected)

    @cached_property
    def _to_check_points(self) -> Real:
        order = self.mesh.order
        return np.asarray(gauss(order).to_series @ np.polynomial.legendre.legvander(between_nodes(order), order - 1).T)

    def with_check_points(self, by_node: Complex) -> Complex:
        """A flat array, from values on all of `panels`, interpolated to the check points."""
        return np.append(by_node, by_node[self.checked_panels] @ self._to_check_points)

    def interpolation_error(self, values: Complex) -> Real:
        """How far a flat array differs, at the check points, from the polynomials through its nodes."""
        by_node = values[: self.panels.dt_ds.size].reshape(-1, self.mesh.order)
        return np.abs(values - self.with_check_points(by_node))

    @cached_property
    def _check_points(self) -> tuple[Complex, Complex]:
        mesh, panels = self.mesh, self.checked_panels
        parameter = mesh.parameter(between_nodes(mesh.order))[panels]
        z, derivative = mesh.walls.sample(mesh.segment[panels, None], parameter)
        return z + mesh.walls.origin[mesh.wall[panels], None], derivative.conj() / derivative

    @cached_property
    def z(self) -> Complex:
        """Every point."""
        z, _ = self._check_points
        return np.append(self.panels.nodes, z)

    @cached_property
    def conj_tangent_sq(self) -> Complex:
        """conj(dt) / dt at every point."""
        _, conj_tangent_sq = self._check_points
        return np.append(self.panels.conj_tangent_sq, conj_tangent_sq)

    @cached_property
    def panel(self) -> Index:
        """The mesh's panel that each point lies on."""
        order = self.mesh.order
        return np.append(np.repeat(self.parent, order), np.repeat(self.checked_panels, order + 1))

    @cached_property
    def curve(self) -> Index:
        """The curve that each point is on."""
        return self.mesh.wall[self.panel]

    @cached_property
    def is_evaluated(self) -> Mask:
        """The points where the poles are summed: the leaves' nodes, and the check points."""
        is_evaluated = np.arange(len(self.z)) >= self.panels.dt_ds.size
        is_evaluated[self.leaf_nodes] = True
        return is_evaluated
