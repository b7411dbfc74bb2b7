"""Smooth stretches of wall. Each maps t in [0, 1] to points x + iy."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from overbreak._core.geometry import harmonic, spline_sum
from overbreak.arrays import Complex, Real

SPLINE_DEGREE = 5  # of the splines made here: their curvature, which hoop stress follows, is then smooth too
LEAST_BULGE = 1e-16  # a flatter arc is its chord, to rounding

# The first cut of a segment into polynomial pieces. Outline halves any that prove too long.
CIRCLE_SWEEP_PER_PIECE = math.pi / 2
ELLIPSE_SWEEP_PER_PIECE = math.pi / 6  # less, since an ellipse's speed varies
PIECES_PER_WAVE = 2
FEWEST_LOOP_PIECES = 8
COUNT_ROUNDING = 1e-9  # so that a sweep of just one piece, plus rounding error, does not make two
KNOT_ROUNDING = 1e-12  # a knot this near an end is that end

TERMS_AT_ONCE = 32  # of a Fourier sum, which bounds its memory


class Segment(ABC):
    """A stretch of wall with no corner in it."""

    @abstractmethod
    def point(self, t: Real) -> Complex:
        """z(t), in the shape of t."""

    @abstractmethod
    def derivative(self, t: Real) -> Complex:
        """dz/dt, in the shape of t."""

    @abstractmethod
    def reversed(self) -> "Segment":
        """The same stretch, from its end to its start."""

    @abstractmethod
    def mapped(self, factor: complex, offset: complex) -> "Segment":
        """The image under z -> factor * z + offset."""

    @abstractmethod
    def breaks(self) -> Real:
        """Values of t between which the segment is analytic and not too wavy for one polynomial."""

    @property
    def straight(self) -> bool:
        """Whether it is known to be a line."""
        return False

    def ends(self) -> tuple[complex, complex]:
        """Its start and its end."""
        start, end = self.point(np.array([0.0, 1.0]))
        return complex(start), complex(end)


def _even_breaks(parts: float) -> Real:
    count = max(1, math.ceil(parts - COUNT_ROUNDING))
    return np.array([k / count for k in range(count + 1)])


@dataclass(frozen=True)
class Side(Segment):
    """A line or a circular arc. bulge is tan(sweep / 4), positive counter-clockwise."""

    start: complex
    end: complex
    bulge: float = 0.0

    @property
    def sweep(self) -> float:
        """The angle that it turns through, in radians, positive counter-clockwise."""
        return 4 * math.atan(self.bulge)

    @property
    def straight(self) -> bool:
        """Whether it is a line."""
        return abs(self.bulge) < LEAST_BULGE

    def point(self, t: Real) -> Complex:
        """Built on the chord: the centre of a nearly flat arc is too far away to be accurate."""
        chord = self.end - self.start
        if self.straight:
            return np.asarray(self.start + chord * t, complex)
        half = self.sweep / 2
        return np.asarray(self.start + chord / math.sin(half) * np.sin(half * t) * np.exp(1j * half * (t - 1)))

    def derivative(self, t: Real) -> Complex:
        """Its size is the side's length."""
        chord = self.end - self.start
        if self.straight:
            return np.full(t.shape, chord, complex)
        half = self.sweep / 2
        return np.asarray(chord * half / math.sin(half) * np.exp(1j * half * (2 * t - 1)))

    def ends(self) -> tuple[complex, complex]:
        """Exactly as given."""
        return self.start, self.end

    def reversed(self) -> "Side":
        """The bulge changes sign."""
        return Side(self.end, self.start, -self.bulge)

    def mapped(self, factor: complex, offset: complex) -> "Side":
        """The bulge stays."""
        return Side(factor * self.start + offset, factor * self.end + offset, self.bulge)

    def breaks(self) -> Real:
        """At equal angles."""
        return _even_breaks(abs(self.sweep) / CIRCLE_SWEEP_PER_PIECE)


def closed_sides(vertices: Complex, bulges: Real) -> list[Segment]:
    """A side from each vertex to the next, and from the last to the first."""
    starts = vertices.tolist()
    ends = starts[1:] + starts[:1]
    return [Side(start, end, bulge) for start, end, bulge in zip(starts, ends, bulges.tolist(), strict=True)]


