"""The warnings about a fitted wall that is not sure enough."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from overbreak.arrays import Complex, Index
from overbreak.geometry.fitting import area_error, rings
from overbreak.geometry.fitting.bridging import STRAIGHT_ON
from overbreak.geometry.fitting.gaps import Bridge
from overbreak.geometry.fitting.notes import near
from overbreak.geometry.fitting.scatter import EXACT
from overbreak.geometry.fitting.survey import FEW, Survey

STANDARD_ERRORS_QUOTED = 2.5
# So many standard errors of this share put the area's last half per cent in doubt.
GREATEST_STANDARD_ERROR = 0.0019
FEW_POINTS_ALLOWANCE = 2  # times that, since a few points promise less
MUCH_BRIDGED = 0.25  # of the wall, without its invert
WIDE_GAP = 0.1  # of the section's size; narrower gaps do not count towards that
MANY_LEFT_OUT = 0.27  # of the points: more than ducts, fittings and spoil usually take

FLAT_FLOOR_TURN = math.radians(55)  # a wall that meets its floor at less than this hints at a curved invert
STEEPEST_CROSSFALL = 0.06  # that a real floor has
WIDEST_CURVED_FLOOR = math.radians(100)  # a wall that turns more across its floor may stand on a flat one

FEWEST_NEAR_A_CIRCLE = 6  # the vertices of a plainer polygon may lie near one by chance
NEAR_A_CIRCLE = 0.1  # of its radius
REENTRANT_TURN = -0.3  # rad, which noise does not give a convex wall


def _is_typed_side(survey: Survey, bridge: Bridge) -> bool:
    """Whether it is a straight side given by its two ends, among exact points."""
    is_square_or_straight = min(abs(math.sin(2 * turn)) for turn in bridge.turns) < 2 * STRAIGHT_ON
    return bridge.kind == "line" and is_square_or_straight and survey.scatter < EXACT * survey.size


def _about_the_floor(survey: Survey, bridge: Bridge) -> Iterator[str]:
    where = f"The floor from {near(survey, bridge.path[0])} to {near(survey, bridge.path[-1])} has no points"
    if bridge.kind == "invert" and max(bridge.turns) < FLAT_FLOOR_TURN:
        yield f"{where} and was closed with a straight line, but the walls curve in towards it. Give the design."
    elif bridge.kind == "invert" and abs(bridge.chord.imag) > STEEPEST_CROSSFALL * bridge.length:
        yield f"{where}, and the line that closes it slopes, so one wall may stop short. Give the design."
    elif bridge.kind == "curve" and bridge.is_in_the_floor and sum(bridge.turns) > WIDEST_CURVED_FLOOR:
        yield f"{where}, and the wall's curve was carried on under it. If the floor is flat, give the design."


def about_shape(survey: Survey, bridges: Sequence[Bridge], ring: Complex, corners: Index) -> Iterator[str]:
    """Warnings from gaps and from sparse points. `ring` includes the bridges' nodes."""
    for bridge in bridges:
        yield from _about_the_floor(survey, bridge)

    unseen = [bridge for bridge in bridges if not bridge.is_invert and not _is_typed_side(survey, bridge)]
    in_wide_gaps = sum(bridge.length for bridge in unseen if bridge.length > WIDE_GAP * survey.size)
    in_invert = sum(bridge.length for bridge in bridges if bridge.is_invert)
    bridged_share = in_wide_gaps / (rings.steps(ring).sum() - in_invert)

    terms = list(area_error.terms(survey, unseen, ring, corners))
    standard_error = math.hypot(*(term.error for term in terms)) / rings.area(ring)
    allowed = GREATEST_STANDARD_ERROR
    if len(survey.points) < FEW:
        allowed *= FEW_POINTS_ALLOWANCE

    if bridged_share > MUCH_BRIDGED:
        yield f"{100 * bridged_share:.0f} % of the wall has no points, and was bridged. Check it against the picture."
    elif standard_error > allowed:
        worst = max(terms, key=lambda term: term.error)
        percent = 100 * STANDARD_ERRORS_QUOTED * standard_error
        yield (
            f"The points leave the wall in doubt, most of all near {near(survey, worst.place)}, and its area may be "
            f"off by {percent:.1f} % or more. Check it against the picture, or survey more points there."
        )


def about_polygon(survey: Survey) -> Iterator[str]:
    """Measured points that are nearly on a circle may be those of a ring with a bad shot."""
    center, radius = rings.best_circle(survey.points)
    farthest_off = np.abs(np.abs(survey.points - center) - radius).max()
    is_near_a_circle = len(survey.points) >= FEWEST_NEAR_A_CIRCLE and farthest_off < NEAR_A_CIRCLE * radius
    is_typed = survey.rounding > EXACT * survey.size  # round numbers
    if is_near_a_circle and not is_typed:
        yield (
            f"The points were joined with straight sides, but lie within {farthest_off:.2g} of a circle. If this is a "
            'ring, give fit="circle", or else fit="polygon".'
        )


def about_points(survey: Survey) -> Iterator[str]:
    """Warnings from how many points were left out, and from how they were joined."""
    share = len(survey.strays) / (len(survey.strays) + len(survey.points))
    if share > MANY_LEFT_OUT:
        yield (
            f"{100 * share:.0f} % of the points were left out as not being rock. Check them against the picture; "
            "keep_all (--keep-all) keeps them."
        )
    # A few points in no order fix a wall only if it is convex.
    if len(survey.points) < FEW and survey.reordered and (rings.turns(survey.ring) < REENTRANT_TURN).any():
        yield "The few points were not in order, and can be joined in more than one way. Give them in order."
