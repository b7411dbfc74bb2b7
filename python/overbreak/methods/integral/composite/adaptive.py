"""The main loop: solve every stage, estimate the error, and refine the mesh until that is small enough."""

import math
import sys
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from overbreak import progress
from overbreak._core.integral import MAX_ORDER
from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.legendre import gauss
from overbreak.methods.integral.adaptive import (
    COARSEST_TOLERANCE,
    FINEST_INNER_ACCURACY,
    FINEST_TOLERANCE,
    STALLED_SHARE,
    refined,
)
from overbreak.methods.integral.composite.coarse import CoarseGrid
from overbreak.methods.integral.composite.curves import Samples, mesh_of
from overbreak.methods.integral.composite.error import ErrorEstimator, Errors
from overbreak.methods.integral.composite.linear_solve import MAX_DIRECT_ROWS, LinearSolver
from overbreak.methods.integral.composite.stages import StageSolver
from overbreak.methods.integral.composite.state import State
from overbreak.methods.integral.corners import Compressor
from overbreak.methods.integral.half_plane import HalfPlane
from overbreak.methods.integral.limits import BeyondLimit
from overbreak.methods.integral.mesh import PanelMesh
from overbreak.methods.integral.mesh_transfer import EarlierSolve
from overbreak.problem import Problem
from overbreak.reuse import reused

MAX_SOLVES = 10
MAX_CORNERS = 200  # each takes about 20 ms, and several megabytes
MAX_NODES = 40_000  # refinement stops here, where a solve takes about a minute
# A ring's forces are small differences of its stresses, so the first mesh is made for a finer tolerance than tol.
FIRST_MESH_SHARE = 0.1
# The errors of GMRES and of the multipole sums are smooth, and a ring magnifies those in bending.
INNER_SHARE = 1e-2
# So is the error of the Gauss rule just beyond the reach of near-wall quadrature. No cut lessens it, and the residual
# does not show it, but each node on a panel gains this factor.
GAIN_PER_NODE = 5.3
STALLED_EXTRA_NODES = 4  # on each panel, once cutting gains no more
# A stiff material magnifies such errors by this times its contrast, since its rotation makes Φ far exceed its stress.
CONTRAST_FACTOR = 15.0
# A ring magnifies them by this times (size / thickness)², and more if it can slide round its contact like a belt.
BENDING_FACTOR = 3.0
SLIDING_FACTOR = 90.0
# A corner's levels are sampled until what lies within the finest is a small enough share of its stress.
LEVELS_PER_DIGIT = 7
MOST_LEVELS = 34
# The finest level's nodes keep this many roundings of a coordinate from its ends. Within about two, they are misplaced.
LEAST_NODE_GAP = 30
# What the levels can reach, given this many. The error doubles for every two that rounding leaves no room for.
CORNER_ERROR, ENOUGH_LEVELS = 1e-6, 30
# What the grading towards a slipping kink can reach.
SLIPPING_KINK_ERROR = 3e-3


class Attempt(NamedTuple):
    """The solve of every stage on one mesh."""

    mesh: PanelMesh
    states: list[State]
    errors: Errors
    solver: LinearSolver

    @property
    def error(self) -> float:
        """The worst panel's."""
        return float(self.errors.relative.max())


class SolvedStages(NamedTuple):
    """The best attempt, the error that is claimed for it, and the number of meshes tried."""

    best: Attempt
    error: float
    solves: int


