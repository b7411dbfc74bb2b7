"""What the page shows of a solution. The page only draws it, and computes no mechanics."""

from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.problem.sequence import names_of
from overbreak.report import numbers
from overbreak.report.findings import findings
from overbreak.results import quantities, sampling
from overbreak.results.gaussian import gaussian_trough
from overbreak.results.grid import Window
from overbreak.results.solution import Solution
from overbreak.web.contours import contours, offered, shown_values
from overbreak.web.scene import default_window, scene
from overbreak.web.workbench import Solved

MM_PER_M = 1000
SURFACE_POINTS = 161
SECTIONS = 120
FORCES = {"thrust": "Thrust (kN/m)", "moment": "Moment (kNm/m)", "shear": "Shear (kN/m)"}
PROBED = ("sxx", "syy", "sxy", "ux", "uy")


def picture(
    solved: Solved, stage: int | None, quantity: str | None, window: Window | None, aspect: float
) -> dict[str, Any]:
    """Of one stage. A quantity that the case does not have, or no window, gives the default."""
    solution, case = solved.at_stage(stage), solved.case
    reporting = case.reporting.with_strength_of(case.problem)
    labels = offered(solution, reporting)
    quantity = quantity if quantity and quantity in labels else next(iter(labels))
    window = window or default_window(case.problem, aspect)
    return {
        "window": window,
        "stages": [step.name for step in case.problem.steps],
        "stage": solution.stage,
        "quantities": labels,
        "quantity": quantity,
        "bands": contours(solution, reporting, quantity, window),
        "parts": scene(solution, case.tables, window),
        "trough": _trough(solution, window, reporting.reference_x),
        "linings": _linings(solution),
    }


def _curve(label: str, x: Real, y: Real) -> dict[str, Any]:
    is_known = np.isfinite(y)
    return {"label": label, "x": x[is_known].tolist(), "y": y[is_known].tolist()}


def _trough(solution: Solution, window: Window, reference_x: float | None) -> dict[str, Any]:
    """From the same datum as the findings."""
    left, _, right, _ = window
    x = np.linspace(left, right, SURFACE_POINTS)
    title, uy = "Movement of the surface (mm, up positive)", solution.surface(x, warn=False).uy
    if solution.problem.clamps and not solution.problem.has_ground_loss:
        datum = sampling.reference_point(solution.problem) if reference_x is None else reference_x
        title += f", relative to x = {numbers.coordinate(round(datum, 2))} m"
        uy = uy - solution.surface([datum], warn=False).uy
    curves = [_curve("computed", x, MM_PER_M * uy)]
    if solution.problem.has_ground_loss:
        on_surface = gaussian_trough(solution).at(x, solution.problem.surface.y_at(x))
        curves.append(_curve("Gaussian", x, MM_PER_M * on_surface.uy))
    return {"title": title, "along": "x (m)", "curves": curves}


def _linings(solution: Solution) -> list[dict[str, Any]]:
    """A chart for each force, with a curve for each ring that stands."""
    problem = solution.problem
    curves: dict[str, list[dict[str, Any]]] = {force: [] for force in FORCES}
    for number, name in enumerate(names_of(problem.openings)):
        opening = problem.openings[number]
        for ring in range(problem.steps[solution.stage].rings[number]):
            label = (opening.name or f"opening {name}") + (f", ring {ring}" if len(opening.lining) > 1 else "")
            forces = solution.lining(number, ring, SECTIONS)
            kept = forces.clear_of_corners
            for force, own in curves.items():
                own.append(_curve(label, forces.s[kept], getattr(forces, force)[kept]))
    along = "m from the invert, counter-clockwise"
    return [{"title": FORCES[force], "along": along, "curves": own} for force, own in curves.items() if own]


def values_at(solved: Solved, stage: int | None, quantity: str, x: float, y: float) -> list[tuple[str, str]]:
    """Labels and values at one point, the drawn quantity first. There are none where there is no material."""
    solution = solved.at_stage(stage)
    reporting = solved.case.reporting.with_strength_of(solution.problem)
    field = solution.at(x, y, warn=False)
    names = [name for name in dict.fromkeys([quantity, *PROBED]) if name in offered(solution, reporting)]
    values = {name: float(shown_values(field, name, reporting)) for name in names}
    labels = {name: quantities.axis_label(name, reporting.compression_positive)[0] for name in names}
    return [(labels[name], f"{value:.5g}") for name, value in values.items() if not np.isnan(value)]


def findings_of(solved: Solved, stage: int | None) -> dict[str, Any]:
    """The sentences that open the report, the warnings among them, and the notes."""
    summary = solved.summary(stage)
    notes = [note for opening in solved.case.problem.openings for note in opening.profile.notes]
    worst_first = sorted(findings(summary), key=lambda finding: finding.verdict != "bad")  # the list may scroll
    return {
        "findings": [{"sentence": item.sentence, "verdict": item.verdict} for item in worst_first],
        "notes": [*notes, *summary.notes],
    }
