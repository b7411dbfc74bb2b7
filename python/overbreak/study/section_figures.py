"""The worst sections of a drive, drawn against the design."""

import math
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from overbreak.errors import InputError
from overbreak.geometry.inset import inset
from overbreak.geometry.profile import Profile
from overbreak.io.files import opening_tables
from overbreak.plot.profiles import comparison
from overbreak.plot.section import CONCRETE, closed_curve, fill_ring
from overbreak.plot.sheets import new_figure
from overbreak.plot.style import VERMILION, section_axes
from overbreak.problem import Opening
from overbreak.report.terminal import printable
from overbreak.study.plan import Study
from overbreak.study.rankings import case_name
from overbreak.study.ring_columns import lining_tables
from overbreak.study.rows import build

COLUMNS = 3
PANEL_INCHES = 3.4
MAX_NAME_LENGTH = 40  # characters that fit over a panel
MAX_REASONS = 3


def _without_lining(study: Study, number: int) -> tuple[Opening, Profile | None]:
    """A section that is cut through has no ring to build. Its inner face is given if the design sets it out."""
    job = study.job(number)
    openings = opening_tables(job.tables)
    tables = {name: table for name, table in job.tables.items() if name != "stage"}
    tables["opening"] = [{key: value for key, value in table.items() if key != "lining"} for table in openings]
    opening = build(replace(job, tables=tables)).problem.openings[study.source.opening]
    rings = lining_tables(openings[study.source.opening])
    is_set_out = bool(rings) and "inner" not in rings[0]
    return opening, inset(opening.design, rings[0]["thickness"]) if opening.design and is_set_out else None


def _draw_section(ax: Axes, study: Study, number: int) -> None:
    try:
        opening = study.case(number).problem.openings[study.source.opening]
    except InputError:
        opening, inner_face = _without_lining(study, number)
        if inner_face:
            ax.plot(*inner_face.points().T, color=VERMILION, linewidth=0.8, label="inner face of a cut lining")
    for ring in opening.rings:
        fill_ring(ax, closed_curve(ring.outer), closed_curve(ring.inner))
        ax.plot(*ring.inner.points().T, color="black", linewidth=0.4)
    if opening.lining:
        ax.fill([], [], color=CONCRETE, label="lining")
    if opening.design:
        comparison(opening.design, opening.profile, ax)
        if legend := ax.get_legend():
            legend.remove()
    else:
        ax.plot(*opening.profile.points().T, color="black", linewidth=0.8, label="as built")
    section_axes(ax)
    ax.set_adjustable("datalim")


def _shared_legend(figure: Figure) -> None:
    entries = {}
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            is_area = label.endswith("m²")  # which is that of one section alone
            entries[label.split()[0] if is_area else label] = handle
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=len(entries), frameon=False)


def worst_sections(study: Study, reasons: dict[int, list[str]], title: str) -> Figure:
    """A panel for each case of `reasons`, which say why it is among the worst."""
    columns = 2 if len(reasons) == COLUMNS + 1 else min(COLUMNS, len(reasons))
    rows = math.ceil(len(reasons) / columns)
    figure = new_figure(title, PANEL_INCHES * max(columns, 2), (PANEL_INCHES + 0.5) * rows + 0.6)
    for place, (number, why) in enumerate(reasons.items(), 1):
        ax = figure.add_subplot(rows, columns, place)
        name = printable(case_name(study, number))[:MAX_NAME_LENGTH]
        ax.set_title("\n".join([name, *why[:MAX_REASONS]]), fontsize="small", parse_math=False)
        try:
            _draw_section(ax, study, number)
        except InputError:  # it has a further fault, which must not cost the study its summary
            ax.text(0.5, 0.5, "cannot be drawn", ha="center", transform=ax.transAxes)
    _shared_legend(figure)
    return figure
