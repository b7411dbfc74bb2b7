"""The six result files of the authors' program, in its layout. docs/fortran.md lists their columns."""

from pathlib import Path

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.methods.series import Series
from overbreak.methods.series.solution import SeriesSolution
from overbreak.results.solution import Solution


def write_legacy_files(solution: Solution, folder: Path) -> None:
    """For a solution in m and kPa."""
    if not isinstance(solution, SeriesSolution) or not isinstance(solution.method, Series):
        raise InputError('The authors\' files hold the samples of Series. Set name = "series" under [method].')
    wall, surface = solution.wall(), solution.surface()
    z = wall.x + 1j * wall.y
    ray = (z - solution.mapping.center) / np.abs(z - solution.mapping.center)
    stressed = z + ray * wall.hoop / 1000
    s = wall.s - wall.s[0]
    fraction = s / (s[-1] + abs(z[-1] - z[0]))

    def closed(*columns: Real) -> Real:
        rows = np.column_stack(columns)
        return np.vstack([rows, rows[:1]])

    def from_infinity(values: Real) -> Real:
        return np.vstack([np.zeros(4), np.column_stack([surface.x, surface.y, surface.x, values])[::-1]])

    run = f"N0-{solution.method.terms}"
    tables = {
        "salpha-analytical": np.column_stack([fraction, wall.sxx, wall.syy, wall.sxy]),
        "galpha-analytical": np.column_stack([fraction, 1000 * wall.ux, 1000 * wall.uy]),
        f"salpha-{run}": closed(wall.x, wall.y, stressed.real, stressed.imag),
        f"galpha-{run}": closed(wall.x, wall.y, wall.x + 10 * wall.ux, wall.y + 10 * wall.uy),
        f"s1-{run}": from_infinity(surface.sxx),
        f"g1-{run}": from_infinity(surface.y + 1000 * surface.uy),
    }
    for name, rows in tables.items():
        np.savetxt(folder / f"{name}.csv", rows, fmt="%12.6f", delimiter=",")
