"""Sections from a table of points."""

import re
from collections import Counter
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from overbreak.arrays import Index, Mask, Real
from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Row, decimal_mark, is_number, numbers, read_rows
from overbreak.io.profiles.columns import (
    Column,
    coordinate_roles,
    could_be_bulges,
    guess_roles,
    parse_heading,
    unit_named,
)
from overbreak.io.profiles.sections import (
    ANGLE_ZEROS,
    DEGREES_PER,
    METRES_PER,
    ReadOptions,
    Section,
    onto_vertical_plane,
)

# Chainages this close, in the file's units, belong to one section.
SAME_CHAINAGE = 0.2


class _Table:
    def __init__(self, path: Path, options: ReadOptions) -> None:
        self.options, self.notes = options, list[str]()
        rows, comments = read_rows(path, options)
        header, start = self._find_header(rows, comments)
        self.preamble = [cells for _, cells in rows[:start] + comments[:50]]
        self.columns = [parse_heading(cell) for cell in header]
        body = [row for row in rows[start:] if row[1] != header]
        if body and all(not cell or cell == "-" or unit_named(cell) for cell in body[0][1]):  # units under the names
            units = dict(enumerate(map(unit_named, body.pop(0)[1])))
            self.columns = [replace(column, unit=units.get(k) or column.unit) for k, column in enumerate(self.columns)]
        while body and sum(map(is_number, body[-1][1])) < 2 and not is_number(body[-1][1][0]):
            self.notes.append(f"Skipped the text on line {body.pop()[0]}.")
        if len(body) < 3:
            raise InputError(
                "There are fewer than three rows of numbers. Check the file, or give delimiter= (--delimiter)."
            )
        self.lines, self.rows = [line for line, _ in body], [cells for _, cells in body]
        self._name_columns()

    def _find_header(self, rows: list[Row], comments: list[Row]) -> tuple[list[str], int]:
        """The headings, if any, and the first row after them."""
        for number, (_, cells) in enumerate(rows[:200]):
            if coordinate_roles([parse_heading(cell).role for cell in cells]):
                return cells, number + 1
        counts = [sum(map(is_number, cells)) for _, cells in rows[:400]]
        usual = Counter(count for count in counts if count > 1).most_common(1)
        start = next((k for k, count in enumerate(counts) if usual and count == usual[0][0]), len(rows))
        for line, cells in rows[:start]:
            if is_number(cells[0]) and len(cells) > 1:
                raise InputError(f"line {line} has other columns than the lines after it. Correct or remove it.")
        if start:
            self.notes.append(f"Skipped {start} title line(s).")
        if start == len(rows):
            return [], start
        for line, cells in comments:
            if (
                line < rows[start][0]
                and len(cells) == len(rows[start][1])
                and coordinate_roles([parse_heading(c).role for c in cells])
            ):
                return cells, start
        return (rows[start - 1][1] if start and len(rows[start - 1][1]) == len(rows[start][1]) else []), start

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def _name_columns(self) -> None:
        width = Counter(map(len, self.rows)).most_common(1)[0][0]
        named = len(self.columns)
        self.columns += [Column(f"column {k + 1}", None) for k in range(named, width)]
        for line, row in zip(self.lines, self.rows, strict=True):
            if len(row) > (named or width) and any(map(is_number, row[named or width :])) and not self.options.columns:
                raise InputError(
                    f"line {line} has more numbers than there are columns. If commas are both separator and decimal "
                    "mark, save the file with semicolons. Otherwise name all the columns with columns= (--columns)."
                )
        sample = self.rows[:50]
        self.numeric = [
            k
            for k in range(len(self.columns))
            if sum(k < len(row) and is_number(row[k]) for row in sample) > len(sample) / 2
        ]
        if self.options.columns:
            given = [parse_heading(name.strip()) for name in self.options.columns]
            if not coordinate_roles([column.role for column in given]) or len(given) < width:
                raise InputError(f'columns must name all {width} columns, and the coordinates among them: "point,x,y".')
            units = {k: column.unit for k, column in enumerate(self.columns)}
            self.columns = [replace(column, unit=column.unit or units.get(k)) for k, column in enumerate(given)]
        elif not coordinate_roles([column.role for column in self.columns]):
            unknown = [k for k in self.numeric if self.columns[k].role not in ("point", "section", "bulge", "code")]
            guessed = guess_roles(dict(zip(unknown, self.values(unknown), strict=True)))
            self.columns = [replace(column, role=guessed.get(k, column.role)) for k, column in enumerate(self.columns)]
            self.notes.append(f"The columns were taken as {', '.join(guessed.values())}.")

    def values(self, columns: list[int]) -> list[Real]:
        texts = [self.cells(k) for k in columns]
        decimal = self.options.decimal or decimal_mark([cell for text in texts for cell in text])
        return [
            numbers(text, self.lines, decimal, self.columns[k].name) for k, text in zip(columns, texts, strict=True)
        ]

    def find(self, role: str) -> int | None:
        found = [k for k, column in enumerate(self.columns) if column.role == role]
        if len(found) > 1 and role not in ("point", "section", "code"):
            names = " and ".join(repr(self.columns[k].name) for k in found)
            raise InputError(f"{names} could each be {role}. Name the columns with columns= (--columns).")
        return found[0] if found else None

    def metres(self, used: list[int]) -> tuple[list[float], bool]:
        """The scale of each length column, and whether anything states it."""
        stated = [self.columns[k].unit for k in used]
        if self.options.units:
            if other := {unit for unit in stated if unit and unit != self.options.units}:
                self.notes.append(f"The header's unit, {other.pop()}, was overridden by units={self.options.units!r}.")
            return [METRES_PER[self.options.units]] * len(used), True
        for k in used:
            if self.columns[k].odd_unit or self.columns[k].unit in DEGREES_PER:
                raise InputError(f"The unit of {self.columns[k].name!r} is not known. Give units= (--units).")
        titles = " ".join(" ".join(cells) for cells in self.preamble).lower()
        mentioned = [unit_named(word) for word in re.findall(r"(?:units?|单位|dimensions in)\W*(?:in )?(\w+)", titles)]
        general = next((unit for unit in stated + mentioned if unit in METRES_PER), None)
        if general and set(stated) - {None} | {general} != {"m"}:
            self.notes.append(f"Lengths were converted from {general} to metres.")
        return [METRES_PER[unit or general or "m"] for unit in stated], general is not None

    def groups(self) -> dict[str, Index]:
        section, point = self.find("section"), self.find("point")
        keys = [""] * len(self.rows)
        if section is not None:
            keys = self._chainages(section)
        elif point is not None and all(re.fullmatch(r"\w+[.,_-]\d+", cell) for cell in self.cells(point)):
            rings = [re.split(r"[.,_-]\d+$", cell)[0] for cell in self.cells(point)]
            if 1 < len(set(rings)) <= len(rings) / 4:
                keys = rings
                self.notes.append("Point ids were read as section.point.")
        members: dict[str, list[int]] = {}
        for row, key in enumerate(keys):
            members.setdefault(key, []).append(row)
        return {key: np.array(rows) for key, rows in members.items()}

    def _chainages(self, column: int) -> list[str]:
        keys = self.cells(column)
        for row in range(1, len(keys)):  # a spreadsheet may name a section on its first row only
            keys[row] = keys[row] or keys[row - 1]
        if len(set(keys)) > len(keys) / 3 and all(map(is_number, keys)):
            values = self.values([column])[0]
            starts = np.sort(values)[np.diff(np.sort(values), prepend=-np.inf) > SAME_CHAINAGE]
            group = starts.searchsorted(values, "right") - 1
            names = [f"{round(mean, 2):.10g}" for mean in np.bincount(group, values) / np.bincount(group)]
            self.notes.append(f"Points within {SAME_CHAINAGE:g} in chainage were taken as one section.")
            return [names[k] for k in group]
        return keys


