"""DXF entities as exact curves in space."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from overbreak.arrays import Complex, Real, as_complex
from overbreak.geometry.segments import EllipticArc, Segment, Side, Spline
from overbreak.io.profiles.dxf.pieces import Piece, sheared
from overbreak.io.profiles.dxf.placing import Placed, Source, Transform, object_axes
from overbreak.io.profiles.dxf.plane import Plane

CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
SPLINE_FRAME_VERTEX = 16  # a flag
# An arc or an ellipse this near to a whole turn is one, with its angles rounded. In radians.
WHOLE_TURN_SLACK = 4e-3
NO_SWEEP = 1e-9
SAMPLES = np.linspace(0, 1, 9)


@dataclass(frozen=True, eq=False)
class Curve:
    """`points` are rows (x, y, z) from one end to the other, in metres, and `drawn_on` gives the exact segments.

    A `measured` curve is given by points in space, which a survey may have scattered. Any other has a plane of its own.
    """

    source: Source
    points: Real
    drawn_on: Callable[[Plane], list[Segment]]
    measured: bool

    def pieces(self, plane: Plane) -> list[Piece]:
        """Its segments as they lie in a plane."""
        level = plane.level(self.points)
        return [Piece(self.source, segment, level) for segment in self.drawn_on(plane)]


def is_curve(placed: Placed) -> bool:
    """Meshes are stored as polylines too."""
    if placed.source.kind == "POLYLINE":
        return bool(placed.entity.is_2d_polyline or placed.entity.is_3d_polyline)
    return placed.source.kind in CURVES


def curve_of(placed: Placed) -> Curve | None:
    """None if the entity has no length."""
    entity, source, transform = placed.entity, placed.source, placed.transform
    dxf = entity.dxf
    if source.kind == "LINE":
        return _through(source, transform.points([dxf.start.xyz, dxf.end.xyz]))
    if source.kind == "SPLINE":
        return _spline(source, transform, entity)
    if source.kind == "ELLIPSE":
        axes = np.array([dxf.major_axis.xyz, entity.minor_axis.xyz, dxf.extrusion.xyz])
        frame = transform.after(Transform(axes, np.array(dxf.center.xyz)))
        return _in_frame(source, frame, _elliptic_arc(0, 1, 1j, dxf.start_param, dxf.end_param))
    if source.kind == "LWPOLYLINE":
        sides = _sides(entity.get_points("xyb"), entity.closed)
        return _in_frame(source, _own_frame(placed, dxf.elevation), sides)
    if source.kind == "POLYLINE":
        return _polyline(placed)
    angles = (dxf.start_angle, dxf.end_angle) if source.kind == "ARC" else (0, 360)
    return _in_frame(source, _own_frame(placed, dxf.center.z), _arc(_xy(dxf.center), abs(dxf.radius), *angles))


def hatch_boundaries(placed: Placed) -> list[Curve]:
    """Each boundary of a HATCH or MPOLYGON, with its edges in no sure order or direction."""
    frame = _own_frame(placed, placed.entity.dxf.elevation.z)
    boundaries = []
    for path in placed.entity.paths:
        if hasattr(path, "edges"):
            segments = [segment for edge in path.edges for segment in _hatch_edge(edge)]
        else:
            segments = _sides(path.vertices, closed=True)
        boundaries.append(_in_frame(placed.source, frame, segments))
    return [boundary for boundary in boundaries if boundary]


def _xy(point: Any) -> complex:
    return complex(point[0], point[1])


def _own_frame(placed: Placed, elevation: float) -> Transform:
    axes = object_axes(placed.entity)
    return placed.transform.after(Transform(axes, elevation * axes[2]))


def _in_frame(source: Source, frame: Transform, segments: Sequence[Segment]) -> Curve | None:
    """From segments in the XY plane of a frame."""
    if not segments:
        return None
    z = np.concatenate([segment.ends() if segment.straight else segment.point(SAMPLES) for segment in segments])

    def drawn_on(plane: Plane) -> list[Segment]:
        x_axis, y_axis, _ = plane.directions(frame.axes).tolist()
        origin = complex(plane.points(frame.origin))
        return [sheared(segment, x_axis, y_axis, origin) for segment in segments]

    return Curve(source, frame.points(np.column_stack([z.real, z.imag, np.zeros(len(z))])), drawn_on, measured=False)


def _through(source: Source, points: Real) -> Curve | None:
    """Straight lines through points in space."""
    if len(points) < 2 or (points == points[0]).all():
        return None

    def drawn_on(plane: Plane) -> list[Segment]:
        return _sides([(z.real, z.imag, 0) for z in plane.points(points).tolist()], closed=False)

    return Curve(source, points, drawn_on, measured=True)


def _sides(vertices: Sequence[Sequence[float]], closed: bool) -> list[Segment]:
    """From rows (x, y, bulge)."""
    rows = [*vertices, *vertices[:1]] if closed else vertices
    sides = (Side(_xy(start), _xy(end), float(start[2])) for start, end in itertools.pairwise(rows))
    return [side for side in sides if abs(side.end - side.start) > 1e-12 * abs(side.start)]


def _polyline(placed: Placed) -> Curve | None:
    entity = placed.entity
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & SPLINE_FRAME_VERTEX]
    if not vertices:
        return None
    if entity.is_3d_polyline:
        rows = [vertex.location.xyz for vertex in vertices]
        return _through(placed.source, placed.transform.points(rows + rows[:1] if entity.is_closed else rows))
    # Some programs leave the elevation out, and write it on each vertex.
    elevation = entity.dxf.elevation.z or vertices[0].location.z
    sides = _sides([(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in vertices], entity.is_closed)
    return _in_frame(placed.source, _own_frame(placed, elevation), sides)


def _sweep(start: float, end: float) -> float:
    """Counter-clockwise, in radians. Equal angles sweep nothing, and angles a turn apart sweep all of it."""
    if abs(end - start) < NO_SWEEP:
        return 0.0
    if abs(abs(end - start) - math.tau) < WHOLE_TURN_SLACK and end > start:
        return math.tau
    sweep = (end - start) % math.tau
    return math.tau if sweep < NO_SWEEP or sweep > math.tau - WHOLE_TURN_SLACK else sweep


def _arc(centre: complex, radius: float, start_degrees: float, end_degrees: float) -> list[Segment]:
    start, end = math.radians(start_degrees), math.radians(end_degrees)
    sweep = _sweep(start, end)
    if not sweep or not radius:
        return []
    if sweep == math.tau:
        return [EllipticArc(centre, radius, 1j * radius, math.pi / 2, math.tau)]
    first, last = (centre + radius * complex(math.cos(angle), math.sin(angle)) for angle in (start, end))
    return [Side(first, last, math.tan(sweep / 4))]


def _elliptic_arc(centre: complex, major: complex, minor: complex, start: float, end: float) -> list[Segment]:
    # Programs that write a whole ellipse often give it equal parameters.
    return [EllipticArc(centre, major, minor, start, _sweep(start, end) or math.tau)]


def _hatch_edge(edge: Any) -> list[Segment]:
    kind = edge.type.name
    if kind == "LINE":
        return _sides([(*edge.start, 0), (*edge.end, 0)], closed=False)
    if kind == "ARC":
        return _arc(_xy(edge.center), edge.radius, edge.start_angle, edge.end_angle)
    if kind == "ELLIPSE":
        major = _xy(edge.major_axis)
        return _elliptic_arc(_xy(edge.center), major, 1j * edge.ratio * major, edge.start_param, edge.end_param)
    nurbs = _Nurbs.of(edge.construction_tool())
    return nurbs.segments(as_complex(nurbs.controls))


@dataclass(frozen=True, eq=False)
class _Nurbs:
    knots: Real
    controls: Real
    degree: int
    weights: Real | None = None

    @classmethod
    def of(cls, curve: Any) -> "_Nurbs":
        """From ezdxf's BSpline."""
        weights = np.array(curve.weights()) if len(curve.weights()) else None
        return cls(np.array(curve.knots()), np.array([row.xyz for row in curve.control_points]), curve.degree, weights)

    @classmethod
    def closed_through(cls, points: Real) -> "_Nurbs":
        """The periodic cubic through points, spaced by their chords."""
        from scipy.interpolate import make_interp_spline

        ring = np.vstack([points, points[:1]]) - points[0]
        chords = np.linalg.norm(np.diff(ring, axis=0), axis=1)
        apart = chords > 1e-9 * chords.sum()  # the first point is often given again at the end
        ring = np.vstack([ring[:-1][apart], ring[:1]])
        curve = make_interp_spline(np.append(0, chords[apart].cumsum()), ring, k=3, bc_type="periodic")
        return cls(np.asarray(curve.t), points[0] + np.asarray(curve.c), 3)

    def segments(self, controls: Complex) -> list[Segment]:
        """With the given control points, cut wherever the tangent or the curvature may jump."""
        knots, degree = self.knots, self.degree
        values, repeats = np.unique(knots[degree:-degree], return_counts=True)
        repeats[[0, -1]] = degree
        cuts = values[repeats >= degree - 1]
        return [Spline((knots - a) / (b - a), controls, degree, self.weights) for a, b in itertools.pairwise(cuts)]


def _spline(source: Source, transform: Transform, entity: Any) -> Curve | None:
    by_controls = len(entity.control_points) > 0
    if not by_controls:
        # A point that was picked twice leaves a chord of no length, which no curve can be fitted along.
        entity.fit_points = [point for point, _ in itertools.groupby(map(tuple, entity.fit_points))]
        if len(entity.fit_points) < 2:
            return None
    if entity.closed and not by_controls and len(set(map(tuple, entity.fit_points))) > 2:
        nurbs = _Nurbs.closed_through(np.array(entity.fit_points))  # ezdxf would leave it open
    else:
        nurbs = _Nurbs.of(entity.construction_tool())
    controls = transform.points(nurbs.controls)

    def along(coordinates: Real) -> Real:
        spans = nurbs.segments(coordinates.astype(complex))
        t = np.linspace(0, 1, len(SAMPLES) + 2 * len(controls) // len(spans))
        return np.concatenate([span.point(t).real for span in spans])

    points = np.column_stack([along(coordinates) for coordinates in controls.T])
    if (points == points[0]).all():
        return None
    return Curve(source, points, lambda plane: nurbs.segments(plane.points(controls)), measured=True)
