"""Smooth stretches of wall. Each maps t in [0, 1] to points x + iy."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from overbreak._core.geometry import harmonic
from overbreak.arrays import Complex, Real


class Segment(ABC):
    @abstractmethod
    def point(self, t: Real) -> Complex: ...

    @abstractmethod
    def derivative(self, t: Real) -> Complex: ...

    @abstractmethod
    def reversed(self) -> "Segment": ...

    @abstractmethod
    def mapped(self, factor: complex, offset: complex) -> "Segment":
        """The image under z -> factor * z + offset."""

    @abstractmethod
    def breaks(self) -> Real:
        """Values of t between which the segment is analytic and not too wavy for one polynomial."""

    @property
    def straight(self) -> bool:
        return False

    def ends(self) -> tuple[complex, complex]:
        start, end = self.point(np.array([0.0, 1.0]))
        return complex(start), complex(end)


def _even_breaks(parts: float) -> Real:
    count = max(1, math.ceil(parts - 1e-9))
    return np.array([k / count for k in range(count + 1)])


@dataclass(frozen=True)
class Side(Segment):
    """A line or a circular arc. bulge is tan(sweep / 4), positive counter-clockwise."""

    start: complex
    end: complex
    bulge: float = 0.0

    @property
    def sweep(self) -> float:
        return 4 * math.atan(self.bulge)

    @property
    def straight(self) -> bool:
        return abs(self.bulge) < 1e-16

    def point(self, t: Real) -> Complex:
        if self.straight:
            return np.asarray(self.start + (self.end - self.start) * t, complex)
        # Built on the chord: the centre of a nearly flat arc is too far away to be accurate.
        half = self.sweep / 2
        return np.asarray(
            self.start + (self.end - self.start) / math.sin(half) * np.sin(half * t) * np.exp(1j * half * (t - 1))
        )

    def derivative(self, t: Real) -> Complex:
        if self.straight:
            return np.full(t.shape, self.end - self.start, complex)
        half = self.sweep / 2
        return np.asarray((self.end - self.start) * half / math.sin(half) * np.exp(1j * half * (2 * t - 1)))

    def ends(self) -> tuple[complex, complex]:
        return self.start, self.end

    def reversed(self) -> "Side":
        return Side(self.end, self.start, -self.bulge)

    def mapped(self, factor: complex, offset: complex) -> "Side":
        return Side(factor * self.start + offset, factor * self.end + offset, self.bulge)

    def breaks(self) -> Real:
        return _even_breaks(abs(self.sweep) / (math.pi / 2))


@dataclass(frozen=True)
class EllipticArc(Segment):
    """center + first * cos(angle) + second * sin(angle), for angles in radians from start through sweep."""

    center: complex
    first: complex
    second: complex
    start: float
    sweep: float

    def point(self, t: Real) -> Complex:
        return self._harmonic(self.center, self.first, self.second, t)

    def derivative(self, t: Real) -> Complex:
        return self._harmonic(0, self.sweep * self.second, -self.sweep * self.first, t)

    def _harmonic(self, offset: complex, of_cosine: complex, of_sine: complex, t: Real) -> Complex:
        return harmonic(offset, of_cosine, of_sine, self.start, self.sweep, t.ravel()).reshape(t.shape)

    def reversed(self) -> "EllipticArc":
        return EllipticArc(self.center, self.first, self.second, self.start + self.sweep, -self.sweep)

    def mapped(self, factor: complex, offset: complex) -> "EllipticArc":
        center = factor * self.center + offset
        return EllipticArc(center, factor * self.first, factor * self.second, self.start, self.sweep)

    def breaks(self) -> Real:
        return _even_breaks(abs(self.sweep) / (math.pi / 6))


@dataclass(frozen=True, eq=False)
class FourierLoop(Segment):
    """The closed curve: sum of amplitudes * exp(2 pi i * orders * t)."""

    orders: Real
    amplitudes: Complex

    def _sum(self, amplitudes: Complex, t: Real) -> Complex:
        total = np.zeros(t.shape, complex)
        for first in range(0, len(amplitudes), 32):  # bounded memory
            part = slice(first, first + 32)
            total += np.exp(2j * np.pi * np.multiply.outer(t, self.orders[part])) @ amplitudes[part]
        return total

    def point(self, t: Real) -> Complex:
        return self._sum(self.amplitudes, t)

    def derivative(self, t: Real) -> Complex:
        return self._sum(2j * np.pi * self.orders * self.amplitudes, t)

    def reversed(self) -> "FourierLoop":
        return FourierLoop(-self.orders, self.amplitudes)

    def mapped(self, factor: complex, offset: complex) -> "FourierLoop":
        return FourierLoop(np.append(self.orders, 0), np.append(factor * self.amplitudes, offset))

    def breaks(self) -> Real:
        return _even_breaks(max(8, 2 * np.abs(self.orders).max()))


@dataclass(frozen=True, eq=False)
class Spline(Segment):
    """The stretch of a B-spline from 0 to 1. With weights it is rational."""

    knots: Real
    controls: Complex
    degree: int
    weights: Real | None = None

    @cached_property
    def _basis_sum(self) -> Any:
        from scipy.interpolate import BSpline

        weights = np.ones(len(self.controls)) if self.weights is None else self.weights
        # Measured from one control point, so that differences lose no digits far from the origin.
        weighted = (self.controls - self.controls[0]) * weights
        return BSpline(self.knots, np.column_stack([weighted.real, weighted.imag, weights]), self.degree)

    def _homogeneous(self, t: Real, order: int) -> tuple[Complex, Real]:
        values = self._basis_sum(t, order)
        return values[..., 0] + 1j * values[..., 1], values[..., 2]

    def point(self, t: Real) -> Complex:
        top, bottom = self._homogeneous(t, 0)
        return np.asarray(self.controls[0] + top / bottom, complex)

    def derivative(self, t: Real) -> Complex:
        top_slope, bottom_slope = self._homogeneous(t, 1)
        if self.weights is None:
            return top_slope
        top, bottom = self._homogeneous(t, 0)
        return (top_slope - top * bottom_slope / bottom) / bottom

    def reversed(self) -> "Spline":
        weights = None if self.weights is None else self.weights[::-1]
        return Spline(1 - self.knots[::-1], self.controls[::-1], self.degree, weights)

    def mapped(self, factor: complex, offset: complex) -> "Spline":
        return Spline(self.knots, factor * self.controls + offset, self.degree, self.weights)

    def breaks(self) -> Real:
        inner = self.knots[(self.knots > 1e-12) & (self.knots < 1 - 1e-12)]
        return np.concatenate([[0.0], np.unique(inner), [1.0]])
