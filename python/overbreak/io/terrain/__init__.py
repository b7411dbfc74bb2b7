"""The terrain, or the top of a layer, from a survey or CAD file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.checks import Checks
from overbreak.errors import InputError, warn_of
from overbreak.io.terrain.options import TerrainOptions
from overbreak.io.text import FilePath, as_path
from overbreak.io.toml_tables import call
from overbreak.problem.horizons import Polyline

__all__ = ["Terrain", "TerrainOptions", "load_terrain", "read_terrain"]

WIDEST_IN_METRES = 5000.0  # a wider section with no unit stated is more likely in mm
FAR_FROM_LINE = 0.5  # m: 10 kPa of overburden


@dataclass(frozen=True)
class Terrain:
    """A line across the site, as `read_terrain` gives it.

    Attributes
    ----------
    points : tuple of (float, float)
        In m, from left to right. Give them as `Ground`'s `terrain`, or as a `Layer`'s `top`.
    notes : tuple of str
        What was assumed, passed over or thinned.
    warnings : tuple of str
        The reader's doubts.
    """

    points: Polyline
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def read_terrain(path: FilePath, **options: Any) -> Terrain:
    """The ground's surface, or the top of a layer, from a survey or CAD file.

    The points may come in any order. Repeated shots at one x are merged, and a vertical step is given a slight lean.

    Parameters
    ----------
    path : str or path
        Delimited text, an Excel workbook or DXF.
    **options
        Any of the following.

    Other Parameters
    ----------------
    origin : (float, float), default (0, 0)
        The point of the file's frame that becomes (0, 0), in m. By default site levels stay as they are.
    tolerance : float, optional
        How far the line may be from the survey, in m, once its noise is taken out. 0 keeps every point. By default
        up to 60 points are all kept, and more are thinned to 60 or fewer, with a tolerance of at least 0.05 m.
    section : str or float, optional
        The chainage to take from a table of many cross-sections.
    layer : str, optional
        The layer of a drawing to read.
    units, columns, delimiter, decimal, sheet : optional
        As for `read_profile`.

    Returns
    -------
    Terrain
        Its `points` are in m, and its `notes` say what was assumed and how far it was thinned.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous. The message names the line, or the option that settles it.

    Warns
    -----
    AccuracyWarning
        For each of its `warnings`, such as a point that lies far from the thinned line.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("hill.csv").write_text("offset,level\\n30,112\\n-20,100\\n5,103.5\\n")
    >>> terrain = ob.read_terrain("hill.csv", origin=(0, 100))
    >>> terrain.points
    ((-20.0, 0.0), (5.0, 3.5), (30.0, 12.0))
    >>> ground = ob.Ground(500e3, 0.3, 23, k0=0.5, base=-50, terrain=terrain.points)
    """
    with Checks() as check:
        settings = call(check, "options", TerrainOptions, options)
    assert settings is not None
    terrain = load_terrain(as_path(path), settings)
    warn_of(terrain.warnings)
    return terrain


def load_terrain(path: Path, options: TerrainOptions) -> Terrain:
    """As `read_terrain`, but doubts are only left in its `warnings`."""
    try:
        return _terrain_of(path, options)
    except InputError as error:
        raise error.within("" if path.name in str(error) else path.name) from None


def _terrain_of(path: Path, options: TerrainOptions) -> Terrain:
    from overbreak.io.terrain.points import points_of  # late, as both load Shapely
    from overbreak.io.terrain.thinning import polyline_through

    rows, unit_stated, notes, warnings = points_of(path, options)
    if not unit_stated:
        if (width := np.ptp(rows[:, 0])) > WIDEST_IN_METRES:
            raise InputError(
                f"The line is {width:.6g} wide and no unit is stated, which is implausible in metres. "
                'Say which unit it is, such as units="mm".'
            )
        notes.append("No unit is stated, so metres were assumed.")
    line, farthest = polyline_through(rows - options.origin, options.tolerance, notes)
    if len(line) < 2:
        raise InputError("There are not two points at different x. Check that it is the right file.")
    if farthest > max(FAR_FROM_LINE, 2 * (options.tolerance or 0)):
        warnings.append(
            f"A point lies {farthest:.2g} m from the thinned line. If it is ground, and not a tree or a bad shot, "
            "give a smaller tolerance, or 0 to keep every point."
        )
    return Terrain(tuple((x, y) for x, y in line.tolist()), tuple(notes), tuple(warnings))
