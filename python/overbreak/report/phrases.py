"""Tables of plain text, and the way that numbers and places are written in them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from overbreak.problem import Problem
from overbreak.problem.sequence import stage_phrase
from overbreak.report import numbers
from overbreak.results.extremes import Extreme
from overbreak.results.load_cases import case_label
from overbreak.results.overstress import Overstress
from overbreak.results.summary import Summary

Rows = Iterator[tuple[str, str]]
MM_PER_M = 1000
AS_DESIGNED = "    as designed"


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


def figure(value: float) -> str:
    """To four digits, but 12340 in place of 1.234e+04."""
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"


def at(extreme: Extreme, unit: str = "", factor: float = 1) -> str:
    """A value, times `factor`, with its unit and its place."""
    return f"{figure(factor * extreme.value)} {unit}".rstrip() + f" at {point(extreme.x, extreme.y)}"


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
        return "rigid base", f"at y = {problem.ground.base:g} m"
    t1, t2 = problem.free_surface
    return "free surface", f"from x = {t1:g} to {t2:g} m"


def mm(value: float) -> str:
    """From a length in m."""
    return f"{MM_PER_M * value + 0:.4g} mm"
