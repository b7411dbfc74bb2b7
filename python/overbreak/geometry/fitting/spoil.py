"""Telling spoil, and what stands on the floor, from the floor itself. Lengths here are in metres.

Loose rock lies at its angle of repose. A bench, a walkway or a ditch has a steep face and a level top, and stays.
A *rise* is a stretch of the floor that lies above the convex hull, and `local` is one in the frame of its chord.
"""

import math
from collections.abc import Iterator

import numpy as np

from overbreak.arrays import Complex, Index, rolled
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.floor import GRADED, SLOPE_SAMPLES, FlatFloor, flat_floor
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.fitting.pockets import Pocket
from overbreak.geometry.fitting.scatter import STANDS_OUT, Relief

MAX_PASSES = 4  # one heap may hide another from the first search
SAMPLES_ACROSS = 150  # the section's size, where the ring is taken at equal steps
STEEPEST_FLOOR = math.radians(30)  # a steeper side of the hull is a wall
LONG_LINK = 3  # usual spacings; so long a link crosses a shadow
BUMP = 3  # standard deviations, which the floor's own bumps stay under

# Heaps in the open.
LOWEST_HEAP = 0.1
SURE_HEAP = 0.42  # on the roughest floor
PEAKED = 0.27  # a heap's height over its breadth at half that height
GENTLEST_HEAP = math.radians(15)  # the range of the angle of repose, with room for noise
STEEPEST_HEAP = math.radians(42)
HIGHEST_TOE = 0.3  # of the heap's height, however rough the floor is
TOE_MARGIN = 0.02  # of the heap's height, so that a perfect floor is still below its toe
# A rise beyond both of these is rock that was left standing.
PILLAR_HEIGHT = 0.4  # of the section's height
PILLAR_AREA = 0.1  # of the section's area

# What is left where the floor has few points.
UNSURVEYED_FLOOR = 8  # spacings wide, at least
ISLAND = 0.2  # of that width: the most that an object alone on it covers, and the least left on each side
HEAP_SHADOW = 4  # spacings: the least gap that a heap leaves, which must also be half of the rise
STUB = 0.3  # the least shadow of an object on the floor, and the least floor beside it
STUB_NODES = 12  # looked at beside a shadow
LEAST_STUB_HEIGHT = 0.005  # even on a perfect floor

# Benches and kerbs.
NARROWEST_BENCH = 0.45
TOP_CROSSFALL = 0.04  # a level top may slope this much
STEEP_FACE = math.radians(55)  # well past the angle of repose
STEEP_SHARE = 0.7  # of its height, that a kerb's faces climb steeply
KERB_LENGTH = 3  # times its height, at least

# Heaps against a wall.
ON_FLOOR = LOWEST_HEAP / 2  # a point this near the floor's line may be on it
RAMP_START = LOWEST_HEAP / 4  # the height of a ramp's toe
HIGHEST_CLEAN_FOOT = 2 * LOWEST_HEAP  # of the ramp at the other wall
RAMP_EXCESS = 1.5 * LOWEST_HEAP  # over the height of that ramp
MID_SLOPE = 0.3  # of a ramp's height, about its middle, where nodes show a slope and not a step
FEWEST_ON_SLOPE = 3


def _rises(ring: Complex) -> Iterator[Index]:
    """The stretches of the ring that the floor's side of its convex hull passes under."""
    first = np.flatnonzero(np.isin(ring, hull_of(ring)))
    last = np.append(first[1:], first[0] + len(ring))
    slope = np.angle(ring[last % len(ring)] - ring[first])
    is_rise = (last - first > 1) & (np.abs(slope) < STEEPEST_FLOOR)
    for start, end in zip(first[is_rise], last[is_rise], strict=True):
        yield np.arange(start, end + 1) % len(ring)


def _is_island(local: Complex, spacing: float) -> bool:
    """Whether a rise's nodes are one small group on a floor that has no others, as a tripod's feet are."""
    width = local[-1].real
    x = local.real[1:-1]
    room_beside = min(x.min(), width - x.max())
    return bool(width > UNSURVEYED_FLOOR * spacing and np.ptp(x) < ISLAND * width < room_beside)


def _is_toe(local: Complex, unevenness: float, spacing: float) -> bool:
    """Whether a rise is mostly one gap, with what is left of a heap climbing to its edge."""
    widest_gap = np.abs(np.diff(local)).max()
    is_mostly_gap = widest_gap > max(local[-1].real / 2, HEAP_SHADOW * spacing)
    return bool(is_mostly_gap and STANDS_OUT * unevenness + GRADED < local.imag.max() < 2 * LOWEST_HEAP)


