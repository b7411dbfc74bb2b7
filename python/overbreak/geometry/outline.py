"""A closed chain of segments as polynomial pieces that match it to rounding.

Every kind of segment then shares one set of compiled queries.

piece   one polynomial; a segment has one or more
place   a position on the outline: a piece's number plus the fraction along that piece
chord   a short straight stand-in for part of a piece, which the compiled search uses
joint   where one segment meets the next; it is a corner if the wall turns there
s       arc length, counter-clockwise from the invert
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from overbreak._core.geometry import Curve, fit_pieces, piece_nodes, unresolved_pieces
from overbreak.arrays import Complex, Index, Mask, Real, as_rows
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry import axes
from overbreak.geometry.segments import EllipticArc, Segment
from overbreak.legendre import gauss

ORDER = 16  # the degree of each piece, which the compiled core shares
RESOLUTION = 1e-10  # a piece is halved until the tail of its Legendre series is this small
# Only a cusp needs more pieces in one segment, or more halvings, than these.
MAX_PIECES = 200_000
MAX_HALVINGS = 24
# A joint that turns by less than this, in radians, is reported as smooth.
CORNER_ANGLE = 1e-3
# A corner's immediate neighbourhood, as a share of the opening's size.
CORNER_RADIUS = 1e-3
# Side targets within this share of the height of an exact springline, or middle of a wall, go on it.
ON_SPRINGLINE = 0.025
FINE_CUTS = 4  # of each chord, for a polygon that looks smooth

# Shares of area / perimeter, which is half the radius of a circle.
DEEP_ENOUGH = 0.8  # a centroid this far from the wall serves as the deep point
DEEP_POINT_TOLERANCE = 0.05  # any point near the deepest will do


class _FlatSide(NamedTuple):
    """What counts as a flat side, in shares of the section's width."""

    waviness: float
    least_width: float


# A broad floor counts as flat even if it is a little wavy. A narrow side must be flat to rounding.
FLAT_SIDES = _FlatSide(waviness=0.01, least_width=0.5), _FlatSide(waviness=1e-12, least_width=1e-3)


class Joints(NamedTuple):
    """Where each segment starts. Each array has one entry for each segment."""

    points: Complex
    turns: Real  # rad; positive to the left, as at each corner of a box
    curvature_jumps: Real

    @property
    def is_corner(self) -> Mask:
        """Where the wall has a kink, either way."""
        return np.abs(self.turns) > CORNER_ANGLE


class Projection(NamedTuple):
    """For each of some points, how far it is from a curve and which place on the curve is nearest."""

    distances: Real  # negative inside
    places: Real


class WallPoints(NamedTuple):
    """Points on a wall, and its unit tangents there."""

    points: Complex
    tangents: Complex


class Bounds(NamedTuple):
    """The box round an outline."""

    left: float
    bottom: float
    right: float
    top: float


class _Pieces(NamedTuple):
    """One segment, cut into pieces."""

    breaks: Real  # values of the segment's parameter
    starts: Complex
    slopes: Complex  # a row for each piece: its derivative at the Gauss nodes


class _Moments(NamedTuple):
    area: float
    first: complex  # the integral of x + iy over the area


def _resolve(segment: Segment, origin: complex) -> _Pieces:
    """Halve the segment's pieces until a polynomial matches each."""
    rule = gauss(ORDER)
    breaks = segment.breaks()
    for _ in range(MAX_HALVINGS):
        t, half_width = piece_nodes(breaks, rule.nodes)
        slopes = half_width * segment.derivative(t)
        # Speed is the harder to resolve: it feels every nearby zero of the derivative.
        unresolved = unresolved_pieces(slopes, rule.to_series, RESOLUTION)
        if not unresolved:
            return _Pieces(breaks, segment.point(breaks[:-1]), slopes)
        middles = breaks[unresolved] + half_width[unresolved, 0]
        if len(breaks) > MAX_PIECES:
            break
        breaks = np.sort(np.concatenate([breaks, middles]))
    raise InputError(
        f"The wall has a cusp, or turns too sharply, near {place(origin + segment.point(middles[:1])[0])}. "
        "Smooth it there, or draw it as a corner."
    )


