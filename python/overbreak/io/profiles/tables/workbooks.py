"""A sheet of an Excel workbook as records."""

import io
import re
import warnings
import zipfile
from datetime import timedelta
from typing import Any

from overbreak.checks import shown, suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Record, Stored, Uncalculated, plain
from overbreak.io.profiles.sections import MAX_FILE_BYTES, ReadOptions
from overbreak.io.profiles.tables.delimited import records_of, text_records
from overbreak.optional import require

MAX_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
Sheet = list[list[str]]


def is_workbook(data: bytes) -> bool:
    """Whether a file is one. One of the old format is an error."""
    if data.startswith(_OLD_OFFICE):
        raise InputError("This is an old or encrypted Office file. Save it as .xlsx or CSV.")
    return data.startswith(_ZIP)


def workbook_records(data: bytes, options: ReadOptions) -> tuple[list[Record], list[str]]:
    """The records that the sheet would give if saved as CSV, and doubts about them."""
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which do not matter here
            sheets = _sheets(openpyxl, data)
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(f"This is not a workbook that can be read ({error}). Save it again as .xlsx.") from None
    rows = _chosen_sheet(sheets, options.sheet)
    if not any(any(row[1:]) for row in rows):  # text that was pasted into one column
        return text_records("\n".join("".join(row) for row in rows), options.delimiter)
    return [record for line, row in enumerate(rows, 1) for record in records_of(line, row)], []


def _sheets(openpyxl: Any, data: bytes) -> dict[str, Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"The workbook unpacks to over {MAX_UNPACKED_BYTES / 1e6:g} MB, which is too large.")
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        has_formulas = any(re.search(rb"<(\w+:)?f[ >]", part) for part in parts)

    def cells(stored_values: bool) -> dict[str, list[Any]]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=stored_values)
        for sheet in book.worksheets:
            sheet.reset_dimensions()
        return {sheet.title: list(sheet.iter_rows()) for sheet in book.worksheets}

    stored = cells(stored_values=True)
    sheets = {name: [[_text(cell.value) for cell in row] for row in rows] for name, rows in stored.items()}
    if has_formulas:
        for name, written in cells(stored_values=False).items():
            _mark_uncalculated(sheets[name], stored[name], written)
    return sheets


def _text(value: Any) -> str:
    if type(value) in (int, float):
        return Stored(value)
    if isinstance(value, timedelta):  # spreadsheets hold degrees, minutes and seconds as a time
        minutes, seconds = divmod(round(abs(value.total_seconds()), 3), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else " ".join(plain(str(value)).split())


def _mark_uncalculated(sheet: Sheet, stored: list[Any], written: list[Any]) -> None:
    formulas = [(i, k) for i, row in enumerate(written) for k, cell in enumerate(row) if cell.data_type == "f"]
    # Some libraries write 0 for every formula, and leave the calculation to Excel.
    placeholders = all(stored[i][k].value in (0, None) for i, k in formulas)
    for i, k in formulas:
        cell, formula = stored[i][k], written[i][k].value
        gave_empty_text = cell.data_type == "str"
        if (cell.value is None or placeholders) and not gave_empty_text:
            sheet[i][k] = Uncalculated(getattr(formula, "text", formula))


def _chosen_sheet(sheets: dict[str, Sheet], wanted: str | int | None) -> Sheet:
    if isinstance(wanted, int) and 0 <= wanted < len(sheets):
        return list(sheets.values())[wanted]
    if wanted is not None:
        if not isinstance(wanted, str) or wanted not in sheets:
            raise InputError(f"There is no sheet {shown(wanted)}. {suggestion(wanted, sheets)}")
        return sheets[wanted]
    tables = [name for name, rows in sheets.items() if sum(map(_holds_numbers, rows)) > 2]
    if len(tables) > 1:
        raise InputError(f"Several sheets hold numbers: {', '.join(tables)}. Choose one with sheet= (--sheet).")
    return sheets[tables[0]] if tables else max(sheets.values(), key=len, default=[])


def _holds_numbers(row: list[str]) -> bool:
    return (
        sum(isinstance(cell, Uncalculated) or bool(re.fullmatch(r"[-+]?\.?\d[-+\d.,:°'\" eE]*", cell)) for cell in row)
        > 1
    )