def _from_polar(table: _Table, column: Column, angle: Real, radius: Real) -> Real:
    options = table.options
    unit = options.angle_unit or (column.unit if column.unit in DEGREES_PER else None)
    if unit is None and (np.ptp(angle) < 7 or np.abs(angle).max() > 360 or column.odd_unit):
        raise InputError(
            f"The angles run from {angle.min():g} to {angle.max():g}, which may not be degrees. "
            'Give angle_unit="deg", "gon" or "rad" (--angle-unit).'
        )
    if radius.min() <= 0:
        raise InputError(f"line {table.lines[int(radius.argmin())]}: the radius is not positive. Correct or remove it.")
    sense = "clockwise" if options.clockwise else "counter-clockwise"
    table.notes.append(f"Angles were read in {unit or 'deg'}, {sense} from {options.angle_zero!r}.")
    degrees = ANGLE_ZEROS[options.angle_zero] + angle * DEGREES_PER[unit or "deg"] * (-1 if options.clockwise else 1)
    return np.column_stack([radius * np.cos(np.radians(degrees)), radius * np.sin(np.radians(degrees))])


def _bulges(table: _Table, used: list[int]) -> Real | None:
    column = table.find("bulge")
    for k in table.numeric:
        if (
            k not in (*used, column)
            and table.columns[k].role not in ("point", "section", "code")
            and not table.options.columns
        ):
            texts = table.cells(k)
            values = np.array([float(cell.replace(",", ".")) for cell in texts if re.fullmatch(r"-?\d*[.,]?\d+", cell)])
            if column is None and len(used) == 2 and could_be_bulges(values) and not values.all():
                raise InputError(
                    f"The column {table.columns[k].name!r} may hold bulges. Name the columns with columns= "
                    '(--columns), such as "x,y,bulge" or "x,y,skip".'
                )
            table.notes.append(f"The column {table.columns[k].name!r} was not used.")
    if column is None:
        return None
    texts = [cell or "0" for cell in table.cells(column)]
    return numbers(texts, table.lines, table.options.decimal or ("," if "," in "".join(texts) else "."), "bulge")


