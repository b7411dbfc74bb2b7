"""The regions whose points a user leaves out."""

from typing import Any

import numpy as np
import shapely

from overbreak.arrays import Complex, Mask, Real
from overbreak.checks import Checks, shown
from overbreak.geometry.outline import outline_of

FORMS = "Give a circle [x, y, radius], a box [xmin, ymin, xmax, ymax], or a polygon's rows [[x, y], ...]."


def _depth(value: Any) -> int:
    """How many lists deep the first number lies."""
    is_list = isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim)
    if is_list and len(value):
        return 1 + _depth(value[0])
    return 0


def _as_regions(exclude: Any) -> list[Any]:
    """One region may stand for a list of one."""
    if exclude is None or (isinstance(exclude, list | tuple) and not exclude):
        return []
    depth = _depth(exclude)
    is_circle_or_box = depth == 1 and outline_of(exclude[0]) is None
    is_polygon = depth == 2 and len(exclude[0]) == 2
    if depth == 0 or is_circle_or_box or is_polygon:
        return [exclude]
    return list(exclude)


def _numbers(region: Any) -> Real | None:
    """A list of finite numbers, or a polygon's rows of them. None for anything else."""
    check = Checks()
    if _depth(region) == 2:
        values = check.array("region", region, columns=2, at_least=3)
    else:
        values = check.array("region", region)
    return None if check.faults else values


def _within(region: Any, z: Complex) -> Mask | None:
    """Which points lie in a region, or on its edge. None if it has no known form."""
    if outline := outline_of(region):
        return outline.project(z - outline.origin).distances <= 0
    values = _numbers(region)
    if values is None:
        return None
    if values.ndim == 2:
        polygon = shapely.make_valid(shapely.polygons(values))
        return np.asarray(shapely.intersects_xy(polygon, z.real, z.imag))
    match values.tolist():
        case [x, y, radius] if radius > 0:
            return np.asarray(np.abs(z - complex(x, y)) <= radius)
        case [xmin, ymin, xmax, ymax] if xmin < xmax and ymin < ymax:
            return np.asarray((z.real >= xmin) & (z.real <= xmax) & (z.imag >= ymin) & (z.imag <= ymax))
    return None


def within_any(exclude: Any, z: Complex, check: Checks) -> Mask:
    """Which points lie in a region, or in one of a list of them."""
    in_any = np.zeros(len(z), bool)
    for number, region in enumerate(_as_regions(exclude)):
        inside = _within(region, z)
        if inside is None:
            check.fail(f"exclude[{number}] is {shown(region)}. {FORMS}")
        else:
            in_any |= inside
    return in_any
