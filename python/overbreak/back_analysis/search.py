"""The search for the least sum of squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.back_analysis.misfit import Misfit
from overbreak.back_analysis.unknowns import HIGHEST, LOWEST

MAX_TRIALS = 60  # a sound fit takes under 15
# A search ends when the next step would gain this share of one reading's variance, and so move the unknowns by 3 %
# of their standard errors. That step is still taken.
NEGLIGIBLE_GAIN = 1e-3
# A pull towards the start, as a share of the model's error, holds still whatever the readings leave free.
PULL = 0.1
LEAST_MOVE = 1e-3  # of a difference step: anything shorter is lost in the model's error
SCATTERED_FOR_EACH_UNKNOWN = 6


@dataclass(frozen=True)
class Minimum:
    """Where a search ended. It is not `settled` if the slope there still leads downhill."""

    position: Real
    cost: float
    settled: bool


class _Arrived(Exception):
    """Ends SciPy's search, whose own tests know nothing of the readings' scatter or the model's error."""


def linear_step(misfit: Misfit, position: Real, free: list[int], jacobian: Real) -> tuple[Real, float]:
    """Where the free unknowns would go within their bounds if the model were linear, and the cost that they save."""
    from scipy.optimize import lsq_linear

    residuals = misfit(position)
    matrix = np.vstack([jacobian, PULL * misfit.noise * np.eye(len(free))])
    target = np.concatenate([-residuals, np.zeros(len(free))])
    room = LOWEST - position[free], HIGHEST - position[free]
    step = lsq_linear(matrix, target, bounds=room, method="bvls").x
    moved = position.copy()
    moved[free] = np.clip(position[free] + step, LOWEST, HIGHEST)
    return moved, float(np.sum(residuals**2) - np.sum((residuals + jacobian @ step) ** 2))


def descend(misfit: Misfit, start: Real, free: Sequence[int] | None = None) -> Minimum:
    """Go downhill from a start at which the model has an answer. Only the `free` unknowns move."""
    from scipy.optimize import least_squares

    moving = list(range(len(start)) if free is None else free)
    pull = PULL * misfit.noise

    def whole(part: Real) -> Real:
        position = start.copy()
        position[moving] = part
        return position

    def residuals(part: Real) -> Real:
        return np.concatenate([misfit(whole(part)), pull * (part - start[moving])])

    gain = math.inf

    def jacobian(part: Real) -> Real:
        nonlocal gain
        position = whole(part)
        slopes = np.column_stack([misfit.derivative(position, index) for index in moving])
        final, gain = linear_step(misfit, position, moving, slopes)
        if gain <= NEGLIGIBLE_GAIN * _variance(misfit, position):
            raise _Arrived(min(final, position, key=misfit.cost))
        return np.vstack([slopes, pull * np.eye(len(moving))])

    # SciPy would move a start that is on a bound, to where the model may have no answer.
    inside = np.clip(start[moving], LOWEST + 1e-9, HIGHEST - 1e-9)
    if not math.isfinite(misfit.cost(whole(inside))):
        return Minimum(start, misfit.cost(start), settled=False)
    try:
        misfit.derivative(whole(inside), moving[0])  # which sizes a step, for xtol
        found = least_squares(
            residuals,
            inside,
            jacobian,
            bounds=(LOWEST, HIGHEST),
            ftol=1e-10,
            xtol=LEAST_MOVE * float(misfit.steps[moving].min()),
            gtol=None,
            max_nfev=MAX_TRIALS,
        )
    except _Arrived as arrived:
        (position,) = arrived.args
        return Minimum(position, misfit.cost(position), settled=True)
    position = whole(found.x)
    return Minimum(position, misfit.cost(position), settled=gain <= _variance(misfit, position))


def _variance(misfit: Misfit, position: Real) -> float:
    """Roughly that of one weighted residual. Exact readings still differ from the model by its own error."""
    return misfit.cost(position) / len(misfit.measured) + misfit.noise**2


def best_scattered(misfit: Misfit) -> Real | None:
    """The best of some positions spread evenly between the bounds. None if the model has no answer at any."""
    count = len(misfit.unknowns)
    total = SCATTERED_FOR_EACH_UNKNOWN * count
    shuffle = np.random.default_rng(0).permutation  # a Latin hypercube, the same in every run
    positions = LOWEST + (np.column_stack([shuffle(total) for _ in range(count)]) + 0.5) / total
    best: Real = min(positions, key=misfit.cost)
    return best if math.isfinite(misfit.cost(best)) else None
