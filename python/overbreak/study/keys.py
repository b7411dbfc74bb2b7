"""Dotted keys into a case file's tables, such as "opening.0.center.1"."""

from collections.abc import Callable, Iterator
from typing import Any

from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.case_format import TOP_KEYS
from overbreak.io.toml_tables import Table

# These may be one table or a list of them, and a key need not know which: a lone table is number 0.
REPEATING = ("lining", "layer", "zone", "stage", "load", "line", "building")


def flattened(table: Table, is_leaf: Callable[[Table], bool], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML turns a dotted key without quotes into nested tables."""
    for key, value in table.items():
        if isinstance(value, dict) and not is_leaf(value):
            yield from flattened(value, is_leaf, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def assigned(tables: Table, values: dict[str, Any]) -> Table:
    """A copy with the given keys set. What it leaves alone is shared."""
    known = [name for name in TOP_KEYS if name not in ("study", "fit")]
    for key, value in values.items():
        parts = key.split(".")
        if parts[0] not in known:
            raise InputError(f"The key {key!r} starts with an unknown table. {suggestion(parts[0], known)}")
        tables = _with(tables, parts, value, key)
    return tables


def value_at(tables: Table, key: str) -> Any:
    """What a key holds, or None if the case does not give it."""
    node: Any = tables
    parts = key.split(".")
    while parts:
        first, *parts = parts
        if isinstance(node, dict) and first == "relief" and parts and isinstance(node.get(first), dict):
            return node[first].get(".".join(parts))
        if isinstance(node, dict):
            node = node.get(first)
            parts = _matched_to(node, first, parts)
        elif isinstance(node, list) and first.isdecimal() and int(first) < len(node):
            node = node[int(first)]
        else:
            return None
    return node


def _matched_to(node: Any, name: str, rest: list[str]) -> list[str]:
    """The rest of a path, as it leads through `node`, which is what the case holds under `name`."""
    if not rest:
        return rest
    if name in REPEATING and isinstance(node, dict) and node and rest[0] == "0":
        return rest[1:]
    if name == "lining" and isinstance(node, list) and len(node) == 1 and not rest[0].isdecimal():
        return ["0", *rest]
    return rest


def _with(node: Any, parts: list[str], value: Any, key: str) -> Any:
    """A copy of a table or list, with `value` at the path `parts`. `key` is the whole path, for the error."""
    if not parts:
        return value
    first, *rest = parts
    if isinstance(node, dict) and first == "relief" and rest and isinstance(node.get(first, {}), dict):
        opening = ".".join(rest)  # a stage's name for it, which may be a number or hold dots
        return {**node, first: {**node.get(first, {}), opening: value}}
    if isinstance(node, dict) and not first.isdecimal():
        inner = node.get(first, {})
        return {**node, first: _with(inner, _matched_to(inner, first, rest), value, key)}
    if isinstance(node, list) and first.isdecimal() and int(first) < len(node):
        items = list(node)
        items[int(first)] = _with(node[int(first)], rest, value, key)
        return items
    raise InputError(
        f"The key {key!r} leads nowhere at {first!r}. Openings, rings, layers, zones, stages and list items take "
        'a number from 0, and must be in the case already, as in "opening.0.center.1".'
    )
