"""Forces, strains and stiffness of one order of element, by NGSolve. Eq. E1.

part   the ground with all that is bonded to it is part 0. Each slipping contact has a further part inside it, with
       displacements of its own, which a stiff spring across the contact ties to those outside.

A vector holds the coefficients of all the parts. Arrays at the quadrature points are as in body.py.
"""

from collections.abc import Callable
from typing import Any

import ngsolve as ng
import numpy as np
from netgen.libngpy._meshing import NgException

from overbreak.arrays import Mask, Real
from overbreak.methods.elements.body import Body
from overbreak.methods.elements.paths import Role
from overbreak.problem import StripLoad
from overbreak.problem.layout import VOID
from overbreak.problem.stages import Step

# The springs of a slipping contact, over the outer material's modulus and for the opening's size. The one along the
# contact only keeps a round ring from spinning. Any other is held by its shape, which may be as weak as that spring.
SPRING_ACROSS, SPRING_ALONG = 1e7, 1e-7
ROUND = 1e-9  # how far perimeter² / (4π area) is from 1

Solver = Callable[[Real], Real]


class SingularStiffness(Exception):
    """A matrix that could not be factorised."""


def _strain(u: Any) -> Any:
    gradient = ng.Grad(u)
    return ng.CF((gradient[0, 0], gradient[1, 1], gradient[0, 1] + gradient[1, 0]))


