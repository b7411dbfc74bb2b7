"""The [[opening]] tables of a case file: a shape or a file, its place under the surface, and its design."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from overbreak.checks import Checks, shown
from overbreak.errors import InputError, Malformed
from overbreak.geometry.profile import Profile
from overbreak.io.profiles import ReadOptions, Section, choose_section, load_sections
from overbreak.io.toml_tables import Table, call, parameters, placed, take
from overbreak.problem import Opening

SHAPES = (
    "circle",
    "ellipse",
    "half_ellipses",
    "rectangle",
    "d_shape",
    "horseshoe",
    "arch",
    "polygon",
    "polar",
    "conformal",
    "spline",
    "from_points",
)
MAX_FITS_KEPT = 8
PLACING_KEYS = ("cover", "surface_level")
OWN_KEYS = ("support_pressure", "relief", "design", "invert", *PLACING_KEYS)


def file_options(table: Table) -> ReadOptions:
    """Those among the keys of an opening's table."""
    return ReadOptions(**{key: table[key] for key in parameters(ReadOptions) if key in table and key != "design"})


def opening_tables(tables: Table) -> list[Table]:
    """Those of a case, which may give one alone. Anything that is not a table is left for `build_case` to refuse."""
    given = tables.get("opening")
    listed = given if isinstance(given, list) else [given]
    return [table for table in listed if isinstance(table, dict)]


class Files:
    """The files that a case names. Each is read once, however many cases of a study use it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.paths = folder, list[Path]()
        self._sections: dict[str, dict[str, Section]] = {}
        self._fitted: dict[str, Profile] = {}

    @staticmethod
    def _key(name: str, options: ReadOptions) -> str:
        return repr((name, replace(options, section=None, index=None, smoothing=None, design=None, exclude=None)))

    def sections(self, name: str, options: ReadOptions) -> dict[str, Section]:
        if (key := self._key(name, options)) not in self._sections:
            self._sections[key] = load_sections(self.folder / name, options)
            self.paths.append(self.folder / name)
        return self._sections[key]

    def profile(self, name: str, options: ReadOptions) -> Profile:
        design = options.design and (options.design.area, options.design.bounds)
        if (key := repr((name, options, design))) not in self._fitted:
            if len(self._fitted) >= MAX_FITS_KEPT:
                self._fitted.clear()
            self._fitted[key] = choose_section(self.sections(name, options), options, name).profile(options)
        return self._fitted[key]

    def packed_for(self, tables: Table) -> "Files":
        """Files that already hold what a case needs, for another machine: from a drive, only its own section."""
        openings = opening_tables(tables)
        designs = [{"file": d} if isinstance(d, str) else d for table in openings if (d := table.get("design"))]
        whole, single = {}, {}
        for table in openings + designs:
            if isinstance(table, dict) and isinstance(name := table.get("file"), str):
                with suppress(InputError):  # the case will report it
                    key, found = self._key(name, options := file_options(table)), self.sections(name, options)
                    if (
                        isinstance(options.section, str)
                        and options.section in found
                        and key not in single
                        and len(found) > 1
                    ):
                        single[key] = {str(options.section): found[str(options.section)]}
                    else:
                        whole[key] = found
        if not single:
            return self
        packed = Files(self.folder)
        packed._sections = single | whole
        return packed


@dataclass(frozen=True)
class _Builder:
    check: Checks
    files: Files

    def profile(
        self, where: str, table: Table, others: tuple[str, ...], design: Profile | None = None
    ) -> Profile | None:
        if ("shape" in table) == ("file" in table):
            self.check.fail(Malformed(f"{where}: give either file or shape. The shapes are: {', '.join(SHAPES)}."))
            return None
        if "file" in table:
            name, table["design"] = table.pop("file"), design
            options = call(self.check, where, ReadOptions, table, ["file", *others])
            with placed(self.check, where), Checks() as inner:
                if inner.text("file", name) and options:
                    return self.files.profile(name, options)
                if name == "":
                    inner.fail("file is empty. Give the name of a survey or CAD file.")
            return None
        with placed(self.check, where), Checks() as inner:
            shape = inner.choice("shape", table.pop("shape"), SHAPES)
        if shape == "from_points":
            from overbreak.geometry.fitting.wall import fit_wall  # which leaves its doubts to the solution

            return call(self.check, where, fit_wall, {**table, "design": design}, ["shape", *others])
        return call(self.check, where, getattr(Profile, shape), table, ["shape", *others]) if shape else None

    def design(self, where: str, value: Any) -> tuple[Profile | None, bool]:
        """The design profile, and whether to centre it on the as-built one."""
        table = {"file": value} if isinstance(value, str) else value
        if not isinstance(table, dict):
            advice = "Give a file name, or a table with a shape or file."
            self.check.fail(Malformed(f"{where}: design is {shown(value)}. {advice}"))
            return None, False
        table = dict(table)
        with placed(self.check, f"{where}, design"), Checks() as inner:
            align = inner.flag("align", table.pop("align", False))
        return self.profile(f"{where}, design", table, ("align",)), align


def _drop(profile: Profile, placing: Table, from_file: bool) -> float:
    """How far down the profile's own frame must move to put the surface at y = 0."""
    if len(placing) > 1 or (from_file and not placing and profile.bounds[3] >= 0):
        raise InputError(
            Malformed("Say where the surface is: give either cover, or surface_level in the file's own frame.")
        )
    with Checks() as check:
        if "cover" in placing:
            return profile.bounds[3] + check.positive("cover", placing["cover"])
        return check.number("surface_level", placing.get("surface_level", 0))


def build_opening(check: Checks, where: str, table: Table, files: Files) -> Opening | None:
    builder, from_file, faults = _Builder(check, files), "file" in table, len(check.faults)
    settings, placing = take(table, "support_pressure", "relief"), take(table, *PLACING_KEYS)
    design, align = builder.design(where, table.pop("design")) if "design" in table else (None, False)
    with placed(check, where), Checks() as inner:
        invert = inner.choice(
            "invert", table.pop("invert", "design" if design and not align else "line"), ("line", "design")
        )
        if invert == "design" and (align or (design is None and len(check.faults) == faults)):
            inner.fail('invert = "design" needs a design in the frame of the survey, without align.')
    profile = builder.profile(where, table, OWN_KEYS, design if invert == "design" else None)
    if profile:
        if design and align:
            design = design.translated(*(a - b for a, b in zip(profile.centroid, design.centroid, strict=True)))
            profile = replace(profile, notes=(*profile.notes, "The design was centred on the as-built centroid."))
        with placed(check, where):
            if drop := _drop(profile, placing, from_file):
                profile = replace(
                    profile.translated(0, -drop),
                    notes=(*profile.notes, f"The surface lies at y = {drop:.8g} in the section's own frame."),
                )
                design = design.translated(0, -drop) if design else None
    stand_in = profile or Profile.circle((0, -2), 1)
    opening = call(check, where, Opening, {"profile": stand_in, "design": design if profile else None, **settings})
    return opening if len(check.faults) == faults else None
