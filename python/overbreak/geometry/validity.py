"""Checks that an outline bounds one plain region, and that two outlines keep apart."""

import re

import numpy as np

from overbreak.checks import place
from overbreak.errors import InputError
from overbreak.geometry.outline import Outline

# A joint that turns further than this is a cusp: its two sides run along each other.
MAX_TURN_DEGREES = 179.0


def require_simple(outline: Outline) -> None:
    import shapely

    ring = outline.polyline(1 if len(outline.position) > 2000 else 4)
    if len(outline.curve.chord_ends) < 4:
        raise InputError("The outline encloses no area. Give at least three corners, or curve a side.")
    reason = shapely.is_valid_reason(shapely.polygons(np.column_stack([ring.real, ring.imag])))
    points, turns, _ = outline.joints
    sharpest = int(np.argmax(np.abs(turns)))
    if np.degrees(abs(turns[sharpest])) > MAX_TURN_DEGREES:
        raise InputError(
            f"The wall has a cusp at {place(outline.origin + points[sharpest])}: it turns back on itself. "
            f"Open the angle there to {180 - MAX_TURN_DEGREES:g} degree or more, or cut the tip off."
        )
    if found := re.search(r"\[(\S+) (\S+)\]", str(reason)):
        where = place(outline.origin + complex(float(found[1]), float(found[2])))
        raise InputError(f"The outline crosses or touches itself near {where}. Check the order of its points.")


def closest_approach(moving: Outline, fixed: Outline) -> tuple[float, complex]:
    """The least distance from one outline to the other, negative if it goes inside, and where that is."""
    places, pieces = moving.curve.chord_places, len(moving.position)
    places = np.interp(np.arange(0, len(places) - 1, 0.25), np.arange(len(places)), places)
    shift = moving.origin - fixed.origin
    # A corner of the fixed outline can come close between two samples of a long side.
    places = np.union1d(places, moving.curve.project(fixed.curve.chord_ends - shift)[1])
    places = np.concatenate([places[-1:] - pieces, places, places[:1] + pieces])
    for _ in range(8):
        z = moving.curve.evaluate(places % pieces)[0]
        distance = fixed.curve.project(z + shift)[0]
        best = 1 + int(np.argmin(distance[1:-1]))
        if not 0 < distance[best] < 0.01 * moving.perimeter:
            break
        places = np.interp(np.linspace(-1, 1, 33), [-1, 0, 1], places[best - 1 : best + 2])
    return float(distance[best]), complex(moving.origin + z[best])
