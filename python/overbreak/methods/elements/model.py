"""A problem's edges, and the meshes that are made of them."""

import numpy as np

from overbreak.arrays import Real
from overbreak.methods.elements.body import Body
from overbreak.methods.elements.drawing import draw, touching_distance
from overbreak.methods.elements.fields import Shapes
from overbreak.methods.elements.meshing import make_mesh
from overbreak.methods.elements.polynomials import fitting_matrix
from overbreak.methods.elements.singularities import find_singularities
from overbreak.methods.elements.site_lines import model_box
from overbreak.methods.elements.sizes import Sizes, first_sizes
from overbreak.problem import Problem

LOOSEST_GRADING = 2e-3  # a looser tol lowers the order, and still needs a mesh that is graded for this one
SINGULAR_SHRINK = 0.12
ASK_AGAIN = 0.7  # of the size that was last asked for, which Netgen may have overshot


class Model:
    """A problem's edges, and the sizes of its next mesh."""

    def __init__(self, problem: Problem, tol: float) -> None:
        self.problem, self.tol = problem, tol
        self._box = model_box(problem, tol)
        self._touching = touching_distance(problem)
        self._edges = draw(problem, self._box)
        graded_to = min(tol, LOOSEST_GRADING)
        self.singular = find_singularities(problem, self._edges, graded_to)
        self._sizes = first_sizes(problem, self._edges, self.singular, self._touching, graded_to)
        self._refined = Sizes(np.zeros(0, complex), np.zeros(0))

    def mesh(self, order: int) -> tuple[Body, Shapes]:
        """With the present sizes."""
        mesh = make_mesh(self._edges, self._sizes, self._refined, float(np.mean(self.problem.extent)), order)
        body = Body(self.problem, mesh, self.tol)
        from_corner = body.z.reshape(len(mesh.face), -1) - mesh.corners[:, 2:]
        shapes = from_corner @ fitting_matrix(order, body.places, body.weights)
        return body, Shapes(mesh.corners, shapes, self._box, self._touching)

    def refine(self, shapes: Shapes, shrink: Real) -> None:
        """Make each triangle smaller by a factor, where that is under 1. At a singular point it is made far smaller."""
        corners = shapes.corners[shrink < 1]
        previous = np.roll(corners, 1, axis=1)
        size = np.abs(corners - previous).max(axis=1)
        middles = ((corners + previous) / 2).ravel()
        wanted = np.minimum(
            np.repeat(size * shrink[shrink < 1], 3), ASK_AGAIN * self._sizes.plus(self._refined).at(middles)
        )
        self._refined = self._refined.plus(Sizes(middles, wanted))
        gaps = np.abs(corners[:, :, None] - self.singular.points).min(axis=1)
        triangle, point = np.nonzero(gaps < 1e-6 * size[:, None])
        self._sizes = self._sizes.plus(Sizes(self.singular.points[point], SINGULAR_SHRINK * size[triangle]))
