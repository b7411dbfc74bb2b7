"""Telling how a drawn outline's numbers were rounded, and undoing what that did to its joints."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Segment, Side
from overbreak.geometry.tangency import Rounding, adjusted, gaps, welded

COARSEST = Rounding(length=0.01, angle=math.radians(0.1), bulge=0.01)
FINEST = Rounding(length=1e-6, angle=1e-7, bulge=1e-6)
DECADES = (1, 0.1, 0.01, 0.001)
LENGTH_UNITS = (COARSEST.length, 0.003048, 0.00254)  # m; the last two are 0.01 ft and 0.1 in
# Nobody rounds to more than this share of a section's size. Such numbers are the design's own.
MAX_STEP_SHARE = 0.005
# Nor is it rounding if all the numbers are multiples of this many of the coarsest step.
DESIGN_MULTIPLE = 5
# Rounding two centres and two radii can part two ends by this many steps: 1 + √2.
GAP_IN_STEPS = 2.5
# Gaps under this are the noise of floating point, even at map coordinates.
NEGLIGIBLE_GAP = 2e-8  # m
# A longer chain is traced, not constructed, and is only welded.
MAX_PIECES = 150


def end_play(piece: Segment) -> float:
    """How far the coarsest rounding can move an end of a piece, in metres."""
    return GAP_IN_STEPS * COARSEST.length / 2 + _radius(piece) * COARSEST.angle / 2


def mended(chain: Sequence[Segment], by_centre: Sequence[bool] | None = None) -> tuple[list[Segment], tuple[str, ...]]:
    """A drawn outline closed and with its smooth joints tangent, and a note if that changed it.

    `by_centre` marks the arcs that were given by centre, radius and angles. Other pieces were given by their ends.
    """
    gap = float(gaps(chain).max())
    closed = gap < NEGLIGIBLE_GAP
    if len(chain) == 1:
        return list(chain), ()
    if len(chain) > MAX_PIECES or all(piece.straight for piece in chain):
        return welded(chain), () if closed else (f"Closed gaps of up to {gap:.2g} m.",)
    # Arcs that meet exactly, and whose centres and radii are not rounded, were drawn from their ends.
    if by_centre is None or (closed and not _step_of_arcs(_centred_arcs(chain, by_centre), chain)):
        by_centre = [False] * len(chain)
    drawn = welded(chain) if closed else list(chain)
    rounding = _rounding(drawn, by_centre, 0 if closed else gap)
    if rounding == FINEST and closed:
        return drawn, ()
    result, tangent_joints = adjusted(drawn, by_centre, rounding)
    if result == drawn:
        return drawn, ()
    repairs = [] if closed else [f"gaps of up to {gap:.2g} m were closed"]
    if tangent_joints:
        repairs.append(f"{tangent_joints} joint(s) were made tangent")
    shift = max(map(_sideways_shift, drawn, result))
    return result, (f"To allow for rounding, {' and '.join(repairs)}. The wall moved by up to {shift:.2g} m.",)


def mended_profile(profile: Profile) -> Profile:
    """A polygon with bulges, with its smooth joints tangent and a note if that changed it."""
    segments, notes = mended(profile.segments)
    if not notes:
        return profile
    return replace(Profile.from_segments(segments, profile.origin, profile.shape), notes=notes)


def _radius(piece: Segment) -> float:
    """Of a circular arc, and otherwise 0."""
    if not isinstance(piece, Side) or piece.straight:
        return 0.0
    return abs((piece.end - piece.start) / (2 * math.sin(piece.sweep / 2)))


def _centre(arc: Side) -> complex:
    return (arc.start + arc.end) / 2 + 0.5j * (arc.end - arc.start) / math.tan(arc.sweep / 2)


def _offsets(points: Sequence[complex]) -> list[float]:
    """Coordinates from the first point, which stay round when a drawing is moved."""
    return [part for z in points for part in ((z - points[0]).real, (z - points[0]).imag)]


def _coarsest_step(values: ArrayLike, steps: Iterable[float]) -> float:
    """The largest of the steps that all the values are multiples of, or 0."""
    counts = {step: np.asarray(values) / step for step in steps}
    return max((step for step, count in counts.items() if np.allclose(count, count.round(), 0, 1e-3)), default=0.0)


def _rounding_step(values: ArrayLike, units: Sequence[float], limit: float = math.inf) -> float:
    """The step that values were rounded to, or 0 if they are exact: with all their digits, or round by design."""
    steps = [unit * decade for unit in units for decade in (DESIGN_MULTIPLE, *DECADES)]
    step = _coarsest_step(values, steps)
    by_design = step > limit or step in [unit * DESIGN_MULTIPLE for unit in units]
    return 0.0 if by_design else step


def _length_step(lengths: Sequence[float], chain: Sequence[Segment]) -> float:
    outline = np.concatenate([piece.point(np.linspace(0, 1, 5)) for piece in chain])
    return _rounding_step(lengths, LENGTH_UNITS, MAX_STEP_SHARE * max(np.ptp(outline.real), np.ptp(outline.imag)))


def _centred_arcs(chain: Sequence[Segment], by_centre: Sequence[bool]) -> list[Side]:
    return [piece for piece, centred in zip(chain, by_centre, strict=True) if centred and isinstance(piece, Side)]


def _step_of_arcs(arcs: Sequence[Side], chain: Sequence[Segment]) -> float:
    return _length_step(_offsets([_centre(arc) for arc in arcs]) + [_radius(arc) for arc in arcs], chain)


def _rounding(chain: Sequence[Segment], by_centre: Sequence[bool], gap: float) -> Rounding:
    """From the digits of the chain's numbers, or from its widest gap where those do not explain it."""
    arcs = _centred_arcs(chain, by_centre)
    others = [piece for piece, centred in zip(chain, by_centre, strict=True) if not centred]
    # Apart from the arcs, since a line may have been snapped to their ends.
    of_ends = _length_step(_offsets([end for piece in others for end in piece.ends()]), chain)
    length = max(_step_of_arcs(arcs, chain), of_ends)
    angle = _coarsest_step([arc.sweep for arc in arcs], [COARSEST.angle * decade for decade in DECADES]) if arcs else 0
    bulge = _rounding_step([piece.bulge for piece in others if isinstance(piece, Side)], [COARSEST.bulge])
    if not length or gap > GAP_IN_STEPS * length + angle * max(map(_radius, arcs), default=0):
        length = gap
    return Rounding(max(length, FINEST.length), max(angle, FINEST.angle), max(bulge, FINEST.bulge))


def _sideways_shift(drawn: Segment, moved: Segment) -> float:
    """Sliding along itself does not move a wall, so only the shift across it counts."""
    t = np.linspace(0, 1, 17)
    heading = np.exp(1j * np.angle(drawn.derivative(t)))
    return float(np.abs(((moved.point(t) - drawn.point(t)) / heading).imag).max())
