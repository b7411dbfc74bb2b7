"""How many cases of a study share their matrices. It only chooses the quicker way to the tolerance."""

import math
from itertools import takewhile

from overbreak.io.files import opening_tables
from overbreak.io.toml_tables import Table
from overbreak.study.sources import Source, Sweep

LOADING_KEYS = {"k0", "unit_weight", "relief", "support_pressure", "pressure", "installed_at", "percent"}
# From this many cases in a row, it pays to refine the mesh once for all of them.
LEAST_REPEATS_FOR_TYPICAL = 8


def typical_case(number: int, repeats: int) -> int | None:
    """The middle one of the cases in a row that this is among, if they are enough."""
    return number - number % repeats + repeats // 2 if repeats >= LEAST_REPEATS_FOR_TYPICAL else None


def cases_in_a_row(source: Source, tables: Table) -> int:
    """Those that differ only in their loading. In a sweep, the last key changes fastest."""
    if not isinstance(source, Sweep):
        return 1
    has_one_material = "zone" not in tables and not any("lining" in opening for opening in opening_tables(tables))

    def keeps_matrices(key: str) -> bool:
        if key == "ground.young":
            return has_one_material
        return len(source.axes[key]) == 1 or key.startswith("strength.") or key.split(".")[-1] in LOADING_KEYS

    return math.prod(len(source.axes[key]) for key in takewhile(keeps_matrices, reversed(source.axes)))