@dataclass(frozen=True)
class EllipticArc(Segment):
    """center + first * cos(angle) + second * sin(angle), for angles in radians from start through sweep."""

    center: complex
    first: complex
    second: complex
    start: float
    sweep: float

    def point(self, t: Real) -> Complex:
        """At the angle start + sweep * t."""
        return self._harmonic(self.center, self.first, self.second, t)

    def derivative(self, t: Real) -> Complex:
        """By t, so it carries the factor sweep."""
        return self._harmonic(0, self.sweep * self.second, -self.sweep * self.first, t)

    def _harmonic(self, offset: complex, of_cosine: complex, of_sine: complex, t: Real) -> Complex:
        return harmonic(offset, of_cosine, of_sine, self.start, self.sweep, t.ravel()).reshape(t.shape)

    def reversed(self) -> "EllipticArc":
        """The sweep changes sign."""
        return EllipticArc(self.center, self.first, self.second, self.start + self.sweep, -self.sweep)

    def mapped(self, factor: complex, offset: complex) -> "EllipticArc":
        """The angles stay."""
        center = factor * self.center + offset
        return EllipticArc(center, factor * self.first, factor * self.second, self.start, self.sweep)

    def breaks(self) -> Real:
        """At equal angles."""
        return _even_breaks(abs(self.sweep) / ELLIPSE_SWEEP_PER_PIECE)


@dataclass(frozen=True, eq=False)
class FourierLoop(Segment):
    """The closed curve: sum of amplitudes * exp(2 pi i * orders * t)."""

    orders: Real
    amplitudes: Complex

    def _sum(self, amplitudes: Complex, t: Real) -> Complex:
        total = np.zeros(t.shape, complex)
        for first in range(0, len(amplitudes), TERMS_AT_ONCE):
            terms = slice(first, first + TERMS_AT_ONCE)
            total += np.exp(2j * np.pi * np.multiply.outer(t, self.orders[terms])) @ amplitudes[terms]
        return total

    def point(self, t: Real) -> Complex:
        """The sum itself."""
        return self._sum(self.amplitudes, t)

    def derivative(self, t: Real) -> Complex:
        """Term by term."""
        return self._sum(2j * np.pi * self.orders * self.amplitudes, t)

    def reversed(self) -> "FourierLoop":
        """The orders change sign."""
        return FourierLoop(-self.orders, self.amplitudes)

    def mapped(self, factor: complex, offset: complex) -> "FourierLoop":
        """The offset is one more term, of order 0."""
        return FourierLoop(np.append(self.orders, 0), np.append(factor * self.amplitudes, offset))

    def breaks(self) -> Real:
        """Evenly, by the shortest wave."""
        return _even_breaks(max(FEWEST_LOOP_PIECES, PIECES_PER_WAVE * np.abs(self.orders).max()))


@dataclass(frozen=True, eq=False)
class Spline(Segment):
    """The stretch of a B-spline from 0 to 1. With weights it is rational."""

    knots: Real
    controls: Complex
    degree: int
    weights: Real | None = None

    def _sum(self, coefficients: Complex | Real, t: Real, derivative: int) -> Complex:
        knots = np.ascontiguousarray(self.knots, float)
        places = np.asarray(t, float)
        sums = spline_sum(knots, np.ascontiguousarray(coefficients, complex), self.degree, places.ravel(), derivative)
        return sums.reshape(places.shape)

    def _numerator(self, t: Real, derivative: int) -> Complex:
        # Measured from one control point, so that differences lose no digits far from the origin.
        offsets = self.controls - self.controls[0]
        return self._sum(offsets if self.weights is None else offsets * self.weights, t, derivative)

    def point(self, t: Real) -> Complex:
        """The weighted mean of the control points."""
        denominator = 1 if self.weights is None else self._sum(self.weights, t, 0).real
        return np.asarray(self.controls[0] + self._numerator(t, 0) / denominator, complex)

    def derivative(self, t: Real) -> Complex:
        """By the quotient rule, if there are weights."""
        numerator_slope = self._numerator(t, 1)
        if self.weights is None:
            return numerator_slope
        denominator = self._sum(self.weights, t, 0).real
        denominator_slope = self._sum(self.weights, t, 1).real
        return (numerator_slope - self._numerator(t, 0) * denominator_slope / denominator) / denominator

    def reversed(self) -> "Spline":
        """The knots are reflected about 1/2."""
        weights = None if self.weights is None else self.weights[::-1]
        return Spline(1 - self.knots[::-1], self.controls[::-1], self.degree, weights)

    def mapped(self, factor: complex, offset: complex) -> "Spline":
        """Only the control points move."""
        return Spline(self.knots, factor * self.controls + offset, self.degree, self.weights)

    def breaks(self) -> Real:
        """At the knots."""
        inner = self.knots[(self.knots > KNOT_ROUNDING) & (self.knots < 1 - KNOT_ROUNDING)]
        return np.concatenate([[0.0], np.unique(inner), [1.0]])
