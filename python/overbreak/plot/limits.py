"""Scales that the notches and corners of a rough wall do not set."""

import numpy as np

from overbreak.arrays import Mask, Real
from overbreak.geometry.profile import Profile
from overbreak.problem import Problem
from overbreak.results.extremes import clear_of_corners
from overbreak.results.grid import Grid
from overbreak.results.standoff import standoff_distance, standoff_leads

SKIN = 0.5  # of the default standoff: the ground whose stress belongs to a rough wall's detail
TRIMMED_PERCENT = 2  # of a rough wall's length, at each end of a scale
HEADROOM = 0.3  # of a scale's range, for the values that did not set it
MARGIN = 0.05  # of a scale's range, beyond the curves, as Matplotlib leaves by default


def beyond_skin(problem: Problem, grid: Grid) -> Mask:
    """The points of a grid that are not just behind a rough or cornered wall."""
    depths = [
        SKIN * standoff_distance(opening) if standoff_leads(opening.profile) else 0.0 for opening in problem.openings
    ]
    return grid.distance >= np.array(depths or [0.0])[grid.nearest]


def wall_range(profile: Profile, s: Real, values: Real) -> tuple[float, float]:
    """The least and greatest of values at arc lengths s, without the corners and spikes of a rough wall."""
    clear = clear_of_corners(profile, s)
    if not (standoff_leads(profile) and clear.any()):
        return float(values.min()), float(values.max())
    # Samples crowd where stress peaks, so each counts by the length that it stands for.
    low, high = np.percentile(
        values[clear], (TRIMMED_PERCENT, 100 - TRIMMED_PERCENT), weights=np.gradient(s)[clear], method="inverted_cdf"
    )
    return float(low), float(high)


def axis_limits(curves: list[tuple[Profile, Real, Real]]) -> tuple[float, float] | None:
    """For curves given as the arguments of `wall_range`. None if the plain limits will do."""
    ranges = np.array([wall_range(*curve) for curve in curves])
    spread = np.ptp(ranges)
    if not (spread and any(standoff_leads(profile) for profile, _, _ in curves)):
        return None
    drawn = np.concatenate([values for _, _, values in curves])
    low = max(drawn.min() - MARGIN * spread, ranges.min() - HEADROOM * spread)
    high = min(drawn.max() + MARGIN * spread, ranges.max() + HEADROOM * spread)
    return float(low), float(high)
