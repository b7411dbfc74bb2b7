"""What a table's columns hold, from their values, where the headings are missing or unknown."""

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.grouping.coverage import flatness, is_outline, size_of
from overbreak.io.profiles.grouping.slices import THICK, in_plane, is_level, slice_of, split_slices

# Fewer points than this may be a typed polygon, whose third column is more likely to hold bulges.
MIN_SCAN_POINTS = 40


def could_be_bulges(values: Real) -> bool:
    """Whether a column is short enough, and its values small enough, to be a polygon's bulges."""
    return len(values) <= 500 and bool(values.any() and np.abs(values).max() <= 2.5)


def _are_whole(values: Real) -> bool:
    return bool((values == np.round(values)).all())


def _counts_points(values: Real) -> bool:
    """Running numbers, which may start again in each section."""
    steps = np.diff(values)
    return _are_whole(values) and bool(np.median(steps) == 1 and (values[1:][steps <= 0] <= values[0]).all())


def _names_sections(values: Real) -> bool:
    runs = 1 + np.count_nonzero(np.diff(values))
    return bool(runs == len(np.unique(values)) <= len(values) / 4)


def _may_number_sections(values: Real) -> bool:
    return _are_whole(values) and bool(np.ptp(values)) and _names_sections(values)


def _look_polar(angles: Real, radii: Real) -> bool:
    sweeps = (np.diff(angles) > 0).all() and 180 <= np.ptp(angles) <= 400
    return bool(sweeps and 0 < radii.min() > radii.max() / 5)


def _are_slices(points: Real) -> bool:
    if len(split_slices(points)) > 1:
        return True
    found = slice_of(points, np.ones(len(points), bool), None, keep_all=False)
    return found.thickness < THICK and is_outline(in_plane(points[~found.far]))


def _are_3d(table: Real) -> bool:
    """Whether the first three columns are coordinates. Any others are then colour, intensity or normals."""
    points, third = table[:, :3], table[:, 2]
    if not third.any():
        return table.shape[1] == 3 or is_outline(points[:, :2])
    if table.shape[1] == 3 and flatness(points[:, :2]) < THICK and np.ptp(third) > size_of(points[:, :2]) / 10:
        return True
    if len(points) < MIN_SCAN_POINTS and (is_level(points) or len(points) < 8):
        return False
    if is_level(points) and could_be_bulges(third) and np.mean(third == 0) > 0.2:
        return False
    if _are_whole(points[:, 0]) and not _are_whole(points[:, 1]):  # an id and a coordinate
        return False
    return _are_slices(points)


def _are_2d_scan(table: Real) -> bool:
    """Whether the first two columns are a wall, and the others whole numbers, as colour and intensity are."""
    points, others = table[:, :2], table[:, 2:]
    if len(table) < MIN_SCAN_POINTS or _are_whole(points[:, 0]) or not _are_whole(others):
        return False
    return bool(others.max() > 2) and is_outline(points)


def guess_roles(columns: dict[int, Real]) -> dict[int, str]:
    """Roles for numeric columns, by their positions in the table."""
    left, roles = dict(columns), dict[int, str]()
    while len(left) > 2:
        first, values = next(iter(left.items()))
        if _counts_points(values) and "point" not in roles.values():
            roles[first] = "point"
        elif _names_sections(values) and "section" not in roles.values():
            roles[first] = "section"
        else:
            break
        del left[first]
    table = np.column_stack(list(left.values())) if left else np.empty((0, 0))
    if len(left) == 2 and _look_polar(*table.T):
        raise InputError('The columns look like angle and radius. Say so with columns="angle,radius" (--columns).')
    is_plain = len(left) > 2 and not any(map(_may_number_sections, table.T[2:]))
    if len(left) == 2 or (is_plain and _are_2d_scan(table)):
        return roles | dict(zip(left, "xy", strict=False))
    if is_plain and _are_3d(table):
        return roles | dict(zip(left, "xyz", strict=False))
    raise InputError(
        f"There are {len(columns)} columns of numbers, and no known headings say what they are. Name them in order "
        'with columns= (--columns), such as "x,y,bulge", "point,x,y,z" or "x,y,skip".'
    )
