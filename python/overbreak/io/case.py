"""Case files: a problem and its method, in TOML. docs/case-files.md describes the format."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from overbreak.checks import Checks, shown
from overbreak.errors import InputError, Malformed, warn_of
from overbreak.io.case_format import (
    BUILDING,
    CASE_FILE,
    EARTHQUAKE,
    FIELD_STRESS,
    GROUND,
    HOMES,
    JOB_SPELLINGS,
    LAYER,
    LINE,
    LOAD,
    METHOD,
    OPENING,
    OUTPUT,
    PROJECT,
    STAGE,
    STRENGTH,
    TOP_KEYS,
    ZONE,
    TableFormat,
)
from overbreak.io.case_horizons import HorizonReader
from overbreak.io.files import Files
from overbreak.io.lines import Line
from overbreak.io.openings import build_opening
from overbreak.io.text import FilePath, as_path, decode, read_bytes
from overbreak.io.toml_tables import (
    T,
    Table,
    call,
    one_table,
    parse,
    placed,
    reject_unknown,
    several_tables,
    take,
)
from overbreak.io.variants import build_method, build_strength, with_method, with_own_strength
from overbreak.io.zones import build_zone
from overbreak.problem import (
    Earthquake,
    FieldStress,
    Ground,
    Layer,
    Opening,
    Problem,
    Stage,
    StripLoad,
    Zone,
    check_layout,
)
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.problem.buildings import Building
from overbreak.problem.horizons import Horizon, checked_polyline
from overbreak.problem.layout import layout_of
from overbreak.problem.sequence import steps_of
from overbreak.problem.strength import Criterion, MohrCoulomb
from overbreak.results.plausibility import unit_warnings
from overbreak.results.project import Project
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Method, Solution
from overbreak.results.summary import Summary, summary_of
from overbreak.solver import DEFAULT_METHOD, METHODS, default_method, reason_for_default

MAX_CASE_BYTES = 2_000_000  # room for a polygon of many thousands of points; a larger file is the wrong one
ANY_STRENGTH = MohrCoulomb(1, 0)  # in place of one that has a fault, which is then not called missing too


@dataclass(frozen=True)
class Case:
    """What a case file holds: a problem, the method that solves it, and how the results are reported.

    `read_case` makes one.

    Attributes
    ----------
    problem : Problem
        The ground, layers, zones, openings, loads and stages, in m, kPa and kN/m³.
    method : Integral, Elements or Series
        From `[method]`. If that names none, it is Integral where Integral takes the problem, and otherwise Elements.
    reporting : Reporting
        The `title`, `strength`, `compression_positive`, `reference_x` and `standoff`, as `summarize` takes them.
    lines : tuple of Line
        From `[[line]]`.
    files : tuple of Path
        The survey and CAD files that the case names.
    tables : dict
        The file's tables, as written.
    folder : Path
        That to which the names of its files are relative.
    method_reason : str
        A sentence on why the method was chosen. It is empty if the case names one.
    notes, warnings : tuple of str
        What was assumed in reading the files of the terrain and of layers' tops, and the doubts about them.
    """

    problem: Problem
    method: Method
    reporting: Reporting = field(default_factory=Reporting)
    lines: tuple[Line, ...] = ()
    files: tuple[Path, ...] = ()
    tables: Table = field(default_factory=dict, repr=False, compare=False)
    folder: Path = field(default=Path(), repr=False, compare=False)
    method_reason: str = field(default="", kw_only=True, compare=False)
    notes: tuple[str, ...] = field(default=(), kw_only=True, compare=False)
    warnings: tuple[str, ...] = field(default=(), kw_only=True, compare=False)

    @property
    def title(self) -> str:
        """The case's title, which is empty if it has none."""
        return self.reporting.title

    @property
    def strength(self) -> Criterion | None:
        """The criterion from `[strength]`, or None."""
        return self.reporting.strength

    def solve(self) -> Solution:
        """Solve the problem by the case's method.

        Returns
        -------
        Solution
            With tension positive, whatever `[output]` says: that table only changes what is reported.

        Warns
        -----
        AccuracyWarning
            For each of `solution.warnings`. They include what only a case can tell: that its numbers do not suit
            m and kPa, that its strength does not suit its ground, or that a line meets a singular point.
        """
        solution = self.solve_quietly()
        warn_of(solution.warnings)
        return solution

    def solve_quietly(self) -> Solution:
        """As `solve`, but the warnings are only left in `solution.warnings`, and not raised.

        Returns
        -------
        Solution
            The same as from `solve`.
        """
        solution = self.method.solve(self.problem)
        accuracy_warnings = list(self.warnings)
        if self.tables:  # a case built by hand may be in any units
            accuracy_warnings += unit_warnings(self.problem)
        accuracy_warnings += solution.warnings
        accuracy_warnings += self.reporting.warnings_for(self.problem)
        for number, line in enumerate(self.lines):
            met = solution.singular_points.warnings_along(complex(*line.start), complex(*line.end))
            accuracy_warnings += [f"Line {line.name or number}: {text}" for text in met]
        solution.warnings = accuracy_warnings
        return solution


