"""Lines across the site, such as the terrain or the top of a layer."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.checks import Checks

Polyline = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Horizon:
    """A level for each x: straight between its points, and level beyond its ends.

    Attributes
    ----------
    points : tuple of (float, float)
        In m, from left to right. A level line has one.
    """

    points: Polyline

    @classmethod
    def of(cls, top: float | Polyline) -> "Horizon":
        """From a level, or from a polyline.

        Parameters
        ----------
        top : float or tuple of (float, float)
            In m.

        Returns
        -------
        Horizon
            The same line.
        """
        return cls(top if isinstance(top, tuple) else ((0.0, top),))

    @cached_property
    def x(self) -> Real:
        """Of its points, in m."""
        return np.array([x for x, _ in self.points])

    @cached_property
    def y(self) -> Real:
        """Of its points, in m."""
        return np.array([y for _, y in self.points])

    @property
    def is_level(self) -> bool:
        """Whether it has one y throughout."""
        return bool(self.y.min() == self.y.max())

    def y_at(self, x: ArrayLike) -> Real:
        """Its level.

        Parameters
        ----------
        x : array_like
            In m.

        Returns
        -------
        ndarray
            y at each x, in m.
        """
        return np.asarray(np.interp(np.asarray(x, float), self.x, self.y))


def checked_polyline(check: Checks, name: str, value: Any) -> Polyline:
    """Points from left to right. They may be given from right to left."""
    faults = len(check.faults)
    points = check.array(name, value, columns=2, at_least=2)
    if len(check.faults) > faults:
        return ((0.0, 0.0),)
    if points[0, 0] > points[-1, 0]:
        points = points[::-1]
    turns_back = np.flatnonzero(np.diff(points[:, 0]) <= 0)
    if len(turns_back):
        check.fail(
            f"{name} is vertical or turns back at x = {points[turns_back[0], 0]:g}. Give its points in order of x, "
            "with one level for each x. Let a cliff lean a little."
        )
    return tuple((x, y) for x, y in points.tolist())


def checked_top(check: Checks, name: str, value: Any) -> float | Polyline:
    """A level, or a polyline."""
    if isinstance(value, Number | str) or value is None:
        return check.number(name, value)
    return checked_polyline(check, name, value)
