"""Rounding the corners between lines and arcs."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from overbreak.checks import Checks, place
from overbreak.errors import InputError
from overbreak.geometry.outline import CORNER_ANGLE
from overbreak.geometry.segments import Segment, Side


def _frame(side: Side, t: float) -> tuple[complex, complex]:
    return complex(side.point(np.array(t))), complex(side.derivative(np.array(t)))


def _tangent_points(before: Side, after: Side, turn: float, radius: float) -> tuple[float, float]:
    """The parameters at which one circle touches both sides; NaN if there are none. Newton's method."""
    sides, offset = (before, after), math.copysign(radius, turn)
    back = radius * math.tan(abs(turn) / 2)
    t = np.array([1 - back / abs(_frame(before, 1)[1]), back / abs(_frame(after, 0)[1])])
    for _ in range(30):
        centers, rates = [], []
        for side, value in zip(sides, t, strict=True):
            z, slope = _frame(side, value)
            centers.append(z + 1j * offset * slope / abs(slope))
            rates.append(slope * (1 - offset * side.sweep / abs(slope)))
        gap, cross = centers[0] - centers[1], (rates[0].conjugate() * rates[1]).imag
        if abs(gap) < 1e-14 * (radius + abs(centers[0])):
            return float(t[0]), float(t[1])
        if cross == 0:
            break
        t -= np.array([(gap.conjugate() * rates[1]).imag, (gap.conjugate() * rates[0]).imag]) / cross
    return math.nan, math.nan


def fillet(segments: Sequence[Segment], origin: complex, radius: float) -> list[Segment]:
    with Checks() as check:
        radius = check.number("fillet", radius, 0)
    if radius == 0:
        return list(segments)
    spans, arcs = [[0.0, 1.0] for _ in segments], dict[int, Side]()
    for k, after in enumerate(segments):
        before = segments[k - 1]
        turn = cmath.phase(complex(after.derivative(np.array(0.0)) / before.derivative(np.array(1.0))))
        if abs(turn) <= CORNER_ANGLE:
            continue
        if not (isinstance(before, Side) and isinstance(after, Side)):
            where = place(origin + after.ends()[0])
            raise InputError(f"The corner at {where} is not between lines or arcs, so it cannot take a fillet.")
        spans[k - 1][1], spans[k][0] = leave, join = _tangent_points(before, after, turn, radius)
        sweep = turn + before.sweep * (1 - leave) + after.sweep * join
        arcs[k] = Side(_frame(before, leave)[0], _frame(after, join)[0], math.tan(sweep / 4))
    rounded: list[Segment] = []
    for k, (segment, (low, high)) in enumerate(zip(segments, spans, strict=True)):
        if not 0 <= low <= high + 1e-9 <= 1 + 1e-9:
            raise InputError(
                f"A fillet of {radius:g} does not fit on the side from {place(origin + segment.ends()[0])} to "
                f"{place(origin + segment.ends()[1])}. Use a smaller radius."
            )
        rounded += [arcs[k]] if k in arcs else []
        if not isinstance(segment, Side):
            rounded.append(segment)
        elif high - low > 1e-9:  # two fillets may use a side up
            bulge = math.tan(segment.sweep * (high - low) / 4)
            rounded.append(Side(_frame(segment, low)[0], _frame(segment, high)[0], bulge))
    return rounded
