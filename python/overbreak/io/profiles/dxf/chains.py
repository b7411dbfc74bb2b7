"""Finding which loose segments of a drawing follow one another. Nothing here moves them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from overbreak.arrays import Complex, Real
from overbreak.geometry.segments import Segment

# Ends this near, as a share of the longer segment, are one point even with no play.
SNAP = 1e-3
# No gap is closed that is wider than this share of the shorter segment.
MAX_GAP_SHARE = 0.5
NEIGHBOURS = 6

Meeting = dict[int, set[int]]  # the edges at each vertex


@dataclass(frozen=True)
class Chain:
    """Segments in order and turned to run one way, with their gaps, and their numbers in the network."""

    segments: list[Segment]
    edges: list[int]
    first_vertex: int
    last_vertex: int


def _vertices(ends: Complex, lengths: Real, play: Real) -> list[int]:
    """For each end, the end that stands for all that meet it. Ends 2k and 2k + 1 are those of segment k."""
    xy = np.column_stack([ends.real, ends.imag])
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

    `play` is how far each segment's ends may be from where they were meant to be. Of a segment that was drawn twice,
    only the first is in the graph.
    """

    def __init__(self, segments: Sequence[Segment], play: Sequence[float]) -> None:
        self.segments = segments
        self._points = np.array([segment.ends() for segment in segments]).ravel()
        middles = np.array([segment.point(np.array(0.5)) for segment in segments])
        lengths = np.abs(self._points[::2] - middles) + np.abs(self._points[1::2] - middles)
        vertices = _vertices(self._points, lengths, np.array(play))
        self._ends = list(zip(vertices[::2], vertices[1::2], strict=True))
        self._meeting: Meeting = defaultdict(set)
        self._copies: dict[int, list[int]] = defaultdict(list)
        for edge, (a, b) in enumerate(self._ends):
            reach = max(SNAP * lengths[edge], 2 * play[edge])
            alongside = self._meeting[a] & self._meeting[b]
            if twins := [other for other in alongside if abs(middles[other] - middles[edge]) < reach]:
                self._copies[min(twins)].append(edge)
            else:
                self._meeting[a].add(edge)
                self._meeting[b].add(edge)

    def with_copies(self, chain: Chain) -> set[int]:
        """A chain's edges, and those that were drawn over them."""
        return {copy for edge in chain.edges for copy in (edge, *self._copies[edge])}

    def runs(self) -> Iterator[Chain]:
        """Every chain that runs from one loose end or branch to another."""
        seen: set[int] = set()
        for vertex, edges in self._meeting.items():
            for edge in sorted(edges) if len(edges) != 2 else []:
                if edge not in seen:
                    chain = self._walk(self._meeting, vertex, edge)
                    seen.update(chain.edges)
                    yield chain

    def open_chains(self) -> Iterator[Chain]:
        """Those that run between two loose ends."""
        for chain in self.runs():
            if len(self._meeting[chain.first_vertex]) == len(self._meeting[chain.last_vertex]) == 1:
                yield chain

    def loops(self) -> Iterator[Chain]:
        """Closed chains, leaving out dead ends such as centre lines."""
        seen: set[int] = set()
        for edge, (start, _) in enumerate(self._ends):
            if edge in self._pruned[start] and edge not in seen:
                chain = self._walk(self._pruned, start, edge)
                seen.update(chain.edges)
                if chain.last_vertex == start:
                    yield chain

    def branches(self) -> list[complex]:
        """Where more than two segments meet, not counting dead ends."""
        return [complex(self._points[vertex]) for vertex, edges in self._pruned.items() if len(edges) > 2]

    @cached_property
    def _pruned(self) -> Meeting:
        meeting = {vertex: set(edges) for vertex, edges in self._meeting.items()}
        loose = [vertex for vertex, edges in meeting.items() if len(edges) == 1]
        while loose:
            for edge in list(meeting[loose.pop()]):
                for vertex in self._ends[edge]:
                    meeting[vertex].discard(edge)
                    if len(meeting[vertex]) == 1:
                        loose.append(vertex)
        return meeting

    def _walk(self, meeting: Meeting, start: int, edge: int) -> Chain:
        """From a vertex along an edge, and on through vertices where just two edges meet."""
        segments, edges, vertex = [], [], start
        while True:
            a, b = self._ends[edge]
            segments.append(self.segments[edge] if a == vertex else self.segments[edge].reversed())
            edges.append(edge)
            vertex = b if a == vertex else a
            if vertex == start or len(meeting[vertex]) != 2:
                return Chain(segments, edges, start, vertex)
            (edge,) = meeting[vertex] - {edge}
