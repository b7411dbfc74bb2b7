"""The regions whose points a user leaves out."""

from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex, Mask
from overbreak.checks import Checks, shown
from overbreak.geometry.profile import Profile

FORMS = "Give a circle [x, y, radius], a box [xmin, ymin, xmax, ymax], or a polygon's rows [[x, y], ...]."


def _depth(value: Any) -> int:
    """How many lists deep the first number lies."""
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    return 1 + _depth(value[0]) if is_list and len(value) else 0


def _as_regions(exclude: Any) -> list[Any]:
    """One region may stand for a list of one."""
    if exclude is None or (isinstance(exclude, list | tuple) and not exclude):
        return []
    if not _depth(exclude) or (_depth(exclude) == 1 and not isinstance(exclude[0], Profile)):
        return [exclude]
    is_polygon = _depth(exclude) == 2 and len(exclude[0]) == 2
    return [exclude] if is_polygon else list(exclude)


def _within(region: Any, z: Complex, check: Checks, name: str) -> Mask:
    """Which points lie in a region, or on its edge."""
    if isinstance(region, Profile):
        return region.distance(z.real, z.imag) <= 0
    faults = len(check.faults)
    values = check.array(name, region, 2, at_least=3) if _depth(region) == 2 else check.array(name, region)
    if len(check.faults) > faults:
        check.faults[-1] = f"{name} is {shown(region)}. {FORMS}"
    elif values.ndim == 2:
        return np.asarray(shapely.intersects_xy(shapely.make_valid(shapely.polygons(values)), z.real, z.imag))
    elif len(values) == 3 and values[2] > 0:
        return np.asarray(np.abs(z - complex(*values[:2])) <= values[2])
    elif len(values) == 4 and (values[:2] < values[2:]).all():
        left, low, right, high = values
        return np.asarray((z.real >= left) & (z.real <= right) & (z.imag >= low) & (z.imag <= high))
    else:
        check.fail(f"{name} is {shown(region)}. {FORMS}")
    return np.zeros(len(z), bool)


def within_any(exclude: Any, z: Complex, check: Checks) -> Mask:
    """Which points lie in a region, or in one of a list of them."""
    inside = np.zeros(len(z), bool)
    for number, region in enumerate(_as_regions(exclude)):
        inside |= _within(region, z, check, f"exclude[{number}]")
    return inside
