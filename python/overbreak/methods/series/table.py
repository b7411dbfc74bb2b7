"""The table of Eq. 6.3 over the whole annulus, from which `at` interpolates. pyx/series/annulus.pyx reads it."""

import math
import threading

import numpy as np

from overbreak._core.series import TABLE_CELL, TABLE_MARGIN, Evaluator, set_table_rows
from overbreak.arrays import Flags, Real
from overbreak.methods.series.evaluation import FourierSums, sample_map
from overbreak.methods.series.fourier import Angles
from overbreak.methods.series.mapping import ConformalMap
from overbreak.parallel import in_chunks
from overbreak.results.components import Components

# These sizes hold the error of interpolation to about 1e-5 of the peak.
ROW_DENSITY = 8  # rows, over the square root of N ln(1 / alpha)
MIN_ROWS = 32
MAX_ROWS = 256
COLUMNS_PER_TERM = 10  # so ten to a wavelength of the highest order
MIN_COLUMNS = 256
COLUMN_MULTIPLE = 32  # makes a good length for an FFT

ROWS_IN_BAND = 6  # few enough for their samples to stay in the cache
MIN_THREADED_CELLS = 200_000  # a smaller table is filled before the cores could be counted


class Table:
    """The sums on circles that cover the annulus. `angles` are those at which the map gives f_l.

    It is filled in bands of rows, each when it is first needed: a summary reads only near the wall and the surface.
    No value depends on the order of filling, and threads may share it.
    """

    def __init__(self, mapping: ConformalMap, sums: FourierSums, angles: Angles) -> None:
        self._mapping = mapping
        self._sums = sums
        self._angles = angles
        self._radii = _row_radii(mapping.alpha, sums.terms)
        least_columns = max(COLUMNS_PER_TERM * sums.terms, MIN_COLUMNS)
        self._columns = Angles(COLUMN_MULTIPLE * math.ceil(least_columns / COLUMN_MULTIPLE))
        self._cells = np.empty((len(self._radii), self._columns.count + 1 + 2 * TABLE_MARGIN), TABLE_CELL)
        self._evaluator = Evaluator(mapping, self._cells)
        self._empty_bands = set(range(math.ceil(len(self._radii) / ROWS_IN_BAND)))
        self._lock = threading.Lock()

    def complete(self, workers: int | None) -> None:
        """Fill every band."""
        if workers is None and self._cells.size < MIN_THREADED_CELLS:
            workers = 1
        with self._lock:
            bands = sorted(self._empty_bands)
            in_chunks(lambda part: self._fill_band(bands[part.start]), len(bands), workers, chunk=1)

    def read(self, x: Real, y: Real, in_ground: Flags, near_ground: Flags, out: Components) -> None:
        """Write the induced field at the points that are near the ground to `out`, and NaN at the others."""
        if self._empty_bands:
            is_read = near_ground.astype(bool)
            rows = self._evaluator.rows_at(x[is_read], y[is_read]).astype(int)
            reached = rows[:, None] + np.arange(-TABLE_MARGIN, TABLE_MARGIN + 1)
            with self._lock:
                for band in self._empty_bands.intersection((reached // ROWS_IN_BAND).ravel().tolist()):
                    self._fill_band(band)
        self._evaluator.fill(x, y, in_ground, near_ground, out)

    def _fill_band(self, band: int) -> None:
        rows = slice(band * ROWS_IN_BAND, (band + 1) * ROWS_IN_BAND)
        radii = self._radii[rows]
        circles = sample_map(self._mapping, radii, self._angles)
        coupling = self._angles.coefficients(circles.coupling, 2 * self._sums.terms)
        set_table_rows(self._sums.sample(radii, coupling, self._columns), self._cells[rows])
        self._empty_bands.remove(band)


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
