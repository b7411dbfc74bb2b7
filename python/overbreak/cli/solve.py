"""`overbreak solve`"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from overbreak.cli.options import given, reading_options
from overbreak.errors import ConvergenceError, InputError

if TYPE_CHECKING:
    from overbreak.io.case import Case
    from overbreak.results.solution import Solution
    from overbreak.results.summary import Summary

METHOD_NAMES = ("integral", "elements", "series")  # the solver's own list is too slow to import for --help
GROUND_OPTIONS = ("young", "poisson", "unit_weight", "k0")
# Each option's key in [opening.lining]
LINING_OPTIONS = {
    "lining": "thickness",
    "lining_young": "young",
    "lining_poisson": "poisson",
    "lining_unit_weight": "unit_weight",
    "installed_at": "installed_at",
    "contact": "contact",
    "compressive_strength": "compressive_strength",
    "tensile_strength": "tensile_strength",
}
ORDINARY_CONCRETE = {"young": 30e6, "poisson": 0.2, "unit_weight": 25.0}  # as the options' help states
# With no options, a file of any other suffix is taken for a case file.
PROFILE_SUFFIXES = (
    ".csv",
    ".tsv",
    ".txt",
    ".xyz",
    ".asc",
    ".pts",
    ".xlsx",
    ".xlsm",
    ".gsi",
    ".xml",
    ".landxml",
    ".dxf",
)


def _flags(names: Iterable[str]) -> str:
    return ", ".join("--" + name.replace("_", "-") for name in names)


def _lining_table(options: dict[str, Any]) -> dict[str, Any]:
    """The [opening.lining] that some options stand for. The defaults are in it, so that the report shows them."""
    given_keys = {LINING_OPTIONS[name]: value for name, value in options.items()}
    return {"thickness": given_keys["thickness"], **ORDINARY_CONCRETE, **given_keys}


def _survey_tables(source: Path, options: dict[str, Any]) -> dict[str, Any]:
    """The tables of the case file that a survey or CAD file and its options stand for."""
    from overbreak.checks import Checks
    from overbreak.io.toml_tables import take

    missing = [name for name in GROUND_OPTIONS if name not in options]
    if "cover" not in options and "surface_level" not in options:
        missing.append("cover")
    lining = take(options, *LINING_OPTIONS)
    with Checks() as check:
        if missing:
            check.fail(f"To solve {source.name}, also give {_flags(missing)}.")
        if lining and "lining" not in lining:
            check.fail(f"{_flags(lining)}: there is no lining. Give its thickness in m too, as in --lining 0.3.")
    ground = take(options, *GROUND_OPTIONS, "free_surface", "water_table")
    method = take(options, "tol")
    strength = take(options, "cohesion", "friction_angle")
    opening = {"file": str(source), **options}  # all the other options are its own
    if lining:
        opening["lining"] = _lining_table(lining)
    tables = {"title": source.name, "ground": ground, "opening": [opening]}
    if method:
        tables["method"] = method
    if strength:
        tables["strength"] = strength
    return tables


def _case_from(source: Path, options: dict[str, Any], method: str | None) -> "Case":
    from overbreak.io.case import build_case, read_case
    from overbreak.io.files import Files
    from overbreak.io.variants import with_method

    suffix = source.suffix.lower()
    is_case_file = suffix == ".toml" or (not options and suffix not in PROFILE_SUFFIXES)
    if not is_case_file:
        tables = _survey_tables(source, options)
        return build_case(with_method(tables, method) if method else tables, Files(Path()))
    if options:
        raise InputError(f"{_flags(options)}: these go with a survey or CAD file. Put them in the case file instead.")
    return read_case(source, method=method)


def _with_output(case: "Case", settings: dict[str, Any]) -> "Case":
    """As if its [output] held these settings. The tables change too, since the report prints them."""
    if not settings:
        return case
    output = {**case.tables.get("output", {}), **settings}
    return replace(case, reporting=replace(case.reporting, **settings), tables={**case.tables, "output": output})


def _checked(summary: "Summary", solution: "Solution") -> tuple["Summary", Exception | None]:
    """The summary with its check. An error of the check is handed back, so that the first result is not lost."""
    from overbreak.solver import cross_check_quietly

    try:
        found = cross_check_quietly(solution)
    except (InputError, ConvergenceError) as error:
        return replace(summary, warnings=(*summary.warnings, f"The check could not be made: {error}")), error
    return replace(summary, check=found, warnings=(*summary.warnings, *found.warnings)), None


@click.command()
@click.argument("source", metavar="FILE", type=click.Path(path_type=Path))
@click.option("-o", "--output", metavar="DIR", type=click.Path(path_type=Path), help="Folder for the results.")
@click.option("--no-plots", is_flag=True, help="Skip the figures.")
@click.option("--legacy", is_flag=True, help="Also write the six result files of the authors' Fortran.")
@click.option("--export", multiple=True, type=click.Choice(["vtk", "dxf"]), help="Also write this; may be repeated.")
@click.option("--ground-reaction", is_flag=True, help="Also write each opening's convergence-confinement diagram.")
@click.option("--compression-positive", is_flag=True, help="Report stress and strain with compression positive.")
@click.option("--standoff", type=float, help="How far inside the ground to read stress, in m; 2.5 % of the size.")
@click.option("--method", type=click.Choice(METHOD_NAMES), help="In place of the case's own, or of the default.")
@click.option("--check", is_flag=True, help="Solve by the other method too, and report the difference.")
@click.option("--cover", type=float, help="Ground above the crown, in m.")
@click.option("--surface-level", type=float, help="Height of the surface in the file's own frame, in m.")
@click.option("--young", type=float, help="Young's modulus, in kPa.")
@click.option("--poisson", type=float, help="Poisson's ratio.")
@click.option("--unit-weight", type=float, help="In kN/m3.")
@click.option("--k0", type=float, help="Initial horizontal over vertical stress.")
@click.option("--free-surface", type=float, nargs=2, metavar="T1 T2", help="Ends of the unclamped surface, in m.")
@click.option("--water-table", type=float, metavar="Y", help="Its level, with the surface at 0: -4 is 4 m down.")
@click.option("--support-pressure", type=float, help="In kPa.")
@click.option("--design", metavar="FILE", help="The design profile, in the same frame.")
@click.option("--lining", type=float, metavar="THICKNESS", help="Add a lining, in m inside the design or the wall.")
@click.option("--lining-young", type=float, help="Its Young's modulus, in kPa; 30e6 by default.")
@click.option("--lining-poisson", type=float, help="Its Poisson's ratio; 0.2 by default.")
@click.option("--lining-unit-weight", type=float, help="In kN/m3; 25 by default.")
@click.option("--installed-at", type=float, help="Share of relief before the lining goes in, from 0 (default) to 1.")
@click.option("--contact", help="Between the lining and the ground: bonded (default) or slip.")
@click.option("--compressive-strength", type=float, help="Of the lining, in kPa; with it the capacity is checked.")
@click.option("--tensile-strength", type=float, help="Of the lining, in kPa.")
@click.option("--cohesion", type=float, help="For the Mohr-Coulomb strength factor, in kPa.")
@click.option("--friction-angle", type=float, help="Likewise, in degrees.")
@click.option("--tol", type=float, help="Error allowed, over the peak.")
@reading_options
def solve(
    source: Path,
    output: Path | None,
    no_plots: bool,
    legacy: bool,
    export: tuple[str, ...],
    ground_reaction: bool,
    compression_positive: bool,
    standoff: float | None,
    method: str | None,
    check: bool,
    **options: Any,
) -> None:
    """Solve FILE, print a summary, and write tables and figures to DIR.

    FILE is a TOML case file, or else a survey or CAD file. That needs --cover, --young, --poisson, --unit-weight
    and --k0, and takes the options after them.
    """
    from overbreak.io.case import case_summary
    from overbreak.io.outputs import write_outputs
    from overbreak.report.names import with_openings_named
    from overbreak.report.terminal import printable, summary_text

    extras = list(export)
    if legacy:
        extras.append("legacy")
    if extras and output is None:
        raise InputError("--export and --legacy write files. Name a folder for them with -o.")
    if ground_reaction and output is None:
        raise InputError("--ground-reaction writes files. Name a folder for them with -o.")
    case = _case_from(source, given(options), method)
    case = _with_output(case, given({"compression_positive": compression_positive, "standoff": standoff}))
    if ground_reaction:
        from overbreak.cli.reactions import kept_on_collapse, reactions_of

        reactions = reactions_of(case)
        with kept_on_collapse(reactions, output, plots=not no_plots):
            solution = case.solve_quietly()
    else:
        reactions = []
        solution = case.solve_quietly()
    summary = case_summary(case, solution)
    failure = None
    if check:
        summary, failure = _checked(summary, solution)
    click.echo(summary_text(summary))
    for message in summary.warnings:
        click.echo(f"Warning: {printable(with_openings_named(message, case.problem))}", err=True)
    if output is not None:
        names = write_outputs(
            case, solution, summary, output, plots=not no_plots, extras=extras, source=source, reactions=reactions
        )
        click.echo(f"\nWrote to {output}: {', '.join(names)}")
    if failure:
        raise failure
