"""report.html of one case: the findings and the drawing, then the results, and last what is needed to repeat it."""

from overbreak.report import shell
from overbreak.report.findings import findings
from overbreak.report.inputs import input_blocks
from overbreak.report.wording import frame_sentence, key_figures, solver_blocks
from overbreak.results.summary import Summary


def report_page(summary: Summary, figures: dict[str, bytes], case_text: str, digests: dict[str, str]) -> str:
    """`figures` are PNG images by caption, the problem's first. `digests` has the SHA-256 of each file of the case."""
    ground = summary.problem.ground
    default_title = "Stress and displacement" if ground.plastic else "Elastic stress and displacement"
    material = "elastic and perfectly plastic" if ground.plastic else "linear elastic"
    basis = (
        f"The ground is {material}, in plane {ground.plane}. Stresses are totals; where they have a sign, it is "
        f"{summary.sign}. {frame_sentence(summary)}"
    )
    images = [shell.image(caption, png) for caption, png in figures.items()]
    drawing, plots = images[:1], images[1:]
    parts = [
        shell.heading("Findings"),
        shell.findings_table(findings(summary)),
        shell.paragraph(basis),
        *drawing,
        shell.heading("Results"),
        *map(shell.table, key_figures(summary)),
        *([shell.heading("Figures"), *plots] if plots else []),
        *([shell.heading("Basis and limits"), shell.bullets(summary.notes)] if summary.notes else []),
        shell.heading("Inputs"),
        f'<div class="pairs">{"".join(map(shell.table, input_blocks(summary)))}</div>',
        shell.heading("Solver"),
        *map(shell.table, solver_blocks(summary)),
        shell.case_file(case_text, digests),
    ]
    return shell.page(summary.reporting.title or default_title, summary.reporting.project, parts)
