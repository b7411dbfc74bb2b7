"""A wall moved inwards by a fixed distance, as the inner face of a lining is.

Each segment moves along its normal, and an arc goes round each corner where the ground juts in. Stretches that then lie
too near to some other part of the wall are trimmed away, so that a tight bend becomes a corner.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Segment, Side

# A joint that turns by less than this, in radians, is smooth.
SMOOTH_JOINT = 1e-9
# Where the ground juts in by less than this, the two sides are carried on until they meet. An arc would be too short.
LEAST_ROUNDED_TURN = 0.02
# Of the distance. A point that is nearer than the distance to the wall by more than this is trimmed.
SLACK = 1e-8
SAMPLES_PER_PIECE = 12
HALVINGS = 30  # to find where trimming starts; Newton's method then finishes the job
NEWTON_STEPS = 4
# Of the wall's size. Stretches whose ends are further apart than this belong to separate loops.
WIDEST_GAP = 1e-3


@dataclass(frozen=True, eq=False)
class Parallel(Segment):
    """The stretch from `first` to `last` of the curve that lies `distance` to the left of some polynomial pieces."""

    pieces: Complex  # rows of coefficients, each in its own variable from -1 to 1
    piece_ends: Real  # in the parameter that `first` and `last` are values of
    distance: float
    first: float = 0.0
    last: float = 1.0

    def _derivatives(self, t: Real, orders: tuple[int, ...]) -> list[Complex]:
        """Of the pieces, with respect to their common parameter."""
        u = self.first + (self.last - self.first) * t
        piece = np.clip(self.piece_ends.searchsorted(u, "right") - 1, 0, len(self.pieces) - 1)
        scale = 2 / np.diff(self.piece_ends)[piece]
        local = (u - self.piece_ends[piece]) * scale - 1
        by_order = (polynomial.polyder(self.pieces.T, order)[:, piece] for order in orders)
        return [polynomial.polyval(local, c, tensor=False) * scale**n for c, n in zip(by_order, orders, strict=True)]

    def point(self, t: Real) -> Complex:
        """At parameters from 0 to 1."""
        z, slope = self._derivatives(t, (0, 1))
        return np.asarray(z + 1j * self.distance * slope / np.abs(slope))

    def derivative(self, t: Real) -> Complex:
        """Of the point, with respect to the parameter."""
        slope, bend = self._derivatives(t, (1, 2))
        curvature = (bend / slope).imag / np.abs(slope)
        return np.asarray(slope * (1 - self.distance * curvature) * (self.last - self.first))

    def reversed(self) -> "Parallel":
        """The same curve, run the other way."""
        return replace(self, first=self.last, last=self.first)

    def mapped(self, factor: complex, offset: complex) -> "Parallel":
        """The image under z -> factor * z + offset."""
        pieces = factor * self.pieces
        pieces[:, 0] += offset
        return replace(self, pieces=pieces, distance=abs(factor) * self.distance)

    def breaks(self) -> Real:
        """Where one piece gives way to the next."""
        t = np.sort((self.piece_ends[1:-1] - self.first) / (self.last - self.first))
        return np.concatenate([[0.0], t[(t > SLACK) & (t < 1 - SLACK)], [1.0]])


class _Stretch(NamedTuple):
    """The part of a moved segment between two values of its parameter."""

    segment: Side | Parallel
    first: float
    last: float

    def as_segment(self) -> Segment:
        if isinstance(self.segment, Parallel):
            return replace(self.segment, first=self.first, last=self.last)
        start, end = self.segment.point(np.array([self.first, self.last])).tolist()
        return Side(start, end, math.tan(self.segment.sweep * (self.last - self.first) / 4))


def inset(wall: Profile, distance: float) -> Profile:
    """The curve that lies `distance` inside a wall."""
    centre = place(complex(*wall.centroid))
    too_thick = InputError(
        f"A thickness of {distance:g} fills the whole opening round {centre}. Is it in mm? Give less."
    )
    if wall.shape == "circle":
        if distance >= wall.size / 2:
            raise too_thick
        scale = 1 - 2 * distance / wall.size
        centre_offset = wall.outline.centroid * (1 - scale)
        return Profile(tuple(part.mapped(scale, centre_offset) for part in wall.segments), wall.origin, "circle")

    moved = _moved_segments(wall, distance)
    stretches = [stretch for segment in moved for stretch in _untrimmed(segment, wall.outline, distance)]
    if not stretches:
        raise too_thick
    for number in range(len(stretches)):
        _join(stretches, number, wall, distance)
    return Profile.from_segments([stretch.as_segment() for stretch in stretches], wall.origin, "inset")


def _moved_segments(wall: Profile, distance: float) -> list[Side | Parallel]:
    outline = wall.outline
    moved: list[Side | Parallel] = []
    for number, segment in enumerate(wall.segments):
        start, end = segment.ends()
        slopes = segment.derivative(np.array([0.0, 1.0]))
        shift_at_start, shift_at_end = (1j * distance * slopes / np.abs(slopes)).tolist()
        turn = float(outline.joints.turns[number])
        if turn < -LEAST_ROUNDED_TURN:
            arriving = shift_at_start * complex(math.cos(turn), -math.sin(turn))
            moved.append(Side(start + arriving, start + shift_at_start, math.tan(turn / 4)))
        if not isinstance(segment, Side):
            pieces = outline.position[outline.first_piece[number] : outline.first_piece[number + 1]]
            moved.append(Parallel(pieces, outline.breaks[number], distance))
        elif distance * segment.sweep < (1 - SLACK) * abs(slopes[0]):  # a tighter arc vanishes
            moved.append(Side(start + shift_at_start, end + shift_at_end, segment.bulge))
    return moved


def _untrimmed(segment: Side | Parallel, wall: Outline, distance: float) -> list[_Stretch]:
    """The parts of a moved segment that keep their distance from all of the wall."""

    def keeps_distance(t: Real) -> Mask:
        return np.asarray(wall.project(segment.point(t)).distances < -(1 - SLACK) * distance)

    breaks = segment.breaks()
    per_piece = SAMPLES_PER_PIECE * (8 if isinstance(segment, Side) else 1)  # a side is one long piece
    t = np.interp(np.arange(0, len(breaks) - 1 + 0.5 / per_piece, 1 / per_piece), np.arange(len(breaks)), breaks)
    kept = keeps_distance(t)
    changes = np.flatnonzero(np.diff(kept))
    good = t[changes + ~kept[changes]]
    bad = t[changes + kept[changes]]
    for _ in range(HALVINGS if len(changes) else 0):
        middle = (good + bad) / 2
        is_good = keeps_distance(middle)
        good = np.where(is_good, middle, good)
        bad = np.where(is_good, bad, middle)
    ends = np.concatenate([t[:1][kept[:1]], good, t[-1:][kept[-1:]]])
    return [_Stretch(segment, first, last) for first, last in ends.reshape(-1, 2).tolist() if last - first > SLACK]


def _join(stretches: list[_Stretch], number: int, wall: Profile, distance: float) -> None:
    """Move the start of one stretch, and the end of the one before it, to where the two cross."""
    before, after = stretches[number - 1], stretches[number]
    last, first = np.array([before.last]), np.array([after.first])
    for step in range(NEWTON_STEPS):
        end = complex(before.segment.point(last)[0])
        gap = complex(after.segment.point(first)[0]) - end
        if step == 0 and abs(gap) > WIDEST_GAP * wall.size + LEAST_ROUNDED_TURN * distance:
            raise InputError(
                f"A thickness of {distance:g} closes the opening near {place(wall.origin + end)}, and cuts it in two. "
                "Give less, or give the inner face as inner."
            )
        arriving = complex(before.segment.derivative(last)[0])
        leaving = complex(after.segment.derivative(first)[0])
        cross = (arriving.conjugate() * leaving).imag
        if abs(cross) < math.sqrt(SMOOTH_JOINT) * abs(arriving * leaving):
            break
        last += (gap.conjugate() * leaving).imag / cross
        first += (gap.conjugate() * arriving).imag / cross
    stretches[number - 1] = stretches[number - 1]._replace(last=float(last[0]))
    stretches[number] = stretches[number]._replace(first=float(first[0]))
