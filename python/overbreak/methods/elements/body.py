"""What each part of a mesh is made of as the works go on, and its properties at the quadrature points.

Arrays at the points are flat: a triangle's own points lie together. Stress has the rows xx, yy, xy and zz.
"""

from functools import cached_property

import numpy as np
from ngsolve.comp import IntegrationRuleSpace

from overbreak.arrays import Index, Mask, Real
from overbreak.methods.elements.mesh import Mesh
from overbreak.methods.elements.moduli import Moduli, moduli_at
from overbreak.methods.elements.polynomials import CENTROID, areas
from overbreak.problem import Problem
from overbreak.problem.layout import VOID
from overbreak.problem.sequence import before_the_works
from overbreak.problem.stages import Step

OUTSIDE = -1  # in place of an opening's number
# A wall with ground loss is moved by a core this many times as stiff as the ground, which shrinks.
CORE_STIFFNESS = 1e7
# The greatest Poisson's ratio is 0.5 less this share of tol, which changes the results by a few times as much.
COMPRESSIBILITY = 0.03


class Body:
    """A problem on one mesh. `layer`, `ground`, `opening` and `depth` have an entry for each face."""

    def __init__(self, problem: Problem, mesh: Mesh, tol: float) -> None:
        self.problem = problem
        self.mesh = mesh
        self._greatest_poisson = 0.5 - COMPRESSIBILITY * tol
        self.point_space = IntegrationRuleSpace(mesh.ngsolve, order=mesh.degree)
        self.rules = self.point_space.GetIntegrationRules()
        [rule] = (rule for kind, rule in self.rules.items() if kind.name == "TRIG")
        self.places, self.weights = np.array(rule.points)[:, :2], np.array(rule.weights)
        self.z = mesh.points(self.places).ravel()
        self.x, self.y = self.z.real.copy(), self.z.imag.copy()
        self.face = np.repeat(mesh.face, len(self.places))

        centres = mesh.points(np.array([[CENTROID, CENTROID]])).ravel()
        x, y = centres.real.copy(), centres.imag.copy()
        intact = before_the_works(problem.openings, problem.loads)
        self.layer = self._by_vote(problem.layout.strata.layer_at(x, y))
        self.ground = self._by_vote(problem.layout.region_at(x, y, np.ones(len(x), np.uint8), intact))
        self.opening = np.full(len(self.ground), OUTSIDE)
        self.depth = np.zeros(len(self.ground), int)  # how many of the opening's wall and inner faces it lies inside
        for boundary in problem.layout.boundaries:
            if boundary.opening is not None:
                is_inside = self._by_vote((boundary.profile.distance(x, y) < 0).astype(np.intp)) == 1
                self.opening[is_inside] = boundary.opening
                self.depth += is_inside

    def _by_vote(self, of_triangle: Index) -> Index:
        """A value for each face. A triangle in a sliver that the drawing gave to its neighbour is outvoted."""
        votes = np.zeros((self.mesh.face.max() + 1, of_triangle.max() + 1))
        np.add.at(votes, (self.mesh.face, of_triangle), areas(self.mesh.corners))
        return np.asarray(votes.argmax(axis=1))

    def regions(self, step: Step) -> Index:
        """Of each face, at the end of a stage."""
        region = self.ground.copy()
        for number in np.flatnonzero(step.dug).tolist():
            region[self.opening == number] = VOID
            for ring in range(step.rings[number]):
                region[(self.opening == number) & (self.depth == ring + 1)] = self.problem.layout.face(
                    number, ring
                ).inner
        return region

    def cores(self, step: Step) -> Mask:
        """The faces inside the walls that have begun their ground loss."""
        pairs = enumerate(zip(self.problem.openings, step.dug, strict=True))
        return np.isin(self.opening, [number for number, (opening, dug) in pairs if dug and opening.ground_loss])

    def slips_outside(self) -> Index:
        """For each face, how many slipping contacts lie round it once all is built."""
        count = np.zeros(len(self.depth), np.intp)
        for number, opening in enumerate(self.problem.openings):
            for ring, lining in enumerate(opening.lining):
                count += (self.opening == number) & (self.depth > ring) & (lining.contact == "slip")
        return count

    def moduli(self, step: Step) -> Moduli:
        """Zero where there is no material."""
        moduli = moduli_at(self.problem, self.regions(step)[self.face], self.x, self.y, self._greatest_poisson)
        if (is_core := self.cores(step)[self.face]).any():
            intact = moduli_at(self.problem, self.ground[self.face], self.x, self.y)
            moduli.shear[is_core] = CORE_STIFFNESS * intact.shear[is_core].max()
        return moduli

    @cached_property
    def unit_weight(self) -> Real:
        """Of the ground that was first at each point."""
        return np.array(self.problem.layout.strata.unit_weights)[self.layer][self.face]

    @cached_property
    def initial_stress(self) -> Real:
        """Before it is balanced."""
        return np.array(np.broadcast_arrays(*self.problem.initial.at(self.x, self.y)))
