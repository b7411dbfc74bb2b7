"""One case from its tables to its row. This is all that runs on a worker."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from overbreak._core.common import load_lapack
from overbreak.arrays import Real
from overbreak.errors import Collapse, ConvergenceError, CutThrough, InputError
from overbreak.geometry.profile import Profile
from overbreak.io.case import Case, build_case
from overbreak.io.files import Files, opening_tables
from overbreak.io.toml_tables import Table
from overbreak.parallel import single_threaded
from overbreak.problem import Opening, Problem
from overbreak.results import quantities
from overbreak.results.extremes import clear_of_corners
from overbreak.results.opening_summary import CUT_SHORT_NOTE, OpeningSummary
from overbreak.results.reporting import Reporting
from overbreak.results.ring_remarks import ring_warnings
from overbreak.results.settlement import Settlement, settlement_of
from overbreak.results.solution import Solution
from overbreak.results.summary import summarize_openings
from overbreak.results.surface_summary import heave_at_middle, relative_heave_range
from overbreak.reuse import Peers, reused_by_bytes, reusing
from overbreak.study.keys import assigned, value_at
from overbreak.study.peers import PeerCases
from overbreak.study.ring_columns import CUT_THROUGH, RingId, planned_ring_columns, ring_values
from overbreak.study.sources import Draw
from overbreak.study.street_columns import COMPUTED_COLUMNS, planned_street_columns, street_values
from overbreak.study.versions import this_version

STATIONS = 180

STRENGTH_COLUMNS = ("strength_factor_min", "wall_in_tension")
OVERSTRESS_COLUMNS = ("overstress_area_m2", "overstress_depth_m")
BREAK_COLUMNS = ("overbreak_area_m2", "underbreak_area_m2", "max_overbreak_m", "max_underbreak_m")
COLLAPSED = "collapsed"
COLLAPSE_COLUMNS = (COLLAPSED, "collapse_stage", "collapse_share")
SURFACE_COLUMNS = ("heave_m", "reference_x_m", "relative_heave_m", "relative_uy_min_m", "relative_uy_max_m")


@dataclass(frozen=True)
class Job:
    """Holds its own sections, so a worker needs no shared disk."""

    number: int
    draw: Draw
    tables: Table
    files: Files
    with_overstress: bool
    stations_on: int | None
    peers: PeerCases | None = None


@dataclass(frozen=True)
class Row:
    """The results of one case, by column."""

    number: int
    values: dict[str, Any]
    stations: Real | None  # hoop stress and strength factor round the design's wall, from its lowest point


def prefix(opening: int) -> str:
    """What the names of an opening's columns start with."""
    return f"opening{opening}_" if opening else ""


def hoop_column(end: str, compression_positive: bool) -> str:
    """The name of the column of the "min" or "max" hoop stress."""
    return quantities.heading("hoop", compression_positive).replace("hoop", f"hoop_{end}")


def standoff_stress_column(compression_positive: bool) -> str:
    """The name of the column of the greatest compression at the standoff."""
    return "standoff_" + quantities.heading("sigma3", compression_positive)


def is_flipped(tables: Table) -> bool:
    """Whether a case reports compression as positive."""
    return isinstance(output := tables.get("output"), dict) and output.get("compression_positive") is True


def _wall_columns(flipped: bool) -> tuple[str, ...]:
    hoop = hoop_column("min", flipped), hoop_column("max", flipped)
    return "area_m2", "cover_m", *hoop, "corner_clearance_m", "displacement_max_m"


def _standoff_columns(flipped: bool, with_strength: bool) -> tuple[str, ...]:
    stress = "standoff_m", "standoff_leads", standoff_stress_column(flipped)
    return stress + ("standoff_strength_factor",) * with_strength


def _named(columns: Sequence[str], *values: Any) -> dict[str, Any]:
    return dict(zip(columns, values, strict=True))


