"""Measures of a ring: points in order, counter-clockwise round a wall. Inward is to the left."""

import math

import numpy as np

from overbreak._core.geometry import Curve
from overbreak.arrays import Complex, Real
from overbreak.geometry.outline import ORDER

# The median size of a normal variable is its standard deviation over this.
SIGMA_PER_MEDIAN = 1.4826
ROUGH = 2e-3  # the least relief of blasted rock, over the section's size
LEAST_SCATTER = 1e-5


def at_most(z: Complex, count: int) -> Complex:
    """Every so many points, so that no more than `count` are left."""
    return z[:: 1 + len(z) // count]


def steps(ring: Complex) -> Real:
    """The length of the link from each point to the next."""
    return np.abs(np.concatenate([ring[1:], ring[:1]]) - ring)


def median(values: Real) -> float:
    """The upper median, which on short arrays takes a tenth of the time of np.median."""
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def spacing(ring: Complex) -> float:
    """The typical length of a link."""
    return median(steps(ring))


def local_spacing(ring: Complex) -> Real:
    """The typical length of the links round each link. A scanner's points crowd where the wall is near."""
    around = (np.arange(len(ring))[:, None] + np.arange(-5, 6)) % len(ring)
    return np.asarray(np.sort(steps(ring)[around], axis=1)[:, 5])


def turns(ring: Complex) -> Real:
    """The angle turned at each point, positive to the left."""
    links = np.diff(ring, prepend=ring[-1:], append=ring[:1])
    return np.angle(links[1:] * links[:-1].conj())


def curvatures(ring: Complex) -> Real:
    """That of the circle through each point and its two neighbours."""
    return np.asarray(2 * np.sin(turns(ring)) / np.abs(np.roll(ring, -1) - np.roll(ring, 1)))


def extent(z: Complex) -> float:
    """The greater of width and height."""
    return float(max(np.ptp(z.real), np.ptp(z.imag)))


def area(ring: Complex) -> float:
    """Positive if the ring runs counter-clockwise."""
    return float((ring.conj() * np.roll(ring, -1)).imag.sum() / 2)


def beside(z: Complex, start: complex | Complex, end: complex | Complex) -> Complex:
    """Points in the frame of a chord: the distance along it, plus i times the distance to its left."""
    return np.asarray((z - start) * np.conj(end - start) / np.abs(end - start))


def stations(ring: Complex) -> Real:
    """The distance round the ring to each point, and then to the first again."""
    return np.append(0, steps(ring).cumsum())


def along(ring: Complex, s: Real) -> Complex:
    """The points of the ring's links at these distances round it."""
    known = stations(ring)
    return np.asarray(np.interp(s % known[-1], known, np.append(ring, ring[0])))


def resampled(ring: Complex, step: float) -> Complex:
    """Points along the ring's links, at equal steps of about the given length."""
    perimeter = steps(ring).sum()
    return along(ring, np.linspace(0, perimeter, max(8, round(perimeter / step)), endpoint=False))


def polygon_curve(ring: Complex) -> Curve:
    """The ring's links as a curve to project points onto. A place on it is a link's number plus a fraction."""
    half = np.diff(ring, append=ring[:1]) / 2
    position, length = np.zeros((len(ring), ORDER + 1), complex), np.zeros((len(ring), ORDER + 1))
    position[:, 0] = ring + half
    position[:, 1] = half
    length[:, :2] = np.abs(half)[:, None]
    return Curve(position, length, np.ones(len(ring), np.uint8))


def robust_scatter(values: Real) -> float:
    """The standard deviation of values about zero, which a few large ones do not upset."""
    return SIGMA_PER_MEDIAN * median(np.abs(values))


def noise(ring: Complex) -> float:
    """The scatter of points about the wall, from the change in curvature between neighbours."""
    bend = curvatures(ring)
    return robust_scatter((np.roll(bend, -1) - bend) * steps(ring) ** 2) / math.sqrt(20)


def rounding_noise(z: Complex, size: float) -> float:
    """That of coordinates rounded to a power of ten, which `noise` misses along level and plumb walls."""
    for step in 10.0 ** (math.floor(math.log10(size / 200)) - np.arange(2)):
        scaled = np.append(z[:500].real, z[:500].imag) / step
        if np.abs(scaled - scaled.round()).max() < 1e-4:
            return float(step / math.sqrt(12))
    return 0.0


class Relief:
    """How far the wall strays from a smooth curve over a given length: millimetres if lined, more if blasted."""

    def __init__(self, ring: Complex) -> None:
        shortest = spacing(ring)
        self.lengths = np.geomspace(shortest, 1.001 * max(shortest, extent(ring) / 12), 4)
        centres = stations(ring)[:-1][:: 1 + len(ring) // 150]
        z = along(ring, centres[:, None] + self.lengths[:, None, None] * np.arange(-2, 3))
        sag = beside(z[..., 1:-1], z[..., :-2], z[..., 2:] + 1e-12 * shortest).imag
        bumps = (sag[..., 1] - (sag[..., 0] + sag[..., 2]) / 2) / 2
        turn = np.abs(np.angle((z[..., 4] - z[..., 3]) * (z[..., 1] - z[..., 0]).conj()))
        clear_of_corners = turn < np.sort(turn)[:, 2 * len(centres) // 5, None] + 0.6
        heights = [robust_scatter(row[clear]) for row, clear in zip(bumps, clear_of_corners, strict=True)]
        self.heights = np.maximum.accumulate(heights)
        self.is_rough = bool(self.heights[-1] > ROUGH * extent(ring))
        self.is_lined = bool(self.heights[-1] < 3 * self.heights[0] + 3e-4 * extent(ring))
        self.may_have_blocks = self.is_rough or not self.is_lined

    def over(self, length: float) -> float:
        """The standard deviation of points that lie this far apart."""
        return float(np.interp(length, self.lengths, self.heights))


def best_circle(z: Complex) -> tuple[complex, float]:
    """Centre and radius. The algebraic fit is as good as the geometric one when points are this near a circle."""
    mean = complex(z.mean())
    w = z - mean
    a, b, _ = np.linalg.lstsq(np.column_stack([w.real, w.imag, np.ones(len(w))]), np.abs(w) ** 2)[0]
    center = mean + complex(a, b) / 2
    return center, float(np.abs(z - center).mean())


def rows(z: Complex) -> Real:
    """Points as rows (x, y)."""
    return np.column_stack([z.real, z.imag])
