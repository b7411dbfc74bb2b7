"""Hooke's law at many points. Stress has the rows xx, yy, xy and zz."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.problem import Problem


@dataclass(frozen=True)
class Moduli:
    """At each point, for plane strain. Plane stress has the λ that gives the same law in the plane."""

    shear: Real
    lame: Real
    is_plane_strain: bool

    def stress(self, strain: Real) -> Real:
        """From the rows εxx, εyy and γxy."""
        exx, eyy, shear_strain = strain
        mean = self.lame * (exx + eyy)
        zz = mean * self.is_plane_strain
        return np.array([mean + 2 * self.shear * exx, mean + 2 * self.shear * eyy, self.shear * shear_strain, zz])

    def tangent(self) -> Real:
        """The same law in the plane, as the nine rows of a matrix."""
        along, zero = self.lame + 2 * self.shear, np.zeros(len(self.lame))
        return np.array([along, self.lame, zero, self.lame, along, zero, zero, zero, self.shear])


def moduli_at(problem: Problem, regions: Index, x: Real, y: Real, greatest_poisson: float = 0.49999) -> Moduli:
    """At points of known regions. They are zero where there is none."""
    young, poisson = np.zeros((2, len(x)))
    for number, region in enumerate(problem.regions):
        own = regions == number
        young[own] = region.young_at(x[own], y[own])
        poisson[own] = region.material.poisson
    shear = young / (2 * (1 + poisson))
    if problem.ground.plane == "stress":
        return Moduli(shear, 2 * shear * poisson / (1 - poisson), is_plane_strain=False)
    poisson = np.minimum(poisson, greatest_poisson)
    return Moduli(shear, 2 * shear * poisson / (1 - 2 * poisson), is_plane_strain=True)
