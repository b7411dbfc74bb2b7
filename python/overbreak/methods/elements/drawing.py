"""All the edges of a model, cut where they meet, so that they touch only at their ends.

Walls and the box are drawn first, and never move. A later line gives way to those before it: where it runs along one,
or grazes it, that stretch is left out, so that no sliver of ground is too thin to mesh.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from overbreak.arrays import Complex
from overbreak.geometry.outline import Bounds
from overbreak.methods.elements.paths import Edge, Role, edges_round
from overbreak.methods.elements.site_lines import site_edges
from overbreak.problem import Problem

# Lines that come nearer than this share of the smallest opening or zone are taken to touch,
TOUCHING = 3e-4
TOUCHING_OF_RING = 0.1  # or than this share of the thinnest ring.
CROSSING_REACH = 20  # of that distance. Lines that take longer to cross, at under 3°, are taken to graze.
NEWTON_STEPS = 3
BOX = (Role.SURFACE, Role.CLAMP, Role.SIDE, Role.BOTTOM)


def touching_distance(problem: Problem) -> float:
    """In m."""
    sizes = [boundary.profile.size for boundary in problem.layout.boundaries]
    rings = [ring.least_thickness for opening in problem.openings for ring in opening.rings]
    return min(TOUCHING * min(sizes, default=problem.length_scale), TOUCHING_OF_RING * min(rings, default=np.inf))


def draw(problem: Problem, box: Bounds) -> list[Edge]:
    """The edges of the box, the openings, the layers and the zones."""
    straight = site_edges(problem, box)
    drawing = _Drawing(touching_distance(problem))
    for boundary in problem.layout.boundaries:
        if boundary.opening is not None:
            drawing.edges += edges_round(boundary.profile, Role.FACE, boundary.opening, boundary.face)
    drawing.add([edge for edge in straight if edge.role not in BOX])
    drawing.edges += [edge for edge in straight if edge.role in BOX]
    if problem.is_cut_by_water_table and not problem.layout.strata.slopes:
        drawing.add(_water_across_openings(problem))
    for zone in sorted(problem.zones, key=lambda zone: zone.profile.area):
        drawing.add(edges_round(zone.profile, Role.INTERFACE))

    def is_needed(edge: Edge) -> bool:
        if edge.role is Role.WATER:
            return any(opening.profile.distance(edge.middle.real, edge.middle.imag) < 0 for opening in problem.openings)
        return edge.role in BOX or box.bottom < edge.middle.imag < float(problem.surface.y_at(edge.middle.real))

    return _without_loose_ends([edge for edge in drawing.edges if is_needed(edge)])


def _water_across_openings(problem: Problem) -> list[Edge]:
    """What an opening's ground carried is integrated over it, so elements there must not straddle the water table."""
    level = problem.ground.water_table or 0.0
    ends = np.array([opening.profile.bounds[::2] for opening in problem.openings])
    margin = max(opening.profile.size for opening in problem.openings) / 10
    return [Edge.between(complex(ends.min() - margin, level), complex(ends.max() + margin, level), Role.WATER)]


def _without_loose_ends(edges: list[Edge]) -> list[Edge]:
    """An edge with a loose end parts no two faces. Nor does a second straight one between the same two nodes."""
    straight: dict[frozenset[complex], Edge] = {}
    for edge in edges:
        if not edge.is_curved:
            straight.setdefault(frozenset((edge.start, edge.end)), edge)
    edges = [edge for edge in edges if edge.is_curved] + list(straight.values())
    while True:
        nodes, counts = np.unique([(edge.start, edge.end) for edge in edges], return_counts=True)
        loose = set(nodes[counts == 1].tolist())
        if not loose:
            return edges
        edges = [edge for edge in edges if edge.start not in loose and edge.end not in loose]


class _Drawing:
    """Edges that touch only at their ends."""

    def __init__(self, touching: float) -> None:
        self.touching = touching
        self.edges: list[Edge] = []

    def add(self, new: Sequence[Edge]) -> None:
        """Edges that already touch each other only at their ends."""
        if not (new and self.edges):
            self.edges += new
            return
        lines = np.array([edge.line for edge in self.edges])
        tree = shapely.STRtree(lines)
        parts = []
        for edge in new:
            near = lines[tree.query(edge.line, "dwithin", self.touching)]
            parts += self._clear_parts(edge, shapely.MultiLineString(list(near))) if len(near) else [edge]
        self.edges += parts

    def _clear_parts(self, edge: Edge, obstacle: shapely.MultiLineString) -> list[Edge]:
        """The stretches of an edge that keep clear of the obstacle, each joined to it at its ends."""
        crossings = shapely.get_coordinates(edge.line.intersection(obstacle)).view(complex).ravel()
        clear = edge.line.difference(obstacle.buffer(self.touching))
        parts = []
        for line in [] if clear.is_empty else shapely.get_parts(clear):
            ends = sorted((shapely.get_coordinates(line)[[0, -1]] @ [1, 1j]).tolist(), key=edge.nearest)
            start, end = (self._end_node(edge, z, crossings, obstacle) for z in ends)
            first, last = edge.nearest(start), edge.nearest(end)
            if start != end and first < last:
                parts.append(edge.part(first, last, start, end))
        return parts

    def _end_node(self, edge: Edge, z: complex, crossings: Complex, obstacle: shapely.MultiLineString) -> complex:
        """For a clear stretch that stops at z: the edge's own end, or a junction with what stopped it."""
        for own_end in (edge.start, edge.end):
            if abs(z - own_end) < 1e-6 * self.touching and obstacle.distance(_point(z)) > self.touching:
                return own_end
        distances = np.abs(crossings - z)
        crosses = distances.min(initial=np.inf) < CROSSING_REACH * self.touching
        if crosses:
            z = complex(crossings[distances.argmin()])
        number = int(shapely.distance([other.line for other in self.edges], _point(z)).argmin())
        return self._node_on(number, _exact_crossing(edge, self.edges[number], z, self.touching) if crosses else z)

    def _node_on(self, number: int, z: complex) -> complex:
        """The point of an edge that is nearest to z. The edge is cut there, unless one of its ends will do."""
        edge = self.edges[number]
        s = edge.nearest(z)
        if min(s - edge.first, edge.last - s) < 2 * self.touching:
            return edge.start if s - edge.first < edge.last - s else edge.end
        node = complex(edge.points(np.array([s]))[0])
        self.edges[number] = edge.part(edge.first, s, edge.start, node)
        self.edges.append(edge.part(s, edge.last, node, edge.end))
        return node


def _point(z: complex) -> shapely.Point:
    return shapely.Point(z.real, z.imag)


def _exact_crossing(first: Edge, second: Edge, guess: complex, reach: float) -> complex:
    """From where their polylines cross to where the curves do, by crossing their tangents."""
    z = guess
    for _ in range(NEWTON_STEPS):
        ([a], [along_a]), ([b], [along_b]) = (edge.path.at(np.array([edge.nearest(z)])) for edge in (first, second))
        sine = (along_a * along_b.conjugate()).imag
        if abs(sine) < 1 / CROSSING_REACH:
            return guess
        z = complex(a + along_a * ((b - a) * along_b.conjugate()).imag / sine)
    return z if abs(z - guess) < reach else guess
