"""The exact point where two segments, or their prolongations, cross or touch."""

import math
from collections.abc import Sequence

from overbreak.geometry.segments import Segment
from overbreak.io.profiles.dxf.pieces import point_at, stretch_of, turn_between, velocity_at
from overbreak.io.profiles.rounding import NEGLIGIBLE_GAP

# Curves that meet at less than this angle run along one another, and where they cross means little.
GLANCING = math.radians(10)
NEWTON_STEPS = 12
SETTLED = 1e-9  # a step of a segment's parameter
EXACT = 1e-6  # m; curves that pass this near were drawn to meet
# An end is moved by no more than this many times the gap at it.
MAX_MOVE = 3.0
# A joint that turns by an angle between these shows that the drawing was rounded.
ROUNDED_KINKS = (1e-4, math.radians(2))


def met_exactly(chain: Sequence[Segment]) -> list[Segment] | None:
    """A closed chain with each end run on or cut back along its own curve until it meets the next.

    None if that leaves a gap or a slight kink, for then the curves themselves are off, and not only their ends.
    """
    firsts = [0.0] * len(chain)
    lasts = [1.0] * len(chain)
    for k, leaving in enumerate(chain):
        joint = _exact_joint(chain[k - 1], leaving)
        if joint is None:
            return None
        lasts[k - 1], firsts[k] = joint
    if any(first >= last for first, last in zip(firsts, lasts, strict=True)):
        return None
    met = [stretch_of(*row) for row in zip(chain, firsts, lasts, strict=True)]
    kinks = (turn_between(met[k - 1], leaving) for k, leaving in enumerate(met))
    return None if any(ROUNDED_KINKS[0] < kink < ROUNDED_KINKS[1] for kink in kinks) else met


def _exact_joint(arriving: Segment, leaving: Segment) -> tuple[float, float] | None:
    end, start = arriving.ends()[1], leaving.ends()[0]
    gap = abs(end - start)
    if gap < NEGLIGIBLE_GAP:
        return 1.0, 0.0
    trials = [
        crossing(arriving, 1.0, leaving, 0.0),
        tangent_point(arriving, 1.0, leaving, 0.0),
        (1.0, foot(leaving, end, 0.0)),
        (foot(arriving, start, 1.0), 0.0),
    ]
    for s, t in filter(None, trials):
        point = point_at(arriving, s)
        if abs(point - point_at(leaving, t)) < EXACT and abs(point - end) <= MAX_MOVE * gap:
            return s, t
    return None


def is_glancing(first: Segment, s: float, second: Segment, t: float) -> bool:
    """Whether two segments run along one another at the given parameters."""
    return abs(_sine_between(velocity_at(first, s), velocity_at(second, t))) < math.sin(GLANCING)


def _cross(first: complex, second: complex) -> float:
    return (first.conjugate() * second).imag


def _sine_between(first: complex, second: complex) -> float:
    return _cross(first, second) / (abs(first * second) or math.inf)


def _in_reach(*parameters: float) -> bool:
    """A curve means nothing far beyond its ends."""
    return all(-2 < t < 3 for t in parameters)


def foot(segment: Segment, point: complex, t: float) -> float:
    """The parameter at the foot of the perpendicular from a point, from a guess."""
    for _ in range(NEWTON_STEPS):
        velocity = velocity_at(segment, t)
        step = ((point - point_at(segment, t)) / velocity).real if velocity else 0.0
        t += step
        if abs(step) < SETTLED or not _in_reach(t):
            break
    return t


def crossing(first: Segment, s: float, second: Segment, t: float) -> tuple[float, float] | None:
    """The parameters where two curves cross at a clear angle, from a guess."""
    for _ in range(NEWTON_STEPS):
        if is_glancing(first, s, second, t) or not _in_reach(s, t):
            return None
        along_first, along_second = velocity_at(first, s), velocity_at(second, t)
        apart = point_at(second, t) - point_at(first, s)
        first_step = _cross(apart, along_second) / _cross(along_first, along_second)
        second_step = _cross(apart, along_first) / _cross(along_first, along_second)
        s += first_step
        t += second_step
        if max(abs(first_step), abs(second_step)) < SETTLED:
            break
    return s, t


def tangent_point(first: Segment, s: float, second: Segment, t: float) -> tuple[float, float] | None:
    """The parameters where two curves that run close together are parallel, from a guess. This is the secant method."""

    def sine_at(s: float) -> float:
        return _sine_between(velocity_at(first, s), velocity_at(second, foot(second, point_at(first, s), t)))

    if first.straight and second.straight:
        return None
    previous, previous_sine = s + 1e-3, sine_at(s + 1e-3)
    for _ in range(NEWTON_STEPS):
        sine = sine_at(s)
        if abs(sine) < SETTLED:
            break
        if abs(sine) > 2 * math.sin(GLANCING) or sine == previous_sine or not _in_reach(s):
            return None
        previous, previous_sine, s = s, sine, s - sine * (s - previous) / (sine - previous_sine)
    return s, foot(second, point_at(first, s), t)
