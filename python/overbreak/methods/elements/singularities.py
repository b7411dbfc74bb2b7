"""The points of a model where stress is unbounded or jumps. The mesh is graded towards them.

α   the angle that a line turns through at such a point, up to 1
r   the clearance: the distance from it at which the tolerance starts to hold
h   the size of the elements at it. The error at r is about α² h / (GRADING_DEPTH r), or α h / (BEND_DEPTH r).
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.methods.elements.paths import Edge, Role
from overbreak.problem import Problem

CLEARANCE_OVER_SIZE = 0.02  # of the smallest opening or load, or of the distance from it if that is more
CLEARANCE_OVER_SIDE = 0.2  # of an outline's longest side, so that some of a wall with many corners is left
# These give meshes that seldom need refining. They set the cost of a solve, and not its accuracy.
GRADING_DEPTH = 15
BEND_DEPTH = 100
CLAMP_DEPTH = 200
JUNCTION_TURN = 0.5  # the α that stands for a change of material, or of load


class Singularities(NamedTuple):
    """Each array has an entry for each point."""

    points: Complex
    clearances: Real
    sizes: Real  # h, to start with

    def are_clear(self, z: Complex) -> Mask:
        """Which of some points the tolerance holds at."""
        if not len(self.points):
            return np.ones(z.shape, bool)
        from scipy.spatial import KDTree

        distance, nearest = KDTree(self.points.view(float).reshape(-1, 2)).query(np.stack([z.real, z.imag], axis=-1))
        return np.asarray(distance > self.clearances[nearest])


def find_singularities(problem: Problem, edges: list[Edge], tol: float) -> Singularities:
    """Among the ends of the edges."""
    meeting: dict[complex, list[tuple[Edge, complex]]] = defaultdict(list)
    for edge in edges:
        if edge.role not in (Role.SEAM, Role.WATER):
            step = 1e-7 * edge.length  # onto the edge's own side of a corner
            _, (leaving, arriving) = edge.path.at(np.array([edge.first + step, edge.last - step]))
            meeting[edge.start].append((edge, leaving))
            meeting[edge.end].append((edge, -arriving))

    clearance = _clearance(problem)
    load_edges = np.array([x for load in problem.loads for x in load.x])
    found = []
    for node, own in meeting.items():
        roles = {edge.role for edge, _ in own}
        if roles >= {Role.SURFACE, Role.CLAMP}:
            at_clamp = CLEARANCE_OVER_SIZE * np.ptp(problem.clamps) / 2
            found.append((node, at_clamp, at_clamp * min(CLAMP_DEPTH * tol, 1)))
            continue
        turn = _turn(own) if Role.FACE in roles else min(_turn(own), JUNCTION_TURN)
        if Role.SURFACE in roles and (np.abs(load_edges - node.real) < 1e-6 * clearance).any():
            turn = 1
        if turn > CORNER_ANGLE and Role.SIDE not in roles:
            own_clearance = max(clearance, CLEARANCE_OVER_SIZE * _distance_from_works(problem, node))
            depth = min(GRADING_DEPTH / turn**2, BEND_DEPTH / turn)
            found.append((node, own_clearance, own_clearance * depth * tol))
    points, clearances, sizes = np.array(found, complex).reshape(-1, 3).T
    return Singularities(points.copy(), clearances.real, sizes.real)


def _distance_from_works(problem: Problem, z: complex) -> float:
    """From the nearest opening, or with none from the loads."""
    left, right = problem.extent
    if not problem.openings:
        return abs(z - complex(min(max(z.real, left), right), problem.surface.level))
    return min(float(opening.profile.distance(z.real, z.imag)) for opening in problem.openings)


def _turn(meeting: list[tuple[Edge, complex]]) -> float:
    """α, from the edges at a node and the directions in which they leave it."""
    if len(meeting) == 2:
        (_, one), (_, other) = meeting
        return min(abs(float(np.angle(-one / other))), 1)
    faces = [item for item in meeting if item[0].role is Role.FACE]
    return max(JUNCTION_TURN, _turn(faces) if len(faces) == 2 else 0)


def _clearance(problem: Problem) -> float:
    lengths = [CLEARANCE_OVER_SIZE * (right - left) for left, right in (load.x for load in problem.loads)]
    for opening in problem.openings:
        outline = opening.profile.outline
        longest_side = np.diff(outline.segment_starts, append=outline.perimeter).max()
        lengths += [CLEARANCE_OVER_SIZE * outline.size, CLEARANCE_OVER_SIDE * longest_side]
    return float(min(lengths))
