"""Tables of plain text, and the way that numbers and places are written in them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from overbreak.problem import Problem
from overbreak.problem.sequence import stage_phrase
from overbreak.report import numbers
from overbreak.results.extremes import Extreme
from overbreak.results.load_cases import case_label
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.overstress import Overstress

Rows = Iterator[tuple[str, str]]
MOST_LISTED = 8


class Block(NamedTuple):
    """One table: rows of a label and its text, with notes under them. With `columns`, a row has a text for each."""

    heading: str
    rows: Sequence[tuple[str, ...]]
    notes: list[str]
    columns: tuple[str, ...] = ()


def rounded(value: float, decimals: int) -> float:
    """Never -0.0."""
    return round(value, decimals) + 0


def point(x: float, y: float) -> str:
    """To the nearest cm."""
    return f"({rounded(x, 2):.2f}, {rounded(y, 2):.2f})"


def listed(points: list[str]) -> str:
    """The first few, and the count of the rest."""
    named = ", ".join(points[:MOST_LISTED])
    more = len(points) - MOST_LISTED
    return f"{named} and {more} more" if more > 0 else named


def placed(written: Callable[[float], str], extreme: Extreme, sign: int = 1) -> str:
    """A value times `sign`, as a function of `numbers` writes it, with its place."""
    return f"{written(sign * extreme.value)} at {point(extreme.x, extreme.y)}"


def compared(heading: str, built: Rows, designed: Rows | None, notes: list[str]) -> Block:
    """A table of what was built, with a second column for its design if it has one."""
    if designed is None:
        return Block(heading, list(built), notes)
    of_design = dict(_under_their_heads(designed))
    rows = [(key[-1], text, of_design.get(key, "")) for key, text in _under_their_heads(built)]
    return Block(heading, rows, notes, ("as built", "as designed"))


def _under_their_heads(rows: Rows) -> Iterator[tuple[tuple[str, str], str]]:
    """A label that is indented or blank may repeat, so each is paired with the last that is neither."""
    head = ""
    for label, text in rows:
        if label[:1].strip():
            head = label
        yield (head, label), text


def at_stage(stage: str, is_reversed: bool = False) -> str:
    """When something happens."""
    return f"at {stage_phrase(case_label(stage, is_reversed))}"


def zone_size(zone: Overstress) -> str:
    """Of ground that is overstressed, or has yielded."""
    if not zone.area:
        return "none"
    text = f"{numbers.area(zone.area, 3)}, up to {numbers.number(zone.depth, 3, decimals=2)} m deep"
    if zone.unbounded:
        text = f"at least {text}"
    return f"{text}, reaching the surface" if zone.reaches_surface else text


def vertical_sense(summary: Summary) -> tuple[str, int]:
    """What the surface's movement is called, and its sign against heave."""
    return ("settlement", -1) if summary.settlement.computed else ("heave", 1)


def boundary(problem: Problem) -> tuple[str, str]:
    """What holds the ground, and where: the clamps beyond the free surface, or a base."""
    if problem.ground.base is not None:
        return "rigid base", f"at y = {numbers.coordinate(problem.ground.base)} m"
    t1, t2 = problem.free_surface
    return "free surface", f"from x = {numbers.coordinate(round(t1, 2))} to {numbers.coordinate(round(t2, 2))} m"
