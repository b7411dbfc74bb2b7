"""The survey and CAD files that a case names."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from overbreak.errors import InputError
from overbreak.geometry.profile import Profile
from overbreak.io.profiles import ReadOptions, Section, choose_section, load_sections
from overbreak.io.toml_tables import Table, parameters
from overbreak.reuse import reused_curve

if TYPE_CHECKING:
    from overbreak.io.terrain import Terrain, TerrainOptions

MAX_FITS_KEPT = 8  # enough for the walls and designs of one case; a drive would otherwise keep thousands
MAX_TERRAINS_KEPT = 64  # likewise, where a study or a fit varies an origin


def file_options(table: Table) -> ReadOptions:
    """The reading options among the keys of an opening's table."""
    return ReadOptions(**{key: table[key] for key in parameters(ReadOptions) if key in table and key != "design"})


def tables_under(table: Table, key: str) -> list[Table]:
    """One may be given alone. Anything that is not a table is left for `build_case` to refuse."""
    given = table.get(key)
    listed = given if isinstance(given, list) else [given]
    return [item for item in listed if isinstance(item, dict)]


def opening_tables(tables: Table) -> list[Table]:
    """Those of a case, which may give one alone."""
    return tables_under(tables, "opening")


def _tables_with_files(tables: Table) -> list[Table]:
    """Those of a case's openings, designs, inner faces and zones, in that order, that name a file."""
    openings = opening_tables(tables)
    designs = [opening.get("design") for opening in openings]
    inner_faces = [lining.get("inner") for opening in openings for lining in tables_under(opening, "lining")]
    drawn = [{"file": value} if isinstance(value, str) else value for value in [*designs, *inner_faces] if value]
    curves = [*openings, *drawn, *tables_under(tables, "zone")]
    return [table for table in curves if isinstance(table, dict) and isinstance(table.get("file"), str)]


def _horizons_in_files(tables: Table) -> list[Table]:
    """The tables of a case's terrain and layer tops that name a file."""
    values = [ground.get("terrain") for ground in tables_under(tables, "ground")]
    values += [layer.get("top") for layer in tables_under(tables, "layer")]
    given = [{"file": value} if isinstance(value, str) else value for value in values]
    return [table for table in given if isinstance(table, dict) and isinstance(table.get("file"), str)]


def file_names(tables: Table) -> list[str]:
    """Each that a case names, once."""
    return list(dict.fromkeys(table["file"] for table in [*_horizons_in_files(tables), *_tables_with_files(tables)]))


def _reading_key(name: str, options: ReadOptions) -> str:
    """The same for all options that give the same sections, before one is chosen and fitted."""
    return repr((name, replace(options, section=None, index=None, smoothing=None, design=None, exclude=None)))


class Files:
    """The files that a case names. Each is read once, however many cases of a study use it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths: list[Path] = []  # those read so far
        self._sections: dict[str, dict[str, Section]] = {}
        self._fitted: dict[str, Profile] = {}
        self._terrains: dict[str, Terrain] = {}

    def path_of(self, name: str) -> Path:
        """Where the file that a case names is to be read."""
        return self.folder / name

    def named_by(self, tables: Table) -> tuple[Path, ...]:
        """Those of one case, where `paths` holds those of every case so far."""
        return tuple(map(self.path_of, file_names(tables)))

    def sections(self, name: str, options: ReadOptions) -> dict[str, Section]:
        """All the sections of a file, not yet fitted."""
        key = _reading_key(name, options)
        if key not in self._sections:
            self._sections[key] = load_sections(self.path_of(name), options)
            self.paths.append(self.path_of(name))
        return self._sections[key]

    def profile(self, name: str, options: ReadOptions) -> Profile:
        """The wall of the section that the options choose."""
        design = options.design and (options.design.area, options.design.bounds)
        key = repr((name, options, design))
        if key not in self._fitted:
            if len(self._fitted) >= MAX_FITS_KEPT:
                self._fitted.clear()
            section = choose_section(self.sections(name, options), options, name)
            self._fitted[key] = reused_curve((section, options), lambda: section.profile(options))
        return self._fitted[key]

    def terrain(self, name: str, options: TerrainOptions) -> Terrain:
        """The line across the site that a file holds."""
        from overbreak.io.terrain import load_terrain

        key = repr((name, options))
        if key not in self._terrains:
            if len(self._terrains) >= MAX_TERRAINS_KEPT:
                self._terrains.clear()
            self._terrains[key] = load_terrain(self.path_of(name), options)
            if self.path_of(name) not in self.paths:
                self.paths.append(self.path_of(name))
        return self._terrains[key]

    def _terrains_for(self, tables: Table) -> dict[str, Terrain]:
        terrains = {}
        for table in _horizons_in_files(tables):
            from overbreak.io.terrain import TerrainOptions

            with suppress(InputError):  # the case will report it
                options = TerrainOptions(**{key: table[key] for key in parameters(TerrainOptions) if key in table})
                terrains[repr((table["file"], options))] = self.terrain(table["file"], options)
        return terrains

    def packed_for(self, tables: Table) -> Files:
        """Files that already hold what a case needs, for another machine: from a drive, only its own section."""
        whole: dict[str, dict[str, Section]] = {}
        single: dict[str, dict[str, Section]] = {}
        for table in _tables_with_files(tables):
            with suppress(InputError):  # the case will report it
                options = file_options(table)
                sections = self.sections(table["file"], options)
                key = _reading_key(table["file"], options)
                chosen = options.section
                if isinstance(chosen, str) and chosen in sections and len(sections) > 1 and key not in single:
                    single[key] = {chosen: sections[chosen]}
                else:
                    whole[key] = sections
        terrains = self._terrains_for(tables)
        if not (single or terrains):
            return self
        packed = Files(self.folder)
        packed._sections = single | whole
        packed._terrains = terrains
        return packed
