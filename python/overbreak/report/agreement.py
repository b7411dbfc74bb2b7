"""The table of a check by a second solution."""

from overbreak.report.phrases import Block, point
from overbreak.results.agreement import CLEARANCE, CrossCheck

NOT_INDEPENDENT_NOTE = (
    "Only Elements takes this case, so it was solved again with a tighter tol. That tests the mesh, and is no check "
    "by another method."
)


def check_block(check: CrossCheck) -> Block:
    """The greatest difference in each quantity."""
    rows = [
        (name, f"differs by {found.share:.1e} of its peak, at {point(found.x, found.y)}")
        for name, found in check.differences.items()
    ]
    verdict = "all are within it" if check.agrees else "EXCEEDED"
    rows.append(("the two tolerances", f"{check.allowed:.2e} together; {verdict}"))
    notes = [f"Stress and forces are compared {100 * CLEARANCE:g} % of the opening's size or more from corners."]
    if not check.is_independent:
        notes.append(NOT_INDEPENDENT_NOTE)
    return Block(f"Check by {check.method!r}", rows, notes)
