"""A closed chain of segments as polynomial pieces that match it to rounding.

Every kind of segment then shares one set of compiled queries. A *place* on the outline is a piece's number
plus the fraction along that piece.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from overbreak._core.geometry import Curve, fit_pieces, piece_nodes, unresolved_pieces
from overbreak.arrays import Complex, Index, Real
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry import axes
from overbreak.geometry.segments import EllipticArc, Segment
from overbreak.legendre import gauss

ORDER = 16
MAX_PIECES = 200_000
MAX_HALVINGS = 24
# A joint that turns by less than this, in radians, is reported as smooth.
CORNER_ANGLE = 1e-3
# A corner's immediate neighbourhood, as a share of the opening's size.
CORNER_RADIUS = 1e-3
# Side targets within this share of the height of an exact springline, or middle of a wall, go on it.
ON_SPRINGLINE = 0.025


def _resolve(segment: Segment, origin: complex) -> tuple[Real, Complex, Complex]:
    """Breaks between pieces, and each piece's starting point and derivative at its Gauss nodes."""
    rule, breaks = gauss(ORDER), segment.breaks()
    for _ in range(MAX_HALVINGS):
        t, half = piece_nodes(breaks, rule.nodes)
        slope = half * segment.derivative(t)
        # Speed is the harder to resolve: it feels every nearby zero of the derivative.
        if not (rough := unresolved_pieces(slope, rule.to_series, 1e-10)):
            return breaks, segment.point(breaks[:-1]), slope
        where = breaks[rough] + half[rough, 0]
        if len(breaks) > MAX_PIECES:
            break
        breaks = np.sort(np.concatenate([breaks, where]))
    raise InputError(
        f"The wall has a cusp, or turns too sharply, near {place(origin + segment.point(where[:1])[0])}. "
        "Smooth it there, or draw it as a corner."
    )


