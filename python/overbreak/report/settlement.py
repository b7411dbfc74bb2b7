"""The troughs and the buildings of a summary, as tables of plain text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from overbreak.report.numbers import MM_PER_M, length, mm, number
from overbreak.report.phrases import Block, Rows, rounded
from overbreak.results.settlement import TROUGH_NAMES, BuildingRating
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.damage import BuildingDamage, DamagePart
    from overbreak.results.troughs import TroughMeasures

WIDTH_NOTE = (
    "The width is half the distance between the outermost points that settle by 0.607 of the greatest. For one "
    "Gaussian trough that is i."
)
OMITTED_NOTE = (
    "The Gaussian trough is that of the ground loss alone. Loads, zones and an earthquake play no part in it."
)


def settlement_blocks(summary: Summary) -> Iterator[Block]:
    """A table for the troughs, if there are any, and one for each building."""
    settlement, problem = summary.settlement, summary.problem
    if settlement.computed and settlement.gaussian:
        rows = [*_trough_rows("computed", settlement.computed), *_trough_rows("Gaussian", settlement.gaussian)]
        has_other_causes = problem.loads or problem.zones or problem.earthquake
        yield Block("Settlement troughs", rows, [WIDTH_NOTE, OMITTED_NOTE] if has_other_causes else [WIDTH_NOTE])
    elif settlement.computed:
        yield Block("Settlement trough", list(_trough_rows("computed", settlement.computed)), [WIDTH_NOTE])
    for rating in settlement.buildings:
        yield Block(f"Building '{rating.building.name}' (tension positive)", list(_building_rows(rating)), [])


def _trough_rows(name: str, measures: TroughMeasures) -> Rows:
    if measures.x is None or measures.width is None:
        yield name, "nothing settles"
        return
    yield name, f"settles by up to {mm(measures.max_settlement)} at x = {rounded(measures.x, 1):.1f}"
    yield "  volume, width", f"{number(measures.volume)} m³/m, {length(measures.width)}"


def _percent(strain: float) -> str:
    return f"{rounded(100 * strain, 4):.4f} %"


def _building_rows(rating: BuildingRating) -> Rows:
    worse = rating.worse
    basis = f"the {TROUGH_NAMES[rating.rated_on]} trough" + (", the worse of the two" if rating.gaussian else "")
    yield "damage", f"category {worse.category}, {worse.category_name}, on {basis}"
    for trough, damage in rating.by_trough.items():
        yield f"on the {TROUGH_NAMES[trough]} trough", f"strain {_percent(damage.max_strain)}, {_movement(damage)}"
        for part in damage.parts:
            left, right = (rounded(end, 1) for end in part.x)
            yield f"  {part.kind}, {left:.1f} to {right:.1f}", _part_text(part)


def _movement(damage: BuildingDamage) -> str:
    settles = damage.max_settlement
    vertical = f"settles by up to {mm(settles)}" if settles >= 0 else f"rises by at least {mm(-settles)}"
    return f"{vertical}, slope up to {number(MM_PER_M * damage.max_slope, 3, decimals=3)} mm/m"


def _part_text(part: DamagePart) -> str:
    causes = f"deflection ratio {_percent(part.deflection_ratio)}, horizontal {_percent(part.horizontal_strain)}"
    return f"strain {_percent(part.max_strain)} from {causes}"
