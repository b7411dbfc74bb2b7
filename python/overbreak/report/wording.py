"""A summary as titled tables of plain text, which the terminal and the page both show."""

from collections.abc import Iterator
from typing import Any

from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.report.agreement import check_block
from overbreak.report.linings import history_block, ring_block
from overbreak.report.phrases import AS_DESIGNED, MM_PER_M, Rows, at, figure, mm, point, rounded, vertical_sense
from overbreak.report.phrases import Block as Block
from overbreak.report.settlement import settlement_blocks
from overbreak.results.movement import CLEARANCE, WallMovement
from overbreak.results.opening_summary import OpeningSummary
from overbreak.results.overstress import Overstress
from overbreak.results.site import surface_kinks
from overbreak.results.summary import Summary

MAX_CORNERS_NAMED = 8
LONGEST_VALUE = 80  # characters
LOAD_EDGE_NOTE = (
    f"Slope and curvature are unbounded at a load's edge; their extremes keep {100 * CLEARANCE:g} % of its width away."
)
KINK_NOTE = "The extremes of slope, strain and curvature keep clear of outcrops, and of kinks in the terrain."


def _listed(points: list[str]) -> str:
    named = ", ".join(points[:MAX_CORNERS_NAMED])
    more = len(points) - MAX_CORNERS_NAMED
    return f"{named} and {more} more" if more > 0 else named


def _standoff_rows(built: OpeningSummary, designed: OpeningSummary | None) -> Rows:
    inside = built.at_standoff
    yield "at the standoff", f"{inside.distance:.3g} m inside the ground"
    if inside.sigma3:
        yield "  greatest compression", at(inside.sigma3, "kPa")
        if designed and designed.at_standoff.sigma3:
            yield AS_DESIGNED, at(designed.at_standoff.sigma3, "kPa")
    if inside.strength_factor:
        yield "  least strength factor", at(inside.strength_factor)
        if designed and designed.at_standoff.strength_factor:
            yield AS_DESIGNED, at(designed.at_standoff.strength_factor)


def _wall_extremes(figures: OpeningSummary) -> dict[str, str]:
    texts = {
        "  least hoop stress": at(figures.hoop_min, "kPa"),
        "  greatest hoop stress": at(figures.hoop_max, "kPa"),
    }
    if figures.strength_factor_min:
        texts["  least strength factor"] = at(figures.strength_factor_min)
    if not figures.corner_clearance:
        return texts
    return {label: f"{text}, {figures.corner_clearance:.2g} m or more from a corner" for label, text in texts.items()}


def _wall_rows(built: OpeningSummary, designed: OpeningSummary | None) -> Rows:
    yield "on the wall", "depends on its finest detail" if built.standoff_leads else "smooth and exact"
    sharp = [point(corner.x, corner.y) for corner in built.corners if corner.stress_unbounded]
    if sharp:
        yield "  peak stress", f"unbounded, at the sharp corners {_listed(sharp)}"
    if built.junctions:
        places = _listed([point(x, y) for x, y in built.junctions])
        yield "  the ground changes", f"at {places}; the extremes keep {built.junction_clearance:.2g} m away"
    for label, text in _wall_extremes(built).items():
        yield label, text
        if designed:
            yield AS_DESIGNED, _wall_extremes(designed)[label]


def _area(area: float) -> str:
    return f"{figure(float(f'{area:.3g}'))} m²" if area else "none"


def _zone(zone: Overstress) -> str:
    text = f"{_area(zone.area)}, up to {zone.depth:.3g} m deep" if zone.area else "none"
    if zone.unbounded:
        text = f"at least {text}"
    if zone.reaches_surface:
        text += ", reaching the surface"
    return text


def _overstress_rows(built: OpeningSummary, designed: OpeningSummary | None) -> Rows:
    if built.yielded and built.overstress:
        yield "yielded zone", _zone(built.overstress)
        if designed and designed.overstress:
            yield AS_DESIGNED, _zone(designed.overstress)
        if built.yielded.area:
            yield "  in shear, in tension", f"{_area(built.yielded.shear_area)}, {_area(built.yielded.tension_area)}"
        return
    if not built.overstress:
        return
    yield "overstressed zone", _zone(built.overstress)
    if designed and designed.overstress:
        yield AS_DESIGNED, _zone(designed.overstress)
    area = built.overstress.tension_area
    yield "tension past the cut-off", f"{area:.3g} m²" if area or built.wall_in_tension else "none"


def _movement_rows(moved: WallMovement) -> Rows:
    def at_target(name: str, value: float) -> str:
        return f"{mm(value)} at {point(**moved.targets[name])}"

    _, crown_uy = moved.crown
    _, invert_uy = moved.invert
    left_ux, _ = moved.left
    right_ux, _ = moved.right
    yield "crown, invert (up +)", f"{at_target('crown', crown_uy)}, {at_target('invert', invert_uy)}"
    yield "left, right side (right +)", f"{at_target('left', left_ux)}, {at_target('right', right_ux)}"
    yield "convergence", f"{mm(moved.vertical_convergence)} vertical, {mm(moved.horizontal_convergence)} horizontal"
    yield "loss of area", f"{moved.area_loss:.4g} m², {moved.area_loss_percent:.3g} %"


