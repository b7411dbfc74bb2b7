"""The two lines across a section on which an engineer measures convergence.

Both come from averages over the whole section, so neither jumps with crossfall, roughness or noise, as its
farthest points do. A *heading* is the direction of a line: 1 for a level one, and 1j for a plumb one.
"""

import numpy as np

from overbreak._core.geometry import Curve
from overbreak.arrays import Complex, Real

LEVEL = 1 + 0j
PLUMB = 1j
SLICES = 96  # about one to each per cent of the section
NEWTON_STEPS = 4  # from the chord's own crossing, these reach rounding error

# A slice counts towards the tall part of a section from the first share of its height, and fully from the second.
TALL = (0.6, 0.8)
# As the middle of the tall part lies these shares of the width from the centroid, the centre line moves over to it.
LOPSIDED = (0.06, 0.12)

WIDE_PERCENTILE = 90  # of the widths; the greatest itself may be one pocket of over-break
NEARLY_WIDEST = 0.02  # the share of that width that a level may lack, and still count in full
CLEAR_OF_ENDS = 0.1  # of the height: no target goes in a corner of the floor or the roof


def _slices(ring: Complex, heading: complex) -> tuple[Real, Real]:
    """Evenly spaced lines with one heading: how far to its left each lies, and its length inside the closed ring."""
    turned = ring / heading
    offsets = turned.imag.min() + np.ptp(turned.imag) * (np.arange(SLICES) + 0.5) / SLICES
    is_below = turned.imag < offsets[:, None]
    line, side = np.nonzero(is_below[:, :-1] != is_below[:, 1:])  # of each crossing
    start = turned[side]
    step = turned[side + 1] - start
    crossings = start.real + step.real * (offsets[line] - start.imag) / step.imag
    # A line enters and leaves by sides that run opposite ways, so the signed sum is its length inside.
    lengths = np.abs(np.bincount(line, crossings * np.sign(step.imag), SLICES))
    return offsets, lengths


def centre_line(ring: Complex, centroid: complex) -> float:
    """The x of the crown and invert: the centroid's, or in a section such as an L, the middle of its tall part."""
    offsets, heights = _slices(ring, PLUMB)
    tallness = np.interp(heights / heights.max(), TALL, (0, 1))
    tall_middle = -np.average(offsets, weights=tallness)  # the left of a plumb line is -x
    shift = tall_middle - centroid.real
    lopsidedness = np.interp(abs(shift) / np.ptp(ring.real), LOPSIDED, (0, 1))
    return float(centroid.real + shift * lopsidedness)


def widest_level(ring: Complex) -> float:
    """The y of the side targets: where the section is widest, or halfway up its plumb walls."""
    levels, widths = _slices(ring, LEVEL)
    lack = 1 - widths / np.percentile(widths, WIDE_PERCENTILE)

    def middle_of_band(allowed: float) -> float:
        weights = np.interp(lack, (allowed, 2 * allowed), (1, 0))
        return float(np.average(levels, weights=weights))

    # A band reaches into an arch as the square root of what it allows, so two bands tell where one of none would be.
    level = 2 * middle_of_band(NEARLY_WIDEST) - middle_of_band(4 * NEARLY_WIDEST)
    margin = CLEAR_OF_ENDS * np.ptp(ring.imag)
    return float(np.clip(level, ring.imag.min() + margin, ring.imag.max() - margin))


def span(curve: Curve, through: complex, heading: complex) -> Real:
    """The places where a line enters and leaves the curve. Of several stretches inside it, the longest."""
    aside = ((curve.chord_ends - through) / heading).imag
    aside[-1] = aside[0]  # one point, which rounding must not put on both sides
    chords = np.flatnonzero((aside[:-1] < 0) != (aside[1:] < 0))
    first = curve.chord_places[chords]
    last = curve.chord_places[chords + 1]
    places = first + (last - first) * aside[chords] / (aside[chords] - aside[chords + 1])
    for _ in range(NEWTON_STEPS):
        z, half_slope, _ = curve.evaluate(places)
        rate = 2 * (half_slope / heading).imag
        miss = ((z - through) / heading).imag
        step = np.divide(miss, rate, out=np.zeros(len(rate)), where=rate != 0)
        places = np.clip(places - step, first, last)

    crossings, _, _ = curve.evaluate(places)
    along = (crossings / heading).real
    stretches = np.argsort(along).reshape(-1, 2)  # the line is inside between each pair of crossings
    longest = np.diff(along[stretches]).argmax()
    return np.asarray(places[stretches[longest]])
