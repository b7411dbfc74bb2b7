"""Telling spoil, and what stands on the floor, from the floor itself. Lengths here are in metres.

Loose rock lies at its angle of repose. A bench, a walkway or a ditch has a steep face and a level top, and stays.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.clutter import FEWEST_NODES, STANDS_OUT, Pocket
from overbreak.geometry.fitting.ordering import hull_of

LOWEST_HEAP = 0.1
SURE_HEAP = 0.42  # on the roughest floor
PEAKED = 0.27  # a heap's height over its breadth at half that height
HIGHEST_HEAP = 0.4  # of the section's height
GENTLEST_HEAP, STEEPEST_HEAP = math.radians(15), math.radians(42)
STEEP_FACE = math.radians(55)
STEEPEST_FLOOR = math.radians(30)
LEVEL_FLOOR = math.radians(10)
NARROWEST_BENCH = 0.45
GRADED = 0.025  # a graded floor lies this near one line
STUB = 0.3
ISLAND = 0.2  # of an unsurveyed floor: the most that a thing alone on it covers, and the least left on each side


class _FlatFloor(NamedTuple):
    point: complex
    direction: complex
    scatter: float

    def frame(self, z: Complex) -> Complex:
        """Distance along the floor, plus i times the height above it."""
        return (z - self.point) / self.direction

    def filled(self, z: Complex) -> Complex:
        """With any ditch filled in."""
        return np.asarray(z - 1j * self.direction * np.minimum(self.frame(z).imag + GRADED, 0))


def _flat_floor(ring: Complex, even: Complex) -> _FlatFloor | None:
    """The straight line that much of the floor follows, if there is one. `even` is the ring at equal steps."""
    link = rings.polygon_curve(ring).project(even)[1].astype(np.intp) % len(ring)
    level = (rings.steps(ring) < 4 * rings.local_spacing(ring))[link]  # a gap is straight, but is no floor
    level &= np.abs(np.angle(np.roll(even, -3) - np.roll(even, 3))) < LEVEL_FLOOR
    floor = np.sort(even[level & (even.imag < even.imag.min() + 0.15 * np.ptp(even.imag))])
    if len(floor) < 8 or np.ptp(floor.real) < 0.35 * np.ptp(even.real):
        return None
    # Of the lines through two of its points, the one that most others lie on. A bench or a ditch lies off it.
    apart = len(floor) // 4
    chords = floor[apart:] - floor[:-apart]
    heights = ((floor - floor[:-apart, None]) * (chords.conj() / np.abs(chords))[:, None]).imag
    on_line = floor[(np.abs(heights) < GRADED)[(np.abs(heights) < GRADED).sum(axis=1).argmax()]]
    if len(on_line) < 0.5 * len(floor) or len(on_line) * rings.spacing(even) < 0.3 * np.ptp(even.real):
        return None
    slope, level_at_0 = np.polyfit(on_line.real, on_line.imag, 1)
    scatter = float(np.std(on_line.imag - slope * on_line.real))
    # A floor that merely passes through the band, as a curved or rough one does, fills its whole depth.
    return _FlatFloor(1j * level_at_0, np.exp(1j * math.atan(slope)), scatter) if scatter < GRADED / 3 else None


def _hollows(ring: Complex) -> Iterator[Index]:
    """The stretches of the ring that the floor's side of its convex hull passes under."""
    first = np.flatnonzero(np.isin(ring, hull_of(ring)))
    last = np.append(first[1:], first[0] + len(ring))
    under = (last - first > 1) & (np.abs(np.angle(ring[last % len(ring)] - ring[first])) < STEEPEST_FLOOR)
    for start, end in zip(first[under], last[under], strict=True):
        yield np.arange(start, end + 1) % len(ring)


def _is_island(local: Complex, spacing: float) -> bool:
    """Whether a hollow's nodes are one small group on a floor that has no others, as a tripod's feet are."""
    mouth, x = local[-1].real, local.real[1:-1]
    return bool(mouth > 8 * spacing and np.ptp(x) < ISLAND * mouth < min(x.min(), mouth - x.max()))


