"""A fit as tables for the terminal."""

import math

from overbreak.back_analysis.remarks import MM_PER_M
from overbreak.back_analysis.result import Estimate, Fit
from overbreak.report.phrases import Block

# The label and the unit of each of a trough's parameters, and the factor that gives that unit.
TROUGH_ROWS = {
    "x": ("axis at x", " m", 1),
    "width": ("width i", " m", 1),
    "volume": ("volume", " m²", 1),
    "settlement": ("greatest settlement", " mm", MM_PER_M),
    "k": ("width factor K", "", 1),
    "percent": ("volume loss", " %", 1),
}
LEAST_DIGITS, MOST_DIGITS = 3, 7


def fit_block(fit: Fit) -> Block:
    """The fitted keys of a case."""
    rows = [(key, _with_interval(estimate)) for key, estimate in fit.parameters.items()]
    rows.append(_residual_row(fit))
    width = max(len(label) for label, _ in rows)
    heading = f"Fit to {len(fit.readings):,} reading{'s' * (len(fit.readings) != 1)}, with 95 % intervals"
    return Block(heading, [(label.ljust(width), text) for label, text in rows], list(fit.notes))


def trough_block(trough: Fit) -> Block:
    """Its doubts are notes, since they do not bear on the fit of the case."""
    rows = []
    for key, estimate in trough.parameters.items():
        opening, _, name = key.rpartition(".")
        label, unit, factor = TROUGH_ROWS[name]
        rows.append((f"{opening}: {label}" if opening else label, _with_interval(factor * estimate, unit)))
    heading = f"Gaussian trough fitted to {len(trough.readings):,} levels, with 95 % intervals"
    return Block(heading, [*rows, _residual_row(trough)], list(trough.warnings))


def _with_interval(estimate: Estimate, unit: str = "") -> str:
    """With enough digits to tell the value from the ends."""
    size = max(abs(estimate.low), abs(estimate.high))
    span = estimate.high - estimate.low
    digits = min(max(math.ceil(math.log10(size / span)) + 2, LEAST_DIGITS), MOST_DIGITS) if span else MOST_DIGITS
    value, low, high = (f"{float(f'{end:.{digits}g}'):,.10g}" for end in (estimate.value, estimate.low, estimate.high))
    flags = [", on a bound"] * estimate.on_bound + [", not identified"] * (not estimate.identifiable)
    return f"{value}{unit} ({low} to {high}){''.join(flags)}"


def _residual_row(fit: Fit) -> tuple[str, str]:
    text = f"{MM_PER_M * fit.rms:.3g} mm, root mean square"
    if fit.p_value is not None:
        text += f"; χ² = {fit.chi_square:.4g} with {fit.degrees_of_freedom} degrees of freedom"
    return "residuals", text
