"""Where each row was read, and the point that it is measured from."""

from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import shown, suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.cells import lacks_value
from overbreak.io.readings.signs import stated_sign
from overbreak.io.readings.tables import MAX_LISTED, Remarks, Table, lines_named
from overbreak.problem.boundaries import Surface

NO_POINT = complex(np.nan, np.nan)
_YES = ("yes", "y", "true", "x", "1")
_NO = ("no", "n", "false", "0", "absolute")


@dataclass(frozen=True, eq=False)
class Points:
    """For each row of a table. Positions are x + iy, and NaN where there is none."""

    z: Complex
    second: Complex  # from the columns of a chord's other end, a head, a toe or a benchmark
    names: list[str]


def points_of(table: Table, lengths: dict[int, Real], is_read: Mask, remarks: Remarks, surface: Surface) -> Points:
    """`is_read` marks the rows that hold a movement, which must have a place."""
    lines = np.array(table.lines)
    across = table.find("x") if table.having("x") else table.find("offset")
    if across is None:
        raise InputError("No column gives x. Add one, headed x or offset, even if it is the same in every row.")
    if stated_sign(table.headings[across].text, "horizontal") == -1:
        raise InputError(f"{table.headings[across].text!r} is positive to the left. Give x positive to the right.")
    x = lengths[across]
    if len(blank := lines[np.isnan(x) & is_read]):
        raise InputError(f"{table.headings[across].text!r} has no value on {lines_named(blank.tolist())}. Fill it in.")

    ground_level = surface.y_at(np.nan_to_num(x))
    y = _level(table, lengths, ("y", "z", "depth"), ground_level)
    if y is None:
        remarks.notes.append("No column gives y or depth, so the points are on the surface.")
        y = ground_level
    elif len(blank := lines[np.isnan(y) & is_read]):
        remarks.warnings.append(f"There is no y or depth on {lines_named(blank.tolist())}, so the surface was assumed.")
    height = (y - ground_level)[is_read]
    if table.having("depth") and (height > 0).any() and not (height < 0).any():
        remarks.warnings.append("The depths are negative, which is above the surface. If they are levels, head them y.")
    z = np.asarray(x + 1j * np.where(np.isnan(y), ground_level, y), complex)

    named = table.having("name")
    names = [" ".join(filter(None, cells)) for cells in zip(*map(table.cells, named), strict=True)]
    return Points(z, _second_points(table, lengths, x, surface), names or [""] * len(x))


def _level(table: Table, lengths: dict[int, Real], roles: tuple[str, ...], ground_level: Real) -> Real | None:
    """y from one of the roles, of which the last is a depth. Beside a depth, an elevation is above some datum."""
    depth = table.find(roles[-1])
    column = table.find(roles[0], roles[-1]) if depth is not None else table.find(*roles)
    if column is None:
        return None
    return ground_level - lengths[column] if column == depth else lengths[column]


def _second_points(table: Table, lengths: dict[int, Real], x: Real, surface: Surface) -> Complex:
    """With only a level it is in the same borehole, and with only an x it is on the surface."""
    column = table.find("x2")
    blank = np.full(len(x), np.nan)
    x2 = blank if column is None else lengths[column]
    ground_level = surface.y_at(np.nan_to_num(x if column is None else x2))
    y2 = _level(table, lengths, ("y2", "depth2"), ground_level)
    if column is not None and y2 is not None:
        if (is_half := np.isnan(x2) != np.isnan(y2)).any():
            where = lines_named(np.array(table.lines)[is_half].tolist())
            raise InputError(f"The second point has only one of its coordinates on {where}. Give both, or neither.")
        return np.asarray(x2 + 1j * y2)
    if y2 is None:
        return np.where(np.isnan(x2), NO_POINT, x2 + 1j * ground_level)
    return np.where(np.isnan(y2), NO_POINT, x + 1j * y2)


def places_by_name(tables: list[Table], points: list[Points]) -> dict[str, set[complex]]:
    """The places that bear each name, in any table of the file. Case does not matter."""
    places: dict[str, set[complex]] = {}
    for table, own in zip(tables, points, strict=True):
        for names in (own.names, *map(table.cells, table.having("name"))):
            for name, z in zip(names, own.z.tolist(), strict=True):
                if name and not np.isnan(z):
                    places.setdefault(name.casefold(), set()).add(z)
    return places


def place_named(name: str, places: dict[str, set[complex]]) -> complex:
    """The one place that bears a name."""
    found = places.get(name.casefold(), set())
    if len(found) > 1:
        raise InputError(f"The reference {shown(name)} is the name of {len(found)} different points. Rename them.")
    if not found:
        hint = f"{suggestion(name, list(places)[:MAX_LISTED])} " if places else ""
        raise InputError(
            f"The reference {shown(name)} names no point of the file. {hint}Add a row with its name and its position, "
            'or give its position in columns headed "ref x" and "ref y".'
        )
    return next(iter(found))


def references_of(table: Table, points: Points, places: dict[str, set[complex]]) -> Complex:
    """Each row's second point. A column may name it, or may tick the one row that is the benchmark of all."""
    references = points.second.copy()
    if (column := table.find("reference")) is None:
        return references
    cells = table.cells(column)
    filled = [
        row
        for row, cell in enumerate(cells)
        if cell.casefold() in places or (cell and not lacks_value(cell) and cell.lower() not in _NO)
    ]
    ticked = [row for row in filled if cells[row].lower() not in _NO]
    if len(ticked) == 1 and cells[ticked[0]].lower() in _YES and cells[ticked[0]].casefold() not in places:
        return np.where(np.isnan(references), points.z[ticked[0]], references)
    for row in filled:
        if np.isnan(references[row]):
            try:
                references[row] = place_named(cells[row], places)
            except InputError as error:
                raise error.within(f"line {table.rows[row].line}") from None
    return references
