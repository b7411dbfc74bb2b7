"""Finding single nodes, and small groups, that are on no surface at all. Lengths here are in metres."""

import numpy as np

from overbreak.arrays import Complex, Mask, rolled
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.fitting.pockets import DEEPEST_BLOCK, JUMP, LEAST_TURN, SPECK
from overbreak.geometry.fitting.scatter import STANDS_OUT, Relief

LONG_LINK = 3  # times the median
# How far a spike must stand outside the hull, beyond the wall's relief. Any less may be the tip of over-break.
LONE_OVERSHOOT = 0.1  # with a long link on each side
OVERSHOOT = 0.25
SLIP_STANDS_OUT = 1.5 * STANDS_OUT  # more than for a pocket, since one node is less evidence
LEAST_OFFSET = 0.01  # a node this near the wall is never left out, however exact the others are


def overshoots(ring: Complex, relief: Relief, among_fittings: bool) -> Mask:
    """Bad shots that landed in the rock: one or two nodes that stand outside the hull of the others.

    A true node between two fittings makes a spike too, so while there are any, a spike must start from the hull.
    """
    links = rings.steps(ring)
    long_after = links > LONG_LINK * rings.median(links)
    long_before = rolled(long_after, 1)
    is_lone = long_after & long_before

    # The ring turns right to go out to a spike, left at its tip, and right again to rejoin the wall.
    turn = rings.turns(ring)
    turn_before = rolled(turn, 1)
    turn_after = rolled(turn, -1)
    is_single = np.maximum(turn_before, turn_after) < -LEAST_TURN
    starts_pair = (np.maximum(turn_before, rolled(turn, -2)) < -LEAST_TURN) & (np.minimum(turn, turn_after) > 0)
    is_in_pair = (starts_pair | rolled(starts_pair, 1)) & (long_after | long_before)
    is_spike = is_single | is_in_pair
    if not among_fittings:
        is_spike |= is_lone & (np.minimum(turn_before, turn_after) < -2 * LEAST_TURN)
    if not is_spike.any() or (~is_spike).sum() < rings.FEWEST_NODES:
        return np.zeros(len(ring), bool)

    outside = rings.project(ring, hull_of(ring[~is_spike])).distances
    if among_fittings:
        is_spike &= np.minimum(rolled(outside, 1), rolled(outside, -1)) > -DEEPEST_BLOCK
    allowed = STANDS_OUT * relief.finest + np.where(is_lone, LONE_OVERSHOOT, OVERSHOOT)
    return np.asarray(is_spike & (outside > allowed))


def slips(ring: Complex, relief: Relief) -> Mask:
    """Single nodes, on either side, without which the wall runs on smoothly. At a corner it would not."""
    before = rolled(ring, 1)
    after = rolled(ring, -1)
    link_behind = before - rolled(ring, 2)
    link_ahead = rolled(ring, -2) - after
    chord = after - before
    length = np.abs(chord)

    # The curvatures that the two neighbours would have, and the node's offset from an arc with their mean.
    curvature_before = 2 * np.angle(chord / link_behind) / (length + np.abs(link_behind))
    curvature_after = 2 * np.angle(link_ahead / chord) / (length + np.abs(link_ahead))
    local = rings.beside(ring, before, after)
    sag = (curvature_before + curvature_after) / 4 * np.abs(local.real * (length - local.real))
    offset = np.abs(local.imag + sag)

    curvature = np.abs(rings.curvatures(ring))
    curvature_further_off = np.minimum(rolled(curvature, 2), rolled(curvature, -2))
    tightening = np.maximum(np.abs(curvature_before), np.abs(curvature_after)) - curvature_further_off
    unevenness_left = np.maximum(tightening, np.abs(curvature_before - curvature_after)) * length**2

    allowed = np.maximum(unevenness_left, SLIP_STANDS_OUT * relief.finest + LEAST_OFFSET)
    is_worst_nearby = (offset >= rolled(offset, 1)) & (offset > rolled(offset, -1))
    return np.asarray(is_worst_nearby & (offset > allowed))


def without_specks(ring: Complex) -> Complex:
    """Without small groups of nodes that stand alone between two gaps, and off the line of the wall.

    They are what is left of a fitting or of a tripod, or bad shots that clutter had shielded.
    """
    gaps = np.flatnonzero(rings.steps(ring) > JUMP * rings.usual_spacing(ring))
    if len(gaps) < 2 or rings.spacing(ring) > SPECK:
        return ring
    allowed = STANDS_OUT * Relief(ring).coarsest + LEAST_OFFSET
    is_speck = np.zeros(len(ring), bool)
    next_gaps = np.append(gaps[1:], gaps[0] + len(ring))
    for gap, next_gap in zip(gaps, next_gaps, strict=True):
        group = np.arange(gap + 1, next_gap + 1) % len(ring)
        if rings.extent(ring[group]) >= SPECK:
            continue
        start = ring[gap]
        end = ring[(next_gap + 1) % len(ring)]
        inward = rings.beside(ring[group], start, end).imag.mean()
        is_floor = abs(np.angle(end - start)) < LEAST_TURN
        is_shot_under_floor = len(group) == 1 and is_floor and -inward > SPECK
        is_speck[group] = inward > allowed or is_shot_under_floor
    return ring[~is_speck]
