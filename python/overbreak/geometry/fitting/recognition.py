"""Deciding that points are those of a circle, a polygon or a few arcs, and so need no smoothing."""

import math

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.errors import InputError
from overbreak.geometry.fitting import corners, rings
from overbreak.geometry.fitting.arcs import fit_arcs
from overbreak.geometry.fitting.bridging import WIDEST_BRIDGE
from overbreak.geometry.fitting.scatter import LEAST_SCATTER
from overbreak.geometry.outline import CORNER_ANGLE, Outline
from overbreak.geometry.segments import EllipticArc, Segment
from overbreak.geometry.validity import checked_outline

FEWEST_ON_A_RING = 5  # since the four corners of any rectangle lie on a circle
OUT_OF_ROUND = 0.015  # of the radius: the most that a bored ring's points stray from its circle
WIDEST_UNSEEN = math.radians(160)  # with more unseen, the points may be those of a roof alone
FLOOR_GAP = 2.5  # a wide gap at the bottom, this many times any other, is an arch's floor
FEWEST_ON_A_CURVE = 6  # fewer points are always a polygon's vertices

MAX_POINTS_FITTED = 1000  # more would only take longer
# Each free parameter must lower the sum of squares by this many variances.
PARAMETER_WORTH = 3.5
PARAMETERS_PER_WAVE = 2  # of a spline, in each smoothing length
PARAMETERS_PER_ARC = 4


def is_bored_ring(z: Complex, few: bool) -> bool:
    """Whether points lie near one circle, and leave too much of it unseen for any other curve to be drawn."""
    center, radius = rings.best_circle(z)
    off_circle = np.abs(np.abs(z - center) - radius)
    if len(z) < FEWEST_ON_A_RING or off_circle.max() > OUT_OF_ROUND * radius:
        return False
    from_invert = np.sort(np.angle(1j * (z - center)) % math.tau)
    gap_below = math.tau + from_invert[0] - from_invert[-1]
    gap_elsewhere = float(np.diff(from_invert).max())
    is_arch = gap_below > WIDEST_BRIDGE and gap_elsewhere < gap_below / FLOOR_GAP
    if is_arch or max(gap_below, gap_elsewhere) > WIDEST_UNSEEN:
        return False
    return few or gap_elsewhere > WIDEST_BRIDGE / 2


def polygon_vertices(ring: Complex) -> Complex | None:
    """The corners, if every point is at one or on a straight side."""
    is_straight = np.abs(rings.turns(ring)) < CORNER_ANGLE
    if len(ring) < FEWEST_ON_A_CURVE or (corners.among_few(ring) | is_straight).all():
        return ring[~is_straight]
    return None


def _circle_through(z: Complex) -> list[Segment]:
    center, radius = rings.best_circle(z)
    return [EllipticArc(center, radius, 1j * radius, math.pi / 2, math.tau)]


def arcs_that_explain(
    points: Complex, ring: Complex, kinks: Index, spline: Outline, smoothing: float, scatter: float
) -> Outline | None:
    """A circle or a few arcs, if they beat the spline once each is charged for its free parameters."""
    points = rings.subsample(points, MAX_POINTS_FITTED)

    def sum_of_squares(outline: Outline) -> float:
        return float((outline.project(points).distances ** 2).sum())

    spline_squares = sum_of_squares(spline) + len(points) * (LEAST_SCATTER * rings.extent(ring)) ** 2
    spline_parameters = PARAMETERS_PER_WAVE * spline.perimeter / smoothing

    def if_better(segments: list[Segment]) -> Outline | None:
        try:
            outline = checked_outline(segments, spline.origin)
        except InputError:
            return None
        parameters_saved = spline_parameters - PARAMETERS_PER_ARC * len(segments)
        allowed = spline_squares * (1 + PARAMETER_WORTH * parameters_saved / len(points))
        return outline if sum_of_squares(outline) < allowed else None

    if not len(kinks) and (circle := if_better(_circle_through(points))):
        return circle
    arcs = fit_arcs(points, ring, kinks, scatter)
    return if_better(arcs) if arcs else None