def _is_toe(local: Complex, unevenness: float, spacing: float) -> bool:
    """Whether a hollow is mostly one gap, with what is left of a heap rising to its edge."""
    widest_gap = np.abs(np.diff(local)).max()
    is_mostly_gap = widest_gap > max(0.5 * local[-1].real, 4 * spacing)
    return bool(is_mostly_gap and STANDS_OUT * unevenness + GRADED < local.imag.max() < 2 * LOWEST_HEAP)


def _is_step(path: Complex, height: float, spacing: float) -> bool:
    """Whether a hollow holds a bench or a kerb: a level top, which runs to the wall or is long and steep-sided."""
    top = path[path.imag > path.imag.max() - 2 * GRADED - 0.04 * np.abs(path - path[path.imag.argmax()])]
    length = float(np.ptp(top.real)) + spacing / 2
    is_one_sided = (
        abs(path[-1].imag - path[0].imag) > 0.5 * height and path[[0, -1]].imag.max() > top.imag.min() - GRADED
    )
    if is_one_sided:
        return len(top) > 1 and length > NARROWEST_BENCH
    links = np.diff(path)
    return bool(np.abs(links.imag[np.abs(np.angle(links)) > STEEP_FACE]).sum() > 0.7 * height and length > 3 * height)


def _from_toe_to_toe(local: Complex, unevenness: float, spacing: float) -> slice:
    """The part of a hollow under its highest heap: down to the floor's own bumps, and on for the tail among them."""
    height, x = local.imag.max(), local.real
    level = min(3 * unevenness, 0.3 * height) + 0.02 * height
    low = np.flatnonzero(local.imag <= level)
    after = low.searchsorted(local.imag.argmax())
    left, right = low[after - 1], low[after]
    tail = level / math.tan(GENTLEST_HEAP) - spacing / 2
    first = np.flatnonzero(x[: left + 1] <= max(x[left] - tail, x[0]))[-1]
    last = right + np.flatnonzero(x[right:] >= min(x[right] + tail, x[-1]))[0]
    return slice(first, last + 1)


def _with_toes(ring: Complex, path: Index, spacing: float) -> Index:
    """The nodes at a heap's ends may lie on it too. They go if there is more floor beside them."""
    beyond = ring[path[0]] - ring[path[0] - 1], ring[(path[-1] + 1) % len(ring)] - ring[path[-1]]
    first, last = (abs(np.angle(link)) < STEEPEST_HEAP and abs(link) < 3 * spacing for link in beyond)
    return path[int(not first) : len(path) - int(not last)]


def _heaps_in_the_open(ring: Complex, floor: _FlatFloor | None) -> Iterator[Index]:
    """The nodes of each. A floor is as rough as the walls, unless it was graded flat."""
    unevenness = max(floor.scatter, GRADED / 2) if floor else rings.Relief(ring).over(math.inf)
    spacing = rings.spacing(ring)
    ring = floor.filled(ring) if floor else ring
    for path in _hollows(ring):
        local = rings.beside(ring[path], ring[path[0]], ring[path[-1]])
        height = local.imag.max()
        if _is_island(local, spacing) or (not floor and _is_toe(local, unevenness, spacing)):
            yield path[1:-1]
        elif height > LOWEST_HEAP + min(STANDS_OUT * unevenness, LOWEST_HEAP):
            heap = _from_toe_to_toe(local, unevenness, spacing)
            # A low heap among a rough floor's bumps shows by being peaked.
            breadth = np.ptp(local.real[local.imag > height / 2]) + spacing
            if height < min(LOWEST_HEAP + STANDS_OUT * unevenness, SURE_HEAP, PEAKED * breadth):
                continue
            is_pillar = height > HIGHEST_HEAP * np.ptp(ring.imag) and -rings.area(local[heap]) > 0.1 * rings.area(ring)
            if not is_pillar and not _is_step(ring[path[heap]], height, spacing):
                yield _with_toes(ring, path[heap], spacing)


