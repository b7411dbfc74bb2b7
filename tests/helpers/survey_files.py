"""A known wall, and ways to write it into files."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

import overbreak as ob

WIDTH, WALL_HEIGHT = 7.0, 3.0
AREA = WIDTH * WALL_HEIGHT + np.pi * WIDTH**2 / 8
FOOT = 0.3048


def wall(count=80, scale=1.0, noise=0.0, seed=0):
    """Points evenly round a half circle on straight walls, anticlockwise from the right foot."""
    radius = WIDTH / 2
    arc = radius * np.exp(1j * np.linspace(0, np.pi, 400)) + 1j * WALL_HEIGHT
    outline = np.r_[radius, arc, -radius, radius]
    length = np.r_[0, np.abs(np.diff(outline)).cumsum()]
    z = scale * np.interp((np.arange(count) + 0.5) / count * length[-1], length, outline)
    return np.column_stack([z.real, z.imag]) + np.random.default_rng(seed).normal(0, noise, (count, 2))


def on_grid(points, along=0.0, bearing=35.0):
    """(east, north, up) of a section that lies `along` a straight drive."""
    ahead = np.exp(1j * np.radians(90 - bearing))
    plan = 4200 + 7300j + ahead * (along - 1j * points[:, 0])
    return np.column_stack([plan.real, plan.imag, points[:, 1] + 55])


def rows_of(*columns, separator=",", decimal="."):
    """Lines of text from arrays of numbers and lists of text."""
    cells = []
    for column in columns:
        if isinstance(column, np.ndarray):
            form = "{:d}" if column.dtype.kind == "i" else "{:.4f}"
            table = column.reshape(len(column), -1)
            cells += [[form.format(value).replace(".", decimal) for value in values] for values in table.T]
        else:
            cells.append(list(column))
    return "".join(separator.join(row) + "\n" for row in zip(*cells, strict=True))


def saved(folder: Path, content, name="survey.txt"):
    """The path of a file of text, or of a workbook if the content is a list of rows."""
    if isinstance(content, list):
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(folder / "survey.xlsx")
        return folder / "survey.xlsx"
    (folder / name).write_bytes(content.encode())
    return folder / name


def assert_wall(profile, scale=1.0):
    """The right size, and the right way up: the centroid lies below mid-height."""
    left, bottom, right, top = profile.bounds
    assert profile.area == pytest.approx(AREA * scale**2, rel=3e-3)
    assert (right - left, top - bottom) == pytest.approx((scale * WIDTH, scale * (WALL_HEIGHT + WIDTH / 2)), abs=0.03)
    assert profile.centroid[1] - bottom < 0.48 * (top - bottom)


def assert_sections(path, scales, **options):
    """`scales` gives each section's size by its id."""
    sections = ob.read_sections(path, **options)
    assert list(sections) == list(scales)
    for key, scale in scales.items():
        assert_wall(sections[key], scale)
