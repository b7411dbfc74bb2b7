"""The walls of all openings as one numbered list of segments, so that each step works on whole arrays."""

from collections.abc import Sequence

import numpy as np

from overbreak._core.geometry import evaluate_pieces
from overbreak.arrays import Complex, Index, Mask, Real
from overbreak.geometry.profile import Profile


def flatness(profile: Profile) -> float:
    """An opening's size over its thickness, as a long slit has them."""
    return profile.size * profile.perimeter / (2 * profile.area)


class Walls:
    """Segments run counter-clockwise. A joint has the number of the segment that starts there."""

    def __init__(self, profiles: Sequence[Profile], shift: float) -> None:
        outlines = [profile.outline for profile in profiles]
        counts = [len(profile.segments) for profile in profiles]
        self.origin: Complex = np.array([profile.origin - shift for profile in profiles])
        self.center: Complex = self.origin + np.array([outline.deep_point for outline in outlines])
        self.size: Real = np.array([profile.size for profile in profiles])
        self.cover: Real = np.array([-profile.bounds[3] for profile in profiles])

        self.wall: Index = np.repeat(np.arange(len(profiles)), counts)
        self.previous: Index = cyclic_neighbours(self.wall)[0]
        straight = np.array([segment.straight for profile in profiles for segment in profile.segments])
        self.between_lines: Mask = straight & straight[self.previous]  # of joints
        self.turn: Real = np.concatenate([outline.joints[1] for outline in outlines])
        self.curvature_jump: Real = np.concatenate([outline.joints[2] for outline in outlines])
        self.turning: Real = np.concatenate([outline.turning for outline in outlines])
        self.length: Real = np.concatenate([np.diff(o.curve.piece_starts[o.first_piece]) for o in outlines])

        # The density holds the pressure of a viscous fluid squeezed along the opening, so in a slit or a sharp tip
        # it exceeds the stress by the cube of the slenderness. Errors in it must be smaller by this factor.
        flattest = max(map(flatness, profiles)) / 3.5
        self.magnification = max(1.0, flattest, 1.5 / (np.pi - float(np.abs(self.turn).max()))) ** 3

        breaks = [cuts for outline in outlines for cuts in outline.breaks]
        pieces = [len(cuts) - 1 for cuts in breaks]
        self._first_piece = np.cumsum([0, *pieces])
        self._piece_start = np.concatenate([cuts[:-1] for cuts in breaks])
        self._piece_scale = 2 / (np.concatenate([cuts[1:] for cuts in breaks]) - self._piece_start)
        self._piece_key = np.repeat(np.arange(len(pieces)), pieces) + self._piece_start
        self._position = np.concatenate([outline.position for outline in outlines])

    def sample(self, segment: Index, t: Real) -> tuple[Complex, Complex]:
        """Points, measured from their wall's origin, and dz/dt. The arguments broadcast."""
        piece = self._piece_key.searchsorted(segment + t, "right") - 1
        piece = np.maximum(np.minimum(piece, self._first_piece[segment + 1] - 1), self._first_piece[segment])
        scale = self._piece_scale[piece]
        s = (t - self._piece_start[piece]) * scale - 1
        z, slope = evaluate_pieces(self._position, piece.ravel(), s.ravel()).reshape(2, *s.shape)
        return z, slope * scale


def cyclic_neighbours(group: Index) -> tuple[Index, Index]:
    """The item before and after each one, where runs of equal `group` close into rings."""
    first, last = group.searchsorted(group), group.searchsorted(group, "right") - 1
    own = np.arange(len(group))
    return np.where(own == first, last, own - 1), np.where(own == last, first, own + 1)
