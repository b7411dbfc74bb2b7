"""Checks that an outline bounds one plain region, and that two outlines keep apart."""

import re
from collections.abc import Sequence

import numpy as np

from overbreak.arrays import as_rows
from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.outline import FINE_CUTS, Outline
from overbreak.geometry.segments import Segment

# A joint that turns further than this is a cusp: its two sides run along each other.
MAX_TURN_DEGREES = 179.0
MANY_PIECES = 2000  # with more, the chords alone follow the wall closely enough
TRIANGLE_ENDS = 4  # the chord ends of the plainest closed shape, with the first one repeated

# The search for the closest approach samples the wall, and then zooms in on the nearest sample.
SAMPLES_PER_CHORD = 4
ZOOM_SAMPLES = 33  # each zoom is then 16 times finer
MAX_ZOOMS = 8  # which reach about 1e-9 of a chord
WORTH_ZOOMING = 0.01  # of the perimeter; for walls further apart, the first samples are close enough


def checked_outline(segments: Sequence[Segment], origin: complex) -> Outline:
    """The counter-clockwise outline of a closed chain that runs either way. One that crosses itself is refused."""
    outline = Outline(segments, origin)
    _require_simple(outline)
    if outline.signed_area > 0:
        return outline
    return Outline([segment.reversed() for segment in reversed(segments)], origin)


def _require_simple(outline: Outline) -> None:
    import shapely

    if len(outline.curve.chord_ends) < TRIANGLE_ENDS:
        raise InputError("The outline encloses no area. Give at least three corners, or curve a side.")

    joints = outline.joints
    sharpest = int(np.argmax(np.abs(joints.turns)))
    if np.degrees(abs(joints.turns[sharpest])) > MAX_TURN_DEGREES:
        raise InputError(
            f"The wall has a cusp at {place(outline.origin + joints.points[sharpest])}: it turns back on itself. "
            f"Open the angle there to {180 - MAX_TURN_DEGREES:g} degree or more, or cut the tip off."
        )

    ring = outline.polyline(1 if len(outline.position) > MANY_PIECES else FINE_CUTS)
    reason = shapely.is_valid_reason(shapely.polygons(as_rows(ring)))
    if crossing := re.search(r"\[(?P<x>\S+) (?P<y>\S+)\]", str(reason)):
        where = place(outline.origin + complex(float(crossing["x"]), float(crossing["y"])))
        raise InputError(f"The outline crosses or touches itself near {where}. Check the order of its points.")


def closest_approach(moving: Outline, fixed: Outline) -> tuple[float, complex]:
    """The least distance from one outline to the other, negative if it goes inside, and where that is."""
    n_pieces = len(moving.position)
    shift = moving.origin - fixed.origin
    ends = moving.curve.chord_places
    places = np.interp(np.arange(0, len(ends) - 1, 1 / SAMPLES_PER_CHORD), np.arange(len(ends)), ends)
    # A corner of the fixed outline can come close between two samples of a long side.
    places = np.union1d(places, moving.project(fixed.curve.chord_ends - shift).places)
    # Wrapped round, so that each sample has two neighbours.
    places = np.concatenate([places[-1:] - n_pieces, places, places[:1] + n_pieces])
    for _ in range(MAX_ZOOMS):
        z = moving.points_at(places % n_pieces)
        distances = fixed.project(z + shift).distances
        best = 1 + int(np.argmin(distances[1:-1]))
        if not 0 < distances[best] < WORTH_ZOOMING * moving.perimeter:
            break
        places = np.interp(np.linspace(-1, 1, ZOOM_SAMPLES), [-1, 0, 1], places[best - 1 : best + 2])
    return float(distances[best]), complex(moving.origin + z[best])


def least_depth_inside(inner: Outline, outer: Outline) -> tuple[float, complex]:
    """How far one outline keeps inside another, negative if it does not, and where the other comes nearest."""
    gap, where = closest_approach(outer, inner)
    one_point = inner.points_at(np.zeros(1)) + (inner.origin - outer.origin)
    lies_outside = outer.project(one_point).distances[0] > 0
    return -abs(gap) if lies_outside else gap, where
