"""The parts of a table: titles, headings, rows of points, and the lines between and after them."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from overbreak.errors import InputError
from overbreak.io.profiles.cells import Record, Uncalculated, is_number, lacks_value
from overbreak.io.profiles.grouping.blocks import Break, section_title, title_form
from overbreak.io.profiles.tables.columns import Column, coordinate_choices, parse_heading, parse_headings
from overbreak.io.profiles.unit_names import unit_named, units_in_titles

# Headings are sought, and the rows' usual form is judged, among this many rows.
HEAD_ROWS = 400
WITH_UNIT = re.compile(r"([-+]?\d[\d.,]*) ?(mm|cm|m|ft|in|gon)")
_MEASURE = re.compile(
    r"[-+]?\d+ ?([°d:+]|-\d+-)[\d.,:'\"ms -]*"  # an angle or a chainage
    r"|[LR]T? ?\d+[.,]\d+|\d[\d.,]* ?[LR]T?"  # an offset with its side
    f"|{WITH_UNIT.pattern}"
)
STATISTIC = re.compile(r"(total|sum|summe|mean|average|avg|mittel(wert)?|min(imum)?|max(imum)?|合计|平均)\W*", re.I)


@dataclass
class Table:
    """The rows of a file that hold points, with their line numbers, headings and surrounding text."""

    columns: list[Column] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)  # all the text that is neither heading nor point
    breaks: list[Break] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        """One column. A row that is too short gives an empty cell."""
        return [row[column] if column < len(row) else "" for row in self.rows]

    def having(self, role: str) -> list[int]:
        """The numbers of the columns with a role."""
        return [k for k, column in enumerate(self.columns) if column.role == role]

    def find(self, role: str) -> int | None:
        """The one column with this role, if any."""
        found = self.having(role)
        if len(found) > 1:
            names = " and ".join(repr(self.columns[k].name) for k in found)
            raise InputError(f"{names} could each be {role}. Name the columns with columns= (--columns).")
        return found[0] if found else None


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a measurement or a formula, and so not a heading."""
    return is_number(cell) or isinstance(cell, Uncalculated) or _MEASURE.fullmatch(cell) is not None


