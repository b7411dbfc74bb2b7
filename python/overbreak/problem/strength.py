"""Strength criteria. Inside this file compression is positive, as in their sources.

p         mean stress
s1, s3    greatest and least principal stress, less p
F         strength factor: the multiple of the deviator, at constant p, that reaches the envelope
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.checks import Checks, set_fields


class Criterion(ABC):
    name: ClassVar[str]
    tensile_strength: float  # the cut-off

    @abstractmethod
    def _factor(self, p: Real, s1: Real, s3: Real) -> Real: ...

    def strength_factor(self, first: ArrayLike, second: ArrayLike, third: ArrayLike) -> Real:
        """From three principal stresses in any order, tension positive.

        Under 1 is overstressed. It is 0 where the mean stress lies past the envelope's tip, and else infinite where
        there is no deviator.
        """
        stresses = -np.array(np.broadcast_arrays(first, second, third), float)
        least, greatest, p = stresses.min(axis=0), stresses.max(axis=0), stresses.sum(axis=0) / 3
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return self._factor(p, np.maximum(greatest - p, 0), np.minimum(least - p, 0))


@dataclass(frozen=True)
class MohrCoulomb(Criterion):
    cohesion: float
    friction_angle: float
    tensile_strength: float = 0.0

    name: ClassVar[str] = "mohr_coulomb"

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                cohesion=check.number("cohesion", self.cohesion, 0),
                friction_angle=check.number("friction_angle", self.friction_angle, 0, 89),
                tensile_strength=check.number("tensile_strength", self.tensile_strength, 0),
            )
            if self.cohesion == self.friction_angle == 0:
                check.fail("cohesion and friction_angle are both 0, which is no strength. Give one of them.")

    def _factor(self, p: Real, s1: Real, s3: Real) -> Real:
        sine, cosine = math.sin(math.radians(self.friction_angle)), math.cos(math.radians(self.friction_angle))
        capacity, demand = 2 * (self.cohesion * cosine + p * sine), s1 * (1 - sine) - s3 * (1 + sine)
        return np.where(capacity < 0, 0.0, np.where(demand == 0, np.inf, capacity / demand))


@dataclass(frozen=True, init=False)
class HoekBrown(Criterion):
    """σ1 = σ3 + σci (mb σ3 / σci + s)^a. Give gsi, mi and disturbance (D), or else mb, s and a.

    The first set converts as in Hoek, Carranza-Torres and Corkum (2002). The default cut-off is s σci / mb.
    """

    sigma_ci: float
    mb: float
    s: float
    a: float
    tensile_strength: float

    name: ClassVar[str] = "hoek_brown"

    def __init__(
        self,
        sigma_ci: float,
        gsi: float | None = None,
        mi: float | None = None,
        disturbance: float | None = None,
        *,
        mb: float | None = None,
        s: float | None = None,
        a: float | None = None,
        tensile_strength: float | None = None,
    ) -> None:
        with Checks() as check:
            sigma_ci = check.positive("sigma_ci", sigma_ci)
            if mb is None and s is None and a is None:
                gsi, d = check.number("gsi", gsi, 1, 100), check.number("disturbance", disturbance or 0, 0, 1)
                mb = check.positive("mi", mi) * math.exp((gsi - 100) / (28 - 14 * d))
                s, a = math.exp((gsi - 100) / (9 - 3 * d)), 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
            else:
                if not (gsi is None and mi is None and disturbance is None):
                    check.fail("Give either gsi, mi and disturbance, or mb, s and a, but not some of each.")
                mb, s, a = (
                    check.positive("mb", mb),
                    check.number("s", s, 0, 1),
                    check.number("a", 0.5 if a is None else a, 0.1, 1),
                )
            cutoff = (
                s * sigma_ci / mb if tensile_strength is None else check.number("tensile_strength", tensile_strength, 0)
            )
        set_fields(self, sigma_ci=sigma_ci, mb=mb, s=s, a=a, tensile_strength=cutoff)

    def _factor(self, p: Real, s1: Real, s3: Real) -> Real:
        # u = F (s1 - s3) / σci solves u^(1/a) + rate u = room. That is convex, so Newton's steps from above converge.
        room, spread = self.mb * p / self.sigma_ci + self.s, s1 - s3
        rate = -self.mb * s3 / spread
        u = np.minimum(room**self.a, room / rate)
        for _ in range(12):
            power = u ** (1 / self.a - 1)
            u = u - (u * (power + rate) - room) / (power / self.a + rate)
        return np.where(room < 0, 0.0, np.where(spread == 0, np.inf, u * self.sigma_ci / spread))


CRITERIA: dict[str, type[Criterion]] = {kind.name: kind for kind in (MohrCoulomb, HoekBrown)}
