"""From surveyed points, in any order, to a polyline with one level for each x and few enough points to mesh."""

import numpy as np
import shapely
from numpy.lib.stride_tricks import sliding_window_view

from overbreak.arrays import Real

DENSE = 60  # points. Fewer were chosen one by one, and are all kept. More are thinned to about this many or fewer.
LEAST_TOLERANCE = 0.05  # m, by default: 1 kPa of overburden
SCATTERS_ALLOWED = 3  # the default tolerance, in standard deviations of the scatter, which it then does not follow
WIDENING = 1.25  # of the default tolerance, while it leaves too many points
MEDIAN_WINDOWS = (5, 11, 31)  # points
WIDEST_WINDOW = 1.0  # m. The median of a wider one would cut off ridges and fill ditches.
STEP_SCATTERS = 10  # levels at one x that differ by this many standard deviations are a step, and not noise
LEAST_STEP = 0.1  # m
STEP_LEAN = 0.05  # the width of a vertical step, over its height
SAME_X = 6  # decimals of a metre
MEDIAN_OF_NORMAL = 0.6745  # the median size of a standard normal variable


def polyline_through(rows: Real, tolerance: float | None, notes: list[str]) -> tuple[Real, float]:
    """The polyline, and its greatest distance from a point. What was done goes to `notes`."""
    rows = np.unique(np.column_stack([rows[:, 0].round(SAME_X), rows[:, 1]]), axis=0)
    is_dense = len(rows) > DENSE
    line = _one_level_each(rows, notes)
    if len(line) < 2 or tolerance == 0 or (tolerance is None and not is_dense):
        return line, 0.0
    if is_dense:
        line = _running_median(line)
    if tolerance is None:
        tolerance = max(LEAST_TOLERANCE, SCATTERS_ALLOWED * _scatter(line))
        while len(_simplified(line, tolerance)) > DENSE:
            tolerance *= WIDENING
    line = _simplified(line, tolerance)
    distances = shapely.distance(shapely.points(rows), shapely.LineString(line))
    notes.append(
        f"{len(rows):,} points were thinned to {len(line)}, with a tolerance of {tolerance:.2g} m. They lie "
        f"{np.sqrt(np.mean(distances**2)):.2g} m from the line (rms), and at most {distances.max():.2g} m."
    )
    return line, float(distances.max())


def _scatter(line: Real) -> float:
    """The standard deviation of the levels, from how far each lies off the chord between its neighbours."""
    if len(line) <= DENSE:
        return 0.0
    x, y = line.T
    share = (x[1:-1] - x[:-2]) / (x[2:] - x[:-2])
    off_chord = y[1:-1] - (1 - share) * y[:-2] - share * y[2:]
    gain = np.sqrt(1 + share**2 + (1 - share) ** 2)
    return float(np.median(np.abs(off_chord) / gain) / MEDIAN_OF_NORMAL)


def _one_level_each(rows: Real, notes: list[str]) -> Real:
    """Sorted rows that share an x are repeated shots, or else the top and the foot of a wall."""
    x, first, counts = np.unique(rows[:, 0], return_index=True, return_counts=True)
    levels = rows[:, 1]
    low, high = levels[first], levels[first + counts - 1]
    middle = (levels[first + (counts - 1) // 2] + levels[first + counts // 2]) / 2
    line = np.column_stack([x, middle])
    least_step = max(LEAST_STEP, STEP_SCATTERS * _scatter(line))

    before, after = np.append(middle[0], middle[:-1]), np.append(middle[1:], middle[-1])
    is_step = high - low > least_step
    if len(line) > DENSE:  # where the ground is at one level on both sides, it is a post or a bad shot
        is_step &= np.abs(after - before) > (high - low) / 2
    room = np.minimum(np.diff(x, prepend=-np.inf), np.diff(x, append=np.inf)) / 3
    half_width = np.minimum(STEP_LEAN * (high - low) / 2, room)
    rises = after >= before
    starts = np.column_stack([x - half_width, np.where(rises, low, high)])[is_step]
    ends = np.column_stack([x + half_width, np.where(rises, high, low)])[is_step]

    if repeats := int(((counts > 1) & ~is_step).sum()):
        notes.append(f"{repeats:,} x had several levels, of which the median was taken.")
    if is_step.any():
        notes.append(
            f"{is_step.sum():,} vertical step(s), the first at x = {x[is_step][0]:g}, were given a slight lean."
        )
    line = np.vstack([line[~is_step], starts, ends])
    return line[line[:, 0].argsort()] if len(x) > 1 else line[:1]


def _running_median(line: Real) -> Real:
    """It takes out noise and stray shots, and leaves slopes and steps as they are."""
    x, y = line.T
    smooth = y.copy()
    for size in (size for size in MEDIAN_WINDOWS if size <= len(x)):
        is_narrow = x[size - 1 :] - x[: len(x) - size + 1] <= WIDEST_WINDOW
        middles = size // 2 + np.flatnonzero(is_narrow)
        smooth[middles] = np.median(sliding_window_view(y, size)[is_narrow], axis=1)
    return np.column_stack([x, smooth])


def _simplified(line: Real, tolerance: float) -> Real:
    """By Douglas and Peucker's method, which keeps some of the points as they are."""
    simple = shapely.simplify(shapely.LineString(line), tolerance, preserve_topology=False)
    return np.asarray(shapely.get_coordinates(simple))