def _ramp(side: Complex) -> Complex:
    """Going outwards along a floor that is the real axis: the stretch from where it starts to rise to the wall."""
    steep = np.flatnonzero((np.angle(side[3:] - side[:-3]) > STEEP_FACE) & (side.imag[3:] > LOWEST_HEAP / 2))
    floor = side[: steep[0] + 2 if len(steep) else 1]
    level = np.flatnonzero(floor.imag < LOWEST_HEAP / 4)
    return floor[level[-1] if len(level) else 0 :]


def _heap_against_a_wall(ring: Complex, even: Complex, floor: _FlatFloor) -> Iterator[Index]:
    """A ramp from a flat floor up to one wall, where the other wall comes right down. A haunch would be on both."""
    local, nodes = floor.frame(even), floor.frame(ring)
    on_floor = np.flatnonzero(np.abs(local.imag) < LOWEST_HEAP / 2)
    local = np.roll(local, -on_floor[np.argsort(local.real[on_floor])[len(on_floor) // 2]])
    ramps = {1: _ramp(local), -1: _ramp(-local[::-1].conj())}
    for way, ramp in ramps.items():
        toe, height, other_height = ramp[0].real, ramp.imag.max(), ramps[-way].imag.max()
        one_sided = other_height < min(2 * LOWEST_HEAP + rings.spacing(ring) / 2, height - 1.5 * LOWEST_HEAP)
        at_repose = GENTLEST_HEAP < math.atan2(height, ramp[-1].real - toe) < STEEPEST_HEAP
        on_ramp = np.flatnonzero((way * nodes.real > toe - LOWEST_HEAP) & (nodes.imag < height + LOWEST_HEAP / 2))
        on_slope = nodes[on_ramp][np.abs(nodes[on_ramp].imag - height / 2) < 0.3 * height]
        has_a_slope = len(on_slope) > 2 and np.ptp(on_slope.real) > np.ptp(on_slope.imag) > 0.3 * height
        if one_sided and at_repose and (has_a_slope or not _is_step(ramp, height, 0)):
            yield on_ramp


def _stubs(ring: Complex, floor: _FlatFloor) -> Iterator[Index]:
    """What is left of a thing that stood on the floor, at the edge of its shadow."""
    local, links = floor.frame(ring), rings.steps(ring)
    for k in np.flatnonzero(links > np.maximum(STUB, 3 * rings.local_spacing(ring))):
        for tip, inwards in ((k, -1), (k + 1, 1)):
            nodes = (tip + inwards * np.arange(FEWEST_NODES)) % len(ring)
            count = int((np.abs(local.imag[nodes]) < 3 * floor.scatter + 0.005).argmax())
            carries_on = inwards * (local[nodes[-1]] - local[nodes[count]]).real > STUB
            if count and carries_on and local.imag[nodes[0]] > 0 and rings.extent(local[nodes[: count + 1]]) < 2 * STUB:
                yield nodes[:count]


def without_spoil(ring: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring with its heaps cut off, and those. One heap may hide another from the first search."""
    found: list[Pocket] = []
    against_a_wall: list[Index] = []
    for _ in range(4):
        even = rings.resampled(ring, rings.extent(ring) / 150)
        floor = _flat_floor(ring, even)
        if floor and not against_a_wall and (against_a_wall := list(_heap_against_a_wall(ring, even, floor))):
            heaps = against_a_wall
        else:
            heaps = list(_heaps_in_the_open(ring, floor)) or (list(_stubs(ring, floor)) if floor else [])
        heaps = [nodes for nodes in heaps if len(nodes)]
        if not heaps or len(ring) - sum(map(len, heaps)) < FEWEST_NODES:
            break
        found += [Pocket(ring[nodes], 0.0, "spoil") for nodes in heaps]
        ring = np.delete(ring, np.concatenate(heaps))
    return ring, found
