"""Monitoring files. docs/readings.md says what is read."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from overbreak.checks import Checks
from overbreak.errors import InputError, warn_of
from overbreak.geometry.profile import Pair
from overbreak.io.profiles.sections import METRES_PER, ReadOptions
from overbreak.io.readings.entries import readings_of
from overbreak.io.readings.lengths import Units
from overbreak.io.readings.tables import Remarks, tables_of
from overbreak.io.text import FilePath, as_path
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.problem.horizons import Horizon, checked_polyline
from overbreak.results.readings import Readings

__all__ = ["read_readings"]


def read_readings(
    path: FilePath,
    *,
    units: str | None = None,
    coordinate_units: str | None = None,
    columns: str | Sequence[str] | None = None,
    relative_to: Pair | str | None = None,
    since: int | str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    terrain: ArrayLike | None = None,
    warn: bool = True,
) -> Readings:
    """Levelling, inclinometer, extensometer or convergence readings from a table.

    Parameters
    ----------
    path : str or path
        Delimited text or an Excel workbook. It has the columns `x`, `y`, and `ux` or `uy` or both, and may have `std`
        and `stage`. `offset`, `depth`, `settlement`, `convergence` and other usual headings are known too.
    units : str, optional
        The unit of the movements and their standard deviations, such as "mm". It overrides any that the file states.
    coordinate_units : str, optional
        The unit of the positions, likewise.
    columns : str or list of str, optional
        What each column holds, in order, such as "name,x,skip,settlement (mm)".
    relative_to : (float, float) or str, optional
        The benchmark of the rows that give none: its (x, y) in m, or its name in the file.
    since : int or str, optional
        The stage at whose end the rows that give none were zeroed.
    delimiter : str, optional
        The character between columns.
    decimal : str, optional
        The decimal mark, "." or ",".
    sheet : str or int, optional
        A workbook's sheet, by its name or its number from 0.
    terrain : list of (float, float), optional
        That of the ground. A `depth` counts down from it, and a point with no level is on it. The default is y = 0.
    warn : bool, default True
        Whether doubts are raised, as well as left in `warnings`.

    Returns
    -------
    Readings
        In metres, with `ux` positive to the right, `uy` upwards and convergence for shortening. Its `notes` say what
        was assumed or passed over.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous. The message names the line, or the option that settles it.

    Warns
    -----
    AccuracyWarning
        For each of the `warnings`, such as settlements that seem to have the other sign.

    Examples
    --------
    >>> rows = [(0, 31.2), (9, 20.5), (18, 4.1)]
    >>> np.savetxt("levels.csv", rows, "%g", ",", header="offset (m),settlement (mm)", comments="")
    >>> ob.read_readings("levels.csv").value.round(4).tolist()
    [-0.0312, -0.0205, -0.0041]
    """
    path = as_path(path)
    options = ReadOptions(units=units, columns=columns, delimiter=delimiter, decimal=decimal, sheet=sheet)
    with Checks() as check:
        if coordinate_units is not None:
            check.choice("coordinate_units", coordinate_units, METRES_PER)
        benchmark = relative_to if isinstance(relative_to, str | None) else check.point("relative_to", relative_to)
        surface = LEVEL_SURFACE if terrain is None else Surface(Horizon(checked_polyline(check, "terrain", terrain)))
    remarks = Remarks()
    try:
        tables = tables_of(path, options, remarks)
        readings = readings_of(tables, Units(units, coordinate_units, decimal), benchmark, remarks, surface)
    except InputError as error:
        raise error.within("" if path.name in str(error) else path.name) from None
    if warn:
        warn_of(readings.warnings)
    return readings if since is None else readings.zeroed_at(since)
