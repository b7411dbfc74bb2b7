"""Which cases of a study differ only in their loading, so that a method may make each from a few of the others.

This only spares time. The method checks for itself that a case is such a sum.
"""

import math
from itertools import takewhile
from typing import Any, NamedTuple

from overbreak.io.files import opening_tables
from overbreak.io.toml_tables import Table
from overbreak.study.sources import Random, Source, Sweep

# A key that has one of these among its parts leaves the equations' left sides as they are.
LOADING_PARTS = {
    *("k0", "unit_weight", "field_stress", "pressure", "shear_strain"),
    *("relief", "installed_at", "support_pressure", "percent", "ovalization"),
    *("strength", "building"),
}
LEAST_PEERS = 6
# Enough of them are offered to the method for it to find some that span the rest, but each takes time to build.
CASES_PER_OFFERED = 4
LEAST_OFFERED, MOST_OFFERED = 4, 24
GOLDEN_SHARE = (math.sqrt(5) - 1) / 2  # steps of this share never fall in with an axis of a sweep


class PeerCases(NamedTuple):
    """How many cases differ only in their loading, and the changes that make some of them."""

    in_all: int
    changes: tuple[dict[str, Any], ...]


class PeerFinder:
    """For the cases of one source. `tables` are those that its draws change."""

    def __init__(self, source: Source, tables: Table) -> None:
        self._source = source
        self._count = _cases_in_a_row(source, tables)
        self._latest: tuple[int, PeerCases] | None = None

    def of(self, number: int) -> PeerCases | None:
        """Those of one case, itself included. None if they are too few to gain by it."""
        if self._count < LEAST_PEERS:
            return None
        first = number - number % self._count
        latest = self._latest
        if latest is None or latest[0] != first:
            changes = tuple(self._source.draw(first + place).changes for place in self._offered_places())
            latest = self._latest = first, PeerCases(self._count, changes)
        return latest[1]

    def _offered_places(self) -> list[int]:
        count = min(max(self._count // CASES_PER_OFFERED, LEAST_OFFERED), MOST_OFFERED)
        if isinstance(self._source, Random):  # whose first samples stay as they are when more are added
            return list(range(count))
        scattered = (int(step * GOLDEN_SHARE % 1 * self._count) for step in range(count - 1))
        return sorted({*scattered, self._count - 1})


def _cases_in_a_row(source: Source, tables: Table) -> int:
    """Those that differ only in their loading. In a sweep, the last key changes fastest."""
    has_one_material = "zone" not in tables and not any("lining" in opening for opening in opening_tables(tables))

    def is_loading(key: str) -> bool:
        return has_one_material if key == "ground.young" else not LOADING_PARTS.isdisjoint(key.split("."))

    if isinstance(source, Sweep):
        last_keys = takewhile(lambda key: len(source.axes[key]) == 1 or is_loading(key), reversed(source.axes))
        return math.prod(len(source.axes[key]) for key in last_keys)
    if isinstance(source, Random) and not source.roughness and all(map(is_loading, source.distributions)):
        return source.count
    return 1