class Assembly:
    """The elements of one order on a body's mesh."""

    def __init__(self, body: Body, order: int) -> None:
        self.body = body
        self.order = order
        mesh = body.mesh
        self._slips_outside = body.slips_outside()
        parts = range(self._slips_outside.max() + 1)
        spaces = [
            ng.VectorH1(mesh.ngsolve, order=order, definedon=mesh.on_faces(self._slips_outside >= k)) for k in parts
        ]
        self._space = ng.FESpace(spaces)
        self._trials, self._tests = self._space.TnT()
        self._moved = ng.GridFunction(self._space)
        self._places = mesh.places(body.places)
        self._inputs = [ng.GridFunction(body.point_space) for _ in range(9)]
        self.size: int = self._space.ndof

        stress, weight = ng.CF(tuple(self._inputs[:3])), self._inputs[3]
        self._force_forms = [ng.LinearForm(self._space) for _ in parts]
        for part, (form, v) in enumerate(zip(self._force_forms, self._tests, strict=True)):
            form += (stress * _strain(v) + weight * v[1]).Compile() * self._over(self._slips_outside >= part)

    def _over(self, faces: Mask) -> Any:
        return ng.dx(definedon=self.body.mesh.on_faces(faces), intrules=self.body.rules)

    def _set_inputs(self, rows: Any) -> None:
        for function, row in zip(self._inputs, rows, strict=False):
            function.vec.FV().NumPy()[:] = row

    def parts(self, step: Step) -> np.ndarray:
        """Of each face, at the end of a stage. Ground that is not yet dug is in part 0."""
        is_dug = np.isin(self.body.opening, np.flatnonzero(step.dug))
        return np.asarray(self._slips_outside * is_dug)

    def forces(self, stress: Real, weight: Real | float = 0.0, part: int = 0) -> Real:
        """What the nodes must apply to hold a stress and a unit weight, at the points of one part."""
        self._set_inputs([*stress[:3], weight])
        return np.array(self._force_forms[part].Assemble().vec.FV().NumPy())

    def forces_in_parts(self, stress: Real, weight: Real | float, parts: np.ndarray) -> Real:
        """As `forces`, with a part for each face."""
        if len(self._tests) == 1:
            return self.forces(stress, weight)
        masks = [(parts == part)[self.body.face] for part in range(len(self._tests))]
        return np.asarray(sum(self.forces(stress * own, weight * own, part) for part, own in enumerate(masks)))

    def load_forces(self, load: StripLoad) -> Real:
        """Its pressure is on each metre in plan."""
        left, right = load.x
        mesh = self.body.mesh
        under = mesh.on_edges([edge.role is Role.SURFACE and left < edge.middle.real < right for edge in mesh.edges])
        in_plan = ng.Norm(ng.specialcf.normal(2)[1])
        form = ng.LinearForm(self._space)
        form += -load.pressure * in_plan * self._tests[0][1] * ng.ds(definedon=under)
        return np.array(form.Assemble().vec.FV().NumPy())

    def _at_points(self, of: Callable[[Any], Any], vector: Real, parts: np.ndarray) -> Real:
        self._moved.vec.FV().NumPy()[:] = vector
        by_part = [of(component) for component in self._moved.components]
        function = by_part[0] if len(by_part) == 1 else ng.CF([by_part[part] for part in parts.tolist()])
        return np.ascontiguousarray(function(self._places).T)

    def strain(self, vector: Real, parts: np.ndarray) -> Real:
        """The rows εxx, εyy and γxy."""
        return self._at_points(lambda u: _strain(u).Compile(), vector, parts)

    def displacement(self, vector: Real, parts: np.ndarray) -> Real:
        """The rows ux and uy."""
        return self._at_points(lambda u: u, vector, parts)

    def dofs_of(self, faces: Mask, part: int = 0) -> Mask:
        """The coefficients that move some faces."""
        return self._placed(self._space.components[part].GetDofs(self.body.mesh.on_faces(faces)), part)

    def _placed(self, bits: Any, part: int) -> Mask:
        ones = ng.BaseVector(len(bits))
        ones[:] = 1
        ng.Projector(bits, range=True).Project(ones)  # far quicker than reading the bits one by one
        flags = np.zeros(self.size, bool)
        own = self._space.Range(part)
        flags[own.start : own.stop] = ones.FV().NumPy()
        return flags

    def free(self, step: Step, solid: Mask) -> Mask:
        """The coefficients that are solved for.

        With no base only the clamps are held: a held box would trap incompressible ground, however far off it was.
        """
        parts = self.parts(step)
        is_free = np.logical_or.reduce([self.dofs_of(solid & (parts == k), k) for k in range(len(self._tests))])
        has_base = self.body.problem.ground.base is not None
        is_free &= ~self._dofs_on(Role.BOTTOM if has_base else Role.CLAMP)
        if has_base and not step.shear_strain:  # the sides are on rollers, unless an earthquake shears them
            of_ux = np.arange(self.size) < self._space.components[0].ndof // 2
            is_free &= ~(self._dofs_on(Role.SIDE) & of_ux)
        return np.asarray(is_free)

    def _dofs_on(self, role: Role) -> Mask:
        mesh = self.body.mesh
        return self._placed(
            self._space.components[0].GetDofs(mesh.on_edges([edge.role is role for edge in mesh.edges])), 0
        )

    def _contacts(self, step: Step) -> list[Any]:
        """The terms of the slipping contacts that stand. Fewer points than the full rule's keep them from locking."""
        problem, mesh = self.body.problem, self.body.mesh
        normal = ng.specialcf.normal(2)
        rules = {ng.SEGM: ng.IntegrationRule(ng.SEGM, 2 * self.order - 1)}
        terms = []
        for number, opening in enumerate(problem.openings):
            slipping = [ring for ring in range(step.rings[number]) if opening.lining[ring].contact == "slip"]
            for outer, ring in enumerate(slipping):
                on_contact = mesh.on_edges([(edge.opening, edge.face) == (number, ring) for edge in mesh.edges])
                gap, test_gap = (both[outer + 1] - both[outer] for both in (self._trials, self._tests))
                host = problem.regions[problem.layout.face(number, ring).outer]
                spring = min(host.material.young, opening.lining[ring].young) / opening.profile.size
                across = SPRING_ACROSS * (gap * normal) * (test_gap * normal)
                face = opening.rings[ring].outer
                along = SPRING_ALONG * float(face.perimeter**2 / (4 * np.pi * face.area) < 1 + ROUND)
                terms.append(spring * (across + along * gap * test_gap) * ng.ds(on_contact, intrules=rules))
        return terms

    def contact_forces(self, step: Step) -> Callable[[Real], Real | float]:
        """What the nodes must apply to hold the contacts' springs at a displacement."""
        if not (terms := self._contacts(step)):
            return lambda vector: 0.0
        form = ng.BilinearForm(self._space, check_unused=False)
        for term in terms:
            form += term
        matrix = form.Assemble().mat
        return lambda vector: self._applied(matrix, vector)

    def _applied(self, operator: Any, vector: Real) -> Real:
        self._moved.vec.FV().NumPy()[:] = vector
        result = self._moved.vec.CreateVector()
        result.data = operator * self._moved.vec
        return np.array(result.FV().NumPy())

    def solid(self, step: Step) -> Mask:
        """The faces that have stiffness."""
        return np.asarray((self.body.regions(step) != VOID) | self.body.cores(step))

    def stiffness(self, step: Step, *, is_symmetric: bool = True) -> Callable[[Real], Solver]:
        """A function that factorises the stiffness of a stage, given its tangent. Each call spoils the last solver."""
        solid, parts = self.solid(step), self.parts(step)
        tangent = ng.CF(tuple(self._inputs), dims=(3, 3))
        # Coefficients inside a triangle are eliminated first, unless it has those of another part, with no stiffness.
        condense = len(self._trials) == 1
        form = ng.BilinearForm(self._space, symmetric=is_symmetric, condense=condense, check_unused=False)
        for part, (u, v) in enumerate(zip(self._trials, self._tests, strict=True)):
            if (faces := solid & (parts == part)).any():
                form += ((tangent * _strain(u)) * _strain(v)).Compile() * self._over(faces)
        for term in self._contacts(step):
            form += term
        free = ng.BitArray(self.free(step, solid).tolist()) & self._space.FreeDofs(coupling=condense)

        def factorise(values: Real) -> Solver:
            self._set_inputs(values)
            try:
                form.Assemble()
                inverse = form.mat.Inverse(free, "sparsecholesky" if is_symmetric else "umfpack")
            except NgException:
                raise SingularStiffness from None
            if condense:
                identity = ng.IdentityMatrix(self.size)
                inwards, outwards = identity + form.harmonic_extension, identity + form.harmonic_extension_trans
                inverse = inwards @ inverse @ outwards + form.inner_solve
            return lambda forces: self._applied(inverse, forces)

        return factorise
