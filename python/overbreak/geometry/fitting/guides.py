"""The other side of a section, as a guide across a gap. Nearly all tunnels are symmetric about a plumb line."""

import numpy as np

from overbreak.arrays import Complex
from overbreak.geometry.fitting import rings
from overbreak.geometry.fitting.ordering import hull_of
from overbreak.geometry.outline import Outline
from overbreak.geometry.segments import Side

LEVELS = 9  # at which the section's middle is measured


def mirror_image(ring: Complex) -> Complex:
    """The ring, reflected in the plumb line that halves its width at most levels."""
    hull = hull_of(ring)
    hull = np.roll(hull, -hull.imag.argmin())
    top = int(hull.imag.argmax())
    right, left = hull[: top + 1], np.append(hull[top:], hull[0])[::-1]
    levels = np.linspace(hull[0].imag, hull[top].imag, LEVELS + 2)[1:-1]
    middles = (np.interp(levels, right.imag, right.real) + np.interp(levels, left.imag, left.real)) / 2
    return np.asarray(2 * np.median(middles) - ring[::-1].conj())


def envelope(ring: Complex) -> Outline:
    """The convex hull, which has the section's shape and none of its single blocks."""
    hull = hull_of(ring).tolist()
    return Outline([Side(start, end) for start, end in zip(hull, hull[1:] + hull[:1], strict=True)], 0j)


def is_seen(path: Complex, ring: Complex) -> bool:
    """Whether the ring has nodes all along the path, and no gap of its own there."""
    nearest = np.abs(path[:, None] - ring).min(axis=1)
    return bool(nearest.max() < max(0.25 * abs(path[-1] - path[0]), 0.75 * rings.spacing(ring)))
