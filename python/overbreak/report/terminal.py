"""A summary for the terminal."""

import textwrap
from typing import Any

from overbreak.report.wording import Block, key_figures


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def block_text(block: Block) -> str:
    rows = [f"  {label:<28}{text}" for label, text in block.rows]
    notes = [
        textwrap.fill(printable(note), 110, initial_indent="  - ", subsequent_indent="    ") for note in block.notes
    ]
    return "\n".join([block.heading, *rows, *notes])


def summary_text(summary: dict[str, Any]) -> str:
    head = "Method: {}. Free surface from x = {:g} to {:g} m.".format(
        summary["method"]["name"], *summary["free_surface"]
    )
    parts = [f"{printable(summary['title'])}\n{head}".lstrip(), *map(block_text, key_figures(summary))]
    return "\n\n".join(parts + [textwrap.fill(note, 110) for note in summary["notes"]])
