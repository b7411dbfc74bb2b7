"""Giving each column of a table its role: from the user, the headings or the values."""

import re
from collections import Counter
from dataclasses import replace

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import decimal_mark, is_number, numbers
from overbreak.io.profiles.polar import are_sexagesimal
from overbreak.io.profiles.sections import DEGREES_PER, ReadOptions
from overbreak.io.profiles.tables.columns import Column, coordinate_choices, hinted_role, parse_headings
from overbreak.io.profiles.tables.guesses import guess_roles
from overbreak.io.profiles.tables.layout import WITH_UNIT, Table, value_columns
from overbreak.io.profiles.tables.sides import signed_cells
from overbreak.io.profiles.unit_names import unit_named

LABEL_ROLES = ("point", "section", "code", "side")


def column_values(table: Table, columns: list[int], options: ReadOptions) -> list[Real]:
    """The columns as numbers, all read with one decimal mark."""
    texts = [signed_cells(table.cells(k)) for k in columns]
    decimal = options.decimal or decimal_mark([cell for text in texts for cell in text])
    return [numbers(text, table.lines, decimal, table.columns[k].name) for k, text in zip(columns, texts, strict=True)]


def complete_columns(table: Table, options: ReadOptions) -> None:
    """Leave the table with a Column for each column, whose roles are the user's or else the headings'."""
    width = Counter(map(len, table.rows)).most_common(1)[0][0]
    if not options.columns:
        _check_width(table, len(table.columns) or width)
    table.columns += [Column(f"column {k + 1}", None) for k in range(len(table.columns), width)]
    _move_units_to_headings(table)
    if options.columns:
        _take_given(table, parse_headings([name.strip() for name in options.columns]), width)


def assign_roles(table: Table, options: ReadOptions) -> None:
    """As `complete_columns`, and with a wall's coordinates among them."""
    complete_columns(table, options)
    if coordinate_choices(table.columns):
        return
    numeric = value_columns(table.rows)
    hints = {k: hinted_role(table.columns[k]) for k in numeric if table.columns[k].role is None}
    _set_roles(table, {k: role for k, role in hints.items() if role})
    if not coordinate_choices(table.columns):
        _set_roles(table, _guessed(table, numeric, options))
    table.notes.append(f"The columns were taken as {', '.join(column.role or 'skip' for column in table.columns)}.")


def _move_units_to_headings(table: Table) -> None:
    """For columns in which every cell ends in the same unit, as in "8.53 ft"."""
    for k, first in enumerate(table.rows[0][: len(table.columns)]):
        if not (usual := WITH_UNIT.fullmatch(first)):
            continue
        found = [parts for cell in table.cells(k) if (parts := WITH_UNIT.fullmatch(cell)) and parts[2] == usual[2]]
        if len(found) == len(table.rows):
            table.columns[k] = replace(table.columns[k], unit=usual[2])
            for row, parts in zip(table.rows, found, strict=True):
                row[k] = parts[1]


def _set_roles(table: Table, roles: dict[int, str]) -> None:
    table.columns = [replace(column, role=roles.get(k, column.role)) for k, column in enumerate(table.columns)]


def _take_given(table: Table, given: list[Column], width: int) -> None:
    if not coordinate_choices(given) or len(given) < width:
        raise InputError(f'columns must name all {width} columns, and the coordinates among them: "point,x,y".')
    units = {k: column.unit for k, column in enumerate(table.columns)}
    table.columns = [replace(column, unit=column.unit or units.get(k)) for k, column in enumerate(given)]


def _check_width(table: Table, width: int) -> None:
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > width and any(map(is_number, row[width:])):
            raise InputError(
                f"line {line} has more numbers than there are columns. If commas are both separator and decimal "
                "mark, save the file with semicolons. Otherwise name all the columns with columns= (--columns)."
            )


def _are_point_names(cells: list[str]) -> bool:
    """Whole numbers, among which are a few such as 12A or STN1."""
    others = [cell for cell in cells if not cell.isdigit()]
    return len(set(cells)) > len(cells) / 4 and bool(others) and all(cell.isalnum() for cell in others)


def _guessed(table: Table, numeric: list[int], options: ReadOptions) -> dict[int, str]:
    unknown = [k for k in numeric if k < len(table.columns) and table.columns[k].role not in (*LABEL_ROLES, "bulge")]
    roles = {k: role for k in unknown if (role := _role_by_form(table, k, len(unknown)))}
    unknown = [k for k in unknown if k not in roles]
    if "angle" in roles.values():
        if len(unknown) != 1:
            raise InputError('There are angles, but which is the radius? Give columns= (--columns): "angle,radius".')
        return roles | {unknown[0]: "radius"}
    known = [k for k in unknown if table.columns[k].role in ("x", "offset", "y", "z", "depth")]
    if len(unknown) == 2 and len(known) == 1:
        other = unknown[1 - unknown.index(known[0])]
        return roles | {other: "y" if table.columns[known[0]].role in ("x", "offset") else "x"}
    roles |= guess_roles(dict(zip(unknown, column_values(table, unknown, options), strict=True)))
    return roles | {k: "depth" for k in table.having("depth") if roles.get(k) in ("y", "z")}


def _role_by_form(table: Table, column: int, candidates: int) -> str | None:
    """For a column that is no plain length, among this many that could be coordinates."""
    heading, cells = table.columns[column], table.cells(column)
    if re.search(r"\d\+\d\d", cells[0]):
        return "section"
    if column == 0 and candidates > 2 and _are_point_names(cells):
        return "point"
    if are_sexagesimal(cells):
        return "angle" if candidates == 2 or "°" in "".join(cells[:50]) else "skip"  # dates and times look alike
    is_angle = heading.role in ("angle", "bearing", "zenith") or heading.unit in DEGREES_PER
    return "angle" if candidates == 2 and (is_angle or unit_named(heading.name) in DEGREES_PER) else None
