"""A penalised spline through points, with a break at each corner.

It minimises ∫ |z - points|² ds + (L / 2π)⁶ ∫ |z'''|² ds, so a wave of length L keeps half its height, one of
2L keeps 98 %, and one of L / 2 keeps 2 %. L is the smoothing length.
"""

import math

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.fitting.features import best_circle
from overbreak.geometry.fitting.ordering import group_means
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side, Spline
from overbreak.legendre import gauss

DEGREE = 5
KNOTS_PER_LENGTH = 5
ROUNDS = 3


def _basis(length: float, smoothing: float, samples: int, closed: bool) -> tuple[Real, sparse.csr_array]:
    """Knots on [0, 1], and the matrix whose square is the penalty."""
    spans = max(8 if closed else 2, min(math.ceil(KNOTS_PER_LENGTH * length / smoothing), 3 * samples))
    knots = np.arange(-DEGREE, spans + DEGREE + 1) / spans
    knots = knots if closed else np.clip(knots, 0, 1)
    t, matrix = knots * length, sparse.eye_array(spans + DEGREE, format="csr")
    for degree in range(DEGREE, DEGREE - 3, -1):
        t = t[1:-1]
        matrix = (sparse.diags_array(degree / (t[degree:] - t[:-degree])) @ (matrix[1:] - matrix[:-1])).tocsr()
    rule, span = gauss(3), length / spans
    third = BSpline.design_matrix(((np.arange(spans)[:, None] + (rule.nodes + 1) / 2) * span).ravel(), t, 2) @ matrix
    weight = np.tile(np.sqrt(rule.weights * span / 2), spans) * (smoothing / math.tau) ** 3
    return knots, (sparse.diags_array(weight) @ third).tocsr()


def _binned(z: Complex, t: Real, bins: int) -> tuple[Complex, Real, Real]:
    """Means over short stretches, each with the share of the length that it stands for."""
    group = np.unique(np.minimum((t * bins).astype(np.intp), bins - 1), return_inverse=True)[1]
    mean_t = np.bincount(group, t) / np.bincount(group)
    share = np.diff(np.concatenate([[0], (mean_t[1:] + mean_t[:-1]) / 2, [1]]))
    return group_means(z, group), mean_t, np.minimum(share, 3 * np.median(share))


def _fit(z: Complex, s: Real, ends: Real, smoothing: float, closed: bool) -> list[Segment]:
    """`ends` are the arc lengths at which pieces start, then the perimeter."""
    piece = np.clip(ends.searchsorted(s, "right") - 1, 0, len(ends) - 2)
    rows, targets, layouts, first = [], [], list[tuple[Real, Index]](), 0
    for number, length in enumerate(np.diff(ends)):
        own = piece == number
        t = np.clip((s[own] - ends[number]) / length, 0, 1)
        knots, penalty = _basis(length, smoothing, len(t), closed)
        count = len(knots) - DEGREE - 1
        # Neighbouring pieces share a control point, the corner. A closed curve wraps round.
        layouts.append((knots, first + np.arange(count)))
        first += count - (DEGREE if closed else 1)
        blocks, wanted = [penalty], [np.zeros(penalty.shape[0], complex)]
        if len(t):
            means, t, share = _binned(z[own], t, 8 * count)
            weight = np.sqrt(share * length)
            blocks.append(sparse.diags_array(weight) @ BSpline.design_matrix(t, knots, DEGREE))
            wanted.append(weight * means)
        rows.append(sparse.vstack(blocks))
        targets += wanted
    columns = np.concatenate([index for _, index in layouts]) % first
    merge = sparse.csr_array((np.ones(len(columns)), (np.arange(len(columns)), columns)))
    matrix, rhs = sparse.block_diag(rows, format="csr") @ merge, np.concatenate(targets)
    solved = spsolve((matrix.T @ matrix).tocsc(), matrix.T @ np.column_stack([rhs.real, rhs.imag]))
    controls = solved[:, 0] + 1j * solved[:, 1]
    return [Spline(knots, controls[index % first], DEGREE) for knots, index in layouts]


def smooth(z: Complex, guide: Complex, corners: Index, smoothing: float) -> list[Segment]:
    """`guide` is a polygon near the wall, and `corners` are those of its vertices where the wall may kink."""
    guide, corners = np.roll(guide, -corners[:1].sum()), corners - corners[:1].sum()
    outline = polygon_outline(guide)
    starts = np.append(corners if len(corners) else [0], len(guide)).astype(np.intp)
    for _ in range(ROUNDS):  # each round finds the points' places along the last curve
        s = outline.curve.arc_length(outline.curve.project(z)[1])
        ends = outline.curve.piece_starts[outline.first_piece[starts]]
        # The guide's corners hold down a piece that has too few points of its own.
        trial = ends[:-1, None] + np.diff(ends)[:, None] * np.array([1e-9, 0.5, 1 - 1e-9])
        inside = np.sort(s).searchsorted(ends[:-1, None] + np.diff(ends)[:, None] * np.array([0.01, 0.99]))
        anchors = trial[np.diff(inside) < [12, 1, 12]] if len(corners) else np.empty(0)
        held = outline.curve.along(anchors, 0)[0]
        segments = _fit(np.append(z, held), np.append(s, anchors), ends, smoothing, not len(corners))
        outline, starts = Outline(segments, 0j), np.arange(len(segments) + 1)
    return segments


def polygon_outline(ring: Complex) -> Outline:
    return Outline([Side(a, b) for a, b in zip(ring.tolist(), np.roll(ring, -1).tolist(), strict=True)], 0j)


def simplified(segments: list[Segment], z: Complex, floor: float) -> list[Segment]:
    """Pieces between corners become true lines or arcs, where those fit the points as well as the spline does."""
    outline = Outline(segments, 0j)
    distance, places = outline.curve.project(z)
    piece = outline.first_piece.searchsorted(places, "right") - 1
    result = list(segments)
    for number, segment in enumerate(segments if len(segments) > 1 else []):
        own, (start, end) = z[piece == number], segment.ends()
        allowed = 1.25 * math.sqrt(np.mean(distance[piece == number] ** 2)) + floor if len(own) else math.inf
        middle = complex(segment.point(np.array(0.5)))
        shapes = [(Side(start, end), ((own - start) * (end - start).conjugate()).imag / abs(end - start))]
        if len(own) > 3:
            center = best_circle(own)[0]
            axis, half = 1j * (end - start) / abs(end - start), (start + end) / 2
            center = half + axis * ((center - half) * axis.conjugate()).real  # through both corners
            side = -1 if ((middle - half) * axis.conjugate()).real > 0 else 1
            height = abs(start - center) - side * ((center - half) * axis.conjugate()).real
            arc = Side(start, end, side * 2 * height / abs(end - start))
            shapes.append((arc, np.abs(own - center) - abs(start - center)))
        for shape, misfit in shapes:
            near = abs(complex(shape.point(np.array(0.5))) - middle) < 0.02 * abs(end - start)
            if not len(own) or (near and math.sqrt(np.mean(misfit**2)) <= allowed):
                result[number] = shape
                break
    return result
