"""Rounding the corners between lines and arcs."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak.checks import Checks, place
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.segments import Segment, Side

MAX_NEWTON_STEPS = 30  # a fillet that fits takes a handful
CONVERGED = 1e-14  # the distance between the two centres, over their own size: rounding error
USED_UP = 1e-9  # of a side. Two fillets may meet on it, to within this.


class _Fillet(NamedTuple):
    """An arc, and the parameters t at which it leaves the side before it and joins the side after."""

    arc: Side
    leaves: float
    joins: float


def _point(segment: Segment, t: float) -> complex:
    return complex(segment.point(np.array(t)))


def _derivative(segment: Segment, t: float) -> complex:
    return complex(segment.derivative(np.array(t)))


def _cross(first: complex, second: complex) -> float:
    return (first.conjugate() * second).imag


def _touching_center(side: Side, t: float, offset: float) -> tuple[complex, complex]:
    """The centre of a circle that touches the side at t, `offset` to its left, and its derivative by t."""
    slope = _derivative(side, t)
    center = _point(side, t) + 1j * offset * slope / abs(slope)
    return center, slope * (1 - offset * side.sweep / abs(slope))


def _tangent_points(before: Side, after: Side, turn: float, radius: float) -> tuple[float, float]:
    """The parameters at which one circle touches both sides; NaN if there are none. Newton's method."""
    offset = math.copysign(radius, turn)
    tangent_length = radius * math.tan(abs(turn) / 2)  # exact between two lines
    leaves = 1 - tangent_length / abs(_derivative(before, 1))
    joins = tangent_length / abs(_derivative(after, 0))
    for _ in range(MAX_NEWTON_STEPS):
        center_before, rate_before = _touching_center(before, leaves, offset)
        center_after, rate_after = _touching_center(after, joins, offset)
        gap = center_before - center_after
        if abs(gap) < CONVERGED * (radius + abs(center_before)):
            return leaves, joins
        determinant = _cross(rate_before, rate_after)
        if determinant == 0:
            break
        leaves -= _cross(gap, rate_after) / determinant
        joins -= _cross(gap, rate_before) / determinant
    return math.nan, math.nan


def _fillet_between(before: Segment, after: Segment, origin: complex, radius: float) -> _Fillet | None:
    """None if the joint is smooth already."""
    turn = cmath.phase(complex(after.derivative(np.array(0.0)) / before.derivative(np.array(1.0))))
    if abs(turn) <= CORNER_ANGLE:
        return None
    if not (isinstance(before, Side) and isinstance(after, Side)):
        corner, _ = after.ends()
        raise InputError(
            f"The corner at {place(origin + corner)} is not between lines or arcs, so it cannot take a fillet."
        )
    leaves, joins = _tangent_points(before, after, turn, radius)
    sweep = turn + before.sweep * (1 - leaves) + after.sweep * joins
    arc = Side(_point(before, leaves), _point(after, joins), math.tan(sweep / 4))
    return _Fillet(arc, leaves, joins)


def fillet(segments: Sequence[Segment], origin: complex, radius: float) -> list[Segment]:
    """A closed chain with an arc at each corner, and its sides cut back to meet those."""
    with Checks() as check:
        radius = check.number("fillet", radius, 0)
    if radius == 0:
        return list(segments)
    at_starts = [_fillet_between(segments[k - 1], segments[k], origin, radius) for k in range(len(segments))]
    at_ends = at_starts[1:] + at_starts[:1]

    rounded: list[Segment] = []
    for segment, at_start, at_end in zip(segments, at_starts, at_ends, strict=True):
        # What is left of the segment runs between these values of t.
        first = at_start.joins if at_start else 0.0
        last = at_end.leaves if at_end else 1.0
        if not 0 <= first <= last + USED_UP <= 1 + USED_UP:
            start, end = segment.ends()
            raise InputError(
                f"A fillet of {radius:g} does not fit on the side from {place(origin + start)} to "
                f"{place(origin + end)}. Use a smaller radius."
            )
        if at_start:
            rounded.append(at_start.arc)
        if not isinstance(segment, Side):
            rounded.append(segment)
        elif last - first > USED_UP:
            bulge = math.tan(segment.sweep * (last - first) / 4)
            rounded.append(Side(_point(segment, first), _point(segment, last), bulge))
    return rounded
