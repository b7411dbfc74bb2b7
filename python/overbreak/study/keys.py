"""Dotted keys into a case file's tables, such as "opening.0.center.1"."""

from collections.abc import Callable, Iterator
from typing import Any

from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.case_format import TOP_KEYS
from overbreak.io.toml_tables import Table


def flattened(table: Table, is_leaf: Callable[[Table], bool], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML turns a dotted key without quotes into nested tables."""
    for key, value in table.items():
        if isinstance(value, dict) and not is_leaf(value):
            yield from flattened(value, is_leaf, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def assigned(tables: Table, values: dict[str, Any]) -> Table:
    """A copy with the given keys set. What it leaves alone is shared."""
    known = [name for name in TOP_KEYS if name != "study"]
    for key, value in values.items():
        parts = key.split(".")
        if parts[0] not in known:
            raise InputError(f"The key {key!r} starts with an unknown table. {suggestion(parts[0], known)}")
        tables = _with(tables, parts, value, key)
    return tables


def _with(node: Any, parts: list[str], value: Any, key: str) -> Any:
    """A copy of a table or list, with `value` at the path `parts`. `key` is the whole path, for the error."""
    if not parts:
        return value
    first, *rest = parts
    if isinstance(node, dict) and not first.isdecimal():
        return {**node, first: _with(node.get(first, {}), rest, value, key)}
    if isinstance(node, list) and first.isdecimal() and int(first) < len(node):
        items = list(node)
        items[int(first)] = _with(node[int(first)], rest, value, key)
        return items
    raise InputError(
        f"The key {key!r} leads nowhere at {first!r}. Openings and list items take a number from 0, and must "
        'be in the case already, as in "opening.0.center.1".'
    )
