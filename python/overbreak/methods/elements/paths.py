"""The lines that a mesh must follow, and the edges that they are cut into."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Protocol

import numpy as np
import shapely

from overbreak.arrays import Complex, Real, as_rows
from overbreak.geometry.profile import Profile

CHORD_CUTS = 8  # of each of an outline's chords, for a polyline that is true to about 1e-5 of its size


class Role(Enum):
    """What an edge stands for."""

    SURFACE = auto()  # where it is free
    CLAMP = auto()  # where it is held
    SIDE = auto()
    BOTTOM = auto()
    FACE = auto()  # a wall, or the inner face of a ring
    INTERFACE = auto()  # between two layers, or round a zone
    SEAM = auto()  # within one material, as where the initial stress has a kink
    WATER = auto()  # the water table, across the openings


class Path(Protocol):
    """A line, by its arc length s."""

    def at(self, s: Real) -> tuple[Complex, Complex]:
        """Points, and unit tangents."""

    def curvature(self, s: Real) -> Real:
        """Positive to the left."""

    def nearest(self, z: complex) -> float:
        """The s of the point that is nearest to z."""

    def stations(self, first: float, last: float) -> Real:
        """From first to last, close enough together to show its shape."""


@dataclass(frozen=True)
class Straight:
    """A straight line."""

    start: complex
    direction: complex

    def at(self, s: Real) -> tuple[Complex, Complex]:
        return self.start + s * self.direction, np.full(s.shape, self.direction)

    def curvature(self, s: Real) -> Real:
        return np.zeros(s.shape)

    def nearest(self, z: complex) -> float:
        return ((z - self.start) / self.direction).real

    def stations(self, first: float, last: float) -> Real:
        return np.array([first, last])


@dataclass(frozen=True, eq=False)
class Round:
    """A profile's outline, from the start of its first segment."""

    profile: Profile

    @cached_property
    def _stations(self) -> Real:
        curve = self.profile.outline.curve
        return curve.arc_length(self._places)

    @cached_property
    def _places(self) -> Real:
        ends = self.profile.outline.curve.chord_places
        return np.interp(np.arange((len(ends) - 1) * CHORD_CUTS + 1) / CHORD_CUTS, np.arange(len(ends)), ends)

    def at(self, s: Real) -> tuple[Complex, Complex]:
        z, tangent = self.profile.outline.along(np.ascontiguousarray(s).ravel(), start=0.0)
        return (z + self.profile.origin).reshape(s.shape), tangent.reshape(s.shape)

    def curvature(self, s: Real) -> Real:
        _, slope, bend = self.profile.outline.curve.evaluate(np.interp(s, self._stations, self._places))
        return np.asarray((slope.conj() * bend).imag / np.abs(slope) ** 3)

    def nearest(self, z: complex) -> float:
        outline = self.profile.outline
        _, places = outline.project(np.array([z - self.profile.origin]))
        return float(outline.curve.arc_length(places)[0])

    def stations(self, first: float, last: float) -> Real:
        margin = 1e-6 * (last - first)
        between = self._stations[(self._stations > first + margin) & (self._stations < last - margin)]
        return np.concatenate([[first], between, [last]])


@dataclass(frozen=True, eq=False)
class Edge:
    """A stretch of a path, from s = first to s = last, with no corner or junction in it.

    Edges that meet have exactly the same end. That may lie a little off the path, which is then bent to reach it.
    """

    path: Path
    first: float
    last: float
    start: complex
    end: complex
    role: Role
    is_curved: bool = False
    opening: int | None = None
    face: int = 0  # as in Boundary

    @classmethod
    def between(cls, start: complex, end: complex, role: Role) -> "Edge":
        """A straight one."""
        length = abs(end - start)
        return cls(Straight(start, (end - start) / length), 0.0, length, start, end, role)

    @property
    def length(self) -> float:
        """Along its path."""
        return self.last - self.first

    def points(self, s: Real) -> Complex:
        """At arc lengths of its path."""
        share = (s - self.first) / self.length
        if not self.is_curved:
            return np.asarray(self.start + share * (self.end - self.start))
        on_path, _ = self.path.at(s)
        at_start, at_end = self._ends_off_path
        return np.asarray(on_path + at_start + share * (at_end - at_start))

    @cached_property
    def _ends_off_path(self) -> Complex:
        on_path, _ = self.path.at(np.array([self.first, self.last]))
        return np.asarray([self.start, self.end] - on_path)

    @cached_property
    def stations(self) -> Real:
        """Arc lengths that show its shape."""
        return self.path.stations(self.first, self.last) if self.is_curved else np.array([self.first, self.last])

    @cached_property
    def line(self) -> shapely.LineString:
        """It, as a fine polyline."""
        return shapely.LineString(as_rows(self.points(self.stations)))

    @cached_property
    def middle(self) -> complex:
        """The point halfway along it."""
        return complex(self.points(np.array([self.first + self.length / 2]))[0])

    def nearest(self, z: complex) -> float:
        """The arc length of its point that is nearest to z."""
        s = self.path.nearest(z)
        if self.first <= s <= self.last:
            return s
        return self.first if abs(z - self.start) < abs(z - self.end) else self.last

    def part(self, first: float, last: float, start: complex, end: complex) -> "Edge":
        """A shorter stretch of the same path."""
        return replace(self, first=first, last=last, start=start, end=end)


def edges_round(profile: Profile, role: Role, opening: int | None = None, face: int = 0) -> list[Edge]:
    """One for each segment. A lone segment is cut in two, so that no edge ends where it starts."""
    outline = profile.outline
    starts = outline.segment_starts.tolist()
    is_curved = [not segment.straight for segment in outline.segments]
    if len(starts) == 1:
        starts, is_curved = [0.0, outline.perimeter / 2], [True, True]
    path = Round(profile)
    nodes = path.at(np.array(starts))[0].tolist()
    ends = zip(starts, [*starts[1:], outline.perimeter], nodes, [*nodes[1:], nodes[0]], is_curved, strict=True)
    return [
        Edge(path, first, last, start, end, role, curved, opening, face) for first, last, start, end, curved in ends
    ]
