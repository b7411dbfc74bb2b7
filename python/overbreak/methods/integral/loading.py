"""What acts on the walls: the right side of Eq. 9, and the force A of Eq. 7.

β   an opening's relief: the share of the initial traction that digging takes away
p   its support pressure
γ   the ground's unit weight
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.methods.integral.stress import Stress
from overbreak.methods.integral.strips import Strip, strip_field
from overbreak.problem import Opening, Problem


class Loading(Protocol):
    """All that the solver asks about the loads."""

    @property
    def forces(self) -> Complex:
        """A, for each wall."""

    def target_traction(self, wall: Index, z: Complex, conj_tangent_sq: Complex) -> Complex:
        """The traction that the walls' own field must have at points of the given walls."""

    def background(self, z: Complex) -> Stress:
        """The stress that is there without the walls' own field."""


class Excavation:
    """The loading by digging openings in stressed ground, under any strip loads. Openings are in the walls' order."""

    def __init__(self, problem: Problem, openings: Sequence[Opening], strips: Sequence[Strip]) -> None:
        self._initial = problem.initial
        self._strips = strips
        self._relief = np.array([opening.relief for opening in openings])
        self._support_pressure = np.array([opening.support_pressure for opening in openings])
        area = np.array([opening.profile.area for opening in openings])
        weight_removed = self._initial.unit_weight * self._relief * area
        self.forces: Complex = weight_removed / (2j * math.pi * (1 + problem.ground.kappa))

    def target_traction(self, wall: Index, z: Complex, conj_tangent_sq: Complex) -> Complex:
        """It cancels the share β of the initial traction and all of the strips', and adds the support."""
        relieved = self._initial.traction(z, conj_tangent_sq, self._relief[wall])
        traction = -relieved - self._support_pressure[wall]
        if self._strips:
            traction -= strip_field(self._strips, z).stress.traction(conj_tangent_sq)
        return np.asarray(traction)

    def background(self, z: Complex) -> Stress:
        """The initial stress, and that of the strips."""
        mean, deviator = self._initial.mean_and_deviator(z)
        stress = Stress(np.asarray(mean / 2, complex), np.asarray(deviator, complex))
        if self._strips:
            return stress.plus(strip_field(self._strips, z).stress)
        return stress
