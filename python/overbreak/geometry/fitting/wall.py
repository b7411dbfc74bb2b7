"""The steps of Profile.from_points: order the points, leave out what is not rock, and draw the wall."""

import math
from typing import Any, NamedTuple

import numpy as np

from overbreak.arrays import Complex, as_complex, as_rows
from overbreak.checks import Checks
from overbreak.errors import InputError
from overbreak.geometry import shapes
from overbreak.geometry.allowances import warnings_against_design
from overbreak.geometry.fit import Fit
from overbreak.geometry.fitting import accuracy_warnings, notes, recognition, regions, rings
from overbreak.geometry.fitting.curve import DrawnWall, fitted_curve
from overbreak.geometry.fitting.ordering import is_simple
from overbreak.geometry.fitting.rock import of_rock_alone
from overbreak.geometry.fitting.survey import FEW, TYPED, Survey, distinct, in_order, not_one_wall
from overbreak.geometry.outline import Outline, outline_of
from overbreak.geometry.validity import checked_outline

FITS = ("auto", "smooth", "polygon", "circle")
MAX_POINTS = 2_000_000  # far more than one section needs; it bounds time and memory

# A fit is refused if the rms distance of its points from the wall passes either of these.
MAX_RESIDUAL = 0.03  # of the section's size
MAX_SLIVER_RESIDUAL = 0.15  # of area / perimeter, so that scatter along a line is not taken for a thin opening
MAX_NODES_LEFT_OUT = 2  # for each that is kept; with more, the wall is only a path through a cloud


class FittedWall(NamedTuple):
    """All that a Profile is made from."""

    outline: Outline
    shape: str
    notes: tuple[str, ...]
    fit: Fit
    warnings: tuple[str, ...]


def fitted_wall(points: Any, smoothing: Any, fit: Any, design: Any, exclude: Any, keep_all: Any) -> FittedWall:
    """Check the arguments of Profile.from_points, which documents them, and fit the wall."""
    design_outline = outline_of(design)
    with Checks() as check:
        given = as_complex(check.array("points", points, 2, at_least=3))
        fit = check.choice("fit", fit, FITS)
        smoothing = None if smoothing is None else check.number("smoothing", smoothing, 0)
        keep_all = check.flag("keep_all", keep_all)
        is_excluded = regions.within_any(exclude, given, check)
        if len(given) > MAX_POINTS:
            check.fail(f"There are {len(given):,} points, and the limit is {MAX_POINTS:,}. Thin the scan.")
        if design is not None and design_outline is None:
            check.fail("design must be a Profile, in the same frame as the points.")
    included = given[~is_excluded]
    if len(included) < 3:
        raise InputError("exclude leaves fewer than three points. Check its regions against the section's own frame.")
    origin = shapes.middle_of(included)
    z = distinct(included - origin)
    if smoothing and smoothing > rings.extent(z):
        raise InputError(
            f"smoothing is {smoothing:g}, more than the section's size of {rings.extent(z):.4g}. Reduce it."
        )

    wall = _drawn(Survey(origin, points=z, ring=z), fit, smoothing, design_outline, keep_all)
    record = _checked_fit(wall, given[is_excluded])

    remarks = []
    if exclude is not None:
        remarks.append(f"Excluded {is_excluded.sum():,} point(s) in the regions given.")
    if len(z) < len(included):
        remarks.append(f"Dropped {len(included) - len(z):,} repeated point(s).")
    if wall.survey.reordered:
        remarks.append("The points were not in order round the wall, and were put in order.")
    remarks += notes.of_strays(wall.survey, wall.outline)
    remarks += wall.notes
    if wall.shape != "polygon":
        remarks.append(notes.of_residuals(record))

    warnings = [*wall.warnings, *accuracy_warnings.about_points(wall.survey)]
    if design_outline:
        warnings += warnings_against_design(design_outline, wall.outline)
    return FittedWall(wall.outline, wall.shape, tuple(remarks), record, tuple(warnings))


def _drawn(given: Survey, fit: str, smoothing: float | None, design: Outline | None, keep_all: bool) -> DrawnWall:
    """A polygon, a circle or a curve, as asked for or as the points suggest."""
    is_auto = fit == "auto"
    is_few = len(given.points) < FEW
    may_be_typed = is_auto and len(given.points) < TYPED
    if fit == "polygon":
        return DrawnWall(_polygon(given.points, given.origin), "polygon", given)
    if fit == "circle" and is_few:
        return _circle(given)
    if may_be_typed and recognition.is_bored_ring(given.points, few=True):
        return _circle(given)

    survey = in_order(given, keep_all)
    if not is_simple(survey.ring):
        _polygon(survey.ring, survey.origin)  # refuses the crossing, and says where it is
    vertices = recognition.polygon_vertices(survey.ring) if may_be_typed else None
    if vertices is not None:
        note = 'Joined the points with straight sides; fit="smooth" draws a curve through them.'
        outline = _polygon(vertices, survey.origin)
        return DrawnWall(outline, "polygon", survey, [note], list(accuracy_warnings.about_polygon(survey)))

    if not is_few:
        survey = of_rock_alone(survey, keep_all)
    if fit == "circle" or (is_auto and recognition.is_bored_ring(survey.ring, few=may_be_typed)):
        return _circle(survey)
    return fitted_curve(survey, smoothing, design, keep_corners=is_auto)


def _polygon(z: Complex, origin: complex) -> Outline:
    return checked_outline(*shapes.polygon(as_rows(z + origin)))


def _circle(survey: Survey) -> DrawnWall:
    center, radius = rings.best_circle(survey.points)
    center += survey.origin
    outline = Outline(*shapes.circle((center.real, center.imag), radius))
    note = f'Fitted a circle of radius {radius:.5g}; fit="smooth" or "polygon" follows each point.'
    return DrawnWall(outline, "circle", survey, [note])


def _checked_fit(wall: DrawnWall, excluded: Complex) -> Fit:
    """A wall that is far from its points, or that left most of them out, is refused."""
    outline = wall.outline
    survey = wall.survey
    shift = survey.origin - outline.origin
    points = survey.points + shift
    ordered = points[survey.order]
    residuals = np.abs(outline.project(ordered).distances)
    rms = math.sqrt(np.mean(residuals**2))
    allowed = min(MAX_RESIDUAL * survey.size, MAX_SLIVER_RESIDUAL * outline.signed_area / outline.perimeter)
    if rms > allowed or survey.nodes_left_out > MAX_NODES_LEFT_OUT * len(survey.ring):
        raise not_one_wall(outline.origin + ordered[residuals.argmax()])
    return Fit(
        smoothing=wall.smoothing,
        rms_residual=rms,
        max_residual=float(residuals.max()),
        points=points,
        strays=survey.strays + shift,
        excluded=excluded - outline.origin,
        gaps=tuple((complex(bridge.path[0] + shift), complex(bridge.path[-1] + shift)) for bridge in wall.bridges),
    )
