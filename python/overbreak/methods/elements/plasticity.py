"""The strength of each region, as the compiled return mapping takes it. Eqs. E3 and E4."""

import math
from typing import NamedTuple

import numpy as np

from overbreak._core.elements import Envelope
from overbreak.arrays import Flags, Index, Mask, Real
from overbreak.methods.elements.moduli import Moduli
from overbreak.problem import Problem
from overbreak.problem.strength import Criterion, HoekBrown, MohrCoulomb

# Stress is unbounded at T1 and T2, which are not real. Ground within this share of the free width stays elastic.
ELASTIC_AT_CLAMPS = 0.1
NOTABLE = 1e-6  # of the stress


def _ratio(angle: float) -> float:
    sine = math.sin(math.radians(angle))
    return (1 + sine) / (1 - sine)


def envelope_of(criterion: Criterion) -> Envelope:
    """The cut-off is no higher than the envelope's tip."""
    if isinstance(criterion, HoekBrown):
        scale, offset, slope, power = criterion.sigma_ci, criterion.s, criterion.mb / criterion.sigma_ci, criterion.a
    else:
        assert isinstance(criterion, MohrCoulomb)
        passive = _ratio(criterion.friction_angle)
        scale, offset, slope, power = 1, 2 * criterion.cohesion * math.sqrt(passive), passive - 1, 1
    cutoff = min(criterion.tensile_strength, offset / slope if slope else math.inf)
    dilation = _ratio(criterion.dilation_angle)
    return Envelope(scale=scale, offset=offset, slope=slope, power=power, cutoff=cutoff, dilation_ratio=dilation)


def strengths(problem: Problem) -> dict[int, Criterion]:
    """By the number of each region that yields."""
    default = problem.ground.strength
    if not (problem.ground.plastic and default):
        return {}
    return {number: region.strength or default for number, region in enumerate(problem.regions) if not region.is_ring}


def is_associated(problem: Problem) -> bool:
    """Whether plastic strain is everywhere normal to the envelope, which makes the stiffness symmetric."""
    return all(
        isinstance(criterion, MohrCoulomb) and criterion.dilation_angle == criterion.friction_angle
        for criterion in strengths(problem).values()
    )


def may_yield(problem: Problem, x: Real, y: Real) -> Mask:
    """Away from the clamps. The clamped surface and the ground under it are far from the works, and stay elastic."""
    if not problem.clamps:
        return np.ones(x.shape, bool)
    t1, t2 = problem.clamps
    left, right = problem.extent
    reach = min(ELASTIC_AT_CLAMPS * (t2 - t1), max(left - t1, 0) / 2, max(t2 - right, 0) / 2)
    return np.asarray(((x > t1 + reach) & (x < t2 - reach)) | (y < problem.surface.level - reach))


class Returned(NamedTuple):
    """Total stress within the strength, its tangent, and how each point yields: 0, or a bit of `Field.yielded`."""

    stress: Real
    tangent: Real
    mode: Flags


class Yielding:
    """The yielding of the ground at some points. `face` gives the index of each into an array of regions."""

    def __init__(self, problem: Problem, x: Real, y: Real, face: Index) -> None:
        self._envelopes = {number: envelope_of(criterion) for number, criterion in strengths(problem).items()}
        self._pore_pressure = problem.initial.pore_pressure(y)
        self._may_yield = may_yield(problem, x, y)
        self._face = face

    def returned(self, trial: Real, moduli: Moduli, regions: Index) -> Returned:
        """From total trial stresses."""
        stress, tangent = trial.copy(), moduli.tangent()
        mode = np.zeros(len(self._face), np.uint8)
        region_of_point = regions[self._face]
        for number, envelope in self._envelopes.items():
            points = np.flatnonzero((region_of_point == number) & self._may_yield)
            envelope.return_stress(points, moduli.shear, moduli.lame, self._pore_pressure, stress, tangent, mode)
        return Returned(stress, tangent, mode)

    @staticmethod
    def is_notable(excess: Real, stress: Real) -> bool:
        """Whether a change in stress is more than rounding."""
        return bool((np.abs(excess).max(axis=0) > NOTABLE * np.abs(stress).max(axis=0)).any())
