"""The walls of all openings as one numbered list of segments, so that each step works on whole arrays.

A segment is a smooth stretch of wall, along which a parameter runs from 0 to 1. A joint is where two segments meet,
and has the number of the segment that starts there. Segments run counter-clockwise round each opening.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from overbreak._core.geometry import evaluate_pieces
from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import Spline

# Up to this flatness, and down to this angle at a corner, the density is about as large as the stress.
ORDINARY_FLATNESS = 3.5
ORDINARY_ANGLE = 1.5  # rad


class Neighbours(NamedTuple):
    """The number of the item before each one, and of the item after it."""

    before: Index
    after: Index


def cyclic_neighbours(group: Index) -> Neighbours:
    """The neighbours of each item, where runs of equal `group` close into rings."""
    first = group.searchsorted(group)
    last = group.searchsorted(group, "right") - 1
    own = np.arange(len(group))
    return Neighbours(before=np.where(own == first, last, own - 1), after=np.where(own == last, first, own + 1))


def flatness(profile: Profile) -> float:
    """An opening's size over its thickness, as a long slit has them."""
    return profile.size * profile.perimeter / (2 * profile.area)


class Walls:
    """The openings' outlines, with `shift` taken from every x. `covers` is the depth of ground over each."""

    def __init__(self, profiles: Sequence[Profile], covers: Sequence[float], shift: float) -> None:
        outlines = [profile.outline for profile in profiles]

        # For each wall
        self.origin: Complex = np.array([profile.origin - shift for profile in profiles])
        self.center: Complex = self.origin + np.array([outline.deep_point for outline in outlines])  # z_c of Eq. 6
        self.size: Real = np.array([profile.size for profile in profiles])
        self.cover: Real = np.array(covers)

        # For each segment
        counts = [len(profile.segments) for profile in profiles]
        self.wall: Index = np.repeat(np.arange(len(profiles)), counts)
        self.previous: Index = cyclic_neighbours(self.wall).before
        self.turning: Real = np.concatenate([outline.turning for outline in outlines])
        self.length: Real = np.concatenate([_segment_lengths(outline) for outline in outlines])
        self.is_spline: Mask = np.array([isinstance(part, Spline) for profile in profiles for part in profile.segments])

        # For each joint
        straight = np.array([segment.straight for profile in profiles for segment in profile.segments])
        self.between_lines: Mask = straight & straight[self.previous]
        _, turns, curvature_jumps = zip(*(outline.joints for outline in outlines), strict=True)
        self.turn: Real = np.concatenate(turns)  # to the left, so the ground's wedge has the angle π + turn
        self.curvature_jump: Real = np.concatenate(curvature_jumps)

        self.magnification = _magnification(profiles, self.turn)

        # For each of the polynomial pieces that the segments are made of
        breaks = [cuts for outline in outlines for cuts in outline.breaks]
        piece_counts = [len(cuts) - 1 for cuts in breaks]
        piece_end = np.concatenate([cuts[1:] for cuts in breaks])
        piece_segment = np.repeat(np.arange(len(piece_counts)), piece_counts)
        self._first_piece = np.cumsum([0, *piece_counts])
        self._piece_start = np.concatenate([cuts[:-1] for cuts in breaks])
        self._piece_scale = 2 / (piece_end - self._piece_start)
        self._piece_key = piece_segment + self._piece_start  # rises along all the walls, so one search finds a piece
        self._position = np.concatenate([outline.position for outline in outlines])

    def sample(self, segment: Index, parameter: Real) -> tuple[Complex, Complex]:
        """Points, measured from their wall's origin, and their derivative in the parameter. The arguments broadcast."""
        piece = self._piece_key.searchsorted(segment + parameter, "right") - 1
        # At a segment's ends the search can stray into a neighbour.
        piece = np.minimum(piece, self._first_piece[segment + 1] - 1)
        piece = np.maximum(piece, self._first_piece[segment])
        scale = self._piece_scale[piece]
        local = (parameter - self._piece_start[piece]) * scale - 1
        z, derivative = evaluate_pieces(self._position, piece.ravel(), local.ravel())
        return z.reshape(local.shape), derivative.reshape(local.shape) * scale


def _segment_lengths(outline: Outline) -> Real:
    return np.diff(outline.curve.piece_starts[outline.first_piece])


def _magnification(profiles: Sequence[Profile], turn: Real) -> float:
    """How many times the density exceeds the stress. Errors in the density must be smaller by this factor.

    The density holds the pressure of a viscous fluid squeezed along the opening. So in a slit or a sharp tip it grows
    with the cube of the slenderness.
    """
    by_flatness = max(map(flatness, profiles)) / ORDINARY_FLATNESS
    sharpest_angle = np.pi - float(np.abs(turn).max())
    by_angle = ORDINARY_ANGLE / sharpest_angle
    return max(1.0, by_flatness, by_angle) ** 3