def case_summary(case: Case, solution: Solution) -> Summary:
    """The summary of a solution, with what only its case can tell."""
    return replace(summary_of(solution, case.reporting), method_reason=case.method_reason, input_notes=case.notes)


def read_case(path: FilePath, *, method: str | None = None) -> Case:
    """Read a case file.

    Parameters
    ----------
    path : str or path
        A TOML file in m, kPa, kN/m³ and degrees. The survey and CAD files that it names are relative to its folder.
    method : {"integral", "elements", "series"}, optional
        In place of the file's own. It keeps those of the file's settings that it takes, such as `tol`.

    Returns
    -------
    Case
        Checked, and not yet solved. Any `[study]` or `[fit]` is passed over; `read_study` and `fit` read those.

    Raises
    ------
    InputError
        With all of the file's faults together, each under the name of its table.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("case.toml").write_text('''
    ... title = "Sewer"
    ... ground = { young = 50e3, poisson = 0.3, unit_weight = 20, k0 = 1 }
    ... opening = [{ shape = "circle", center = [0, -20], radius = 3 }]
    ... ''')
    >>> case = ob.read_case("case.toml")
    >>> case.title, case.problem.ground.k0
    ('Sewer', 1.0)
    >>> round(case.solve().wall().hoop.min())  # kPa
    -876
    """
    path = as_path(path)
    data = load_tables(path)
    if method is not None:
        with Checks() as check:
            method = check.choice("method", method, METHODS)
        data = with_method(data, method)
    try:
        return build_case(data, Files(path.parent))
    except InputError as error:
        raise error.within(path.name) from None


def load_tables(path: Path) -> Table:
    """A case file's tables, not yet checked."""
    text = decode(read_bytes(path, MAX_CASE_BYTES), path, guess_code_page=False)
    data = parse(text, path)
    if "\ufffd" in str(data):  # in comments a code page does no harm
        raise InputError(f"{path} has a title or name in an unknown code page. Save the file as UTF-8.")
    return data


def check_table_shapes(data: Table) -> None:
    """Refuse a case that has anything else where a table belongs."""
    with Checks() as check:
        for table in CASE_FILE:
            if not table.repeats:
                one_table(check, data, table.name)
        for table in CASE_FILE:
            if table.repeats:
                several_tables(check, data, table.name)


