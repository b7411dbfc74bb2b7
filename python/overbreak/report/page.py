"""report.html: one file with no script and no outside reference. All text is escaped here."""

import base64
from collections.abc import Iterable
from html import escape
from importlib import resources

from overbreak.report.inputs import input_blocks
from overbreak.report.wording import Block, key_figures
from overbreak.results.summary import Summary

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def _list(items: Iterable[str], kind: str) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return f'<ul class="{kind}">{lines}</ul>' if lines else ""


def _block(block: Block) -> str:
    rows = "".join(
        f'<tr><th scope="row">{escape(label)}</th><td>{escape(text)}</td></tr>' for label, text, *_ in block.rows
    )
    return f"<section><h3>{escape(block.heading)}</h3><table>{rows}</table>{_list(block.notes, 'notes')}</section>"


def report_page(summary: Summary, figures: dict[str, bytes], case_text: str, digests: dict[str, str]) -> str:
    """`figures` are PNG images by caption, and `digests` the SHA-256 of each file that the case names."""
    ground = summary.problem.ground
    default_title = "Stress and displacement" if ground.plastic else "Elastic stress and displacement"
    title = escape(summary.reporting.title or default_title)
    material = "Elastic and perfectly plastic" if ground.plastic else "Linear elastic"
    datum = "y as the terrain's levels" if ground.terrain else "the surface at y = 0"
    images = "".join(
        f'<figure><img alt="{escape(caption)}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
        for caption, png in figures.items()
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{(resources.files(__package__) / "page.css").read_text("utf-8")}</style>
</head>
<body>
<h1>{title}</h1>
<p class="byline">overbreak {escape(summary.version)}. {material}, plane {ground.plane}.
Stresses are totals, <strong>{summary.sign}</strong>. Positions are (x, y) in m, with {datum}.</p>
{_list(summary.warnings, "warnings") or "<p>There are no warnings.</p>"}
<h2>Inputs</h2>
<div class="pairs">{"".join(map(_block, input_blocks(summary)))}</div>
<h2>Key figures</h2>
{"".join(map(_block, key_figures(summary)))}
{_list(summary.notes, "notes")}
{images and f"<h2>Plots</h2>{images}"}
<section>
<h2>Case file</h2>
<p>Save this as <code>case.toml</code>, beside any files that it names, and run
<code>overbreak solve case.toml -o out</code>.</p>
<pre id="case">{escape(case_text)}</pre>
{_list((f"SHA-256 of {name}: {digest}" for name, digest in digests.items()), "notes")}
</section>
</body>
</html>
"""
