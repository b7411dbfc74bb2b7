"""A study's summary for the terminal."""

import textwrap
from itertools import zip_longest
from typing import Any

from overbreak.report.phrases import Block
from overbreak.report.terminal import WIDTH, printable
from overbreak.study.page import counts
from overbreak.study.plan import Study
from overbreak.study.rankings import case_name, damage_table, rankings

HEADING_WIDTH = 22  # characters; a longer heading of a column takes more lines


def _item(text: str, mark: str = "-") -> str:
    return textwrap.fill(
        printable(text), WIDTH, initial_indent=f"  {mark} ", subsequent_indent="    ", break_on_hyphens=False
    )


def _table(block: Block) -> str:
    headings = [textwrap.wrap(printable(name), HEADING_WIDTH) for name in ("", *block.columns)]
    rows = [*zip_longest(*headings, fillvalue=""), *(tuple(map(printable, row)) for row in block.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([block.heading, *lines])


def study_text(study: Study, summary: dict[str, Any]) -> str:
    """The findings, the worst cases, the failures and the notes. Warnings go to the error stream."""
    findings = [_item(found["sentence"], "!" if found["verdict"] == "bad" else "-") for found in summary["findings"]]
    errors = [
        printable(f"  {case_name(study, failure['case'])}: {failure['error']}") for failure in summary["first_errors"]
    ]
    worst = rankings(study, summary)
    parts = [
        printable(summary["title"]),
        "\n".join(["Findings", *findings]),
        *map(_table, [*damage_table(summary), *worst] if worst else []),
        "\n".join([counts(summary), *errors]),
        "\n".join(["Notes", *map(_item, summary["notes"])]),
    ]
    return "\n\n".join(filter(None, parts))
