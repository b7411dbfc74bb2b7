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
    for key, value in values.items():
        parts, known = key.split("."), [name for name in TOP_KEYS if name != "study"]
        if parts[0] not in known:
            raise InputError(f"The key {key!r} starts with an unknown table. {suggestion(parts[0], known)}")
        tables = _with(tables, parts, value, key)
    return tables


def _with(node: Any, parts: list[str], value: Any, key: str) -> Any:
    if not parts:
        return value
    if isinstance(node, dict) and not parts[0].isdecimal():
        return {**node, parts[0]: _with(node.get(parts[0], {}), parts[1:], value, key)}
    if isinstance(node, list) and parts[0].isdecimal() and (k := int(parts[0])) < len(node):
        return [*node[:k], _with(node[k], parts[1:], value, key), *node[k + 1 :]]
    raise InputError(
        f"The key {key!r} leads nowhere at {parts[0]!r}. Openings and list items take a number from 0, and must "
        'be in the case already, as in "opening.0.center.1".'
    )