def build_case(data: Table, files: Files) -> Case:
    """The case that some tables describe. A part with a fault is None until the end, so that all faults are found."""
    with Checks() as check:
        _check_top_keys(check, data)
        title = check.text("title", data.get("title", ""))
        strength = _strength(check, data)
        horizons = HorizonReader(check, files)
        ground, free_surface, surface = _ground(check, data, strength, horizons)
        layers = [_layer(check, where, table, horizons) for where, table in _numbered(check, data, LAYER)]
        zones = [build_zone(check, where, table, files, surface) for where, table in _numbered(check, data, ZONE)]
        openings = [
            build_opening(check, where, table, files, surface) for where, table in _numbered(check, data, OPENING)
        ]
        loads = [call(check, where, StripLoad, table) for where, table in _numbered(check, data, LOAD)]
        stages = [call(check, where, Stage, table) for where, table in _numbered(check, data, STAGE)]
        earthquake = _earthquake(check, data)
        buildings = [call(check, where, Building, table) for where, table in _numbered(check, data, BUILDING)]
        settings = one_table(check, data, METHOD.name)
        reporting = _reporting(check, data, title, strength)
        lines = _lines(check, data)
        if check.faults or METHOD.selector in settings:  # otherwise its checks must wait for the problem
            build_method(check, settings, DEFAULT_METHOD)
        if check.faults and all(openings):  # no Problem will be made to check how the parts go together
            if surface:
                _check_places(check, _sound(openings), _sound(zones) if all(zones) else [], surface)
            if all(loads) and all(stages):
                steps_of(check, _sound(openings), _sound(loads), _sound(stages), earthquake)
    assert ground and reporting
    problem = Problem(
        ground,
        _sound(openings),
        free_surface,
        _sound(loads),
        zones=_sound(zones),
        stages=_sound(stages),
        earthquake=earthquake,
        buildings=_sound(buildings),
        layers=_sound(layers),
    )
    with Checks() as check:
        method = build_method(check, settings, default_method(problem))
    assert method
    reason = "" if METHOD.selector in settings else reason_for_default(problem)
    return Case(
        problem,
        method,
        reporting,
        lines,
        tuple(files.paths),
        data,
        files.folder,
        method_reason=reason,
        notes=tuple(horizons.notes),
        warnings=tuple(horizons.warnings),
    )


def _check_top_keys(check: Checks, data: Table) -> None:
    for key, value in data.items():
        if key in HOMES:
            check.fail(Malformed(f"top level: {key} does not belong here. Write it under {HOMES[key]}."))
        else:
            reject_unknown(check, "top level", {key: value}, TOP_KEYS)


def _check_places(check: Checks, openings: list[Opening], zones: list[Zone], surface: Surface) -> None:
    """Openings and zones must lie below the surface, and not cross."""
    check_layout([opening.profile for opening in openings], check, surface)
    any_ground = Ground(young=1, poisson=0, unit_weight=0, k0=1)  # the case's own may be what is at fault
    if surface != LEVEL_SURFACE:
        bottoms = [part.profile.bounds[1] for part in (*openings, *zones) if isinstance(part, Opening | Zone)]
        below_all = min([surface.horizon.y.min(), *bottoms]) - 1000
        any_ground = replace(any_ground, terrain=surface.horizon.points, base=below_all)
    layout_of(check, any_ground, openings, zones)


def _sound(parts: list[T | None]) -> list[T]:
    """Those that have no fault."""
    return [part for part in parts if part is not None]


def _numbered(check: Checks, data: Table, table_format: TableFormat) -> list[tuple[str, Table]]:
    """Each table of a kind that repeats, with its name in messages."""
    tables = several_tables(check, data, table_format.name)
    return [(f"{table_format.heading} {number}", table) for number, table in enumerate(tables)]


