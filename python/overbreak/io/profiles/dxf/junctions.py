"""Where curves meet although their ends do not: at overshoots, at small gaps, and where one ends on another."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from overbreak.arrays import as_rows
from overbreak.geometry.segments import Segment
from overbreak.io.profiles.dxf.chains import Network
from overbreak.io.profiles.dxf.meeting import crossing, foot, is_glancing, tangent_point
from overbreak.io.profiles.dxf.pieces import Piece, point_at, stretch_of

# These are shares of the size of the chains that meet.
MAX_GAP = 0.01
MAX_OVERSHOOT = 0.12
# A long line, such as the ground's surface, counts as no more than this many times what it meets.
MAX_SIZE_RATIO = 3.0
WIDEST_GAP = 0.15  # m
# This bounds the work in a busy drawing. The largest chains come first.
MAX_MEETINGS = 2000

Spot = tuple[int, float]  # an edge, and a value of its parameter


@dataclass(frozen=True)
class Part:
    """A piece, by its number, between two values of its parameter. Those beyond 0 and 1 lengthen it."""

    number: int
    first: float = 0.0
    last: float = 1.0

    def segment(self, pieces: Sequence[Piece]) -> Segment:
        """The stretch of its piece that it covers."""
        return stretch_of(pieces[self.number].segment, self.first, self.last)


@dataclass(frozen=True)
class _Junction:
    """`miss` is how far apart the two spots are. At a `glancing` junction one curve runs along the other."""

    spots: tuple[Spot, Spot]
    point: complex
    miss: float
    glancing: bool


class Junctions:
    """The junctions among some pieces."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._network = Network([piece.segment for piece in pieces], play_share=1)
        self._lines = np.array([piece.line for piece in pieces])
        self._lengths = shapely.length(self._lines)
        self._sizes = np.zeros(len(pieces))  # of each piece's chain, and 0 for a copy
        boxes = shapely.bounds(self._lines)
        for group in self._network.groups():
            self._sizes[group] = (boxes[group, 2:].max(axis=0) - boxes[group, :2].min(axis=0)).max()
        self._edges = np.flatnonzero(self._sizes)
        self._tree = shapely.STRtree(self._lines[self._edges])
        self._junctions = self._distinct(self._candidates())

    def __bool__(self) -> bool:
        return bool(self._junctions)

    def with_copies(self, numbers: set[int]) -> set[int]:
        """The numbers of some parts, and of those that were drawn over them."""
        return self._network.with_copies(numbers)

    def parts(self, tees: bool) -> list[Part]:
        """The pieces cut at corners, where both curves end near by, and with `tees` also where only one does."""
        cuts = defaultdict(list)
        for junction in self._junctions:
            reach = MAX_OVERSHOOT * self._size(*(edge for edge, _ in junction.spots))
            ending = [min(t, 1 - t) * self._lengths[edge] <= reach for edge, t in junction.spots]
            if all(ending) or (any(ending) and (tees or junction.glancing)):
                for edge, t in junction.spots:
                    cuts[edge].append(t)
        return [part for edge in self._edges.tolist() for part in self._cut(edge, cuts[edge])]

    def _cut(self, edge: int, cuts: list[float]) -> Iterator[Part]:
        """A cut that is within play of another, or of an end, makes no part."""
        play = min(2 * self._network.play[edge] / self._lengths[edge], 0.25)
        start, end = self._network.ends[edge]
        stops = [0.0, 1.0]
        if cuts and min(cuts) < play and self._network.is_loose(start):
            stops[0] = min(cuts)
        if cuts and max(cuts) > 1 - play and self._network.is_loose(end):
            stops[1] = max(cuts)
        for t in sorted(cuts):
            if stops[-2] + play < t < stops[-1] - play:
                stops.insert(-1, t)
        return (Part(edge, first, last) for first, last in itertools.pairwise(stops))

    def _size(self, edge: int, other: int) -> float:
        smaller, larger = sorted(self._sizes[[edge, other]].tolist())
        return float(min(larger, MAX_SIZE_RATIO * smaller))

    def _play(self, edge: int, other: int) -> float:
        return float(min(self._network.play[[edge, other]].sum(), MAX_GAP * self._size(edge, other)))

    def _candidates(self) -> Iterator[_Junction]:
        meetings = [*self._crossings(), *self._ends_near_curves()]
        meetings.sort(key=lambda meeting: -self._size(meeting[0], meeting[1]))
        for edge, other, near in meetings[:MAX_MEETINGS]:
            if junction := self._junction_near(edge, other, near):
                yield junction

    def _crossings(self) -> Iterator[tuple[int, int, complex]]:
        ends = self._network.ends
        for edge, other in self._edges[self._tree.query(self._tree.geometries, "intersects")].T.tolist():
            both_straight = self._pieces[edge].segment.straight and self._pieces[other].segment.straight
            if edge < other and not (both_straight and {*ends[edge]} & {*ends[other]}):
                points = shapely.get_coordinates(shapely.intersection(self._lines[edge], self._lines[other]))
                # Curves that run together cross all along, and their ends tell more.
                for x, y in points.tolist() if len(points) <= 4 else []:
                    yield edge, other, complex(x, y)

    def _ends_near_curves(self) -> Iterator[tuple[int, int, complex]]:
        network = self._network
        edges = self._edges.repeat(2)
        vertices = np.array(network.ends)[self._edges].ravel().tolist()
        ends = np.array([self._pieces[edge].segment.ends() for edge in self._edges.tolist()]).ravel()
        short = self._lengths[edges] < MAX_OVERSHOOT * self._sizes[edges]
        within_a_trace = short & [len(network.meeting[vertex]) == 2 for vertex in vertices]
        tried = np.flatnonzero(~within_a_trace)
        # Both curves may stop short of their junction.
        reach = 2 * np.minimum(MAX_GAP * MAX_SIZE_RATIO * self._sizes[edges[tried]], WIDEST_GAP)
        rows, near = self._tree.query(np.asarray(shapely.points(as_rows(ends[tried]))), "dwithin", reach)
        for end, other in sorted(zip(tried[rows].tolist(), self._edges[near].tolist(), strict=True)):
            if other not in network.meeting[vertices[end]]:
                yield int(edges[end]), other, complex(ends[end])

    def _junction_near(self, edge: int, other: int, near: complex) -> _Junction | None:
        shared = {*self._network.ends[edge]} & {*self._network.ends[other]}
        if any(abs(self._network.position(vertex) - near) <= self._play(edge, other) for vertex in shared):
            return None
        first, second = self._pieces[edge].segment, self._pieces[other].segment
        s, t = self._parameter(edge, near), self._parameter(other, near)
        t = foot(second, point_at(first, s), t)
        for found in (crossing(first, s, second, t), tangent_point(first, s, second, t), (s, t)):
            junction = self._junction((edge, found[0]), (other, found[1])) if found else None
            if junction and abs(junction.point - near) <= MAX_OVERSHOOT * self._size(edge, other):
                return junction
        return None

    def _parameter(self, edge: int, near: complex) -> float:
        segment = self._pieces[edge].segment
        if near in (ends := segment.ends()):
            return float(ends.index(near))
        t = np.linspace(0, 1, 2 if segment.straight else 16 * len(segment.breaks()))
        return foot(segment, near, float(t[np.abs(segment.point(t) - near).argmin()]))

    def _junction(self, spot: Spot, other: Spot) -> _Junction | None:
        """If the spots are one point, and each is on its piece or a small gap beyond a loose end."""
        play = self._play(spot[0], other[0])
        gap = min(MAX_GAP * self._size(spot[0], other[0]), WIDEST_GAP)
        for edge, t in (spot, other):
            nearer_end = self._network.ends[edge][int(t > 0.5)]
            if max(-t, t - 1) * self._lengths[edge] > (gap if self._network.is_loose(nearer_end) else play):
                return None
        point, other_point = (point_at(self._pieces[edge].segment, t) for edge, t in (spot, other))
        miss = abs(point - other_point)
        glancing = is_glancing(self._pieces[spot[0]].segment, spot[1], self._pieces[other[0]].segment, other[1])
        return _Junction((spot, other), point, miss, glancing) if miss <= play else None

    def _distinct(self, candidates: Iterator[_Junction]) -> list[_Junction]:
        """Where two curves overlap, both ends suggest a junction. The closer fit is the one that was meant."""
        by_pair: dict[frozenset[int], list[_Junction]] = defaultdict(list)
        for junction in sorted(candidates, key=lambda junction: junction.miss):
            edges = [edge for edge, _ in junction.spots]
            taken = by_pair[frozenset(edges)]
            reach = min(MAX_OVERSHOOT * self._size(*edges), self._lengths[edges].min() / 2)
            if all(abs(junction.point - other.point) > reach for other in taken):
                taken.append(junction)
        return [junction for junctions in by_pair.values() for junction in junctions]
