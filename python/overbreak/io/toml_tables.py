"""Turning TOML tables into calls, with every fault gathered and placed."""

import inspect
import re
import tomllib
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from overbreak.checks import Checks, shown, suggestion
from overbreak.errors import InputError, Malformed

Table = dict[str, Any]
T = TypeVar("T")

MAX_REASON_LENGTH = 200  # the parser may quote a whole line, of any length


def _hidden_cause(text: str, reason: str) -> str | None:
    """A character on the faulty line that looks right in an editor, and is not."""
    found = re.search(r"at line (\d+)", reason)
    lines = text.split("\n")
    line = lines[int(found[1]) - 1] if found else text.rstrip().rpartition("\n")[2]
    if "\ufffd" in line.partition("#")[0]:
        return "That line is in a code page, such as cp932 or cp1252. Save the file as UTF-8."
    outside_quotes_and_comments = re.sub(r"\"[^\"]*\"|'[^']*'|#.*", "", line)
    for character in outside_quotes_and_comments:
        if not character.isascii() and not character.isalpha():
            kind = unicodedata.name(character, "special character").lower()
            return f"That line holds a {kind} (U+{ord(character):04X}). Type it again with plain spaces and signs."
    return None


def parse(text: str, name: object) -> Table:
    """The tables of a TOML text. `name` is its file's, for the error."""
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        reason = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)[:MAX_REASON_LENGTH]
        advice = _hidden_cause(text, reason) or "`overbreak example case1` shows a good file."
        raise InputError(f"{name} is not valid TOML: {reason}. {advice}") from None


@contextmanager
def placed(check: Checks, where: str) -> Iterator[None]:
    """Record the faults of an InputError under the name of their table, and carry on."""
    try:
        yield
    except InputError as error:
        check.faults.extend(error.within(where).faults)


def reject_unknown(check: Checks, where: str, table: Mapping[str, Any], known: Collection[str]) -> None:
    """Record a fault for each key that is not known, with the nearest one that is."""
    for key in table:
        if key not in known:
            check.fail(Malformed(f"{where}: the key {shown(key)} is not known. {suggestion(key, known)}"))


def one_table(check: Checks, data: Table, key: str) -> Table:
    """A copy of the table under a key, which is empty if there is none."""
    value = data.get(key, {})
    if isinstance(value, dict):
        return dict(value)
    check.fail(f"{key} is {shown(value)}. Write it as a table, under [{key}].")
    return {}


def several_tables(check: Checks, data: Table, key: str) -> list[Table]:
    """Copies of the tables under a key that may repeat. One may be given alone."""
    value = data.get(key, [])
    tables = [value] if isinstance(value, dict) else value
    if isinstance(tables, list) and all(isinstance(table, dict) for table in tables):
        return [dict(table) for table in tables]
    check.fail(f"{key} is {shown(value)}. Write each one as a table, under [[{key}]].")
    return []


def take(table: Table, *keys: str) -> Table:
    """Move the given keys, where present, to a table of their own."""
    return {key: table.pop(key) for key in keys if key in table}


@cache
def parameters(function: Callable[..., Any]) -> dict[str, bool]:
    """Each parameter's name, and whether it is required."""
    return {name: item.default is item.empty for name, item in inspect.signature(function).parameters.items()}


def call(
    check: Checks,
    where: str,
    function: Callable[..., T],
    table: Table,
    others: Collection[str] = (),
    fixed: tuple[Any, ...] = (),
) -> T | None:
    """Call with the table as keyword arguments, after those `fixed`. `others` are keys already taken."""
    wanted = dict(list(parameters(function).items())[len(fixed) :])
    reject_unknown(check, where, table, [*wanted, *others])
    missing = [name for name, required in wanted.items() if required and name not in table]
    for name in missing:
        check.fail(Malformed(f"{where}: {name} is missing. Add it."))
    given = {key: table[key] for key in table if key in wanted}
    try:
        # Missing values are passed as None, so that the faults of the others still come out.
        made = function(*fixed, **dict.fromkeys(missing), **given)
    except InputError as error:
        stand_ins = tuple(f"{name} is None" for name in missing)
        real = InputError(*(fault for fault in error.faults if not fault.startswith(stand_ins)))
        check.faults.extend(real.within(where).faults)
        return None
    return None if missing else made
