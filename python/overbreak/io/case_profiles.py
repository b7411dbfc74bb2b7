"""The tables of a case file that describe a closed curve: its shape or file, and its place under the surface."""

from dataclasses import replace
from typing import Any, NamedTuple

from overbreak.checks import Checks, shown
from overbreak.errors import InputError, Malformed
from overbreak.geometry.profile import Profile, fit_wall
from overbreak.io.case_format import SHAPES, TableFormat
from overbreak.io.files import Files
from overbreak.io.profiles import ReadOptions
from overbreak.io.toml_tables import Table, call, placed
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.results.opening_summary import OWN_FRAME
from overbreak.reuse import CURVES_KEPT, reused, reused_curve

# In place of a profile that has a fault, so that the faults of the other keys still come out.
STAND_IN = Profile.circle((0, -2), 1)


class ProfileBuilder(NamedTuple):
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
        constructor = fit_wall if shape == "from_points" else SHAPES[shape]
        arguments = {**table, "design": design} if shape == "from_points" else table
        earlier_faults = len(self.check.faults)

        def faultless() -> Profile | None:
            profile: Profile | None = call(self.check, where, constructor, arguments, other_keys)
            return profile if len(self.check.faults) == earlier_faults else None

        return reused_curve((shape, arguments), faultless)

    def table_of(self, where: str, key: str, value: Any) -> Table | None:
        """A copy of the table under a key that holds a profile. A file's name may stand for the table."""
        if isinstance(value, str):
            return {"file": value}
        if isinstance(value, dict):
            return dict(value)
        advice = "Give a file name, or a table with a shape or file."
        self.check.fail(Malformed(f"{where}: {key} is {shown(value)}. {advice}"))
        return None


def under_the_surface(
    profile: Profile, placing: Table, from_file: bool, surface: Surface | None
) -> tuple[Profile, float]:
    """The profile in the problem's frame, and how far it rose to get there.

    `placing` holds cover or surface_level. `surface` is None if the terrain has a fault, so that nothing can be placed.
    """
    if surface is None:
        return profile, 0.0
    level = _level_of_zero(profile, placing, from_file, surface)
    if not level:
        return profile, 0.0
    what = "The surface" if surface == LEVEL_SURFACE else "The terrain's y = 0"
    note = f"{what} lies at y = {level:.8g} {OWN_FRAME}"
    return noted(translated(profile, 0, -level), note), -level


def _level_of_zero(profile: Profile, placing: Table, from_file: bool, surface: Surface) -> float:
    """Where the problem's y = 0 lies in the profile's own frame. By default the two frames are one."""
    is_buried = surface.cover(profile) > 0
    if len(placing) > 1 or (from_file and not placing and not is_buried):
        raise InputError(
            Malformed("Say where the surface is: give either cover, or surface_level in the file's own frame.")
        )
    with Checks() as check:
        if "cover" in placing:
            return check.positive("cover", placing["cover"]) - _cover_as_drawn(profile, surface)
        return check.number("surface_level", placing.get("surface_level", 0.0))


def _cover_as_drawn(profile: Profile, surface: Surface) -> float:
    """It is negative for a profile that is drawn above the surface."""
    if surface.is_level:
        return surface.cover(profile)
    _, _, _, top = profile.bounds
    drop = top - float(surface.horizon.y.min()) + profile.size  # cover is a vertical distance only for a buried wall
    return surface.cover(translated(profile, 0, -drop)) - drop


def noted(profile: Profile, note: str) -> Profile:
    """The profile with one more note for the report."""
    return reused("noted", (profile, note), lambda: replace(profile, notes=(*profile.notes, note)), CURVES_KEPT)


def translated(profile: Profile, dx: float, dy: float) -> Profile:
    """The cases of a study get the very same profile, which is how the rest of their shared work is known."""
    return reused("translated", (profile, dx, dy), lambda: profile.translated(dx, dy), CURVES_KEPT)
