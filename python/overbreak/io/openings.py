"""The [[opening]] tables of a case file: a shape or a file, its place under the surface, and its design."""

from dataclasses import dataclass, replace
from typing import Any

from overbreak.checks import Checks, shown
from overbreak.errors import InputError, Malformed
from overbreak.geometry.profile import Profile, fit_wall
from overbreak.io.case_format import DESIGN, OPENING, PLACING_KEYS, SHAPES, TableFormat
from overbreak.io.files import Files
from overbreak.io.profiles import ReadOptions
from overbreak.io.toml_tables import Table, call, placed, take
from overbreak.problem import Opening
from overbreak.problem.boundaries import LEVEL_SURFACE


@dataclass(frozen=True)
class _Builder:
    """Makes profiles from tables. Where there is a fault, it goes to `check` and the profile is None."""

    check: Checks
    files: Files

    def profile(
        self, where: str, table: Table, table_format: TableFormat, design: Profile | None = None
    ) -> Profile | None:
        """From a table's shape or file. `design` closes an invert that was not surveyed."""
        if ("shape" in table) == ("file" in table):
            self.check.fail(Malformed(f"{where}: give either file or shape. The shapes are: {', '.join(SHAPES)}."))
            return None
        if "file" in table:
            return self._from_file(where, table, ["file", *table_format.common_keys], design)
        return self._from_shape(where, table, ["shape", *table_format.common_keys], design)

    def _from_file(self, where: str, table: Table, other_keys: list[str], design: Profile | None) -> Profile | None:
        name = table.pop("file")
        options = call(self.check, where, ReadOptions, {**table, "design": design}, other_keys)
        with placed(self.check, where), Checks() as inner:
            if inner.text("file", name) and options:
                return self.files.profile(name, options)
            if name == "":
                inner.fail("file is empty. Give the name of a survey or CAD file.")
        return None

    def _from_shape(self, where: str, table: Table, other_keys: list[str], design: Profile | None) -> Profile | None:
        with placed(self.check, where), Checks() as inner:
            shape = inner.choice("shape", table.pop("shape"), SHAPES)
        if not shape:
            return None
        if shape == "from_points":
            return call(self.check, where, fit_wall, {**table, "design": design}, other_keys)
        return call(self.check, where, SHAPES[shape], table, other_keys)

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
        return self.profile(f"{where}, design", table, DESIGN), align


def _surface_level(profile: Profile, placing: Table, from_file: bool) -> float:
    """The level of the ground surface in the profile's own frame. By default that is the problem's frame."""
    is_buried = LEVEL_SURFACE.cover(profile) > 0
    if len(placing) > 1 or (from_file and not placing and not is_buried):
        raise InputError(
            Malformed("Say where the surface is: give either cover, or surface_level in the file's own frame.")
        )
    with Checks() as check:
        if "cover" in placing:
            _, _, _, top = profile.bounds
            return top + check.positive("cover", placing["cover"])
        return check.number("surface_level", placing.get("surface_level", LEVEL_SURFACE.level))


def _noted(profile: Profile, note: str) -> Profile:
    return replace(profile, notes=(*profile.notes, note))


def _centred_on(design: Profile, profile: Profile) -> Profile:
    x, y = profile.centroid
    design_x, design_y = design.centroid
    return design.translated(x - design_x, y - design_y)


def build_opening(check: Checks, where: str, table: Table, files: Files) -> Opening | None:
    """The opening that a table describes, or None if its faults have gone to `check`."""
    builder = _Builder(check, files)
    earlier_faults = len(check.faults)
    from_file = "file" in table
    settings = take(table, *OPENING.constructor_keys)
    placing = take(table, *PLACING_KEYS)

    design = None
    align = False
    if "design" in settings:
        design, align = builder.design(where, settings.pop("design"))
    lacks_design = design is None and len(check.faults) == earlier_faults  # a faulty one is reported already
    with placed(check, where), Checks() as inner:
        default = "design" if design and not align else "line"
        invert = inner.choice("invert", table.pop("invert", default), ("line", "design"))
        if invert == "design" and (align or lacks_design):
            inner.fail('invert = "design" needs a design in the frame of the survey, without align.')

    profile = builder.profile(where, table, OPENING, design if invert == "design" else None)
    if profile is None:
        stand_in = Profile.circle((0, -2), 1)  # so that the faults of the settings still come out
        call(check, where, Opening, {"profile": stand_in, **settings})
        return None
    if design and align:
        design = _centred_on(design, profile)
        profile = _noted(profile, "The design was centred on the as-built centroid.")
    with placed(check, where):
        level = _surface_level(profile, placing, from_file)
        rise = LEVEL_SURFACE.level - level
        if rise:
            note = f"The surface lies at y = {level:.8g} in the section's own frame."
            profile = _noted(profile.translated(0, rise), note)
            design = design.translated(0, rise) if design else None
    opening = call(check, where, Opening, {"profile": profile, "design": design, **settings})
    return opening if len(check.faults) == earlier_faults else None
