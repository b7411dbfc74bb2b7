"""Delimited text as records."""

import csv
import re

from overbreak.errors import InputError
from overbreak.io.profiles.cells import ERROR_VALUE, Record, is_number, plain

MAX_ROWS = 2_000_000
# A quote that is still open after this many lines is a stray one, such as an inch mark.
MAX_LINES_IN_RECORD = 50
_COMMENT = re.compile(rf"\s*\"?((?!{ERROR_VALUE})#+|//|%|!|```)")
_REMARK = re.compile(rf"(?:^|(?<=\d)|\s)(?:(?!{ERROR_VALUE}|#\d*$)#|//)")
# A unit in brackets stays with its name, and minutes and seconds with their degrees.
_SPACED_CELL = re.compile(r"\S+°(?: ?[\d.,]+')?(?: ?[\d.,]+(?:\"|''))?(?!\S)|\S+(?:\s+[(\[][^\W\d][\w .°]*[)\]])?")


def text_records(text: str, delimiter: str | None) -> tuple[list[Record], list[str]]:
    """Every record, blank ones included, and doubts about them."""
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} lines. Thin or split it.")
    lines = plain(text).split("\n")
    delimiter = delimiter or _find_delimiter(lines)
    records, doubts = list[Record](), list[str]()
    start = 0
    while start < len(lines):
        line = lines[start]
        if '"' in line:
            cells, length = _quoted_cells(lines[start : start + MAX_LINES_IN_RECORD], delimiter)
        else:
            cells, length = _bare_cells(line, delimiter), 1
        if length > 1 and _swallows_rows(lines[start + 1 : start + length], delimiter, len(cells)):
            doubts.append(
                f"The quotes from line {start + 1} to line {start + length} make one cell of what look like rows of "
                "points. If they are points, remove the quotes."
            )
        if line[:1].isdigit() and "#" not in line and "//" not in line:  # the usual row, and the full check is slow
            records.append(Record(start + 1, _trimmed(cells)))
        else:
            records += records_of(start + 1, cells)
        start += length
    return records, doubts


def records_of(line: int, cells: list[str]) -> list[Record]:
    """A row as a comment or as content. A remark after headings is a comment of its own, as it may name the unit."""
    cells = _trimmed(cells)
    if cells and (mark := _COMMENT.match(cells[0])) and not _is_overflow(cells):
        first = cells[0][mark.end() :].strip()
        return [Record(line, [first, *cells[1:]] if first else cells[1:], is_comment=True)]
    for k, cell in enumerate(cells):
        remark = _REMARK.search(cell) if k else None
        if remark and not any(map(is_number, cells[k + 1 :] if k < 2 and not remark.start() else [])):
            kept = _trimmed([*cells[:k], cell[: remark.start()].strip()])
            comment = Record(line, [cell[remark.end() :], *cells[k + 1 :]], is_comment=True)
            return [Record(line, kept)] if any(map(is_number, kept)) else [comment, Record(line, kept)]
        if cell == "#" and k > 1 and is_number(cells[k - 1]):
            return [Record(line, cells[:k])]
    return [Record(line, cells)]


def _is_overflow(cells: list[str]) -> bool:
    """A spreadsheet shows ##### for a number that is too wide for its column."""
    return re.fullmatch("#{4,}", cells[0]) is not None and len(cells) > 1 and is_number(cells[1])


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _bare_cells(line: str, delimiter: str) -> list[str]:
    if delimiter != " ":
        return [cell.strip() for cell in line.split(delimiter)]
    return _SPACED_CELL.findall(line) if "(" in line or "[" in line or "°" in line else line.split()


def _quoted_cells(lines: list[str], delimiter: str) -> tuple[list[str], int]:
    """The cells of the record that starts on the first line, and how many lines it takes."""
    if delimiter == " ":
        if not re.search(r'(?<!\S)"', lines[0]):
            return _bare_cells(lines[0], delimiter), 1
        lines = [line.replace("\t", " ").strip() for line in lines]
    if _COMMENT.match(lines[0]) and not lines[0].startswith('"'):
        lines = lines[:1]
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells, length = next(reader), reader.line_num
    except csv.Error:  # a stray quote must not take the following rows with it
        cells, length = _loosely_quoted_cells(lines[0], delimiter), 1
    if delimiter == " " and len(cells) == 1:
        cells = cells[0].split()
    return [" ".join(cell.split()) for cell in cells], length


def _loosely_quoted_cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return line.split(delimiter)


def _swallows_rows(lines: list[str], delimiter: str, width: int) -> bool:
    rows = [_bare_cells(line, delimiter) for line in lines]
    return any(len(row) == width and sum(map(is_number, row[:-1])) > 1 for row in rows)


def _find_delimiter(lines: list[str]) -> str:
    """General sniffers split at decimal commas. Knowing that the rows are numbers settles it."""
    sample = [line[:500] for line in lines[:: 1 + 2 * (len(lines) // 800)] if not _COMMENT.match(line)]
    sample = [re.sub(r'(?<![^\s,;|])"[^"]*[^\W\deE][^"]*("|$)', "text", line) for line in sample]
    sample = [re.sub(r"(?<=\d)[ \t,;]*(#\s|//).*", "", line) for line in sample]
    numeric = [line for line in sample if len(re.findall(r"\d+", line)) > 1]
    sample = [line for line in numeric if not re.search(r"[^\W\d]{9}", line)]
    if len(sample) < len(numeric) / 2:  # the long words are codes, and not titles
        sample = numeric
    for mark in "\t;|":
        if sum(mark in line.strip() for line in sample) > len(sample) / 2:
            return mark
    # In "1,5 2,5" spaces part the numbers. In "1, 5", "1.5,2.5" and "7 30 00,2.5" commas do.
    spaced = sum(
        bool(re.search(r'\d"? +"?[-+]?\d', line)) and not re.search(r",[ \"]|\",|\..*,|,[-+]?\d+\.", line)
        for line in sample
    )
    return "," if sum("," in line for line in sample) - spaced > len(sample) / 2 else " "
