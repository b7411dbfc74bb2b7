"""Measures of a ring: points in order, counter-clockwise round a wall. Inward is to the left."""

from typing import NamedTuple

import numpy as np

from overbreak._core.geometry import Curve
from overbreak.arrays import Complex, Index, Real, rolled
from overbreak.geometry.outline import ORDER, Projection

NEIGHBOURS = 5  # links on each side that give the local spacing; a few gaps among them do not move it
FEWEST_SAMPLES = 8
FEWEST_NODES = 12  # a ring is not cut down to fewer, since they would not show a wall


class Circle(NamedTuple):
    """A fitted circle."""

    center: complex
    radius: float


def subsample(z: Complex, count: int) -> Complex:
    """Every so many points, so that no more than `count` are left."""
    return z[:: 1 + len(z) // count]


def steps(ring: Complex) -> Real:
    """The length of the link from each point to the next."""
    return np.abs(rolled(ring, -1) - ring)


def median(values: Real) -> float:
    """The upper median, which on short arrays takes a tenth of the time of np.median."""
    middle = len(values) // 2
    return float(np.partition(values, middle)[middle])


def spacing(ring: Complex) -> float:
    """The typical length of a link."""
    return median(steps(ring))


def local_spacing(ring: Complex) -> Real:
    """The median length of the links round each link. A scanner's points crowd where the wall is near."""
    around = (np.arange(len(ring))[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS + 1)) % len(ring)
    return np.asarray(np.sort(steps(ring)[around], axis=1)[:, NEIGHBOURS])


def usual_spacing(ring: Complex) -> Real:
    """The longest that each link would ordinarily be: the local spacing, or the whole ring's if that is greater."""
    return np.maximum(local_spacing(ring), spacing(ring))


def turns(ring: Complex) -> Real:
    """The angle turned at each point, positive to the left."""
    links = rolled(ring, -1) - ring
    return np.angle(links * rolled(links, 1).conj())


def curvatures(ring: Complex) -> Real:
    """That of the circle through each point and its two neighbours."""
    return np.asarray(2 * np.sin(turns(ring)) / np.abs(rolled(ring, -1) - rolled(ring, 1)))


def extent(z: Complex) -> float:
    """The greater of width and height."""
    return float(max(z.real.max() - z.real.min(), z.imag.max() - z.imag.min()))


def area(ring: Complex) -> float:
    """Positive if the ring runs counter-clockwise."""
    return float((ring.conj() * rolled(ring, -1)).imag.sum() / 2)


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
    count = max(FEWEST_SAMPLES, round(perimeter / step))
    return along(ring, np.linspace(0, perimeter, count, endpoint=False))


def polygon_curve(ring: Complex) -> Curve:
    """The ring's links as a curve. A place on it is a link's number plus a fraction."""
    half_link = (rolled(ring, -1) - ring) / 2
    # Each link is a polynomial of degree 1 on [-1, 1], and so is its arc length.
    position = np.zeros((len(ring), ORDER + 1), complex)
    position[:, 0] = ring + half_link
    position[:, 1] = half_link
    length = np.zeros((len(ring), ORDER + 1))
    length[:, :2] = np.abs(half_link)[:, None]
    return Curve(position, length, np.ones(len(ring), np.uint8))


def project(z: Complex, ring: Complex) -> Projection:
    """Each point's distance outside the ring's links, and the nearest place on them."""
    return Projection(*polygon_curve(ring).project(z))


def link_at(places: Real, ring: Complex) -> Index:
    """The number of the link that holds each place."""
    return places.astype(np.intp) % len(ring)


def best_circle(z: Complex) -> Circle:
    """By the algebraic fit, which is as good as the geometric one when points are this near a circle."""
    mean = complex(z.mean())
    w = z - mean
    # a·x + b·y + c = x² + y² is a circle about (a, b) / 2.
    terms = np.column_stack([w.real, w.imag, np.ones(len(w))])
    (a, b, _), *_ = np.linalg.lstsq(terms, np.abs(w) ** 2)
    center = mean + complex(a, b) / 2
    return Circle(center, float(np.abs(z - center).mean()))
