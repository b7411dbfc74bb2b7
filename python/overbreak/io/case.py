"""Case files: a problem and its method, in TOML. docs/case-files.md describes the format."""

from dataclasses import dataclass, field
from pathlib import Path

from overbreak.checks import Checks
from overbreak.errors import InputError, warn_of
from overbreak.io.openings import Files, build_opening
from overbreak.io.text import FilePath, as_path, decode, read_bytes
from overbreak.io.toml_tables import (
    Table,
    call,
    one_table,
    parse,
    placed,
    reject_unknown,
    several_tables,
    take,
)
from overbreak.problem import Ground, Problem, StripLoad, check_layout
from overbreak.problem.strength import CRITERIA, Criterion
from overbreak.results.plausibility import unit_doubts
from overbreak.results.solution import Method, Solution
from overbreak.results.summary import Reporting
from overbreak.solver import DEFAULT_METHOD, METHODS

OUTPUT_KEYS = ("compression_positive", "reference_x", "standoff")
MAX_CASE_BYTES = 2_000_000
TOP_KEYS = ("title", "ground", "opening", "load", "method", "strength", "line", "output", "study")
SINGLE_TABLES = ("ground", "method", "strength", "output")
REPEATED_TABLES = ("opening", "load", "line")


@dataclass(frozen=True)
class Line:
    """A straight line to sample, such as a borehole."""

    start: tuple[float, float]
    end: tuple[float, float]
    n: int = 101
    name: str = ""

    def __post_init__(self) -> None:
        with Checks() as check:
            if check.point("start", self.start) == check.point("end", self.end):
                check.fail("start and end are the same point. Give two.")
            check.integer("n", self.n, 2, 100_000)
            check.text("name", self.name)


@dataclass(frozen=True)
class Case:
    problem: Problem
    method: Method
    reporting: Reporting = field(default_factory=Reporting)
    lines: tuple[Line, ...] = ()
    files: tuple[Path, ...] = ()  # the survey and CAD files that it names
    tables: Table = field(default_factory=dict, repr=False, compare=False)  # as written

    @property
    def title(self) -> str:
        return self.reporting.title

    @property
    def strength(self) -> Criterion | None:
        return self.reporting.strength

    def solve(self) -> Solution:
        """Each doubt about the result is an AccuracyWarning, and stays in `solution.warnings`."""
        solution = self.solve_quietly()
        warn_of(solution.warnings)
        return solution

    def solve_quietly(self) -> Solution:
        """Raises no warnings. `solution.warnings` gains what only a case can tell: of its units, strength and lines."""
        solution = self.method.solve(self.problem)
        doubts = list(unit_doubts(self.problem)) if self.tables else []  # one built by hand may be in any units
        doubts += [*solution.warnings, *self.reporting.doubts(self.problem)]
        for number, line in enumerate(self.lines):
            met = solution.singular_points.doubts_along(complex(*line.start), complex(*line.end))
            doubts += [f"Line {line.name or number}: {text}" for text in met]
        solution.warnings = doubts
        return solution


def read_case(path: FilePath) -> Case:
    """Read a case file. All of its faults come in one InputError."""
    path = as_path(path)
    data = load_tables(path)
    try:
        return build_case(data, Files(path.parent))
    except InputError as error:
        raise error.within(path.name) from None


def load_tables(path: Path) -> Table:
    data = parse(decode(read_bytes(path, MAX_CASE_BYTES), path, guess_code_page=False), path)
    if "\ufffd" in str(data):  # in comments a code page does no harm
        raise InputError(f"{path} has a title or name in an unknown code page. Save the file as UTF-8.")
    return data


def check_table_shapes(data: Table) -> None:
    """Refuse a case that has anything else where a table belongs."""
    with Checks() as check:
        for key in SINGLE_TABLES:
            one_table(check, data, key)
        for key in REPEATED_TABLES:
            several_tables(check, data, key)


def build_case(data: Table, files: Files) -> Case:
    with Checks() as check:
        reject_unknown(check, "top level", data, TOP_KEYS)
        title = check.text("title", data.get("title", ""))
        ground_table = one_table(check, data, "ground")
        ends = ground_table.pop("free_surface", None)
        ground = call(check, "[ground]", Ground, ground_table, ["free_surface"])
        with placed(check, "[ground]"), Checks() as inner:
            ends = None if ends is None else inner.interval("free_surface", ends)
        openings = [
            build_opening(check, f"[[opening]] {number}", table, files)
            for number, table in enumerate(several_tables(check, data, "opening"))
        ]
        loads = [
            call(check, f"[[load]] {number}", StripLoad, table)
            for number, table in enumerate(several_tables(check, data, "load"))
        ]
        method = _method(check, one_table(check, data, "method"))
        strength = _strength(check, one_table(check, data, "strength")) if "strength" in data else None
        output = one_table(check, data, "output")
        reject_unknown(check, "[output]", output, OUTPUT_KEYS)
        reporting = call(
            check, "[output]", Reporting, {"title": title, "strength": strength, **take(output, *OUTPUT_KEYS)}
        )
        lines = [
            call(check, f"[[line]] {k}", Line, table) for k, table in enumerate(several_tables(check, data, "line"))
        ]
        if len({line.name or str(k) for k, line in enumerate(lines) if line}) < sum(map(bool, lines)):
            check.fail("[[line]]: two lines have one name. Rename one.")
        if check.faults and all(openings):
            check_layout([opening.profile for opening in openings if opening], check)
    assert ground and method and reporting
    return Case(
        Problem(ground, filter(None, openings), ends, filter(None, loads)),
        method,
        reporting,
        tuple(filter(None, lines)),
        tuple(files.paths),
        data,
    )


def _strength(check: Checks, table: Table) -> Criterion | None:
    with placed(check, "[strength]"), Checks() as inner:
        name = inner.choice(
            "criterion", table.pop("criterion", "hoek_brown" if "sigma_ci" in table else "mohr_coulomb"), CRITERIA
        )
    return call(check, "[strength]", CRITERIA[name], table, ["criterion"]) if name else None


def _method(check: Checks, table: Table) -> Method | None:
    with placed(check, "[method]"), Checks() as inner:
        name = inner.choice("name", table.pop("name", DEFAULT_METHOD), METHODS)
    return call(check, "[method]", METHODS[name], table, ["name"]) if name else None
