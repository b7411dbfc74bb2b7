"""The wall carried on as an arc past one of its nodes, the *tip*, from the nodes on one side of it."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.fitting import rings

MAX_WINDOW = 40
# Before the nodes are heard, curvature is expected within this many times 1 / size. It steadies a rough wall's arcs.
USUAL_CURVATURE = 3.0
# Neighbouring nodes of a rough wall say much the same, so a window counts as at most this many.
INDEPENDENT_NODES = 5


@dataclass(frozen=True, eq=False)
class Tips:
    """One entry for each tip. Headings are unit vectors that lead on, and curvature is positive to their left."""

    point: Complex
    heading: Complex
    curvature: Real
    misfit: Real  # root mean square, of the nodes behind the tip

    def heading_at(self, z: Complex) -> Complex:
        """On reaching a point of the arc."""
        return np.asarray(self.heading * np.exp(1j * self.curvature * ((z - self.point) * self.heading.conj()).real))


def carried_on(ring: Complex, tips: Index, way: int, reach: float | Real, scatter: float) -> Tips:
    """Forwards (`way` 1) or backwards (-1), from the nodes within `reach`: at least three, and none past a gap."""
    links = rings.steps(ring)
    count = int(
        np.clip(
            np.max(reach) / np.partition(links, len(links) // 5)[len(links) // 5] + 2,
            3,
            min(MAX_WINDOW, len(ring) // 2),
        )
    )
    window = (tips[:, None] - way * np.arange(count)) % len(ring)
    link = window[:, 1:] if way == 1 else window[:, :-1]
    is_gap = (links > 3.5 * rings.local_spacing(ring))[link]
    used = np.ones(window.shape, bool)
    used[:, 3:] = (links[link].cumsum(axis=1) <= np.reshape(reach, (-1, 1)))[:, 2:]
    used[:, 2:] &= ~np.logical_or.accumulate(is_gap, axis=1)[:, 1:]
    total = used.sum(axis=1)

    axis = ring[tips] - ring[window[np.arange(len(tips)), total - 1]]
    length = np.abs(axis)
    local = (ring[window] - ring[tips, None]) / axis[:, None]
    # y = a + b·x + c·(x² + y²) / 2 is a circle, or a line.
    terms = np.stack([np.ones(local.shape), local.real, np.abs(local) ** 2 / 2], axis=-1) * used[..., None]
    normal = terms.transpose(0, 2, 1) @ terms
    expected = USUAL_CURVATURE * length / rings.extent(ring)
    normal[:, 2, 2] += (scatter / length / expected) ** 2 * np.maximum(1, total / INDEPENDENT_NODES) + 1e-12
    weights = np.linalg.solve(normal, terms.transpose(0, 2, 1) @ local.imag[..., None])
    misfit = length * np.sqrt((((terms @ weights)[..., 0] - local.imag * used) ** 2).sum(axis=1) / total)
    a, b, c = weights[..., 0].T
    heading = axis / length * np.exp(1j * np.arctan(b))
    return Tips(ring[tips] + 1j * a * axis, heading, c / length / np.hypot(1, b), misfit)


def meeting_points(before: Tips, after: Tips) -> Complex:
    """Where each pair of arcs meets; midway between the tips, if that is far off or nowhere."""
    across = after.point - before.point
    middle: Complex = before.point + across / 2
    meeting = middle
    for _ in range(3):
        # A chord's heading is the mean of those at its ends.
        first, second = (tips.heading_at((tips.point + meeting) / 2) for tips in (before, after))
        with np.errstate(divide="ignore", invalid="ignore"):
            meeting = before.point + first * (across * second.conj()).imag / (first * second.conj()).imag
        meeting = np.where(np.abs(meeting - middle) < 3 * np.abs(across), meeting, middle)
    return np.asarray(meeting)


def turn_at(before: Tips, after: Tips, z: Complex) -> Real:
    """The angle that the wall turns on passing from one arc to the other."""
    return np.angle(-after.heading_at(z) / before.heading_at(z))
