"""The wall carried on as an arc past one of its nodes, the *tip*, from the nodes on one side of it."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.fitting import rings

FORWARDS = 1  # counter-clockwise
BACKWARDS = -1

# The window is the nodes behind a tip that its arc is fitted to.
MIN_WINDOW = 3  # which fix a circle
MAX_WINDOW = 40  # which bounds the time
SHORT_LINKS = 5  # the window is made long enough for the link that one in so many is shorter than
GAP = 3.5  # times the local spacing; beyond so long a link, the wall may be another arc

# Curvature is expected within this many times 1 / size. As a prior, it steadies a rough wall's arcs.
USUAL_CURVATURE = 3.0
# Neighbouring nodes of a rough wall say much the same, so a window counts as at most this many.
INDEPENDENT_NODES = 5
RIDGE = 1e-12  # so that two exact nodes still give a line

MEETING_STEPS = 3  # of a fixed-point iteration, which is quick since the arcs are nearly straight
FARTHEST_MEETING = 3  # times the distance between two tips; arcs that meet further off are nearly parallel


@dataclass(frozen=True, eq=False)
class Tips:
    """One entry for each tip. Headings are unit vectors that lead on, and curvature is positive to their left."""

    point: Complex
    heading: Complex
    curvature: Real
    misfit: Real  # root mean square, of the nodes behind the tip

    def only(self, number: int) -> "Tips":
        """One of the entries."""
        one = slice(number, number + 1)
        return Tips(self.point[one], self.heading[one], self.curvature[one], self.misfit[one])

    def distance_ahead(self, z: Complex) -> Real:
        """From each tip to a point, along the tip's heading."""
        return ((z - self.point) * self.heading.conj()).real

    def heading_at(self, z: Complex) -> Complex:
        """On reaching a point of the arc."""
        return np.asarray(self.heading * np.exp(1j * self.curvature * self.distance_ahead(z)))


def _windows(ring: Complex, tips: Index, direction: int, reach: float | Real) -> tuple[Index, Mask]:
    """For each tip, a row of the nodes behind it, and which are used: those within reach and not past a gap."""
    links = rings.steps(ring)
    rank = len(links) // SHORT_LINKS
    short_link = np.partition(links, rank)[rank]
    longest = min(MAX_WINDOW, len(ring) // 2)
    count = int(np.clip(np.max(reach) / short_link + 2, MIN_WINDOW, longest))
    window = (tips[:, None] - direction * np.arange(count)) % len(ring)

    # Column k of these is about the link that leads back to node k + 1 of the window.
    link = window[:, 1:] if direction == FORWARDS else window[:, :-1]
    is_within_reach = links[link].cumsum(axis=1) <= np.reshape(reach, (-1, 1))
    is_gap = links > GAP * rings.local_spacing(ring)
    is_past_a_gap = np.logical_or.accumulate(is_gap[link], axis=1)

    is_used = np.ones(window.shape, bool)
    is_used[:, MIN_WINDOW:] = is_within_reach[:, MIN_WINDOW - 1 :]
    is_used[:, 2:] &= ~is_past_a_gap[:, 1:]  # two nodes are needed even for a line
    return window, is_used


def carried_on(ring: Complex, tips: Index, direction: int, reach: float | Real, scatter: float) -> Tips:
    """FORWARDS or BACKWARDS from each tip, by least squares on the nodes within `reach` behind it."""
    window, is_used = _windows(ring, tips, direction, reach)
    n_used = is_used.sum(axis=1)

    # In the local frame the tip is at 0, and the last node that is used is at -1.
    last_used = window[np.arange(len(tips)), n_used - 1]
    axis = ring[tips] - ring[last_used]
    length = np.abs(axis)
    local = (ring[window] - ring[tips, None]) / axis[:, None]

    # y = a + b·x + c·(x² + y²) / 2 is a circle, or a line.
    terms = np.stack([np.ones(local.shape), local.real, np.abs(local) ** 2 / 2], axis=-1) * is_used[..., None]
    normal_matrix = terms.mT @ terms
    expected_c = USUAL_CURVATURE * length / rings.extent(ring)
    redundancy = np.maximum(1, n_used / INDEPENDENT_NODES)
    normal_matrix[:, -1, -1] += (scatter / length / expected_c) ** 2 * redundancy + RIDGE
    coefficients = np.linalg.solve(normal_matrix, terms.mT @ local.imag[..., None])

    residuals = (terms @ coefficients)[..., 0] - local.imag * is_used
    a, b, c = coefficients[..., 0].T
    return Tips(
        point=ring[tips] + 1j * a * axis,
        heading=axis / length * np.exp(1j * np.arctan(b)),
        curvature=c / length / np.hypot(1, b),
        misfit=length * np.sqrt((residuals**2).sum(axis=1) / n_used),
    )


def meeting_points(before: Tips, after: Tips) -> Complex:
    """Where each pair of arcs meets; midway between the tips, if that is far off or nowhere."""
    across = after.point - before.point
    middle: Complex = before.point + across / 2
    meeting = middle
    for _ in range(MEETING_STEPS):
        # The chord from a tip to the meeting point has the arc's heading halfway there.
        first = before.heading_at((before.point + meeting) / 2)
        second = after.heading_at((after.point + meeting) / 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            meeting = before.point + first * (across * second.conj()).imag / (first * second.conj()).imag
        is_near = np.abs(meeting - middle) < FARTHEST_MEETING * np.abs(across)
        meeting = np.where(is_near, meeting, middle)
    return np.asarray(meeting)


def turn_at(before: Tips, after: Tips, z: Complex) -> Real:
    """The angle that the wall turns on passing from one arc to the other."""
    return np.angle(-after.heading_at(z) / before.heading_at(z))
