"""The parts that every report shares: one file with no script and no outside reference. All text is escaped here.

Each function takes plain text and returns HTML.
"""

import base64
import datetime
from collections.abc import Iterable
from html import escape
from pathlib import Path

from overbreak._core.build import VERSION
from overbreak.report.findings import Finding
from overbreak.report.phrases import Block
from overbreak.results.project import Project

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
TOPICS = {"ground": "Ground", "lining": "Lining", "surface": "Surface", "buildings": "Buildings", "doubt": "In doubt"}
MARKS = {"good": "✓", "bad": "!", "neutral": "·"}  # so that a verdict survives a print in black and white
LONGEST_UNSPLIT = 25  # rows; a longer table may run over the end of a page


def heading(text: str) -> str:
    """Of a part of the report."""
    return f"<h2>{escape(text)}</h2>"


def paragraph(text: str) -> str:
    """A remark, in the style of notes."""
    return f'<p class="notes">{escape(text)}</p>'


def bullets(items: Iterable[str], kind: str = "notes") -> str:
    """A list, or nothing if it has no items. `kind` is "notes" or "warnings"."""
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return f'<ul class="{kind}">{lines}</ul>' if lines else ""


def table(block: Block) -> str:
    """With its heading and its notes. A short row's last cell spans the columns that are left."""
    width = max(len(block.columns), 1)
    names = "".join(f'<th scope="col">{escape(name)}</th>' for name in block.columns)
    head = f"<thead><tr><td></td>{names}</tr></thead>" if names else ""
    rows = []
    for label, *texts, last in block.rows:
        cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
        cells += f'<td colspan="{width - len(texts)}">{escape(last)}</td>'
        rows.append(f'<tr><th scope="row">{escape(label)}</th>{cells}</tr>')
    kind = ' class="long"' if len(rows) > LONGEST_UNSPLIT else ""
    body = f"<table>{head}<tbody>{''.join(rows)}</tbody></table>{bullets(block.notes)}"
    return f"<section{kind}><h3>{escape(block.heading)}</h3>{body}</section>"


def image(caption: str, png: bytes) -> str:
    """A figure, which holds its own title. The caption is for readers who cannot see it."""
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    return f'<figure><img alt="{escape(caption)}" src="{source}"></figure>'


def findings_table(found: Iterable[Finding]) -> str:
    """Each topic is named once, beside the first of its sentences."""
    rows = []
    last_topic = None
    for topic, sentence, verdict in found:
        label = "" if topic == last_topic else TOPICS[topic]
        cells = f'<th scope="row">{label}</th><td class="mark">{MARKS[verdict]}</td><td>{escape(sentence)}</td>'
        rows.append(f'<tr class="{verdict}">{cells}</tr>')
        last_topic = topic
    return f'<table class="findings">{"".join(rows)}</table>'


def case_file(text: str, digests: dict[str, str], command: str = "solve") -> str:
    """The case, with the command that repeats it, and the SHA-256 of each file that it names."""
    return f"""{heading("Case file")}
<p class="lead">Save this as <code>case.toml</code>, beside any files that it names, and run
<code>overbreak {escape(command)} case.toml -o out</code>.</p>
<pre id="case">{escape(text)}</pre>
{bullets(f"SHA-256 of {name}: {digest}" for name, digest in digests.items())}"""


def _title_block(project: Project) -> str:
    """What is not given is left blank, to be filled in by hand."""

    def cell(label: str, text: str = "") -> str:
        return f"<td><small>{label}</small> {escape(text)}</td>"

    today = datetime.date.today().isoformat()
    rows = [
        cell("Project", project.name) + cell("Job number", project.job) + cell("Date of calculation", today),
        cell("Author", project.author) + cell("Signature") + cell("Date"),
        cell("Checker", project.checker) + cell("Signature") + cell("Date"),
    ]
    return f'<table class="title-block">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'


def page(title: str, project: Project, parts: Iterable[str]) -> str:
    """A whole report, with its title block, today's date and places to sign. `parts` are HTML, as made here."""
    body = "\n".join(parts)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{Path(__file__).with_name("page.css").read_text("utf-8")}</style>
</head>
<body>
<h1>{escape(title)}</h1>
<p class="byline">Calculated with overbreak {escape(VERSION)}</p>
{_title_block(project)}
{body}
</body>
</html>
"""
