"""What dragging a part of the picture does to the case: the numbers that change, and by how much for each metre."""

from collections.abc import Iterator
from typing import Any

from overbreak.io.toml_tables import Table

Move = dict[str, Any]


def _move(path: list[str | int], axis: str, sign: int = 1) -> Move:
    return {"path": path, "axis": axis, "sign": sign}


def span_moves(kind: str, number: int) -> list[Move]:
    """Of a load or a building, along the surface."""
    return [_move([kind, number, "x", end], "x") for end in (0, 1)]


def level_moves(*path: str | int) -> list[Move]:
    """Of a level, such as the water table."""
    return [_move(list(path), "y")]


def opening_moves(table: Table, number: int) -> list[Move]:
    """Its wall, design and inner faces move together. What is drawn in a file can move only up and down."""
    path: list[str | int] = ["opening", number]
    outlines = [(path, table)]
    if "design" in table:
        outlines.append(([*path, "design"], table["design"]))
    for ring, lining in enumerate(table.get("lining", [])):
        if "inner" in lining:
            outlines.append(([*path, "lining", ring, "inner"], lining["inner"]))
    by_outline = [list(_outline_moves(own_path, outline)) for own_path, outline in outlines]
    moves = [move for own in by_outline for move in own] if all(by_outline) else []
    placing = next((key for key in ("cover", "surface_level") if key in table), None)
    if moves and not placing:
        return moves
    return [*(move for move in moves if move["axis"] == "x"), _move([*path, placing or "surface_level"], "y", -1)]


def _outline_moves(path: list[str | int], outline: Table) -> Iterator[Move]:
    points: list[list[str | int]] = [["center"]] if "center" in outline else []
    points += [["points", number] for number in range(len(outline.get("points", [])))]
    for point in points:
        yield _move([*path, *point, 0], "x")
        yield _move([*path, *point, 1], "y")
