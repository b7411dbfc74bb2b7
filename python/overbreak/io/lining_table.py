"""lining.csv: the forces on every section of every ring, at each stage."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from overbreak.io.exports import LINING_UNITS, plain_cell, quoted_cell
from overbreak.results.capacity import capacity_under
from overbreak.results.load_cases import LoadCase, load_cases
from overbreak.results.solution import Solution

HEADINGS = ("opening", "ring", "stage", *(f"{name}_{unit}" for name, unit in LINING_UNITS.items()), "factor_of_safety")


def write_lining_table(solution: Solution, path: Path) -> None:
    """The factor of safety is nan at a corner, and for a lining with no strength."""
    lines = [",".join(HEADINGS)]
    for opening, standing in enumerate(solution.problem.steps[solution.stage].rings):
        for ring in range(standing):
            for case in load_cases(solution, opening, ring):
                stage = quoted_cell(plain_cell(case.label))
                lines += [f"{opening},{ring},{stage},{numbers}" for numbers in _rows(case)]
    text = "\n".join(lines) + "\n"
    # Excel reads UTF-8 only after a byte-order mark, which some other readers take for part of the first heading.
    path.write_text(text, encoding="utf-8" if text.isascii() else "utf-8-sig", newline="")


def _rows(case: LoadCase) -> Iterator[str]:
    forces = case.forces
    is_checked = forces.ring.lining.compressive_strength is not None
    factors = capacity_under(case).factors if is_checked else np.full(len(forces.s), np.nan)
    for row in np.column_stack([*(getattr(forces, name) for name in LINING_UNITS), factors]).tolist():
        yield ",".join(f"{value:.12g}" for value in row)
