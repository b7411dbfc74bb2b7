"""One case from its tables to its row. This is all that runs on a worker."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from overbreak._core.common import load_lapack
from overbreak.arrays import Real
from overbreak.errors import ConvergenceError, InputError
from overbreak.geometry.comparison import compare_profiles
from overbreak.io.case import Case, build_case
from overbreak.io.files import Files, opening_tables
from overbreak.io.toml_tables import Table
from overbreak.parallel import single_threaded
from overbreak.problem import Problem
from overbreak.results import quantities, sampling
from overbreak.results.extremes import clear_of_corners, corner_clearance
from overbreak.results.field import WallField
from overbreak.results.overstress import overstress
from overbreak.results.solution import Solution
from overbreak.results.standoff import AtStandoff, standoff_leads
from overbreak.results.summary import CUT_SHORT_NOTE, heave_figures, wall_extremes, wall_in_tension
from overbreak.study.sources import Draw
from overbreak.study.versions import this_version

STATIONS = 180

STRENGTH_COLUMNS = ("strength_factor_min", "wall_in_tension")
ZONE_COLUMNS = ("overstress_area_m2", "overstress_depth_m")
BREAK_COLUMNS = ("overbreak_area_m2", "underbreak_area_m2", "max_overbreak_m", "max_underbreak_m")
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


@dataclass(frozen=True)
class Row:
    number: int
    values: dict[str, Any]
    stations: Real | None  # hoop stress and strength factor round the design's wall, from its lowest point


def prefix(opening: int) -> str:
    return f"opening{opening}_" if opening else ""


def hoop_column(end: str, compression_positive: bool) -> str:
    return quantities.heading("hoop", compression_positive).replace("hoop", f"hoop_{end}")


def standoff_stress_column(compression_positive: bool) -> str:
    return "standoff_" + quantities.heading("sigma3", compression_positive)


def is_flipped(tables: Table) -> bool:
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
    for number, opening in enumerate(opening_tables(tables)):
        own = _wall_columns(is_flipped(tables))
        if "strength" in tables:
            own += STRENGTH_COLUMNS + ZONE_COLUMNS * with_overstress
        if roughened or "design" in opening:
            own += BREAK_COLUMNS
        names += [prefix(number) + name for name in own]
        standoff += [prefix(number) + name for name in _standoff_columns(is_flipped(tables), "strength" in tables)]
    return [*names, *SURFACE_COLUMNS, "error_estimate", "notes", "warnings", "error", *standoff, "version"]


def build(job: Job) -> Case:
    if job.draw.error:
        raise InputError(job.draw.error)
    case = build_case(job.tables, job.files)
    if job.draw.roughness:
        (number, roughness, seed), problem = job.draw.roughness, case.problem
        openings, design = list(problem.openings), problem.openings[number].profile
        rough = roughness.apply(design, np.random.default_rng(seed))
        openings[number] = replace(openings[number], profile=rough, design=design)
        case = replace(case, problem=Problem(problem.ground, openings, problem.free_surface, problem.loads))
    return case


def _wall_values(case: Case, solution: Solution, number: int, wall: WallField) -> dict[str, Any]:
    """By the functions that make a summary, so that the two agree."""
    opening = case.problem.openings[number]
    profile = opening.profile
    extremes = wall_extremes(solution, number, wall, case.reporting)
    values = _named(
        _wall_columns(case.reporting.compression_positive),
        profile.area,
        -profile.bounds[3],
        extremes["hoop_min"]["value"],
        extremes["hoop_max"]["value"],
        corner_clearance(profile),
        np.nanmax(wall.displacement),
    )
    if case.strength:
        in_tension = wall_in_tension(profile, wall, case.strength)
        values |= _named(STRENGTH_COLUMNS, extremes["strength_factor_min"]["value"], int(in_tension))
    if opening.design:
        values |= _named(BREAK_COLUMNS, *compare_profiles(opening.design, profile).figures().values())
    return values


def _station_values(case: Case, number: int, wall: WallField) -> Real:
    """Hoop stress and strength factor where the wall is nearest to each of the design's stations."""
    opening = case.problem.openings[number]
    profile = opening.profile
    design = opening.design or profile
    steps = np.arange(STATIONS) * (design.perimeter / STATIONS)
    targets = design.outline.curve.along(steps, design.outline.extreme(-1j))[0] + (design.origin - profile.origin)
    s = profile.outline.from_invert(profile.outline.curve.project(targets)[1])
    hoop = quantities.values(wall, "hoop", case.reporting.compression_positive)
    factor = wall.strength_factor(case.strength) if case.strength else np.full(wall.shape, np.nan)
    counted = np.where(clear_of_corners(profile, wall.s), [hoop, factor], np.nan)
    return np.array([np.interp(s, wall.s, values, period=profile.perimeter) for values in counted])


