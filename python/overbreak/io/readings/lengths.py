"""A table's numbers in metres, by the units that the user, the cells, the headings or the titles give."""

import re
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Uncalculated, bad_cell, decimal_mark, is_number, lacks_value, number
from overbreak.io.profiles.sections import METRES_PER
from overbreak.io.profiles.tables.layout import WITH_UNIT
from overbreak.io.profiles.tables.scales import IMPERIAL
from overbreak.io.readings.headings import COORDINATES, DEVIATIONS, MOVEMENT_WORDS, VALUES, length_unit
from overbreak.io.readings.tables import Remarks, Table

# Movements with no unit are doubted as metres above the first of these, and refused above the second.
DOUBTFUL_METRES = 0.15
ABSURD_METRES = 0.5
GREATEST_MOVEMENT = 1.0  # m. A stated unit that gives more is doubted.
FARTHEST_POINT = 1000.0  # m. Coordinates with no unit that reach beyond this may be in mm.
LEAST_REACH = 1.0  # m. A title's unit that puts every point nearer than this is not that of the coordinates.

_OF_MOVEMENTS = re.compile(rf"{MOVEMENT_WORDS}|settle|heave|converg|reading|deflection|setzung|\bu[xyz]\b|沉降|位移")
_OF_COORDINATES = re.compile(r"coord|koord|position|offset|depth|distance|\b[xyz]\b|坐标")
_OF_EVERYTHING = re.compile(r"\b(?:units?|all|values|dimensions|lengths|einheit)\b|单位")
_OF_ERRORS = re.compile(r"accura|precision|toleran|trigger|limit|resolution")
_LED_WORD = re.compile(r"(?:\bin |\bunits? |[(\[:=] ?)(?=([^\W\d]+)(?![\w/]|\W* ?\d))")


@dataclass(frozen=True)
class Units:
    """What the user gave. None leaves a choice to the reader."""

    movements: str | None
    coordinates: str | None
    decimal: str | None


def lengths_of(table: Table, given: Units, remarks: Remarks) -> dict[int, Real]:
    """Each column of lengths, by its number, in m. A blank cell is NaN."""
    columns = table.having(*COORDINATES, *VALUES, *DEVIATIONS)
    split = {k: [_number_and_unit(cell) for cell in table.cells(k)] for k in columns}
    decimal = given.decimal or decimal_mark([text for k in columns for text, _ in split[k] if is_number(text)])
    written = {k: _numbers(table, k, [text for text, _ in split[k]], decimal) for k in columns}
    in_titles = _title_units(table.titles)

    moving = table.having(*VALUES, *DEVIATIONS)
    of_rows = _row_units(table)
    own = {k: [unit or table.headings[k].unit for _, unit in split[k]] for k in columns}
    own |= {k: [unit or of_row for unit, of_row in zip(own[k], of_rows, strict=True)] for k in moving}
    stated = {k: {unit for unit, v in zip(own[k], written[k], strict=True) if not np.isnan(v)} for k in columns}

    fixed = table.having(*COORDINATES)
    of_movements = given.movements or _movement_unit(table, stated, written, in_titles, remarks)
    is_imperial = of_movements in IMPERIAL or any(stated[k] & IMPERIAL for k in moving)
    of_points = given.coordinates or _coordinate_unit(table, stated, written, in_titles, is_imperial, remarks)
    lengths: dict[int, Real] = {}
    for group, usual, forced, what in (
        (fixed, of_points, given.coordinates, "Coordinates"),
        (moving, of_movements, given.movements, "Movements"),
    ):
        for k in group:
            lengths[k] = written[k] * [METRES_PER[forced or unit or usual] for unit in own[k]]
        in_file = {unit or usual for k in group for unit in stated[k]}
        if forced and in_file - {forced}:
            others = " and ".join(sorted(in_file - {forced}))
            remarks.notes.append(f"{what} are in {others} by the file, which was overridden with {forced}.")
        elif converted := sorted(in_file - {"m"}):
            remarks.notes.append(f"{what} were converted from {' and '.join(converted)} to metres.")
    if not given.movements and (greatest := _greatest(lengths, table.having(*VALUES))) > GREATEST_MOVEMENT:
        remarks.warnings.append(
            f"A movement is {greatest:.4g} m. Check the unit, and that no value is a level, a whole length or a code "
            "for a missing reading."
        )
    return lengths


def _number_and_unit(cell: str) -> tuple[str, str | None]:
    cell = cell[1:].strip() if cell.startswith("±") else cell
    found = WITH_UNIT.fullmatch(cell)
    return (found[1], found[2]) if found and found[2] in METRES_PER else (cell, None)


def _numbers(table: Table, column: int, cells: list[str], decimal: str) -> Real:
    values = np.array([number(cell, decimal) for cell in cells])
    for row in np.flatnonzero(~np.isfinite(values)):
        cell = cells[row]
        if isinstance(cell, Uncalculated) or cell.startswith("=") or (cell and not lacks_value(cell)):
            wanted = f"a number with the decimal mark {decimal!r}"
            raise bad_cell(cell, table.rows[row].line, table.headings[column].text, wanted)
    return values


