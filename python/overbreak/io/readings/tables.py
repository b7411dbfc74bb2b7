"""The tables of a monitoring file: their headings, their rows, and the text round them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Record, Uncalculated, is_number
from overbreak.io.profiles.sections import MAX_FILE_BYTES, ReadOptions
from overbreak.io.profiles.tables.delimited import text_records
from overbreak.io.profiles.tables.layout import STATISTIC, WITH_UNIT
from overbreak.io.profiles.tables.workbooks import is_workbook, workbook_records
from overbreak.io.readings.headings import COORDINATES, VALUES, Heading, length_unit, names_readings, parse_heading
from overbreak.io.text import decode, read_bytes

DELIMITERS = "\t;|, "  # the rarest in ordinary text first
HEAD_CHARACTERS = 50_000  # the first headings are sought among these
MAX_LISTED = 8  # lines in a message


@dataclass
class Remarks:
    """What was assumed or passed over, and what is in doubt."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Table:
    """One row of headings, and the rows under it."""

    headings: list[Heading]
    rows: list[Record] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)  # the text above it, within it and below it

    @property
    def lines(self) -> list[int]:
        """That of each row."""
        return [row.line for row in self.rows]

    def cells(self, column: int) -> list[str]:
        """One column. A row that is too short gives an empty cell."""
        return [_cell(row, column) for row in self.rows]

    def having(self, *roles: str) -> list[int]:
        """The numbers of the columns with any of the roles."""
        return [k for k, heading in enumerate(self.headings) if heading.role in roles]

    def find(self, *roles: str) -> int | None:
        """The one column with any of the roles, if there is one."""
        found = self.having(*roles)
        if len(found) > 1:
            names = " and ".join(repr(self.headings[k].text) for k in found)
            raise InputError(
                f"{names} could each be {roles[0]}. Name the columns in order with columns=, and call those that are "
                'not wanted "skip".'
            )
        return found[0] if found else None


def lines_named(lines: Sequence[int]) -> str:
    """Such as "line 4" or "lines 4, 7"."""
    listed = ", ".join(map(str, lines[:MAX_LISTED]))
    more = f" and {len(lines) - MAX_LISTED} more" if len(lines) > MAX_LISTED else ""
    return f"line{'s' * (len(lines) > 1)} {listed}{more}"


def tables_of(path: Path, options: ReadOptions, remarks: Remarks) -> list[Table]:
    """Each table that has rows. Every other line is accounted for."""
    records, is_spaced = _records(path, options, remarks)
    records = [record for record in records if any(record.cells)]
    tables = _split(records, options.columns, remarks)
    if not tables:
        raise InputError("There are no rows of readings under the headings. Check the file.")
    for table in tables:
        _check_widths(table, is_spaced)
    return tables


