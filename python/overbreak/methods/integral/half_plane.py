"""The functions that give any pole the surface conditions.

a       1/2 - i ln(κ) / 2π
l(z)    Log((z - T1) / (T2 - z)), less its value at a point x0 of the free surface
X, Y    exp(a l) / (z - T1) and (T2 - z) exp(a l)
Λ(u)    the integral of exp(av) / (exp(v) - 1) from -∞ to u
"""

import cmath
import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from overbreak._core.integral import SERIES_TERMS
from overbreak._core.integral import HalfPlane as CompiledHalfPlane
from overbreak.arrays import Complex, Real

STRESS, DISPLACEMENT = 0, 1


class Weight(NamedTuple):
    """W = X or Y, and W'/W, at some points and at their mirror images."""

    value: Complex
    mirrored: Complex
    slope: Complex
    mirrored_slope: Complex


def weight_of(rows: Complex, kind: int) -> Weight:
    """From the rows that the compiled HalfPlane.weights returns."""
    return Weight(*rows[4 + 4 * kind : 8 + 4 * kind])


@cache
def _bernoulli_over_factorial() -> Real:
    zeta = np.zeros(SERIES_TERMS // 2)  # at the even numbers; this recurrence adds only positive terms
    zeta[1] = math.pi**2 / 6
    for k in range(2, len(zeta)):
        zeta[k] = zeta[1:k] @ zeta[k - 1 : 0 : -1] / (k + 0.5)
    series = np.zeros(SERIES_TERMS)
    series[::2] = -2 * zeta * (-1 / math.tau**2) ** np.arange(len(zeta))
    series[:2] = 1, -0.5
    return series


@dataclass(frozen=True)
class HalfPlane:
    t1: float
    t2: float
    kappa: float

    @property
    def a(self) -> complex:
        return complex(0.5, -math.log(self.kappa) / math.tau)

    @property
    def x0(self) -> float:
        """As near the openings, which lie round x = 0, as keeps it well inside the free surface."""
        margin = 1e-9 * (self.t2 - self.t1)
        return 0.0 if self.t1 + margin < 0 < self.t2 - margin else (self.t1 + self.t2) / 2

    @cached_property
    def _series(self) -> Complex:
        """The coefficients of Λ for |Re u| small, for Re u below that, and for Re u above it."""
        a, k = self.a, np.arange(SERIES_TERMS)
        exponential = np.cumprod(np.append(1, a / k[1:]))
        middle = np.convolve(exponential, _bernoulli_over_factorial())[: len(k)] / np.maximum(k, 1)
        left, right = -1 / (a + k), 1 / (a - 1 - k)
        # The middle series' constant, digamma(a) + γ, makes it meet the left one at u = -1.
        middle[0] = left @ np.exp(-a - k) - (middle[2::2].sum() - middle[1::2].sum())
        return np.array([middle, left, right])

    def compiled(self, accuracy: float) -> CompiledHalfPlane:
        far_right = -math.pi / cmath.tan(math.pi * self.a)
        return CompiledHalfPlane(self.t1, self.t2, self.x0, self.kappa, accuracy, self._series, far_right)

    def bend(self, kind: int, z: Complex, slope: Complex) -> Complex:
        """W''/W, given W'/W."""
        first = self.a - 1 + kind
        return np.asarray(slope**2 - first / (z - self.t1) ** 2 - first.conjugate() / (z - self.t2) ** 2)
