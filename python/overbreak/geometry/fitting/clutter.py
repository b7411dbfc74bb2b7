"""Telling ducts, cables, lamps and bad shots from rock.

The shortest way round a survey visits each thing in the opening by a detour, a *pocket*: it turns off the wall,
and turns back onto it. A block of rock makes a pocket too. Fittings differ in being round, or narrow, or out from
the wall with nothing to join them to it. Lengths here are in metres.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from overbreak._core.geometry import shortened
from overbreak.arrays import Complex, Mask
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import counter_clockwise, hull_of

LEAST_TURN = 0.3  # rad, off the wall and back onto it
STANDS_OUT = 5.0  # times the wall's own relief
JUMP = 2.5  # a link this many times the usual length joins nothing

DUCT_RADII = 0.1, 1.6
FITTING_WIDTH = 0.6  # of lamps, trays and bundles of cables
FITTING_STEEPNESS = 0.65  # their depth plus the step up to them, over their width
SPECK = 0.25  # too narrow for a block, however flat it lies
DEEPEST_BLOCK = 0.75  # of rock whose sides the survey does not show
UNSEEN_SHARE = 0.3  # of the way round a thing that hangs free
SHEER = 0.45  # the step up to a thing over its width, where no point lies on the step
NECK = 1.5  # a thing's width over that of its mouth
WIDEST_FITTING = 3.0

# Evidence within this factor of 1 could have gone the other way.
CLOSE_CALL = 1.25
LARGEST_BLOCK = 1.0  # m², of rock that might be taken for a fitting
MAX_PASSES = 12
FEWEST_NODES = 12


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


def _chords(ring: Complex, hull: Complex) -> Iterator[tuple[int, int]]:
    """Pairs of left turns with a pocket between them, the most roundabout first. The second may pass len(ring)."""
    ends = np.flatnonzero(rings.turns(ring) > LEAST_TURN)
    first, last = np.repeat(ends, len(ends)), np.tile(ends, len(ends))
    last = np.where(last > first, last, last + len(ring))
    # Nothing hangs outside the rock, so a pocket holds no vertex of the hull.
    on_hull = np.tile(np.isin(ring, hull), 2).cumsum()
    proper = (last - first > 1) & (last - first < len(ring)) & (on_hull[last - 1] == on_hull[first])
    first, last = first[proper], last[proper]

    twice = np.tile(ring, 2)
    length = np.append(0, np.abs(np.diff(twice)).cumsum())
    swept = np.append(0, (twice[:-1].conj() * twice[1:]).imag.cumsum()) / 2
    mouth = np.abs(twice[last] - twice[first])
    detour = (length[last] - length[first]) / mouth
    area = swept[first] - swept[last] + (twice[first].conj() * twice[last]).imag / 2
    found = np.flatnonzero((area > 0.01 * mouth**2) & (detour > np.where(last - first < 5, 1.005, 1.04)))
    for k in found[np.argsort(-detour[found])]:
        yield int(first[k]), int(last[k])


def _is_duct(path: Complex, spacing: float, noise: float) -> bool:
    """`path` is in the frame of its chord. A duct is a circle that could hang whole in the opening."""
    nodes = path[1:-1]
    if len(nodes) < 4 or nodes.imag.max() < DUCT_RADII[0]:
        return False
    center, radius = rings.best_circle(nodes)
    if not DUCT_RADII[0] < radius < min(DUCT_RADII[1], rings.extent(nodes)) or center.imag > nodes.imag.max():
        return False
    misfit = math.sqrt(((np.abs(nodes - center) - radius) ** 2).sum() / (len(nodes) - 3))
    jump = min(abs(path[1] - path[0]), abs(path[-1] - path[-2]))
    hangs = center.imag > 0.6 * radius or jump > max(0.6 * radius, 1.5 * spacing)
    return hangs and misfit < min(3 * noise, 0.02) + 0.02 * radius


def _judged(path: Complex, spacing: float, relief: rings.Relief) -> Pocket | None:
    """`path` runs from wall to wall. None if it is no pocket, since it crosses its own chord.

    Each sign of a fitting is the least of a few ratios, which must all pass 1.
    """
    local = rings.beside(path, path[0], path[-1])
    depth, mouth = local.imag.max(), local[-1].real
    if local.imag.min() < -0.25 * depth:
        return None
    area = min(-rings.area(path), LARGEST_BLOCK)
    if _is_duct(local, spacing, relief.over(0)):
        return Pocket(path[1:-1], area, "duct")

    links = np.abs(np.diff(path))
    jumps = np.flatnonzero(links > JUMP * spacing)
    shorter_end, longer_end = np.sort(links[[0, -1]]) / spacing
    pieces = np.split(local.real, jumps[(jumps > 0) & (jumps < len(links) - 1)] + 1)
    pieces[0] = pieces[0][1:]
    pieces[-1] = pieces[-1][:-1]
    widest_piece = max(1e-9, max(float(piece.max() - piece.min()) for piece in pieces))
    span = max(1e-9, float(np.ptp(local.real[1:-1])))
    width = max(mouth - spacing, mouth / 2)
    if longer_end > JUMP and shorter_end > 1.5:  # a shadow beside a thing does not make it wide
        width = min(width, widest_piece + 2 * spacing)
    step = (local[1].imag + local[-2].imag) / 2
    stands_out = depth / (STANDS_OUT * relief.over(mouth / 2) + 1e-3)
    steep = max((depth + step) / width / FITTING_STEEPNESS, min(SPECK / widest_piece, 1.2))
    unseen = np.maximum(links - spacing, 0).sum() / links.sum()

    narrow = min(FITTING_WIDTH / widest_piece, steep, stands_out)
    sheer = min(step / width / SHEER, shorter_end / 2, stands_out)
    necked = min(span / mouth / NECK, depth / mouth, WIDEST_FITTING / span)
    hanging = min(depth / DEEPEST_BLOCK, max(unseen / UNSEEN_SHARE, step / DEEPEST_BLOCK * (len(path) < 6)))
    joined = links[[0, -1]] < 1.5 * spacing
    is_broken_off = len(jumps) == 1 and joined.any() and (joined.all() or jumps[0] in (0, len(links) - 1))
    if relief.may_have_blocks and spacing < SPECK / 2 and is_broken_off:  # a block whose face is in a shadow
        narrow = min(narrow, 0.99)
    if hanging > 1 > max(narrow, sheer, necked) and len(jumps) > 1:  # what is joined to the wall may be rock
        path = path[jumps[0] : jumps[-1] + 2]
    return Pocket(path[1:-1], area, "fitting", max(narrow, sheer, necked, hanging))


def _pockets(ring: Complex, relief: rings.Relief) -> tuple[Mask, list[Pocket]]:
    """The nodes to cut off, and their pockets. If there are none, the largest pocket that was nearly cut off."""
    spacing = np.maximum(rings.local_spacing(ring), rings.spacing(ring))
    cut, verdicts, close_calls = np.zeros(len(ring), bool), [], []
    for first, last in _chords(ring, hull_of(ring)):
        path = np.arange(first, last + 1) % len(ring)
        pocket = None if cut[path].any() else _judged(ring[path], min(spacing[path[0]], spacing[path[-2]]), relief)
        if pocket and pocket.evidence > 1:
            cut |= np.isin(ring, pocket.nodes)
            verdicts.append(pocket)
        elif pocket and pocket.is_close_call:
            close_calls.append(pocket)
    return cut, verdicts or sorted(close_calls, key=lambda pocket: pocket.area)[-1:]


def _overshoots(ring: Complex, relief: rings.Relief, among_fittings: bool) -> Mask:
    """Bad shots that landed in the rock: one or two nodes that stand outside the hull of the others.

    A true node between two fittings makes a spike too, so while there are any, a spike must start from the hull.
    """
    turn, links = rings.turns(ring), rings.steps(ring)
    before, after = np.roll(turn, 1), np.roll(turn, -1)
    is_long = links > 3 * rings.median(links)
    lone = is_long & np.roll(is_long, 1)
    pair = (np.maximum(before, np.roll(turn, -2)) < -LEAST_TURN) & (np.minimum(turn, after) > 0)
    spike = (np.maximum(before, after) < -LEAST_TURN) | (pair | np.roll(pair, 1)) & (is_long | np.roll(is_long, 1))
    if not among_fittings:
        spike |= lone & (np.minimum(before, after) < -2 * LEAST_TURN)
    if not spike.any() or (~spike).sum() < FEWEST_NODES:
        return np.zeros(len(ring), bool)
    outside = rings.polygon_curve(hull_of(ring[~spike])).project(ring)[0]
    if among_fittings:
        spike &= np.minimum(np.roll(outside, 1), np.roll(outside, -1)) > -DEEPEST_BLOCK
    return np.asarray(spike & (outside > STANDS_OUT * relief.over(0) + np.where(lone, 0.1, 0.25)))


def _slips(ring: Complex, relief: rings.Relief) -> Mask:
    """Single nodes, on either side, without which the wall runs on smoothly. At a corner it would not."""
    before, after = np.roll(ring, 1), np.roll(ring, -1)
    behind, chord, ahead = before - np.roll(ring, 2), after - before, np.roll(ring, -2) - after
    # The curvatures that the two neighbours would have.
    entry = 2 * np.angle(chord / behind) / (np.abs(chord) + np.abs(behind))
    leave = 2 * np.angle(ahead / chord) / (np.abs(chord) + np.abs(ahead))
    local = rings.beside(ring, before, after)
    sag = (entry + leave) / 4 * np.abs(local.real * (np.abs(chord) - local.real))
    off = np.abs(local.imag + sag)

    bend = np.abs(rings.curvatures(ring))
    tighter = np.maximum(np.abs(entry), np.abs(leave)) - np.minimum(np.roll(bend, 2), np.roll(bend, -2))
    still_uneven = np.maximum(tighter, np.abs(entry - leave)) * np.abs(chord) ** 2
    worst_nearby = (off >= np.roll(off, 1)) & (off > np.roll(off, -1))
    return np.asarray(worst_nearby & (off > np.maximum(still_uneven, 1.5 * STANDS_OUT * relief.over(0) + 0.01)))


def _cleaned(ring: Complex) -> tuple[Complex, list[Pocket]]:
    """The grossest things go first, and the way round is shortened after each pass."""
    verdicts: list[Pocket] = []
    for _ in range(MAX_PASSES):
        relief = rings.Relief(ring)
        cut, found = _overshoots(ring, relief, among_fittings=True), list[Pocket]()
        if not cut.any():
            cut, found = _pockets(ring, relief)
        if not cut.any():
            cut = _slips(ring, relief) | _overshoots(ring, relief, among_fittings=False)
        if not cut.any() or (~cut).sum() < FEWEST_NODES:
            return ring, verdicts + [pocket for pocket in found if pocket.evidence <= 1]
        verdicts += [pocket for pocket in found if pocket.evidence > 1]
        ring = counter_clockwise(shortened(ring[~cut]))
    return ring, verdicts


def without_clutter(ring: Complex, lone: Complex) -> tuple[Complex, list[Pocket]]:
    """The ring of the rock alone, and the pockets that were cut off or nearly so. `lone` nodes may join it."""
    rock, verdicts = _cleaned(ring)
    dropped = np.append(ring[~np.isin(ring, rock)], lone)
    if not len(dropped):
        return rock, verdicts
    # A detour may have taken some of the wall with it, so what lies along the rock is tried again.
    outside, places = rings.polygon_curve(rock).project(dropped)
    link = rings.steps(rock)[places.astype(np.intp) % len(rock)]
    bulge = np.minimum(link**2 / (4 * rings.extent(rock)), SPECK)  # that an arc could have across the link
    back = (outside > -3 * rings.Relief(rock).over(math.inf)) & (outside < bulge + 0.05)
    if not back.any():
        return rock, verdicts
    order = np.argsort(np.append(np.arange(len(rock)), places[back]), kind="stable")
    rock, again = _cleaned(shortened(np.append(rock, dropped[back])[order]))
    return rock, [found for found in verdicts if found.evidence > 1 and not np.isin(found.nodes, rock).all()] + again


def without_specks(ring: Complex) -> Complex:
    """Without small groups of nodes that stand alone between two gaps, and off the line of the wall.

    They are what is left of a fitting or of a tripod, or bad shots that clutter had shielded.
    """
    gaps = np.flatnonzero(rings.steps(ring) > JUMP * np.maximum(rings.local_spacing(ring), rings.spacing(ring)))
    if len(gaps) < 2 or rings.spacing(ring) > SPECK:
        return ring
    tolerance = STANDS_OUT * rings.Relief(ring).over(math.inf) + 0.01
    is_speck = np.zeros(len(ring), bool)
    for before, last in zip(gaps, np.append(gaps[1:], gaps[0] + len(ring)), strict=True):
        group = np.arange(before + 1, last + 1) % len(ring)
        if rings.extent(ring[group]) < SPECK:
            start, end = ring[before], ring[(last + 1) % len(ring)]
            inside = rings.beside(ring[group], start, end).imag.mean()
            is_floor = abs(np.angle(end - start)) < LEAST_TURN
            is_speck[group] = inside > tolerance or (len(group) == 1 and is_floor and -inside > SPECK)
    return ring[~is_speck]
