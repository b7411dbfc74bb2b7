"""The settings that `Series` and `ConformalMap` share, and their limits."""

from typing import Any, Protocol

import numpy as np

from overbreak.checks import Checks
from overbreak.results.solution import Method

SPACINGS = ("auto", "paper")
MIN_COLLOCATION = 8
MAX_COLLOCATION = 1000  # each point adds a row and a column to two dense systems
MIN_ASSIGNMENT = 0.05
MAX_ASSIGNMENT = 20


class SeriesSettings(Method, Protocol):
    """What a solution reads of the `Series` that made it. That class says what each setting means."""

    @property
    def terms(self) -> int: ...
    @property
    def harmonics(self) -> int: ...
    @property
    def collocation(self) -> Any: ...
    @property
    def assignment(self) -> float: ...
    @property
    def lanczos(self) -> bool: ...
    @property
    def spacing(self) -> str: ...


def checked_collocation(check: Checks, value: Any) -> int | tuple[tuple[float, ...], ...]:
    """A number of collocation points, or the points themselves as rows (x, y)."""
    is_scalar = isinstance(value, int) or (not isinstance(value, list | tuple) and np.ndim(value) == 0)
    if is_scalar:
        return check.integer("collocation", value, MIN_COLLOCATION, MAX_COLLOCATION)
    points = check.array("collocation", value, 2, at_least=MIN_COLLOCATION)
    if len(points) > MAX_COLLOCATION:
        check.fail(f"collocation has {len(points):,} points. Give at most {MAX_COLLOCATION:,}.")
    return tuple(map(tuple, points.tolist()))


def checked_assignment(check: Checks, value: Any) -> float:
    """The factor k2, which sets how far inside the wall the charges lie."""
    return check.number("assignment", value, MIN_ASSIGNMENT, MAX_ASSIGNMENT)
