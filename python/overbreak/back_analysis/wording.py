"""A fit as words and tables for the terminal."""

import math
import re

from overbreak.back_analysis.case_fit import CaseFit
from overbreak.back_analysis.remarks import MM_PER_M
from overbreak.back_analysis.result import Estimate, Fit
from overbreak.report import numbers
from overbreak.report.names import capitalized
from overbreak.report.phrases import Block
from overbreak.study.labels import input_measure

# The label and the unit of each of a trough's parameters, and the factor that gives that unit.
TROUGH_ROWS = {
    "x": ("axis at x", " m", 1),
    "width": ("width i", " m", 1),
    "volume": ("volume", " m³/m", 1),
    "settlement": ("greatest settlement", " mm", MM_PER_M),
    "k": ("width factor K", "", 1),
    "percent": ("volume loss", " %", 1),
}
LEAST_DIGITS, MOST_DIGITS = 3, 7


def with_keys_named(message: str, fit: CaseFit) -> str:
    """A remark with each unknown in words. Its key follows, since that is what the reader must edit."""

    def named(found: re.Match[str]) -> str:
        words = input_measure(fit.case.tables, found[0], []).words
        return f"{words if found.start() else capitalized(words)} ({found[0]})"

    keys = "|".join(map(re.escape, sorted(fit.parameters, key=len, reverse=True)))
    return re.sub(keys, named, message)


def fit_findings(fit: CaseFit) -> str:
    """How well the fitted case matches the readings, and whether anything is in doubt."""
    readings = f"{len(fit.readings):,} reading{'s' * (len(fit.readings) != 1)}"
    sentence = (
        f"The fitted case matches {readings} to {numbers.mm(fit.rms)}, by root mean square. "
        f"The greatest reading is {numbers.mm(abs(fit.readings.value).max())}."
    )
    if count := len(fit.warnings):
        sentence += f" The fit is in doubt: see {'the warning' if count == 1 else f'the {count} warnings'}."
    return sentence


def fit_block(fit: CaseFit) -> Block:
    """The fitted keys of a case."""
    rows = []
    for key, estimate in fit.parameters.items():
        measure = input_measure(fit.case.tables, key, [estimate.value])
        rows.append((measure.words, _with_interval(measure.factor * estimate, measure.with_unit(""))))
    rows.append(_residual_row(fit))
    width = max(len(label) for label, _ in rows)
    notes = [with_keys_named(note, fit) for note in fit.notes]
    return Block("Fitted values, with 95 % intervals", [(label.ljust(width), text) for label, text in rows], notes)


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
    value, low, high = (numbers.number(end, digits) for end in (estimate.value, estimate.low, estimate.high))
    flags = [", on a bound"] * estimate.on_bound + [", not identified"] * (not estimate.identifiable)
    return f"{value}{unit} ({low} to {high}){''.join(flags)}"


def _residual_row(fit: Fit) -> tuple[str, str]:
    text = f"{numbers.mm(fit.rms)}, root mean square"
    if fit.p_value is not None:
        text += (
            f"; χ² = {numbers.number(fit.chi_square or 0, decimals=3)} with {fit.degrees_of_freedom} degrees of freedom"
        )
    return "residuals", text