def value_columns(tables: Table, with_overstress: bool, roughened: bool) -> list[str]:
    """Those that a case with these tables fills. Newer ones come last, so that older ones keep their places."""
    names: list[str] = []
    standoff: list[str] = []
    rings: list[str] = []
    for number, opening in enumerate(opening_tables(tables)):
        own = _wall_columns(is_flipped(tables))
        if "strength" in tables:
            own += STRENGTH_COLUMNS + OVERSTRESS_COLUMNS * with_overstress
        has_design = roughened or "design" in opening
        if has_design:
            own += BREAK_COLUMNS
        names += [prefix(number) + name for name in own]
        standoff += [prefix(number) + name for name in _standoff_columns(is_flipped(tables), "strength" in tables)]
        rings += planned_ring_columns(number, opening, has_design)
    if rings:
        rings.append(CUT_THROUGH)
    works = rings + planned_street_columns(tables)
    if value_at(tables, "ground.plastic") is True:
        works += COLLAPSE_COLUMNS
    columns = [*names, *SURFACE_COLUMNS, "error_estimate", "notes", "warnings", "error", *standoff, *works, "version"]
    if value_at(tables, "ground.base") is not None:
        columns += [name for name in COMPUTED_COLUMNS if name not in columns]
    return columns


def _dug_as(opening: Opening, wall: Profile) -> Opening:
    """The opening's profile becomes the design, unless it has one that a lining is set out from."""
    design = opening.design if opening.lining and opening.design else opening.profile
    return replace(opening, profile=wall, design=design)


def build(job: Job) -> Case:
    """The job's case, with its random wall if it has one."""
    if job.draw.error:
        raise InputError(job.draw.error)
    case = build_case(job.tables, job.files)
    if not job.draw.roughness:
        return case
    number, roughness, seed = job.draw.roughness
    openings = list(case.problem.openings)
    rough = roughness.apply(openings[number].profile, np.random.default_rng(seed))
    openings[number] = _dug_as(openings[number], rough)
    return replace(case, problem=replace(case.problem, openings=tuple(openings)))


def _opening_values(figures: OpeningSummary, reporting: Reporting) -> dict[str, Any]:
    values = _named(
        _wall_columns(reporting.compression_positive),
        figures.opening.profile.area,
        figures.cover,
        figures.hoop_min.value,
        figures.hoop_max.value,
        figures.corner_clearance,
        figures.displacement_max.value,
    )
    if figures.strength_factor_min:
        values |= _named(STRENGTH_COLUMNS, figures.strength_factor_min.value, int(bool(figures.wall_in_tension)))
    if breaks := figures.against_design:
        areas = breaks.overbreak_area, breaks.underbreak_area
        values |= _named(BREAK_COLUMNS, *areas, breaks.max_overbreak, breaks.max_underbreak)
    values |= _standoff_values(figures, reporting)
    if figures.overstress:
        values |= _named(OVERSTRESS_COLUMNS, figures.overstress.area, figures.overstress.depth)
    return values


def _station_values(case: Case, solution: Solution, number: int) -> Real:
    """Hoop stress and strength factor where the wall is nearest to each of the design's stations."""
    opening = case.problem.openings[number]
    profile = opening.profile
    design = opening.design or profile
    steps = np.arange(STATIONS) * (design.perimeter / STATIONS)
    stations, _ = design.outline.curve.along(steps, design.outline.extreme(-1j))
    _, nearest = profile.outline.curve.project(stations + (design.origin - profile.origin))
    s = profile.outline.from_invert(nearest)

    wall = solution.wall(number)
    hoop = quantities.values(wall, "hoop", case.reporting.compression_positive)
    factor = wall.strength_factor(case.strength) if case.strength else np.full(wall.shape, np.nan)
    counted = np.where(clear_of_corners(profile, wall.s), [hoop, factor], np.nan)
    return np.array([np.interp(s, wall.s, values, period=profile.perimeter) for values in counted])


def _standoff_values(figures: OpeningSummary, reporting: Reporting) -> dict[str, Any]:
    inside = figures.at_standoff
    worst = [inside.sigma3, inside.strength_factor] if reporting.strength else [inside.sigma3]
    cells = [found.value if found else "" for found in worst]
    columns = _standoff_columns(reporting.compression_positive, bool(reporting.strength))
    return _named(columns, inside.distance, int(figures.standoff_leads), *cells)


