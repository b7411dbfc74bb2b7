"""The curve that lies a given distance outside a wall."""

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.geometry.profile import Profile

# A point that is nearer to a wall than the distance, by more than this share of it, is off the curve.
SLACK = 1e-7


class Offset:
    """The wall moved along its normal, with an arc round each corner.

    A *station* from 0 to `length` names a point, and grows at least as fast as distance along the curve does.
    """

    def __init__(self, profile: Profile, distance: float) -> None:
        self.profile = profile
        self.distance = distance
        outline = profile.outline
        places = outline.curve.chord_places
        tangents = outline.curve.evaluate(places[:-1])[1]

        # The curve takes turns: an arc about the start of a chord, which is empty but at a corner, then the chord.
        arcs = np.zeros(len(tangents))
        arcs[places.searchsorted(outline.first_piece[:-1])] = outline.joints[1]
        bends = np.angle(np.roll(tangents * np.exp(-1j * arcs), -1) / tangents)
        arcs = np.maximum(arcs, 0)
        chords = np.diff(outline.curve.arc_length(places)) + distance * np.abs(bends)

        self._stations = np.append(0, np.column_stack([distance * arcs, chords]).cumsum())
        self._places = places.repeat(2)[:-1]
        self._turn_left = np.append(np.column_stack([arcs, np.zeros(len(arcs))]), 0)
        self.length = float(self._stations[-1])

    def points(self, stations: Real) -> Complex:
        """NaN on the loops that come back nearer to the wall, as they do where ground juts into the opening."""
        stations = stations % self.length
        stretch = (self._stations.searchsorted(stations, "right") - 1).clip(max=len(self._stations) - 2)
        on_arc = stretch % 2 == 0
        turn_left = np.where(on_arc, np.interp(stations, self._stations, self._turn_left), 0)

        curve = self.profile.outline.curve
        z, slope, _ = curve.evaluate(np.interp(stations, self._stations, self._places))
        z = z - 1j * self.distance * slope / np.abs(slope) * np.exp(-1j * turn_left)
        clear = curve.project(z)[0] >= (1 - SLACK) * self.distance - self.profile.rounding
        return np.where(clear, self.profile.origin + z, np.nan)
