"""The six result files of the authors' program, in its layout. docs/fortran.md lists their columns."""

from pathlib import Path

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.methods.series import Series
from overbreak.methods.series.solution import SeriesSolution
from overbreak.results.solution import Solution

MM_PER_M = 1000
# The authors' files hold curves that are ready to draw, at these scales.
KPA_PER_M_DRAWN = 1000
WALL_MAGNIFICATION = 10


def write_legacy_files(solution: Solution, folder: Path) -> None:
    """For a solution in m and kPa."""
    if not isinstance(solution, SeriesSolution) or not isinstance(solution.method, Series):
        raise InputError('The authors\' files hold the samples of Series. Set name = "series" under [method].')
    wall = solution.wall()
    surface = solution.surface()
    z = wall.x + 1j * wall.y
    ray = (z - solution.mapping.center) / np.abs(z - solution.mapping.center)
    stressed = z + ray * wall.hoop / KPA_PER_M_DRAWN
    moved_x = wall.x + WALL_MAGNIFICATION * wall.ux
    moved_y = wall.y + WALL_MAGNIFICATION * wall.uy
    s = wall.s - wall.s[0]
    fraction = s / (s[-1] + abs(z[-1] - z[0]))

    def closed(*columns: Real) -> Real:
        rows = np.column_stack(columns)
        return np.vstack([rows, rows[:1]])

    def from_infinity(values: Real) -> Real:
        rows = np.column_stack([surface.x, surface.y, surface.x, values])
        return np.vstack([np.zeros(4), rows[::-1]])  # the row of zeros stands for the point at infinity

    run = f"N0-{solution.method.terms}"
    tables = {
        "salpha-analytical": np.column_stack([fraction, wall.sxx, wall.syy, wall.sxy]),
        "galpha-analytical": np.column_stack([fraction, MM_PER_M * wall.ux, MM_PER_M * wall.uy]),
        f"salpha-{run}": closed(wall.x, wall.y, stressed.real, stressed.imag),
        f"galpha-{run}": closed(wall.x, wall.y, moved_x, moved_y),
        f"s1-{run}": from_infinity(surface.sxx),
        f"g1-{run}": from_infinity(surface.y + MM_PER_M * surface.uy),
    }
    for name, rows in tables.items():
        line = ",".join(["%12.6f"] * rows.shape[1]) + "\n"
        text = line * len(rows) % tuple(rows.ravel().tolist())  # all at once, as np.savetxt is slow
        (folder / f"{name}.csv").write_text(text, encoding="ascii")
