"""Replacing the spline between two corners with a true line or arc, where that fits the points as well."""

import math
from collections.abc import Iterator

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.smoothing import ENOUGH_POINTS
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Segment, Side

MISFIT_GROWTH = 1.25  # over the spline's, which follows a little of the noise
MIDDLE_SHIFT = 0.02  # of the chord, so that a side whose middle has no points keeps its shape
FEWEST_ON_AN_ARC = 4  # points, since any three lie on one


def _rms(values: Real) -> float:
    return math.sqrt(np.mean(values**2))


def _middle(segment: Segment) -> complex:
    return complex(segment.point(np.array(0.5)))


def _plainer(spline: Segment, points: Complex) -> Iterator[tuple[Side, Real]]:
    """The line between the spline's ends and then the best arc, each with the points' distances from it."""
    start, end = spline.ends()
    chord = end - start
    yield Side(start, end), ((points - start) * chord.conjugate()).imag / abs(chord)
    if len(points) < FEWEST_ON_AN_ARC:
        return

    # The arc passes through both corners if its centre is on the chord's perpendicular bisector.
    midpoint = (start + end) / 2
    left = 1j * chord / abs(chord)

    def to_the_left(z: complex) -> float:
        return ((z - midpoint) * left.conjugate()).real

    center = midpoint + left * to_the_left(rings.best_circle(points).center)
    radius = abs(start - center)
    sense = -1 if to_the_left(_middle(spline)) > 0 else 1  # 1 is counter-clockwise
    sagitta = radius - sense * to_the_left(center)
    yield Side(start, end, sense * 2 * sagitta / abs(chord)), np.abs(points - center) - radius


def _plainest(spline: Segment, points: Complex, residuals: Real, least_misfit: float) -> Segment:
    start, end = spline.ends()
    if not len(points):
        return Side(start, end)
    allowed = MISFIT_GROWTH * _rms(residuals) + least_misfit
    middle = _middle(spline)
    for side, distances in _plainer(spline, points):
        stays_near = abs(_middle(side) - middle) < MIDDLE_SHIFT * abs(end - start)
        if stays_near and _rms(distances) <= allowed:
            return side
    return spline


def simplified(splines: list[Segment], z: Complex, least_misfit: float) -> list[Segment]:
    """Each spline, or a line or arc in its place. A misfit of `least_misfit` is allowed even among exact points."""
    if len(splines) == 1:
        return splines
    outline = Outline(splines, 0j)
    z = rings.subsample(z, ENOUGH_POINTS)
    residuals, places = outline.project(z)
    nearest = outline.segment_at(places)
    segments = []
    for number, spline in enumerate(splines):
        is_own = nearest == number
        segments.append(_plainest(spline, z[is_own], residuals[is_own], least_misfit))
    return segments
