"""Readable names, units and values for the keys that a study or a fit varies."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from overbreak.io.toml_tables import Table
from overbreak.report import numbers
from overbreak.report.names import capitalized, name_of
from overbreak.study.keys import value_at

NAMED_PARTS = ("layer", "zone", "load", "building", "line", "stage")  # each may have a name of its own
# Tables within an opening, innermost first, and what a key of each belongs to
OPENING_PARTS = {"reinforcement": "the bars", "inner": "the inner face", "lining": "the lining", "design": "the design"}
WHOLE_KEYS = {"method.name": "method", "section": "section", "chainage_m": "chainage"}
DRAWN_DIGITS = 4  # of a value drawn at random, which has no round figure
MAX_VALUE_LENGTH = 60  # characters: a swept value may be a whole table


class Measure(NamedTuple):
    """How a key is shown. `words` stand within a sentence, and `factor` takes the case file's unit to `unit`."""

    words: str
    unit: str
    factor: float

    @property
    def label(self) -> str:
        """For an axis or a column."""
        return capitalized(f"{self.words} ({self.unit})" if self.unit else self.words)

    def number(self, value: Any) -> str:
        """A value without its unit."""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, int | float | np.integer):
            return self._rounded(self.factor * float(value))
        if isinstance(value, list | tuple | np.ndarray):
            text = f"({', '.join(map(self.number, value))})"
        elif isinstance(value, dict):
            text = ", ".join(
                f"{name_of(key).words} {input_measure({}, key, [item]).text(item)}" for key, item in value.items()
            )
        else:
            text = str(value)
        return text if len(text) <= MAX_VALUE_LENGTH else text[: MAX_VALUE_LENGTH - 1] + "…"

    def _rounded(self, value: float) -> str:
        if self.unit == "m":
            return numbers.coordinate(value)
        as_typed = numbers.given(value)
        is_round = abs(float(as_typed) - value) <= 1e-12 * abs(value)
        return as_typed if is_round else numbers.number(value, DRAWN_DIGITS)

    def with_unit(self, text: str) -> str:
        """After a number, or a range."""
        return f"{text}{'' if self.unit in ('', '°') else ' '}{self.unit}"

    def text(self, value: Any) -> str:
        """A value with its unit."""
        return self.number(value) if isinstance(value, str | bool | dict) else self.with_unit(self.number(value))


def part_label(tables: Table, table: str, number: int | str) -> str:
    """Such as "opening 'west'", or "layer 1" for one with no name."""
    name = value_at(tables, f"{table}.{number}.name")
    if table == "opening" and isinstance(tables.get(table), dict):
        name = value_at(tables, "opening.name")
    return f"{table} '{name}'" if name else f"{table} {number}"


def _number_after(parts: list[str], table: str) -> str:
    """A lone table may go without its number."""
    following = parts[parts.index(table) + 1 :]
    return following[0] if following and following[0].isdecimal() else "0"


def _owners_in_opening(tables: Table, parts: list[str]) -> list[str]:
    """Only one of several openings, or of several rings, needs to be named."""
    number = _number_after(parts, "opening")
    owners = [words for table, words in OPENING_PARTS.items() if table in parts[:-1]]
    if OPENING_PARTS["lining"] in owners and value_at(tables, f"opening.{number}.lining.1"):
        owners[owners.index(OPENING_PARTS["lining"])] = f"ring {_number_after(parts, 'lining')}"
    elif parts[-1] == "installed_at":  # whose name speaks of the lining already
        owners = []
    if value_at(tables, "opening.1"):
        owners.append(part_label(tables, "opening", number))
    return owners


def _words(tables: Table, key: str) -> str:
    parts = key.split(".")
    table = parts[0]
    words = WHOLE_KEYS.get(key) or name_of(key).words
    if table == "stage" and "relief" in parts[:-1]:
        opening = ".".join(parts[parts.index("relief") + 1 :])
        named = part_label(tables, "opening", opening) if opening.isdecimal() else f"opening '{opening}'"
        return f"relief of {named} at {part_label(tables, table, _number_after(parts, table))}"
    if table == "opening":
        return " of ".join([words, *_owners_in_opening(tables, parts)])
    if table in NAMED_PARTS and len(parts) > 1:
        return f"{words} of {part_label(tables, table, _number_after(parts, table))}"
    return f"{words} of the earthquake" if table == "earthquake" and len(parts) > 1 else words


def input_measure(tables: Table, key: str, values: Sequence[Any]) -> Measure:
    """In the one unit that suits the least of `values`."""
    unit = "m" if key == "chainage_m" else name_of(key).unit
    words = _words(tables, key)
    size = min((abs(value) for value in values if isinstance(value, int | float) and value), default=0)
    if unit != "kPa":
        return Measure(words, unit, 1)
    unit = (numbers.modulus if key.endswith("young") else numbers.stress)(size).split()[-1]
    return Measure(words, unit, 1 / {"kPa": 1, "MPa": numbers.KPA_PER_MPA, "GPa": numbers.KPA_PER_GPA}[unit])


def inputs_text(tables: Table, inputs: dict[str, Any]) -> str:
    """Such as "K0 0.4, Young's modulus 300 MPa"."""
    measures = [(input_measure(tables, key, [value]), value) for key, value in inputs.items()]
    return ", ".join(f"{measure.words} {measure.text(value)}" for measure, value in measures)


def input_columns(tables: Table, cases: list[dict[str, Any]]) -> list[tuple[str, list[str]]]:
    """For each input of some cases, a heading and the cells."""
    columns = []
    for key in cases[0]:
        values = [inputs[key] for inputs in cases]
        measure = input_measure(tables, key, values)
        columns.append((measure.label, [measure.number(value) for value in values]))
    return columns
