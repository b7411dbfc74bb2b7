"""What each stage applies to the nodes. Eq. E2."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.methods.elements.assembly import Assembly
from overbreak.methods.elements.body import OUTSIDE
from overbreak.problem.stages import Step

ISOTROPIC = np.array([[1.0], [1.0], [0.0]])
SHEAR = np.array([[0.0], [0.0], [1.0]])


@dataclass(frozen=True)
class Load:
    """Forces on the nodes, and the strain at the points that causes no stress: the shrinking of a core."""

    forces: Real
    free_strain: Real | float = 0.0


class Loading:
    """Remembers what the ground in each opening carried when it was dug."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly = assembly
        self._body = assembly.body
        self._problem = assembly.body.problem
        self._carried: dict[int, Real] = {}

    def imbalance(self) -> Load:
        """What the weight of the columns, and their k0, leave out of equilibrium under a slope."""
        body = self._body
        stress = body.initial_stress
        if self._problem.ground.field_stress:  # which is in equilibrium with whatever holds it
            stress = stress - np.array(self._problem.ground.field_stress.components)[:, None]
        return Load(-self._assembly.forces(stress, body.unit_weight))

    def between(self, before: Step, after: Step, stress: Real) -> Load:
        """`stress` is the total at the start of the stage."""
        assembly, body = self._assembly, self._body
        forces = np.zeros(assembly.size)
        free_strain: Real | float = 0.0
        for number, opening in enumerate(self._problem.openings):
            gain = after.relief[number] - before.relief[number]
            is_inside = (body.opening == number)[body.face]
            if loss := opening.ground_loss:
                strain = gain * loss.closure * np.array([[loss.ovalization - 1], [-loss.ovalization - 1], [0]])
                free_strain = free_strain + strain * is_inside
            elif after.dug[number]:
                if not before.dug[number]:
                    on_wall = assembly.dofs_of(body.opening == OUTSIDE)
                    self._carried[number] = on_wall * assembly.forces(stress * is_inside, body.unit_weight * is_inside)
                forces += gain * self._carried[number] + self._of_lining(number, before, after)
        for load, was_on, is_on in zip(self._problem.loads, before.loads, after.loads, strict=True):
            if is_on and not was_on:
                forces += assembly.load_forces(load)
        if racking := after.shear_strain - before.shear_strain:
            forces += assembly.forces(racking * self._free_field_modulus() * SHEAR * np.ones(len(body.z)))
        return Load(forces, free_strain)

    def _of_lining(self, number: int, before: Step, after: Step) -> Real | float:
        """The weight of the rings that go in, and the support pressure. That is a fluid inside the innermost face."""
        body = self._body
        depth = np.where(body.opening == number, body.depth, 0)[body.face]
        weight = np.zeros(len(body.z))
        for ring in range(before.rings[number], after.rings[number]):
            weight[depth == ring + 1] = self._problem.openings[number].lining[ring].unit_weight
        pressure = (after.support_pressure[number] - before.support_pressure[number]) * (depth > after.rings[number])
        if not (weight.any() or pressure.any()):
            return 0.0
        return -self._assembly.forces_in_parts(-pressure * ISOTROPIC, weight, self._assembly.parts(after))

    def _free_field_modulus(self) -> float:
        """G of the layer at the middle of the first opening, or at the depth of the loaded width."""
        problem = self._problem
        if problem.openings:
            x, y = (np.array([value]) for value in problem.openings[0].profile.centroid)
        else:
            x = np.array([np.mean(problem.extent)])
            y = problem.surface.y_at(x, problem.length_scale)
        [layer] = problem.layout.strata.layer_at(x, y)
        region = problem.regions[problem.layout.layer_regions[layer]]
        return float(np.mean(region.young_at(x, y)) / (2 * (1 + region.material.poisson)))
