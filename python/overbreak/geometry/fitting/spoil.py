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
HIGHEST_HEAP = 0.4  # of the section's height
GENTLEST_HEAP, STEEPEST_HEAP = math.radians(15), math.radians(42)
STEEP_FACE = math.radians(55)
STEEPEST_FLOOR = math.radians(30)
LEVEL_FLOOR = math.radians(10)
GRADED = 0.025  # four fifths of a graded floor lie this near one line
ISLAND = 0.2  # of an unsurveyed floor: the most that a thing alone on it covers, and the least left on each side


class _FlatFloor(NamedTuple):
    point: complex
    direction: complex
    scatter: float

    def frame(self, z: Complex) -> Complex:
        """Distance along the floor, plus i times the height above it."""
        return (z - self.point) / self.direction


def _flat_floor(even: Complex) -> _FlatFloor | None:
    """The straight line that much of the floor follows, if there is one. `even` is the ring at equal steps."""
    level = np.abs(np.angle(np.roll(even, -3) - np.roll(even, 3))) < LEVEL_FLOOR
    floor = np.sort(even[level & (even.imag < even.imag.min() + 0.15 * np.ptp(even.imag))])
    if len(floor) < 8 or np.ptp(floor.real) < 0.35 * np.ptp(even.real):
        return None
    half = len(floor) // 2
    direction = complex(np.exp(1j * rings.median(np.angle(floor[-half:] - floor[:half]))))
    heights = (floor / direction).imag
    height = rings.median(heights)
    scatter = float(np.sort(np.abs(heights - height))[4 * len(floor) // 5])
    return _FlatFloor(1j * height * direction, direction, scatter) if scatter < GRADED else None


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


def _is_step(local: Complex, slope: float) -> bool:
    """Whether most of a hollow's height is gained up one steep face, as at a bench or a ditch."""
    links = np.diff(local) * np.exp(1j * slope)
    rises = links.imag[np.abs(np.angle(links)) > STEEP_FACE]
    height = local.imag.max()
    if max(rises.clip(min=0).sum(), -rises.clip(max=0).sum()) < 0.7 * height:
        return False
    top = local.real[local.imag > 0.5 * height]
    return bool(abs(slope) > LEVEL_FLOOR or np.ptp(top) > 3 * height)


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
    unevenness = floor.scatter if floor else rings.Relief(ring).over(math.inf)
    spacing = rings.spacing(ring)
    for path in _hollows(ring):
        local = rings.beside(ring[path], ring[path[0]], ring[path[-1]])
        height = local.imag.max()
        if _is_island(local, spacing):
            yield path[1:-1]
        elif height > min(LOWEST_HEAP + STANDS_OUT * unevenness, SURE_HEAP):
            heap = _from_toe_to_toe(local, unevenness, spacing)
            is_pillar = height > HIGHEST_HEAP * np.ptp(ring.imag) and -rings.area(local[heap]) > 0.1 * rings.area(ring)
            if not is_pillar and not _is_step(local[heap], float(np.angle(ring[path[-1]] - ring[path[0]]))):
                yield _with_toes(ring, path[heap], spacing)


def _ramp(side: Complex) -> tuple[complex, complex]:
    """Going outwards along a floor that is the real axis: where it starts to rise, and where it meets the wall."""
    steep = np.flatnonzero(np.angle(side[3:] - side[:-3]) > STEEP_FACE)
    floor = side[: steep[0] + 2 if len(steep) else 1]
    level = np.flatnonzero(floor.imag < LOWEST_HEAP / 4)
    return complex(floor[level[-1] if len(level) else 0]), complex(floor[-1].real, floor.imag.max())


def _heap_against_a_wall(ring: Complex, even: Complex, floor: _FlatFloor) -> Iterator[Index]:
    """A ramp from a flat floor up to one wall, where the other wall comes right down. A haunch would be on both."""
    local, nodes = floor.frame(even), floor.frame(ring)
    on_floor = np.flatnonzero(np.abs(local.imag) < LOWEST_HEAP / 2)
    local = np.roll(local, -on_floor[np.argsort(local.real[on_floor])[len(on_floor) // 2]])
    ramps = {1: _ramp(local), -1: _ramp(-local[::-1].conj())}
    for way, (toe, top) in ramps.items():
        other_top = ramps[-way][1].imag
        one_sided = other_top < min(2 * LOWEST_HEAP + rings.spacing(ring) / 2, top.imag - 1.5 * LOWEST_HEAP)
        if one_sided and GENTLEST_HEAP < np.angle(top - toe) < STEEPEST_HEAP:
            beyond_toe = way * nodes.real > toe.real - LOWEST_HEAP
            yield np.flatnonzero(beyond_toe & (nodes.imag < top.imag + LOWEST_HEAP / 2))


def without_spoil(ring: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring with its heaps cut off, and those. One heap may hide another from the first search."""
    found: list[Pocket] = []
    against_a_wall: list[Index] = []
    for _ in range(3):
        even = rings.resampled(ring, rings.extent(ring) / 150)
        floor = _flat_floor(even)
        if floor and not against_a_wall and (against_a_wall := list(_heap_against_a_wall(ring, even, floor))):
            heaps = against_a_wall
        else:
            heaps = list(_heaps_in_the_open(ring, floor))
        heaps = [nodes for nodes in heaps if len(nodes)]
        if not heaps or len(ring) - sum(map(len, heaps)) < FEWEST_NODES:
            break
        found += [Pocket(ring[nodes], 0.0, "spoil") for nodes in heaps]
        ring = np.delete(ring, np.concatenate(heaps))
    return ring, found
