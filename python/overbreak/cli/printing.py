"""A summary as text."""

import textwrap
from collections.abc import Iterator
from typing import Any

from overbreak.geometry.profile import Profile


def _at(extreme: dict[str, float], unit: str, factor: float = 1) -> str:
    return f"{factor * extreme['value']:.4g} {unit} at ({extreme['x']:.2f}, {extreme['y']:.2f})"


def _row(label: str, text: str) -> str:
    return f"  {label:<28}{text}"


def profile_lines(profile: Profile) -> Iterator[str]:
    left, low, right, high = profile.bounds
    yield _row("size", f"{right - left:.3f} m wide, {high - low:.3f} m high")
    yield _row("extent", f"x {left:.3f} to {right:.3f}, y {low:.3f} to {high:.3f}")
    yield _row("area", f"{profile.area:.5g} m2")
    yield _row("perimeter", f"{profile.perimeter:.5g} m")
    corners = [f"({x:.3f}, {y:.3f})" for x, y in profile.corners]
    yield _row(
        "corners", f"{len(corners)}: {', '.join(corners[:12])}{', ...' * (len(corners) > 12)}" if corners else "none"
    )
    yield from (f"  - {note}" for note in profile.notes)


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
        if broken := opening["against_design"]:
            designed = summary["design"]["openings"][number]
            yield _row("over-break", "{overbreak_area:.4g} m2, at most {max_overbreak:.3g} m".format(**broken))
            yield _row("under-break", "{underbreak_area:.4g} m2, at most {max_underbreak:.3g} m".format(**broken))
            yield _row(
                "least hoop stress, design",
                _at(designed.get("hoop_min") or designed["hoop_min_away_from_corners"], "kPa"),
            )
        yield from (f"  - {note}" for note in opening["notes"])
    surface = summary["surface"]
    yield "\nSurface (up is positive)"
    yield _row(f"heave at x = {surface['middle_x']:.4g}", f"{1000 * surface['heave']:.4g} mm")
    yield _row(f"relative to x = {surface['reference_x']:.4g}", f"{1000 * surface['relative_heave']:.4g} mm")
    if summary["design"]:
        planned = summary["design"]["surface"]
        yield _row(
            "the same two, design", f"{1000 * planned['heave']:.4g} mm, {1000 * planned['relative_heave']:.4g} mm"
        )
    yield "\nDiagnostics"
    for name, value in summary["diagnostics"].items():
        if value is not None:
            yield _row(name.replace("_", " "), f"{value:.3g}" if isinstance(value, float) else str(value))
    for note in summary["notes"]:
        yield "\n" + textwrap.fill(note, 100)
