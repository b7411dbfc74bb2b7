"""A table's movements along each axis, with the package's signs, and their standard deviations."""

import re

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import bad_cell
from overbreak.io.readings.headings import MOVEMENTS, parse_heading
from overbreak.io.readings.signs import stated_sign
from overbreak.io.readings.tables import Remarks, Table, lines_named

AXES = ("horizontal", "vertical", "along")
_WAYS = {
    "horizontal": {1: "to the right", -1: "to the left"},
    "vertical": {1: "upwards", -1: "downwards"},
    "along": {1: "for shortening", -1: "for lengthening"},
}
_OF_COORDINATES = re.compile(r"depth|coord|offset|axis|\b[xyz]\b")


def movements_of(table: Table, lengths: dict[int, Real], remarks: Remarks) -> Real:
    """By row and by each of `AXES`, in m. Right, up and shortening are positive, and NaN was not read."""
    movements = np.full((len(table.rows), len(AXES)), np.nan)
    for role, column, values in _series(table, lengths):
        axis, _ = MOVEMENTS[role]
        is_read = ~np.isnan(values)
        own = movements[:, AXES.index(axis)]
        if (is_twice := is_read & ~np.isnan(own)).any():
            names = [repr(h.text) for h in table.headings if h.role in MOVEMENTS and MOVEMENTS[h.role][0] == axis]
            raise InputError(
                f"{' and '.join(names)} give the same movement on line {table.rows[is_twice.argmax()].line}. Choose "
                'one with columns=, and call the rest "skip". For several stages, give a row to each reading.'
            )
        if is_read.any():
            own[is_read] = _sign(table, role, table.headings[column].text, values, remarks) * values[is_read] + 0.0
    return movements


def _series(table: Table, lengths: dict[int, Real]) -> list[tuple[str, int, Real]]:
    """The role, the column and the values of each kind of movement. A column of components splits one of values."""
    series = [(role, k, lengths[k]) for role in MOVEMENTS for k in table.having(role)]
    if (column := table.find("value")) is None:
        return series
    if (components := table.find("component")) is None:
        raise InputError(
            f"{table.headings[column].text!r} does not say which way it was measured. Head it ux, uy, settlement, "
            "convergence or extension, or add a column headed component that says so for each row."
        )
    cells = table.cells(components)
    role_of = {
        cell: {"x": "ux", "y": "uy", "z": "uy"}.get(cell.lower(), parse_heading(cell).role) for cell in set(cells)
    }
    for line, cell, value in zip(table.lines, cells, lengths[column], strict=True):
        if role_of[cell] not in MOVEMENTS and not np.isnan(value):
            raise bad_cell(cell, line, table.headings[components].text, f"one of {', '.join(MOVEMENTS)}")
    roles = np.array([role_of[cell] for cell in cells], object)
    return series + [(role, column, np.where(roles == role, lengths[column], np.nan)) for role in MOVEMENTS]


def _sign(table: Table, role: str, heading: str, values: Real, remarks: Remarks) -> int:
    """From the heading, or else from a title, or else the usual one for the role."""
    axis, usual = MOVEMENTS[role]
    in_heading = stated_sign(heading, axis)
    clauses = (clause for title in table.titles for clause in re.split(r"[;,.] ", title[:1000].lower()))
    in_titles = {stated_sign(clause, axis) for clause in clauses if not _OF_COORDINATES.search(clause)} - {None}
    if not in_heading and len(in_titles) > 1:
        raise InputError(f"The titles disagree on the sign of {heading!r}. State it in the heading.")
    sign = in_heading or next(iter(in_titles), None) or usual
    taken = f"{heading!r} was taken as positive {_WAYS[axis][sign]}"
    is_stated = in_heading or in_titles
    if not in_heading and sign != usual:
        remarks.warnings.append(f"{taken}, as a title says. To be sure of it, state the sign in the heading.")
    elif not is_stated and role in ("settlement", "convergence") and np.nansum(values) < 0:
        other = "uy" if role == "settlement" else "extension"
        remarks.warnings.append(
            f"{taken}, but it is mostly negative. If the file has the other sign, head the column {other}. If not, "
            f'add "(positive {"down" if role == "settlement" else "inwards"})" to its heading.'
        )
    elif is_stated or role not in ("ux", "uy"):
        remarks.notes.append(f"{taken}.")
    return sign


def deviations_of(table: Table, lengths: dict[int, Real], movements: Real) -> Real:
    """The standard deviation of each of `movements`, or NaN."""
    deviations = np.full(movements.shape, np.nan)
    for k, axis in enumerate(AXES):
        for role in ("std", f"std {axis}"):
            if (column := table.find(role)) is not None:
                deviations[:, k] = np.where(np.isnan(lengths[column]), deviations[:, k], lengths[column])
    return deviations


def filled_deviations(std: Real, lines: list[int], remarks: Remarks) -> Real | None:
    """None if no reading has one. A reading that lacks one is trusted least."""
    is_blank = np.isnan(std)
    if is_blank.all():
        return None
    if (std <= 0).any():
        where = lines_named(sorted(set(np.array(lines)[std <= 0].tolist())))
        raise InputError(f"The standard deviation is not positive on {where}. Correct it, or leave it blank.")
    if is_blank.any():
        where = lines_named(sorted(set(np.array(lines)[is_blank].tolist())))
        remarks.warnings.append(f"There is no standard deviation on {where}, so the file's greatest was used.")
    return np.where(is_blank, np.nanmax(std), std)
