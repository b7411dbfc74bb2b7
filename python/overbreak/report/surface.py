"""The table of the surface's movement."""

from overbreak.report import numbers
from overbreak.report.phrases import Block, Rows, compared, rounded, vertical_sense
from overbreak.results.movement import CLEARANCE
from overbreak.results.site import surface_kinks
from overbreak.results.summary import Summary
from overbreak.results.surface_summary import SurfaceSummary

LOAD_EDGE_NOTE = (
    f"Slope and curvature are unbounded at a load's edge; their extremes keep {100 * CLEARANCE:g} % of its width away."
)
KINK_NOTE = "The extremes of slope, strain and curvature keep clear of outcrops, and of kinks in the terrain."


def surface_block(summary: Summary) -> Block:
    """Over the middle of the works, and then the range of each curve."""
    problem = summary.problem
    notes = [
        note for note, applies in ((LOAD_EDGE_NOTE, problem.loads), (KINK_NOTE, surface_kinks(problem))) if applies
    ]
    designed = summary.as_designed
    return compared(
        "Surface, as computed" if problem.has_ground_loss else "Surface",
        _rows(summary, summary.as_built.surface, summary.heave_change_if_doubled),
        _rows(summary, designed.surface, None) if designed else None,
        notes,
    )


def _rows(summary: Summary, surface: SurfaceSummary, change_if_doubled: float | None) -> Rows:
    middle = surface.middle
    word, sign = vertical_sense(summary)
    yield f"{word} at x = {rounded(middle.middle_x, 2):.10g}", numbers.mm(sign * middle.heave)
    yield f"relative to x = {rounded(middle.reference_x, 2):.10g}", numbers.mm(sign * middle.relative_heave)
    if change_if_doubled is not None:
        yield "free surface doubled", f"{word} changes by {numbers.mm(sign * change_if_doubled)}"
    positive_strain = "compression" if summary.reporting.compression_positive else "extension"
    for label, curve, unit, decimals in (  # each unit is a thousandth of the curve's own
        ("vertical (up +)", "uy", "mm", 2),
        ("vertical, relative", "relative_uy", "mm", 2),
        ("horizontal (right +)", "ux", "mm", 2),
        ("slope", "slope", "mm/m", 3),
        (f"strain ({positive_strain} +)", "strain", "mm/m", 3),
        ("curvature (sagging +)", "curvature", "/km", 4),
    ):
        ends = surface.extremes[curve]
        least, greatest = (
            f"{numbers.number(numbers.MM_PER_M * end.value, 3, decimals)} {unit} at x = {rounded(end.x, 1):.1f}"
            for end in (ends.min, ends.max)
        )
        if summary.as_designed:  # two columns leave no room for both in one row
            yield label, f"from {least}"
            yield "", f"to {greatest}"
        else:
            yield label, f"{least} to {greatest}"
