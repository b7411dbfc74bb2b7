"""The main loop: solve, measure the traction left between the nodes, and refine until it is small enough."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from overbreak import progress
from overbreak.arrays import Real
from overbreak.methods.integral.corners import Compressor
from overbreak.methods.integral.equation import WallEquation
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.limits import MAX_CORNER_BYTES, BeyondLimit, TooManyCorners
from overbreak.methods.integral.linear_solve import LinearSolution, solve_equation
from overbreak.methods.integral.loading import Loading
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.mesh_transfer import EarlierSolve
from overbreak.methods.integral.meshing import first_mesh, fit_to_geometry
from overbreak.methods.integral.potential import Potential, potential_of
from overbreak.methods.integral.residual import PanelErrors, panel_errors, rounding_in_wedges
from overbreak.methods.integral.walls import Walls
from overbreak.reuse import reused

# Rounding allows nothing finer, and on a mesh for anything coarser the residual would be no guide.
FINEST_TOLERANCE = 1e-11
COARSEST_TOLERANCE = 1e-2

# --- When to give up

MAX_SOLVES = 16
# A solve has stalled if it leaves more than this share of the best error so far.
STALLED_SHARE = 0.7
MAX_STALLS = 3  # in a row; but one is enough once the error is down to rounding

# --- The levels of fine density that are kept at a corner

LEAST_LEVELS = 14  # these reach to a sixteenth of CORNER_RADIUS, or nearer
LEVELS_PER_DIGIT = 1.2  # of tol; the finest level's error must fade before it reaches that radius

# --- The accuracy of GMRES and of the multipole sums, as a share of tol

INNER_SHARE = 1e-2
INNER_SHARE_WITH_CORNERS = 2e-3
# Their errors are smooth, and slender ground magnifies those in bending. So the share is at most this / slenderness².
INNER_SHARE_IN_BENDING = 0.5
FINEST_INNER_ACCURACY = 1e-14  # rounding

# --- Refinement. The first three only spare solves; bench/refit_integral_mesh.py fits them.

FAILING_EXCESS = 0.7  # a panel this near to tol is cut too, as it might fail next time
TARGET_GAIN = 3  # aim this many times under tol
ORDER_OVER_RATE = 1.5  # in practice the residual falls like length ** (order / 1.5)
# Refining only the worst keeps effort off panels that merely echo a neighbour's error.
ECHO_SHARE = 1e-3
# One solve says too little to cut further than this.
MAX_PARTS = 4
MAX_SHRINK = 1e3
# A jump in curvature is blamed if (jump) (half length) / order² is over tol / 20.
TOLERANCE_OVER_JUMP = 20
# The residual at a jump falls in proportion to the length of the panel there. Aim this many times under tol.
TARGET_GAIN_AT_JUMP = 2


@dataclass(frozen=True, eq=False)
class SolvedWalls:
    """The best result that the loop reached."""

    potential: Potential
    mesh: PanelMesh
    error: float
    stress_scale: float  # the stress that the error is relative to
    solver: str
    gmres_steps: int
    solves: int  # in all, and not only up to the best


class _Attempt(NamedTuple):
    """The solve on one mesh."""

    mesh: PanelMesh
    linear: LinearSolution
    potential: Potential
    errors: PanelErrors
    error: float  # the worst panel's


def solve_walls(walls: Walls, plane: HalfPlane, loading: Loading, tol: float) -> SolvedWalls:
    """The result's error exceeds the tolerance if refinement stalls or runs out of nodes."""
    tol = min(max(tol, FINEST_TOLERANCE), COARSEST_TOLERANCE)
    mesh = reused("mesh", (walls, tol), lambda: first_mesh(walls, tol))
    levels = math.ceil(LEAST_LEVELS - LEVELS_PER_DIGIT * math.log10(tol))
    compressor = Compressor(_inner_accuracy(mesh, tol))
    needed_bytes = compressor.bytes_needed(mesh, levels)
    if needed_bytes > MAX_CORNER_BYTES:
        raise TooManyCorners(needed_bytes)

    def solve_on(mesh: PanelMesh, prefer_direct: bool, earlier: EarlierSolve | None) -> _Attempt:
        progress.report(f"solving with {len(mesh) * mesh.order:,} nodes")
        equation = WallEquation(mesh, plane, _inner_accuracy(mesh, tol), compressor)
        node_wall = np.repeat(mesh.wall, mesh.order)
        target_traction = loading.target_traction(node_wall, equation.nodes, equation.conj_tangent_sq)
        of_forces = equation.traction_of(forces=loading.forces)  # they are known, so they go to the right side
        linear = solve_equation(equation, target_traction - of_forces, prefer_direct, earlier)
        potential = potential_of(equation, linear.unknowns, loading.forces, levels)
        errors = panel_errors(mesh, potential, loading)
        return _Attempt(mesh, linear, potential, errors, float(errors.relative.max()))

    best = latest = solve_on(mesh, prefer_direct=False, earlier=None)
    solves = 1
    stalls = 0
    while latest.error > tol and solves < MAX_SOLVES and not _is_hopeless(latest, stalls):
        try:
            mesh = refined(mesh, latest.errors.relative / tol, tol)
        except BeyondLimit:
            break
        earlier = EarlierSolve(latest.mesh, latest.linear.unknowns)
        latest = solve_on(mesh, prefer_direct=best.linear.gmres_gave_up, earlier=earlier)
        solves += 1
        stalls = stalls + 1 if latest.error > STALLED_SHARE * best.error else 0
        if latest.error < best.error:
            best = latest

    return SolvedWalls(
        potential=best.potential,
        mesh=best.mesh,
        error=max(best.error, rounding_in_wedges(walls)),
        stress_scale=best.errors.stress_scale,
        solver=best.linear.solver,
        gmres_steps=best.linear.gmres_steps,
        solves=solves,
    )


