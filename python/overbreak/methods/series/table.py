"""The table of Eq. 6.3 over the whole annulus, from which `at` interpolates. pyx/series/annulus.pyx reads it."""

import math

import numpy as np

from overbreak._core.series import TABLE_CELL, TABLE_MARGIN, Evaluator, set_table_rows
from overbreak.arrays import Real
from overbreak.methods.series.evaluation import FourierSums, sample_map
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.parallel import in_chunks

# These sizes hold the error of interpolation to about 1e-5 of the peak.
ROW_DENSITY = 8  # rows, over the square root of N ln(1 / alpha)
MIN_ROWS = 32
MAX_ROWS = 256
COLUMNS_PER_TERM = 10  # so ten to a wavelength of the highest order
MIN_COLUMNS = 256
COLUMN_MULTIPLE = 32  # makes a good length for an FFT

CIRCLES_IN_CHUNK = 6  # few enough for their samples to stay in the cache
MIN_THREADED_CELLS = 200_000  # a smaller table is filled before the cores could be counted


def tabulate(mapping: ConformalMap, sums: FourierSums, angles: Angles, workers: int | None) -> Evaluator:
    """Sample the sums on circles that cover the annulus. `angles` are those at which the map gives f_l."""
    radii = _row_radii(mapping.alpha, sums.terms)
    least_columns = max(COLUMNS_PER_TERM * sums.terms, MIN_COLUMNS)
    columns = Angles(COLUMN_MULTIPLE * math.ceil(least_columns / COLUMN_MULTIPLE))
    table = np.empty((len(radii), columns.count + 1 + 2 * TABLE_MARGIN), TABLE_CELL)

    def fill_rows(rows: slice) -> None:
        circles = sample_map(mapping, radii[rows], angles)
        coupling = angles.coefficients(circles.coupling, 2 * sums.terms)
        set_table_rows(sums.sample(radii[rows], coupling, columns), table[rows])

    if workers is None and table.size < MIN_THREADED_CELLS:
        workers = 1
    in_chunks(fill_rows, len(radii), workers, CIRCLES_IN_CHUNK)
    return Evaluator(mapping, table)


def _row_radii(alpha: float, terms: int) -> Real:
    """From the surface to the wall. They crowd towards both, where the high powers of rho live.

    With rho = alpha^u, the rows are evenly spaced in v = sqrt(u) - sqrt(1 - u).
    """
    log_alpha = math.log(alpha)
    wanted_rows = math.ceil(ROW_DENSITY * math.sqrt(-log_alpha * terms))
    rows = min(MAX_ROWS, max(MIN_ROWS, wanted_rows))
    v = np.arange(-TABLE_MARGIN, rows + TABLE_MARGIN + 1) * (2 / rows) - 1
    twice_u = 1 + v * np.sqrt(2 - v**2)
    return np.asarray(np.exp(log_alpha * twice_u / 2))
