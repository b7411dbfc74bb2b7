"""A summary for the terminal."""

import textwrap

from overbreak.report.phrases import boundary
from overbreak.report.wording import Block, key_figures
from overbreak.results.summary import Summary

WIDTH = 110
LABEL_WIDTH = 28


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def block_text(block: Block) -> str:
    """One table, with its notes wrapped."""
    rows = [printable(f"  {label:<{LABEL_WIDTH - 1}} {text}") for label, text, *_ in block.rows]
    notes = [
        textwrap.fill(printable(note), WIDTH, initial_indent="  - ", subsequent_indent="    ") for note in block.notes
    ]
    return "\n".join([printable(block.heading), *rows, *notes])


def summary_text(summary: Summary) -> str:
    """All but the warnings, which go to the error stream."""
    held_by, where = boundary(summary.problem)
    title = printable(summary.reporting.title)
    head = f"{title}\nMethod: {summary.method.name}. {held_by.capitalize()} {where}.".lstrip()
    if summary.method_reason:
        head += "\n" + textwrap.fill(summary.method_reason, WIDTH)
    tables = [block_text(block) for block in key_figures(summary)]
    notes = [textwrap.fill(note, WIDTH) for note in summary.notes]
    return "\n\n".join([head, *tables, *notes])
