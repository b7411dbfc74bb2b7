"""What the tests of studies share."""

import csv
from pathlib import Path

import overbreak as ob

GROUND = {"young": 3e5, "poisson": 0.25, "unit_weight": 24, "k0": 0.7}
CIRCLE = {"shape": "circle", "center": [0, -15], "radius": 4}


def circle_study(sweep, **tables):
    return ob.Study({"ground": GROUND, "opening": [CIRCLE], **tables, "study": {"sweep": sweep}})


def rows(folder):
    with Path(folder, "results.csv").open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def keep_rows(folder, count):
    """Leave the folder as if its study had been stopped."""
    path = Path(folder, "results.csv")
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[: 1 + count]))
