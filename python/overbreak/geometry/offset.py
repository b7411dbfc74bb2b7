"""The curve that lies a given distance outside a wall."""

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile

# A point that is nearer to a wall than the distance, by more than this share of it, is off the curve.
SLACK = 1e-7


class Offset:
    """The wall moved along its normal, with an arc round each corner.

    A *station* from 0 to `length` names a point, and grows at least as fast as distance along the curve does.
    Each chord of the wall gives two stretches: an arc about its start, which is empty but at a corner, and then
    the chord itself.
    """

    def __init__(self, profile: Profile, distance: float) -> None:
        self.profile = profile
        self.distance = distance
        outline = profile.outline
        places = outline.curve.chord_places
        _, slopes, _ = outline.curve.evaluate(places[:-1])

        # The angle turned at the start of each chord, and then along it.
        turns = np.zeros(len(slopes))
        turns[places.searchsorted(outline.first_piece[:-1])] = outline.joints.turns
        slopes_at_ends = np.roll(slopes * np.exp(-1j * turns), -1)
        bends = np.angle(slopes_at_ends / slopes)

        arc_angles = np.maximum(turns, 0)  # where ground juts into the opening, the two sides overlap instead
        chord_lengths = np.diff(outline.curve.arc_length(places)) + distance * np.abs(bends)

        # At the ends of the stretches.
        self._stations = np.append(0, _interleaved(distance * arc_angles, chord_lengths).cumsum())
        self._places = places.repeat(2)[:-1]
        self._angles_to_go = np.append(_interleaved(arc_angles, np.zeros(len(arc_angles))), 0)
        self.length = float(self._stations[-1])

    def points(self, stations: Real) -> Complex:
        """NaN on the loops that come back nearer to the wall, as they do where ground juts into the opening."""
        stations = stations % self.length
        last_stretch = len(self._stations) - 2
        stretch = np.minimum(self._stations.searchsorted(stations, "right") - 1, last_stretch)
        is_on_arc = stretch % 2 == 0
        angle_to_go = np.where(is_on_arc, np.interp(stations, self._stations, self._angles_to_go), 0)

        outline = self.profile.outline
        on_wall, slope, _ = outline.curve.evaluate(np.interp(stations, self._stations, self._places))
        z = on_wall - 1j * self.distance * slope / np.abs(slope) * np.exp(-1j * angle_to_go)
        is_clear = outline.project(z).distances >= (1 - SLACK) * self.distance - self.profile.rounding
        return np.where(is_clear, self.profile.origin + z, np.nan)


def _interleaved(of_arcs: Real, of_chords: Real) -> Real:
    return np.column_stack([of_arcs, of_chords]).ravel()
