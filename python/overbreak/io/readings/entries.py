"""From a file's tables to its readings, with an account of what was not used."""

import re
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Complex, Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Uncalculated, bad_cell, is_number, lacks_value
from overbreak.io.readings.headings import MOVEMENT_WORDS, VALUES
from overbreak.io.readings.lengths import Units, lengths_of
from overbreak.io.readings.movements import AXES, deviations_of, filled_deviations, movements_of
from overbreak.io.readings.points import NO_POINT, Points, place_named, places_by_name, points_of, references_of
from overbreak.io.readings.tables import Remarks, Table, lines_named
from overbreak.problem.boundaries import Surface
from overbreak.results.readings import Readings

_KINDS = {"horizontal": "ux", "vertical": "uy", "along": "convergence"}
_MAY_MATTER = re.compile(
    rf"{MOVEMENT_WORDS}|settle|heave|converg|\bu[xyz]|depth|stage|bench|\bref|\bstd|sigma|\b[xyz]\b|^$"
)
_SAYS_RELATIVE = re.compile(r"relative to|\brel\.? to|with respect to|bench ?mark|below (?:the )?(?:head|collar)")


class Entry(NamedTuple):
    """One reading."""

    z: complex
    direction: complex
    reference: complex
    stage: str | None
    since: str | None
    value: float
    std: float
    name: str
    kind: str
    line: int


def readings_of(
    tables: list[Table], units: Units, relative_to: complex | str | None, remarks: Remarks, surface: Surface
) -> Readings:
    """`relative_to` is the reference of the rows that have none of their own."""
    lengths = [lengths_of(table, units, remarks) for table in tables]
    movements = [movements_of(table, own, remarks) for table, own in zip(tables, lengths, strict=True)]
    points = [
        points_of(table, own, np.asarray(~np.isnan(moved).all(axis=1)), remarks, surface)
        for table, own, moved in zip(tables, lengths, movements, strict=True)
    ]
    places = places_by_name(tables, points)
    benchmark = place_named(relative_to, places) if isinstance(relative_to, str) else relative_to

    entries: list[Entry] = []
    for table, own_lengths, moved, own_points in zip(tables, lengths, movements, points, strict=True):
        references = references_of(table, own_points, places)
        _check_chords(table, moved, own_points.z, references)
        references[np.isnan(references)] = NO_POINT if benchmark is None else benchmark
        deviations = deviations_of(table, own_lengths, moved)
        entries += _entries(table, own_points, references, moved, deviations, remarks)
        _account_for_blanks(table, own_lengths, moved, remarks)
        _account_for_columns(table, remarks)
        _query_missing_reference(table, references, remarks)
    entries = _without_benchmarks(entries, remarks)
    if not entries:
        raise InputError("No row holds a movement. Check the file.")
    _query_repeats(entries, remarks)

    z, direction, reference, stage, since, value, std, name, kind, line = zip(*entries, strict=True)
    deviation = filled_deviations(np.array(std), list(line), remarks)
    return Readings(
        np.real(z),
        np.imag(z),
        np.array(direction),
        np.array(value),
        std=deviation,
        relative_x=np.real(reference),
        relative_y=np.imag(reference),
        stage=stage,
        since=since,
        name=name,
        kind=kind,
        line=line,
        notes=tuple(dict.fromkeys(remarks.notes)),
        warnings=tuple(dict.fromkeys(remarks.warnings)),
    )


def _check_chords(table: Table, movements: Real, z: Complex, references: Complex) -> None:
    is_chord = ~np.isnan(movements[:, AXES.index("along")])
    is_own_head = (references == z) & (movements[:, AXES.index("along")] == 0)
    if (is_bad := is_chord & ~is_own_head & (np.isnan(references) | (references == z))).any():
        raise InputError(
            f"A change of length needs two different points, and there is one on "
            f"{lines_named(np.array(table.lines)[is_bad].tolist())}. Give the other in columns headed x2 and y2, or "
            '"head x" and "head y".'
        )


def _entries(
    table: Table, points: Points, references: Complex, movements: Real, deviations: Real, remarks: Remarks
) -> list[Entry]:
    stages = _stage_names(table, "stage")
    zeroed = _stage_names(table, "since")
    is_read = ~np.isnan(movements)
    blank = [row.line for row, stage, read in zip(table.rows, stages, is_read, strict=True) if read.any() and not stage]
    if blank and any(stages):
        remarks.warnings.append(f"There is no stage on {lines_named(blank)}, so the last was assumed.")
    if any(name and name.isdecimal() for name in stages + zeroed):
        remarks.notes.append("A stage that is given by its number is counted from 0, unless a stage has that name.")

    entries = []
    for row, k in np.argwhere(is_read).tolist():
        z, reference = complex(points.z[row]), complex(references[row])
        direction = (1, 1j, reference - z)[k]
        value, std = float(movements[row, k]), float(deviations[row, k])
        name, kind, line = points.names[row], _KINDS[AXES[k]], table.rows[row].line
        entries.append(Entry(z, direction, reference, stages[row], zeroed[row], value, std, name, kind, line))
    return entries


