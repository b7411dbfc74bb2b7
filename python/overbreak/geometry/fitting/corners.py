"""Finding the corners of a ring."""

import math

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real, rolled
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.scatter import THIRD_DIFFERENCE_GAIN, Relief, robust_scatter
from overbreak.geometry.fitting.tips import BACKWARDS, FORWARDS, Tips, carried_on, meeting_points, turn_at

LEAST_CORNER = math.radians(20)
# A turn this sharp is a corner however rough the wall is.
SURE_CORNER = math.radians(57)
SHORTEST_SIDE = 0.05  # of the section's size. Anything finer is roughness.

# Among a few points, where each one of an arc turns a good deal.
SURE_AMONG_FEW = math.radians(75)  # each of five points round a circle turns by less
LIKELY_AMONG_FEW = math.radians(30)  # enough if it turns outwards, or if its links are unequal
UNEQUAL_LINKS = 2.5  # the longer over the shorter
SHARPER_THAN_NEIGHBOURS = 2.2

# A corner's turn must stand out from the scatter of the turns at all links.
TURN_DEVIATIONS = 6
MANY_NODES = 60  # among fewer, the corners disturb most of the turns,
QUIET_PERCENTILE = 20  # so the quietest fifth gives their scatter:
SIGMA_PER_QUIET = 4  # a fifth of a normal variable lies within a quarter of its standard deviation

MISFIT_DEVIATIONS = 3  # the nodes on each side lie this near their arc
# The two arcs must meet over the link, and not behind either end. These are shares of its length.
BEHIND_A_TIP = 0.15  # allowed, with two standard deviations of noise
LEAST_LEGS = 0.7  # the distances from its two ends to the corner add up to this
MOST_BEND = 0.4  # of the corner's turn, in one link beside it; an arc drawn through a nearby corner bends more
TIGHTENING_DEVIATIONS = 4  # a rise in curvature that noise does not explain

# Exact points, as from a drawing. These too are shares of a link's length.
EXACT_POINTS = 1e-3  # their greatest scatter
LENGTH_SLACK = 0.003  # by which equal lengths may differ,
SLACK_DEVIATIONS = 8  # plus this many times the scatter
STEP_SLACK = 0.01  # more again, for a step that is measured round a corner
SKEW_SLACK = 1.5  # times the slack

# In shortest sides.
ROCK_SIDE = 3  # a corner in rough rock must show over this length, and lie this far from the next
LINED_SIDE = 0.5  # from one corner of a lining to the next
LINKS_APART = 1.6  # two neighbouring links may both see one corner
NEAR_A_CORNER = 0.02  # of the section's size; a node so near a new corner may lie on its wrong side


def among_few(ring: Complex) -> Mask:
    """Among a few points, a corner is one that turns far more than an arc through its neighbours would."""
    turn = rings.turns(ring)
    angle = np.abs(turn)
    link_after = rings.steps(ring)
    link_before = rolled(link_after, 1)
    has_unequal_links = np.maximum(link_before, link_after) > UNEQUAL_LINKS * np.minimum(link_before, link_after)

    is_corner = angle > SURE_AMONG_FEW
    is_corner |= (angle > LIKELY_AMONG_FEW) & ((turn < 0) | has_unequal_links)
    on_arcs = np.where(is_corner, 0, angle)
    of_neighbours = np.maximum(rolled(on_arcs, 1), rolled(on_arcs, -1))
    is_corner |= (angle > LEAST_CORNER) & (angle > SHARPER_THAN_NEIGHBOURS * of_neighbours)
    return np.asarray(is_corner)


def _least_turn(turn: Real) -> float:
    """The least turn that stands out from those at all the links."""
    if len(turn) > MANY_NODES:
        background = robust_scatter(turn)
    else:
        background = SIGMA_PER_QUIET * float(np.percentile(np.abs(turn), QUIET_PERCENTILE))
    return float(np.clip(TURN_DEVIATIONS * background, LEAST_CORNER, SURE_CORNER))


def _rounds_into(ring: Complex, turn: Real, scatter: float) -> Mask:
    """The links that the wall bends into ever more tightly, as it does into a small arc, and not into a corner."""
    curvature = rings.curvatures(ring)
    rise_before = (rolled(curvature, 1) - rolled(curvature, 2)) * np.sign(turn)
    rise_after = (rolled(curvature, -2) - rolled(curvature, -3)) * np.sign(turn)
    from_noise = TIGHTENING_DEVIATIONS * THIRD_DIFFERENCE_GAIN * scatter / rings.local_spacing(ring) ** 2
    return np.asarray(np.maximum(rise_before, rise_after) > from_noise)


