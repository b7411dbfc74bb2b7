"""The closed rings that loose pieces make, end to end or once they are cut at their junctions."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from overbreak.checks import place
from overbreak.geometry.segments import Segment, Side
from overbreak.geometry.tangency import gaps
from overbreak.io.profiles.dxf.chains import Chain, Network
from overbreak.io.profiles.dxf.junctions import Junctions, Part
from overbreak.io.profiles.dxf.leftovers import OVERSHOOT
from overbreak.io.profiles.dxf.pieces import Piece, enclosed, point_at, points_along, size_of, traced

# Shares of the play that rounding allows. The least is tried first, so that outlines drawn close together stay apart.
PLAY_SHARES = (0.0, 0.4, 1.0)
# A gap over this share of a loop's size was meant, as in a letter or a symbol.
MAX_LOOP_GAP = 0.02
# A gap over this is more than rounding or a missed snap leaves.
SURE_GAP = 0.03  # m
# An arch's feet are in this share of its height from the bottom, and this share of its width apart.
FEET_LEVEL = 0.1
FEET_APART = 0.25
LEVEL_FLOOR = 0.002  # a guessed invert that slopes more is in doubt
MAX_FEET = 6  # the lowest loose ends that are tried


@dataclass(frozen=True, eq=False)
class Ring:
    """Segments in order round an outline, perhaps with gaps, and the piece that each is or was cut from.

    A `plain` ring needed no more than its ends joined. `used` holds its pieces and their copies, and `offcuts` what was
    trimmed from them.
    """

    segments: list[Segment]
    pieces: list[Piece]
    used: frozenset[Piece]
    plain: bool
    offcuts: tuple[Segment, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    halves: tuple["Ring", ...] = ()  # that it was joined from

    @cached_property
    def region(self) -> shapely.Polygon:
        """What it encloses."""
        return enclosed(self.segments)

    @property
    def size(self) -> float:
        """The greater of its width and height, in m."""
        return size_of(self.region)

    @property
    def long_offcuts(self) -> list[Segment]:
        """Those that are more than overshoots."""
        return [offcut for offcut in self.offcuts if traced([offcut]).length > OVERSHOOT * self.size]

    @property
    def floor(self) -> Segment | None:
        """The straight invert that was put under an open arch."""
        return next((side for side, piece in zip(self.segments, self.pieces, strict=True) if piece.floor), None)


def unused(pieces: Iterable[Piece], rings: Iterable[Ring]) -> list[Piece]:
    """The pieces that none of the rings has used."""
    used = {piece for ring in rings for piece in ring.used}
    return [piece for piece in pieces if piece not in used]


def joined_rings(pieces: list[Piece]) -> list[Ring]:
    """Those whose pieces follow one another end to end."""
    rings: list[Ring] = []
    for play_share in PLAY_SHARES:
        # Again and again, since one ring may lie inside another and be tied to it.
        while pieces and (found := list(_Cut(pieces).rings(play_share))):
            rings += found
            pieces = unused(pieces, found)
    return rings


def trimmed_rings(pieces: list[Piece]) -> list[Ring]:
    """Those that close at junctions. Corners come first, so that a line across two outlines does not make them one."""
    rings: list[Ring] = []
    junctions = None
    for tees in (False, True):
        while len(pieces) > 1:
            junctions = Junctions(pieces) if junctions is None else junctions
            found = list(_Cut(pieces, junctions, tees).rings()) if junctions else []
            if not found:
                break
            rings += found
            pieces = unused(pieces, found)
            junctions = None
    return rings


def outer_rings(pieces: list[Piece]) -> list[Ring]:
    """The largest that close at any junction."""
    return list(_Cut(pieces, Junctions(pieces), tees=True).rings()) if len(pieces) > 1 else []


def open_arches(pieces: list[Piece]) -> list[Ring]:
    """Those that lack only a floor, each with a straight one."""
    if not pieces:
        return []
    return list(_Cut(pieces, Junctions(pieces)).arches())


def lacks_only_a_floor(chain: Sequence[Segment]) -> bool:
    """Whether both ends are at the bottom, and well apart."""
    z = points_along(chain)
    at_bottom = max(z[0].imag, z[-1].imag) < z.imag.min() + FEET_LEVEL * np.ptp(z.imag)
    return bool(at_bottom and abs(z[0] - z[-1]) > FEET_APART * np.ptp(z.real) > 0)


class _Cut:
    """Pieces as parts: whole, or cut at their junctions."""

    def __init__(self, pieces: list[Piece], junctions: Junctions | None = None, tees: bool = False) -> None:
        self._pieces = list(pieces)
        self._junctions = junctions
        self._parts = [Part(k) for k in range(len(pieces))] if junctions is None else junctions.parts(tees)
        self._segments = [part.segment(pieces) for part in self._parts]
        self._parts_of: dict[int, list[int]] = {}
        for edge, part in enumerate(self._parts):
            self._parts_of.setdefault(part.number, []).append(edge)

    def rings(self, play_share: float = 1.0) -> Iterator[Ring]:
        network = Network(self._segments, play_share)
        for loop in network.loops():
            ring = self._ring(loop.segments, loop.edges, network.with_copies(loop.edges), loop.branched)
            if _is_sound(ring, play_share):
                yield ring

    def arches(self) -> Iterator[Ring]:
        network = Network(self._segments, play_share=1)
        for group in network.groups():
            if len(group) == 1 and self._segments[group[0]].straight:
                continue
            feet = {vertex for edge in group for vertex in network.ends[edge] if network.is_tip(vertex)}
            lowest = sorted(map(network.position, sorted(feet)), key=lambda foot: foot.imag)[:MAX_FEET]
            trials = (self._arch(network, group, Side(*pair)) for pair in itertools.combinations(lowest, 2))
            if arches := [arch for arch in trials if arch]:
                yield max(arches, key=lambda arch: arch.region.area)

    def _arch(self, network: Network, group: list[int], floor: Side) -> Ring | None:
        """The ring that a floor closes with some edges, if it lies at the bottom."""
        floored = Network([*(self._segments[edge] for edge in group), floor], play_share=1)
        loop = next((loop for loop in floored.loops() if len(group) in loop.edges), None)
        if loop is None:
            return None
        wall = _after(loop, len(group))
        if not lacks_only_a_floor(wall.segments):
            return None
        edges = [group[edge] for edge in wall.edges]
        ring = self._ring(wall.segments, edges, network.with_copies(edges), branched=True)
        start, end = wall.segments[0].ends()[0], wall.segments[-1].ends()[1]
        note = f"The outline is open from {place(start)} to {place(end)}; a straight invert closes it."
        floor = Side(end, start)
        pieces = [*ring.pieces, Piece(ring.pieces[0].source, floor, ring.pieces[0].level, floor=True)]
        segments = [*ring.segments, floor]
        doubts = ring.warnings
        if (step := abs(end.imag - start.imag)) > LEVEL_FLOOR * abs(end - start):
            doubts += (f"The open arch's feet differ in level by {step:.2g} m, so its invert slopes. Draw the invert.",)
        arch = Ring(segments, pieces, ring.used, False, ring.offcuts, (note, *ring.notes), doubts)
        return arch if not arch.region.is_empty else None

    def _ring(self, segments: list[Segment], edges: list[int], with_copies: set[int], branched: bool) -> Ring:
        numbers = {self._parts[edge].number for edge in with_copies}
        if self._junctions is None:
            used = frozenset(self._pieces[number] for number in numbers)
            return Ring(segments, [self._pieces[edge] for edge in edges], used, plain=not branched)
        used = frozenset(self._pieces[number] for number in self._junctions.with_copies(numbers))
        spare = [edge for number in numbers for edge in self._parts_of[number] if edge not in with_copies]
        parts = self._rejoined(segments, edges)
        segments = [part.segment(self._pieces) for part in parts]
        pieces = [self._pieces[part.number] for part in parts]
        offcuts = tuple(self._segments[edge] for edge in spare)
        return Ring(segments, pieces, used, False, offcuts, *self._repairs(parts))

    def _rejoined(self, segments: list[Segment], edges: list[int]) -> list[Part]:
        """The parts as they are walked, with those of one piece made one again."""
        joined: list[Part] = []
        for segment, edge in zip(segments, edges, strict=True):
            part = self._parts[edge]
            if segment is not self._segments[edge]:
                part = Part(part.number, part.last, part.first)
            if joined and (joined[-1].number, joined[-1].last) == (part.number, part.first):
                part = Part(part.number, joined.pop().first, part.last)
            joined.append(part)
        if len(joined) > 1 and (joined[-1].number, joined[-1].last) == (joined[0].number, joined[0].first):
            joined[0] = Part(joined[0].number, joined.pop().first, joined[0].last)
        return joined

    def _repairs(self, parts: list[Part]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Notes of the ends that were moved, and a warning if a wide gap was closed."""
        trimmed = 0
        widest, where = 0.0, 0j
        for part in parts:
            segment = self._pieces[part.number].segment
            low, high = sorted((part.first, part.last))
            for t, beyond, end in zip((low, high), (-low, high - 1), segment.ends(), strict=True):
                moved = abs(point_at(segment, t) - end)
                trimmed += beyond < 0 and moved > 1e-6
                if beyond > 0 and moved > max(widest, 1e-6):
                    widest, where = moved, end
        notes = [f"Trimmed {trimmed} end(s) that overshoot."] if trimmed else []
        if widest > SURE_GAP:
            doubt = f"A gap of {widest:.2g} m at {place(where)} was closed. Check the wall there, and join the ends."
            return tuple(notes), (doubt,)
        if widest:
            notes.append(f"Lengthened curves by up to {widest:.2g} m, until they meet.")
        return tuple(notes), ()


def _after(loop: Chain, edge: int) -> Chain:
    """The open chain that is left of a loop without one edge."""
    cut = loop.edges.index(edge)
    segments = loop.segments[cut + 1 :] + loop.segments[:cut]
    return Chain(segments, loop.edges[cut + 1 :] + loop.edges[:cut], loop.first_vertex, loop.last_vertex)


def _is_sound(ring: Ring, play_share: float) -> bool:
    """A plain ring that crosses itself is kept, so that it can be refused with the place."""
    if ring.region.is_empty or (play_share and gaps(ring.segments).max() > MAX_LOOP_GAP * ring.size):
        return False
    return ring.plain or is_nearly_simple(ring.region)


def is_nearly_simple(region: shapely.Polygon) -> bool:
    """Whether any knots in a region's boundary are too small to matter."""
    if region.is_valid:
        return True
    lobes = shapely.area(shapely.get_parts(shapely.make_valid(region, method="structure")))
    return bool(len(lobes) and lobes.max() > 0.999 * lobes.sum() > 0)
