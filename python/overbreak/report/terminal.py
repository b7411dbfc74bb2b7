"""A summary for the terminal."""

import re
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
UNBROKEN = re.compile(r" = |\d, (?=-?\d)|\d (?=m\b|m²|mm|kPa|MPa|kN|%)")  # a value stays with its name and its unit
NO_BREAK = "\N{NO-BREAK SPACE}"


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(character if character.isprintable() else " " for character in text)


def _wrapped(text: str, bullet: str = "") -> str:
    glued = UNBROKEN.sub(lambda found: found[0].replace(" ", NO_BREAK), printable(text))
    lines = textwrap.fill(
        glued, WIDTH, initial_indent=bullet, subsequent_indent=" " * len(bullet), break_on_hyphens=False
    )
    return lines.replace(NO_BREAK, " ")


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
        f"{_wrapped(frame_sentence(summary))}\n{held_by.capitalize()} {where}. In the files, stress is {summary.sign}.",
        *map(block_text, key_figures(summary)),
        *map(block_text, solver_blocks(summary)),
        *map(_wrapped, summary.notes),
    ]
    return "\n\n".join(filter(None, parts))
