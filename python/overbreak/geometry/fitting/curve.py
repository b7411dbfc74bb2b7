"""From the ring of the rock to a curve: across the gaps, through the corners, and smoothed or fitted with arcs."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.errors import InputError
from overbreak.geometry.fitting import accuracy_warnings, corners, gaps, notes, recognition, rings
from overbreak.geometry.fitting.bridging import bridge_after
from overbreak.geometry.fitting.scatter import LEAST_SCATTER
from overbreak.geometry.fitting.simplify import simplified
from overbreak.geometry.fitting.smoothing import smooth
from overbreak.geometry.fitting.survey import TYPED, Survey, not_one_wall
from overbreak.geometry.outline import Outline
from overbreak.geometry.validity import checked_outline

# The default smoothing leaves noise with this root-mean-square slope. A slope s changes hoop stress by about 2s.
NOISE_SLOPE = 0.0025
# How many smoothing lengths fit in the section's size.
FINEST_DEFAULT = 20  # even exact points are smoothed this much
COARSEST_DEFAULT = 5  # more smoothing would change the section's shape
FINEST_ALLOWED = 500  # which bounds the number of knots

# Among fewer nodes than this, a corner is one of them, and not a place between two.
FEWEST_ROUND_A_CORNER = 20
SLIVER = 2.5  # rad, turned at its tip

# Two separate loops are joined by a pair of long links, far apart round the ring, that turn outwards at both ends.
JOINING_TURN = -0.8  # rad
JOINING_LENGTH = 0.1  # of the section's size
SMALLER_LOOP = 0.2  # of the nodes, at least
LARGER_LOOP = 0.8  # at most


@dataclass(frozen=True, eq=False)
class DrawnWall:
    """An outline, with what there is to say of how it was drawn."""

    outline: Outline
    shape: str
    survey: Survey
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    smoothing: float = 0
    bridges: list[gaps.Bridge] = field(default_factory=list)


def _smoothing_length(survey: Survey, asked: float | None) -> float:
    """By default, the length that brings the slope of white noise down to NOISE_SLOPE, to two digits."""
    if asked is not None:
        return max(asked, survey.size / FINEST_ALLOWED)
    shortest = survey.size / FINEST_DEFAULT
    longest = survey.size / COARSEST_DEFAULT
    if len(survey.points) < TYPED:
        return shortest
    spectral_density = survey.scatter**2 * rings.spacing(survey.ring)
    length = math.tau * (spectral_density / (3 * math.pi * NOISE_SLOPE**2)) ** (1 / 3)
    length = min(max(length, shortest), longest)
    return float(f"{length:.2g}")


def _bridges(survey: Survey, gap_starts: Index, design: Outline | None) -> list[gaps.Bridge]:
    """The wall across each gap. Points that form two separate loops are refused."""
    guide = None if design is None else Outline(design.segments, design.origin - survey.origin)
    bridges = [bridge_after(survey.ring, node, survey.relief, guide) for node in gap_starts]
    may_join_loops = [
        max(bridge.turns) < JOINING_TURN and bridge.length > JOINING_LENGTH * survey.size for bridge in bridges
    ]
    joins = gap_starts[may_join_loops]
    if len(joins) > 1 and SMALLER_LOOP < np.ptp(joins) / len(survey.ring) < LARGER_LOOP:
        raise not_one_wall(survey.origin + survey.ring[joins[0]])
    return bridges


def _with_nodes_of(bridges: Iterable[gaps.Bridge], measured: Complex) -> Complex:
    return np.concatenate([measured, *(bridge.path[1:-1] for bridge in bridges)])


def _spline(survey: Survey, points: Complex, ring: Complex, kinks: Index, smoothing: float) -> tuple[Outline, float]:
    """And its smoothing length. If it overshoots a sliver of the ring and crosses itself, it is drawn more plainly."""

    def drawn(kept: Index, length: float) -> tuple[Outline, float]:
        segments = smooth(points, ring, kept, length)
        segments = simplified(segments, points, LEAST_SCATTER * survey.size)
        return checked_outline(segments, survey.origin), length

    with suppress(InputError):
        return drawn(kinks, smoothing)
    with suppress(InputError):
        blunt = kinks[np.abs(rings.turns(ring)[kinks]) < SLIVER]
        return drawn(blunt, 2 * smoothing)
    return drawn(np.empty(0, np.intp), 2 * smoothing)


def fitted_curve(survey: Survey, smoothing: float | None, design: Outline | None, keep_corners: bool) -> DrawnWall:
    """With no smoothing length given, a lined wall may come out as a few arcs."""
    gap_starts = gaps.find_gaps(survey.ring)
    bridges = _bridges(survey, gap_starts, design)
    ring, is_corner = gaps.bridged(survey.ring, gap_starts, bridges)
    if not keep_corners:
        kinks = np.empty(0, np.intp)
    elif len(ring) < FEWEST_ROUND_A_CORNER:
        kinks = np.flatnonzero(is_corner | corners.among_few(ring))
    else:
        ring, kinks = corners.with_corners(ring, is_corner, survey.relief, survey.scatter)

    measured = survey.points[survey.order]
    length = _smoothing_length(survey, smoothing)
    outline, length = _spline(survey, _with_nodes_of(bridges, measured), ring, kinks, length)
    remarks = list(notes.of_bridges(survey, bridges))

    may_be_arcs = keep_corners and smoothing is None and len(measured) >= TYPED and survey.relief.is_lined
    if may_be_arcs:
        # An arc needs no help across a smooth gap.
        points = _with_nodes_of((bridge for bridge in bridges if bridge.kind != "curve"), measured)
        if arcs := recognition.arcs_that_explain(points, ring, kinks, outline, length, survey.scatter):
            outline = arcs
            length = 0
            remarks.append(
                f"The points lie on {len(arcs.segments)} line(s) and arc(s) to within their noise, so those were "
                "fitted with no smoothing length; set one to follow the points more closely."
            )
    if n_corners := np.count_nonzero(outline.joints.is_corner):
        remarks.append(f'Kept {n_corners} corner(s); fit="smooth" rounds them.')
    warnings = list(accuracy_warnings.about_shape(survey, bridges, ring, kinks))
    return DrawnWall(outline, "fitted", survey, remarks, warnings, length, bridges)
