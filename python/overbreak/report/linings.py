"""The tables of a summary's rings, and of its history by stage."""

from overbreak.problem.sequence import names_of
from overbreak.report.phrases import AS_DESIGNED, MM_PER_M, Block, Rows, at, figure, mm, point, vertical_sense
from overbreak.results.capacity import LiningCapacity
from overbreak.results.load_cases import case_label
from overbreak.results.ring_summary import RingAtStage, RingSummary
from overbreak.results.summary import Summary

UNLOADED = 1e6  # a greater factor of safety is that of a ring that carries only rounding errors


def ring_block(heading: str, built: RingSummary, designed: RingSummary | None) -> Block:
    """Its forces, capacity and size, each above that of the design; and then its history."""
    rows = []
    as_designed = _ring_texts(designed) if designed else {}
    for label, text in _ring_texts(built).items():
        rows.append((label, text))
        if label in as_designed:
            rows.append((AS_DESIGNED, as_designed[label]))
    rows.append(("volume", _volume(built)))
    if len(built.history) > 1:
        rows.append(("by stage", "thrust in kN/m; moment in kNm/m; greatest shear in kN/m"))
        rows += [(f"  {case_label(line.stage, line.is_reversed)}", _history_text(line)) for line in built.history]
    return Block(heading, rows, [] if built.capacity else ["Give compressive_strength for a factor of safety."])


def _ring_texts(figures: RingSummary) -> dict[str, str]:
    texts = {
        "least thrust": at(figures.thrust_min, "kN/m"),
        "greatest thrust": at(figures.thrust_max, "kN/m"),
        "least moment": at(figures.moment_min, "kNm/m"),
        "greatest moment": at(figures.moment_max, "kNm/m"),
        "greatest shear": at(figures.shear_max, "kN/m"),
    }
    if figures.capacity:
        texts["least factor of safety"] = _capacity(figures.capacity)
    texts["least thickness"] = at(figures.least_thickness, "mm", MM_PER_M)
    return texts


def _factor(value: float) -> str:
    return f"{value:.3g}" if value < UNLOADED else "unbounded"


def _capacity(capacity: LiningCapacity) -> str:
    where = f"{point(capacity.x, capacity.y)}, stage {case_label(capacity.stage, capacity.is_reversed)!r}"
    return f"{_factor(capacity.factor_of_safety)} in thrust and {capacity.mode} at {where}"


def _volume(figures: RingSummary) -> str:
    text = f"{figures.volume:.4g} m³/m"
    if figures.design_volume is None:
        return text
    extra = 100 * (figures.volume / figures.design_volume - 1)
    return f"{text}, {extra:+.1f} % on the design's {figures.design_volume:.4g} m³/m"


def _history_text(line: RingAtStage) -> str:
    parts = [
        f"{figure(line.thrust_min)} to {figure(line.thrust_max)}",
        f"{figure(line.moment_min)} to {figure(line.moment_max)}",
        figure(line.shear_max),
    ]
    if line.factor_of_safety is not None:
        parts.append(f"factor of safety {_factor(line.factor_of_safety)}")
    return "; ".join(parts)


def history_block(summary: Summary) -> Block:
    """The movement by the end of each stage."""
    return Block("Movement by stage", list(_history_rows(summary)), [])


def _history_rows(summary: Summary) -> Rows:
    names = names_of(summary.problem.openings)
    word, sign = vertical_sense(summary)
    for line in summary.history:
        yield line.stage, f"relative {word} {mm(sign * line.relative_heave)}"
        for name, closure in zip(names, line.convergence, strict=True):
            if closure:
                yield (
                    f"  opening {name}",
                    f"converges {mm(closure.vertical)} vertical, {mm(closure.horizontal)} horizontal",
                )
