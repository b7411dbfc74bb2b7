"""Which is the section, where a straight line divides a ring.

A spring line or a centre line cuts a section in two, and the whole is meant. A dimension's lines close a lobe onto a
section, and that is no part of it. Their joints are alike, so only their shapes tell them apart.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from overbreak.arrays import as_rows
from overbreak.checks import place
from overbreak.geometry.segments import Segment
from overbreak.geometry.tangency import MAX_KINK
from overbreak.io.profiles.dxf.leftovers import CURVE_SIDES, LARGE, OVERSHOOT
from overbreak.io.profiles.dxf.pieces import Piece, distances, point_at, traced, turn_between
from overbreak.io.profiles.dxf.rings import SURE_GAP, Ring, open_arches, outer_rings

# These are ratios of the larger ring's area to the smaller's.
SAME = 1.002
THIN_LOBE = 1.18  # up to here a lobe of straight lines is taken for a dimension without doubt
WIDEST_DIMENSION = 1.8
HALVES = (1.8, 2.2)
LEAST_WALLS = 1.1  # under this, an open arch's feet only overshoot its floor
SURE_WALLS = 1.25

FACET_TURN = math.radians(30)  # the most between the lines that follow a curve
SQUARE_SLACK = math.radians(1)
MAX_LONG_OFFCUTS = 2  # a floor may run on at both ends; more are the lines of a grid
WALL_LENGTH = 0.4  # of a ring's size; a dimension's lines are shorter
NEAR = 0.01  # of a ring's size


def whole(ring: Ring, loose: list[Piece]) -> Ring:
    """The ring, or the whole of which it is one side, if some loose pieces make the rest."""
    pieces = [*dict.fromkeys(ring.pieces), *loose]
    for larger in _larger_rings(ring, pieces):
        ratio = larger.region.area / ring.region.area
        dividers = _off_the_wall(ring, larger)
        if not dividers or not all(divider.straight for divider in dividers):
            continue
        of_a_grid = len(larger.long_offcuts) > (0 if larger.floor else MAX_LONG_OFFCUTS)
        if ring.plain and (of_a_grid or not _is_across(larger, dividers)):
            continue
        grown = replace(larger, used=larger.used | (ring.used - set(ring.pieces)))
        runs_on = _lobe_is_wall(larger, ring)
        if runs_on and (not larger.floor or (ratio > SURE_WALLS and not ring.plain)):
            return grown
        if ratio > (LEAST_WALLS if runs_on else WIDEST_DIMENSION) and len(_off_the_wall(larger, ring)) <= CURVE_SIDES:
            return _doubted(grown, dividers[0], "the walls were followed past it")
        if ratio > (SURE_WALLS if larger.floor else THIN_LOBE):
            return _doubted(ring, dividers[0], "the lines beyond it were left out")
    return _doubted_if_cut_short(ring, loose)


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


def inner_wall(ring: Ring, loose: list[Piece]) -> Ring | None:
    """A second curved wall inside a ring, tied to it by lines: a lining's face, or a section inside its bolts."""
    inside = [piece for piece in loose if distances(ring.region, shapely.get_coordinates(piece.line)).max() <= SURE_GAP]
    curved = [piece for piece in inside if not piece.segment.straight]
    if sum(piece.line.length for piece in curved) < LARGE * ring.size:
        return None
    shared = [piece for piece in dict.fromkeys(ring.pieces) if piece.segment.straight]
    rings = [other for other in outer_rings(shared + inside) if set(other.pieces) & set(curved)]
    # A copy of the ring's own arc closes the ring again, or a part of it.
    rings = [other for other in rings if not all(side.straight for side in _off_the_wall(other, ring))]
    return max(rings, key=lambda other: other.region.area, default=None)


def _doubted_if_cut_short(ring: Ring, loose: list[Piece]) -> Ring:
    """A floor often runs on past the walls, but walls that run on past the floor may be a larger section's."""
    lines = (segment for segment in ring.segments if segment.straight)
    floor = min(lines, key=lambda line: point_at(line, 0.5).imag)
    long_pieces = [piece.segment for piece in loose if piece.line.length > WALL_LENGTH * ring.size]
    candidates = ring.long_offcuts + long_pieces
    if all(any(_hangs_from(corner, segment) for segment in candidates) for corner in floor.ends()):
        return _doubted(ring, floor, "the walls beyond it were left out")
    return ring