def _row_units(table: Table) -> list[str | None]:
    """Those of the movements, from a column headed "unit"."""
    if (column := table.find("unit")) is None:
        return [None] * len(table.rows)
    cells = table.cells(column)
    for line, cell in zip(table.lines, cells, strict=True):
        if cell and not length_unit(cell):
            raise bad_cell(cell, line, table.headings[column].text, "a unit of length")
    return [length_unit(cell) for cell in cells]


def _title_units(titles: list[str]) -> dict[str, set[str]]:
    """The units that the titles state of "movements", of "coordinates" and of "everything"."""
    units: dict[str, set[str]] = {"movements": set(), "coordinates": set(), "everything": set()}
    for title in titles:
        text, start = title[:1000].lower(), 0
        for found in _LED_WORD.finditer(text):
            is_preposition = found[1] == "in" and re.match(r" \w", text[found.end(1) :])
            if is_preposition or not (unit := length_unit(found[1])):
                continue
            subject, start = text[start : found.end()], found.end(1)
            if _OF_ERRORS.search(subject):
                continue
            patterns = {"movements": _OF_MOVEMENTS, "coordinates": _OF_COORDINATES}
            named = [what for what, pattern in patterns.items() if pattern.search(subject)]
            for what in named or (["everything"] if _OF_EVERYTHING.search(subject) else []):
                units[what].add(unit)
    return units


def _greatest(values: dict[int, Real], columns: list[int]) -> float:
    return max((float(np.nanmax(np.abs(values[k]), initial=0)) for k in columns), default=0.0)


def _only(units: set[str], what: str, option: str) -> str | None:
    if len(units) > 1:
        raise InputError(f"Some {what} have no unit, and the file names {' and '.join(sorted(units))}. Give {option}=.")
    return next(iter(units), None)


def _lacking(table: Table, stated: dict[int, set[str | None]], roles: tuple[str, ...], option: str) -> list[int]:
    """The columns that have numbers with no unit."""
    lacking = [k for k in table.having(*roles) if None in stated[k]]
    if odd := [table.headings[k].text for k in lacking if table.headings[k].has_odd_unit]:
        raise InputError(f"The unit of {odd[0]!r} is not known. Give {option}=.")
    return lacking


def _stated_of(table: Table, stated: dict[int, set[str | None]], roles: tuple[str, ...]) -> set[str]:
    return {unit for k in table.having(*roles) for unit in stated[k] if unit}


def _movement_unit(
    table: Table,
    stated: dict[int, set[str | None]],
    written: dict[int, Real],
    in_titles: dict[str, set[str]],
    remarks: Remarks,
) -> str:
    """For the movements and deviations that state none of their own."""
    in_headings = _stated_of(table, stated, VALUES)
    if in_headings and in_titles["movements"] and not in_headings & in_titles["movements"]:
        remarks.warnings.append(
            f"The headings give the movements in {min(in_headings)}, which was used, but a title says "
            f"{min(in_titles['movements'])}. Settle it with units=."
        )
    if not (lacking := _lacking(table, stated, VALUES + DEVIATIONS, "units")):
        return "m"
    names = " and ".join(repr(table.headings[k].text) for k in lacking)
    if unit := _only(in_headings or in_titles["movements"] or in_titles["everything"], "movements", "units"):
        remarks.notes.append(
            f"Took {names} to be in {unit}, as {'the other movements are' if in_headings else 'a title says'}."
        )
        return unit
    advice = 'Put the unit in the heading, as in "uy (mm)", or give units=.'
    greatest = _greatest(written, lacking)
    if greatest > ABSURD_METRES:
        raise InputError(
            f"No unit is stated for {names}, and a movement of {greatest:g} is implausible in metres. {advice}"
        )
    if others := _stated_of(table, stated, COORDINATES + DEVIATIONS) - {"m"}:
        raise InputError(f"No unit is stated for {names}, and other columns are in {min(others)}. {advice}")
    if greatest > DOUBTFUL_METRES:
        remarks.warnings.append(f"No unit is stated for {names}, and {greatest:g} is large in metres. {advice}")
    remarks.notes.append(f"No unit is stated for {names}, so metres were assumed.")
    return "m"


def _coordinate_unit(
    table: Table,
    stated: dict[int, set[str | None]],
    written: dict[int, Real],
    in_titles: dict[str, set[str]],
    is_imperial: bool,
    remarks: Remarks,
) -> str:
    """For the coordinates that state none of their own."""
    if not (lacking := _lacking(table, stated, COORDINATES, "coordinate_units")):
        return "m"
    named = _stated_of(table, stated, COORDINATES) or in_titles["coordinates"]
    if unit := _only(named, "coordinates", "coordinate_units"):
        return unit
    advice = 'Put the unit in the heading, as in "x (m)", or give coordinate_units=.'
    reach = _greatest(written, lacking)
    unit = _only(in_titles["everything"], "coordinates", "coordinate_units")
    if unit and reach * METRES_PER[unit] >= LEAST_REACH:
        if unit not in ("m", "ft"):
            remarks.warnings.append(f"A title's unit, {unit}, was taken for the coordinates too. {advice}")
        return unit
    if reach > FARTHEST_POINT:
        remarks.warnings.append(f"The coordinates have no unit, and reach {reach:g}. Metres were assumed. {advice}")
    elif is_imperial:
        remarks.warnings.append(f"The movements are imperial, but metres were assumed for the coordinates. {advice}")
    else:
        remarks.notes.append("No unit is stated for the coordinates, so metres were assumed.")
    return "m"
