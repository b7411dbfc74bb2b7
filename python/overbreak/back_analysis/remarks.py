"""A fit's doubts, in words."""

from collections.abc import Iterable, Iterator

import numpy as np

from overbreak.back_analysis.result import Fit
from overbreak.back_analysis.scatter import Scatter

MM_PER_M = 1000
OUTLIERS_NAMED = 5


def listed(words: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def parameter_warnings(fit: Fit) -> Iterator[str]:
    """What the readings leave undecided."""
    for key in fit.unfelt:
        text = f"The readings do not feel {key}, so they cannot identify it, and its value means nothing. Leave it out."
        if key.endswith("trough_width"):
            text += " It shapes only the Gaussian trough, whose own fit to the levelling gives K."
        yield text
    for group in fit.indistinguishable:
        yield (
            f"The readings cannot tell {listed(group)} apart: a change in one is made up for by the rest, so they "
            "are not identified separately. Fix one of them, or add readings of another kind."
        )
    for key, estimate in fit.parameters.items():
        if estimate.on_bound:
            side = "lower" if estimate.value < np.mean(estimate.bounds) else "upper"
            yield (
                f"{key} ended on its {side} bound, {estimate.value:.6g}. The best fit may lie beyond it, and the "
                "other values depend on it. Widen the bound, or check the readings' signs and units."
            )
        elif estimate.identifiable and (estimate.low, estimate.high) == estimate.bounds:
            yield f"The readings do not narrow {key} down: its interval runs from one bound to the other."


def residual_warnings(fit: Fit, scatter: Scatter, *, is_poor: bool, has_pattern: bool) -> Iterator[str]:
    """Where the model and the readings disagree."""
    if is_poor and scatter.p_value is not None:
        yield (
            f"The fit is poor: the residuals are {scatter.scale:.3g} times what std allows (χ² = "
            f"{scatter.chi_square:.4g} with {scatter.freedom} degrees of freedom). Either the model does not suit the "
            "readings, or std is too small."
        )
    elif is_poor:
        share = np.linalg.norm(fit.residuals) / np.linalg.norm(fit.readings.value)
        yield (
            f"The fit is poor: the residuals are {100 * share:.0f} % of the readings, by root mean square. Check "
            "their signs, units and benchmark, and whether the model suits them."
        )
    if is_poor and fit.computed @ fit.readings.value < 0:
        yield (
            "The readings and the model move in opposite directions. uy is positive upwards, so head a column that is "
            "positive downwards 'settlement'. If the signs are right, note that relief heaves and ground loss settles."
        )
    if has_pattern:
        yield (
            "Neighbouring residuals err the same way, so the model's shape is a poor fit to the readings. The "
            "intervals assume random errors, and are too narrow."
        )
    if fit.outliers:
        named = [
            f"{fit.readings.label(entry)} by {MM_PER_M * fit.residuals[entry]:+.3g} mm"
            for entry in fit.outliers[:OUTLIERS_NAMED]
        ]
        if unnamed := len(fit.outliers) - len(named):
            named.append(f"{unnamed} more")
        yield f"Outliers, which differ from the fit far more than the rest do: {listed(named)}. Check or remove them."
    if fit.readings.std is not None and (std := fit.readings.std.min()) > np.abs(fit.readings.value).max():
        yield f"The std is {MM_PER_M * std:.3g} mm or more, which is greater than any reading. Check its unit."
    if not scatter.freedom:
        yield "There are no more readings than unknowns, so nothing checks the fit. Add readings, or vary fewer keys."


def interval_notes(fit: Fit, scatter: Scatter) -> Iterator[str]:
    """What the intervals rest on."""
    if scatter.trusts_std:
        yield "The intervals rest on the readings' std."
    elif scatter.has_std:
        yield f"The intervals rest on the residuals, which are {scatter.scale:.3g} times what std allows."
    elif scatter.freedom:
        yield "No std is given, so the readings weigh equally, and the intervals rest on the scatter of the residuals."
    for key, estimate in fit.parameters.items():
        reached = {estimate.low, estimate.high} & set(estimate.bounds)
        if len(reached) == 1 and estimate.identifiable and not estimate.on_bound:
            yield f"The interval of {key} is cut short by its bound, {reached.pop():.6g}."
