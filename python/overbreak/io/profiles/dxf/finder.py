"""The outlines among the curves of one plane."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from overbreak.geometry.segments import Segment
from overbreak.geometry.tangency import gaps, welded
from overbreak.geometry.validity import MAX_TURN_DEGREES
from overbreak.io.profiles.dxf import lobes
from overbreak.io.profiles.dxf.chains import Network
from overbreak.io.profiles.dxf.halves import joined_halves
from overbreak.io.profiles.dxf.junctions import WIDEST_GAP
from overbreak.io.profiles.dxf.pieces import Piece, point_at, points_along, stretch_of, turn_between
from overbreak.io.profiles.dxf.rings import MAX_LOOP_GAP, Ring, joined_rings, open_arches, trimmed_rings, unused
from overbreak.io.profiles.dxf.traces import with_traces_closed

# A side under this share of an outline's size, and of the sides beside it, is a slip of the mouse.
SLIP = 2e-4
SLIP_OF_NEIGHBOURS = 0.02
MAX_KNOT = 0.01  # of the area; a closed polyline that crosses itself by more is refused
LEVEL_DECIMALS = 3  # curves are at one level if they are so to the millimetre
# This bounds the work in a busy drawing: only so many of the largest rings are weighed against the lines round them.
MAX_WEIGHED = 100


class Finder:
    """`rings` are closed as drawn, `arches` lack a floor, and `loose` pieces are in neither."""

    def __init__(self, curves: Iterable[list[Piece]]) -> None:
        self.rings: list[Ring] = []
        self.loose: list[Piece] = []
        for pieces in curves:
            if _is_closed(pieces):
                self.rings.append(_closed_curve(pieces))
            else:
                self.loose += [half for piece in pieces for half in _halved_if_nearly_closed(piece)]
        self.loose = with_traces_closed(self.loose)
        self._joined: list[Ring] = []
        levels = _grouped(self.loose, lambda piece: round(piece.level, LEVEL_DECIMALS))
        self.loose = [piece for pieces in levels for piece in self._take_rings(pieces)]
        if len(levels) > 1:  # a careless drawing has one outline at several levels
            self.loose = self._take_rings(self.loose)
        self.rings += self._joined
        self.rings += list(joined_halves(self.rings))
        self.arches = open_arches([piece for piece in self.loose if piece.drawn])
        self.loose = [piece for piece in self.loose if piece.drawn]

    def _take_rings(self, pieces: list[Piece]) -> list[Piece]:
        """Layer by layer, and then across layers. Returns the pieces that are left."""
        rings: list[Ring] = []
        left = pieces
        for find in (joined_rings, trimmed_rings):
            layers = _grouped(left, lambda piece: piece.source.layer)
            rings += [ring for layer in layers for ring in find(layer)]
            left = unused(left, rings)
            if len(layers) > 1:
                rings += find(left)
                left = unused(left, rings)
        for number in sorted(range(len(rings)), key=lambda k: -rings[k].region.area)[:MAX_WEIGHED]:
            weighed = _weighed(rings[number], left)
            if weighed is not rings[number]:
                rings[number] = weighed
                left = unused(pieces, rings)
            if not weighed.plain and (inner := lobes.inner_wall(weighed, left)):
                rings.append(inner)
                left = unused(left, [inner])
        self._joined += rings
        return left


def leftover_runs(pieces: Sequence[Piece]) -> list[list[Segment]]:
    """Loose pieces as chains, from one loose end or branch to the next."""
    return [run.segments for run in Network([p.segment for p in pieces], play_share=1).runs()] if pieces else []


def _grouped(pieces: list[Piece], key: Callable[[Piece], Hashable]) -> list[list[Piece]]:
    groups = defaultdict(list)
    for piece in pieces:
        groups[key(piece)].append(piece)
    return list(groups.values())


def _weighed(ring: Ring, loose: list[Piece]) -> Ring:
    """With what a construction line cut off, and without what a dimension added."""
    lines = np.array([piece.line for piece in loose], object)
    # The distance between boxes is quick, and rules out most of a busy drawing.
    boxes = shapely.bounds(lines).reshape(-1, 4)
    own_box = np.array(ring.region.bounds)
    distances = np.maximum(boxes[:, :2] - own_box[2:], own_box[:2] - boxes[:, 2:]).max(axis=1)
    close = distances < max(2 * ring.size, WIDEST_GAP)
    distances[close] = shapely.distance(lines[close], ring.region.exterior)
    distances[~close] = np.inf
    if not ring.offcuts and not (distances <= WIDEST_GAP).any():
        return ring
    near = [piece for piece, distance in zip(loose, distances, strict=True) if distance < 2 * ring.size]
    if not ring.plain:
        trimmed = lobes.without_dimensions(ring, near)
        if trimmed is not ring:
            return trimmed
    if not any(segment.straight for segment in ring.segments):
        return ring
    layers = {piece.source.layer for piece in ring.pieces}
    return lobes.whole(ring, [piece for piece in near if piece.source.layer in layers])


def _is_closed(pieces: list[Piece]) -> bool:
    if not pieces:
        return False
    start, end = pieces[0].segment.ends()[0], pieces[-1].segment.ends()[1]
    middle = point_at(pieces[len(pieces) // 2].segment, 0.5)
    return abs(end - start) < 1e-10 * abs(middle - start) + 1e-15 * abs(start)


def _halved_if_nearly_closed(piece: Piece) -> list[Piece]:
    """The ends of one segment never meet each other, and those of its halves can."""
    if piece.segment.straight:
        return [piece]
    start, end = piece.segment.ends()
    if abs(end - start) > MAX_LOOP_GAP * abs(point_at(piece.segment, 0.5) - start):
        return [piece]
    return [replace(piece, segment=stretch_of(piece.segment, first, first + 0.5)) for first in (0, 0.5)]


def _closed_curve(pieces: list[Piece]) -> Ring:
    """One entity's ring, without the slips and overshoots that tracing leaves where it closes."""
    segments = [piece.segment for piece in pieces]
    ring = Ring(segments, pieces, frozenset(pieces), plain=True)
    if len(pieces) < 3:
        return ring
    kept = _without_slips(pieces)
    if len(kept) < len(pieces):
        segments = [piece.segment for piece in kept]
        note = f"Dropped {len(pieces) - len(kept)} side(s), across up to {gaps(segments).max():.2g} m, as slips."
        ring = Ring(welded(segments), kept, ring.used, plain=True, notes=(note,))
    if ring.region.is_empty or (ring.region.is_valid and not _turns_back(ring.segments[-1], ring.segments[0])):
        return ring
    return _untied(ring)


