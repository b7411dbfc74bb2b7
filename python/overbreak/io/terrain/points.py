"""The points of a line across the site, as a table or a drawing holds them."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Record
from overbreak.io.profiles.gsi import is_gsi
from overbreak.io.profiles.landxml import is_xml
from overbreak.io.profiles.sections import MAX_FILE_BYTES, MAX_LISTED, METRES_PER, ReadOptions, onto_vertical_plane
from overbreak.io.profiles.tables.columns import hinted_role
from overbreak.io.profiles.tables.delimited import text_records
from overbreak.io.profiles.tables.layout import Table, table_from, value_columns
from overbreak.io.profiles.tables.roles import column_values, complete_columns
from overbreak.io.profiles.tables.scales import length_units
from overbreak.io.profiles.tables.sides import on_their_sides, side_column
from overbreak.io.profiles.tables.workbooks import is_workbook, workbook_records
from overbreak.io.terrain.options import TerrainOptions
from overbreak.io.text import decode, read_bytes

if TYPE_CHECKING:
    from overbreak.io.profiles.dxf.curves import Curve

# In order of preference. A chainage or a distance, which a wall's table uses otherwise, may run along the line.
COORDINATES = (
    ("offset", "z"),
    ("x", "y", "z"),
    ("x", "y"),
    ("x", "z"),
    ("offset", "y"),
    ("y", "z"),
    ("x", "depth"),
    ("offset", "depth"),
    *((along, up) for along in ("radius", "section") for up in ("z", "y", "depth")),
)
WIDEST_STRIP = 0.1  # of its length. Points that spread more in plan are an area, and not a line.
CURVE_SAMPLES = 33  # of each piece of an arc or a spline
OVERLAP = 1e-3  # m. Drawn pieces that share more of x than this are not parts of one line.
NAME_COLUMNS = 'Name them in order with columns=, such as "x,y", "point,x,y" or "x,y,z".'


class Points(NamedTuple):
    """Rows (x, y) in m, in the file's frame and order."""

    rows: Real
    unit_stated: bool
    notes: list[str]
    warnings: list[str]


def points_of(path: Path, options: TerrainOptions) -> Points:
    """From delimited text, a workbook or a DXF drawing."""
    if path.suffix.lower() == ".dxf":
        return _from_drawing(path, options)
    data = read_bytes(path, MAX_FILE_BYTES)
    if is_workbook(data):
        return _from_records(*workbook_records(data, options.reading), options)
    text = decode(data, path)
    if is_xml(text) or is_gsi(text):
        raise InputError("A terrain is read from a table or a DXF drawing. Export it as one of those.")
    return _from_records(*text_records(text, options.delimiter), options)


def _from_records(records: list[Record], doubts: list[str], options: TerrainOptions) -> Points:
    table = table_from(records, is_line=True)
    reading = options.reading
    roles = _roles(table, reading)
    columns = [table.having(role)[0] for role in roles]
    units = length_units(table, columns, reading)
    rows = np.column_stack(column_values(table, columns, reading)) * [METRES_PER[unit or "m"] for unit in units]
    unused = [k for k in range(len(table.columns)) if k not in columns]
    if roles[0] == "offset" and (side := side_column(table, [] if options.columns else unused)) is not None:
        rows[:, 0] = on_their_sides(rows[:, 0], table, side)
    if roles[-1] == "depth":
        rows[:, -1] *= -1
        table.notes.append(f"{table.columns[columns[-1]].name!r} was taken to increase downwards.")
    if roles == ("x", "y") and table.columns[columns[1]].name.lower().startswith("north") and not options.columns:
        raise InputError("There are eastings and northings but no levels. Add a column of levels.")
    if "section" not in roles:
        rows = rows[_in_section(table, options.section)]
    passed_over = [k for k in value_columns(table.rows) if k in unused and table.columns[k].role != "point"]
    table.notes.extend(f"The column {table.columns[k].name!r} was not used." for k in passed_over)
    return Points(_in_plane(rows, table.notes), units[0] is not None, table.notes, doubts + table.warnings)


