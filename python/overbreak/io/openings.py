"""The [[opening]] tables of a case file: a wall, its place under the surface, its design and its linings."""

from dataclasses import replace
from itertools import takewhile
from typing import Any

from overbreak.checks import Checks, shown
from overbreak.errors import Malformed
from overbreak.geometry.profile import Profile
from overbreak.io.case_format import DESIGN, GROUND_LOSS, INNER, LINING, OPENING, PLACING_KEYS
from overbreak.io.case_profiles import STAND_IN, ProfileBuilder, noted, translated, under_the_surface
from overbreak.io.files import Files
from overbreak.io.toml_tables import Table, call, placed, take
from overbreak.problem import GroundLoss, Lining, Opening
from overbreak.problem.boundaries import Surface


def build_opening(check: Checks, where: str, table: Table, files: Files, surface: Surface | None) -> Opening | None:
    """The opening that a table describes, or None if its faults have gone to `check`."""
    builder = ProfileBuilder(check, files)
    earlier_faults = len(check.faults)
    from_file = "file" in table
    settings = take(table, *OPENING.constructor_keys)
    placing = take(table, *PLACING_KEYS)

    if GROUND_LOSS.name in settings:
        settings[GROUND_LOSS.name] = _ground_loss(check, where, settings[GROUND_LOSS.name])

    design = None
    align = False
    if has_design := DESIGN.name in settings:
        design, align = _design(builder, where, settings.pop(DESIGN.name))
    design_is_faulty = design is None and has_design
    with placed(check, where), Checks() as inner:
        default = "design" if design and not align else "line"
        invert = inner.choice("invert", table.pop("invert", default), ("line", "design"))
        if invert == "design" and (align or not (design or design_is_faulty)):
            inner.fail('invert = "design" needs a design in the frame of the survey, without align.')

    profile = builder.profile(where, table, OPENING, design if invert == "design" else None)
    linings = _linings(builder, where, settings.pop(LINING.name, []))
    if profile is None:
        call(check, where, Opening, {"profile": STAND_IN, **settings})
        return None
    if design_is_faulty:  # set out from the wall instead, they might have faults that are not theirs
        linings = []
    if design and align:
        dx, dy = _offset_between_centroids(design, profile)
        design, linings = _moved(design, linings, dx, dy)
        profile = noted(profile, "The design was centred on the as-built centroid.")
    with placed(check, where):
        profile, rise = under_the_surface(profile, placing, from_file, surface)
        if rise:
            design, linings = _moved(design, linings, 0, rise)
    opening = call(check, where, Opening, {"profile": profile, "design": design, "lining": linings, **settings})
    return opening if len(check.faults) == earlier_faults else None


def _ground_loss(check: Checks, where: str, value: Any) -> GroundLoss | None:
    if isinstance(value, dict):
        return call(check, f"{where}, ground_loss", GroundLoss, value)
    advice = "Write it as a table, under [opening.ground_loss], with percent."
    check.fail(Malformed(f"{where}: ground_loss is {shown(value)}. {advice}"))
    return None


def _design(builder: ProfileBuilder, where: str, value: Any) -> tuple[Profile | None, bool]:
    """The design profile, and whether to centre it on the as-built one."""
    table = builder.table_of(where, DESIGN.name, value)
    if table is None:
        return None, False
    with placed(builder.check, f"{where}, design"), Checks() as inner:
        align = inner.flag("align", table.pop("align", False))
    return builder.profile(f"{where}, design", table, DESIGN), align


def _linings(builder: ProfileBuilder, where: str, value: Any) -> list[Lining]:
    """Outermost first, as far as the first that has a fault: those inside that one have nothing to start from."""
    tables = [value] if isinstance(value, dict) else value
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        advice = "Write it as a table, under [opening.lining], with thickness, young, poisson and unit_weight."
        builder.check.fail(Malformed(f"{where}: lining is {shown(value)}. {advice}"))
        return []
    names = [f"{where}, lining {number}" if len(tables) > 1 else f"{where}, lining" for number in range(len(tables))]
    linings = [_lining(builder, name, dict(table)) for name, table in zip(names, tables, strict=True)]
    return list(filter(None, takewhile(bool, linings)))


def _lining(builder: ProfileBuilder, where: str, table: Table) -> Lining | None:
    if INNER.name not in table:
        return call(builder.check, where, Lining, table)
    inner_table = builder.table_of(where, INNER.name, table[INNER.name])
    inner = None if inner_table is None else builder.profile(f"{where}, inner", inner_table, INNER)
    lining = call(builder.check, where, Lining, {**table, INNER.name: inner or STAND_IN})
    return lining if inner else None


def _offset_between_centroids(start: Profile, end: Profile) -> tuple[float, float]:
    start_x, start_y = start.centroid
    end_x, end_y = end.centroid
    return end_x - start_x, end_y - start_y


def _moved(design: Profile | None, linings: list[Lining], dx: float, dy: float) -> tuple[Profile | None, list[Lining]]:
    """The design and the linings' inner faces are drawn in one frame, and so they move together."""
    moved = [replace(lining, inner=translated(lining.inner, dx, dy)) if lining.inner else lining for lining in linings]
    return (translated(design, dx, dy) if design else None), moved
