"""Surveyed points from delimited text or a workbook."""

import re

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Record, Uncalculated, bad_cell, decimal_mark, is_number, number, numbers
from overbreak.io.profiles.grouping.blocks import titled_ids
from overbreak.io.profiles.grouping.ids import Ids
from overbreak.io.profiles.grouping.shots import Shots
from overbreak.io.profiles.sections import METRES_PER, ReadOptions
from overbreak.io.profiles.tables.coordinates import Coordinates, coordinates_of
from overbreak.io.profiles.tables.guesses import could_be_bulges
from overbreak.io.profiles.tables.layout import Table, table_from, value_columns
from overbreak.io.profiles.tables.roles import LABEL_ROLES, assign_roles
from overbreak.io.profiles.tables.sides import lie_on_one_side, on_their_sides, side_column

_NOT_BULGES = r"^i$|intens|refl|dev|error|resid|break|offset|radial|diff|delta|scalar|\bn[xyz]\b"


def table_shots(records: list[Record], doubts: list[str], options: ReadOptions) -> Shots:
    """The points of a table, with what its other columns and its titles say of them."""
    table = table_from(records)
    assign_roles(table, options)
    found = coordinates_of(table, options)
    numeric = [k for k in value_columns(table.rows) if k < len(table.columns)]
    text = [k for k in range(max(map(len, table.rows))) if k not in numeric and k not in found.columns]
    unnamed = [] if options.columns else [k for k in text if k < len(table.columns)]
    if found.points.shape[1] == 2 and (side := side_column(table, unnamed)) is not None:
        found.points[:, 0] = on_their_sides(found.points[:, 0], table, side)
    bulges = _bulges(table, options)
    if table.columns[found.columns[0]].role == "offset" and bulges is None and lie_on_one_side(found.points):
        table.warnings.append(
            "No offset is negative, and there is no wall at offset 0, so this may be half a section. "
            "Give the offsets signs, or add a column of L and R."
        )
    if not options.columns:
        _account_for_unused(table, numeric, found, bulges is not None)
    return Shots(
        found.points,
        table.lines,
        found.unit,
        table.notes,
        doubts + table.warnings,
        names=next(map(table.cells, table.having("point")), None),
        codes=[table.cells(k) for k in table.having("code") or text],
        ids=_ids(table, found, options),
        breaks=table.breaks,
        bulges=bulges,
    )


def _bulges(table: Table, options: ReadOptions) -> Real | None:
    if (column := table.find("bulge")) is None:
        return None
    texts = [cell or "0" for cell in table.cells(column)]
    return numbers(texts, table.lines, options.decimal or ("," if "," in "".join(texts) else "."), "bulge")


def _account_for_unused(table: Table, numeric: list[int], found: Coordinates, has_bulges: bool) -> None:
    """Note each column of numbers that was passed over, and ask about one that could change the wall."""
    for k in numeric:
        column = table.columns[k]
        if k in found.columns or column.role in (*LABEL_ROLES, "bulge"):
            continue
        if not has_bulges and len(found.columns) == 2 and column.role is None and _may_hold_bulges(table, k):
            raise InputError(
                f"The column {column.name!r} may hold bulges. Name the columns with columns= "
                '(--columns), such as "x,y,bulge" or "x,y,skip".'
            )
        table.notes.append(f"The column {column.name!r} was not used.")


def _may_hold_bulges(table: Table, column: int) -> bool:
    """Small numbers, of which some are the zero of a straight side."""
    if re.search(_NOT_BULGES, table.columns[column].name.lower()):
        return False
    values = np.array([number(cell.replace(",", "."), ".") for cell in table.cells(column)[:1000] if cell])
    values = values[np.isfinite(values)]
    return could_be_bulges(values) and not values.all()


def _ids(table: Table, found: Coordinates, options: ReadOptions) -> Ids | None:
    """From a column, or else from the titles of blocks. Beside feet, chainages are in feet too."""
    usual_scale = METRES_PER[found.unit] if found.unit in ("ft", "usft") else 1.0
    sample = [cell for k in found.columns for cell in table.cells(k)[:1000] if is_number(cell)]
    decimal = options.decimal or decimal_mark(sample)
    columns = []
    for k in sorted(table.having("section"), key=lambda k: table.columns[k].is_rare_name):
        column, cells = table.columns[k], table.cells(k)
        if formulas := [row for row, cell in enumerate(cells) if isinstance(cell, Uncalculated)]:
            raise bad_cell(cells[formulas[0]], table.lines[formulas[0]], column.name, "the id of a section")
        scale = METRES_PER.get(column.unit or column.name.lower(), usual_scale)
        columns.append(Ids(column.name, cells, scale, decimal))
    # Of several, the best tells sections apart and cannot be the instrument's set-up.
    columns.sort(key=lambda ids: (len(set(ids.cells)) == 1, ids.may_name_set_ups))
    if (not columns or len(set(columns[0].cells)) == 1) and (titled := titled_ids(table.breaks, len(table.rows))):
        table.notes.append("Sections were named from the titles above their rows.")
        kind, keys = titled
        return Ids(kind, keys, METRES_PER.get(kind, usual_scale), decimal, from_titles=True)
    return columns[0] if columns else None
