"""The units of a table's columns: from the user, the headings or the titles."""

from overbreak.errors import InputError
from overbreak.io.profiles.sections import DEGREES_PER, METRES_PER, ReadOptions
from overbreak.io.profiles.tables.layout import Table
from overbreak.io.profiles.unit_names import TitleUnits, unit_named, units_in_titles

IMPERIAL = {"ft", "usft", "yd", "in"}


def title_units(table: Table) -> TitleUnits:
    """What the titles say, and a column headed "unit"."""
    units = units_in_titles(dict.fromkeys(table.titles))
    for k, column in enumerate(table.columns):
        if column.name.lower() in ("unit", "units", "uom", "einheit", "unité", "单位"):
            for cell in set(table.cells(k)) - {""}:
                if unit := unit_named(cell):
                    units.stated.add(unit)
    if unit := unit_named(table.rows[0][-1]):  # or it is a code
        units.mentioned.add(unit)
    if "usft" in units.stated:
        units.stated.discard("ft")
    return units


def length_units(table: Table, used: list[int], options: ReadOptions) -> list[str | None]:
    """The unit of each column of lengths, or None for all if nothing states one."""
    stated = [table.columns[k].unit for k in used]
    titles = title_units(table)
    in_titles = sorted(titles.stated & set(METRES_PER))
    if options.units:
        if others := sorted({unit for unit in (*stated, *in_titles) if unit and unit != options.units}):
            table.notes.append(f"The file's unit, {others[0]}, was overridden by units={options.units!r}.")
        return [options.units] * len(used)
    for k in used:
        if table.columns[k].odd_unit or table.columns[k].unit in DEGREES_PER:
            raise InputError(f"The unit of {table.columns[k].name!r} is not known. Give units= (--units).")
    in_headings = [unit for unit in stated if unit]
    if len(in_headings) < len(used):
        _check_titles(in_titles, titles.unknown)
    elif in_titles and not set(in_titles) & set(in_headings):
        table.warnings.append(
            f"The headings give the unit as {in_headings[0]}, which was used, but a title says {in_titles[0]}. "
            "Settle it with units= (--units)."
        )
    general = next(iter(in_titles + in_headings), None)
    if general is None and (hinted := sorted(titles.mentioned & IMPERIAL - {"in"})):
        table.warnings.append(f"A title mentions {hinted[0]}, but metres were assumed. Give units= (--units).")
    units = [unit or general for unit in stated]
    if converted := [unit for unit in dict.fromkeys(units) if unit and unit != "m"]:
        table.notes.append(f"Lengths were converted from {' and '.join(converted)} to metres.")
    return units


def _check_titles(units: list[str], unknown: str | None) -> None:
    if len(units) > 1:
        raise InputError(
            f"The titles name several units: {' and '.join(units)}. Give the coordinates' with units= (--units), or "
            'each column\'s with columns= (--columns), such as "x (mm),y (m)".'
        )
    if unknown and not units:
        raise InputError(f"A title gives the unit as {unknown!r}, which is not known. Give units= (--units).")


def angle_unit(table: Table, column: int, options: ReadOptions) -> str | None:
    """The unit of a column of angles, if anything states it."""
    in_titles = title_units(table).stated & set(DEGREES_PER)
    in_title = "dms" if "dms" in in_titles else in_titles.pop() if len(in_titles) == 1 else None
    in_heading = table.columns[column].unit or unit_named(table.columns[column].name)
    return options.angle_unit or (in_heading if in_heading in DEGREES_PER else in_title)
