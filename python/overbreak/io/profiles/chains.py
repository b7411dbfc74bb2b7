"""Joining loose segments of a drawing end to end."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from overbreak.arrays import Complex
from overbreak.geometry.segments import Segment, Side

# Ends this near, as a share of the longer segment, are one point.
SNAP = 1e-3


class Network:
    """Segments as the edges of a graph whose vertices are their snapped ends."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self.segments = segments
        ends = np.array([segment.ends() for segment in segments]).ravel()
        middles = np.array([segment.point(np.array(0.5)) for segment in segments])
        lengths = np.repeat(np.abs(ends[::2] - middles) + np.abs(ends[1::2] - middles), 2)
        xy = np.column_stack([ends.real, ends.imag])
        distance, near = (np.asarray(part) for part in KDTree(xy).query(xy, min(5, len(xy))))
        pair = lengths[:, None], lengths[near]
        rows, ranks = np.nonzero(distance <= np.minimum(SNAP * np.maximum(*pair), 0.2 * np.minimum(*pair)))
        links = coo_array((np.ones(len(rows)), (rows, near[rows, ranks])), shape=(len(xy), len(xy)))
        vertex = connected_components(links, directed=False)[1]
        self.points: Complex = ends[np.unique(vertex, return_index=True)[1]]
        self.moved = np.abs(ends - self.points[vertex]).reshape(-1, 2).max(axis=1)
        self.ends: list[list[int]] = vertex.reshape(-1, 2).tolist()
        self.meeting: dict[int, set[int]] = defaultdict(set)
        for edge, (a, b) in enumerate(self.ends):
            twins = (other for other in self.meeting[a] & self.meeting[b])  # drawn twice
            if a != b and not any(abs(middles[other] - middles[edge]) < SNAP * lengths[2 * edge] for other in twins):
                self.meeting[a].add(edge)
                self.meeting[b].add(edge)

    def _walk(self, vertex: int, edge: int) -> tuple[list[Segment], list[int], int]:
        """Along vertices where just two edges meet. Returns the segments, their numbers and the last vertex."""
        chain, edges, start = [], [], vertex
        while True:
            a, b = self.ends[edge]
            segment = self.segments[edge] if a == vertex else self.segments[edge].reversed()
            (first, last), following = segment.ends(), a + b - vertex
            wanted = complex(self.points[vertex]), complex(self.points[following])
            factor = (wanted[1] - wanted[0]) / (last - first)
            chain.append(
                Side(*wanted, segment.bulge)
                if isinstance(segment, Side)
                else segment.mapped(factor, wanted[0] - factor * first)
            )
            edges.append(edge)
            vertex = following
            if vertex == start or len(self.meeting[vertex]) != 2:
                return chain, edges, vertex
            edge = sum(self.meeting[vertex]) - edge

    def open_chains(self) -> Iterator[tuple[list[Segment], list[int]]]:
        """Those that run between two loose ends."""
        for vertex, edges in list(self.meeting.items()):
            if len(edges) == 1:
                chain, numbers, last = self._walk(vertex, min(edges))
                if len(self.meeting[last]) == 1 and vertex < last:
                    yield chain, numbers

    def loops(self) -> Iterator[tuple[list[Segment], list[int]]]:
        """Closed chains, once dead ends such as centre lines are pruned. Pruning changes the graph."""
        loose = [vertex for vertex, edges in self.meeting.items() if len(edges) == 1]
        while loose:
            for edge in list(self.meeting[loose.pop()]):
                for vertex in self.ends[edge]:
                    self.meeting[vertex].discard(edge)
                    loose += [vertex] * (len(self.meeting[vertex]) == 1)
        seen: set[int] = set()
        for edge, (start, _) in enumerate(self.ends):
            if edge in self.meeting[start] and edge not in seen:
                chain, numbers, last = self._walk(start, edge)
                seen.update(numbers)
                if last == start:
                    yield chain, numbers

    def branches(self) -> list[complex]:
        return [complex(self.points[vertex]) for vertex, edges in self.meeting.items() if len(edges) > 2]
