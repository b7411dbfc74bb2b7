"""The two guides across a gap: the design, and the section's other side.

Nearly all tunnels are symmetric about a plumb line. A guide's origin is given in the ring's frame.
"""

import math

import numpy as np

from overbreak.arrays import Complex, rolled
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import closed_sides

LEVELS = 9  # at which the section's middle is measured; their median ignores a niche or a gap on one side

# The other side was surveyed if every point of a path has a node of it this near.
SEEN_SHARE = 0.25  # of the path's chord, or
SEEN_SPACINGS = 0.75

# A wall follows a guide if its offsets from it stay within ordinary over-break.
OVERBREAK = 0.08  # of the section's size
OFFSET_PERCENTILES = 10, 90  # so that single blocks do not count

LONGEST_STRETCH = 0.6  # of a guide's perimeter; a longer one has gone the wrong way round
FLAT_SHARE = 0.3  # of a stretch; with more at the lowest level, it holds a flat floor
ON_FLOOR = 1e-9  # of the stretch's length, for rounding
BELOW_FLOOR = 1e-3  # of the gap's width, for noise


def mirror_image(ring: Complex) -> Complex:
    """The ring, reflected in the plumb line that halves its width at most levels."""
    hull = hull_of(ring)
    hull = rolled(hull, -hull.imag.argmin())
    top = int(hull.imag.argmax())
    right = hull[: top + 1]
    left = np.append(hull[top:], hull[0])[::-1]
    levels = np.linspace(hull[0].imag, hull[top].imag, LEVELS + 2)[1:-1]
    middles = (np.interp(levels, right.imag, right.real) + np.interp(levels, left.imag, left.real)) / 2
    return np.asarray(2 * np.median(middles) - ring[::-1].conj())


def envelope(ring: Complex) -> Outline:
    """The convex hull, which has the section's shape and none of its single blocks."""
    hull = hull_of(ring)
    return Outline(closed_sides(hull, np.zeros(len(hull))), 0j)


def is_seen(path: Complex, ring: Complex) -> bool:
    """Whether the ring has nodes all along the path, and no gap of its own there."""
    to_nearest_node = np.abs(path[:, None] - ring).min(axis=1)
    allowed = max(SEEN_SHARE * abs(path[-1] - path[0]), SEEN_SPACINGS * rings.spacing(ring))
    return bool(to_nearest_node.max() < allowed)


def follows(ring: Complex, guide: Outline) -> bool:
    """Whether the wall has the guide's shape, give or take its over-break."""
    offsets = guide.project(ring - guide.origin).distances
    spread = np.ptp(np.percentile(offsets, OFFSET_PERCENTILES))
    allowed = OVERBREAK * rings.extent(ring)
    return bool(spread < allowed and np.abs(offsets).mean() < allowed)


def _floor_level(guide: Outline) -> float:
    return guide.origin.imag + guide.bounds.bottom


def is_below_the_floor(design: Outline, start: complex, end: complex) -> bool:
    """Whether the walls reach past the design's floor, by over-break or crossfall, so that it no longer guides."""
    return min(start.imag, end.imag) < _floor_level(design) - BELOW_FLOOR * abs(end - start)


def path_between(guide: Outline, start: complex, end: complex, step: float) -> Complex | None:
    """The guide from one end of a gap to the other, moved and stretched to meet the survey. None if it is elsewhere."""
    ends = np.array([start, end]) - guide.origin
    first, last = guide.from_invert(guide.project(ends).places)
    length = (last - first) % guide.perimeter
    if not abs(end - start) / 2 < length < LONGEST_STRETCH * guide.perimeter:
        return None

    s = np.linspace(0, length, math.ceil(length / step) + 2)
    joints = guide.from_invert(guide.first_piece[:-1].astype(float))
    for joint in (joints - first) % guide.perimeter:
        if step / 2 < joint < length - step / 2:
            s[np.abs(s - joint).argmin()] = joint  # so that no corner is cut
    z = guide.origin + guide.along(first + s).points
    path = z + (start - z[0]) * (1 - s / length) + (end - z[-1]) * s / length

    # Over-break in the walls says nothing of a flat floor's level.
    is_on_floor = z.imag < _floor_level(guide) + ON_FLOOR * length
    ends_on_walls = not (is_on_floor[0] or is_on_floor[-1])
    if is_on_floor.mean() > FLAT_SHARE and ends_on_walls:
        path.imag[is_on_floor] = z.imag[is_on_floor]
    return np.asarray(path)
