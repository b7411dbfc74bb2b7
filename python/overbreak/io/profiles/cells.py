"""Delimited text and workbooks as rows of text cells, and those cells as numbers."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import shown, suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.sections import MAX_FILE_BYTES, ReadOptions
from overbreak.io.text import decode, read_bytes
from overbreak.optional import require

Row = tuple[int, list[str]]  # the line's number, and its cells

MAX_ROWS = 2_000_000
NUMBER = re.compile(r"[-+]?(\d[\d.,' ]*|[.,]\d+)([eEdD][-+]?\d+)?")
_HASH = r"#(?!N/A|DIV/|VALUE!|REF!|NUM!|NAME\?)"  # a spreadsheet's error value is no comment
_COMMENT = re.compile(rf"\s*\"?({_HASH}|//|%|!|```)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}({re.escape(mark)}\d{{3}})+") for mark in ",."}
_PLAIN = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": None, "\ufeff": None})


def read_rows(path: Path, options: ReadOptions) -> tuple[list[Row], list[Row]]:
    """The rows that hold anything, and the comments, which may name the columns or the unit."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or encrypted Office file. Save it as .xlsx or CSV.")
    rows = _workbook_rows(data, options) if data.startswith(b"PK\x03\x04") else _text_rows(decode(data, path), options)
    content, comments = list[Row](), list[Row]()
    for line, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
        if cells and (mark := _COMMENT.match(cells[0])):
            first = cells[0][mark.end() :].strip()
            comments.append((line, [first, *cells[1:]] if first else cells[1:]))
        elif cells:
            content.append((line, cells))
    return content, comments


def _text_rows(text: str, options: ReadOptions) -> list[Row]:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_PLAIN)
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"The file has more than the limit of {MAX_ROWS:,} lines. Thin or split it.")
    lines = re.sub(rf"(?m)(?<=[\d\"])[ \t,;]*({_HASH}|//).*$", "", text).split("\n")  # remarks after the numbers
    delimiter = options.delimiter or _find_delimiter(lines)
    rows = []
    for number, line in enumerate(lines, 1):
        if delimiter == " ":  # a unit in brackets stays with its name
            cells = re.findall(r"[^\s\"]+(?:\s+[(\[]\w+[)\]])?", line)
        elif '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = line.split(delimiter)
        rows.append((number, [cell.strip() for cell in cells]))
    return rows


def _find_delimiter(lines: list[str]) -> str:
    """General sniffers split at decimal commas. Knowing that the rows are numbers settles it."""
    sample = [line[:500] for line in lines[:: 1 + len(lines) // 400] if not _COMMENT.match(line)]
    sample = [
        line for line in sample if len(re.findall(r"\d+", line)) > 1 and not re.search(r"[^\W\d]{9}", line)
    ] or sample
    for mark in "\t;|":
        if sum(mark in line.strip() for line in sample) > len(sample) / 2:
            return mark
    # In "1,5 2,5" spaces part the numbers. In "1, 5" and "1.5,2.5" commas do.
    spaced = sum(
        bool(re.search(r'\d"? +"?[-+]?\d', line)) and not re.search(r",[ \"]|\",|\..*,", line) for line in sample
    )
    return "," if sum("," in line for line in sample) - spaced > len(sample) / 2 else " "


def _workbook_rows(data: bytes, options: ReadOptions) -> list[Row]:
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > 4 * MAX_FILE_BYTES:
                raise InputError(f"The workbook unpacks to over {4 * MAX_FILE_BYTES / 1e6:g} MB, which is too large.")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()
                values = enumerate(sheet.iter_rows(values_only=True), 1)
                sheets[sheet.title] = [
                    (n, ["" if v is None else str(v).strip() for v in row]) for n, row in values if row
                ]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(f"This is not a workbook that can be read ({error}). Save it again as .xlsx.") from None
    if isinstance(options.sheet, int) and 0 <= options.sheet < len(sheets):
        return list(sheets.values())[options.sheet]
    if options.sheet is not None:
        if not isinstance(options.sheet, str) or options.sheet not in sheets:
            raise InputError(f"There is no sheet {shown(options.sheet)}. {suggestion(options.sheet, sheets)}")
        return sheets[options.sheet]
    tables = [name for name, rows in sheets.items() if sum(sum(map(is_number, cells)) > 1 for _, cells in rows) > 2]
    if len(tables) > 1:
        raise InputError(f"Several sheets hold numbers: {', '.join(tables)}. Choose one with sheet= (--sheet).")
    return sheets[tables[0]] if tables else []


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def decimal_mark(cells: Sequence[str]) -> str:
    commas = [cell for cell in cells if "," in cell]
    if not commas:
        return "."
    if both := next((cell for cell in commas if "." in cell), None):
        return max(",.", key=both.rindex)
    if all(_GROUPED[","].fullmatch(cell) for cell in commas):
        if any("." in cell or cell.count(",") > 1 for cell in cells):
            return "."
        if any(len(cell.lstrip("+-")) == 3 and "," not in cell for cell in cells):
            raise InputError(
                f"The comma in {commas[0]!r} could be a decimal mark or could group thousands. "
                'Say which mark is the decimal one with decimal="," or "." (--decimal).'
            )
    return ","


def numbers(cells: Sequence[str], lines: Sequence[int], decimal: str, name: str) -> Real:
    if decimal == ".":
        try:
            if np.isfinite(values := np.array(cells, float)).all() and "_" not in "".join(cells):
                return values
        except ValueError:
            pass
    other, values = "," if decimal == "." else ".", np.empty(len(cells))
    for k, cell in enumerate(cells):
        whole, _, fraction = cell.partition(decimal)
        mark = next((mark for mark in (other, " ", "'") if mark in whole), None)
        if mark and _GROUPED[","].fullmatch(whole.replace(mark, ",")):
            whole = whole.replace(mark, "")
        try:
            values[k] = (
                float(f"{whole}.{fraction}".rstrip(".").lower().replace("d", "e")) if other not in whole else np.nan
            )
        except ValueError:
            values[k] = np.nan
        if not (np.isfinite(values[k]) and is_number(cell)):
            found = f"is {shown(cell)}, which is not a number with the decimal mark {decimal!r}" if cell else "is empty"
            raise InputError(f"line {lines[k]}: {name} {found}. Correct or remove that line.")
    return values
