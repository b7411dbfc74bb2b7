"""Confidence intervals by the profile of the sum of squares (Bates and Watts 1988, section 6.1).

S(p)  the least sum of squares with one unknown held at p, and the others fitted again
Δ     the rise in S that chance allows
τ     √((S(p) - S at the best fit) / Δ), which is 1 at each end of the interval

For a linear model τ is linear in p, and the interval is the usual one. Otherwise it is lopsided, as it should be for
a modulus, and does not depend on the scale of the search.
"""

import math

import numpy as np

from overbreak.arrays import Real
from overbreak.back_analysis.misfit import Misfit
from overbreak.back_analysis.resolution import Resolution
from overbreak.back_analysis.search import Minimum, descend, linear_step
from overbreak.back_analysis.unknowns import HIGHEST, LOWEST

MAX_TRIALS = 12
CLOSE_ENOUGH = 0.02  # in τ. The last correction is linear, and leaves a small part of this.
LINEAR_GAIN = 0.2  # of Δ: a greater gain from refitting the others is not trusted to the best fit's Jacobian
GREATEST_GROWTH = 4  # of the distance, from one trial to the next


def interval(misfit: Misfit, best: Minimum, resolution: Resolution, index: int, rise: float) -> tuple[float, float]:
    """The positions at which an unknown's interval ends. They stop at its bounds. `rise` is Δ."""
    if not resolution.determined[index] or math.isinf(rise):
        return LOWEST, HIGHEST
    profile = _Profile(misfit, best, resolution, index, rise)
    return profile.end(LOWEST), profile.end(HIGHEST)


class _Profile:
    """τ along one unknown."""

    def __init__(self, misfit: Misfit, best: Minimum, resolution: Resolution, index: int, rise: float) -> None:
        self.misfit = misfit
        self.best = best
        self.resolution = resolution
        self.index = index
        self.rise = rise
        self.others = [int(other) for other in np.flatnonzero(resolution.felt) if other != index]

    def end(self, bound: float) -> float:
        """The position, on the way to a bound, at which τ is 1."""
        centre = float(self.best.position[self.index])
        room = abs(bound - centre)
        side = math.copysign(1, bound - centre)
        own_effect = self.resolution.sensitivity[self.index] * self.resolution.independence[self.index]
        distance = min(math.sqrt(self.rise) / own_effect, room)
        inner, outer = 0.0, math.inf  # the distances that bracket the end
        last, last_tau = 0.0, 0.0
        for _ in range(MAX_TRIALS if room else 0):
            tau = self._tau(side * distance)
            if tau < 1 and distance >= room:
                return bound
            inner, outer = (distance, outer) if tau < 1 else (inner, distance)
            slope = (tau - last_tau) / (distance - last)
            secant = distance + (1 - tau) / slope if 0 < slope < math.inf else math.nan
            if abs(tau - 1) < CLOSE_ENOUGH:
                return centre + side * min(secant if inner <= secant <= outer else distance, room)
            last, last_tau = distance, tau
            if math.isinf(outer):
                distance = min(GREATEST_GROWTH * distance, room, secant if secant > distance else math.inf)
            else:
                distance = secant if inner < secant < outer else (inner + outer) / 2
        return centre + side * min(outer, room)

    def _tau(self, move: float) -> float:
        """It is infinite where the model has no answer."""
        following = self._moved(move * self.resolution.trades[self.index])
        alone = self._moved(move * np.eye(len(following))[self.index])
        position = following if math.isfinite(self.misfit.cost(following)) else alone
        cost = self.misfit.cost(position)
        if self.others and math.isfinite(cost):
            _, gain = linear_step(self.misfit, position, self.others, self.resolution.jacobian[:, self.others])
            is_linear = gain < LINEAR_GAIN * self.rise
            cost = cost - gain if is_linear else descend(self.misfit, position, self.others).cost
        return math.sqrt(max(cost - self.best.cost, 0) / self.rise)

    def _moved(self, change: Real) -> Real:
        return np.clip(self.best.position + change, LOWEST, HIGHEST)