def _standoff_values(case: Case, number: int, inside: AtStandoff) -> dict[str, Any]:
    leads = standoff_leads(case.problem.openings[number].profile)
    worst = [inside.sigma3, inside.strength_factor] if case.strength else [inside.sigma3]
    columns = _standoff_columns(case.reporting.compression_positive, bool(case.strength))
    return _named(columns, inside.distance, int(leads), *(found["value"] if found else "" for found in worst))


def _surface_values(case: Case, solution: Solution) -> dict[str, float]:
    figures = heave_figures(solution, case.problem, case.reporting)
    at_reference = figures["heave"] - figures["relative_heave"]
    relative = solution.surface(sampling.surface_points(case.problem), warn=False).uy - at_reference
    at_middle = figures["heave"], figures["reference_x"], figures["relative_heave"]
    return _named(SURFACE_COLUMNS, *at_middle, np.nanmin(relative), np.nanmax(relative))


def _solve(job: Job) -> tuple[dict[str, Any], Real | None]:
    case = build(job)
    solution, values, stations = case.solve_quietly(), dict[str, Any](), None
    zones = overstress(solution, case.strength) if job.with_overstress and case.strength else []
    insides = [case.reporting.at_standoff(solution, k, case.problem) for k in range(len(case.problem.openings))]
    for number, inside in enumerate(insides):
        wall = solution.wall(number)
        if number == job.stations_on:
            stations = _station_values(case, number, wall)
        own = _wall_values(case, solution, number, wall) | _standoff_values(case, number, inside)
        if zones:
            own |= _named(ZONE_COLUMNS, zones[number].area, zones[number].depth)
        values |= {prefix(number) + name: value for name, value in own.items()}
    values |= _surface_values(case, solution)
    values["error_estimate"] = solution.diagnostics.as_dict().get("error_estimate", "")
    notes = [note for opening in case.problem.openings for note in opening.profile.notes]
    values["notes"] = " ".join(notes + [CUT_SHORT_NOTE] * any(inside.cut_short for inside in insides))
    cut_off = ["An overstressed zone runs past the region searched."] * any(zone.unbounded for zone in zones)
    values["warnings"] = " ".join([*solution.warnings, *cut_off])
    return values, stations


def run_job(job: Job) -> Row:
    try:
        values, stations = _solve(job)
    except Exception as error:  # one case must not stop the rest
        known = isinstance(error, InputError | ConvergenceError)
        values, stations = {"error": str(error) if known else repr(error)}, None
    return Row(job.number, {**job.draw.inputs, **values, "version": this_version()}, stations)


load_lapack()  # only a library that is loaded can be limited, and loading it must not count as a batch's time


@cache
def blas() -> Any:
    return ThreadpoolController()


def run_batch(jobs: Sequence[Job]) -> tuple[list[Row], float]:
    """Rows, and the seconds that they took. One BLAS thread keeps every worker's rounding the same."""
    start = time.perf_counter()
    # The limit is process-wide, so it is not undone here, where other threads may be solving.
    blas().limit(limits=1)
    with single_threaded():
        return [run_job(job) for job in jobs], time.perf_counter() - start
