"""A summary for the terminal."""

import textwrap
from collections.abc import Iterable

from overbreak.report.findings import Finding, findings
from overbreak.report.phrases import Block, boundary
from overbreak.report.wording import frame_sentence, key_figures, solver_blocks
from overbreak.results.project import Project
from overbreak.results.summary import Summary

WIDTH = 110
LABEL_WIDTH = 28
GAP = 3  # between columns


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def _wrapped(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return textwrap.fill(
        printable(text), WIDTH, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False
    )


def block_text(block: Block) -> str:
    """One table, with its notes wrapped."""
    rows = [("", *block.columns), *block.rows] if block.columns else block.rows
    label_width = max([LABEL_WIDTH - 1, *(len(label) for label, *_ in rows)])
    widths = [max(len(row[k + 1]) for row in rows if len(row) > k + 2) + GAP for k in range(len(block.columns) - 1)]
    lines = []
    for label, *texts, last in rows:
        cells = "".join(text.ljust(width) for text, width in zip(texts, widths, strict=False))
        lines.append(printable(f"  {label:<{label_width}} {cells}{last}").rstrip())
    return "\n".join([printable(block.heading), *lines, *(_wrapped(note, "  - ") for note in block.notes)])


def findings_text(found: Iterable[Finding]) -> str:
    """A bad one is marked with "!"."""
    lines = [_wrapped(finding.sentence, "  ! " if finding.verdict == "bad" else "  - ") for finding in found]
    return "\n".join(["Findings", *lines])


def _project_line(project: Project) -> str:
    parts = {"Project": project.name, "Job": project.job, "Author": project.author, "Checker": project.checker}
    return " | ".join(f"{label}: {text}" for label, text in parts.items() if text)


def summary_text(summary: Summary) -> str:
    """The findings, and then the tables. The warnings go in full to the error stream."""
    held_by, where = boundary(summary.problem)
    head = [printable(line) for line in (summary.reporting.title, _project_line(summary.reporting.project)) if line]
    parts = [
        "\n".join(head),
        findings_text(findings(summary, with_advice=False)),
        f"{_wrapped(frame_sentence(summary))}\n{held_by.capitalize()} {where}.",
        *map(block_text, key_figures(summary)),
        *map(block_text, solver_blocks(summary)),
        *map(_wrapped, summary.notes),
    ]
    return "\n\n".join(filter(None, parts))