def _spans_an_arc(ring: Complex, before: Tips, after: Tips, legs: Real, scatter: float) -> Mask:
    """The links that exact points show to be whole arcs. `legs` is the way from end to end, round the corner.

    A corner would keep the points' step. An arc need not, and it has no skew: it meets its chord alike at both ends.
    """
    links = rings.steps(ring)
    link_before = rolled(links, 1)
    link_after = rolled(links, -1)
    chords = rolled(ring, -1) - ring
    skew = np.angle(-(chords**2) / (before.heading * after.heading))

    slack = LENGTH_SLACK * links + SLACK_DEVIATIONS * scatter
    keeps_step = np.abs(legs - (link_before + link_after) / 2) < STEP_SLACK * links + slack
    has_no_skew = np.abs(skew) * links < SKEW_SLACK * slack
    is_between_equal_steps = (np.abs(link_before - link_after) < slack) & (links < link_before + slack)
    is_exact = scatter < EXACT_POINTS * links
    return np.asarray(is_exact & (has_no_skew | is_between_equal_steps) & ~keeps_step)


def with_corners(ring: Complex, known: Mask, relief: Relief, scatter: float) -> tuple[Complex, Index]:
    """The ring with a node on each corner, and the numbers of those. `known` marks corners that are there already.

    A link holds a corner if the wall on each side follows an arc for a fair length, and the two arcs meet there at an
    angle that stands out from the wall's roughness. Each array has one entry for each link.
    """
    nodes = np.arange(len(ring))
    links = rings.steps(ring)
    spacing = rings.local_spacing(ring)
    side = SHORTEST_SIDE * rings.extent(ring)
    roughness = max(scatter, relief.over(side / 2))

    before = carried_on(ring, nodes, FORWARDS, side, roughness)
    after = carried_on(ring, rolled(nodes, -1), BACKWARDS, side, roughness)
    meeting = meeting_points(before, after)
    turn = turn_at(before, after, meeting)
    misfit = np.maximum(before.misfit, after.misfit) / (MISFIT_DEVIATIONS * roughness)
    leg_before = before.distance_ahead(meeting)
    leg_after = after.distance_ahead(meeting)
    legs = leg_before + leg_after
    bend_beside = np.maximum(np.abs(before.curvature), np.abs(after.curvature)) * spacing

    is_corner = np.abs(turn) > _least_turn(turn)
    is_corner &= misfit < 1
    is_corner &= np.minimum(leg_before, leg_after) > -BEHIND_A_TIP * links - 2 * roughness
    is_corner &= legs > LEAST_LEGS * links
    is_corner &= bend_beside < MOST_BEND * np.abs(turn)
    is_corner &= ~_rounds_into(ring, turn, roughness)
    is_corner &= ~_spans_an_arc(ring, before, after, legs, scatter)

    middles = links.cumsum() - links / 2
    if relief.is_rough:  # the edges of single blocks are roughness too
        reach = links / 2 + ROCK_SIDE * side
        behind = rings.along(ring, middles - reach)
        ahead = rings.along(ring, middles + reach)
        is_corner &= np.angle((ahead - meeting) / (meeting - behind)) > SURE_CORNER

    least_side = side * (ROCK_SIDE if relief.is_rough else LINED_SIDE)
    clearance = np.maximum(least_side, LINKS_APART * spacing)
    clearest_first = sorted(np.flatnonzero(is_corner).tolist(), key=lambda k: -abs(turn[k]) / (1 + misfit[k]))
    chosen = _well_apart(clearest_first, links, middles, known, clearance)
    return _inserted(ring, known, chosen, meeting[chosen])


def _well_apart(candidates: list[int], links: Real, middles: Real, known: Mask, clearance: Real) -> Index:
    """Take the links in turn, and keep each that lies clear of the known corners and of those kept so far."""
    perimeter = links.sum()
    half_way_round = middles[-1] / 2
    taken = list((middles - links / 2)[known])
    chosen = []
    for k in candidates:
        distances = (abs((middles[k] - other + half_way_round) % perimeter - half_way_round) for other in taken)
        if all(distance > clearance[k] for distance in distances):
            chosen.append(k)
            taken.append(middles[k])
    return np.array(sorted(chosen), np.intp)


def _inserted(ring: Complex, known: Mask, links: Index, corners: Complex) -> tuple[Complex, Index]:
    """With a corner put into each of these links, and without the nodes that are very near any corner."""
    near = NEAR_A_CORNER * rings.extent(ring)
    ring = np.insert(ring, links + 1, corners)
    is_corner = np.insert(known, links + 1, True)
    is_short = rings.steps(ring) < near
    is_just_before = rolled(is_corner, -1) & is_short
    is_just_after = rolled(is_corner & is_short, 1)
    is_kept = is_corner | ~(is_just_before | is_just_after)
    return ring[is_kept], np.flatnonzero(is_corner[is_kept])
