"""The features that a problem uses, by name, so that a method can refuse those that it does not take.

They are read off the problem's own dataclasses. A field that is added to one is a feature at once, and every method
refuses it until that method declares it.
"""

from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from typing import Any

NO_OPENING = "no opening"
SEVERAL_OPENINGS = "several openings"
CROSSING_ZONE = "a zone that crosses a wall, another zone or the surface"
# The case file's names for the tables that Problem holds in the plural.
TABLE_NAMES = {
    "openings": "opening",
    "loads": "load",
    "zones": "zone",
    "stages": "stage",
    "buildings": "building",
    "layers": "layer",
}
# Each of these is one value, whatever it is made of.
WHOLE_VALUES = ("profile", "design", "inner", "strength", "terrain", "top")
PLAIN_VALUES = (float, int, str, tuple)  # which can be compared with a default


@cache
def _defaults(kind: type) -> dict[str, Any]:
    """Of each field. MISSING stands for a field that must be given."""
    return {
        item.name: item.default if item.default_factory is MISSING else item.default_factory() for item in fields(kind)
    }


def keys_in_use(part: Any, prefix: str = "") -> set[str]:
    """The fields of a dataclass and of those in it that are not at their defaults, such as "opening.relief"."""
    kind: type = type(part)
    keys = set()
    for name, default in _defaults(kind).items():
        value = getattr(part, name)
        is_plain = isinstance(value, PLAIN_VALUES)
        if value is default or (is_plain and value in (default, ())):
            continue
        key = prefix + name if prefix else TABLE_NAMES.get(name, name)
        keys.add(key)
        if isinstance(value, float) or name in WHOLE_VALUES:
            continue
        for item in value if isinstance(value, tuple) else (value,):
            if is_dataclass(item):
                keys |= keys_in_use(item, key + ".")
    return keys
