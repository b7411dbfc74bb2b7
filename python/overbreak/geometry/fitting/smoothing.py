"""A penalised spline through points, with a break at each corner.

It minimises ∫ |z - points|² ds + (L / 2π)⁶ ∫ |z'''|² ds, so a wave of length L keeps half its height, one of
2L keeps 98 %, and one of L / 2 keeps 2 %. L is the smoothing length.
"""

import math

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from overbreak.arrays import Complex, Index, Real, as_complex
from overbreak.geometry.fitting.ordering import group_means
from overbreak.geometry.fitting.rings import best_circle, polygon_curve, rows
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side, Spline
from overbreak.legendre import gauss

DEGREE = 5
KNOTS_PER_LENGTH = 5
BINS_PER_SPAN = 8
SAMPLES_PER_SPAN = 4
ENOUGH_POINTS = 2000  # to place a guide, or to tell a line from a spline


def _knots(ends: Real, counts: Index, smoothing: float, closed: bool) -> list[Real]:
    """For each piece, the arc lengths that part its spans. `counts` are its numbers of points."""
    spans = np.minimum(np.ceil(KNOTS_PER_LENGTH * np.diff(ends) / smoothing), 3 * counts).clip(min=8 if closed else 2)
    return [np.linspace(a, b, int(count) + 1) for a, b, count in zip(ends[:-1], ends[1:], spans, strict=True)]


def _basis(knots: Real, s: Real, order: int) -> tuple[Real, Index]:
    """A derivative of the DEGREE + 1 B-splines that are not zero at each s, and their numbers."""
    count = len(knots) - DEGREE - 1
    # Splines this far apart never overlap, so one sum can carry every sixth.
    comb = np.eye(DEGREE + 1)[np.arange(count) % (DEGREE + 1)]
    first = np.clip(knots.searchsorted(s, "right") - 1, DEGREE, count - 1) - DEGREE
    numbers = first[:, None] + np.arange(DEGREE + 1)
    values = BSpline(knots, comb, DEGREE)(s, order)
    return np.take_along_axis(values, numbers % (DEGREE + 1), axis=1), numbers


def _binned(z: Complex, s: Real, breaks: Real) -> tuple[Complex, Real, Real]:
    """Means over short stretches, each with its place and the length that it stands for."""
    bins = np.interp(s, breaks, BINS_PER_SPAN * np.arange(len(breaks))).astype(np.intp)
    group = np.unique(bins, return_inverse=True)[1]
    mean_s = np.bincount(group, s) / np.bincount(group)
    length = np.diff(np.concatenate([[0], (mean_s[1:] + mean_s[:-1]) / 2, breaks[-1:]]))
    return group_means(z, group), mean_s, np.minimum(length, breaks[-1] / 25)


def _fit(z: Complex, s: Real, pieces: list[Real], smoothing: float, closed: bool) -> tuple[Real, Complex]:
    """Knots and control points. Pieces share a control point at each corner, and a closed curve wraps round."""
    breaks = np.concatenate([pieces[0][:1], *(piece[1:] for piece in pieces)])
    if closed:
        knots = breaks[1] * np.arange(-DEGREE, len(breaks) + DEGREE)
    else:
        corners = [piece[0] for piece in pieces] + [breaks[-1]]
        knots = np.sort(np.concatenate([breaks, np.repeat(corners, DEGREE - 1), breaks[[0, -1]]]))
    count = len(knots) - DEGREE - 1
    distinct = count - (DEGREE if closed else 1)

    means, places, lengths = _binned(z, s, breaks)
    rule, half = gauss(3), np.diff(breaks)[:, None] / 2
    values, value_numbers = _basis(knots, places, 0)
    thirds, third_numbers = _basis(knots, (breaks[:-1, None] + half * (rule.nodes + 1)).ravel(), 3)
    weights = np.append(np.sqrt(lengths), np.sqrt(half * rule.weights) * (smoothing / math.tau) ** 3)
    entries = np.vstack([values, thirds]) * weights[:, None]
    columns = np.vstack([value_numbers, third_numbers]) % distinct
    starts = (DEGREE + 1) * np.arange(len(entries) + 1)
    matrix = sparse.csr_array((entries.ravel(), columns.ravel(), starts), shape=(len(entries), distinct))
    wanted = rows(weights * np.append(means, np.zeros(len(thirds))))
    solved = spsolve(matrix.T @ matrix, matrix.T @ wanted)
    return knots, as_complex(solved)[np.arange(count) % distinct]


def _split(knots: Real, controls: Complex, pieces: list[Real], closed: bool) -> list[Segment]:
    if closed:
        return [Spline(knots / pieces[0][-1], controls, DEGREE)]
    segments: list[Segment] = []
    first = 0
    for piece in pieces:
        own = np.pad((piece - piece[0]) / (piece[-1] - piece[0]), DEGREE, "edge")
        count = len(own) - DEGREE - 1
        segments.append(Spline(own, controls[first : first + count], DEGREE))
        first += count - 1
    return segments


def smooth(z: Complex, guide: Complex, corners: Index, smoothing: float) -> list[Segment]:
    """`guide` is a polygon near the wall, and `corners` are those of its vertices where the wall may kink."""
    closed, first = not len(corners), corners[:1].sum()
    guide, starts = np.roll(guide, -first), np.array([0]) if closed else corners - first
    # Each round finds the points' places along the last curve. The first only refines the guide, and needs fewer.
    for points in (z[:: 1 + len(z) // ENOUGH_POINTS], z):
        curve = polygon_curve(guide)
        s = curve.arc_length(curve.project(points)[1])
        ends = curve.piece_starts[np.append(starts, len(guide))]
        # The guide's corners hold down a piece that has too few points of its own.
        trial = ends[:-1, None] + np.diff(ends)[:, None] * np.array([1e-9, 0.5, 1 - 1e-9])
        inside = np.diff(np.sort(s).searchsorted(ends[:-1, None] + np.diff(ends)[:, None] * np.array([0.01, 0.99])))
        anchors = np.empty(0) if closed else trial[inside < [12, 1, 12]]
        pieces = _knots(ends, inside[:, 0] + 2, smoothing, closed)
        knots, controls = _fit(
            np.append(points, curve.along(anchors, 0)[0]), np.append(s, anchors), pieces, smoothing, closed
        )

        samples = [np.linspace(piece[0], piece[-1], SAMPLES_PER_SPAN * (len(piece) - 1), False) for piece in pieces]
        guide = as_complex(BSpline(knots, rows(controls), DEGREE)(np.concatenate(samples)))
        starts = np.cumsum([0] + [len(part) for part in samples[:-1]])
    return _split(knots, controls, pieces, closed)


def simplified(segments: list[Segment], z: Complex, floor: float) -> list[Segment]:
    """Pieces between corners become true lines or arcs, where those fit the points as well as the spline does."""
    if len(segments) == 1:
        return segments
    outline = Outline(segments, 0j)
    z = z[:: 1 + len(z) // ENOUGH_POINTS]
    distance, places = outline.curve.project(z)
    piece = outline.first_piece.searchsorted(places, "right") - 1
    result = list(segments)
    for number, segment in enumerate(segments):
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
