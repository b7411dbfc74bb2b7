"""The options for reading a line across the site."""

from collections.abc import Sequence
from dataclasses import dataclass

from overbreak.checks import Checks, set_fields
from overbreak.io.profiles.sections import ReadOptions


@dataclass(frozen=True)
class TerrainOptions:
    """None leaves a choice to the reader. `read_terrain` describes each option."""

    units: str | None = None
    columns: str | Sequence[str] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    section: str | float | None = None
    layer: str | None = None
    origin: tuple[float, float] = (0.0, 0.0)
    tolerance: float | None = None

    def __post_init__(self) -> None:
        with Checks() as check:
            set_fields(self, origin=check.pair("origin", self.origin))
            if self.tolerance is not None:
                set_fields(self, tolerance=check.number("tolerance", self.tolerance, 0))
        set_fields(self, columns=self.reading.columns)

    @property
    def reading(self) -> ReadOptions:
        """Those that walls take too."""
        return ReadOptions(self.units, self.columns, self.delimiter, self.decimal, self.sheet, layer=self.layer)