def _roles(table: Table, reading: ReadOptions) -> tuple[str, ...]:
    """Those of the columns that hold the coordinates."""

    def named() -> tuple[str, ...] | None:
        return next((roles for roles in COORDINATES if all(map(table.having, roles))), None)

    complete_columns(table, reading)
    if not named():
        numeric = [k for k in value_columns(table.rows) if k < len(table.columns)]
        for k in numeric:
            table.columns[k] = replace(table.columns[k], role=table.columns[k].role or hinted_role(table.columns[k]))
        free = [k for k in numeric if table.columns[k].role != "point"]
        if not named() and len(free) == 2 and table.columns[free[0]].role not in ("y", "z", "depth"):
            up = "depth" if table.columns[free[1]].role == "depth" else "y"
            for k, role in zip(free, ("x", up), strict=True):
                table.columns[k] = replace(table.columns[k], role=role)
            table.notes.append("The first column of numbers was taken as x, and the second as the level.")
    roles = named()
    if roles is None:
        raise InputError(f"No known headings say which columns hold x and the level. {NAME_COLUMNS}")
    if repeated := [role for role in roles if len(table.having(role)) > 1]:
        names = " and ".join(repr(table.columns[k].name) for k in table.having(repeated[0]))
        raise InputError(f'The columns {names} may hold the same thing. Choose with columns=, such as "x,skip,y".')
    return roles


def _in_section(table: Table, wanted: str | float | None) -> Mask:
    """Which rows belong to the one cross-section that is wanted."""
    ids = np.array(next(map(table.cells, table.having("section")), [""] * len(table.rows)))
    known = list(dict.fromkeys(ids.tolist()))
    if wanted is None:
        if 1 < len(known) < len(ids):  # with one for each point, they are chainages along the line itself
            raise InputError(f"There are {len(known)} sections: {', '.join(known[:MAX_LISTED])}. Give section=.")
        return np.ones(len(ids), bool)
    matches = [key for key in known if _as_id(key) == _as_id(wanted)]
    if not matches:
        raise InputError(f"There is no section {wanted!r}. {suggestion(wanted, known[:MAX_LISTED])}")
    return np.isin(ids, matches)


def _as_id(given: object) -> str | float:
    try:
        return float(str(given).replace(",", "."))
    except ValueError:
        return str(given)


def _in_plane(rows: Real, notes: list[str]) -> Real:
    """Points in space are laid in their own vertical plane."""
    if rows.shape[1] == 2 or not rows[:, 2].any():
        return rows[:, :2]
    if not np.ptp(rows[:, 1]):
        return rows[:, ::2]
    plan = rows[:, :2] - rows[:, :2].mean(axis=0)
    along, across = np.linalg.svd(plan, compute_uv=False)
    if across > WIDEST_STRIP * along:
        raise InputError("The points cover an area in plan, and not a line. Cut a section across the tunnel first.")
    in_plane, note = onto_vertical_plane(rows)
    notes.append(note)
    return in_plane


def _from_drawing(path: Path, options: TerrainOptions) -> Points:
    from overbreak.io.profiles.dxf import read_drawing

    file, unit, contents = read_drawing(path, options.units, options.layer)
    notes = [*unit.notes, *file.notes]
    curves = [curve for curve in contents.curves if options.layer or not curve.source.hidden]
    shots = [(source, row) for source, row in contents.points if options.layer or not source.hidden]
    layers = {curve.source.layer for curve in curves} | {source.layer for source, _ in shots}
    if len(layers) != 1:
        held = ", ".join(list(contents.layers)[:MAX_LISTED]) or "none"
        raise InputError(f"Choose the layer that holds the line, with layer=. Those with curves or points are: {held}.")

    if not curves:
        rows = _in_plane(np.vstack([row for _, row in shots]), notes)
    elif any(np.ptp(curve.points[:, 2]) > OVERLAP for curve in curves):
        rows = _in_plane(np.vstack([curve.points for curve in curves]), notes)
    else:
        rows = _one_line([part for curve in curves for part in _drawn_parts(curve)])
    return Points(rows, unit.name is not None, notes, [*file.warnings, *contents.doubts()])


def _drawn_parts(curve: "Curve") -> list[Real]:
    """The points of each of its segments."""
    from overbreak.io.profiles.dxf.plane import XY

    parts = []
    for segment in curve.drawn_on(XY):
        stretches = [np.linspace(start, end, CURVE_SAMPLES) for start, end in pairwise(segment.breaks())]
        z = segment.point(np.array([0.0, 1.0]) if segment.straight else np.unique(stretches))
        parts.append(np.column_stack([z.real, z.imag]))
    return parts


def _one_line(parts: list[Real]) -> Real:
    """Drawn pieces, which must not lie over one another. Copies do no harm."""
    parts = list({part[np.lexsort(part.T)].round(6).tobytes(): part for part in parts}.values())
    reached = -np.inf
    for part in sorted(parts, key=lambda part: (part[:, 0].min(), part[:, 0].max())):
        x = part[:, 0]
        turns_back = np.abs(np.diff(x)).sum() - np.ptp(x) > OVERLAP
        if turns_back or x.min() < reached - OVERLAP:
            raise InputError(
                f"There is more than one level near x = {x.min():g}: an overhang, or another curve. "
                "Put the line on a layer of its own, and name that with layer=."
            )
        reached = max(reached, x.max())
    return np.vstack(parts)