def _turns_back(arriving: Segment, leaving: Segment) -> bool:
    return bool(np.degrees(turn_between(arriving, leaving)) > MAX_TURN_DEGREES)


def _without_slips(pieces: list[Piece]) -> list[Piece]:
    segments = [piece.segment for piece in pieces]
    z = points_along(segments)
    chords = np.abs(np.diff([segment.ends() for segment in segments])).ravel()
    neighbours = np.maximum(np.roll(chords, 1), np.roll(chords, -1))
    slips = chords < np.minimum(SLIP * max(np.ptp(z.real), np.ptp(z.imag)), SLIP_OF_NEIGHBOURS * neighbours)
    return [piece for piece, slip in zip(pieces, slips, strict=True) if not (slip and piece.segment.straight)]


def _untied(ring: Ring) -> Ring:
    """A ring without a small knot. The side that closes a polyline is the usual cause, so it is left out first."""
    area = shapely.make_valid(ring.region).area
    for pieces in (ring.pieces[:-1], ring.pieces):
        closed = with_traces_closed(pieces)
        for other in trimmed_rings(closed) or joined_rings(closed):
            if abs(other.region.area - area) < MAX_KNOT * area:
                return replace(other, plain=True, notes=(*ring.notes, "The outline overran itself.", *other.notes))
    return ring
