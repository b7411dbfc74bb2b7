"""Finding the pockets of a ring, and judging whether each is rock. Lengths here are in metres.

The shortest way round a survey visits each object in the opening by a detour, a *pocket*: it turns off the wall,
and turns back onto it. A block of rock makes a pocket too. Fittings differ in being round, or narrow, or out from
the wall with nothing to join them to it. A pocket's *mouth* is the chord that would cut it off.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.fitting.scatter import STANDS_OUT, Relief

# What is worth judging. These pass over the wall's own waves, of which there are very many.
LEAST_TURN = 0.3  # rad, off the wall and back onto it
LEAST_AREA = 0.01  # of the mouth squared
LEAST_DETOUR = 1.04  # the way round the pocket, over its mouth
LEAST_SHORT_DETOUR = 1.005  # where too few nodes show its shape
SHORT_POCKET = 5  # links; one with fewer is short
CROSSES_MOUTH = 0.25  # of its depth; a path that goes so far to the mouth's other side is no pocket

# Lengths of links, in usual spacings.
JOINED = 1.5  # a shorter link runs along a surface
FAR_FROM_WALL = 2  # an object's shorter link to the wall, if its sides are sheer
JUMP = 2.5  # a longer link joins nothing

# Ventilation ducts.
SMALLEST_DUCT = 0.1  # radius
LARGEST_DUCT = 1.6
CIRCLE_PARAMETERS = 3  # a circle passes through so many nodes, and one more is needed to test it
DUCT_CLEARANCE = 0.6  # of its radius: its centre is this far out, or it would be a bulge in the wall
DUCT_NOISE = 3  # its nodes lie within this many times the noise of a circle,
DUCT_MISFIT = 0.02  # but within this many metres, so that rough rock is not round,
DUCT_SAG = 0.02  # plus this share of its radius

# Other fittings.
FITTING_WIDTH = 0.6  # of lamps, trays and bundles of cables
FITTING_STEEPNESS = 0.65  # their depth plus the step up to them, over their width
SPECK = 0.25  # too narrow for a block, however flat it lies
SPECK_EVIDENCE = 1.2  # the most that being so narrow counts for, which leaves it a close call
DEEPEST_BLOCK = 0.75  # of rock whose sides the survey does not show
UNSEEN_SHARE = 0.3  # of the way round an object that hangs free
SHEER = 0.45  # the step up to an object over its width, where no point lies on the step
NECK = 1.5  # an object's width over that of its mouth
WIDEST_FITTING = 3.0
LEAST_STANDING_OUT = 1e-3  # even from an exact wall
LEAST_WIDTH = 1e-9  # of a single node, so that no ratio divides by 0

# Evidence within this factor of 1 could have gone the other way.
CLOSE_CALL = 1.25
JUST_ROCK = 0.99  # the evidence of a pocket that is kept, but only as a close call
LARGEST_BLOCK = 1.0  # m², of rock that might be taken for a fitting


@dataclass(frozen=True, eq=False)
class Pocket:
    """The nodes that a chord across the ring would cut off. They are not rock if `evidence` passes 1."""

    nodes: Complex
    area: float
    kind: str  # "duct", "fitting" or "spoil"
    evidence: float = math.inf

    @property
    def middle(self) -> complex:
        """A node that stands for the others."""
        return complex(self.nodes[np.abs(self.nodes - self.nodes.mean()).argmin()])

    @property
    def is_clutter(self) -> bool:
        """Whether it is taken not to be rock."""
        return self.evidence > 1

    @property
    def is_close_call(self) -> bool:
        """Whether the verdict could have gone the other way."""
        return 1 / CLOSE_CALL < self.evidence < CLOSE_CALL


def _candidates(ring: Complex) -> Iterator[Index]:
    """The nodes from one left turn to another, with a pocket between them. The most roundabout come first."""
    left_turns = np.flatnonzero(rings.turns(ring) > LEAST_TURN)
    first = np.repeat(left_turns, len(left_turns))
    last = np.tile(left_turns, len(left_turns))
    last = np.where(last > first, last, last + len(ring))  # counted on round a second lap

    # Nothing hangs outside the rock, so a pocket holds no vertex of the hull.
    hull_vertices_passed = np.tile(np.isin(ring, hull_of(ring)), 2).cumsum()
    is_inside_hull = hull_vertices_passed[last - 1] == hull_vertices_passed[first]
    is_proper = (last - first > 1) & (last - first < len(ring)) & is_inside_hull
    first = first[is_proper]
    last = last[is_proper]

    two_laps = np.tile(ring, 2)
    distance = np.append(0, np.abs(np.diff(two_laps)).cumsum())
    swept_area = np.append(0, (two_laps[:-1].conj() * two_laps[1:]).imag.cumsum()) / 2
    mouth = np.abs(two_laps[last] - two_laps[first])
    detour = (distance[last] - distance[first]) / mouth
    area = swept_area[first] - swept_area[last] + (two_laps[first].conj() * two_laps[last]).imag / 2

    least_detour = np.where(last - first < SHORT_POCKET, LEAST_SHORT_DETOUR, LEAST_DETOUR)
    found = np.flatnonzero((area > LEAST_AREA * mouth**2) & (detour > least_detour))
    for k in found[np.argsort(-detour[found])]:
        yield np.arange(first[k], last[k] + 1) % len(ring)


def _is_duct(path: Complex, spacing: float, noise: float) -> bool:
    """`path` is in the frame of its mouth. A duct is a circle that could hang whole in the opening."""
    nodes = path[1:-1]
    depth = nodes.imag.max()
    if len(nodes) <= CIRCLE_PARAMETERS or depth < SMALLEST_DUCT:
        return False
    center, radius = rings.best_circle(nodes)
    if not SMALLEST_DUCT < radius < min(LARGEST_DUCT, rings.extent(nodes)) or center.imag > depth:
        return False
    clearance = DUCT_CLEARANCE * radius
    link_to_wall = min(abs(path[1] - path[0]), abs(path[-1] - path[-2]))
    hangs = center.imag > clearance or link_to_wall > max(clearance, JOINED * spacing)
    residuals = np.abs(nodes - center) - radius
    misfit = math.sqrt((residuals**2).sum() / (len(nodes) - CIRCLE_PARAMETERS))
    return hangs and misfit < min(DUCT_NOISE * noise, DUCT_MISFIT) + DUCT_SAG * radius


def _widest_part(local: Complex, jumps: Index) -> float:
    """The width, along the mouth, of the widest run of a pocket's nodes that has no jump in it."""
    last_link = len(local) - 2
    inner_jumps = jumps[(jumps > 0) & (jumps < last_link)]
    parts = np.split(local.real[1:-1], inner_jumps)
    return max(LEAST_WIDTH, *(float(part.max() - part.min()) for part in parts))


