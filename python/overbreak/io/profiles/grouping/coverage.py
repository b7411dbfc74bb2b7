"""How sets of points in a section's plane lie to one another: as whole walls, or as parts of one."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from overbreak.arrays import Real

MAX_SAMPLE = 2000  # enough to judge a shape by
# A part of a wall leaves a gap at least this much wider than the whole wall's.
PART_GAP = np.radians(60)
# A wall's points lie this close to their convex hull, as a share of its size. Those of a filled patch do not.
NEAR_HULL = 0.08
# Two rounds of one wall agree to this share of its size.
SAME_WALL = 0.004


def sampled(points: Real) -> Real:
    """At most MAX_SAMPLE of the points, in their order, and the same ones every time."""
    if len(points) <= MAX_SAMPLE:
        return points
    return points[np.sort(np.random.default_rng(0).choice(len(points), MAX_SAMPLE, replace=False))]


def size_of(points: Real) -> float:
    """The longest side of the box round some points."""
    return float(np.ptp(points, axis=0).max())


def middle_of(points: Real) -> Real:
    """The middle of the box round some points."""
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def angles_about(points: Real, center: Real) -> Real:
    """The direction of each point from a centre, in radians counter-clockwise from x."""
    return np.asarray(np.arctan2(points[:, 1] - center[1], points[:, 0] - center[0]))


def flatness(points: Real) -> float:
    """The points' spread across their main direction over that along it: 0 on a line, 1 on a circle."""
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return float(spreads[-1] / spreads[0]) if spreads[0] else 0.0


def _hull(points: Real) -> BaseGeometry:
    return shapely.LineString(sampled(points)).convex_hull


def _widest_gap(points: Real, center: Real) -> float:
    angles = np.sort(angles_about(points, center))
    return float(np.diff(angles, append=angles[0] + 2 * np.pi).max())


def is_outline(points: Real) -> bool:
    """Whether the points lie round an empty middle, and not along a line or all over a patch."""
    if len(points) < 4 or flatness(points) < 0.15:
        return False
    inside = shapely.distance(shapely.boundary(_hull(points)), shapely.points(sampled(points)))
    return bool(np.quantile(inside, 0.75) < NEAR_HULL * size_of(points))


def go_round(parts: Sequence[Real]) -> list[bool]:
    """Whether each goes as far round as all do together."""
    whole = np.concatenate(parts)
    center = middle_of(whole)
    allowed = _widest_gap(whole, center) + PART_GAP
    return [len(part) > 2 and _widest_gap(part, center) <= allowed for part in parts]


def make_one_wall(parts: Sequence[Real]) -> bool:
    """Whether the parts complete one another, as the halves that two set-ups see do."""
    if sum(go_round(parts)) > 1 or any(are_two_walls(*pair) for pair in pairwise(parts)):
        return False
    return is_outline(np.concatenate(parts))


def are_two_walls(first: Real, second: Real) -> bool:
    """Whether each is a wall by itself: they enclose much the same ground, or each is closed."""
    if min(len(first), len(second)) < 3:
        return False
    hulls = _hull(first), _hull(second)
    smaller, larger = sorted(hull.area for hull in hulls)
    if smaller <= larger / 4:  # a duct, or a short stretch
        return False
    if shapely.intersection(*hulls).area > 0.7 * smaller:
        return True
    return all(_widest_gap(part, middle_of(part)) < np.pi / 2 and is_outline(part) for part in (first, second))


def differ(first: Real, second: Real) -> bool:
    """Whether two walls lie further apart than the spacing and roughness of their own points explain."""
    center = middle_of(first)

    def misfit(wall: Real, points: Real) -> float:
        radii = [np.hypot(*(part - center).T) for part in (wall, points)]
        expected = np.interp(angles_about(points, center), angles_about(wall, center), radii[0], period=2 * np.pi)
        return float(np.median(np.abs(radii[1] - expected)))

    ordered = first[np.argsort(angles_about(first, center))]
    roughness = misfit(ordered[::2], ordered[1::2])
    return misfit(first, second) > max(SAME_WALL * size_of(first), 3 * roughness)
