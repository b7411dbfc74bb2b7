"""Filled contours of one quantity in the ground, as polygons."""

import math
from typing import Any

import numpy as np
from contourpy import FillType, contour_generator
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from scipy.ndimage import distance_transform_edt

from overbreak.arrays import Mask, Real
from overbreak.results import quantities
from overbreak.results.field import Field
from overbreak.results.grid import Window
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Solution

GRID_POINTS = 26_000
BANDS = 12
LEFT_OUT = 0.1  # percent of the points at each end of the scale, so that a corner's peak does not flatten the rest
OFFERED = ("max_shear", "sigma3", "sigma1", "sxx", "syy", "sxy", "displacement", "uy", "ux")
FACTOR_LEVELS = (0, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10)
FACTOR_SHADES = (0.0, 0.1, 0.22, 0.55, 0.62, 0.7, 0.78, 0.86, 0.95)  # of a map from red to blue, with a leap at 1
YIELD_COLOURS = {"elastic": "#e8e4da", "shear": "#E69F00", "tension": "#56B4E9", "both": "#CC79A7"}


def offered(solution: Solution, reporting: Reporting) -> dict[str, str]:
    """The quantities that can be drawn, with their labels. The first is the default."""
    names = ["yielded"] * solution.problem.ground.plastic + ["strength_factor"] * bool(reporting.strength)
    labels = {name: quantities.axis_label(name, reporting.compression_positive)[0] for name in (*names, *OFFERED)}
    return labels | ({"yielded": "zone that has yielded"} if "yielded" in labels else {})


def shown_values(field: Field, name: str, reporting: Reporting) -> Real:
    """In the unit of its label."""
    _, factor = quantities.axis_label(name)
    return factor * quantities.values(field, name, reporting.compression_positive, reporting.strength)


def contours(solution: Solution, reporting: Reporting, name: str, window: Window) -> list[dict[str, Any]]:
    """Bands from low to high, each with its `colour`, its `label`, and its `rings` as flat lists of x and y."""
    left, bottom, right, top = window
    columns = min(max(round(math.sqrt(GRID_POINTS * (right - left) / (top - bottom))), 2), GRID_POINTS // 2)
    x, y = np.linspace(left, right, columns), np.linspace(bottom, top, GRID_POINTS // columns)
    field = solution.at(x[None, :], y[:, None], warn=False)
    values = shown_values(field, name, reporting)
    is_ground = ~np.isnan(values) & ~_in_rings(field)
    if not is_ground.any():
        return []
    levels, colours, labels = _scale(name, values[is_ground])
    # The air, the openings and the rings are drawn over this, so the ground's values run on under their edges.
    nearest = distance_transform_edt(~is_ground, return_distances=False, return_indices=True)
    hair = 1e-9 * (levels[-1] - levels[0])
    values = values[tuple(nearest)].clip(levels[0] + hair, levels[-1] - hair)
    filled: Any = contour_generator(x, y, values, fill_type=FillType.OuterOffset).multi_filled(levels)
    decimals = 4 - math.floor(math.log10(right - left))
    bands = []
    for (polygons, offsets), colour, label in zip(filled, colours, labels, strict=True):
        rings = [
            ring for points, starts in zip(polygons, offsets, strict=True) for ring in np.split(points, starts[1:-1])
        ]
        bands.append(
            {"colour": colour, "label": label, "rings": [ring.round(decimals).ravel().tolist() for ring in rings]}
        )
    return bands


def _in_rings(field: Field) -> Mask:
    if field.region is None:
        return np.zeros(field.shape, bool)
    return np.asarray(np.array([region.is_ring for region in field.regions])[field.region])


def _scale(name: str, values: Real) -> tuple[Real, list[str], list[str]]:
    """The bands' limits, and each band's colour and label."""
    if name == "yielded":
        return np.arange(len(YIELD_COLOURS) + 1) - 0.5, list(YIELD_COLOURS.values()), list(YIELD_COLOURS)
    if name == "strength_factor":
        levels, colours = np.array(FACTOR_LEVELS, float), colormaps["RdYlBu"](FACTOR_SHADES)
    else:
        low, high = np.percentile(values, [LEFT_OUT, 100 - LEFT_OUT])
        levels = np.asarray(MaxNLocator(BANDS).tick_values(low, high))
        colours = colormaps["viridis_r" if -low > high else "viridis"](np.linspace(0.08, 1, len(levels) - 1))
    return levels, [to_hex(colour) for colour in colours], [f"{level + 0.0:.6g}" for level in levels[:-1].round(12)]