def _is_bench(path: Complex, height: float, spacing: float) -> bool:
    """Whether a rise is a bench or a kerb: a level top, which runs to the wall or is long and steep-sided."""
    from_summit = np.abs(path - path[path.imag.argmax()])
    top = path[path.imag > path.imag.max() - 2 * GRADED - TOP_CROSSFALL * from_summit]
    top_length = float(np.ptp(top.real)) + spacing / 2

    ends_differ = abs(path[-1].imag - path[0].imag) > height / 2
    ends_on_top = max(path[0].imag, path[-1].imag) > top.imag.min() - GRADED
    if ends_differ and ends_on_top:
        return len(top) > 1 and top_length > NARROWEST_BENCH
    links = np.diff(path)
    steep_links = links[np.abs(np.angle(links)) > STEEP_FACE]
    steep_climb = np.abs(steep_links.imag).sum()
    return bool(steep_climb > STEEP_SHARE * height and top_length > KERB_LENGTH * height)


def _stands_out(local: Complex, unevenness: float, spacing: float) -> bool:
    """Whether a rise is too high for one of the floor's bumps. A low heap among those shows by being peaked."""
    height = local.imag.max()
    bumps = STANDS_OUT * unevenness
    if height <= LOWEST_HEAP + min(bumps, LOWEST_HEAP):
        return False
    breadth = np.ptp(local.real[local.imag > height / 2]) + spacing
    return bool(height >= min(LOWEST_HEAP + bumps, SURE_HEAP, PEAKED * breadth))


def _from_toe_to_toe(local: Complex, unevenness: float, spacing: float) -> slice:
    """The part of a rise under its highest heap: down to the floor's own bumps, and on for the tail among them."""
    height = local.imag.max()
    toe_level = min(BUMP * unevenness, HIGHEST_TOE * height) + TOE_MARGIN * height
    low_nodes = np.flatnonzero(local.imag <= toe_level)
    past_summit = low_nodes.searchsorted(local.imag.argmax())
    left = low_nodes[past_summit - 1]
    right = low_nodes[past_summit]

    x = local.real
    tail = toe_level / math.tan(GENTLEST_HEAP) - spacing / 2
    first = np.flatnonzero(x[: left + 1] <= max(x[left] - tail, x[0]))[-1]
    last = right + np.flatnonzero(x[right:] >= min(x[right] + tail, x[-1]))[0]
    return slice(first, last + 1)


def _with_toes(ring: Complex, heap: Index, spacing: float) -> Index:
    """The nodes at a heap's ends may lie on it too. They go with it if there is more floor beside them."""

    def is_floor(link: complex) -> bool:
        return bool(abs(np.angle(link)) < STEEPEST_HEAP and abs(link) < LONG_LINK * spacing)

    link_before = ring[heap[0]] - ring[heap[0] - 1]
    link_after = ring[(heap[-1] + 1) % len(ring)] - ring[heap[-1]]
    start = 0 if is_floor(link_before) else 1
    stop = len(heap) if is_floor(link_after) else len(heap) - 1
    return heap[start:stop]


def _heaps_in_the_open(ring: Complex, floor: FlatFloor | None) -> Iterator[Index]:
    """The nodes of each. A floor is as rough as the walls, unless it was graded flat."""
    spacing = rings.spacing(ring)
    if floor:
        unevenness = max(floor.scatter, GRADED / 2)
        ring = floor.filled(ring)
    else:
        unevenness = Relief(ring).coarsest
    for rise in _rises(ring):
        local = rings.beside(ring[rise], ring[rise[0]], ring[rise[-1]])
        if _is_island(local, spacing) or (not floor and _is_toe(local, unevenness, spacing)):
            yield rise[1:-1]
        elif _stands_out(local, unevenness, spacing):
            height = local.imag.max()
            heap = _from_toe_to_toe(local, unevenness, spacing)
            is_tall = height > PILLAR_HEIGHT * np.ptp(ring.imag)
            is_pillar = is_tall and -rings.area(local[heap]) > PILLAR_AREA * rings.area(ring)
            if not is_pillar and not _is_bench(ring[rise[heap]], height, spacing):
                yield _with_toes(ring, rise[heap], spacing)


