"""The functions that give any pole the surface conditions: Eqs. 4 and 12. The kernels evaluate them.

T1, T2   the ends of the free surface, which is clamped beyond them
κ        Kolosov's constant
λ        ln(κ) / 2π
α        1/2 - iλ
ℓ(z)     the log map, Log((z - T1) / (T2 - z)), less its value at a point x0 of the free surface
X, Y     the Plemelj functions, exp(αℓ) / (z - T1) for stress and (T2 - z) exp(αℓ) for displacement
Λ(u)     the potential of a point force: the integral of exp(αv) / (exp(v) - 1) from -∞ to u
"""

import cmath
import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from overbreak._core.integral import MAX_TERMS, force_potential, surface_terms
from overbreak.arrays import Complex, Real
from overbreak.methods.integral.records import HALF_PLANE, SURFACE_TERMS, Records, as_bytes

# Series that are cut here are as good as doubles allow.
FULL_ACCURACY = 1e-17
# ℓ is infinite at T1 and T2, so x0 stays this share of the free surface away from them.
X0_MARGIN = 1e-9
MATERIALS_KEPT = 16


@dataclass(frozen=True)
class HalfPlane:
    """The ground without its openings, under a surface that is free from t1 to t2."""

    t1: float
    t2: float
    kappa: float

    @property
    def alpha(self) -> complex:
        """The exponent α of the Plemelj functions."""
        return complex(0.5, -math.log(self.kappa) / math.tau)

    @property
    def x0(self) -> float:
        """Where ℓ is zero: among the openings, which lie round x = 0, if the surface is free there."""
        margin = X0_MARGIN * (self.t2 - self.t1)
        if self.t1 + margin < 0 < self.t2 - margin:
            return 0.0
        return (self.t1 + self.t2) / 2

    def terms_at(self, z: Complex) -> Records:
        """ℓ, X, Y and the rest of SURFACE_TERMS at points of the ground."""
        terms = np.empty(len(z), SURFACE_TERMS)
        surface_terms(as_bytes(self._record), z, as_bytes(terms))
        return terms

    def force_potential(self, u: Complex) -> tuple[Complex, Complex]:
        """Λ(u) and Λ(conj u), for -2π <= Im u <= π."""
        return force_potential(as_bytes(self._record), u)

    def d2x_over_x(self, z: Complex, log_derivative: Complex) -> Complex:
        """X''/X, given X'/X."""
        return self._second_derivative(z, log_derivative, power_at_t1=self.alpha - 1)

    def d2y_over_y(self, z: Complex, log_derivative: Complex) -> Complex:
        """Y''/Y, given Y'/Y."""
        return self._second_derivative(z, log_derivative, power_at_t1=self.alpha)

    def _second_derivative(self, z: Complex, log_derivative: Complex, power_at_t1: complex) -> Complex:
        """W''/W, where W is a power of z - T1 times the conjugate power of T2 - z."""
        power_at_t2 = power_at_t1.conjugate()
        return np.asarray(log_derivative**2 - power_at_t1 / (z - self.t1) ** 2 - power_at_t2 / (z - self.t2) ** 2)

    def record(self, accuracy: float) -> Records:
        """The half plane for kernels that may cut their series at the given relative error."""
        record = self._record.copy()
        record["precision"] = -math.log2(accuracy)
        return record

    @cached_property
    def _record(self) -> Records:
        record = _series_of(self.alpha).copy()
        record["t1"] = self.t1
        record["t2"] = self.t2
        record["x0"] = self.x0
        record["kappa"] = self.kappa
        return record


@lru_cache(maxsize=MATERIALS_KEPT)
def _series_of(alpha: complex) -> Records:
    """The part of a half plane's record that follows from Poisson's ratio alone."""
    n = np.arange(MAX_TERMS)
    left_series = -1 / (alpha + n)
    record = np.zeros(1, HALF_PLANE)
    record["lambda"] = -alpha.imag
    record["precision"] = -math.log2(FULL_ACCURACY)
    record["middle_series"] = _middle_series(alpha, left_at_minus_one=left_series @ np.exp(-alpha - n))
    record["left_series"] = left_series
    record["right_series"] = 1 / (alpha - 1 - n)
    record["right_constant"] = -math.pi / cmath.tan(math.pi * alpha)
    return record


def _middle_series(alpha: complex, left_at_minus_one: complex) -> Complex:
    """The coefficients of Λ(u) - Log(-u) in powers of u: B_n(α) / (n n!), with Bernoulli polynomials."""
    n = np.arange(MAX_TERMS)
    exponential = np.cumprod(np.append(1, alpha / n[1:]))  # of exp(αu)
    integrand = np.convolve(exponential, _bernoulli_series())[: len(n)]  # of u exp(αu) / (exp(u) - 1)
    series = integrand / np.maximum(n, 1)
    # The constant is digamma(α) + Euler's constant. Here it comes from meeting the left series at u = -1.
    rest_at_minus_one = series[2::2].sum() - series[1::2].sum()
    series[0] = left_at_minus_one - rest_at_minus_one
    return np.asarray(series, complex)


@cache
def _bernoulli_series() -> Real:
    """The coefficients of u / (exp(u) - 1): the Bernoulli numbers B_n / n!."""
    # Riemann's ζ(2k), by a recurrence that adds only positive terms.
    zeta = np.zeros(MAX_TERMS // 2)
    zeta[1] = math.pi**2 / 6
    for k in range(2, len(zeta)):
        zeta[k] = zeta[1:k] @ zeta[k - 1 : 0 : -1] / (k + 0.5)
    series = np.zeros(MAX_TERMS)
    series[::2] = -2 * zeta * (-1 / math.tau**2) ** np.arange(len(zeta))
    series[0] = 1
    series[1] = -0.5
    return series
