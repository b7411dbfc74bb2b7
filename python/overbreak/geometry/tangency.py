"""The least change that closes a chain of rounded lines and arcs, and makes its smooth joints tangent.

This is a surveyor's condition adjustment. A piece's *state* is its start (x, y), its end (x, y) and its sweep. Each
number that was rounded to give the piece moves that state in a known way, and a *correction* holds the change to every
such number, in standard deviations of its rounding. The shortest correction that meets the conditions at the joints is
taken. A joint whose tangency costs more than rounding explains is a real corner, and is left as one.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Index, Real
from overbreak.geometry.segments import Segment, Side

# The columns of a state.
STATE_SIZE = 5
START_X, START_Y, END_X, END_Y, SWEEP = range(STATE_SIZE)
START = slice(START_X, START_Y + 1)
END = slice(END_X, END_Y + 1)

DEVIATION_PER_STEP = 1 / math.sqrt(12)  # of an error spread evenly over one step
# Rounding errors are bounded, so a sum of a few hardly ever reaches this many standard deviations.
MAX_DEVIATIONS = 4.0
# A joint that turns further is a corner, however short its pieces.
MAX_KINK = math.radians(12)
# Between two lines the limit is lower, so that the facets of a traced curve stay.
MAX_KINK_BETWEEN_LINES = math.radians(0.5)
NEGLIGIBLE_KINK = 1e-5  # rad; a closed chain with none greater is left exactly as it was drawn
NEWTON_STEPS = 5  # the conditions are nearly linear, so these reach rounding error
ENDS = np.array([0.0, 1.0])  # of a segment's parameter


@dataclass(frozen=True)
class Rounding:
    """The steps to which a chain's numbers were rounded: lengths, arcs' end angles in radians, and bulges."""

    length: float
    angle: float
    bulge: float


def gaps(chain: Sequence[Segment]) -> Real:
    """The distance to each piece's start from the end of the one before it, round a closed chain."""
    starts, ends = np.array([piece.ends() for piece in chain]).T
    return np.asarray(np.abs(starts - np.roll(ends, 1)))


def welded(chain: Sequence[Segment]) -> list[Segment]:
    """The chain with each piece stretched to the start of the next, whatever that does to the joints."""
    starts = [start for start, _ in (piece.ends() for piece in chain)]
    ends = starts[1:] + starts[:1]
    return [_moved(piece, start, end) for piece, start, end in zip(chain, starts, ends, strict=True)]


def adjusted(chain: Sequence[Segment], by_centre: Sequence[bool], rounding: Rounding) -> tuple[list[Segment], int]:
    """Close a chain, and make tangent each joint that only rounding keeps from being so.

    Parameters
    ----------
    chain : sequence of Segment
        In order round the outline. Lines stay lines, and ellipses and splines keep their shape.
    by_centre : sequence of bool
        For each piece, whether it is an arc that was given by centre, radius and angles, and not by its ends.
    rounding : Rounding
        Every step must be positive.

    Returns
    -------
    list of Segment
        The closed chain. If there was nothing to mend, these are the pieces given.
    int
        The number of joints that were taken as tangent.
    """
    joints = _Joints(chain, by_centre, rounding)
    smooth = joints.meant_to_be_tangent()
    kinks = joints.turns(joints.drawn)[smooth]
    if not gaps(chain).any() and np.all(np.abs(kinks) < NEGLIGIBLE_KINK):
        return list(chain), len(smooth)
    state = joints.solved(smooth)
    starts = (joints.origin + state[:, START_X] + 1j * state[:, START_Y]).tolist()
    ends = starts[1:] + starts[:1]
    sweeps = state[:, SWEEP].tolist()
    return list(map(_moved, chain, starts, ends, sweeps)), len(smooth)


def _moved(piece: Segment, start: complex, end: complex, sweep: float | None = None) -> Segment:
    """Between new ends. Only a circular arc takes a new sweep."""
    if isinstance(piece, Side):
        if sweep is None or piece.straight:
            return Side(start, end, piece.bulge)
        return Side(start, end, math.tan(sweep / 4))
    first, last = piece.ends()
    if (first, last) == (start, end):
        return piece
    factor = (end - start) / (last - first)
    return piece.mapped(factor, start - factor * first)


def _state(start: complex, end: complex, sweep: float) -> list[float]:
    return [start.real, start.imag, end.real, end.imag, sweep]


def _state_as_drawn(piece: Segment) -> list[float]:
    start, end = piece.ends()
    return _state(start, end, piece.sweep if isinstance(piece, Side) else 0)


def _chords(state: Real) -> Complex:
    return np.asarray(state[:, END_X] - state[:, START_X] + 1j * (state[:, END_Y] - state[:, START_Y]))


