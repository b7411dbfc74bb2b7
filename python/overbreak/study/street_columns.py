"""The columns that ground loss, a base and buildings add to a study's rows."""

import re
from collections.abc import Iterable
from typing import Any

from overbreak.io.files import opening_tables, tables_under
from overbreak.io.toml_tables import Table
from overbreak.results.settlement import Settlement

SETTLEMENT = "settlement_max_m"
WIDTH = "trough_width_m"
VOLUME = "trough_volume_m3_per_m"
GAUSSIAN = "gaussian_"  # starts the name of each of those three for the Gaussian trough
COMPUTED_COLUMNS = (SETTLEMENT, WIDTH, VOLUME)
TROUGH_COLUMNS = tuple(trough + name for trough in ("", GAUSSIAN) for name in COMPUTED_COLUMNS)

STRAIN = "max_strain"
CATEGORY = "category"
BUILDING_COLUMNS = (STRAIN, CATEGORY, "rated_on", SETTLEMENT)


def of_building(building: int, name: str) -> str:
    """A building's own column of that name. As for openings, the first has no number."""
    return f"building{building or ''}_{name}"


def buildings_among(columns: Iterable[str]) -> list[int]:
    """Those that a file has columns for, in order."""
    matches = (re.fullmatch(rf"building(\d*)_{CATEGORY}", name) for name in columns)
    return sorted(int(found[1] or 0) for found in matches if found)


def building_tables(tables: Table) -> list[Table]:
    """Those of a case, which may give one alone. What is not a table is left for `build_case` to refuse."""
    return tables_under(tables, "building")


def planned_street_columns(tables: Table) -> list[str]:
    """Those that a case with these tables fills."""
    has_loss = any("ground_loss" in opening for opening in opening_tables(tables))
    buildings = range(len(building_tables(tables)))
    return [*TROUGH_COLUMNS * has_loss, *(of_building(k, name) for k in buildings for name in BUILDING_COLUMNS)]


def street_values(settlement: Settlement) -> dict[str, Any]:
    """The cells, by column."""
    values: dict[str, Any] = {}
    for start, trough in (("", settlement.computed), (GAUSSIAN, settlement.gaussian)):
        if trough:
            values[start + SETTLEMENT] = trough.max_settlement
            values[start + WIDTH] = trough.width or ""
            values[start + VOLUME] = trough.volume
    for number, rating in enumerate(settlement.buildings):
        worse = rating.worse
        cells = worse.max_strain, worse.category, rating.rated_on, worse.max_settlement
        values |= {of_building(number, name): cell for name, cell in zip(BUILDING_COLUMNS, cells, strict=True)}
    return values
