"""A study's report.html."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import tomli_w

from overbreak.checks import Checks
from overbreak.io.case import project_of
from overbreak.report import shell
from overbreak.report.findings import Finding
from overbreak.report.names import capitalized
from overbreak.report.phrases import Block
from overbreak.study.plan import Study
from overbreak.study.rankings import case_name, damage_table, rankings
from overbreak.study.variation import variation

DEFAULT_TITLES = {"sweep": "Parameter study", "drive": "Study of a drive", "random": "Probabilistic study"}


def counts(summary: dict[str, Any]) -> str:
    """Of all the cases, and of those that failed or have warnings."""
    cases = f"{summary['cases']:,} case{'s' * (summary['cases'] != 1)}"
    return f"{cases}: {summary['failed']:,} failed, {summary['with_warnings']:,} with warnings."


def _as_toml(node: Any) -> Any:
    """Tables that were given from Python may hold arrays, paths and None, which TOML lacks."""
    if isinstance(node, np.ndarray | np.generic):
        return node.tolist()
    if isinstance(node, dict):
        return {str(key): _as_toml(value) for key, value in node.items() if value is not None}
    if isinstance(node, list | tuple):
        return [_as_toml(value) for value in node]
    return node if isinstance(node, str | int | float) else str(node)


def _troubles(study: Study, summary: dict[str, Any]) -> Iterator[str]:
    yield shell.heading("Failures and warnings")
    yield shell.paragraph(counts(summary))
    for heading, listed, column, total in (
        ("Cases that failed", summary["first_errors"], "error", summary["failed"]),
        ("Cases with warnings", summary["first_warnings"], "warnings", summary["with_warnings"]),
    ):
        rows = [(capitalized(case_name(study, case["case"])), case[column]) for case in listed]
        rest = [f"There are {total - len(rows):,} more, in results.csv."] if total > len(rows) else []
        if rows:
            yield shell.table(Block(heading, rows, rest))


def _parts(study: Study, summary: dict[str, Any], figures: dict[str, bytes]) -> Iterator[str]:
    yield shell.heading("Findings")
    yield shell.findings_table(Finding(**finding) for finding in summary["findings"])
    yield shell.heading("What was varied")
    yield shell.table(variation(study))
    if worst := rankings(study, summary):
        yield shell.heading("The worst cases")
        tables = "".join(map(shell.table, [*damage_table(summary), *worst]))
        yield f'<div class="rankings">{tables}</div>'
        yield shell.paragraph(
            "Cases are numbered as in results.csv. Positions are in m, in the frame of the case file."
        )
    if figures:
        yield shell.heading("Figures")
        images = "".join(shell.image(title, png) for title, png in figures.items())
        yield f'<div class="sheets">{images}</div>'
    yield from _troubles(study, summary)
    yield shell.heading("Notes")
    yield shell.bullets(summary["notes"])
    yield shell.case_file(tomli_w.dumps(_as_toml(study.tables)), study.file_digests, "study")


def study_page(study: Study, summary: dict[str, Any], figures: dict[str, bytes]) -> str:
    """`summary` is what summary.json holds, and `figures` are PNG images by title."""
    project = project_of(Checks(), study.tables)  # a fault in it is each row's error
    return shell.page(summary["title"] or DEFAULT_TITLES[study.kind], project, _parts(study, summary, figures))
