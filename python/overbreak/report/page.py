"""report.html: one file with no script and no outside reference. All text is escaped here."""

import base64
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from html import escape
from importlib import resources

from overbreak.problem import Problem
from overbreak.report.wording import Block, Rows, key_figures, plain_rows
from overbreak.results.summary import Summary

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
GROUND_UNITS = {"young": " kPa", "unit_weight": " kN/m³"}


def _list(items: Iterable[str], kind: str) -> str:
    lines = "".join(f"<li>{escape(item)}</li>" for item in items)
    return f'<ul class="{kind}">{lines}</ul>' if lines else ""


def _block(block: Block) -> str:
    rows = "".join(
        f'<tr><th scope="row">{escape(label)}</th><td>{escape(text)}</td></tr>' for label, text in block.rows
    )
    return f"<section><h3>{escape(block.heading)}</h3><table>{rows}</table>{_list(block.notes, 'notes')}</section>"


def _layout_rows(problem: Problem) -> Rows:
    t1, t2 = problem.free_surface
    yield "free surface", f"x = {t1:g} to {t2:g} m"
    for number, opening in enumerate(problem.openings):
        left, low, right, high = opening.profile.bounds
        support = f"support {opening.support_pressure:g} kPa; relief {opening.relief:g}"
        yield f"opening {number}", f"{right - left:.4g} m by {high - low:.4g} m; {support}"
    for load in problem.loads:
        left, right = load.x
        yield "load", f"{load.pressure:g} kPa from x = {left:g} to {right:g} m"


def _inputs(summary: Summary) -> Iterator[Block]:
    ground = asdict(summary.problem.ground)
    ground_rows = [
        (name.replace("_", " "), f"{value}{GROUND_UNITS.get(name, '')}")
        for name, value in ground.items()
        if value is not None
    ]
    yield Block("Ground", ground_rows, [])
    yield Block("Layout", list(_layout_rows(summary.problem)), [])
    yield Block("Method", plain_rows(summary.method_settings), [])
    if summary.strength_settings:
        yield Block("Strength (kPa, degrees)", plain_rows(summary.strength_settings), [])


def report_page(summary: Summary, figures: dict[str, bytes], case_text: str, digests: dict[str, str]) -> str:
    """`figures` are PNG images by caption, and `digests` the SHA-256 of each file that the case names."""
    title = escape(summary.reporting.title or "Elastic stress and displacement")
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
<p class="byline">overbreak {escape(summary.version)}. Linear elastic, plane {summary.problem.ground.plane}.
Stresses are totals, <strong>{summary.sign}</strong>. Positions are (x, y) in m, with the surface at y = 0.</p>
{_list(summary.warnings, "warnings") or "<p>There are no warnings.</p>"}
<h2>Inputs</h2>
<div class="pairs">{"".join(map(_block, _inputs(summary)))}</div>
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
