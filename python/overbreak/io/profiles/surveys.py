"""Sections from a survey file. Its format is told from its content, since suffixes vary."""

from pathlib import Path

from overbreak.io.profiles.grouping.shots import Shots, sections_from
from overbreak.io.profiles.gsi import gsi_shots, is_gsi
from overbreak.io.profiles.landxml import is_xml, landxml_shots
from overbreak.io.profiles.sections import MAX_FILE_BYTES, ReadOptions, Section
from overbreak.io.profiles.tables.delimited import text_records
from overbreak.io.profiles.tables.points import table_shots
from overbreak.io.profiles.tables.workbooks import is_workbook, workbook_records
from overbreak.io.text import decode, read_bytes


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    """The sections of a table, a workbook, or a GSI or LandXML file, by their ids."""
    return sections_from(_shots(path, options), options)


def _shots(path: Path, options: ReadOptions) -> Shots:
    data = read_bytes(path, MAX_FILE_BYTES)
    if is_workbook(data):
        return table_shots(*workbook_records(data, options), options)
    text = decode(data, path)
    if is_xml(text):
        return landxml_shots(text, options)
    if is_gsi(text):
        return gsi_shots(text, options)
    return table_shots(*text_records(text, options.delimiter), options)
