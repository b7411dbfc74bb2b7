"""The lines and curves of a drawing once they lie in a plane, and the ways to measure, cut and stretch them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from overbreak.arrays import Complex, Real, as_rows
from overbreak.geometry.segments import EllipticArc, Segment, Side, Spline
from overbreak.io.profiles.dxf.placing import Source

# Chords this short keep within 4e-5 radii of an arc.
CHORD_ANGLE = math.radians(1)
CHORDS_IN_A_SPAN = 32  # of a spline
# An arc stays circular under a map that stretches one way by less than this share.
NEGLIGIBLE_STRETCH = 1e-5


@dataclass(frozen=True, eq=False)
class Piece:
    """One segment of an entity. `level` is its distance along the normal of the plane that it was drawn onto."""

    source: Source
    segment: Segment
    level: float = 0.0
    bridge: bool = False  # not drawn, but put across the gap in a trace
    floor: bool = False  # not drawn, but put under an open arch

    @cached_property
    def line(self) -> shapely.LineString:
        """Its segment, traced with straight chords."""
        return traced([self.segment])

    @property
    def drawn(self) -> bool:
        """Whether it is in the drawing, and was not added to close a gap or an arch."""
        return not (self.bridge or self.floor)


def points_along(chain: Sequence[Segment]) -> Complex:
    """The ends of short chords along a chain."""
    return np.concatenate([_chord_ends(segment) for segment in chain])


def _chord_ends(segment: Segment) -> Complex:
    if segment.straight:
        return np.array(segment.ends())
    if isinstance(segment, Side | EllipticArc):
        chords = max(math.ceil(abs(segment.sweep) / CHORD_ANGLE), 4)
    else:
        chords = CHORDS_IN_A_SPAN * (len(segment.breaks()) - 1)
    return segment.point(np.linspace(0, 1, chords + 1))


def traced(chain: Sequence[Segment]) -> shapely.LineString:
    """A chain as a line of short chords."""
    return shapely.LineString(as_rows(points_along(chain)))


def enclosed(chain: Sequence[Segment]) -> shapely.Polygon:
    """The region inside a chain, with each joint at the start of a segment, so that small gaps make no knots."""
    z = np.concatenate([_chord_ends(segment)[:-1] for segment in chain])
    return shapely.Polygon(as_rows(z)) if len(z) > 2 else shapely.Polygon()


def hull_of(rows: Real) -> BaseGeometry:
    """The convex hull of rows (x, y)."""
    return shapely.LineString(rows).convex_hull


def distances(shape: BaseGeometry, rows: Real) -> Real:
    """From rows (x, y) to a shape."""
    return np.asarray(shapely.distance(shape, shapely.points(rows)))


def size_of(shape: BaseGeometry) -> float:
    """The greater of width and height."""
    left, low, right, high = shape.bounds
    return float(max(right - left, high - low))


def point_at(segment: Segment, t: float) -> complex:
    """x + iy at a parameter from 0 to 1."""
    return complex(segment.point(np.array([t], float))[0])


def velocity_at(segment: Segment, t: float) -> complex:
    """The derivative of `point_at` by its parameter."""
    return complex(segment.derivative(np.array([t], float))[0])


def turn_between(arriving: Segment, leaving: Segment) -> float:
    """The angle that a chain turns through at a joint, without its sign."""
    return float(abs(np.angle(velocity_at(leaving, 0) * velocity_at(arriving, 1).conjugate())))


def stretch_of(segment: Segment, first: float, last: float) -> Segment:
    """The same curve between two values of its parameter, which may lie beyond its ends."""
    if (first, last) == (0, 1):
        return segment
    span = last - first
    if isinstance(segment, Side):
        return Side(point_at(segment, first), point_at(segment, last), math.tan(span * segment.sweep / 4))
    if isinstance(segment, EllipticArc):
        return replace(segment, start=segment.start + first * segment.sweep, sweep=span * segment.sweep)
    assert isinstance(segment, Spline)
    if span < 0:
        return stretch_of(segment, last, first).reversed()
    return replace(segment, knots=(segment.knots - first) / span)


def sheared(segment: Segment, x_axis: complex, y_axis: complex, origin: complex) -> Segment:
    """The image under x + iy -> origin + x x_axis + y y_axis. A circular arc may become an elliptic one."""

    def direction(z: complex) -> complex:
        return z.real * x_axis + z.imag * y_axis

    if isinstance(segment, Spline):
        return replace(segment, controls=origin + segment.controls.real * x_axis + segment.controls.imag * y_axis)
    if isinstance(segment, EllipticArc):
        centre = origin + direction(segment.center)
        return replace(segment, center=centre, first=direction(segment.first), second=direction(segment.second))
    assert isinstance(segment, Side)
    sense = math.copysign(1, (x_axis.conjugate() * y_axis).imag)  # a mirrored arc is seen from behind
    if segment.straight or abs(y_axis - sense * 1j * x_axis) <= NEGLIGIBLE_STRETCH * abs(x_axis):
        return Side(origin + direction(segment.start), origin + direction(segment.end), sense * segment.bulge)
    spoke = -1j * velocity_at(segment, 0) / segment.sweep
    arc = EllipticArc(segment.start - spoke, spoke, 1j * spoke, 0, segment.sweep)
    return sheared(arc, x_axis, y_axis, origin)
