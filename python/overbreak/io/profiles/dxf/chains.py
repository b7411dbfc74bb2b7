"""Finding which loose segments of a drawing follow one another. Nothing here moves them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from overbreak.arrays import Complex, Real, as_rows
from overbreak.geometry.segments import Segment
from overbreak.io.profiles.dxf.pieces import point_at, points_along, traced, velocity_at
from overbreak.io.profiles.rounding import end_play

# Ends this near, as a share of the longer segment, are one point even with no play.
SNAP = 1e-3
# No gap is closed that is wider than this share of the shorter segment.
MAX_GAP_SHARE = 0.5
MAX_PLAY = 0.1  # m; the ends of a nearly flat arc could otherwise reach for metres
NEIGHBOURS = 6

Meeting = dict[int, set[int]]  # the edges at each vertex
Step = tuple[int, int]  # a vertex, and the edge that leaves it


@dataclass(frozen=True)
class Chain:
    """Segments in order and turned to run one way, with their gaps, and their numbers in the network."""

    segments: list[Segment]
    edges: list[int]
    first_vertex: int
    last_vertex: int
    branched: bool = False  # whether there was more than one way round


def _vertices(ends: Complex, lengths: Real, play: Real) -> list[int]:
    """For each end, the end that stands for all that meet it. Ends 2k and 2k + 1 are those of segment k."""
    xy = as_rows(ends)
    distance, near = (np.asarray(part) for part in KDTree(xy).query(xy, min(NEIGHBOURS, len(xy))))
    own, other = np.arange(len(ends))[:, None] // 2, near // 2
    reach = np.maximum(SNAP * np.maximum(lengths[own], lengths[other]), play[own] + play[other])
    reach = np.minimum(reach, MAX_GAP_SHARE * np.minimum(lengths[own], lengths[other]))
    rows, ranks = np.nonzero((distance <= reach) & (own != other))
    links = np.column_stack([rows, near[rows, ranks]])[np.argsort(distance[rows, ranks], kind="stable")]

    # Nearest first, and never so as to shrink a short segment to a point.
    groups = DisjointSet(range(len(ends)))
    for end, neighbour in links.tolist():
        if groups.connected(end, neighbour):
            continue
        smaller, larger = sorted((end, neighbour), key=groups.subset_size)
        if not any(groups.connected(member ^ 1, larger) for member in groups.subset(smaller)):
            groups.merge(end, neighbour)
    return [groups[end] for end in range(len(ends))]


class Network:
    """Segments as the edges of a graph whose vertices are the places where their ends meet.

    Ends meet across `play_share` of the gap that rounding can leave. Of a segment that was drawn twice, only the first
    is in the graph.
    """

    def __init__(self, segments: Sequence[Segment], play_share: float) -> None:
        self.segments = segments
        self.play = play_share * np.array([min(end_play(segment), MAX_PLAY) for segment in segments])
        self._points = np.array([segment.ends() for segment in segments]).ravel()
        middles = np.array([_middle(segment) for segment in segments])
        self.lengths = np.abs(self._points[::2] - middles) + np.abs(self._points[1::2] - middles)  # roughly
        vertices = _vertices(self._points, self.lengths, self.play)
        self.ends = list(zip(vertices[::2], vertices[1::2], strict=True))
        self.meeting: Meeting = defaultdict(set)
        self._copies: dict[int, list[int]] = defaultdict(list)
        for edge, (a, b) in enumerate(self.ends):
            alongside = self.meeting[a] & self.meeting[b]
            if twins := [other for other in alongside if abs(middles[other] - middles[edge]) < self._reach(edge)]:
                self._copies[min(twins)].append(edge)
            else:
                self.meeting[a].add(edge)
                self.meeting[b].add(edge)

    def _reach(self, edge: int) -> float:
        return float(max(SNAP * self.lengths[edge], 2 * self.play[edge]))

    def with_copies(self, edges: Iterable[int]) -> set[int]:
        """Some edges, and those that were drawn over them."""
        return {copy for edge in edges for copy in (edge, *self._copies[edge])}

    def position(self, vertex: int) -> complex:
        """Of a vertex, as x + iy."""
        return complex(self._points[vertex])

    def is_loose(self, vertex: int) -> bool:
        """Whether only one end lies at a vertex."""
        return len(self.meeting[vertex]) == 1

    def is_tip(self, vertex: int) -> bool:
        """Whether a vertex is a loose end, or one from which a line sets out again along itself."""
        edges = self.meeting[vertex]
        if len(edges) != 2:
            return len(edges) == 1
        first, second = (velocity_at(self._leaving(vertex, edge), 0) for edge in edges)
        return bool(abs(np.angle(first * second.conjugate())) < SNAP)

    def groups(self) -> list[list[int]]:
        """The edges that hang together."""
        return self._groups(self.meeting)

    def runs(self) -> Iterator[Chain]:
        """Every chain that runs from one loose end or branch to another."""
        seen: set[int] = set()
        for vertex, edges in self.meeting.items():
            for edge in sorted(edges) if len(edges) != 2 else []:
                if edge not in seen:
                    chain = self._chain(self._walk(self.meeting, vertex, edge))
                    seen.update(chain.edges)
                    yield chain

    def open_chains(self) -> Iterator[Chain]:
        """Those that run between two loose ends."""
        return (run for run in self.runs() if self.is_loose(run.first_vertex) and self.is_loose(run.last_vertex))

    def loops(self) -> Iterator[Chain]:
        """Closed chains, without dead ends. Where lines divide a loop, as a centre line does, it is the outer one."""
        meeting = self._without_dead_ends
        for edges in self._groups(meeting):
            if all(len(meeting[vertex]) == 2 for edge in edges for vertex in self.ends[edge]):
                yield self._chain(self._walk(meeting, self.ends[edges[0]][0], edges[0]))
            else:
                for steps in self._simple_loops(self._outer_walk(meeting, edges)):
                    branches = sum(len(meeting[vertex]) > 2 for vertex, _ in steps)
                    yield self._chain(steps, branched=branches > 1)

    @cached_property
    def _without_dead_ends(self) -> Meeting:
        meeting = {vertex: set(edges) for vertex, edges in self.meeting.items()}
        self._prune(meeting)
        # Two edges that leave a vertex along one another have no order round it.
        for edges in meeting.values():
            for edge in self._overdrawn(edges) if len(edges) > 2 else []:
                for vertex in self.ends[edge]:
                    meeting[vertex].discard(edge)
        self._prune(meeting)
        return meeting

    def _prune(self, meeting: Meeting) -> None:
        loose = [vertex for vertex, edges in meeting.items() if len(edges) == 1]
        while loose:
            for edge in list(meeting[loose.pop()]):
                for vertex in self.ends[edge]:
                    meeting[vertex].discard(edge)
                    if len(meeting[vertex]) == 1:
                        loose.append(vertex)

    def _overdrawn(self, edges: set[int]) -> list[int]:
        """Those of some edges that lie along a longer one."""
        by_length = sorted(edges, key=lambda edge: self.lengths[edge])
        lines = [traced([self.segments[edge]]) for edge in by_length]
        found = []
        for place, edge in enumerate(by_length[:-1]):
            samples = shapely.points(as_rows(self.segments[edge].point(np.linspace(0, 1, 5))))
            reach = min(self._reach(edge), MAX_GAP_SHARE * self.lengths[edge] / 2)
            if any(shapely.distance(samples, longer).max() < reach for longer in lines[place + 1 :]):
                found.append(edge)
        return found

    def _groups(self, meeting: Meeting) -> list[list[int]]:
        groups = []
        seen: set[int] = set()
        for first, (start, _) in enumerate(self.ends):
            if first in seen or first not in meeting[start]:
                continue
            group = [first]
            seen.add(first)
            for edge in group:  # it grows on the way
                for vertex in self.ends[edge]:
                    group += meeting[vertex] - seen
                    seen |= meeting[vertex]
            groups.append(sorted(group))
        return groups

    def _far_end(self, vertex: int, edge: int) -> int:
        return sum(self.ends[edge]) - vertex

    def _leaving(self, vertex: int, edge: int) -> Segment:
        return self.segments[edge] if self.ends[edge][0] == vertex else self.segments[edge].reversed()

    def _chain(self, steps: list[Step], branched: bool = False) -> Chain:
        segments = [self._leaving(*step) for step in steps]
        return Chain(segments, [edge for _, edge in steps], steps[0][0], self._far_end(*steps[-1]), branched)

    def _walk(self, meeting: Meeting, start: int, edge: int) -> list[Step]:
        """From a vertex along an edge, and on through vertices where just two edges meet."""
        steps = [(start, edge)]
        while (vertex := self._far_end(*steps[-1])) != start and len(meeting[vertex]) == 2:
            (edge,) = meeting[vertex] - {edge}
            steps.append((vertex, edge))
        return steps

    def _fan(self, vertex: int, edges: set[int]) -> list[int]:
        """The edges at a vertex, counter-clockwise. Each is sighted some way along, where tangent ones have parted."""
        if len(edges) == 2:
            return list(edges)
        sight = min(self.lengths[edge] for edge in edges) / 4

        def bearing(edge: int) -> float:
            segment = self._leaving(vertex, edge)
            return float(np.angle(point_at(segment, sight / self.lengths[edge]) - segment.ends()[0]))

        return sorted(edges, key=bearing)

    def _outer_walk(self, meeting: Meeting, edges: list[int]) -> list[Step]:
        """Turning left at every vertex goes counter-clockwise round each face, and clockwise round the outside."""
        steps = [(vertex, edge) for edge in edges for vertex in self.ends[edge]]
        fans = {vertex: self._fan(vertex, meeting[vertex]) for vertex in {vertex for vertex, _ in steps}}
        faces = []
        seen: set[Step] = set()
        for step in steps:
            face = []
            while step not in seen:
                seen.add(step)
                face.append(step)
                vertex = self._far_end(*step)
                step = vertex, fans[vertex][fans[vertex].index(step[1]) - 1]
            if face:
                faces.append(face)
        return min(faces, key=self._signed_area)

    def _signed_area(self, steps: list[Step]) -> float:
        z = points_along([self._leaving(*step) for step in steps])
        z = z - z[0]
        return float((z[:-1].conj() * z[1:]).imag.sum() / 2)

    def _simple_loops(self, walk: list[Step]) -> Iterator[list[Step]]:
        """A closed walk, cut wherever it comes back to a vertex. An edge that only links two loops is in neither."""
        path: list[Step] = []
        places: dict[int, int] = {}
        for step in walk:
            places[step[0]] = len(path)
            path.append(step)
            if (place := places.get(self._far_end(*step))) is not None:
                loop = path[place:]
                del path[place:]
                for vertex, _ in loop:
                    del places[vertex]
                if len({edge for _, edge in loop}) == len(loop):
                    yield loop


def _middle(segment: Segment) -> complex:
    return sum(segment.ends()) / 2 if segment.straight else point_at(segment, 0.5)
