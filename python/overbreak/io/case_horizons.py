"""The keys of a case file that hold a line across the site, and so may name a file: `terrain` and a layer's `top`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from overbreak.checks import Checks
from overbreak.errors import Malformed
from overbreak.io.files import Files
from overbreak.io.toml_tables import Table, call, placed

if TYPE_CHECKING:
    from overbreak.io.terrain import Terrain


@dataclass
class HorizonReader:
    """Reads those files, and gathers what is to be said of them. Faults go to `check`."""

    check: Checks
    files: Files
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def fill(self, where: str, table: Table, key: str) -> bool:
        """Put points in place of any file under a key. If that fails, the result is False and the table as it was."""
        given = table.get(key)
        if not isinstance(given, str | dict):
            return True
        settings = {"file": given} if isinstance(given, str) else dict(given)
        name = settings.pop("file", None)
        terrain = self._read(f"{where}, {key}", name, settings)
        if terrain is None:
            return False
        table[key] = terrain.points
        if terrain.notes:
            self.notes.append(f"{name}: {' '.join(terrain.notes)}")
        self.warnings += [f"{name}: {text}" for text in terrain.warnings]
        return True

    def _read(self, where: str, name: object, settings: Table) -> Terrain | None:
        from overbreak.io.terrain import TerrainOptions

        options = call(self.check, where, TerrainOptions, settings, ["file"])
        if not (name and isinstance(name, str)):
            self.check.fail(
                Malformed(f"{where}: give file, the name of a survey or CAD file; or points [[x, y], ...].")
            )
        elif options:
            with placed(self.check, where):
                return self.files.terrain(name, options)
        return None