def _ramp(side: Complex) -> Complex:
    """Going outwards along a floor that is the real axis: the stretch from where it starts to rise to the wall."""
    ahead = side[SLOPE_SAMPLES:]
    slope = np.angle(ahead - side[:-SLOPE_SAMPLES])
    wall = np.flatnonzero((slope > STEEP_FACE) & (ahead.imag > ON_FLOOR))
    # The foot is within the first stretch that is steep.
    floor = side[: wall[0] + SLOPE_SAMPLES - 1] if len(wall) else side[:1]
    level = np.flatnonzero(floor.imag < RAMP_START)
    return floor[level[-1] :] if len(level) else floor


def _heap_against_a_wall(ring: Complex, samples: Complex, floor: FlatFloor) -> Iterator[Index]:
    """A ramp from a flat floor up to one wall, where the other wall comes right down. A haunch would be on both."""
    nodes = floor.frame(ring)
    local = floor.frame(samples)
    on_floor = np.flatnonzero(np.abs(local.imag) < ON_FLOOR)
    middle = on_floor[np.argsort(local.real[on_floor])[len(on_floor) // 2]]
    from_middle = rolled(local, -middle)
    right = _ramp(from_middle)
    left = _ramp(-from_middle[::-1].conj())  # mirrored, so that it too rises to the right

    for direction, ramp, other_ramp in ((1, right, left), (-1, left, right)):
        toe = ramp[0].real
        height = ramp.imag.max()
        clean_foot = min(HIGHEST_CLEAN_FOOT + rings.spacing(ring) / 2, height - RAMP_EXCESS)
        is_one_sided = other_ramp.imag.max() < clean_foot
        is_at_repose = GENTLEST_HEAP < math.atan2(height, ramp[-1].real - toe) < STEEPEST_HEAP
        if not (is_one_sided and is_at_repose):
            continue
        is_past_toe = direction * nodes.real > toe - LOWEST_HEAP
        on_ramp = np.flatnonzero(is_past_toe & (nodes.imag < height + ON_FLOOR))
        if _shows_a_slope(nodes[on_ramp], height) or not _is_bench(ramp, height, spacing=0):
            yield on_ramp


def _shows_a_slope(nodes: Complex, height: float) -> bool:
    """Whether the nodes halfway up a ramp climb at less than 45°. On a bench they would be on its face."""
    midway = nodes[np.abs(nodes.imag - height / 2) < MID_SLOPE * height]
    return bool(len(midway) >= FEWEST_ON_SLOPE and np.ptp(midway.real) > np.ptp(midway.imag) > MID_SLOPE * height)


def _stubs(ring: Complex, floor: FlatFloor) -> Iterator[Index]:
    """What is left of an object that stood on the floor, at the edge of its shadow."""
    local = floor.frame(ring)
    is_on_floor = np.abs(local.imag) < BUMP * floor.scatter + LEAST_STUB_HEIGHT
    is_shadow = rings.steps(ring) > np.maximum(STUB, LONG_LINK * rings.local_spacing(ring))
    for shadow in np.flatnonzero(is_shadow):
        for edge, away in ((shadow, -1), (shadow + 1, 1)):
            nodes = (edge + away * np.arange(STUB_NODES)) % len(ring)
            n_raised = int(is_on_floor[nodes].argmax())
            if not n_raised or local.imag[nodes[0]] <= 0:
                continue
            floor_carries_on = away * (local[nodes[-1]] - local[nodes[n_raised]]).real > STUB
            is_small = rings.extent(local[nodes[: n_raised + 1]]) < 2 * STUB
            if floor_carries_on and is_small:
                yield nodes[:n_raised]


def without_spoil(ring: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring with its heaps cut off, and those."""
    cut_off: list[Pocket] = []
    found_against_a_wall = False  # once one foot is cut away, the other would look one-sided
    for _ in range(MAX_PASSES):
        samples = rings.resampled(ring, rings.extent(ring) / SAMPLES_ACROSS)
        floor = flat_floor(ring, samples)
        heaps: list[Index] = []
        if floor and not found_against_a_wall:
            heaps = list(_heap_against_a_wall(ring, samples, floor))
            found_against_a_wall = bool(heaps)
        if not heaps:
            heaps = list(_heaps_in_the_open(ring, floor))
        if floor and not heaps:
            heaps = list(_stubs(ring, floor))
        heaps = [nodes for nodes in heaps if len(nodes)]
        if not heaps or len(ring) - sum(map(len, heaps)) < rings.FEWEST_NODES:
            break
        cut_off += [Pocket(ring[nodes], 0.0, "spoil") for nodes in heaps]
        ring = np.delete(ring, np.concatenate(heaps))
    return ring, cut_off
