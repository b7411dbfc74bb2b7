"""The columns that each ring of a lining adds to a study's rows."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from overbreak.io.toml_tables import Table

if TYPE_CHECKING:
    from overbreak.results.ring_summary import RingSummary

THRUST_MIN = "thrust_min_kN_per_m"
THRUST_MAX = "thrust_max_kN_per_m"
MOMENT_MIN = "moment_min_kNm_per_m"
MOMENT_MAX = "moment_max_kNm_per_m"
SHEAR_MAX = "shear_max_kN_per_m"
LEAST_THICKNESS = "least_thickness_m"
VOLUME = "volume_m3_per_m"
DESIGN_VOLUME = "design_volume_m3_per_m"
FACTOR = "factor_of_safety"
CRITICAL_X = "critical_x_m"
CRITICAL_Y = "critical_y_m"
CRITICAL_STAGE = "critical_stage"
CRITICAL_MODE = "critical_mode"

COMMON_COLUMNS = (THRUST_MIN, THRUST_MAX, MOMENT_MIN, MOMENT_MAX, SHEAR_MAX, LEAST_THICKNESS, VOLUME)
CAPACITY_COLUMNS = (FACTOR, CRITICAL_X, CRITICAL_Y, CRITICAL_STAGE, CRITICAL_MODE)
CUT_THROUGH = "lining_cut_through"  # one for the whole case, which then has no results


class RingId(NamedTuple):
    """Which ring of which opening."""

    opening: int
    ring: int

    def column(self, name: str) -> str:
        """The ring's own column of that name. As for openings, the first has no number."""
        opening = f"opening{self.opening}_" if self.opening else ""
        return f"{opening}lining{self.ring or ''}_{name}"


def rings_among(columns: Iterable[str]) -> list[RingId]:
    """Those that a file has columns for, in order."""
    matches = (re.fullmatch(rf"(?:opening(\d+)_)?lining(\d*)_{VOLUME}", name) for name in columns)
    return sorted(RingId(int(found[1] or 0), int(found[2] or 0)) for found in matches if found)


def lining_tables(opening: Table) -> list[Table]:
    """Those of an opening, which may give one alone. What is not a table is left for `build_case` to refuse."""
    given = opening.get("lining")
    listed = given if isinstance(given, list) else [given]
    return [table for table in listed if isinstance(table, dict)]


def planned_ring_columns(number: int, opening: Table, has_design: bool) -> list[str]:
    """Those that the rings of one opening's table fill."""
    columns: list[str] = []
    for ring, lining in enumerate(lining_tables(opening)):
        names = COMMON_COLUMNS + (DESIGN_VOLUME,) * has_design + CAPACITY_COLUMNS * ("compressive_strength" in lining)
        columns += map(RingId(number, ring).column, names)
    return columns


def ring_values(ring: RingId, figures: RingSummary) -> dict[str, Any]:
    """One ring's cells, by column."""
    values: dict[str, Any] = {
        THRUST_MIN: figures.thrust_min.value,
        THRUST_MAX: figures.thrust_max.value,
        MOMENT_MIN: figures.moment_min.value,
        MOMENT_MAX: figures.moment_max.value,
        SHEAR_MAX: figures.shear_max.value,
        LEAST_THICKNESS: figures.least_thickness.value,
        VOLUME: figures.volume,
    }
    if figures.design_volume is not None:
        values[DESIGN_VOLUME] = figures.design_volume
    if capacity := figures.capacity:
        cells = capacity.factor_of_safety, capacity.x, capacity.y, capacity.stage, capacity.mode
        values |= dict(zip(CAPACITY_COLUMNS, cells, strict=True))
    return {ring.column(name): value for name, value in values.items()}
