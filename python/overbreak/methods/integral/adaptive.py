"""Solve, measure the traction left between the nodes, and refine until it is small enough.

The computed field is an exact elastic one that meets the surface conditions, so its only error is that residual.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from overbreak._core.integral import traction
from overbreak.arrays import Complex, Index, Real
from overbreak.errors import ConvergenceError
from overbreak.geometry.outline import CORNER_RADIUS
from overbreak.legendre import gauss
from overbreak.methods.integral.corners import Compressor, curved_levels
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.mesh import PanelMesh, TooManyNodes, TooSlender, conform, first_mesh
from overbreak.methods.integral.potential import Potential, potential_of
from overbreak.methods.integral.system import System, sources_field
from overbreak.methods.integral.walls import Walls

# The error in stress over the residual in traction. docs/verification.md shows the margin that this leaves.
ERROR_OVER_RESIDUAL = 4.0
FINEST_TOLERANCE = 1e-11
MAX_SOLVES = 16
MAX_CORNER_BYTES = 1e9


@dataclass(frozen=True)
class Loading:
    """What acts on the walls. Both functions take wall numbers, points and conj(dt) / dt."""

    forces: Complex  # A, for each wall
    target_traction: Callable[[Index, Complex, Complex], Complex]  # the traction that the walls' own field must have
    background: Callable[[Complex], Complex]  # rows Φ and deviator of the stress that is there without it


@dataclass(frozen=True, eq=False)
class Outcome:
    potential: Potential
    mesh: PanelMesh
    error: float
    scale: float  # the stress that the error is relative to
    solver: str
    steps: int
    solves: int


class TooManyCorners(Exception):
    """Its argument is the memory that they would need, in bytes."""


def _check_points(mesh: PanelMesh) -> tuple[Index, Real, Index]:
    """Segments, parameters and panels of points between the nodes and next to each panel's ends."""
    nodes, panels = gauss(mesh.order).nodes, mesh.panels
    s = np.concatenate([[-1 + 1e-6], (nodes[1:] + nodes[:-1]) / 2, [1 - 1e-6]])
    owner = np.repeat(np.flatnonzero(~panels.projected), len(s))
    t = mesh.parameter(s)[~panels.projected].ravel()
    if len(mesh.corners):
        inner = mesh.corner_panels[:, 1:3].ravel()
        fraction = np.outer(0.5 ** np.arange(12), [0.9999, 0.75, 0.5001]).ravel()
        radius = CORNER_RADIUS * mesh.walls.size[mesh.wall[inner]] / (2 * panels.half_length[inner])
        which, k = np.nonzero(fraction >= np.minimum(radius, 0.7)[:, None])
        offset = fraction[k] * (mesh.high - mesh.low)[inner[which]]
        owner, t = np.append(owner, inner[which]), np.append(t, np.where(which % 2, offset, 1 - offset))
    return mesh.segment[owner], t, owner


def _panel_errors(mesh: PanelMesh, potential: Potential, loading: Loading) -> tuple[Real, float]:
    segment, t, owner = _check_points(mesh)
    z, slope = mesh.walls.sample(segment, t)
    wall = mesh.wall[owner]
    z, conj_tangent_sq = z + mesh.walls.origin[wall], slope.conj() / slope
    field, target_traction = sources_field(potential.sources, z, 2), loading.target_traction(wall, z, conj_tangent_sq)
    residual = np.abs(traction(field, conj_tangent_sq) - target_traction)
    if not np.isfinite(residual).all():
        raise ConvergenceError("The solve gave no finite stress. Check the outlines for slivers and spikes.")

    induced, total = (2 * np.abs(rows[0].real) + np.abs(rows[1]) for rows in (field, field + loading.background(z)))
    # Displacements follow the load rather than the peak, and so does the stress away from a corner.
    nominal = (2 if len(mesh.corners) else 20) * float(np.abs(target_traction).max())
    scale = min(induced.max(), total.max(), nominal) or 1.0
    errors = np.zeros(len(mesh.low))
    np.maximum.at(errors, owner, residual / np.where(mesh.panels.projected[owner], np.maximum(scale, total / 2), scale))
    # A sharp wedge of ground bends under a residual, more so the thinner it is.
    errors[mesh.corner_panels] *= np.maximum(1, (2 / (np.pi + mesh.walls.turn[mesh.corners, None])) ** 2)
    return ERROR_OVER_RESIDUAL * errors, float(scale)


