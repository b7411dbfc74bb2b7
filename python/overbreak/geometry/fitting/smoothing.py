"""A penalised spline through points, with a break at each corner.

It minimises ∫ |z - points|² ds + (L / 2π)⁶ ∫ |z'''|² ds, so a wave of length L keeps half its height, one of
2L keeps 98 %, and one of L / 2 keeps 2 %.

L      the smoothing length
s      arc length along a guide: a polygon near the wall, which gives each point its place
side   the wall from one corner to the next, or all of a wall that has none
span   the stretch from one knot to the next
"""

import math
from typing import NamedTuple

import numpy as np

from overbreak._core.common import solve_banded
from overbreak._core.geometry import spline_basis, spline_sum
from overbreak.arrays import Complex, Index, Real, as_complex, rolled
from overbreak.errors import InputError
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import group_means
from overbreak.geometry.segments import SPLINE_DEGREE as DEGREE
from overbreak.geometry.segments import Segment, Spline
from overbreak.legendre import gauss

PENALISED_DERIVATIVE = 3  # so that an arc is hardly shrunk
PENALTY_NODES = 3  # Gauss nodes in a span, which integrate the penalty exactly

SPANS_PER_LENGTH = 5  # in L, so that the penalty does the smoothing, and not the knots
SPANS_PER_POINT = 3  # at most; more would add nothing between sparse points
FEWEST_SPANS_ROUND = 8  # a wall with no corners
FEWEST_SPANS_ON_A_SIDE = 2
BINS_PER_SPAN = 8  # points are averaged in bins, so that crowded ones weigh no more than sparse ones
FEWEST_BINS = 25  # no bin stands for more of the wall than one of so many, even beside a gap
SAMPLES_PER_SPAN = 4  # for the next guide
ENOUGH_POINTS = 2000  # to place a guide, or to tell a line from a spline

# A side with too few points of its own is held to the guide, at its ends and at its middle.
ANCHORS = np.array([1e-9, 0.5, 1 - 1e-9])  # shares of its length, just inside it
ANCHORED_BELOW = np.array([12, 1, 12])  # its number of points, for each anchor
OWN_STRETCH = np.array([0.01, 0.99])  # points nearer to a corner may belong to the next side


class _Basis(NamedTuple):
    """The DEGREE + 1 B-splines that are not zero at each of some places, with a row for each place."""

    values: Real
    numbers: Index


class _Bins(NamedTuple):
    """The means of the points over short stretches."""

    means: Complex
    s: Real
    lengths: Real  # of wall that each stands for


def _side_breaks(ends: Real, n_points: Index, smoothing: float, closed: bool) -> list[Real]:
    """For each side, the arc lengths that part its spans."""
    n_spans = np.ceil(SPANS_PER_LENGTH * np.diff(ends) / smoothing)
    n_spans = np.minimum(n_spans, SPANS_PER_POINT * n_points)
    n_spans = n_spans.clip(min=FEWEST_SPANS_ROUND if closed else FEWEST_SPANS_ON_A_SIDE)
    sides = zip(ends[:-1], ends[1:], n_spans, strict=True)
    return [np.linspace(start, end, int(count) + 1) for start, end, count in sides]


def _basis(knots: Real, s: Real, derivative: int) -> _Basis:
    values, first = spline_basis(knots, DEGREE, s, derivative)
    return _Basis(values, first[:, None] + np.arange(DEGREE + 1))


def _binned(z: Complex, s: Real, breaks: Real) -> _Bins:
    perimeter = breaks[-1]
    bins = np.interp(s, breaks, BINS_PER_SPAN * np.arange(len(breaks))).astype(np.intp)
    _, group = np.unique(bins, return_inverse=True)
    mean_s = np.bincount(group, s) / np.bincount(group)
    midway = (mean_s[1:] + mean_s[:-1]) / 2
    lengths = np.diff(np.concatenate([[0], midway, [perimeter]]))
    return _Bins(group_means(z, group), mean_s, np.minimum(lengths, perimeter / FEWEST_BINS))


def _knots(sides: list[Real], breaks: Real, closed: bool) -> Real:
    """Even knots that run on past both ends; or, with corners, a knot of multiplicity DEGREE at each."""
    if closed:
        return np.asarray(breaks[1] * np.arange(-DEGREE, len(breaks) + DEGREE))
    corners = [side[0] for side in sides] + [breaks[-1]]
    return np.sort(np.concatenate([breaks, np.repeat(corners, DEGREE - 1), breaks[[0, -1]]]))