def _stage_names(table: Table, role: str) -> list[str | None]:
    if (column := table.find(role)) is None:
        return [None] * len(table.rows)
    cells = table.cells(column)
    for line, cell in zip(table.lines, cells, strict=True):
        if isinstance(cell, Uncalculated):
            raise bad_cell(cell, line, table.headings[column].text, "a stage")
    # A program that holds a column with blanks as floats writes stage 1 as 1.0.
    return [None if not cell or lacks_value(cell) else re.sub(r"^(\d+)[.,]0+$", r"\1", str(cell)) for cell in cells]


def _without_benchmarks(entries: list[Entry], remarks: Remarks) -> list[Entry]:
    """A point cannot move relative to itself, and its zero would pass for a perfect reading."""
    own = [entry for entry in entries if entry.z == entry.reference]
    if moved := sorted({entry.line for entry in own if entry.value}):
        raise InputError(
            f"The point on {lines_named(moved)} is its own reference, and yet it moves. If the movements are "
            "absolute, remove the reference. If that one alone is, leave its reference blank."
        )
    if own:
        remarks.notes.append(
            f"The reference's own zero, on {lines_named(sorted({e.line for e in own}))}, is no reading."
        )
    return [entry for entry in entries if entry.z != entry.reference]


def _account_for_blanks(table: Table, lengths: dict[int, Real], movements: Real, remarks: Remarks) -> None:
    lines = np.array(table.lines)
    is_empty = np.isnan(movements).all(axis=1)
    if is_empty.any():
        remarks.notes.append(f"No movement is given on {lines_named(lines[is_empty].tolist())}.")
    for k in table.having(*VALUES):
        if len(blank := lines[np.isnan(lengths[k]) & ~is_empty]):
            remarks.notes.append(f"{table.headings[k].text!r} has no value on {lines_named(blank.tolist())}.")


def _account_for_columns(table: Table, remarks: Remarks) -> None:
    """Note each that was passed over, and warn of one whose heading suggests that it matters."""
    outranked = {"offset": "x", "z": "depth"}
    for k, heading in enumerate(table.headings):
        is_outranked = heading.role in outranked and table.having(outranked[heading.role])
        is_idle = heading.role == "component" and not table.having("value")
        if not (heading.role is None or is_outranked or is_idle) or not any(table.cells(k)):
            continue
        message = f"The column {heading.text!r} was not used." if heading.text else f"Column {k + 1} has no heading."
        is_index = k == 0 and not heading.text
        may_matter = _MAY_MATTER.search(heading.text.lower().replace("_", " ")) and not is_index
        if is_idle or (may_matter and any(map(is_number, table.cells(k)))):
            remarks.warnings.append(f"{message} If it matters, rename it, or name the columns with columns=.")
        else:
            remarks.notes.append(message)
    if wide := [row.line for row in table.rows if len(row.cells) > len(table.headings)]:
        remarks.notes.append(f"The text after the last column was not used, on {lines_named(wide)}.")


def _query_missing_reference(table: Table, references: Complex, remarks: Remarks) -> None:
    texts = [*table.titles, *(heading.text for heading in table.headings if heading.role in VALUES)]
    said = [text for text in texts if _SAYS_RELATIVE.search(text.lower().replace("_", " "))]
    if said and np.isnan(references).all():
        remarks.warnings.append(
            f"The file says {said[0][:100]!r}, but does not place a reference, so the movements were taken as "
            "absolute. If the reference may move, give relative_to=."
        )


def _query_repeats(entries: list[Entry], remarks: Remarks) -> None:
    """A series in time, or several sections, would be fitted as if read at one moment."""
    seen, repeats = set(), list[int]()
    for entry in entries:
        key = (
            entry.z,
            entry.direction,
            None if np.isnan(entry.reference) else entry.reference,
            entry.stage,
            entry.since,
        )
        if key in seen:
            repeats.append(entry.line)
        seen.add(key)
    if repeats:
        remarks.warnings.append(
            f"A point is read again at the same stage on {lines_named(sorted(set(repeats)))}. All were kept, as "
            "repeats of one measurement. If they are of different dates, give each a stage, or keep the last."
        )
