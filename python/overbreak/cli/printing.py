"""A summary as text."""

import textwrap
from collections.abc import Iterator
from typing import Any


def _at(extreme: dict[str, float], unit: str, factor: float = 1) -> str:
    return f"{factor * extreme['value']:.4g} {unit} at ({extreme['x']:.2f}, {extreme['y']:.2f})"


def _row(label: str, text: str) -> str:
    return f"  {label:<28}{text}"


def summary_lines(summary: dict[str, Any]) -> Iterator[str]:
    if summary["title"]:
        yield summary["title"]
    yield "Method: {}. Free surface from x = {:g} to {:g} m. Tension is positive.".format(
        summary["method"]["name"], *summary["free_surface"]
    )
    for number, opening in enumerate(summary["openings"]):
        yield f"\nOpening {number}: area {opening['area']:.4g} m2, cover {opening['cover']:.4g} m"
        suffix = "_away_from_corners" if opening["corner_clearance"] else ""
        if suffix:
            sharp = [f"({c['x']:.2f}, {c['y']:.2f})" for c in opening["corners"] if c["stress_unbounded"]]
            more = f" and {len(sharp) - 8} more" if len(sharp) > 8 else ""
            yield _row("peak stress", f"unbounded, at the sharp corners {', '.join(sharp[:8])}{more}")
        where = f", {opening['corner_clearance']:.2g} m or more from a corner" if suffix else ""
        yield _row("least hoop stress", _at(opening["hoop_min" + suffix], "kPa") + where)
        yield _row("greatest hoop stress", _at(opening["hoop_max" + suffix], "kPa") + where)
        yield _row("greatest displacement", _at(opening["displacement_max"], "mm", 1000))
    surface = summary["surface"]
    yield "\nSurface (up is positive)"
    yield _row(f"heave at x = {surface['middle_x']:.4g}", f"{1000 * surface['heave']:.4g} mm")
    yield _row(f"relative to x = {surface['reference_x']:.4g}", f"{1000 * surface['relative_heave']:.4g} mm")
    yield "\nDiagnostics"
    for name, value in summary["diagnostics"].items():
        if value is not None:
            yield _row(name.replace("_", " "), f"{value:.3g}" if isinstance(value, float) else str(value))
    for note in summary["notes"]:
        yield "\n" + textwrap.fill(note, 100)