def _rounding_in_blades(walls: Walls) -> float:
    """A thin wedge of ground magnifies rounding by more than the residual shows. Fitted to blades of 2° to 33°."""
    angle = math.pi + float(walls.turn.min())
    return 5e-11 * (1.5 / angle) ** 3 if angle < 1.5 else 0.0


def _inner_accuracy(mesh: PanelMesh, tol: float) -> float:
    """For GMRES and the multipole sums. Their errors are smooth, and slender ground magnifies those in bending."""
    slenderness = max(mesh.pillar_slenderness, float((mesh.walls.size / mesh.walls.cover).max()))
    margin = (2e-3 if len(mesh.corners) else 1e-2) / mesh.walls.magnification
    return max(1e-14, tol * min(margin, 0.5 / slenderness**2))


def _refined(mesh: PanelMesh, excess: Real, tol: float) -> PanelMesh:
    """`excess` is each panel's error over the tolerance."""
    # Refining only the worst keeps effort off panels that merely echo a neighbour's error.
    failing = excess > max(0.7, 1e-3 * excess.max())
    parts = np.where(failing, np.clip(np.ceil((3 * excess) ** (1.5 / mesh.order)), 2, 4), 1).astype(np.intp)
    slight = tol * mesh.order**2 / (20 * mesh.panels.half_length)
    at_jump = failing & (mesh.curvature_jumps > slight)
    # The residual at a jump falls in proportion to the length of the panel there.
    return conform(
        mesh.cut(np.where(at_jump.any(axis=0), 1, parts), np.where(at_jump, np.clip(2 * excess, 2, 1e3), 1)), tol
    )


def _require_memory(mesh: PanelMesh, accuracy: float, levels: int) -> None:
    matrix, curved = 8 * (8 * mesh.order) ** 2, np.count_nonzero(~mesh.walls.between_lines[mesh.corners])
    needed = len(mesh.corners) * (7 * matrix + 3200 * mesh.order * levels)
    needed += 2 * matrix * int(curved) * curved_levels(accuracy)
    if needed > MAX_CORNER_BYTES:
        raise TooManyCorners(needed)


def solve_walls(walls: Walls, plane: HalfPlane, loading: Loading, tol: float) -> Outcome:
    """The best result reached. Its error exceeds tol if refinement stalls or runs out of nodes."""
    tol = min(max(tol, FINEST_TOLERANCE), 1e-2)
    mesh, levels = first_mesh(walls, tol), math.ceil(14 - 1.2 * math.log10(tol))
    compressor = Compressor(_inner_accuracy(mesh, tol))
    _require_memory(mesh, compressor.accuracy, levels)
    best, stalls = None, 0
    for solves in range(1, MAX_SOLVES + 1):
        accuracy, panels = _inner_accuracy(mesh, tol), mesh.panels
        system = System(mesh, plane, plane.compiled(accuracy), compressor.corners(mesh))
        target_traction = loading.target_traction(
            np.repeat(mesh.wall, mesh.order), panels.nodes.ravel(), system.conj_tangent_sq
        )
        of_forces = system.traction_of(0, None, loading.forces)
        solved = system.solve(
            target_traction - of_forces, accuracy, slow=bool(best and best.solver == "direct" and best.steps)
        )
        potential = potential_of(system, solved, loading.forces, accuracy, levels)
        errors, scale = _panel_errors(mesh, potential, loading)
        outcome = Outcome(potential, mesh, float(errors.max()), scale, solved.solver, solved.steps, solves)
        stalls = stalls + 1 if best and outcome.error > 0.7 * best.error else 0
        best = outcome if best is None or outcome.error < best.error else best
        if (
            outcome.error <= tol
            or not solved.finished
            or stalls >= (1 if outcome.error < 1e-11 * walls.magnification else 3)
        ):
            break
        try:
            mesh = _refined(mesh, errors / tol, tol)
        except (TooManyNodes, TooSlender):
            break
    assert best is not None
    return replace(best, error=max(best.error, _rounding_in_blades(walls)), solves=solves)
