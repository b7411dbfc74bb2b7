"""A table's points in metres, from whichever columns give them."""

import re
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles import polar
from overbreak.io.profiles.cells import bad_cell
from overbreak.io.profiles.grouping.coverage import flatness
from overbreak.io.profiles.grouping.slices import THICK, split_slices
from overbreak.io.profiles.sections import DEGREES_PER, METRES_PER, ReadOptions
from overbreak.io.profiles.tables.columns import coordinate_choices
from overbreak.io.profiles.tables.layout import Table
from overbreak.io.profiles.tables.roles import column_values
from overbreak.io.profiles.tables.scales import angle_unit, length_units

# No section is this slender, but one with a column in mm and a column in m is.
MAX_ASPECT = 200
_NORTHING = re.compile(r"n\b|nor[td]|hochwert|北")
_POSITIVE_DOWN = re.compile(
    r"positive?\W+(is )?down|down(wards?)?\W+(is )?positive|\+ ?(ve )?down|"
    r"\b[yz]\W+(axis |points |is |= ?)*(down|depth)|"
    r"positiv nach unten|nach unten positiv|向下为正"
)
_ANGLE_ORIGIN = re.compile(
    r"(?<!counter)(?<!counter.)(?<!anti)(?<!anti.)clockwise|from (the )?(crown|top|vertical)|"
    r"zenith|azimuth|bearing"
)


class Coordinates(NamedTuple):
    """A table's points in metres, with the columns and the unit that they came from."""

    points: Real
    columns: list[int]
    unit: str | None


def coordinates_of(table: Table, options: ReadOptions) -> Coordinates:
    """The points of a table, from its Cartesian or polar columns."""
    roles = _best_roles(table, options)
    if "radius" in roles:
        return _from_angles(table, roles, options)
    columns = _columns(table, roles)
    units = length_units(table, columns, options)
    points = np.column_stack(column_values(table, columns, options)) * [METRES_PER[unit or "m"] for unit in units]
    extent = np.ptp(points, axis=0)
    if len(roles) == 2 and units[0] not in (None, "m") and 0 < MAX_ASPECT * extent.min() < extent.max():
        raise InputError(
            f"The points span {extent[0]:.4g} by {extent[1]:.4g} m, so the two columns may differ in unit. "
            'Give each its own with columns= (--columns), such as "x (mm),y (m)".'
        )
    if roles == ("x", "y") and _NORTHING.match(table.columns[columns[1]].name.lower()):
        table.warnings.append(
            "There are eastings and northings but no elevations, so the plan was taken as the section. "
            'Add the elevations, or confirm it with columns= (--columns), such as "x,y".'
        )
    if roles[-1] == "depth":
        points[:, -1] = _heights(points[:, -1], table, columns[-1], options)
    elif not options.columns and any(_POSITIVE_DOWN.search(title.lower()) for title in table.titles):
        raise InputError(
            "A title says that the vertical coordinate points down. Name that column depth with columns= "
            '(--columns), such as "x,depth", or give "x,y" if it points up.'
        )
    return Coordinates(points, columns, units[0])


def _columns(table: Table, roles: tuple[str, ...]) -> list[int]:
    return [column for column in map(table.find, roles) if column is not None]


def _best_roles(table: Table, options: ReadOptions) -> tuple[str, ...]:
    """Full coordinates, unless their values show that the wall is in other columns."""

    def values(*roles: str) -> Real:
        return np.column_stack(column_values(table, _columns(table, roles), options))

    choices = coordinate_choices(table.columns)
    best = choices[0]
    by_offset = next((choice for choice in choices if choice[0] == "offset"), None)
    if by_offset and best[0] != "offset" and not _place_each_point(values(*best), values(*by_offset)):
        return by_offset
    if best == ("x", "y", "z") and by_offset:
        y, z = values("y", "z").T
        if np.ptp(z - y) < np.ptp(z) / 100:  # z is y again, from another datum
            return "x", "y"
    if best == ("x", "y") and table.having("depth"):
        points = values("x", "y", "depth")
        if flatness(points[:, :2]) < THICK or len(split_slices(points)) > 1:  # x and y are the plan
            return "x", "y", "depth"
    return best


