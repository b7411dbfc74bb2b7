"""A summary as titled tables of plain text, which the terminal and the page both show."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from overbreak.geometry.profile import Profile

Rows = Iterator[tuple[str, str]]
MAX_CORNERS_NAMED = 8


class Block(NamedTuple):
    heading: str
    rows: list[tuple[str, str]]
    notes: list[str]


def _point(x: float, y: float) -> str:
    return f"({round(x, 2) + 0:.2f}, {round(y, 2) + 0:.2f})"


def _at(extreme: dict[str, float], unit: str = "", factor: float = 1) -> str:
    value = factor * extreme["value"]
    number = f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    return f"{number} {unit}".rstrip() + f" at {_point(extreme['x'], extreme['y'])}"


def _mm(value: float) -> str:
    return f"{1000 * value:.4g} mm"


def _listed(points: list[str]) -> str:
    more = len(points) - MAX_CORNERS_NAMED
    return ", ".join(points[:MAX_CORNERS_NAMED]) + f" and {more} more" * (more > 0)


def _standoff_rows(opening: dict[str, Any], designed: dict[str, Any] | None) -> Rows:
    inside = opening["at_standoff"]
    yield "at the standoff", f"{inside['distance']:.3g} m inside the ground"
    for label, key, unit in (
        ("  greatest compression", "sigma3", "kPa"),
        ("  least strength factor", "strength_factor", ""),
    ):
        if inside[key]:
            yield label, _at(inside[key], unit)
            if designed and designed["at_standoff"][key]:
                yield "    as designed", _at(designed["at_standoff"][key], unit)


def _wall_rows(opening: dict[str, Any], designed: dict[str, Any] | None) -> Rows:
    def stress(source: dict[str, Any], key: str, unit: str) -> str:
        if key in source:
            return _at(source[key], unit)
        return (
            f"{_at(source[key + '_away_from_corners'], unit)}, {source['corner_clearance']:.2g} m or more from a corner"
        )

    yield "on the wall", "depends on its finest detail" if opening["leading"] == "at_standoff" else "smooth and exact"
    if sharp := [_point(corner["x"], corner["y"]) for corner in opening["corners"] if corner["stress_unbounded"]]:
        yield "  peak stress", f"unbounded, at the sharp corners {_listed(sharp)}"
    extremes = [("  least hoop stress", "hoop_min", "kPa"), ("  greatest hoop stress", "hoop_max", "kPa")]
    if "overstress" in opening:
        extremes.append(("  least strength factor", "strength_factor_min", ""))
    for label, key, unit in extremes:
        yield label, stress(opening, key, unit)
        if designed:
            yield "    as designed", stress(designed, key, unit)


def _movement_rows(opening: dict[str, Any]) -> Rows:
    moved = opening["movement"]

    def target(name: str, component: int) -> str:
        return f"{_mm(moved[name][component])} at {_point(**moved['targets'][name])}"

    yield "greatest displacement", _at(opening["displacement_max"], "mm", 1000)
    yield "crown, invert (up +)", f"{target('crown', 1)}, {target('invert', 1)}"
    yield "left, right side (right +)", f"{target('left', 0)}, {target('right', 0)}"
    yield (
        "convergence",
        f"{_mm(moved['vertical_convergence'])} vertical, {_mm(moved['horizontal_convergence'])} horizontal",
    )
    yield "loss of area", "{area_loss:.4g} m², {area_loss_percent:.3g} %".format(**moved)


def _opening_rows(opening: dict[str, Any], designed: dict[str, Any] | None) -> Rows:
    yield "area, cover", f"{opening['area']:.4g} m², {opening['cover']:.4g} m"
    if broken := opening["against_design"]:
        yield "over-break", "{overbreak_area:.4g} m², at most {max_overbreak:.3g} m deep".format(**broken)
        yield "under-break", "{underbreak_area:.4g} m², at most {max_underbreak:.3g} m deep".format(**broken)
    for rows in (_standoff_rows, _wall_rows) if opening["leading"] == "at_standoff" else (_wall_rows, _standoff_rows):
        yield from rows(opening, designed)
    for label, source in (("overstressed zone", opening), ("    as designed", designed)):
        if source and (zone := source.get("overstress")):
            text = "{area:.3g} m², up to {depth:.3g} m deep".format(**zone) if zone["area"] else "none"
            yield label, "at least " * zone["unbounded"] + text + ", reaching the surface" * zone["reaches_surface"]
    if zone := opening.get("overstress"):
        torn = zone["tension_area"] or opening["wall_in_tension"]
        yield "tension past the cut-off", f"{zone['tension_area']:.3g} m²" if torn else "none"
    yield from _movement_rows(opening)


def _surface_rows(summary: dict[str, Any]) -> Rows:
    surface, designed = summary["surface"], summary["design"]
    relative = f"relative to x = {round(surface['reference_x'], 2):.10g}"
    for label, key in (
        (f"heave at x = {round(surface['middle_x'], 2) + 0:.10g}", "heave"),
        (relative, "relative_heave"),
    ):
        yield label, _mm(surface[key]) + (f" (as designed {_mm(designed['surface'][key])})" if designed else "")
    yield "free surface doubled", f"heave changes by {1000 * surface['heave_change_if_doubled']:+.4g} mm"
    strain = "compression" if summary["sign"].startswith("compression") else "extension"
    for label, key, unit in (
        ("vertical (up +)", "uy", "mm"),
        ("vertical, relative", "relative_uy", "mm"),
        ("horizontal (right +)", "ux", "mm"),
        ("slope", "slope", "mm/m"),
        (f"strain ({strain} +)", "strain", "mm/m"),
        ("curvature (sagging +)", "curvature", "/km"),
    ):
        ends = surface["extremes"][key].values()
        yield (
            label,
            " to ".join(f"{1000 * end['value']:.4g} {unit} at x = {round(end['x'], 1) + 0:.1f}" for end in ends),
        )


def plain_rows(values: dict[str, Any]) -> list[tuple[str, str]]:
    texts = {
        name: f"{value:.4g}" if isinstance(value, float) else str(value)[:80]
        for name, value in values.items()
        if value is not None
    }
    return [(name.replace("_", " "), text) for name, text in texts.items()]


def key_figures(summary: dict[str, Any]) -> Iterator[Block]:
    for number, opening in enumerate(summary["openings"]):
        designed = summary["design"]["openings"][number] if opening["against_design"] else None
        yield Block(
            f"Opening {number} (stress is {summary['sign']})", list(_opening_rows(opening, designed)), opening["notes"]
        )
    edges = ["Slope and curvature are unbounded at a load's edge; their extremes keep 5 % of its width away."]
    yield Block("Surface", list(_surface_rows(summary)), edges * bool(summary["loads"]))
    yield Block("Accuracy and cost", plain_rows(summary["diagnostics"]), [])


def profile_block(profile: Profile) -> Block:
    left, low, right, high = profile.bounds
    corners = [_point(x, y) for x, y in profile.corners]
    rows = [
        ("size", f"{right - left:.3f} m wide, {high - low:.3f} m high"),
        ("extent", f"x {left:.3f} to {right:.3f}, y {low:.3f} to {high:.3f}"),
        ("area", f"{profile.area:.5g} m²"),
        ("perimeter", f"{profile.perimeter:.5g} m"),
        ("corners", f"{len(corners)}: {_listed(corners)}" if corners else "none"),
    ]
    return Block("Section", rows, list(profile.notes))
