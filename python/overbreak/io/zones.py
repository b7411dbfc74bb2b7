"""The [[zone]] tables of a case file: an outline, its place under the surface, and its material."""

from overbreak.checks import Checks
from overbreak.io.case_format import PLACING_KEYS, ZONE
from overbreak.io.case_profiles import STAND_IN, ProfileBuilder, under_the_surface
from overbreak.io.files import Files
from overbreak.io.toml_tables import Table, call, placed, take
from overbreak.io.variants import with_own_strength
from overbreak.problem import Zone
from overbreak.problem.boundaries import Surface


def build_zone(check: Checks, where: str, table: Table, files: Files, surface: Surface | None) -> Zone | None:
    """The zone that a table describes, or None if its faults have gone to `check`."""
    earlier_faults = len(check.faults)
    from_file = "file" in table
    material = with_own_strength(check, where, take(table, *ZONE.constructor_keys))
    placing = take(table, *PLACING_KEYS)
    profile = ProfileBuilder(check, files).profile(where, table, ZONE)
    if profile:
        with placed(check, where):
            profile, _ = under_the_surface(profile, placing, from_file, surface)
    zone = call(check, where, Zone, {"profile": profile or STAND_IN, **material})
    return zone if len(check.faults) == earlier_faults else None
