"""The table of a check by a second solution."""

from overbreak.report.accuracy import METHOD_NAMES, share_of_peak
from overbreak.report.numbers import percent
from overbreak.report.phrases import Block, point
from overbreak.results.agreement import CLEARANCE, CrossCheck

NOT_INDEPENDENT_NOTE = (
    "Only finite elements take this case, so it was solved again to a tighter tolerance. That tests the mesh, and is "
    "no check by another method."
)


def check_block(check: CrossCheck) -> Block:
    """The greatest difference in each quantity."""
    rows = [
        (name, f"differs by {share_of_peak(found.share)} of its peak, at {point(found.x, found.y)}")
        for name, found in check.differences.items()
    ]
    verdict = "all are within it" if check.agrees else "EXCEEDED"
    rows.append(("the two tolerances", f"{percent(check.allowed)} together; {verdict}"))
    notes = [f"Stress and forces are compared {100 * CLEARANCE:g} % of the opening's size or more from corners."]
    if not check.is_independent:
        notes.append(NOT_INDEPENDENT_NOTE)
    return Block(
        f"Check by {METHOD_NAMES[check.method.name]}, to a tolerance of {percent(vars(check.method)['tol'])}",
        rows,
        notes,
    )