def _records(path: Path, options: ReadOptions, remarks: Remarks) -> tuple[list[Record], bool]:
    """Also whether spaces part the cells, so that a blank one leaves no trace."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if is_workbook(data):
        records, doubts = workbook_records(data, options)
        delimiter = None
    else:
        text = decode(data, path)
        delimiter = options.delimiter or _delimiter_of_headings(text[:HEAD_CHARACTERS])
        records, doubts = text_records(text, delimiter)
    remarks.warnings += doubts
    return records, delimiter == " "


def _delimiter_of_headings(text: str) -> str | None:
    """The one that gives headings with numbers under them. Short files and blank cells mislead a count of marks."""
    gives_headings = []
    for delimiter in DELIMITERS:
        records, _ = text_records(text, delimiter)
        first = next((k for k, record in enumerate(records) if _headings(record)), len(records))
        if any(_count_numbers(record) > 1 for record in records[first:]):
            return delimiter
        if first < len(records):
            gives_headings.append(delimiter)
    return next(iter(gives_headings), None)


def _cell(record: Record, column: int) -> str:
    return record.cells[column] if column < len(record.cells) else ""


def _is_value(cell: str) -> bool:
    return is_number(cell) or isinstance(cell, Uncalculated) or WITH_UNIT.fullmatch(cell) is not None


def _count_numbers(record: Record) -> int:
    return sum(map(_is_value, record.cells))


def _headings(record: Record) -> list[Heading] | None:
    if _count_numbers(record):
        return None
    headings = [parse_heading(cell) for cell in record.cells]
    return headings if names_readings(headings) else None


def _split(records: list[Record], columns: Sequence[str] | None, remarks: Remarks) -> list[Table]:
    named = None if columns is None else _named_columns(columns)
    if not named and not any(map(_headings, records)):
        raise _no_headings(records)
    tables: list[Table] = []
    table, header = None, None
    titles: list[str] = []
    text_lines, commented = list[int](), list[int]()
    for k, record in enumerate(records):
        if header and record.cells == header.cells:
            continue
        headings = _given_headings(named, records, k, table) if named else _headings(record)
        if headings and _heads_rows(record, table):
            if header and table and not table.rows:  # it was a title that reads like headings
                titles += header.cells
                text_lines.append(header.line)
            table, header = Table(_with_row_numbers(headings, records, k)), record
            tables.append(table)
            continue
        if named and not table and _is_row(record, Table(named)) and _count_numbers(record) > 1:
            table = Table(named)
            tables.append(table)
        if table and not table.rows and _take_units(table, record):
            continue
        if table and _is_row(record, table):
            table.rows.append(record)
            table.titles += titles
            titles = []
        elif record.is_comment and _count_numbers(record) > 1:
            commented.append(record.line)
        else:
            titles += record.cells if _has_tiers(record) else [" ".join(filter(None, record.cells))]
            text_lines += [] if record.is_comment else [record.line]
            if not tables and _count_numbers(record) == len(record.cells) > 1:
                raise InputError(f"line {record.line} holds numbers, but comes before the headings. Move or remove it.")
    tables = [table for table in tables if table.rows]
    for table in tables:
        table.titles += titles  # a footer speaks of them all
    if text_lines:
        remarks.notes.append(f"No reading is on {lines_named(sorted(text_lines))}: taken as titles or totals.")
    if commented:
        remarks.notes.append(f"Skipped the numbers that are commented out on {lines_named(commented)}.")
    return tables


def _named_columns(columns: Sequence[str]) -> list[Heading]:
    named = [parse_heading(name.strip() or "skip") for name in columns]
    if unknown := [heading.text for heading in named if heading.role is None]:
        raise InputError(f'columns has {shown(unknown[0])}, which is not known. Give names such as "skip,x,y,uy (mm)".')
    if not names_readings(named):
        raise InputError('columns must name a position and a movement, such as "x,settlement (mm)".')
    return named


def _given_headings(named: list[Heading], records: list[Record], k: int, table: Table | None) -> list[Heading] | None:
    """The user's names in place of the file's own headings, if this row holds those. Their units still count."""
    record = records[k]
    if table or _count_numbers(record) or len(record.cells) < len(named):
        return None
    following = next((later for later in records[k + 1 :] if not _is_unit_row(later)), None)
    if following is None or _count_numbers(following) < 2:
        return None
    own = [parse_heading(cell) for cell in record.cells]
    if len(own) > len(named):
        return None
    return [replace(new, unit=new.unit or old.unit) for new, old in zip(named, own, strict=True)]


def _heads_rows(record: Record, table: Table | None) -> bool:
    """A comment that reads like headings is only a remark, if it comes straight after the headings."""
    return not record.is_comment or table is None or bool(table.rows)


def _with_row_numbers(headings: list[Heading], records: list[Record], k: int) -> list[Heading]:
    """A first heading of "#" looks like the mark of a comment, and was lost as one."""
    rows = [record for record in records[k + 1 :] if not record.is_comment and _count_numbers(record) > 1]
    is_wider = max((len(row.cells) for row in rows), default=0) == len(headings) + 1
    if records[k].is_comment and is_wider and all(re.fullmatch(r"\w+", row.cells[0]) for row in rows):
        return [parse_heading("#"), *headings]
    return headings


def _is_unit_row(record: Record) -> bool:
    filled = [cell for cell in record.cells if cell.strip("-[]()")]
    return not _count_numbers(record) and 2 * sum(length_unit(cell) is not None for cell in filled) >= len(filled) > 0


def _take_units(table: Table, record: Record) -> bool:
    """Whether the row gives the units of the headings above it."""
    if not _is_unit_row(record):
        return False
    units = (length_unit(_cell(record, k)) for k in range(len(table.headings)))
    table.headings = [replace(old, unit=old.unit or unit) for old, unit in zip(table.headings, units, strict=True)]
    return True


def _has_tiers(record: Record) -> bool:
    """Merged cells over the headings, such as "Position (m)" and "Movement (mm)", each speak for themselves."""
    return not record.is_comment and sum("(" in cell or "[" in cell for cell in record.cells) > 1


def _is_row(record: Record, table: Table) -> bool:
    """A damaged row counts, so that it is reported with its line."""
    label = next(cell for cell in record.cells if cell)
    if record.is_comment or STATISTIC.fullmatch(label) or re.fullmatch(r"(?i)(count|points|rows|records)\W*", label):
        return False
    return any(_is_value(_cell(record, k)) for k in table.having(*VALUES, *COORDINATES)) or all(
        re.fullmatch(r"[-+]?\d\S*", _cell(record, k)) for k in table.having(*VALUES, "x", "offset")
    )


def _check_widths(table: Table, is_spaced: bool) -> None:
    width = len(table.headings)
    for line, cells, _ in table.rows:
        if any(map(_is_value, cells[width:])):
            raise InputError(
                f"line {line} has {len(cells)} cells, and there are {width} headings. Give each column a heading. If "
                "the numbers have decimal commas, part the columns with semicolons."
            )
        if is_spaced and len(cells) < width and any(heading.role for heading in table.headings[len(cells) :]):
            raise InputError(
                f"line {line} has {len(cells)} cells under {width} headings, and spaces do not show which is blank. "
                "Write - for a value that was not read, and put a heading of several words in quotes."
            )


def _no_headings(records: list[Record]) -> InputError:
    first = next((k for k, record in enumerate(records) if _count_numbers(record) > 1), 0)
    found = f"line {records[first - 1].line} has {', '.join(map(shown, records[first - 1].cells))}. " if first else ""
    return InputError(
        f"No row of headings names a position (x, offset) and a movement (ux, uy, settlement, convergence). {found}"
        'Add one, or name the columns in order with columns=, such as "name,x,y,uy (mm)".'
    )