def _is_broken_off(links: Real, jumps: Index, spacing: float) -> bool:
    """Whether a pocket is joined to the wall all round but for one jump, as a block is whose face is in a shadow."""
    if len(jumps) != 1:
        return False
    is_joined = links[[0, -1]] < JOINED * spacing
    jumps_at_an_end = jumps[0] in (0, len(links) - 1)
    return bool(is_joined.all() or (is_joined.any() and jumps_at_an_end))


def _judged(path: Complex, spacing: float, relief: Relief) -> Pocket | None:
    """`path` runs from wall to wall. None if it is no pocket, since it crosses its own mouth."""
    local = rings.beside(path, path[0], path[-1])
    depth = local.imag.max()
    mouth = local[-1].real
    if local.imag.min() < -CROSSES_MOUTH * depth:
        return None
    area = min(-rings.area(path), LARGEST_BLOCK)
    if _is_duct(local, spacing, relief.finest):
        return Pocket(path[1:-1], area, "duct")

    links = np.abs(np.diff(path))
    jumps = np.flatnonzero(links > JUMP * spacing)
    shorter_end, longer_end = np.sort(links[[0, -1]]) / spacing
    widest_part = _widest_part(local, jumps)
    span = max(LEAST_WIDTH, float(np.ptp(local.real[1:-1])))
    width = max(mouth - spacing, mouth / 2)
    if longer_end > JUMP and shorter_end > JOINED:  # a shadow beside an object does not make it wide
        width = min(width, widest_part + 2 * spacing)
    step = (local[1].imag + local[-2].imag) / 2  # from the wall up to the first and last nodes
    unseen_share = np.maximum(links - spacing, 0).sum() / links.sum()

    # Each of these is a ratio that passes 1 for a fitting. A min needs all its parts, and a max any of them.
    stands_out = depth / (STANDS_OUT * relief.over(mouth / 2) + LEAST_STANDING_OUT)
    tiny = min(SPECK / widest_part, SPECK_EVIDENCE)
    steep = max((depth + step) / width / FITTING_STEEPNESS, tiny)
    detached = unseen_share / UNSEEN_SHARE
    if len(links) < SHORT_POCKET:
        detached = max(detached, step / DEEPEST_BLOCK)

    # The four signs of a fitting.
    narrow = min(FITTING_WIDTH / widest_part, steep, stands_out)
    sheer = min(step / width / SHEER, shorter_end / FAR_FROM_WALL, stands_out)
    necked = min(span / mouth / NECK, depth / mouth, WIDEST_FITTING / span)
    hanging = min(depth / DEEPEST_BLOCK, detached)

    if relief.may_have_blocks and spacing < SPECK / 2 and _is_broken_off(links, jumps, spacing):
        narrow = min(narrow, JUST_ROCK)
    nodes = path[1:-1]
    only_hangs = hanging > 1 > max(narrow, sheer, necked)
    if only_hangs and len(jumps) > 1:  # what is joined to the wall may be rock
        nodes = path[jumps[0] + 1 : jumps[-1] + 1]
    return Pocket(nodes, area, "fitting", max(narrow, sheer, necked, hanging))


def judged_pockets(ring: Complex, relief: Relief) -> tuple[Mask, list[Pocket]]:
    """The nodes to cut off, and their pockets. If there are none, the largest pocket that was nearly cut off."""
    usual = rings.usual_spacing(ring)
    cut = np.zeros(len(ring), bool)
    clutter = []
    close_calls = []
    for path in _candidates(ring):
        if cut[path].any():
            continue
        spacing = min(usual[path[0]], usual[path[-2]])  # at its first link and its last
        pocket = _judged(ring[path], spacing, relief)
        if pocket and pocket.is_clutter:
            cut |= np.isin(ring, pocket.nodes)
            clutter.append(pocket)
        elif pocket and pocket.is_close_call:
            close_calls.append(pocket)
    close_calls.sort(key=lambda pocket: pocket.area)
    return cut, clutter or close_calls[-1:]
