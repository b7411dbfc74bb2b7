"""Deciding that points are those of a circle, a polygon or a few arcs, and so need no smoothing."""

import math

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.errors import InputError
from overbreak.geometry.fitting import corners, rings
from overbreak.geometry.fitting.arcs import fit_arcs
from overbreak.geometry.fitting.gaps import WIDEST_BRIDGE
from overbreak.geometry.profile import Profile
from overbreak.geometry.segments import EllipticArc, Segment

OUT_OF_ROUND = 0.015  # of the radius: the most that a bored ring's points stray from its circle
WIDEST_UNSEEN = math.radians(160)
MAX_POINTS_FITTED = 1000
# Each free parameter must lower the sum of squares by this many variances.
PARAMETER_WORTH = 3.5


def is_bored_ring(z: Complex, few: bool) -> bool:
    """Whether points lie near one circle, and leave too much of it unseen for any other curve to be drawn.

    Any rectangle's corners lie on a circle, so five points are needed. One wide gap at the bottom is an arch's floor.
    """
    center, radius = rings.best_circle(z)
    if len(z) < 5 or np.abs(np.abs(z - center) - radius).max() > OUT_OF_ROUND * radius:
        return False
    angles = np.sort(np.angle(1j * (z - center)) % math.tau)
    under = math.tau + angles[0] - angles[-1]
    elsewhere = float(np.diff(angles).max())
    if max(under, elsewhere) > WIDEST_UNSEEN or (under > WIDEST_BRIDGE and elsewhere < under / 2.5):
        return False
    return few or elsewhere > WIDEST_BRIDGE / 2


def polygon_vertices(ring: Complex) -> Complex | None:
    """The corners, if every point is at one or on a straight side."""
    straight = np.abs(rings.turns(ring)) < 1e-3
    return ring[~straight] if len(ring) < 6 or (corners.among_few(ring) | straight).all() else None


def _circle_through(z: Complex) -> list[Segment]:
    center, radius = rings.best_circle(z)
    return [EllipticArc(center, radius, 1j * radius, math.pi / 2, math.tau)]


def arcs_that_explain(
    points: Complex, ring: Complex, kinks: Index, spline: Profile, smoothing: float, scatter: float
) -> Profile | None:
    """A circle or a few arcs, if they beat the spline once each is charged for its free parameters."""
    points = points[:: 1 + len(points) // MAX_POINTS_FITTED]

    def squares(profile: Profile) -> float:
        return float((profile.outline.curve.project(points)[0] ** 2).sum())

    def if_better(segments: list[Segment]) -> Profile | None:
        try:
            profile = Profile.from_segments(segments, spline.origin, "fitted")
        except InputError:
            return None
        saved = 2 * spline.perimeter / smoothing - 4 * len(segments)
        return profile if squares(profile) < allowed * (1 + PARAMETER_WORTH * saved / len(points)) else None

    allowed = squares(spline) + len(points) * (1e-5 * rings.extent(ring)) ** 2
    if not len(kinks) and (circle := if_better(_circle_through(points))):
        return circle
    arcs = fit_arcs(points, ring, kinks, scatter)
    return if_better(arcs) if arcs else None
