"""The page's forms, from the description of the keys that the case reader itself uses.

A key's kind and default come from its constructor's signature, and its help from that constructor's docstring.
"""

import inspect
import re
from functools import cache
from typing import Any

from overbreak.geometry.fitting.wall import FITS
from overbreak.geometry.profile import Pair
from overbreak.io.case_format import CASE_FILE, GROUND, METHOD, STRENGTH, Constructor, TableFormat
from overbreak.io.profiles.sections import ANGLE_ZEROS, DEGREES_PER, METRES_PER
from overbreak.report.names import capitalized, name_of
from overbreak.web.starts import COVER, START, START_OF_VARIANT

Description = dict[str, Any]

# The first pattern that the text of a parameter's annotation matches gives its kind. The rest are typed as JSON.
KINDS = {
    r"^bool$": "flag",
    r"^(float|int)( \| None)?$": "number",
    r"^str( \| None)?$": "text",
    r"^tuple\[str, \.\.\.\]$": "names",
    r"Mapping\[str, float\]": "shares",
    r"^tuple\[float, float\]": "pair",
}
# Of keys that the reader acts on itself, and so have no signature.
OWN_KINDS = {
    "free_surface": "pair",
    "cover": "number",
    "surface_level": "number",
    "align": "flag",
    "overstress": "flag",
}
CHOICES = {
    "units": METRES_PER,
    "decimal": (".", ","),
    "angle_unit": DEGREES_PER,
    "angle_zero": ANGLE_ZEROS,
    "fit": FITS,
    "invert": ("line", "design"),
}
EXAMPLES = {"shares": "east = 0.4, west = 1", "names": "east, west"}
FILLED_BY_READER = "design"  # among the options of a file
LABELS = {"line": "Line of results", "inner": "Inner face", "from_points": "surveyed points", "d_shape": "D-shape"}
LABELS |= {"mohr_coulomb": "Mohr-Coulomb", "hoek_brown": "Hoek-Brown"}


@cache
def forms() -> Description:
    """The whole case, as one table that holds the others."""
    title = {"key": "title", "label": "Title", "kind": "text"}
    return {"selector": "", "variants": [], "fields": [title], "subtables": [_table(table) for table in CASE_FILE]}


def _table(table: TableFormat) -> Description:
    inner = [subtable.name for subtable in table.subtables]
    own = _fields(table, table.constructor) if table.constructor else []
    extra = [_field(table, key, OWN_KINDS.get(key, "any")) for key in table.extra_keys]
    return {
        "name": table.name,
        "label": LABELS.get(table.name) or capitalized(table.name.replace("_", " ")),
        "repeats": table.repeats,
        "required": table is GROUND,
        "start": START.get(table.name, {}),
        "start_cover": COVER,
        "selector": table.selector,
        "selector_label": "Method" if table is METHOD else capitalized(table.selector),
        "variants": _variants(table),
        "fields": [field for field in own if field["key"] not in (*table.supplied, *inner)] + extra,
        "subtables": [_table(subtable) for subtable in table.subtables],
    }


def _variants(table: TableFormat) -> list[Description]:
    """One that `is_named` is chosen by the selector's key. One that is `implied` holds where that key is left out."""
    variants = [
        _variant(name, _fields(table, constructor), is_named=True) for name, constructor in table.variants.items()
    ]
    if table.file_options:
        options = [field for field in _fields(table, table.file_options) if field["key"] != FILLED_BY_READER]
        file = _field(table, "file", "text") | {"required": True, "placeholder": "drop it on the page"}
        variants.append(_variant("file", [file, *options], is_named=False))
    if table is METHOD:
        variants.insert(0, _variant("automatic", [_field(table, "tol", "number")], is_named=False))
    if table in (METHOD, STRENGTH):
        variants[0]["implied"] = True
    return variants


def _variant(name: str, fields: list[Description], *, is_named: bool) -> Description:
    label = LABELS.get(name, name.replace("_", " "))
    return {
        "name": name,
        "label": label,
        "fields": fields,
        "is_named": is_named,
        "start": START_OF_VARIANT.get(name, {}),
    }


def _fields(table: TableFormat, constructor: Constructor) -> list[Description]:
    helps = _helps(inspect.getdoc(constructor) or "")
    fields = []
    for key, parameter in inspect.signature(constructor).parameters.items():
        annotation = inspect.formatannotation(parameter.annotation)
        kind = next((kind for pattern, kind in KINDS.items() if re.search(pattern, annotation)), "any")
        if parameter.annotation == Pair:
            kind = "pair"
        field = _field(table, key, kind) | {"required": parameter.default is parameter.empty, "help": helps.get(key)}
        if annotation.startswith("Literal"):
            field |= {"kind": "choice", "choices": re.findall(r"'(\w+)'", annotation)}
        if isinstance(parameter.default, str | int | float):
            field |= {"starts_on": parameter.default is True, "placeholder": str(parameter.default)}
        fields.append(field)
    return fields


def _field(table: TableFormat, key: str, kind: str) -> Description:
    words, unit = name_of(f"{table.name}.{key}")
    field = {"key": key, "label": capitalized(words), "unit": unit, "kind": kind, "placeholder": EXAMPLES.get(kind)}
    return field | ({"kind": "choice", "choices": list(CHOICES[key])} if key in CHOICES else {})


def _helps(docstring: str) -> dict[str, str]:
    """The text under each parameter of a NumPy-style docstring."""
    entries = re.findall(r"^([\w, ]+) : .*\n((?:    .*\n?)+)", docstring, re.MULTILINE)
    return {key: " ".join(text.split()) for keys, text in entries for key in keys.split(", ")}
