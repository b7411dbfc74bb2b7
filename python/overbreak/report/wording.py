"""A summary as titled tables of plain text, which the terminal and the page both show."""

from collections.abc import Iterator

from overbreak.geometry.profile import Profile
from overbreak.report import numbers
from overbreak.report.accuracy import accuracy_block
from overbreak.report.linings import history_block, ring_blocks
from overbreak.report.names import capitalized, opening_name
from overbreak.report.openings import opening_block, pillar_blocks
from overbreak.report.phrases import Block, listed, point
from overbreak.report.settlement import settlement_blocks
from overbreak.report.surface import surface_block
from overbreak.results.summary import Summary


def frame_sentence(summary: Summary) -> str:
    """The one frame that positions are in, and its level in the frame of each wall that was moved into it."""
    datum = "as the terrain's levels" if summary.problem.ground.terrain else "up from the ground surface, at y = 0"
    sentences = [f"Positions are (x, y) in m, with x to the right and y {datum}."]
    for number, opening in enumerate(summary.as_built.openings):
        if note := opening.placing_note:
            name = capitalized(opening_name(summary.problem, number))
            sentences.append(f"{name} was moved to its depth: {note[0].lower()}{note[1:]}")
    return " ".join(sentences)


def key_figures(summary: Summary) -> Iterator[Block]:
    """A table for each opening and each ring, then the pillars, surface, troughs, buildings and stages."""
    for number, built in enumerate(summary.as_built.openings):
        designed = summary.as_designed.openings[number] if summary.as_designed and built.against_design else None
        yield opening_block(summary, number, designed)
        for ring, figures in enumerate(built.linings):
            yield from ring_blocks(summary, number, ring, figures, designed.linings[ring] if designed else None)
    yield from pillar_blocks(summary)
    if summary.yielded_elsewhere:
        yield Block("Ground apart from any wall", [("yielded zone", numbers.area(summary.yielded_elsewhere, 3))], [])
    yield surface_block(summary)
    yield from settlement_blocks(summary)
    if summary.history:
        yield history_block(summary)


def solver_blocks(summary: Summary) -> Iterator[Block]:
    """The method's diagnostics, and any check by a second solution."""
    yield accuracy_block(summary)
    if summary.check:
        from overbreak.report.agreement import check_block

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
        ("corners", f"{len(corners)}: {listed(corners)}" if corners else "none"),
    ]
    return Block("Section", rows, list(profile.notes))
