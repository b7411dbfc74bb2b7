"""Strength criteria. Inside this file compression is positive, as in their sources.

p         mean stress
s1, s3    greatest and least principal stress, less p
F         strength factor: the multiple of the deviator, at constant p, that reaches the envelope
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.checks import Checks, set_fields, shown

NEWTON_STEPS = 12  # they converge quadratically from the first guess, and reach rounding well within this


class Criterion(ABC):
    """What the strength criteria share. Each has a `tensile_strength`, the cut-off, and a `dilation_angle`."""

    name: ClassVar[str]
    tensile_strength: float
    dilation_angle: float

    @abstractmethod
    def _factor(self, p: Real, s1: Real, s3: Real) -> Real: ...

    def strength_factor(self, first: ArrayLike, second: ArrayLike, third: ArrayLike) -> Real:
        """The factor by which the deviator can grow, at constant mean stress, before the ground fails.

        Parameters
        ----------
        first, second, third : array_like
            The principal stresses in any order, in kPa, tension positive.

        Returns
        -------
        ndarray
            Under 1 is overstressed. It is 0 where the mean stress lies past the envelope's tip, and else infinite
            where there is no deviator.
        """
        stresses = -np.array(np.broadcast_arrays(first, second, third), float)
        p = stresses.sum(axis=0) / 3
        s1 = np.maximum(stresses.max(axis=0) - p, 0)
        s3 = np.minimum(stresses.min(axis=0) - p, 0)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return self._factor(p, s1, s3)


@dataclass(frozen=True)
class MohrCoulomb(Criterion):
    """The Mohr-Coulomb criterion, τ = c + σ tan φ, for soil and weak rock.

    Parameters
    ----------
    cohesion : float
        c, in kPa.
    friction_angle : float
        φ, in degrees.
    tensile_strength : float, default 0
        The cut-off past which the ground counts as in tension, as a positive number in kPa.
    dilation_angle : float, default 0
        ψ, in degrees, up to φ: how much plastic ground swells as it shears. With 0 it keeps its volume.

    Examples
    --------
    With no friction, the strength factor is the cohesion over the greatest shear stress.

    >>> float(ob.MohrCoulomb(cohesion=100, friction_angle=0).strength_factor(-100, -150, -200))
    2.0
    """

    cohesion: float
    friction_angle: float
    tensile_strength: float = 0.0
    dilation_angle: float = field(default=0.0, kw_only=True)

    name: ClassVar[str] = "mohr_coulomb"

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(
                self,
                cohesion=check.number("cohesion", self.cohesion, 0),
                friction_angle=check.number("friction_angle", self.friction_angle, 0, 89),
                tensile_strength=check.number("tensile_strength", self.tensile_strength, 0),
                dilation_angle=check.number("dilation_angle", self.dilation_angle, 0, 89),
            )
            if self.dilation_angle > self.friction_angle:
                check.fail(
                    f"dilation_angle is {self.dilation_angle:g}, more than friction_angle, {self.friction_angle:g}, "
                    "so shearing would give out energy. Lower it."
                )
            if self.cohesion == self.friction_angle == 0:
                check.fail("cohesion and friction_angle are both 0, which is no strength. Give one of them.")

    def _factor(self, p: Real, s1: Real, s3: Real) -> Real:
        phi = math.radians(self.friction_angle)
        capacity = 2 * (self.cohesion * math.cos(phi) + p * math.sin(phi))
        demand = s1 * (1 - math.sin(phi)) - s3 * (1 + math.sin(phi))
        return np.where(capacity < 0, 0.0, np.where(demand == 0, np.inf, capacity / demand))


@dataclass(frozen=True, init=False)
class HoekBrown(Criterion):
    """The generalised Hoek-Brown criterion for a rock mass: σ1 = σ3 + σci (mb σ3 / σci + s)^a, compression positive.

    Give either `gsi`, `mi` and `disturbance`, or else `mb`, `s` and `a`. The first set converts to the second as in
    Hoek, Carranza-Torres and Corkum (2002).

    Parameters
    ----------
    sigma_ci : float
        The uniaxial compressive strength of the intact rock, in kPa.
    gsi : float, optional
        The geological strength index, from 1 to 100.
    mi : float, optional
        The constant of the intact rock.
    disturbance : float, optional
        D, from 0 (the default) for undisturbed rock to 1 for heavy blast damage.
    mb, s, a : float, optional
        The constants of the rock mass. `a` defaults to 0.5.
    tensile_strength : float, optional
        The cut-off, as a positive number in kPa. The default is s σci / mb.
    dilation_angle : float, default 0
        ψ, in degrees, up to 45: how much plastic rock swells as it shears. With 0 it keeps its volume.

    Examples
    --------
    >>> rock = ob.HoekBrown(50e3, gsi=45, mi=10)
    >>> round(rock.mb, 3), round(rock.s, 4), round(rock.a, 3)
    (1.403, 0.0022, 0.508)
    """

    sigma_ci: float
    mb: float
    s: float
    a: float
    tensile_strength: float
    dilation_angle: float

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
        dilation_angle: float = 0.0,
    ) -> None:
        with Checks() as check:
            sigma_ci = check.positive("sigma_ci", sigma_ci)
            if mb is None and s is None and a is None:
                gsi = check.number("gsi", gsi, 1, 100)
                d = check.number("disturbance", disturbance or 0, 0, 1)
                mb = check.positive("mi", mi) * math.exp((gsi - 100) / (28 - 14 * d))
                s = math.exp((gsi - 100) / (9 - 3 * d))
                a = 0.5 + (math.exp(-gsi / 15) - math.exp(-20 / 3)) / 6
            else:
                if not (gsi is None and mi is None and disturbance is None):
                    check.fail("Give either gsi, mi and disturbance, or mb, s and a, but not some of each.")
                mb = check.positive("mb", mb)
                s = check.number("s", s, 0, 1)
                a = check.number("a", 0.5 if a is None else a, 0.1, 1)
            if tensile_strength is None:
                cutoff = s * sigma_ci / mb
            else:
                cutoff = check.number("tensile_strength", tensile_strength, 0)
            dilation = check.number("dilation_angle", dilation_angle, 0, 45)
        set_fields(self, sigma_ci=sigma_ci, mb=mb, s=s, a=a, tensile_strength=cutoff, dilation_angle=dilation)

    def _factor(self, p: Real, s1: Real, s3: Real) -> Real:
        # u = F (s1 - s3) / σci solves u^(1/a) + rate u = room. That is convex, so Newton's steps from above converge.
        room = self.mb * p / self.sigma_ci + self.s
        spread = s1 - s3
        rate = -self.mb * s3 / spread
        u = np.minimum(room**self.a, room / rate)
        for _ in range(NEWTON_STEPS):
            power = u ** (1 / self.a - 1)
            u = u - (u * (power + rate) - room) / (power / self.a + rate)
        return np.where(room < 0, 0.0, np.where(spread == 0, np.inf, u * self.sigma_ci / spread))


def check_strength(check: Checks, strength: object) -> None:
    """The optional `strength` of the ground, a layer or a zone."""
    if not isinstance(strength, Criterion | None):
        check.fail(f"strength is {shown(strength)}. Give a MohrCoulomb or a HoekBrown.")


CRITERIA: dict[str, type[Criterion]] = {kind.name: kind for kind in (MohrCoulomb, HoekBrown)}