def _steps_by_centre(arc: Side, rounding: Rounding) -> Real:
    """Columns: how the state moves with one step of the centre's x and y, the radius, and each end's angle."""
    at_start, at_end = arc.derivative(ENDS) / arc.sweep  # per radian, counter-clockwise
    outward = -1j / abs(at_start)
    by_lengths = np.array([_state(1, 1, 0), _state(1j, 1j, 0), _state(outward * at_start, outward * at_end, 0)])
    by_angles = np.array([_state(at_start, 0, -1), _state(0, at_end, 1)])
    return np.vstack([by_lengths * rounding.length, by_angles * rounding.angle]).T


def _steps_by_ends(piece: Segment, rounding: Rounding) -> Real:
    """Columns: how the state moves with one step of each end's x and y, and of the bulge."""
    sweep_per_bulge = 0.0
    if isinstance(piece, Side) and not piece.straight:
        sweep_per_bulge = 4 / (1 + piece.bulge**2)
    # A vertex is counted once for each of its two pieces, so each count has half the weight.
    vertex = math.sqrt(2) * rounding.length
    return np.diag([vertex, vertex, vertex, vertex, sweep_per_bulge * rounding.bulge])


class _Joints:
    """The conditions on a chain's state. Joint k is at the start of piece k."""

    def __init__(self, chain: Sequence[Segment], by_centre: Sequence[bool], rounding: Rounding) -> None:
        self.origin, _ = chain[0].ends()
        local = [piece.mapped(1, -self.origin) for piece in chain]
        self.drawn = np.array([_state_as_drawn(piece) for piece in local])
        self.start_tangents, self.end_tangents = np.array([piece.derivative(ENDS) for piece in local]).T
        straight = np.array([piece.straight for piece in local])
        self.max_kink = np.where(straight & np.roll(straight, 1), MAX_KINK_BETWEEN_LINES, MAX_KINK)

        # How each piece's state moves with each number of the correction.
        self.freedom = np.zeros((len(local), STATE_SIZE, self.drawn.size))
        for k, (piece, centred) in enumerate(zip(local, by_centre, strict=True)):
            if centred and isinstance(piece, Side):
                steps = _steps_by_centre(piece, rounding)
            else:
                steps = _steps_by_ends(piece, rounding)
            self.freedom[k, :, STATE_SIZE * k : STATE_SIZE * (k + 1)] = DEVIATION_PER_STEP * steps

    def turns(self, state: Real) -> Real:
        """The angle that the wall turns at each joint."""
        swing = np.angle(_chords(state) / _chords(self.drawn))
        bend = (state[:, SWEEP] - self.drawn[:, SWEEP]) / 2
        leaving = self.start_tangents * np.exp(1j * (swing - bend))
        arriving = self.end_tangents * np.exp(1j * (swing + bend))
        return np.asarray(np.angle(leaving * np.roll(arriving, 1).conj()))

    def _turn_slopes(self, state: Real) -> Real:
        """The derivatives of `turns` by each number of the correction."""
        start_x, start_y, end_x, end_y, sweep = self.freedom.transpose(1, 0, 2)
        swing = ((end_x - start_x + 1j * (end_y - start_y)) / _chords(state)[:, None]).imag
        return np.asarray(swing - sweep / 2 - np.roll(swing + sweep / 2, 1, axis=0))

    def _conditions(self, state: Real, smooth: Index) -> tuple[Real, Real]:
        """What must vanish, the smooth joints' turns first and then every gap, and its slopes by the correction."""
        gap = state[:, START] - np.roll(state[:, END], 1, axis=0)
        gap_slopes = self.freedom[:, START] - np.roll(self.freedom[:, END], 1, axis=0)
        misfit = np.concatenate([self.turns(state)[smooth], gap.ravel()])
        slopes = np.vstack([self._turn_slopes(state)[smooth], *gap_slopes])
        deviations = np.linalg.norm(slopes, axis=1)  # puts angles and lengths on one scale
        return misfit / deviations, slopes / deviations[:, None]

    def meant_to_be_tangent(self) -> Index:
        """The joints that rounding can explain, each alone and all together (Baarda's data snooping)."""
        deviations = np.linalg.norm(self._turn_slopes(self.drawn), axis=1)
        limits = np.minimum(MAX_DEVIATIONS * deviations, self.max_kink)
        smooth = np.flatnonzero(np.abs(self.turns(self.drawn)) <= limits)
        while len(smooth):
            misfit, slopes = self._conditions(self.drawn, smooth)
            weights = np.linalg.pinv(slopes @ slopes.T, hermitian=True)
            standardised = np.abs(weights @ misfit) / np.sqrt(weights.diagonal())
            worst = np.argmax(standardised[: len(smooth)])
            if standardised[worst] <= MAX_DEVIATIONS:
                break
            smooth = np.delete(smooth, worst)
        return smooth

    def solved(self, smooth: Index) -> Real:
        """The nearest state with no gaps, and no turn at the given joints."""
        state = self.drawn
        correction: Real = np.zeros(state.size)
        for _ in range(NEWTON_STEPS):
            misfit, slopes = self._conditions(state, smooth)
            correction, *_ = np.linalg.lstsq(slopes, slopes @ correction - misfit, rcond=None)
            state = self.drawn + self.freedom @ correction
        return state
