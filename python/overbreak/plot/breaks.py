"""An axis that is true to scale round what matters, and broken across the long empty stretches between."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from overbreak.arrays import Real

Stretch = tuple[float, float]

TICKS = 8  # about, along the whole axis
FAR = 1e7  # m: the scale goes on this far past its ends
# A break line: shares of the way across the axes, and its swing to each side there, in widths of the gap.
ZIGZAG_ALONG = np.array([0, 0.17, 0.18, 0.2, 0.21, 0.79, 0.8, 0.82, 0.83, 1])
ZIGZAG_SWING = np.array([0, 0, 0.4, -0.4, 0, 0, 0.4, -0.4, 0, 0])
BREAK_ORDER = 2.5  # over the lines of a drawing, and under its text


@dataclass(frozen=True)
class BrokenScale:
    """The stretches that are `kept`, in increasing order, with a `gap` between each and the next. All are in m."""

    kept: tuple[Stretch, ...]
    gap: float

    @classmethod
    def round(cls, wanted: Iterable[Stretch], longest_empty: float, gap: float) -> "BrokenScale":
        """One that shows all that is wanted, and any empty stretch that is not too long."""
        kept: list[Stretch] = []
        for start, end in sorted(wanted):
            if kept and start - kept[-1][1] <= longest_empty:
                kept[-1] = kept[-1][0], max(end, kept[-1][1])
            else:
                kept.append((start, end))
        return cls(tuple(kept), gap)

    @property
    def limits(self) -> Stretch:
        """Its two ends."""
        return self.kept[0][0], self.kept[-1][1]

    @property
    def length(self) -> float:
        """As drawn."""
        return sum(end - start for start, end in self.kept) + self.gap * (len(self.kept) - 1)

    def samples(self, count: int) -> Real:
        """Increasing values, evenly spread as drawn."""
        first, last = self.drawn(self.limits)
        return self._true(np.linspace(first, last, count))

    def drawn(self, values: ArrayLike) -> Real:
        """Where values are drawn."""
        true, drawn = self._knots()
        return np.asarray(np.interp(np.asarray(values, float), true, drawn))

    def middle(self, start: float, end: float) -> float:
        """The value that is drawn halfway between two."""
        return float(self._true(self.drawn([start, end]).mean()))

    def apply(self, ax: Axes, direction: Literal["x", "y"]) -> None:
        """Make it one of the axes' scales, and mark its breaks. Data keep their true coordinates."""
        if len(self.kept) > 1:
            set_scale = ax.set_xscale if direction == "x" else ax.set_yscale
            set_scale("function", functions=(self.drawn, self._true))
            ticks = self._ticks()
            axis = ax.xaxis if direction == "x" else ax.yaxis
            axis.set_ticks(ticks, [f"{tick + 0:.10g}".replace("-", "−") for tick in ticks])
        for (_, start), (end, _) in pairwise(self.kept):
            self._mark(ax, direction, start, end)
        (ax.set_xlim if direction == "x" else ax.set_ylim)(self.limits)

    def _knots(self) -> tuple[Real, Real]:
        first, last = self.limits
        true = np.array([first - FAR, *np.ravel(self.kept), last + FAR])
        steps = np.diff(true)
        steps[2:-1:2] = self.gap
        return true, true[0] + np.append(0, np.cumsum(steps))

    def _true(self, places: ArrayLike) -> Real:
        true, drawn = self._knots()
        return np.asarray(np.interp(np.asarray(places, float), drawn, true))

    def _ticks(self) -> list[float]:
        first, second, *_ = MaxNLocator(TICKS, steps=[1, 2, 5, 10]).tick_values(0, self.length)
        step = second - first
        ticks: list[float] = []
        for start, end in self.kept:
            within = step * np.arange(math.ceil(start / step), math.floor(end / step) + 1)
            for tick in within if len(within) else [round((start + end) / 2)]:
                if not ticks or np.ptp(self.drawn([ticks[-1], tick])) > step / 2:  # else they crowd across a break
                    ticks.append(float(tick))
        return ticks

    def _mark(self, ax: Axes, direction: str, start: float, end: float) -> None:
        near, far = (self._true(self.drawn(edge) + self.gap * ZIGZAG_SWING) for edge in (start, end))
        across, along = np.append(ZIGZAG_ALONG, ZIGZAG_ALONG[::-1]), np.append(near, far[::-1])
        points = (along, across) if direction == "x" else (across, along)
        transform = ax.get_xaxis_transform() if direction == "x" else ax.get_yaxis_transform()
        ax.fill(
            *points, transform=transform, facecolor="white", edgecolor="black", lw=0.6, zorder=BREAK_ORDER, gid="break"
        )