def _least_squares(entries: Real, columns: Index, target: Complex, n_unknowns: int) -> Complex:
    """By the normal equations. Each row of the matrix has its `entries` in `columns` that are neighbours round a ring.

    Taking the unknowns in turn from the two ends, as 0, n - 1, 1, n - 2, ..., folds that ring into a plain band.
    The result is NaN if the rows do not fix it.
    """
    numbers = np.arange(n_unknowns)
    folded = np.minimum(2 * numbers, 2 * (n_unknowns - numbers) - 1)
    places = folded[columns]
    width = 2 * DEGREE
    height = 3 * width + 1
    i, j = places[:, :, None], places[:, None, :]
    in_band = (2 * width + i) + (height - 1) * j  # row 2 width + i - j of column j, as LAPACK stores it
    products = entries[:, :, None] * entries[:, None, :]
    band = np.bincount(in_band.ravel(), products.ravel(), height * n_unknowns).reshape(n_unknowns, height)

    loads = (entries * target[:, None]).ravel()
    x_and_y = np.array([np.bincount(places.ravel(), part, n_unknowns) for part in (loads.real, loads.imag)], float)
    if not solve_banded(np.asarray(band.T, float), x_and_y.T):
        x_and_y[:] = np.nan
    return as_complex(x_and_y.T)[folded]


def _fit(z: Complex, s: Real, sides: list[Real], smoothing: float, closed: bool) -> tuple[Real, Complex]:
    """Knots and control points. Sides share a control point at each corner, and a closed curve wraps round."""
    breaks = np.concatenate([sides[0][:1], *(side[1:] for side in sides)])
    knots = _knots(sides, breaks, closed)
    n_controls = len(knots) - DEGREE - 1
    n_unknowns = n_controls - (DEGREE if closed else 1)  # the last ones repeat the first

    # One row of the least-squares problem for each bin, and then one for each Gauss node of the penalty.
    bins = _binned(z, s, breaks)
    at_bins = _basis(knots, bins.s, 0)
    rule = gauss(PENALTY_NODES)
    half_span = np.diff(breaks)[:, None] / 2
    gauss_s = (breaks[:-1, None] + half_span * (rule.nodes + 1)).ravel()
    penalty = _basis(knots, gauss_s, PENALISED_DERIVATIVE)
    penalty_weights = np.sqrt(half_span * rule.weights) * (smoothing / math.tau) ** PENALISED_DERIVATIVE
    weights = np.append(np.sqrt(bins.lengths), penalty_weights)

    entries = np.vstack([at_bins.values, penalty.values]) * weights[:, None]
    columns = np.vstack([at_bins.numbers, penalty.numbers]) % n_unknowns
    target = weights * np.append(bins.means, np.zeros(len(gauss_s)))
    unknowns = _least_squares(entries, columns, target, n_unknowns)
    return knots, unknowns[np.arange(n_controls) % n_unknowns]


def _split(knots: Real, controls: Complex, sides: list[Real], closed: bool) -> list[Segment]:
    """A segment for each side."""
    if closed:
        perimeter = sides[0][-1]
        return [Spline(knots / perimeter, controls, DEGREE)]
    segments: list[Segment] = []
    first = 0
    for side in sides:
        own_knots = np.pad((side - side[0]) / (side[-1] - side[0]), DEGREE, "edge")
        count = len(own_knots) - DEGREE - 1
        segments.append(Spline(own_knots, controls[first : first + count], DEGREE))
        first += count - 1
    return segments


def _along_each_side(ends: Real, shares: Real) -> Real:
    """A row for each side: the arc lengths at these shares of it."""
    return np.asarray(ends[:-1, None] + np.diff(ends)[:, None] * shares)


def smooth(z: Complex, guide: Complex, corners: Index, smoothing: float) -> list[Segment]:
    """`guide` is a polygon near the wall, and `corners` are those of its vertices where the wall may kink."""
    closed = not len(corners)
    if closed:
        side_starts = np.array([0])
    else:
        guide = rolled(guide, -corners[0])
        side_starts = corners - corners[0]

    # Each round finds the points' places along the last curve. The first only refines the guide, and needs fewer.
    for points in (rings.subsample(z, ENOUGH_POINTS), z):
        curve = rings.polygon_curve(guide)
        _, places = curve.project(points)
        s = curve.arc_length(places)
        ends = curve.piece_starts[np.append(side_starts, len(guide))]
        if not np.isfinite(ends).all():
            raise InputError('No smooth wall follows the points. Give them in order, with fit="polygon".')

        n_own = np.diff(np.sort(s).searchsorted(_along_each_side(ends, OWN_STRETCH)))  # a column
        anchor_s = np.empty(0) if closed else _along_each_side(ends, ANCHORS)[n_own < ANCHORED_BELOW]
        anchors, _ = curve.along(anchor_s, 0)
        sides = _side_breaks(ends, n_own.ravel() + 2, smoothing, closed)  # a side's two ends count as points
        knots, controls = _fit(np.append(points, anchors), np.append(s, anchor_s), sides, smoothing, closed)

        samples = [np.linspace(side[0], side[-1], SAMPLES_PER_SPAN * (len(side) - 1), endpoint=False) for side in sides]
        guide = spline_sum(knots, controls, DEGREE, np.concatenate(samples), 0)
        side_starts = np.cumsum([0] + [len(part) for part in samples[:-1]])
    return _split(knots, controls, sides, closed)