def solve_stages(problem: Problem, shift: float, plane: HalfPlane, tol: float) -> SolvedStages:
    """The error exceeds the tolerance if refinement stalls or runs out of nodes."""
    tol = min(max(tol, FINEST_TOLERANCE), COARSEST_TOLERANCE)
    rings = [ring for opening in problem.openings for ring in opening.rings]
    slenderness = max((ring.outer.size / ring.least_thickness for ring in rings), default=1.0)
    slips = any(ring.lining.contact == "slip" for ring in rings)
    magnification = _magnification(problem, slenderness, slips)
    share = FIRST_MESH_SHARE if rings else 1.0
    mesh, kinks = _first_mesh(problem, shift, share * tol, _least_order(tol / magnification))
    if len(mesh.corners) > MAX_CORNERS:
        raise InputError(
            f"The walls, rings and zones have {len(mesh.corners):,} corners in all, and with linings, zones or stages "
            f'the limit is {MAX_CORNERS}. Fit measured points with a smooth wall (not fit = "polygon"), or give a '
            "design for the lining's inner face."
        )
    least_error = _least_error(mesh, kinks)
    if least_error > tol:
        tol = least_error
        mesh, kinks = _first_mesh(problem, shift, share * tol, _least_order(tol / magnification))

    accuracy = max(FINEST_INNER_ACCURACY, INNER_SHARE * tol / (slenderness * mesh.walls.magnification))
    sums_accuracy = max(FINEST_INNER_ACCURACY, min(accuracy, INNER_SHARE * tol / magnification))
    levels = min(MOST_LEVELS, math.ceil(-LEVELS_PER_DIGIT * math.log10(tol)))
    compressor = Compressor(accuracy)
    first = mesh
    coarse = CoarseGrid(problem, first)
    estimator = ErrorEstimator(problem)

    def solve_on(mesh: PanelMesh, earlier: dict[int, EarlierSolve]) -> Attempt:
        progress.report(f"solving with {len(mesh) * mesh.order:,} nodes")
        sampled = mesh, min(levels, _levels_above_rounding(mesh))
        samples = reused("samples", sampled, lambda: Samples(*sampled)) if mesh is first else Samples(*sampled)
        solver = LinearSolver(problem, accuracy, coarse, earlier)
        stages = list(StageSolver(problem, shift, plane, samples, kinks, sums_accuracy).solve(compressor, solver))
        solver.release()
        return Attempt(mesh, [stage.state for stage in stages], estimator.estimate(samples, kinks, stages), solver)

    most_nodes = MAX_DIRECT_ROWS // 3 if slips else MAX_NODES
    best = latest = solve_on(mesh, earlier={})
    solves = 1
    has_stalled = False
    while latest.error > tol and solves < MAX_SOLVES and latest.solver.converged:
        if not has_stalled:
            try:
                mesh = refined(mesh, latest.errors.relative / tol, tol)
            except BeyondLimit:
                break
        elif mesh.order < MAX_ORDER:  # what is left is the error of the quadrature and of the sums
            mesh = replace(mesh, order=min(MAX_ORDER, mesh.order + STALLED_EXTRA_NODES))
            accuracy = max(FINEST_INNER_ACCURACY, accuracy / GAIN_PER_NODE**STALLED_EXTRA_NODES)
            sums_accuracy = FINEST_INNER_ACCURACY
            compressor = Compressor(accuracy)
        else:
            break
        if len(mesh) * mesh.order > most_nodes:
            break
        latest = solve_on(mesh, latest.solver.solved)
        solves += 1
        has_stalled = latest.error > STALLED_SHARE * best.error
        if latest.error < best.error:
            best = latest
    return SolvedStages(best, max(best.error, _least_error(best.mesh, kinks)), solves)


def _first_mesh(problem: Problem, shift: float, tol: float, least_order: int) -> tuple[PanelMesh, Real]:
    """As `mesh_of`, but the cases of a study share it. The key holds all that that reads of the problem."""
    contacts = [[lining.contact for lining in opening.lining] for opening in problem.openings]
    water = problem.is_cut_by_water_table and (problem.ground.water_table,)
    key = problem.layout.boundaries, contacts, water, shift, tol, least_order
    # Two are kept, since a tolerance that cannot be met is raised, and meshed for again.
    return reused("composite mesh", key, lambda: mesh_of(problem, shift, tol, least_order), keep=2)


def _magnification(problem: Problem, slenderness: float, slips: bool) -> float:
    """How many times an error that is smooth along the curves shows in the results."""
    moduli = [region.material.young for region in problem.regions]
    by_contrast = CONTRAST_FACTOR * max(moduli) / min(moduli)
    return max(by_contrast, (SLIDING_FACTOR if slips else BENDING_FACTOR) * slenderness**2)


def _least_order(smooth_error: float) -> int:
    return min(MAX_ORDER, 2 * math.ceil(-math.log(smooth_error, GAIN_PER_NODE) / 2))


def _least_error(mesh: PanelMesh, kinks: Real) -> float:
    if kinks.any():
        return SLIPPING_KINK_ERROR
    if not len(mesh.corners):
        return 0.0
    missing_levels = max(ENOUGH_LEVELS - _levels_above_rounding(mesh), 0)
    return CORNER_ERROR * math.sqrt(2) ** missing_levels


def _levels_above_rounding(mesh: PanelMesh) -> int:
    """How many times the corners' panels can be halved. It is fewer in a thin ring, and far from the origin."""
    if not len(mesh.corners):
        return MOST_LEVELS
    panels = mesh.panels
    node_gap = panels.half_length[mesh.corner_panels].min() * (1 - gauss(mesh.order).nodes.max())
    rounding = sys.float_info.epsilon * np.abs(panels.nodes).max()
    return max(1, math.floor(math.log2(node_gap / (LEAST_NODE_GAP * rounding))))
