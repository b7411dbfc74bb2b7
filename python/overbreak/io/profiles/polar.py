"""Angles as they are written, and points from angles and distances."""

import re

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError
from overbreak.io.profiles.cells import Stored, bad_cell, is_number
from overbreak.io.profiles.sections import ANGLE_ZEROS, ReadOptions

_PART = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([-+]?) ?{_PART}(?: ?[°d度:-] ?| |$)(?:{_PART}(?: ?['m分:-] ?| |$)(?:{_PART} ?(?:\"|''|s|秒)?)?)?", re.IGNORECASE
)
_DOTTED = re.compile(r"([-+]?)(\d+)\.(\d\d)\.(\d\d(?:\.\d+)?)")
# This many different fractions that all read as minutes and seconds are unlikely to be decimals.
TELLING_FRACTIONS = 10


def are_sexagesimal(cells: list[str]) -> bool:
    """Whether the cells mark their minutes, as 7°30'15", 7d30m15s, 7:30:15, 7-30-15, 7 30 15 and 7.30.15 do."""
    marked = re.compile(r"\d ?[°度:]|\d[d -]\d\d?[m -]|\dd$|^\d+\.\d\d\.\d\d")
    return any(not isinstance(cell, Stored) and marked.search(cell) for cell in cells[:1000])


def sexagesimal_degrees(cells: list[str], lines: list[int], name: str) -> Real:
    """Cells of degrees, minutes and seconds, in decimal degrees."""
    angles = np.empty(len(cells))
    for row, cell in enumerate(cells):
        found = _DOTTED.fullmatch(cell) or _SEXAGESIMAL.fullmatch(cell)
        parts = [float(part.replace(",", ".")) for part in found.groups("0")[1:]] if found else []
        if not found or parts[1] >= 60 or parts[2] > 60:  # seconds may be rounded up to 60
            raise bad_cell(cell, lines[row], name, "an angle in degrees, minutes and seconds")
        degrees, minutes, seconds = parts
        angles[row] = (degrees + minutes / 60 + seconds / 3600) * (-1 if found[1] == "-" else 1)
    return angles


def unpacked_degrees(packed: Real) -> Real:
    """From D.MMSS. It is NaN where the minutes or the seconds pass 60."""
    degrees, rest = np.divmod(np.round(np.abs(packed) * 1e4, 4), 1e4)
    minutes, seconds = np.divmod(rest, 100)
    angles = np.sign(packed) * (degrees + minutes / 60 + seconds / 3600)
    return np.where((minutes < 60) & (seconds <= 60), angles, np.nan)


def look_packed(angles: Real, cells: list[str]) -> bool:
    """Whether angles that are said to be degrees read as D.MMSS more often than chance allows."""
    unpacked = unpacked_degrees(angles)
    if np.isnan(unpacked).any() or not all(map(is_number, cells)):
        return False
    only_then_even = np.ptp(np.diff(unpacked)) < 1e-3 and np.ptp(np.diff(angles)) > 0.1
    return bool(only_then_even or len(np.unique(np.round(np.abs(angles) % 1, 6))) > TELLING_FRACTIONS)


def checked_distances(distances: Real, lines: list[int]) -> Real:
    """The same distances, if all are positive."""
    if distances.min() <= 0:
        raise InputError(f"line {lines[int(distances.argmin())]}: the radius is not positive. Correct or remove it.")
    return distances


def points_in_plane(degrees: Real, radii: Real, options: ReadOptions) -> Real:
    """Rows (x, y) from polar points, with the zero and sense of angle that the options give."""
    angles = np.radians(ANGLE_ZEROS[options.angle_zero] + degrees * (-1 if options.clockwise else 1))
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def points_in_space(bearings: Real, zeniths: Real, distances: Real) -> Real:
    """(east, north, up) from a total station. Bearings run clockwise from north, and both angles are in degrees."""
    reach = distances * np.sin(np.radians(zeniths))
    east = reach * np.sin(np.radians(bearings))
    north = reach * np.cos(np.radians(bearings))
    return np.column_stack([east, north, distances * np.cos(np.radians(zeniths))])