def _hangs_from(corner: complex, segment: Segment) -> bool:
    top, bottom = sorted(segment.ends(), key=lambda end: -end.imag)
    return abs(top - corner) <= SURE_GAP and (top - bottom).imag > abs((top - bottom).real)


def _arch_over_a_dimension(ring: Ring, rest: list[Piece]) -> Ring | None:
    arches = (arch for arch in open_arches(rest) if _holds(ring, arch) and not _lobe_is_wall(ring, arch))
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
    return bool(distances(larger.region, shapely.get_coordinates(smaller.region)).max() <= NEAR * larger.size)


def _off_the_wall(ring: Ring, other: Ring) -> list[Segment]:
    """The segments of a ring that leave another's wall."""
    t = np.linspace(0, 1, 5)
    return [
        segment
        for segment in ring.segments
        if distances(other.region.exterior, as_rows(segment.point(t))).max() > SURE_GAP
    ]


def _lobe_is_wall(larger: Ring, smaller: Ring) -> bool:
    dividers = _off_the_wall(smaller, larger)
    added = _off_the_wall(larger, smaller)
    if not dividers or not all(divider.straight for divider in dividers):
        return False
    turns = [turn_between(*pair) for pair in itertools.pairwise(added)]
    if not all(line.straight for line in added) or (len(added) >= CURVE_SIDES and np.median(turns) < FACET_TURN):
        return True
    ends = [end for divider in dividers for end in divider.ends()]
    upright = np.ptp(np.real(ends)) < NEAR * larger.size
    if upright and HALVES[0] < larger.region.area / smaller.region.area < HALVES[1]:
        return True
    wall = larger.region.exterior
    on_wall = [end for end in ends if wall.distance(shapely.Point(end.real, end.imag)) <= SURE_GAP]
    return bool(on_wall) and all(_runs_on(larger, smaller, end) for end in on_wall)


def _runs_on(ring: Ring, smaller: Ring, point: complex) -> bool:
    """Whether the smaller ring's wall goes on past a point: within one entity, or from an arc onto its tangent."""
    joint = _joint_at(ring, point)
    if joint is None:
        spot = shapely.Point(point.real, point.imag)
        k = int(np.argmin([traced([segment]).distance(spot) for segment in ring.segments]))
        return ring.pieces[k] in smaller.pieces and not _overshoots_along_a_line(ring, k, point)
    if ring.pieces[joint - 1].source == ring.pieces[joint].source:
        return True
    arriving, leaving = ring.segments[joint - 1], ring.segments[joint]
    return not (arriving.straight and leaving.straight) and turn_between(arriving, leaving) < MAX_KINK


def _overshoots_along_a_line(ring: Ring, k: int, point: complex) -> bool:
    """Whether a segment ends just past a point, and another line carries straight on from there."""
    from_start, from_end = (abs(end - point) for end in ring.segments[k].ends())
    joint = k if from_start < from_end else (k + 1) % len(ring.segments)
    arriving, leaving = ring.segments[joint - 1], ring.segments[joint]
    in_line = arriving.straight and leaving.straight and turn_between(arriving, leaving) < SQUARE_SLACK
    same_entity = ring.pieces[joint - 1].source == ring.pieces[joint].source
    return in_line and not same_entity and min(from_start, from_end) < OVERSHOOT * ring.size


def _joint_at(ring: Ring, point: complex) -> int | None:
    """The segment that starts at a point."""
    starts = np.abs([segment.ends()[0] - point for segment in ring.segments])
    return int(starts.argmin()) if starts.min() <= SURE_GAP else None


def _is_across(larger: Ring, dividers: list[Segment]) -> bool:
    """Whether lines cross a ring from joint to joint, and are not merely a wall with a niche or a long line on it."""
    ends = [end for divider in dividers for end in divider.ends()]
    inner = np.concatenate([divider.point(np.array([0.2, 0.8])) for divider in dividers])
    at_joints = any(_joint_at(larger, end) is not None for end in ends)
    return at_joints and bool(distances(larger.region.exterior, as_rows(inner)).min() > SURE_GAP)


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