def _surface_values(case: Case, solution: Solution) -> dict[str, float]:
    middle = heave_at_middle(solution, case.reporting, case.problem)
    least, greatest = relative_heave_range(solution, middle)
    return _named(SURFACE_COLUMNS, middle.heave, middle.reference_x, middle.relative_heave, least, greatest)


def _remarks(case: Case, solution: Solution, openings: list[OpeningSummary], settlement: Settlement) -> dict[str, str]:
    notes = [note for figures in openings for note in figures.opening.profile.notes]
    notes += case.notes
    if any(figures.at_standoff.cut_short for figures in openings):
        notes.append(CUT_SHORT_NOTE)
    warnings = [*solution.warnings, *settlement.warnings]
    for number, figures in enumerate(openings):
        warnings += ring_warnings(number, figures.linings)
    if any(figures.overstress and figures.overstress.unbounded for figures in openings):
        warnings.append("An overstressed zone runs past the region searched.")
    return {"notes": " ".join(notes), "warnings": " ".join(warnings)}


def _solve(job: Job) -> tuple[dict[str, Any], Real | None]:
    case = build(job)
    solution = case.solve_quietly()
    openings = summarize_openings(solution, case.reporting, case.problem, with_overstress=job.with_overstress)
    values: dict[str, Any] = {}
    stations = None
    for number, figures in enumerate(openings):
        own = _opening_values(figures, case.reporting)
        values |= {prefix(number) + name: value for name, value in own.items()}
        for ring, ring_figures in enumerate(figures.linings):
            values |= ring_values(RingId(number, ring), ring_figures)
        if number == job.stations_on:
            stations = _station_values(case, solution, number)
    if any(figures.linings for figures in openings):
        values[CUT_THROUGH] = 0
    if case.problem.ground.plastic:
        values[COLLAPSED] = 0
    values |= _surface_values(case, solution)
    settlement = settlement_of(solution)
    values |= street_values(settlement)
    values["error_estimate"] = solution.diagnostics.as_dict().get("error_estimate", "")
    return values | _remarks(case, solution, openings, settlement), stations


def _peers(job: Job) -> Peers | None:
    """Those of the job. The cases that are peers of one another get the same object."""
    if not (cases := job.peers):
        return None

    def problems() -> list[Problem]:
        built = []
        for changes in cases.changes:
            with suppress(InputError):  # its own row will report a fault
                built.append(build_case(assigned(job.tables, changes), job.files).problem)
        return built

    inputs = assigned(job.tables, cases.changes[0]), cases, job.files.folder
    with reusing():
        return reused_by_bytes("peers", inputs, lambda: Peers(cases.in_all, problems))


def run_job(job: Job) -> Row:
    """A case that fails gives a row with its error."""
    values: dict[str, Any]
    stations = None
    try:
        with reusing(_peers(job)):
            values, stations = _solve(job)
    except InputError as error:
        values = {"error": str(error)}
        if any(isinstance(fault, CutThrough) for fault in error.faults):
            values[CUT_THROUGH] = 1
    except Collapse as error:
        values = {"error": str(error), **_named(COLLAPSE_COLUMNS, 1, error.stage, error.share)}
    except ConvergenceError as error:
        values = {"error": str(error)}
    except Exception as error:  # one case must not stop the rest
        values = {"error": repr(error)}
    return Row(job.number, {**job.draw.inputs, **values, "version": this_version()}, stations)


load_lapack()  # only a library that is loaded can be limited, and loading it must not count as a batch's time


@cache
def blas() -> Any:
    """The control of the loaded BLAS libraries' threads."""
    return ThreadpoolController()


def run_batch(jobs: Sequence[Job]) -> tuple[list[Row], float]:
    """Rows, and the seconds that they took. One BLAS thread keeps every worker's rounding the same."""
    start = time.perf_counter()
    # The limit is process-wide, so it is not undone here, where other threads may be solving.
    blas().limit(limits=1)
    with single_threaded():
        return [run_job(job) for job in jobs], time.perf_counter() - start
