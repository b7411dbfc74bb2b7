"""Solving the stages in turn, with one order of element."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import ConvergenceError
from overbreak.methods.elements.assembly import Assembly, SingularStiffness, Solver
from overbreak.methods.elements.body import Body
from overbreak.methods.elements.fields import StageFields
from overbreak.methods.elements.loading import Load, Loading
from overbreak.methods.elements.plasticity import Yielding
from overbreak.methods.elements.polynomials import fitting_matrix
from overbreak.methods.elements.stepping import Increment, PlasticStage
from overbreak.problem.layout import VOID
from overbreak.problem.sequence import before_the_works
from overbreak.problem.stages import Step

# Of the problem's length scale. Most slopes crack a little, and yield no deeper than this draws no warning.
SHALLOW = 0.25


@dataclass(frozen=True, eq=False)
class Solved:
    """The fields of every stage, and what was added to the initial stress to balance it, if anything."""

    stages: tuple[StageFields, ...]
    balance: Real | None
    unknowns: int
    load_steps: int
    yields_at_first: bool  # the initial stress was beyond the strength


class Works:
    """The state of the body at its quadrature points, as the stages change it."""

    def __init__(self, body: Body, order: int, yielding: Yielding | None, least_steps: int) -> None:
        self._body = body
        self._assembly = Assembly(body, order)
        self._loading = Loading(self._assembly)
        self._yielding = yielding
        self._least_steps = least_steps
        self._step = before_the_works(body.problem.openings, body.problem.loads)
        self._elastic: tuple[object, Solver] | None = None
        self._stress = body.initial_stress.copy()
        self._strain = np.zeros((3, len(body.z)))
        self._displacement = np.zeros((2, len(body.z)))
        self._yielded = np.zeros(len(body.z), np.uint8)
        self._load_steps = 0
        self._to_displacement = fitting_matrix(order, body.places, body.weights)
        self._to_stress = fitting_matrix(order - 1, body.places, body.weights) if yielding else self._to_displacement

    def solve(self) -> Solved:
        """From the initial stress to the last stage."""
        body = self._body
        yields_at_first = self._balance()
        added = self._stress - body.initial_stress
        balance = self._fitted(added, self._to_stress) if added.any() else None
        initial = self._stress.copy()
        stages = []
        for step in body.problem.steps:
            load = self._loading.between(self._step, step, self._stress)
            is_new = (body.regions(step) != body.regions(self._step))[body.face]
            for values in (initial, self._stress, self._strain, self._displacement, self._yielded):
                values[..., is_new] = 0
            self._advance(step, load)
            self._step = step
            stages.append(self._fields(self._stress - initial))
        return Solved(tuple(stages), balance, self._assembly.size, self._load_steps, yields_at_first)

    def _balance(self) -> bool:
        """Bring the initial stress to equilibrium, and within the strength. Says whether it yielded at depth."""
        step = self._step
        if self._body.problem.layout.strata.slopes:
            self._stress += self._elastic_increment(step, self._loading.imbalance()).stress
        if not self._yielding:
            return False
        within, _, mode = self._yielding.returned(self._stress, self._body.moduli(step), self._body.regions(step))
        if not self._yielding.is_notable(self._stress - within, self._stress):
            self._stress = within
            return False
        excess = Load(self._assembly.forces(self._stress - within))
        self._stress = within
        self._stress = within + self._plastic_increment(step, excess).stress
        problem, x, y = self._body.problem, self._body.x, self._body.y
        return bool(mode[y < problem.surface.y_at(x, SHALLOW * problem.length_scale)].any())

    def _advance(self, step: Step, load: Load) -> None:
        if not (load.forces.any() or np.any(load.free_strain)):
            return
        if self._yielding and not step.shear_strain:
            increment = self._plastic_increment(step, load)
            self._yielded |= increment.yielded
        else:
            increment = self._elastic_increment(step, load)
        self._stress += increment.stress
        self._strain += increment.strain
        self._displacement += self._assembly.displacement(increment.vector, self._assembly.parts(step))

    def _elastic_solver(self, step: Step) -> Solver:
        """Stages that only add load share one."""
        standing = step.dug, step.rings, step.shear_strain
        if not self._elastic or self._elastic[0] != standing:
            try:
                self._elastic = standing, self._assembly.stiffness(step)(self._body.moduli(step).tangent())
            except SingularStiffness:
                raise ConvergenceError("The stiffness is singular. Check the moduli, and look for slivers.") from None
        return self._elastic[1]

    def _elastic_increment(self, step: Step, load: Load) -> Increment:
        moduli = self._body.moduli(step)
        forces = load.forces
        if isinstance(load.free_strain, np.ndarray):
            forces = forces + self._assembly.forces(moduli.stress(load.free_strain))
        vector = self._elastic_solver(step)(forces)
        if not np.isfinite(vector).all():
            raise ConvergenceError("The solve gave no finite displacement. Check the moduli, and look for slivers.")
        strain = self._assembly.strain(vector, self._assembly.parts(step))
        return Increment(vector, strain, moduli.stress(strain - load.free_strain), np.zeros_like(self._yielded))

    def _plastic_increment(self, step: Step, load: Load) -> Increment:
        assert self._yielding
        stage = PlasticStage(
            self._assembly, self._yielding, (self._step, step), load, self._stress, self._elastic_solver(step)
        )
        increment = stage.solve(self._elastic_increment(step, load), self._least_steps)
        self._load_steps += stage.steps_taken
        return increment

    def _fitted(self, values: Real, to_coefficients: Real) -> Real:
        by_triangle = values.reshape(len(values), -1, len(to_coefficients))
        return np.ascontiguousarray((by_triangle @ to_coefficients).transpose(1, 0, 2))

    def _fields(self, induced: Real) -> StageFields:
        regions = self._body.regions(self._step)[self._body.mesh.face]
        is_solid = (regions != VOID)[:, None, None]
        displacement = self._fitted(self._displacement, self._to_displacement) * is_solid
        stress = self._fitted(induced, self._to_stress) * is_solid
        if not self._yielding:
            return StageFields(regions, displacement, stress)
        yielded = self._yielded.reshape(len(regions), -1).copy()
        return StageFields(regions, displacement, stress, self._fitted(self._strain, self._to_stress), yielded)
