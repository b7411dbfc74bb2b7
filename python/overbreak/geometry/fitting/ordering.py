"""Putting points in order round a wall."""

import numpy as np
from scipy.spatial import KDTree

from overbreak.arrays import Complex, Index, Real

MAX_TOUR_POINTS = 2500


def steps(ring: Complex) -> Real:
    """The length of the side from each point to the next."""
    return np.abs(np.roll(ring, -1) - ring)


def group_means(z: Complex, group: Index) -> Complex:
    return np.asarray((np.bincount(group, z.real) + 1j * np.bincount(group, z.imag)) / np.bincount(group), complex)


def thinned(z: Complex, cell: float) -> Complex:
    """The mean of the points in each cell of a grid, in order of first appearance.

    In a dense scan, a nearly empty cell holds only strays or the edge of the noise, and is left out.
    """
    while True:
        key = np.floor(z.real / cell).astype(np.int64) * 2**20 + np.floor(z.imag / cell).astype(np.int64)
        _, first, group, counts = np.unique(key, return_index=True, return_inverse=True, return_counts=True)
        kept = np.flatnonzero(counts >= 0.06 * np.median(counts[group]))
        if len(kept) <= MAX_TOUR_POINTS:
            return group_means(z, group)[kept[np.argsort(first[kept])]]
        cell *= 1.5


def evened(ring: Complex, spacing: float) -> Complex:
    """An ordered ring with the points that crowd within `spacing` merged."""
    group, anchor, number = np.empty(len(ring), np.intp), ring[0], 0
    for k, point in enumerate(ring.tolist()):
        if abs(point - anchor) >= spacing:
            anchor, number = point, number + 1
        group[k] = number
    return group_means(ring, group)


def _shortest_links_first(z: Complex) -> Complex:
    """The greedy tour, which follows a well-sampled wall of any shape."""
    count = len(z)
    links: list[list[int]] = [[] for _ in range(count)]
    other_end, ends, made = list(range(count)), np.arange(count), 0
    while made < count - 1:
        xy = np.column_stack([z[ends].real, z[ends].imag])
        distance, near = (np.asarray(part) for part in KDTree(xy).query(xy, min(8, len(ends))))
        for rank in np.argsort(distance, axis=None, kind="stable"):
            a, b = int(ends[rank // near.shape[1]]), int(ends[near.flat[rank]])
            if a != b and other_end[a] != b and len(links[a]) < 2 and len(links[b]) < 2:
                links[a].append(b)
                links[b].append(a)
                far_a, far_b = other_end[a], other_end[b]
                other_end[far_a], other_end[far_b] = far_b, far_a
                made += 1
        ends = np.array([k for k in ends if len(links[k]) < 2])
    path = [int(ends[0]), links[ends[0]][0]]
    while len(path) < count:
        path.append(sum(links[path[-1]]) - path[-2])
    return z[path]


def _shortened(ring: Complex) -> Complex:
    """Reverse stretches (2-opt) and move single points while that shortens the ring. No crossing survives."""
    for _ in range(20):
        before = steps(ring).sum()
        for k in range(len(ring) - 2):
            after = np.append(ring[k + 3 :], ring[0])
            gain = abs(ring[k + 1] - ring[k]) + np.abs(after - ring[k + 2 :])
            gain -= np.abs(ring[k + 2 :] - ring[k]) + np.abs(after - ring[k + 1])
            if gain.max() > 1e-12 * before:
                last = k + 2 + int(gain.argmax())
                ring[k + 1 : last + 1] = ring[k + 1 : last + 1][::-1].copy()
        detour = steps(ring) + np.roll(steps(ring), 1) - np.abs(np.roll(ring, -1) - np.roll(ring, 1))
        for point in ring[detour > 0.5 * np.median(steps(ring))]:
            rest = ring[ring != point]
            cost = np.abs(rest - point) + np.abs(np.roll(rest, -1) - point) - steps(rest)
            ring = np.insert(rest, cost.argmin() + 1, point)
        if steps(ring).sum() > before * (1 - 1e-9):
            break
    return ring


def shortest_ring(z: Complex) -> Complex:
    """The wall is taken to be the shortest way round its points."""
    by_angle = z[np.argsort(np.angle(z - z.mean()))]
    return _shortened(min(by_angle, _shortest_links_first(z), key=lambda ring: steps(ring).sum()))


def counter_clockwise(ring: Complex) -> Complex:
    return ring if (ring.conj() * np.roll(ring, -1)).imag.sum() > 0 else ring[::-1]
