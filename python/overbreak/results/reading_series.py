"""Readings sorted into series: those that belong on one curve, such as a row of levels or one borehole."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from overbreak.arrays import Index
from overbreak.problem.boundaries import Surface
from overbreak.results.readings import Readings

SURFACE_REACH = 0.5  # m: a levelling stud may be anchored this far under the pavement
LEAST_IN_A_BOREHOLE = 3  # readings at one x


@dataclass(frozen=True)
class ReadingSeries:
    """Readings of one kind and one period, in order `along` x, y, or their own numbers."""

    kind: str
    period: str
    along: Literal["x", "y", "number"]
    borehole_x: float | None
    entries: Index


def series_of(readings: Readings, surface: Surface) -> list[ReadingSeries]:
    """Each reading is in one. The top of a borehole goes with the surface, if that was read at other points too."""
    groups: dict[tuple[str, str], list[int]] = {}
    for entry, kind in enumerate(readings.kind):
        groups.setdefault((kind, _period(readings, entry)), []).append(entry)
    is_shallow = surface.y_at(readings.x) - readings.y <= SURFACE_REACH
    found = []
    for (kind, period), listed in groups.items():
        rest = np.array(listed)
        if kind != "convergence":
            top = rest[is_shallow[rest]]
            if len(np.unique(readings.x[top])) > 1:
                found.append(ReadingSeries(kind, period, "x", None, top[np.argsort(readings.x[top], kind="stable")]))
                rest = np.setdiff1d(rest, top)
            for x in np.unique(readings.x[rest]):
                hole = rest[readings.x[rest] == x]
                if len(np.unique(readings.y[hole])) >= LEAST_IN_A_BOREHOLE:
                    found.append(ReadingSeries(kind, period, "y", float(x), hole[np.argsort(readings.y[hole])]))
                    rest = np.setdiff1d(rest, hole)
        if len(rest):
            found.append(ReadingSeries(kind, period, "number", None, rest))
    return found


def _period(readings: Readings, entry: int) -> str:
    """In words. It is empty for the whole of the works."""
    ends = {"since": readings.since[entry], "at": readings.stage[entry]}
    return ", ".join(f"{word} stage {stage}" for word, stage in ends.items() if stage is not None)
