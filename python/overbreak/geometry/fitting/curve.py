"""From the ring of the rock to a curve: across the gaps, through the corners, and smoothed or fitted with arcs."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.errors import InputError
from overbreak.geometry.fitting import accuracy_warnings, corners, gaps, notes, recognition, rings
from overbreak.geometry.fitting.smoothing import simplified, smooth
from overbreak.geometry.fitting.survey import TYPED, Survey, not_one_wall
from overbreak.geometry.outline import Outline
from overbreak.geometry.profile import Profile

# The default smoothing leaves noise with this root-mean-square slope. A slope s changes hoop stress by about 2s.
NOISE_SLOPE = 0.0025
# Among fewer nodes than this, a corner is one of them, and not a place between two.
FEWEST_ROUND_A_CORNER = 20
SLIVER = 2.5  # rad, turned at its tip


@dataclass(frozen=True, eq=False)
class Wall:
    """A profile, with what there is to say of how it was drawn."""

    profile: Profile
    survey: Survey
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    smoothing: float = 0
    bridges: list[gaps.Bridge] = field(default_factory=list)


def _default_smoothing(survey: Survey) -> float:
    if len(survey.points) < TYPED:
        return survey.size / 20
    density = survey.scatter**2 * rings.spacing(survey.ring)
    length = math.tau * (density / (3 * math.pi * NOISE_SLOPE**2)) ** (1 / 3)
    return float(f"{min(max(length, survey.size / 20), survey.size / 5):.2g}")


def _bridges(survey: Survey, found: Index, design: Profile | None) -> list[gaps.Bridge]:
    guide = None if design is None else Outline(design.segments, design.origin - survey.origin)
    bridges = [gaps.bridge(survey.ring, k, survey.relief, guide) for k in found]
    # Two separate loops are joined by a pair of links, far apart round the ring, that turn outwards at both ends.
    outwards = found[[max(made.turns) < -0.8 and made.length > 0.1 * survey.size for made in bridges]]
    if len(outwards) > 1 and 0.2 < np.ptp(outwards) / len(survey.ring) < 0.8:
        raise not_one_wall(survey.origin + survey.ring[outwards[0]])
    return bridges


def _spline(survey: Survey, points: Complex, ring: Complex, kinks: Index, smoothing: float) -> tuple[Profile, float]:
    """And its smoothing length. If it overshoots a sliver of the ring and crosses itself, it is drawn more plainly."""

    def drawn(kept: Index, length: float) -> tuple[Profile, float]:
        segments = simplified(smooth(points, ring, kept, length), points, 1e-5 * survey.size)
        return Profile.from_segments(segments, survey.origin, "fitted"), length

    with suppress(InputError):
        return drawn(kinks, smoothing)
    with suppress(InputError):
        return drawn(kinks[np.abs(rings.turns(ring)[kinks]) < SLIVER], 2 * smoothing)
    return drawn(kinks[:0], 2 * smoothing)


def fitted_curve(survey: Survey, keep_corners: bool, smoothing: float | None, design: Profile | None) -> Wall:
    """With no smoothing length given, a lined wall may come out as a few arcs."""
    found = gaps.find_gaps(survey.ring)
    bridges = _bridges(survey, found, design)
    ring, known = gaps.bridged(survey.ring, found, bridges)
    if not keep_corners:
        kinks = np.empty(0, np.intp)
    elif len(ring) < FEWEST_ROUND_A_CORNER:
        kinks = np.flatnonzero(known | corners.among_few(ring))
    else:
        ring, kinks = corners.with_corners(ring, known, survey.relief, survey.scatter)

    measured = survey.points[survey.order]
    points = np.concatenate([measured, *(made.path[1:-1] for made in bridges)])
    length = _default_smoothing(survey) if smoothing is None else max(smoothing, survey.size / 500)
    profile, length = _spline(survey, points, ring, kinks, length)
    remarks = list(notes.of_bridges(survey, bridges))
    if keep_corners and smoothing is None and len(measured) >= TYPED and survey.relief.is_lined:
        # An arc needs no help across a smooth gap.
        points = np.concatenate([measured, *(made.path[1:-1] for made in bridges if made.kind != "curve")])
        if arcs := recognition.arcs_that_explain(points, ring, kinks, profile, length, survey.scatter):
            profile, length = arcs, 0
            remarks.append(
                f"The points lie on {len(arcs.segments)} line(s) and arc(s) to within their noise, so those were "
                "fitted with no smoothing length; set one to follow the points more closely."
            )
    if len(profile.corners):
        remarks.append(f'Kept {len(profile.corners)} corner(s); fit="smooth" rounds them.')
    return Wall(
        profile, survey, remarks, list(accuracy_warnings.about_shape(survey, bridges, ring, kinks)), length, bridges
    )
