"""Finding the corners of a ring."""

import math

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.tips import carried_on, meeting_points, turn_at

LEAST_CORNER = math.radians(20)
# A turn this sharp is a corner however rough the wall is.
SURE_CORNER = math.radians(57)
SHORTEST_SIDE = 0.05  # of the section's size. Anything finer is roughness.


def among_few(ring: Complex) -> Mask:
    """Among a few points, a corner is one that turns far more than an arc through its neighbours would."""
    turn, after = rings.turns(ring), rings.steps(ring)
    before, size = np.roll(after, 1), np.abs(turn)
    corner = (size > math.radians(75)) | (turn < -math.radians(30))
    corner |= (size > math.radians(30)) & (np.maximum(before, after) > 2.5 * np.minimum(before, after))
    others = np.where(corner, 0, size)
    corner |= (size > LEAST_CORNER) & (size > 2.2 * np.maximum(np.roll(others, 1), np.roll(others, -1)))
    return np.asarray(corner)


def _rounds_into(ring: Complex, turn: Real, scatter: float) -> Mask:
    """The links that the wall bends into ever more tightly, as it does into a small arc, and not into a corner."""
    bend, spacing = rings.curvatures(ring), rings.local_spacing(ring)
    rise = np.array([np.roll(bend, 1) - np.roll(bend, 2), np.roll(bend, -2) - np.roll(bend, -3)]) * np.sign(turn)
    return np.asarray(rise.max(axis=0) > 4 * math.sqrt(20) * scatter / spacing**2)


def _spans_an_arc(links: Real, legs: Real, skew: Real, scatter: float) -> Mask:
    """The links that exact points show to be whole arcs. `legs` are the distances from their ends to the corner.

    A corner would keep the points' step. An arc need not, and meets its chord at one angle at both ends: `skew` is 0.
    """
    before, after = np.roll(links, 1), np.roll(links, -1)
    slack = 0.003 * links + 8 * scatter
    keeps_step = np.abs(legs.sum(axis=0) - (before + after) / 2) < 0.01 * links + slack
    was_set_out = (np.abs(skew) * links < 1.5 * slack) | (np.abs(before - after) < slack) & (links < before + slack)
    return np.asarray((scatter < 1e-3 * links) & was_set_out & ~keeps_step)


def with_corners(ring: Complex, known: Mask, relief: rings.Relief, scatter: float) -> tuple[Complex, Index]:
    """The ring with a node on each corner, and the numbers of those. `known` marks corners that are there already.

    A link holds a corner if the wall on each side follows an arc for a fair length, and the two arcs meet there at an
    angle that stands out from the wall's roughness.
    """
    nodes, links = np.arange(len(ring)), rings.steps(ring)
    reach = SHORTEST_SIDE * rings.extent(ring)
    rough = max(scatter, relief.over(reach / 2))
    before = carried_on(ring, nodes, 1, reach, rough)
    after = carried_on(ring, np.roll(nodes, -1), -1, reach, rough)
    meeting = meeting_points(before, after)
    turn = turn_at(before, after, meeting)
    misfit = np.maximum(before.misfit, after.misfit) / (3 * rough)
    ahead = np.array([((meeting - tips.point) * tips.heading.conj()).real for tips in (before, after)])
    chords = np.roll(ring, -1) - ring
    skew = np.angle(-(chords**2) / (before.heading * after.heading))

    # Among few nodes the corners disturb most of the turns, so the quietest fifth gives their scatter.
    background = rings.robust_scatter(turn) if len(ring) > 60 else 4 * float(np.percentile(np.abs(turn), 20))
    found = np.abs(turn) > np.clip(6 * background, LEAST_CORNER, SURE_CORNER)
    found &= (misfit < 1) & (ahead.min(axis=0) > -0.15 * links - 2 * rough) & (ahead.sum(axis=0) > 0.7 * links)
    # An arc drawn through a nearby corner bends as much as the corner does.
    found &= np.maximum(np.abs(before.curvature), np.abs(after.curvature)) * rings.local_spacing(ring) < 0.4 * np.abs(
        turn
    )
    found &= ~_rounds_into(ring, turn, rough) & ~_spans_an_arc(links, ahead, skew, scatter)

    s = links.cumsum() - links / 2
    if relief.is_rough:  # the edges of single blocks are roughness too
        behind, ahead = (rings.along(ring, s + way * (links / 2 + 3 * reach)) for way in (-1, 1))
        found &= np.angle((ahead - meeting) / (meeting - behind)) > SURE_CORNER
    apart = np.maximum(reach * (3 if relief.is_rough else 0.5), 1.6 * rings.local_spacing(ring))
    taken = list((s - links / 2)[known])
    chosen: list[int] = []
    for k in sorted(np.flatnonzero(found).tolist(), key=lambda k: -abs(turn[k]) / (1 + misfit[k])):
        if all(abs((s[k] - other + s[-1] / 2) % links.sum() - s[-1] / 2) > apart[k] for other in taken):
            chosen.append(k)
            taken.append(s[k])
    return _inserted(ring, known, np.array(sorted(chosen), np.intp), meeting, 0.02 * rings.extent(ring))


def _inserted(ring: Complex, known: Mask, links: Index, points: Complex, near: float) -> tuple[Complex, Index]:
    """A node very near a new corner may lie on its wrong side, and goes."""
    ring, corner = np.insert(ring, links + 1, points[links]), np.insert(known, links + 1, True)
    steps = rings.steps(ring)
    beside = ~corner & (np.roll(corner, -1) & (steps < near) | np.roll(corner, 1) & (np.roll(steps, 1) < near))
    return ring[~beside], np.flatnonzero(corner[~beside])
