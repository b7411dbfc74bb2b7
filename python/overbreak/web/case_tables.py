"""A case's tables in the one form that the page edits, and as a file again."""

import json
from typing import Any

import tomli_w

from overbreak.errors import InputError
from overbreak.io.case import check_table_shapes
from overbreak.io.case_format import CASE_FILE, TableFormat
from overbreak.io.toml_tables import Table


def for_the_page(tables: Table) -> Table:
    """What may repeat is a list, and a file's name that stands for a table is that table."""
    check_table_shapes(tables)
    try:
        copy: Table = json.loads(json.dumps(tables, allow_nan=False, default=str))
    except ValueError:
        raise InputError("The case holds inf or nan. Give plain numbers.") from None
    copy.setdefault("ground", {})  # so that what it lacks has fields to be marked at
    _spell_out(copy, CASE_FILE)
    return copy


def _spell_out(table: Table, formats: tuple[TableFormat, ...]) -> None:
    for table_format in formats:
        given: Any = table.get(table_format.name)
        if isinstance(given, str) and table_format.file_options:
            given = table[table_format.name] = {"file": given}
        if isinstance(given, dict) and table_format.repeats:
            given = table[table_format.name] = [given]
        for inner in given if isinstance(given, list) else [given]:
            if isinstance(inner, dict):
                _spell_out(inner, table_format.subtables)


def case_text(tables: Table) -> str:
    """In TOML."""
    try:
        return tomli_w.dumps(tables)
    except TypeError:
        raise InputError("A list in the case has an empty place. Fill it in.") from None
