"""The steps of Profile.from_points: order the points, leave out what is not rock, and draw the wall."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from overbreak.arrays import Complex
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry.comparison import doubts_against_design
from overbreak.geometry.fitting import accuracy_warnings, notes, recognition, regions, rings
from overbreak.geometry.fitting.curve import Wall, fitted_curve
from overbreak.geometry.fitting.ordering import is_simple
from overbreak.geometry.fitting.rock import of_rock_alone
from overbreak.geometry.fitting.survey import FEW, TYPED, Survey, distinct, in_order, not_one_wall
from overbreak.geometry.profile import Fit, Profile
from overbreak.geometry.shapes import as_complex, middle_of

FITS = ("auto", "smooth", "polygon", "circle")
MAX_POINTS = 2_000_000


def _polygon(z: Complex, origin: complex) -> Profile:
    return Profile.polygon(rings.rows(z + origin))


def _circle(survey: Survey) -> Wall:
    center, radius = rings.best_circle(survey.points)
    center += survey.origin
    note = f'Fitted a circle of radius {radius:.5g}; fit="smooth" or "polygon" follows each point.'
    return Wall(Profile.circle((center.real, center.imag), radius), survey, [note])


def _wall(given: Survey, fit: str, smoothing: float | None, design: Profile | None, keep_all: bool) -> Wall:
    z, origin = given.points, given.origin
    few, typed = len(z) < FEW, fit == "auto" and len(z) < TYPED
    if fit == "polygon":
        return Wall(_polygon(z, origin), given)
    if (fit == "circle" and few) or (typed and recognition.is_bored_ring(z, few=True)):
        return _circle(given)
    survey = in_order(given, keep_all)
    if not is_simple(survey.ring):
        _polygon(survey.ring, origin)  # refuses the crossing, and says where it is
    if typed and (vertices := recognition.polygon_vertices(survey.ring)) is not None:
        note = 'Joined the points with straight sides; fit="smooth" draws a curve through them.'
        return Wall(_polygon(vertices, origin), survey, [note], list(accuracy_warnings.about_polygon(survey)))
    if not few:
        survey = of_rock_alone(survey, keep_all)
    if fit == "circle" or (fit == "auto" and recognition.is_bored_ring(survey.ring, few=typed)):
        return _circle(survey)
    return fitted_curve(survey, fit == "auto", smoothing, design)


def _checked_fit(wall: Wall, excluded: Complex) -> Fit:
    """A wall that is far from its points, or that left most of them out, is refused."""
    profile, survey = wall.profile, wall.survey
    shift = survey.origin - profile.origin
    points = survey.points + shift
    misfit = np.abs(profile.outline.curve.project(points[survey.order])[0])
    rms = math.sqrt(np.mean(misfit**2))
    allowed = min(0.03 * survey.size, 0.15 * profile.area / profile.perimeter)  # the second holds for slivers
    if rms > allowed or survey.nodes_left_out > 2 * len(survey.ring):
        raise not_one_wall(profile.origin + points[survey.order][misfit.argmax()])
    return Fit(
        wall.smoothing,
        rms,
        float(misfit.max()),
        points,
        survey.strays + shift,
        excluded=excluded - profile.origin,
        gaps=tuple((complex(made.path[0] + shift), complex(made.path[-1] + shift)) for made in wall.bridges),
    )


def fit_wall(
    points: Any,
    smoothing: Any = None,
    *,
    fit: Any = "auto",
    design: Any = None,
    exclude: Any = None,
    keep_all: Any = False,
) -> Profile:
    """As Profile.from_points, but doubts are only left in the profile's `warnings`, and not raised."""
    with Checks() as check:
        given = as_complex(check.array("points", points, 2, at_least=3))
        fit = check.choice("fit", fit, FITS)
        smoothing = None if smoothing is None else check.number("smoothing", smoothing, 0)
        keep_all = check.flag("keep_all", keep_all)
        excluded = regions.within_any(exclude, given, check)
        if len(given) > MAX_POINTS:
            check.fail(f"There are {len(given):,} points, and the limit is {MAX_POINTS:,}. Thin the scan.")
        if design is not None and not isinstance(design, Profile):
            check.fail("design must be a Profile, in the same frame as the points.")
    wanted = given[~excluded]
    if len(wanted) < 3:
        raise InputError("exclude leaves fewer than three points. Check its regions against the section's own frame.")
    origin = middle_of(wanted)
    z = distinct(wanted - origin)
    if smoothing and smoothing > (size := rings.extent(z)):
        raise InputError(f"smoothing is {smoothing:g}, more than the section's size of {size:.4g}. Reduce it.")

    wall = _wall(Survey(origin, z, z), fit, smoothing, design, keep_all)
    profile, survey = wall.profile, wall.survey
    record = _checked_fit(wall, given[excluded])
    remarks = [f"Excluded {excluded.sum():,} point(s) in the regions given."] * (exclude is not None)
    remarks += [f"Dropped {len(wanted) - len(z):,} repeated point(s)."] * (len(z) < len(wanted))
    remarks += ["The points were not in order round the wall, and were put in order."] * survey.reordered
    remarks += [*notes.of_strays(survey, profile), *wall.notes]
    if profile.shape != "polygon":
        remarks.append(notes.of_residuals(record))
    warnings = [*wall.doubts, *accuracy_warnings.about_points(survey)]
    warnings += doubts_against_design(design, profile) if design else []
    return replace(profile, notes=tuple(remarks), warnings=tuple(warnings), fit=record)
