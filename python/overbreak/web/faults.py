"""Which fields of the page a fault is about. The case reader starts each with the name of its table."""

import re
from typing import Any

from overbreak.io.case_format import CASE_FILE, TableFormat

Path = list[str | int]

# As in "[[opening]] 0, lining 1: thickness is ..." and "[ground.field_stress]: major is ...".
HEADED = re.compile(r"\[\[?([\w.]+)\]\]?(?: (\d+))?((?:, \w+(?: \d+)?)*): (.*)", re.DOTALL)
# As in "Opening 0 reaches the surface", from the checks of how the parts go together.
NUMBERED = re.compile(r"\b(opening|layer|zone|load)s? (\d+)", re.IGNORECASE)
FORMATS = {table.name: table for table in CASE_FILE}


def located(fault: str) -> dict[str, Any]:
    """Its `message`, the path of its `table` or None, and the `keys` there that it names."""
    if headed := HEADED.match(fault):
        heading, number, inner, message = headed.groups()
        parts: list[str] = heading.split(".") + inner.split(", ")[1:]
        name = parts.pop(0)
        if name in FORMATS:
            table_format = FORMATS[name]
            path: Path = [name, int(number or 0)] if table_format.repeats else [name]
            for part in parts:
                table_format, path = _within(table_format, path, part)
            while (prefix := re.match(r"(\w+(?: \d+)?): ", message)) and _within(table_format, [], prefix[1])[1]:
                table_format, path = _within(table_format, path, prefix[1])
                message = message[prefix.end() :]
            return {"message": message, "table": path, "keys": _keys_in(message, table_format)}
    if numbered := NUMBERED.search(fault):
        return {"message": fault, "table": [numbered[1].lower(), int(numbered[2])], "keys": []}
    return {"message": fault, "table": None, "keys": []}


def _within(table_format: TableFormat, path: Path, part: str) -> tuple[TableFormat, Path]:
    """One table further in, by a part such as "lining 1". A part that is no table leaves both as they are."""
    name, _, number = part.partition(" ")
    for inner in table_format.subtables:
        if inner.name == name:
            return inner, [*path, name, int(number or 0)] if inner.repeats else [*path, name]
    return table_format, path


def _keys_in(message: str, table_format: TableFormat) -> list[str]:
    """The key that it starts with, or else those that a reader's question asks for."""
    known = table_format.all_keys()
    if (first := re.match(r"\w+", message)) and first[0] in known:
        return [first[0]]
    asked = re.findall(r"\b(\w+)=|--([\w-]+)|(?:give either|Give|Add|or) (\w+)\b", message)
    names = ("".join(groups).replace("-", "_") for groups in asked)
    return list(dict.fromkeys(name for name in names if name in known))