def _opening_rows(built: OpeningSummary, designed: OpeningSummary | None) -> Rows:
    yield "area, cover", f"{built.opening.profile.area:.4g} m², {built.cover:.4g} m"
    if breaks := built.against_design:
        yield "over-break", f"{breaks.overbreak_area:.4g} m², at most {breaks.max_overbreak:.3g} m deep"
        yield "under-break", f"{breaks.underbreak_area:.4g} m², at most {breaks.max_underbreak:.3g} m deep"
    if built.standoff_leads:
        yield from _standoff_rows(built, designed)
        yield from _wall_rows(built, designed)
    else:
        yield from _wall_rows(built, designed)
        yield from _standoff_rows(built, designed)
    yield from _overstress_rows(built, designed)
    yield "greatest displacement", at(built.displacement_max, "mm", MM_PER_M)
    if built.movement:
        yield from _movement_rows(built.movement)


def _heave_rows(summary: Summary) -> Rows:
    middle = summary.as_built.surface.middle
    word, sign = vertical_sense(summary)
    vertical = mm(sign * middle.heave)
    relative = mm(sign * middle.relative_heave)
    if summary.as_designed:
        designed = summary.as_designed.surface.middle
        vertical += f" (as designed {mm(sign * designed.heave)})"
        relative += f" (as designed {mm(sign * designed.relative_heave)})"
    yield f"{word} at x = {rounded(middle.middle_x, 2):.10g}", vertical
    yield f"relative to x = {rounded(middle.reference_x, 2):.10g}", relative
    if summary.heave_change_if_doubled is not None:
        yield "free surface doubled", f"{word} changes by {sign * MM_PER_M * summary.heave_change_if_doubled:+.4g} mm"


def _surface_rows(summary: Summary) -> Rows:
    yield from _heave_rows(summary)
    positive_strain = "compression" if summary.reporting.compression_positive else "extension"
    for label, curve, unit in (  # each unit is a thousandth of the curve's own
        ("vertical (up +)", "uy", "mm"),
        ("vertical, relative", "relative_uy", "mm"),
        ("horizontal (right +)", "ux", "mm"),
        ("slope", "slope", "mm/m"),
        (f"strain ({positive_strain} +)", "strain", "mm/m"),
        ("curvature (sagging +)", "curvature", "/km"),
    ):
        ends = summary.as_built.surface.extremes[curve]
        texts = [f"{MM_PER_M * end.value:.4g} {unit} at x = {rounded(end.x, 1):.1f}" for end in (ends.min, ends.max)]
        yield label, " to ".join(texts)


def _surface_notes(problem: Problem) -> list[str]:
    return [note for note, applies in ((LOAD_EDGE_NOTE, problem.loads), (KINK_NOTE, surface_kinks(problem))) if applies]


def plain_rows(values: dict[str, Any]) -> list[tuple[str, str]]:
    """A row for each value that is not None."""
    rows = []
    for name, value in values.items():
        if value is not None:
            text = f"{value:.4g}" if isinstance(value, float) else str(value)[:LONGEST_VALUE]
            rows.append((name.replace("_", " "), text))
    return rows


def _opening_blocks(summary: Summary, number: int) -> Iterator[Block]:
    built = summary.as_built.openings[number]
    designed = summary.as_designed.openings[number] if summary.as_designed and built.against_design else None
    title = f"Opening {number}, {built.opening.name}" if built.opening.name else f"Opening {number}"
    if not built.is_dug:
        yield Block(title, [("state", "not yet dug")], [])
        return
    yield Block(f"{title} (stress is {summary.sign})", list(_opening_rows(built, designed)), built.notes)
    for ring, figures in enumerate(built.linings):
        both_signs = ", with both signs" if figures.history[-1].is_reversed else ""
        heading = f"{title}: lining, ring {ring} (forces at the stage {summary.stage_name!r}{both_signs})"
        yield ring_block(heading, figures, designed.linings[ring] if designed else None)


def key_figures(summary: Summary) -> Iterator[Block]:
    """A table for each opening and each ring, then the surface, troughs, buildings, stages and method."""
    for number in range(len(summary.as_built.openings)):
        yield from _opening_blocks(summary, number)
    if summary.yielded_elsewhere:
        yield Block("Ground apart from any wall", [("yielded zone", _area(summary.yielded_elsewhere))], [])
    heading = "Surface, as computed" if summary.problem.has_ground_loss else "Surface"
    yield Block(heading, list(_surface_rows(summary)), _surface_notes(summary.problem))
    yield from settlement_blocks(summary)
    if summary.history:
        yield history_block(summary)
    yield Block("Accuracy and cost", plain_rows(summary.diagnostics.as_dict()), [])
    if summary.check:
        yield check_block(summary.check)


def profile_block(profile: Profile) -> Block:
    """The size and corners of a wall."""
    left, low, right, high = profile.bounds
    corners = [point(x, y) for x, y in profile.corners]
    rows = [
        ("size", f"{right - left:.3f} m wide, {high - low:.3f} m high"),
        ("extent", f"x {left:.3f} to {right:.3f}, y {low:.3f} to {high:.3f}"),
        ("area", f"{profile.area:.5g} m²"),
        ("perimeter", f"{profile.perimeter:.5g} m"),
        ("corners", f"{len(corners)}: {_listed(corners)}" if corners else "none"),
    ]
    return Block("Section", rows, list(profile.notes))