class Outline:
    """Points are measured from `origin`, which keeps digits when an opening lies far from (0, 0)."""

    def __init__(self, segments: Sequence[Segment], origin: complex) -> None:
        rule = gauss(ORDER)
        breaks, starts, slopes = zip(*(_resolve(segment, origin) for segment in segments), strict=True)
        counts = [len(start) for start in starts]
        straight = np.array([segment.straight for segment in segments], np.uint8).repeat(counts)
        self._slope = np.concatenate(slopes)
        self.position, length = fit_pieces(
            self._slope, np.concatenate(starts), straight, rule.to_series, rule.to_integral, rule.to_powers
        )
        self.curve = Curve(self.position, length, straight)
        self.segments = tuple(segments)
        self.origin = origin
        self.first_piece: Index = np.array([0, *accumulate(counts)])  # of each segment, and then the number of pieces
        self.breaks: tuple[Real, ...] = breaks
        self.perimeter = float(self.curve.piece_starts[-1])
        self._is_elliptic = all(isinstance(segment, EllipticArc) for segment in segments)

    def project(self, z: Complex) -> Projection:
        """Each point's distance from the wall, and the nearest place on it."""
        return Projection(*self.curve.project(z))

    def points_at(self, places: Real) -> Complex:
        """The wall's points at these places."""
        points, _, _ = self.curve.evaluate(places)
        return np.asarray(points)

    def along(self, s: Real, start: float | None = None) -> WallPoints:
        """At arc lengths counter-clockwise from the invert, or from `start` past the first segment's start."""
        points, tangents = self.curve.along(s, self.invert if start is None else start)
        return WallPoints(points, tangents)

    def segment_at(self, places: Real) -> Index:
        """The number of the segment that holds each place."""
        return self.first_piece.searchsorted(places, "right") - 1

    def from_invert(self, places: Real) -> Real:
        """The arc lengths s of these places."""
        return (self.curve.arc_length(places) - self.invert) % self.perimeter

    def polyline(self, cuts: int = 1) -> Complex:
        """A closed ring of points, with each chord of the search tree cut into `cuts`."""
        places = self.curve.chord_places
        fine = places[:-1, None] + np.diff(places)[:, None] * (np.arange(cuts) / cuts)
        return self.points_at(np.append(fine.ravel(), 0.0))

    @cached_property
    def _moments(self) -> _Moments:
        rule = gauss(ORDER)
        z = self.position @ np.vander(rule.nodes, ORDER + 1, increasing=True).T
        # Thin triangles with their tip at the origin. The centroid of each is two thirds of the way to the wall.
        areas = 0.5 * (z.conj() * self._slope).imag * rule.weights
        return _Moments(float(areas.sum()), complex((areas * z).sum() * 2 / 3))

    @property
    def signed_area(self) -> float:
        """Positive if the segments run counter-clockwise."""
        return self._moments.area

    @property
    def centroid(self) -> complex:
        """The centre of the area."""
        return self._moments.first / self._moments.area

    @cached_property
    def deep_point(self) -> complex:
        """A point well inside: the centroid, unless the shape wraps round it."""
        depth = -self.project(np.array([self.centroid])).distances[0]
        if depth > DEEP_ENOUGH * self.signed_area / self.perimeter:
            return self.centroid
        import shapely

        region = shapely.polygons(as_rows(self.polyline(FINE_CUTS)))
        radius = shapely.maximum_inscribed_circle(region, DEEP_POINT_TOLERANCE * self.signed_area / self.perimeter)
        center, _ = shapely.get_coordinates(radius)
        return complex(*center)

    @cached_property
    def bounds(self) -> Bounds:
        """The box round the wall."""
        leftward, _ = self.curve.farthest(-1)
        downward, _ = self.curve.farthest(-1j)
        rightward, _ = self.curve.farthest(1)
        upward, _ = self.curve.farthest(1j)
        return Bounds(-leftward, -downward, rightward, upward)

    @cached_property
    def size(self) -> float:
        """The greater of width and height."""
        left, bottom, right, top = self.bounds
        return max(right - left, top - bottom)

    @cached_property
    def joints(self) -> Joints:
        """Where each segment starts, the angle that the wall turns there, and the jump in its curvature."""
        return Joints(*self.curve.joints(self.first_piece[:-1]))

    @cached_property
    def has_corners(self) -> bool:
        """Whether the wall has a kink anywhere."""
        return bool(self.joints.is_corner.any())

    @property
    def segment_starts(self) -> Real:
        """Arc length from the first segment's start to each joint."""
        return self.curve.piece_starts[self.first_piece[:-1]]

    @property
    def turning(self) -> Real:
        """Roughly the angle that each segment turns through, counting both ways."""
        by_piece = np.abs(np.angle(self._slope[:, -1] * self._slope[:, 0].conj()))
        return np.asarray(np.add.reduceat(by_piece, self.first_piece[:-1]))

    def corner_distance(self, s: Real, least_turn: float = -np.pi) -> Real:
        """Along the wall, from arc lengths to the nearest corner that turns by at least the given angle."""
        if not self.has_corners:
            return np.full(s.shape, np.inf)
        corners = self.segment_starts[self.joints.is_corner & (self.joints.turns > least_turn)]
        if not len(corners):
            return np.full(s.shape, np.inf)
        wrapped = np.concatenate([corners[-1:] - self.perimeter, corners, corners[:1] + self.perimeter])
        midway = (wrapped[1:] + wrapped[:-1]) / 2
        from_start = (s + self.invert) % self.perimeter
        return np.abs(from_start - wrapped[np.searchsorted(midway, from_start)])

    def extreme(self, direction: complex) -> float:
        """Arc length to the point farthest in a direction; to the middle, if a flat side is farthest.

        A slight tilt moves it from the middle of a side to its end. `invert` and `targets` hold still.
        """
        reach, farthest = self.curve.farthest(direction)
        ends = self.curve.chord_ends * direction.conjugate()  # turned so that the direction is +x
        width = ends.imag.max() - ends.imag.min()  # np.ptp takes twice as long
        for waviness, least_width in FLAT_SIDES:
            side = ends.imag[ends.real >= reach - waviness * width]
            if len(side) > 1 and side.max() - side.min() > least_width * width:
                middle = direction * complex(reach, (side.min() + side.max()) / 2)
                nearest = self.project(np.array([middle]))
                if abs(nearest.distances[0]) <= 2 * waviness * width:
                    farthest = nearest.places[0]
                    break
        return float(self.curve.arc_length(np.array([farthest]))[0])

    @cached_property
    def _centre_line(self) -> Real:
        """Arc lengths to the invert and the crown. An ellipse has them at its lowest and highest points."""
        if self._is_elliptic:
            return np.array([self.extreme(-1j), self.extreme(1j)])
        x = axes.centre_line(self.curve.chord_ends, self.centroid)
        return self.curve.arc_length(axes.span(self.curve, x, axes.PLUMB))

    def _sides(self) -> Complex:
        """The left and right targets."""
        farthest = self.along(np.array([self.extreme(-1), self.extreme(1)]), start=0.0).points
        if self._is_elliptic:
            return farthest
        level = axes.widest_level(self.polyline(FINE_CUTS))
        height = self.bounds.top - self.bounds.bottom
        if np.abs(farthest.imag - level).max() < ON_SPRINGLINE * height:
            level = farthest.imag.mean()
        return self.points_at(axes.span(self.curve, 1j * level, axes.LEVEL))

    @cached_property
    def invert(self) -> float:
        """Arc length from the first segment's start to where the floor meets the centre line."""
        if self._is_elliptic:  # which spares the search for the crown
            return self.extreme(-1j)
        invert, _ = self._centre_line.tolist()
        return float(invert)

    @property
    def targets(self) -> dict[str, complex]:
        """Where convergence is measured: "crown", "invert", "left" and "right"."""
        invert, crown = self.along(self._centre_line, start=0.0).points.tolist()
        left, right = self._sides().tolist()
        return {"crown": crown, "invert": invert, "left": left, "right": right}


def outline_of(value: object) -> Outline | None:
    """The outline of a Profile, and None for anything else. For the modules that profile.py itself imports."""
    outline = getattr(value, "outline", None)
    return outline if isinstance(outline, Outline) else None
