"""Where the faces of rings are drawn once they have moved.

A ring's displacement counts from when it went in. It went in against a face that had already moved, so that
earlier movement is added, and the ring stays against the wall.
"""

from itertools import pairwise

import numpy as np

from overbreak.arrays import Complex
from overbreak.plot.section import closed_curve, standing_rings
from overbreak.results.ring_grid import nearest_on
from overbreak.results.solution import Solution


def ring_faces(solution: Solution, opening: int, scale: float) -> list[tuple[Complex, Complex]]:
    """The outer and inner face of each ring that stands, as closed curves, with their movement magnified."""
    rings = standing_rings(solution, opening)
    if not rings:
        return []
    curves = [closed_curve(face) for face in (rings[0].outer, *(ring.inner for ring in rings))]
    moved = [z + scale * _movement(solution, opening, face, z, solution.stage) for face, z in enumerate(curves)]
    return list(pairwise(moved))


def _movement(solution: Solution, opening: int, face: int, z: Complex, stage: int) -> Complex:
    """Up to the end of a stage, as ux + i uy. Face 0 is the wall, and face k the inner face of ring k - 1."""
    if stage < 0:
        return np.zeros_like(z)
    if face == 0:
        return _displacement(solution.stages[stage], z)
    problem = solution.problem
    installed = next(number for number, step in enumerate(problem.steps) if step.rings[opening] >= face)
    behind = nearest_on(problem.openings[opening].rings[face - 1].outer, z)
    earlier = _movement(solution, opening, face - 1, behind, min(stage, installed - 1))
    return earlier + _displacement(solution.stages[stage], z) if stage >= installed else earlier


def _displacement(solution: Solution, z: Complex) -> Complex:
    field = solution.at(z.real, z.imag, warn=False)
    return np.asarray(field.ux + 1j * field.uy)
