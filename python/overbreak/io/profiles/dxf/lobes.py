"""Which is the section, where a straight line divides a ring.

A spring line or a centre line cuts a section in two, and the whole is meant. A dimension's lines close a lobe onto a
section, and that is no part of it. Their joints are alike, so only their shapes tell them apart.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from overbreak.checks import place
from overbreak.geometry.segments import Segment
from overbreak.geometry.tangency import MAX_KINK
from overbreak.io.profiles.dxf.leftovers import CURVE_SIDES
from overbreak.io.profiles.dxf.pieces import Piece, as_rows, point_at, traced, turn_between
from overbreak.io.profiles.dxf.rings import SURE_GAP, Ring, open_arches, outer_rings

# These are ratios of the larger ring's area to the smaller's.
SAME = 1.002
THIN_LOBE = 1.18  # up to here a lobe of straight lines is taken for a dimension without doubt
WIDEST_DIMENSION = 1.8
HALVES = (1.8, 2.2)
LEAST_WALLS = 1.1  # under this, an open arch's feet only overshoot its floor
SURE_WALLS = 1.25

SQUARE_SLACK = math.radians(1)
NEAR = 0.01  # of a ring's size


def whole(ring: Ring, loose: list[Piece]) -> Ring:
    """The ring, or the whole of which it is one side, if some loose pieces make the rest."""
    pieces = [*dict.fromkeys(ring.pieces), *loose]
    for larger in _larger_rings(ring, pieces):
        ratio = larger.region.area / ring.region.area
        dividers = _off_the_wall(ring, larger)
        if not dividers or not all(divider.straight for divider in dividers):
            continue
        grown = replace(larger, used=larger.used | (ring.used - set(ring.pieces)))
        runs_on = _lobe_is_wall(larger, ring)
        if runs_on and (not larger.floor or (ratio > SURE_WALLS and not ring.plain)):
            return grown
        if ratio > (LEAST_WALLS if runs_on else WIDEST_DIMENSION):
            return _doubted(grown, dividers[0], "the walls were followed past it")
        if ratio > (SURE_WALLS if larger.floor else THIN_LOBE):
            return _doubted(ring, dividers[0], "the lines beyond it were left out")
    return ring


def without_dimensions(ring: Ring, loose: list[Piece]) -> Ring:
    """The ring without the lobes that dimensions have closed onto it with some loose pieces."""
    pieces = [*dict.fromkeys(ring.pieces), *loose]
    for base, lines, overshoots in _square_lobes(ring):
        rest = [piece for piece in pieces if piece not in lines]
        inside = [other for other in outer_rings(rest) if _holds(ring, other)]
        smaller = max(inside, key=lambda other: other.region.area, default=None)
        ratio = math.inf if smaller is None else ring.region.area / smaller.region.area
        arch = _arch_over_a_dimension(ring, rest) if overshoots else None
        if arch and (smaller is None or arch.region.area > LEAST_WALLS * smaller.region.area):
            return _doubted(arch, base, "it was taken for a dimension under an open arch")
        if smaller and ratio < (WIDEST_DIMENSION if overshoots else THIN_LOBE) and not _lobe_is_wall(ring, smaller):
            dividers = _off_the_wall(smaller, ring)
            if ratio > THIN_LOBE and dividers and all(divider.straight for divider in dividers):
                smaller = _doubted(smaller, dividers[0], "the lines beyond it were left out")
            return without_dimensions(smaller, [piece for piece in rest if piece not in smaller.used])
    return ring


def _arch_over_a_dimension(ring: Ring, rest: list[Piece]) -> Ring | None:
    arches = (arch for arch in open_arches(rest) if _holds(ring, arch))
    return next((arch for arch in arches if ring.region.area < SURE_WALLS * arch.region.area), None)


def _larger_rings(ring: Ring, pieces: list[Piece]) -> Iterator[Ring]:
    for larger in outer_rings(pieces):
        if _holds(larger, ring):
            larger = without_dimensions(larger, [piece for piece in pieces if piece not in larger.used])
            if _holds(larger, ring):
                yield larger
    yield from (arch for arch in open_arches(pieces) if _holds(arch, ring))


def _holds(larger: Ring, smaller: Ring) -> bool:
    if larger.region.area <= SAME * smaller.region.area:
        return False
    points = shapely.points(shapely.get_coordinates(smaller.region))
    return bool(shapely.dwithin(larger.region, points, NEAR * larger.size).all())


def _off_the_wall(ring: Ring, other: Ring) -> list[Segment]:
    """The segments of a ring that leave another's wall."""
    t = np.linspace(0, 1, 5)
    return [
        segment
        for segment in ring.segments
        if shapely.distance(shapely.points(as_rows(segment.point(t))), other.region.exterior).max() > SURE_GAP
    ]


def _lobe_is_wall(larger: Ring, smaller: Ring) -> bool:
    dividers = _off_the_wall(smaller, larger)
    added = _off_the_wall(larger, smaller)
    if not dividers or not all(divider.straight for divider in dividers):
        return False
    if len(added) >= CURVE_SIDES or not all(segment.straight for segment in added):
        return True
    ends = [end for divider in dividers for end in divider.ends()]
    upright = np.ptp(np.real(ends)) < NEAR * larger.size
    if upright and HALVES[0] < larger.region.area / smaller.region.area < HALVES[1]:
        return True
    wall = larger.region.exterior
    on_wall = [end for end in ends if wall.distance(shapely.Point(end.real, end.imag)) <= SURE_GAP]
    return bool(on_wall) and all(_runs_on(larger, end) for end in on_wall)


def _runs_on(ring: Ring, point: complex) -> bool:
    """Whether the wall passes a point within one entity, or from an arc onto its tangent."""
    distances = [abs(segment.ends()[0] - point) for segment in ring.segments]
    joint = int(np.argmin(distances))
    if distances[joint] > SURE_GAP or ring.pieces[joint - 1].source == ring.pieces[joint].source:
        return True
    arriving, leaving = ring.segments[joint - 1], ring.segments[joint]
    return not (arriving.straight and leaving.straight) and turn_between(arriving, leaving) < MAX_KINK


def _square_lobes(ring: Ring) -> Iterator[tuple[Segment, set[Piece], bool]]:
    """Each three lines that stand as a dimension's do: the middle one, all three, and whether they overshoot."""
    if len(ring.segments) <= 4:
        return
    offcuts = shapely.MultiLineString([traced([offcut]) for offcut in ring.offcuts])
    for k in range(len(ring.segments)):
        first, base, last = (ring.segments[k + step] for step in (-2, -1, 0))
        lines = {ring.pieces[k + step] for step in (-2, -1, 0)}
        if not (first.straight and base.straight and last.straight) or len({line.source for line in lines}) < 3:
            continue
        if all(abs(turn_between(*pair) - math.pi / 2) < SQUARE_SLACK for pair in ((first, base), (base, last))):
            corners = shapely.points(as_rows(np.array(base.ends())))
            yield base, lines, bool(shapely.dwithin(offcuts, corners, SURE_GAP).all())


def _doubted(ring: Ring, divider: Segment, what: str) -> Ring:
    doubt = (
        f"The line through {place(point_at(divider, 0.5))} may be the wall, or may only cross the section; {what}. "
        "Put construction lines on a layer of their own, and choose the wall's with layer= (--layer)."
    )
    return replace(ring, warnings=(*ring.warnings, doubt))
