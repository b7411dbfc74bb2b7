"""The arithmetic that a study's findings share."""

import math
from typing import Any

import numpy as np

from overbreak.arrays import Real

PERCENTILES = (5, 25, 50, 75, 95)
LISTED = 5  # cases in each ranking, and in the lists of errors and warnings
CONFIDENCE = 0.95  # of the interval round a probability
MIN_BINS = 5
MAX_BINS = 50
HISTOGRAM_DECIMALS = 9  # values that differ only by rounding have no range to split into bins


def number_in(cell: str) -> float:
    """NaN for a cell that holds none."""
    try:
        return float(cell)
    except ValueError:
        return math.nan


def probability(hits: int, trials: int) -> dict[str, Any]:
    """The share of the trials, and its Clopper-Pearson interval."""
    from scipy.stats import binomtest

    interval = binomtest(hits, trials).proportion_ci(CONFIDENCE)
    return {
        "probability": hits / trials,
        "interval_95": [float(interval.low), float(interval.high)],
        "of_cases": trials,
    }


def finite_percentiles(columns: dict[str, Real]) -> dict[str, dict[int, float]]:
    """Of each column, over its finite values. A column with none is left out."""
    found = {}
    for name, values in columns.items():
        finite = values[np.isfinite(values)]
        if len(finite):
            found[name] = dict(zip(PERCENTILES, np.percentile(finite, PERCENTILES).tolist(), strict=True))
    return found


def least_few(values: Real) -> list[int]:
    """The numbers of the cases with the least finite values, least first."""
    order = np.argsort(values, kind="stable")
    return [int(k) for k in order[:LISTED] if np.isfinite(values[k])]


def histogram_of(values: Real) -> tuple[Real, int]:
    """The values that a histogram can show, and its number of bins."""
    finite = values[np.isfinite(values)].round(HISTOGRAM_DECIMALS)
    return finite, min(MAX_BINS, MIN_BINS + math.isqrt(len(finite)))
