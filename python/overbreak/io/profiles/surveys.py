"""Sections from a survey file. Its format is told from its content, since suffixes vary."""

from pathlib import Path

from overbreak.errors import InputError
from overbreak.io.profiles.grouping.shots import Shots, sections_from
from overbreak.io.profiles.gsi import gsi_shots, is_gsi
from overbreak.io.profiles.landxml import is_xml, landxml_shots
from overbreak.io.profiles.sections import MAX_FILE_BYTES, ReadOptions, Section
from overbreak.io.profiles.tables.delimited import text_records
from overbreak.io.profiles.tables.points import table_shots
from overbreak.io.profiles.tables.workbooks import workbook_records
from overbreak.io.text import decode, read_bytes

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    """The sections of a table, a workbook, or a GSI or LandXML file, by their ids."""
    return sections_from(_shots(path, options), options)


def _shots(path: Path, options: ReadOptions) -> Shots:
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith(_OLD_OFFICE):
        raise InputError("This is an old or encrypted Office file. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP):
        return table_shots(*workbook_records(data, options), options)
    text = decode(data, path)
    if is_xml(text):
        return landxml_shots(text, options)
    if is_gsi(text):
        return gsi_shots(text, options)
    return table_shots(*text_records(text, options.delimiter), options)