def value_columns(rows: list[list[str]]) -> list[int]:
    """The columns that mostly hold numbers."""
    sample = rows[:: 1 + len(rows) // HEAD_ROWS]
    counts = Counter(k for row in sample for k, cell in enumerate(row) if is_value(cell))
    return sorted(k for k, count in counts.items() if count > len(sample) / 2)


def _text(record: Record) -> str:
    return " ".join(cell for cell in record.cells if cell)


def _names_coordinates(cells: list[str]) -> bool:
    return bool(coordinate_choices(parse_headings(cells)))


def _count_values(cells: list[str]) -> int:
    return sum(map(is_value, cells))


def _is_unit_row(cells: list[str]) -> bool:
    units = sum(unit_named(cell) is not None for cell in cells)
    filled = sum(bool(cell.strip("-[]()")) for cell in cells)
    return units >= max(1, min(2, filled)) and not _count_values(cells)


def table_from(records: list[Record], *, is_line: bool = False) -> Table:
    """The records, each put to its use. A wall needs three rows, and an open line two."""
    table = Table()
    content = [record for record in records if record.cells and not record.is_comment]
    header, first_line = _find_header(content[:HEAD_ROWS], records)
    table.columns = parse_headings(header.cells) if header else []
    above = [record for record in records[: 2 * HEAD_ROWS] if record.line < first_line and record.cells]
    above = [record for record in above if not header or record.line != header.line or record.is_comment]
    above = [record for record in above if not header or record.cells != header.cells]
    if header and above and above[-1].line == header.line - 1 and _spans_columns(above[-1], header):
        upper = above.pop().cells
        table.columns = _under_merged_headings(table.columns, upper)
        table.titles += [cell for cell in upper if len(cell.split()) > 2]  # a sentence may speak of all the columns
    for record in above:
        _take_title(table, record)
    if skipped := sum(not record.is_comment for record in above):
        table.notes.append(f"Skipped {skipped} title line(s).")
    _take_body(table, [record for record in records if record.line >= first_line], header)
    least, in_words = (2, "two") if is_line else (3, "three")
    if len(table.rows) < least:
        raise InputError(
            f"There are fewer than {in_words} rows of numbers. Check the file, or give delimiter= (--delimiter)."
        )
    return table


def _find_header(content: list[Record], records: list[Record]) -> tuple[Record | None, int]:
    """The headings, if any, and the line on which the body starts."""
    counts = [_count_values(record.cells) for record in content]
    usual = next((count for count, _ in Counter(count for count in counts if count > 1).most_common(1)), None)
    header = None
    for k, record in enumerate(content):
        if header and counts[k] > 1:
            break
        if counts[k] < 2 and _names_coordinates(record.cells) and not (header and record.cells == header.cells):
            if header is None and counts[:k].count(usual or -1) > 2 and counts[k - 1] == usual == counts[0]:
                raise InputError(f"line {record.line} holds headings, but points come before it. Move it to the top.")
            header = record
    if header:
        return header, header.line + 1
    if usual is None:
        return None, records[-1].line + 1 if records else 1
    start = _first_row(content, counts, usual)
    first = content[start]
    for record in reversed(records[: 2 * HEAD_ROWS]):
        if record.line < first.line and (cells := _written_over(record, len(first.cells))):
            return Record(record.line, cells), record.line + 1
    if start and _is_unit_row(content[start - 1].cells):
        start -= 1
    if start and len(content[start - 1].cells) == len(first.cells) and not _count_values(content[start - 1].cells):
        return content[start - 1], content[start - 1].line + 1
    return None, content[start].line


def _first_row(content: list[Record], counts: list[int], usual: int) -> int:
    """With no headings to go by. A first row that is damaged, or oddly named, must not pass for a title."""
    widths = Counter(len(record.cells) for record, count in zip(content, counts, strict=True) if count == usual)
    columns = value_columns([record.cells for record in content])
    for k, (line, cells, _) in enumerate(content):
        in_place = sum(column < len(cells) and is_value(cells[column]) for column in columns)
        if in_place == len(columns) == counts[k] and (widths[len(cells)] > 1 or is_value(cells[0])):
            return k
        is_damaged = any(map(lacks_value, cells)) or all(re.search(r"\d[.,]\d", cell) for cell in cells)
        is_oddly_named = in_place > 1 and re.search(r"\d", cells[0])
        if widths[len(cells)] > 1 and (is_oddly_named or (in_place and is_damaged)):
            return k
        if is_number(cells[0]) and len(cells) > 1:
            raise InputError(f"line {line} has other columns than the lines after it. Correct or remove it.")
    return counts.index(usual)


def _written_over(record: Record, width: int) -> list[str] | None:
    """Headings in a comment, or with another separator than the rows have."""
    words = re.findall(r"[^\s,;|]+(?:\s+[(\[][^)\]]*[)\]])?", _text(record))
    if words and words[0].endswith(":"):  # "columns: x y z"
        words = words[1:]
    for cells in (record.cells, words, ["#", *record.cells]):
        if len(cells) == width and _names_coordinates(cells):
            return cells
    return None


def _spans_columns(record: Record, header: Record) -> bool:
    """Whether the row is an upper tier of the headings, and not a title."""
    if record.is_comment or _count_values(record.cells):
        return False
    return "" in record.cells or "" in header.cells or _is_unit_row(record.cells)


def _under_merged_headings(columns: list[Column], upper: list[str]) -> list[Column]:
    """A merged cell is saved in its first column, and reaches to the next cell with text."""
    merged, unit = [], None
    for k, column in enumerate(columns + [Column("", None)] * (len(upper) - len(columns))):
        if k < len(upper) and upper[k]:
            stated = units_in_titles([upper[k]]).stated
            unit = unit_named(upper[k]) or parse_heading(upper[k]).unit or (stated.pop() if len(stated) == 1 else None)
            column = column if column.name else parse_heading(upper[k])
        merged.append(replace(column, unit=column.unit or unit))
    return merged


def _take_title(table: Table, record: Record) -> None:
    table.titles.append(_text(record))
    table.breaks.append(Break(len(table.rows), _text(record)))


def _take_body(table: Table, records: list[Record], header: Record | None) -> None:
    content = [record for record in records if record.cells and not record.is_comment]
    columns = value_columns([record.cells for record in content])
    if not columns:
        return
    last_point = next((record.line for record in reversed(content) if _count_values(record.cells) > 1), 0)
    repeated = [header.cells] if header else []
    forms = {title_form(title) for title in table.titles}
    skipped, commented_points = list[int](), 0
    for record in records:
        cells = record.cells
        if not cells or cells in repeated:
            table.breaks.append(Break(len(table.rows), ""))
        elif record.is_comment:
            commented_points += _count_values(cells) == len(columns) and is_value(cells[0])
            _take_title(table, record)
        elif len(cells) > 1 and is_number(cells[0]):
            table.rows.append(cells)
            table.lines.append(record.line)
        elif not table.rows and _is_unit_row(cells):
            units = dict(enumerate(map(unit_named, cells)))
            table.columns = [replace(old, unit=units.get(k) or old.unit) for k, old in enumerate(table.columns)]
            table.titles += [f"units: {cell}" for cell in cells if len(cells) == 1 or not header]
            repeated.append(cells)
        elif _is_title(cells, columns, forms, at_an_end=not table.rows or record.line > last_point):
            forms.add(title_form(_text(record)))
            skipped.append(record.line)
            _take_title(table, record)
        else:
            table.rows.append(cells)
            table.lines.append(record.line)
    if skipped:
        table.notes.append(f"Line(s) {', '.join(map(str, skipped[:8]))}{', ...' * (len(skipped) > 8)} hold no point.")
    if commented_points:
        table.notes.append(f"Skipped {commented_points} row(s) of numbers that are commented out.")


def _is_title(cells: list[str], columns: list[int], forms: set[str], at_an_end: bool) -> bool:
    """Whether a row of the body is text, and not a point. A damaged point stays, to be reported with its line.

    `columns` are those that hold numbers, and `forms` those of the titles so far.
    """
    if STATISTIC.fullmatch(next((cell for cell in cells if cell), "")):
        return True
    in_columns = [cells[k] for k in columns if k < len(cells)]
    values = _count_values(in_columns)
    fills_columns = len(in_columns) == len(columns)
    if fills_columns and (values > 1 or values == len(columns)):
        return False
    if any(lacks_value(cell) and cell.strip("-*#") for cell in in_columns) or _names_coordinates(cells):
        return False
    text = " ".join(cell for cell in cells if cell)
    if is_number(text):  # a count of points or a bare chainage, if the first block has one too
        return title_form(text) in forms
    if values and columns[0] > 0:  # among named points, "Ring 5" is a title, and "P5 2.6" lacks a number
        return len(cells) == 2 and cells[0].isalpha() and section_title(text) is not None
    if section_title(text) or title_form(text) in forms:
        return True
    if values:  # "Points: 70" is a title, and "about 2.6, 0.1" a damaged point
        return at_an_end and re.fullmatch(r"\D{4,}" if re.search(r"\d[.,]\d", text) else r"\D+", cells[0]) is not None
    return at_an_end or len(cells) != columns[-1] + 1