def _place_each_point(full: Real, by_offset: Real) -> bool:
    """False where the coordinates only say where along the tunnel a section lies, and the offsets span it."""
    width, height = np.ptp(by_offset, axis=0)
    if width < height / 4:
        return True
    if full.shape[1] == 2 and flatness(full) < THICK:
        return False
    return 4 * len(np.unique(full[:, :-1], axis=0)) > min(len(np.unique(by_offset[:, 0])), len(full))


def _heights(depths: Real, table: Table, column: int, options: ReadOptions) -> Real:
    name = table.columns[column].name
    if depths.max() <= 0 and not options.columns:
        raise InputError(
            f"No value of {name!r} is positive, so they may be heights. Name the columns with columns= (--columns): "
            '"x,y" if they increase upwards, or "x,depth" if downwards.'
        )
    table.notes.append(f"{name!r} was taken to increase downwards, so y is its negative.")
    return -depths


def _from_angles(table: Table, roles: tuple[str, ...], options: ReadOptions) -> Coordinates:
    columns = _columns(table, roles)
    (unit,) = length_units(table, columns[-1:], options)
    (radii,) = column_values(table, columns[-1:], options)
    radii = polar.checked_distances(radii, table.lines) * METRES_PER[unit or "m"]
    if roles[0] == "bearing":
        bearings, zeniths = (_degrees(table, column, options, may_assume=False) for column in columns[:2])
        table.notes.append("Points were worked out from bearings, zenith angles and slope distances of one set-up.")
        return Coordinates(polar.points_in_space(bearings, zeniths, radii), columns, unit)
    if roles[0] == "degrees":
        cells = [":".join(parts) for parts in zip(*map(table.cells, columns[:3]), strict=True)]
        degrees = polar.sexagesimal_degrees(cells, table.lines, "the angle")
    else:
        degrees = _degrees(table, columns[0], options, may_assume=True)
    sense = "clockwise" if options.clockwise else "counter-clockwise"
    table.notes.append(f"Angles run {sense} from {options.angle_zero!r}.")
    words = " ".join([*table.titles, table.columns[columns[0]].name]).lower()
    if options.angle_zero == "right" and not options.clockwise and (said := _ANGLE_ORIGIN.search(words)):
        table.warnings.append(
            f"The file says {said[0]!r}, but angles were read counter-clockwise from the right. "
            "Give angle_zero= and clockwise= (--angle-zero, --clockwise)."
        )
    return Coordinates(polar.points_in_plane(degrees, radii, options), columns, unit)


def _degrees(table: Table, column: int, options: ReadOptions, may_assume: bool) -> Real:
    name, cells = table.columns[column].name, table.cells(column)
    if polar.are_sexagesimal(cells):
        table.notes.append(f"{name!r} was read as degrees, minutes and seconds.")
        return polar.sexagesimal_degrees(cells, table.lines, name)
    (angles,) = column_values(table, [column], options)
    unit = angle_unit(table, column, options)
    unlike_degrees = np.ptp(angles) < 7 or np.abs(angles).max() > 360 or table.columns[column].odd_unit
    if unit is None and (unlike_degrees or not may_assume):
        raise InputError(
            f"The angles run from {angles.min():g} to {angles.max():g}, which may not be degrees. "
            'Give angle_unit="deg", "gon", "rad" or "dms" (--angle-unit).'
        )
    if unit is None and polar.look_packed(angles, cells):
        table.warnings.append(
            f"{name!r} was read as decimal degrees, but looks like D.MMSS. "
            'Give angle_unit="dms" or "deg" (--angle-unit).'
        )
    table.notes.append(f"{name!r} was read in {unit or 'deg'}.")
    if unit != "dms":
        return angles * DEGREES_PER[unit or "deg"]
    degrees = polar.unpacked_degrees(angles)
    if len(bad := np.flatnonzero(np.isnan(degrees))):
        raise bad_cell(cells[bad[0]], table.lines[bad[0]], name, "an angle of the form D.MMSS")
    return degrees
