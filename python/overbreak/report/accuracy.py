"""How exact a solution is, in plain words, and the table of its method's diagnostics."""

from __future__ import annotations

from typing import TYPE_CHECKING

from overbreak.report import numbers
from overbreak.report.phrases import Block
from overbreak.results.summary import Summary

if TYPE_CHECKING:
    from overbreak.results.agreement import CrossCheck

METHOD_NAMES = {"integral": "boundary integrals", "elements": "finite elements", "series": "complex series"}
LEAST_SHARE = 1e-5  # of the peak; no engineer has a use for the size of a smaller error
# The diagnostics that are shares of the peak, and those that are lengths
SHARES = ("error_estimate", "traction_residual")
LENGTHS = ("surface_offset", "wall_offset")
LABELS = {
    "solves": "meshes tried",
    "gmres_steps": "GMRES steps",
    "order": "order of the elements",
    "surface_offset": "misfit of the surface",
    "wall_offset": "misfit of the wall",
    "traction_residual": "error in the wall's traction",
    "charge_condition": "condition, forward map",
    "backward_condition": "condition, backward map",
    "system_condition": "condition, direct solve",
}


def share_of_peak(share: float) -> str:
    """An error, to two digits."""
    if share < LEAST_SHARE:
        return f"under {numbers.percent(LEAST_SHARE)}"
    return f"{numbers.number(100 * share, 2)} %"


def accuracy_sentence(summary: Summary) -> str:
    """Of the numerical solution alone. It says nothing of how well the inputs are known."""
    values = summary.diagnostics.as_dict()
    if "error_estimate" not in values:
        residual = share_of_peak(values["traction_residual"])
        return (
            f"The series gives no estimate of its error; its misfit to the wall's traction is {residual} of the peak."
        )
    error = f"is estimated at {share_of_peak(values['error_estimate'])} of the peak values"
    asked = numbers.percent(summary.method_settings["tol"])
    if not values["converged"]:
        return f"The solution did not reach the accuracy of {asked} that was asked for: its error {error}."
    if values["error_estimate"] > summary.method_settings["tol"]:
        return f"The numerical error {error}: more than the {asked} asked for, as is usual where ground yields."
    return f"The numerical error {error}."


def check_sentence(check: CrossCheck) -> str:
    """The outcome of a second solution."""
    second = f"A second solution by {METHOD_NAMES[check.method.name]}" if check.is_independent else "A finer mesh"
    return f"{second} {'agrees' if check.agrees else 'does not agree'}."


def accuracy_block(summary: Summary) -> Block:
    """The method, why it was chosen, and what it knows of its accuracy and cost."""
    rows = [("method", f"{METHOD_NAMES[summary.method.name]} ({summary.method.name})")]
    for key, value in summary.diagnostics.as_dict().items():
        if value is not None:
            rows.append((LABELS.get(key, key.replace("_", " ")), _diagnostic(key, value)))
    return Block("Accuracy and cost", rows, [summary.method_reason] if summary.method_reason else [])


def _diagnostic(key: str, value: float | str) -> str:
    if isinstance(value, str):
        return value.replace("gmres", "GMRES")
    if key == "converged":
        return "yes" if value else "no"
    if key in SHARES:
        return f"{share_of_peak(value)} of the peak"
    return numbers.mm(value) if key in LENGTHS else numbers.number(value, 3)