def _coded_out(table: _Table) -> Mask | None:
    """The rows whose codes are excluded. With no heading for codes, they are sought in every column of text."""
    if not (patterns := table.options.exclude_codes):
        return None
    named = [k for k, column in enumerate(table.columns) if column.role == "code"]
    columns = named or [k for k in range(max(map(len, table.rows))) if k not in table.numeric]
    cells = np.array([table.cells(k) for k in columns], str).reshape(len(columns), len(table.rows))
    codes = np.unique(cells).tolist()
    matched: list[str] = []
    for pattern in patterns:
        if not (found := [code for code in codes if fnmatchcase(code.casefold(), pattern.casefold())]):
            known = suggestion(pattern, [code for code in codes if code][:20]) if columns else ""
            raise InputError(f"No point has the code {pattern!r}. {known or 'Name the column of codes with columns=.'}")
        matched += found
    return np.asarray(np.isin(cells, matched).any(axis=0))


def _stated_chainages(table: _Table, keys: list[str]) -> dict[str, float]:
    """In metres, if the sections' ids are chainages and not ring numbers. K12+300 is 12,300."""
    number = table.find("section")
    if number is None or not re.match(r"ch|sta|里程|桩号", table.columns[number].name.lower()):
        return {}
    found = [re.fullmatch(r"(?:[A-Za-z]*(\d+)\+(?=\d{3}))?(-?\d+(?:[.,]\d*)?)", key) for key in keys]
    scale = METRES_PER.get(table.columns[number].unit or "m", 1)
    values = [scale * (1000 * float(parts[1] or 0) + float(parts[2].replace(",", "."))) for parts in found if parts]
    return dict(zip(keys, values, strict=True)) if len(values) == len(keys) else {}


def sections_of(path: Path, options: ReadOptions) -> dict[str, Section]:
    table = _Table(path, options)
    roles = coordinate_roles([column.role for column in table.columns]) or ()
    used = [k for k in map(table.find, roles) if k is not None]
    values = table.values(used)
    scales, stated = table.metres(used[1:] if roles[0] == "angle" else used)
    if roles[0] == "angle":
        points = _from_polar(table, table.columns[used[0]], values[0], scales[0] * values[1])
    else:
        points = np.column_stack(values) * scales
    if len(roles) == 3 and np.ptp(points[:, 2]) < 0.05:
        points = points[:, :2]
        table.notes.append("z is constant, so x and y were taken as the section's own plane.")
    bulges, groups, coded_out = _bulges(table, used), table.groups(), _coded_out(table)
    if bulges is not None and points.shape[1] == 3:
        raise InputError("Bulges go with 2D points only. Remove the z column, or skip one with columns= (--columns).")
    middles = np.array([points[rows, :2].mean(axis=0) for rows in groups.values()])
    headings = np.gradient(middles, axis=0) if len(groups) > 1 else [None]
    sections, chainages = {}, _stated_chainages(table, list(groups))
    if not chainages and points.shape[1] == 3:  # measured in plan, from section to section
        chainages = dict(
            zip(groups, np.append(0, np.hypot(*np.diff(middles, axis=0).T).cumsum()).tolist(), strict=True)
        )
    for (key, rows), heading in zip(groups.items(), headings, strict=True):
        own, notes = points[rows], tuple(table.notes)
        if points.shape[1] == 3:
            own, note = onto_vertical_plane(own, heading)
            notes += (note,)
        sections[key] = Section(
            own,
            notes,
            stated,
            None if bulges is None else bulges[rows],
            chainage=chainages.get(key),
            coded_out=None if coded_out is None else coded_out[rows],
        )
    return sections
