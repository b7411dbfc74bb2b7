"""A fit of any model to readings: the search, the intervals and the doubts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.back_analysis import remarks
from overbreak.back_analysis.intervals import interval
from overbreak.back_analysis.misfit import Misfit, Values
from overbreak.back_analysis.resolution import Resolution, resolution_of
from overbreak.back_analysis.result import Estimate, Fit
from overbreak.back_analysis.scatter import Scatter
from overbreak.back_analysis.search import Minimum, best_scattered, descend
from overbreak.back_analysis.unknowns import HIGHEST, LOWEST, Unknown
from overbreak.errors import InputError
from overbreak.problem.boundaries import Surface
from overbreak.results.reading_series import series_of
from overbreak.results.readings import Readings

# Unknowns that are imitated this well, which is a correlation of 0.99, are said to be alike if it costs them a
# useful interval: one that spans under half of the distance between the bounds.
WEAK_INDEPENDENCE = 0.14
USEFUL_SPAN = 0.5
ON_BOUND = 0.01  # of a difference step


def estimate(
    model: Callable[[Values], Real], unknowns: Sequence[Unknown], readings: Readings, surface: Surface, tol: float
) -> Fit:
    """`model` gives each reading's value, to within `tol` of the greatest. It may refuse some values."""
    if not readings.value.any():
        raise InputError("Every reading is 0, so there is nothing to fit. Check the column that was read.")
    std = np.ones(len(readings)) if readings.std is None else readings.std
    misfit = Misfit(model, unknowns, readings.value, std, tol)
    series = [found.entries for found in series_of(readings, surface)]
    best, resolution, scatter = _best_fit(misfit, series, has_std=readings.std is not None)

    ends = np.array([interval(misfit, best, resolution, index, scatter.rise) for index in range(len(unknowns))])
    is_vague = (resolution.independence < WEAK_INDEPENDENCE) & (ends[:, 1] - ends[:, 0] > USEFUL_SPAN)
    groups = resolution.groups(resolution.felt & (is_vague | ~resolution.determined))
    identifiable = resolution.determined & ~np.isin(
        np.arange(len(unknowns)), [index for group in groups for index in group]
    )
    on_bound = np.minimum(best.position - LOWEST, HIGHEST - best.position) <= ON_BOUND * misfit.steps
    parameters = {}
    for index, unknown in enumerate(unknowns):
        value, low, high = map(unknown.value_at, (best.position[index], *ends[index]))
        flags = bool(on_bound[index] and resolution.felt[index]), bool(identifiable[index])
        parameters[unknown.name] = Estimate(value, low, high, (unknown.low, unknown.high), *flags)

    fit = Fit(
        parameters,
        readings,
        misfit.computed(best.position),
        surface,
        degrees_of_freedom=scatter.freedom,
        chi_square=scatter.chi_square if scatter.has_std else None,
        p_value=scatter.p_value,
        indistinguishable=tuple(tuple(unknowns[index].name for index in group) for group in groups),
        unfelt=tuple(unknown.name for unknown, felt in zip(unknowns, resolution.felt, strict=True) if not felt),
        outliers=tuple(scatter.outliers()),
        converged=best.settled,
        evaluations=misfit.evaluations,
        warnings=(),
        notes=(),
    )
    is_poor = scatter.is_poor(readings.value / std)
    warnings = [
        *([] if best.settled else [_unsettled(misfit)]),
        *remarks.parameter_warnings(fit),
        *remarks.residual_warnings(fit, scatter, is_poor=is_poor, has_pattern=scatter.has_pattern(series)),
    ]
    return replace(fit, warnings=tuple(warnings), notes=tuple(remarks.interval_notes(fit, scatter)))


def _best_fit(misfit: Misfit, series: list[Index], *, has_std: bool) -> tuple[Minimum, Resolution, Scatter]:
    """A doubtful fit may be a local minimum, and so is tried again from elsewhere."""

    def judged(minimum: Minimum) -> tuple[Minimum, Resolution, Scatter]:
        resolution = resolution_of(misfit.jacobian(minimum.position, central=True))
        return minimum, resolution, Scatter(misfit(minimum.position), resolution.basis, has_std, misfit.noise)

    best, resolution, scatter = judged(descend(misfit, _start(misfit)))
    is_doubtful = not best.settled or scatter.is_poor(misfit.measured / misfit.std) or scatter.has_pattern(series)
    if is_doubtful and (elsewhere := best_scattered(misfit)) is not None:
        other = descend(misfit, elsewhere)
        if best.cost - other.cost > best.cost / len(misfit.measured) / 10:  # which two ends in one hollow do not
            return judged(other)
    return best, resolution, scatter


def _start(misfit: Misfit) -> Real:
    """The guesses, or else any position at which the model has an answer."""
    start = np.array([unknown.start for unknown in misfit.unknowns])
    if math.isfinite(misfit.cost(start)):
        return start
    if (elsewhere := best_scattered(misfit)) is not None:
        return elsewhere
    raise misfit.first_error or InputError("The model gives no finite value for the readings. Check their places.")


def _unsettled(misfit: Misfit) -> str:
    text = "The search did not converge, so these values may not be the best, and their intervals do not hold."
    if misfit.first_error is None:
        return f"{text} Start nearer the answer, narrow the bounds, or lower the method's tol."
    reason = str(misfit.first_error).partition("\n")[0]
    return f"{text} It met values that cannot be solved: {reason}"
