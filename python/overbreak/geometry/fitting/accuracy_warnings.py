"""The warnings about a fitted wall that is not sure enough."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.geometry.fitting import area_error, rings
from overbreak.geometry.fitting.gaps import STRAIGHT_ON, Bridge
from overbreak.geometry.fitting.notes import near
from overbreak.geometry.fitting.survey import FEW, Survey

# About two and a half standard errors of this share put the area's last half per cent in doubt.
GREATEST_STANDARD_ERROR = 0.0019
MUCH_BRIDGED = 0.25  # of the wall, without its invert
WIDE_GAP = 0.1  # of the section's size
MANY_LEFT_OUT = 0.27  # of the points
FLAT_FLOOR_TURN = math.radians(55)  # a wall that meets its floor at less than this hints at a curved invert
STEEPEST_CROSSFALL = 0.06
WIDEST_CURVED_FLOOR = math.radians(100)


def _is_typed_side(survey: Survey, made: Bridge) -> bool:
    """Whether it is a straight side given by its two ends, among exact points."""
    square_on = min(abs(math.sin(2 * turn)) for turn in made.turns) < 2 * STRAIGHT_ON
    return made.kind == "line" and square_on and survey.scatter < 1e-4 * survey.size


def _about_the_floor(survey: Survey, made: Bridge) -> Iterator[str]:
    start, end = made.path[[0, -1]]
    where = f"The floor from {near(survey, start)} to {near(survey, end)} has no points"
    if made.kind == "invert" and max(made.turns) < FLAT_FLOOR_TURN:
        yield f"{where} and was closed with a straight line, but the walls curve in towards it. Give the design."
    elif made.kind == "invert" and abs((end - start).imag) > STEEPEST_CROSSFALL * made.length:
        yield f"{where}, and the line that closes it slopes, so one wall may stop short. Give the design."
    elif made.kind == "curve" and made.is_in_the_floor and sum(made.turns) > WIDEST_CURVED_FLOOR:
        yield f"{where}, and the wall's curve was carried on under it. If the floor is flat, give the design."


def about_shape(survey: Survey, bridges: Sequence[Bridge], ring: Complex, corners: Index) -> Iterator[str]:
    """Doubts from gaps and from sparse points. `ring` includes the bridges' nodes."""
    for made in bridges:
        yield from _about_the_floor(survey, made)
    unseen = [made for made in bridges if not made.is_invert and not _is_typed_side(survey, made)]
    wide = sum(made.length for made in unseen if made.length > WIDE_GAP * survey.size)
    share = wide / (rings.steps(ring).sum() - sum(made.length for made in bridges if made.is_invert))
    terms = list(area_error.terms(survey, unseen, ring, corners))
    standard_error = math.hypot(*(term.error for term in terms)) / rings.area(ring)
    allowed = GREATEST_STANDARD_ERROR * (2 if len(survey.points) < FEW else 1)  # a few points promise less
    if share > MUCH_BRIDGED:
        yield f"{100 * share:.0f} % of the wall has no points, and was bridged. Check it against the picture."
    elif standard_error > allowed:
        where = near(survey, max(terms, key=lambda term: term.error).place)
        yield (
            f"The points leave the wall in doubt, most of all near {where}, and its area may be off by "
            f"{250 * standard_error:.1f} % or more. Check it against the picture, or survey more points there."
        )


def about_polygon(survey: Survey) -> Iterator[str]:
    """Measured points that are nearly on a circle may be those of a ring with a bad shot."""
    center, radius = rings.best_circle(survey.points)
    off = np.abs(np.abs(survey.points - center) - radius)
    is_typed = rings.rounding_noise(survey.points + survey.origin, survey.size) > 1e-4 * survey.size
    if len(off) > 5 and off.max() < 0.1 * radius and not is_typed:
        yield (
            f"The points were joined with straight sides, but lie within {off.max():.2g} of a circle. If this is a "
            'ring, give fit="circle", or else fit="polygon".'
        )


def about_points(survey: Survey) -> Iterator[str]:
    """Doubts from how many points were left out, and from how they were joined."""
    share = len(survey.strays) / (len(survey.strays) + len(survey.points))
    if share > MANY_LEFT_OUT:
        yield (
            f"{100 * share:.0f} % of the points were left out as not being rock. Check them against the picture; "
            "keep_all (--keep-all) keeps them."
        )
    # A few points in no order fix a wall only if it is convex.
    if len(survey.points) < FEW and survey.reordered and (rings.turns(survey.ring) < -0.3).any():
        yield "The few points were not in order, and can be joined in more than one way. Give them in order."