def _ground(
    check: Checks, data: Table, strength: Criterion | None, horizons: HorizonReader
) -> tuple[Ground | None, tuple[float, float] | None, Surface | None]:
    """The ground, the ends of the free surface if they are given, and the surface if it has no fault."""
    table = one_table(check, data, GROUND.name)
    if table.pop(STRENGTH.name, None) is not None:
        advice = f"Write it under {STRENGTH.heading}."
        check.fail(Malformed(f"{GROUND.heading}: the key 'strength' is not known. {advice}"))
    has_surface = horizons.fill(GROUND.heading, table, "terrain")
    if not has_surface:  # the levels mean nothing without it
        take(table, "terrain", "base", "water_table")
    if table.get("plastic") is True:
        if STRENGTH.name not in data:
            check.fail(f"{GROUND.heading}: plastic ground needs a strength to yield by. Add {STRENGTH.heading}.")
        table[STRENGTH.name] = strength or ANY_STRENGTH
    free_surface = table.pop("free_surface", None)
    if FIELD_STRESS.name in table:
        table[FIELD_STRESS.name] = _field_stress(check, table[FIELD_STRESS.name])
    ground = call(check, GROUND.heading, Ground, table, GROUND.extra_keys)
    if free_surface is not None:
        with placed(check, GROUND.heading), Checks() as inner:
            free_surface = inner.interval("free_surface", free_surface)
    if not has_surface:
        return None, free_surface, None
    return ground, free_surface, ground.surface if ground else _surface_of(table.get("terrain"))


def _surface_of(terrain: Any) -> Surface | None:
    """For ground that has a fault, which may lie elsewhere."""
    if terrain is None:
        return LEVEL_SURFACE
    check = Checks()
    points = checked_polyline(check, "terrain", terrain)
    return None if check.faults else Surface(Horizon(points))


def _layer(check: Checks, where: str, table: Table, horizons: HorizonReader) -> Layer | None:
    if not horizons.fill(where, table, "top"):
        table["top"] = 0  # so that the faults of the other keys still come out
    return call(check, where, Layer, with_own_strength(check, where, table))


def _field_stress(check: Checks, value: Any) -> FieldStress | None:
    heading = f"[{GROUND.name}.{FIELD_STRESS.name}]"
    if isinstance(value, dict):
        return call(check, heading, FieldStress, value)
    advice = f"Write it as a table, under {heading}, with major, minor and angle."
    check.fail(Malformed(f"{GROUND.heading}: field_stress is {shown(value)}. {advice}"))
    return None


def _earthquake(check: Checks, data: Table) -> Earthquake | None:
    table = one_table(check, data, EARTHQUAKE.name)
    if not isinstance(data.get(EARTHQUAKE.name), dict):
        return None
    return call(check, EARTHQUAKE.heading, Earthquake, table)


def _strength(check: Checks, data: Table) -> Criterion | None:
    if STRENGTH.name not in data:
        return None
    return build_strength(check, STRENGTH.heading, one_table(check, data, STRENGTH.name))


def project_of(check: Checks, data: Table) -> Project:
    """The names of the title block. Any faults go to `check`."""
    table = one_table(check, data, PROJECT.name)
    jobs = take(table, *JOB_SPELLINGS)
    if len(jobs) > 1:
        check.fail(Malformed(f"{PROJECT.heading}: {' and '.join(jobs)} each give the job number. Keep one."))
    table["job"] = next(iter(jobs.values()), "")
    return call(check, PROJECT.heading, Project, table) or Project()


def _reporting(check: Checks, data: Table, title: str, strength: Criterion | None) -> Reporting | None:
    table = one_table(check, data, OUTPUT.name)
    reject_unknown(check, OUTPUT.heading, table, OUTPUT.common_keys)
    settings = {"title": title, "strength": strength, "project": project_of(check, data)}
    settings |= take(table, *OUTPUT.common_keys)
    return call(check, OUTPUT.heading, Reporting, settings)


def _lines(check: Checks, data: Table) -> tuple[Line, ...]:
    lines = [call(check, where, Line, table) for where, table in _numbered(check, data, LINE)]
    labels = [line.name or str(number) for number, line in enumerate(lines) if line]
    if len(set(labels)) < len(labels):
        check.fail(f"{LINE.heading}: two lines have one name. Rename one.")
    return tuple(filter(None, lines))