class Outline:
    """Points are measured from `origin`, which keeps digits when an opening lies far from (0, 0)."""

    def __init__(self, segments: Sequence[Segment], origin: complex) -> None:
        rule = gauss(ORDER)
        breaks, starts, slopes = zip(*(_resolve(segment, origin) for segment in segments), strict=True)
        counts = [len(start) for start in starts]
        slope = np.concatenate(slopes)
        straight = np.array([segment.straight for segment in segments], np.uint8).repeat(counts)
        self.position, length = fit_pieces(
            slope, np.concatenate(starts), straight, rule.to_series, rule.to_integral, rule.to_powers
        )
        self.curve = Curve(self.position, length, straight)
        self.origin = origin
        self.first_piece: Index = np.array([0, *accumulate(counts)])
        self.breaks: tuple[Real, ...] = breaks
        self.perimeter = float(self.curve.piece_starts[-1])
        self._slope = slope
        self._is_elliptic = all(isinstance(segment, EllipticArc) for segment in segments)

    @cached_property
    def _moments(self) -> tuple[float, complex]:
        rule = gauss(ORDER)
        z = self.position @ np.vander(rule.nodes, ORDER + 1, increasing=True).T
        fan = 0.5 * (z.conj() * self._slope).imag * rule.weights  # triangles with their tip at the origin
        return float(fan.sum()), complex((fan * z).sum() * 2 / 3)

    @property
    def signed_area(self) -> float:
        return self._moments[0]

    @property
    def centroid(self) -> complex:
        return self._moments[1] / self._moments[0]

    @cached_property
    def deep_point(self) -> complex:
        """A point well inside: the centroid, unless the shape wraps round it."""
        if -self.curve.project(np.array([self.centroid]))[0][0] > 0.8 * self.signed_area / self.perimeter:
            return self.centroid
        import shapely

        ring = self.polyline(4)
        region = shapely.polygons(np.column_stack([ring.real, ring.imag]))
        spoke = shapely.maximum_inscribed_circle(region, 0.05 * self.signed_area / self.perimeter)
        return complex(*shapely.get_coordinates(spoke)[0])

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        left, low, right, high = (self.curve.farthest(direction)[0] for direction in (-1, -1j, 1, 1j))
        return -left, -low, right, high

    @cached_property
    def joints(self) -> tuple[Complex, Real, Real]:
        """Where each segment starts, the angle that the wall turns there, and the jump in its curvature."""
        return self.curve.joints(self.first_piece[:-1])

    @property
    def turning(self) -> Real:
        """Roughly the angle that each segment turns through, counting both ways."""
        by_piece = np.abs(np.angle(self._slope[:, -1] * self._slope[:, 0].conj()))
        return np.asarray(np.add.reduceat(by_piece, self.first_piece[:-1]))

    def extreme(self, direction: complex) -> float:
        """Arc length to the point farthest in a direction; to the middle, if a flat side is farthest.

        A slight tilt moves it from the middle of a side to its end. `invert` and `targets` hold still.
        """
        reach, spot = self.curve.farthest(direction)
        ends = self.curve.chord_ends * direction.conjugate()
        width = np.ptp(ends.imag)
        # A broad floor counts as flat even if it is a little wavy.
        for waviness, least_width in ((0.01, 0.5), (1e-12, 1e-3)):
            level = ends.imag[ends.real >= reach - waviness * width]
            if len(level) and np.ptp(level) > least_width * width:
                middle = direction * complex(reach, (level.min() + level.max()) / 2)
                distance, places = self.curve.project(np.array([middle]))
                if abs(distance[0]) <= 2 * waviness * width:
                    spot = places[0]
                    break
        return float(self.curve.arc_length(np.array([spot]))[0])

    @cached_property
    def _centre_line(self) -> Real:
        """Arc lengths to the invert and the crown. An ellipse has them at its lowest and highest points."""
        if self._is_elliptic:
            return np.array([self.extreme(-1j), self.extreme(1j)])
        x = axes.centre_line(self.curve.chord_ends, self.centroid)
        return self.curve.arc_length(axes.span(self.curve, x, axes.PLUMB))

    def _sides(self) -> Complex:
        farthest = self.curve.along(np.array([self.extreme(-1), self.extreme(1)]), 0.0)[0]
        if self._is_elliptic:
            return np.asarray(farthest)
        level = axes.widest_level(self.polyline(4))
        if np.abs(farthest.imag - level).max() < ON_SPRINGLINE * (self.bounds[3] - self.bounds[1]):
            level = farthest.imag.mean()
        return np.asarray(self.curve.evaluate(axes.span(self.curve, 1j * level, axes.LEVEL))[0])

    @cached_property
    def invert(self) -> float:
        """Arc length from the first segment's start to where the floor meets the centre line."""
        return float(self._centre_line[0])

    @property
    def targets(self) -> dict[str, complex]:
        """Where convergence is measured: "crown", "invert", "left" and "right"."""
        invert, crown = self.curve.along(self._centre_line, 0.0)[0].tolist()
        left, right = self._sides().tolist()
        return {"crown": crown, "invert": invert, "left": left, "right": right}

    def along(self, s: Real) -> tuple[Complex, Complex]:
        """Points and unit tangents at arc lengths counter-clockwise from the invert."""
        z, tangent = self.curve.along(s, self.invert)
        return z, tangent

    def corner_distance(self, s: Real, least_turn: float = -np.pi) -> Real:
        """Along the wall, from arc lengths to the nearest corner that turns by at least the given angle."""
        turns = self.joints[1]
        corners = self.curve.piece_starts[self.first_piece[:-1]][(np.abs(turns) > CORNER_ANGLE) & (turns > least_turn)]
        if not len(corners):
            return np.full(s.shape, np.inf)
        ring = np.concatenate([corners[-1:] - self.perimeter, corners, corners[:1] + self.perimeter])
        s = (s + self.invert) % self.perimeter
        return np.abs(s - ring[np.searchsorted((ring[1:] + ring[:-1]) / 2, s)])

    def from_invert(self, places: Real) -> Real:
        return (self.curve.arc_length(places) - self.invert) % self.perimeter

    def polyline(self, cuts: int = 1) -> Complex:
        """A closed ring of points, with each chord of the search tree cut into `cuts`."""
        places = self.curve.chord_places
        fine = places[:-1, None] + np.diff(places)[:, None] * (np.arange(cuts) / cuts)
        return np.asarray(self.curve.evaluate(np.append(fine.ravel(), 0.0))[0])