def _is_hopeless(latest: _Attempt, stalls: int) -> bool:
    if not latest.linear.converged:
        return True
    is_rounding = latest.error < FINEST_TOLERANCE * latest.mesh.walls.magnification
    return stalls >= (1 if is_rounding else MAX_STALLS)


def _inner_accuracy(mesh: PanelMesh, tol: float) -> float:
    """The relative error allowed to GMRES and to the multipole sums."""
    walls = mesh.walls
    roof_slenderness = float((walls.size / walls.cover).max())
    slenderness = max(mesh.pillar_slenderness, roof_slenderness)
    share = INNER_SHARE_WITH_CORNERS if len(mesh.corners) else INNER_SHARE
    share = min(share / walls.magnification, INNER_SHARE_IN_BENDING / slenderness**2)
    return max(FINEST_INNER_ACCURACY, tol * share)


def refined(mesh: PanelMesh, excess: Real, tol: float) -> PanelMesh:
    """Cut the panels that fail. `excess` is each panel's error over the tolerance."""
    failing = excess > max(FAILING_EXCESS, ECHO_SHARE * excess.max())

    # A panel that fails beside a jump in curvature is graded towards the jump.
    harmless_jump = tol * mesh.order**2 / (TOLERANCE_OVER_JUMP * mesh.panels.half_length)
    at_jump = failing & (mesh.curvature_jumps > harmless_jump)  # by end
    shrink = np.where(at_jump, np.clip(TARGET_GAIN_AT_JUMP * excess, 2, MAX_SHRINK), 1)

    # Any other is cut evenly.
    needed = np.ceil((TARGET_GAIN * excess) ** (ORDER_OVER_RATE / mesh.order))
    parts = np.where(failing & ~at_jump.any(axis=0), np.clip(needed, 2, MAX_PARTS), 1)
    return fit_to_geometry(mesh.cut(parts.astype(np.intp), shrink), tol)
