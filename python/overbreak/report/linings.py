"""The tables of a summary's rings, and of its history by stage."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from overbreak.report import numbers
from overbreak.report.names import capitalized, opening_name, ring_name
from overbreak.report.phrases import Block, Rows, at_stage, compared, placed, vertical_sense
from overbreak.results.extremes import Extreme
from overbreak.results.load_cases import case_label
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.ring_summary import RingAtStage, RingSummary

FORCE_COLUMNS = ("thrust, kN/m", "moment, kNm/m", "shear, kN/m")


def ring_blocks(
    summary: Summary, opening: int, ring: int, built: RingSummary, designed: RingSummary | None
) -> Iterator[Block]:
    """Its forces, capacity and size, beside those of the design; and then its history."""
    name = capitalized(ring_name(summary.problem, opening, ring))
    both_signs = ", with both signs" if built.history[-1].is_reversed else ""
    yield compared(
        f"{name} (forces {at_stage(summary.stage_name)}{both_signs})",
        _ring_rows(built),
        _ring_rows(designed) if designed else None,
        [] if built.capacity else ["For a factor of safety, give the lining a compressive strength."],
    )
    if len(built.history) > 1:
        columns = (*FORCE_COLUMNS, "factor of safety") if built.capacity else FORCE_COLUMNS
        yield Block(f"{name}, by stage", [_history_row(line) for line in built.history], [], columns)


def _ring_rows(figures: RingSummary) -> Rows:
    moment = partial(numbers.force, unit="kNm/m")
    yield "least thrust", placed(numbers.force, figures.thrust_min)
    yield "greatest thrust", placed(numbers.force, figures.thrust_max)
    yield "least moment", placed(moment, figures.moment_min)
    yield "greatest moment", placed(moment, figures.moment_max)
    yield "greatest shear", placed(numbers.force, figures.shear_max)
    if capacity := figures.capacity:
        least = Extreme(capacity.factor_of_safety, capacity.x, capacity.y)
        yield "least factor of safety", placed(numbers.factor, least)
        yield "  governed by", f"thrust and {capacity.mode}"
        yield "  when", at_stage(capacity.stage, capacity.is_reversed)
    yield "least thickness", placed(numbers.mm, figures.least_thickness)
    yield "volume", _volume(figures)


def _volume(figures: RingSummary) -> str:
    text = f"{numbers.number(figures.volume)} m³/m"
    if figures.design_volume is None:
        return text
    return f"{text}, {100 * (figures.volume / figures.design_volume - 1):+.1f} % on the design"


def _history_row(line: RingAtStage) -> tuple[str, ...]:
    force = partial(numbers.number, decimals=2)
    row = (
        case_label(line.stage, line.is_reversed),
        f"{force(line.thrust_min)} to {force(line.thrust_max)}",
        f"{force(line.moment_min)} to {force(line.moment_max)}",
        force(line.shear_max),
    )
    return row if line.factor_of_safety is None else (*row, numbers.factor(line.factor_of_safety))


def history_block(summary: Summary) -> Block:
    """The movement by the end of each stage."""
    return Block("Movement by stage", list(_history_rows(summary)), [])


def _history_rows(summary: Summary) -> Rows:
    word, sign = vertical_sense(summary)
    for line in summary.history:
        yield line.stage, f"relative {word} {numbers.mm(sign * line.relative_heave)}"
        for number, closure in enumerate(line.convergence):
            if closure:
                text = f"converges {numbers.mm(closure.vertical)} vertical, {numbers.mm(closure.horizontal)} horizontal"
                yield f"  {opening_name(summary.problem, number)}", text
