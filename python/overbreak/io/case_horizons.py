"""The keys of a case file that hold a line across the site, and so may name a file: `terrain` and a layer's `top`."""

from dataclasses import dataclass, field

from overbreak.checks import Checks
from overbreak.errors import Malformed
from overbreak.io.files import Files
from overbreak.io.terrain import Terrain, TerrainOptions
from overbreak.io.toml_tables import Table, call, placed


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
        options = call(self.check, where, TerrainOptions, settings, ["file"])
        if not (name and isinstance(name, str)):
            self.check.fail(
                Malformed(f"{where}: give file, the name of a survey or CAD file; or points [[x, y], ...].")
            )
        elif options:
            with placed(self.check, where):
                return self.files.terrain(name, options)
        return None
