"""A fit of a case's keys to readings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from overbreak.arrays import Real
from overbreak.back_analysis import coarse_search
from overbreak.back_analysis.estimation import estimate
from overbreak.back_analysis.misfit import Values
from overbreak.back_analysis.result import Fit
from overbreak.back_analysis.settings import readings_of, unknowns_of
from overbreak.back_analysis.unknowns import Unknown
from overbreak.checks import Checks, shown
from overbreak.errors import InputError, warn_of
from overbreak.io.case import Case, build_case, check_table_shapes, load_tables
from overbreak.io.case_format import FIT
from overbreak.io.files import Files
from overbreak.io.text import FilePath, as_path
from overbreak.io.toml_tables import Table, reject_unknown
from overbreak.problem import Problem
from overbreak.problem.boundaries import LEVEL_SURFACE
from overbreak.results.readings import Readings
from overbreak.results.solution import Method, Solution
from overbreak.solver import METHODS, default_method
from overbreak.study.keys import assigned

Vary = Mapping[str, Sequence[float]]

SMOOTH_TOLERANCE = 1e-6  # for a method with no `tol`: it has a fixed size, and so no mesh that jumps
# Of what sizes the difference steps. Displacement beats a coarse `tol` by far, and rounding spoils a fine one.
LEAST_TOLERANCE, GREATEST_TOLERANCE = 1e-9, 1e-4
KEPT_DIGITS = 12  # of a fitted value, so that rounding in the search does not show in the fitted case


@dataclass(frozen=True, eq=False, repr=False)
class CaseFit(Fit):
    """What `fit` returns: a `Fit`, with the case that has the fitted values.

    Attributes
    ----------
    case : Case
        With the fitted values.
    solution : Solution
        Of that case. Its own doubts are in `solution.warnings`.
    files : tuple of Path
        Those that the readings came from.
    """

    case: Case
    solution: Solution
    files: tuple[Path, ...]


def fit(
    case: FilePath | Case | Table | Callable[[Values], Problem | Case],
    readings: Readings | FilePath | Sequence[Readings | FilePath] | None = None,
    vary: Vary | None = None,
    *,
    folder: FilePath | None = None,
    **options: Any,
) -> CaseFit:
    """Find the values of a case's keys that best explain a set of readings, by least squares.

    Parameters
    ----------
    case : str, path, Case, dict or callable
        A case file, one that has been read, or its tables. Or else a function that takes a dict of the values in
        `vary`, under any names, and returns a `Problem`, or a `Case` to choose the method.
    readings : Readings, str, path or a list of them, optional
        By default those that the case's `[fit]` names.
    vary : dict, optional
        `(low, high)` or `(low, start, high)` for each dotted key, as a study names them. By default `[fit.vary]`.
    folder : str or path, optional
        Where the files that the case names lie. By default that of the case file, or else the current one.
    **options
        The other keys of `[fit]`, such as `benchmark`, `since`, `std` and `units`. The case's own go with its own
        readings alone.

    Returns
    -------
    CaseFit
        With `value`, `low` and `high` for each key in `parameters`.

    Raises
    ------
    InputError
        If a key, a bound or a reading is at fault, or if no values that were tried could be solved.

    Warns
    -----
    AccuracyWarning
        For keys that the readings cannot tell apart or do not feel, a value on a bound, a poor fit and outliers.
        They also stay in `warnings`.

    Examples
    --------
    >>> case = {
    ...     "ground": {"young": 50e3, "poisson": 0.45, "unit_weight": 20, "k0": 0.6},
    ...     "opening": [{"shape": "circle", "center": [0, -15], "radius": 3, "ground_loss": {"percent": 1}}],
    ... }
    >>> levels = ob.Readings.from_movements([0, 8, 16, 24], uy=[-0.0101, -0.0076, -0.0044, -0.0026], std=0.0003)
    >>> found = ob.fit(case, levels, {"opening.0.ground_loss.percent": (0.1, 5)})
    >>> percent = found.parameters["opening.0.ground_loss.percent"]
    >>> round(percent.low, 2), round(percent.value, 2), round(percent.high, 2)
    (1.47, 1.54, 1.61)
    """
    found = fit_quietly(case, readings, vary, folder=folder, **options)
    warn_of(found.warnings)
    return found


def fit_quietly(
    case: Any, readings: Any = None, vary: Vary | None = None, *, folder: FilePath | None = None, **options: Any
) -> CaseFit:
    """As `fit`, but the warnings are only left in the result."""
    tables, own_folder = (None, Path()) if callable(case) else _tables_of(case)
    files = Files(own_folder if folder is None else as_path(folder))
    own_settings = (tables or {}).get(FIT.name, {})
    with Checks() as check:
        reject_unknown(check, FIT.heading, {**own_settings, **options}, FIT.common_keys)
    unknowns = unknowns_of(own_settings.get("vary") if vary is None else vary, tables)

    def build(values: Values) -> Case:
        if tables is None:
            return _as_case(case(values))
        return build_case(assigned(tables, values), files)

    first = _first_case(build, unknowns)
    surface = first.problem.surface if first else LEVEL_SURFACE
    if readings is None:
        measured, paths = readings_of({**own_settings, **options}, files.folder, surface)
    else:
        measured, paths = readings_of({**options, "readings": readings}, Path(), surface)

    def search(method: Method | None, tol: float) -> tuple[Fit, Case, Solution]:
        def model(values: Values) -> Real:
            trial = build(values)
            return measured.predict((method or trial.method).solve(trial.problem))

        found = estimate(model, unknowns, measured, surface, tol)
        fitted = build({key: float(f"{value:.{KEPT_DIGITS}g}") for key, value in found.values.items()})
        return found, fitted, fitted.solve_quietly()

    own_tolerance = _tolerance(first.method if first else None)
    if first and coarse_search.is_worthwhile(first):
        found, fitted, solution = search(coarse_search.COARSE, coarse_search.COARSE_ERROR)
        if not (found.converged and coarse_search.holds(found, measured.predict(solution))):
            unknowns = [replace(unknown, guess=found.values[unknown.name]) for unknown in unknowns]
            found, fitted, solution = search(None, own_tolerance)
    else:
        found, fitted, solution = search(None, own_tolerance)
    notes = tuple(dict.fromkeys(measured.notes + found.notes))  # several files may have the same
    found = replace(found, warnings=measured.warnings + found.warnings, notes=notes)
    return CaseFit(**vars(found), case=fitted, solution=solution, files=tuple(paths))


def _tables_of(case: Any) -> tuple[Table, Path]:
    """And the folder of the files that they name."""
    if isinstance(case, Problem) or (isinstance(case, Case) and not case.tables):
        raise InputError("This has no keys to vary. Give a case file, or a function from the values to a Problem.")
    if isinstance(case, Case):
        tables, folder = case.tables, case.folder
    elif isinstance(case, dict):
        tables, folder = case, Path()
    else:
        path = as_path(case)
        tables, folder = load_tables(path), path.parent
    check_table_shapes(tables)
    if isinstance(tables.get("opening"), dict):
        tables = {**tables, "opening": [tables["opening"]]}
    return tables, folder


def _as_case(made: object) -> Case:
    if isinstance(made, Problem):
        return Case(made, METHODS[default_method(made)]())
    if isinstance(made, Case):
        return made
    raise InputError(f"The function returned {shown(made)}. Return a Problem or a Case.")


def _first_case(build: Callable[[Values], Case], unknowns: list[Unknown]) -> Case | None:
    """That at the start. If it has a fault, the search either finds sound values or reports it."""
    try:
        return build({unknown.name: unknown.value_at(unknown.start) for unknown in unknowns})
    except InputError:
        return None


def _tolerance(method: Method | None) -> float:
    tol = GREATEST_TOLERANCE if method is None else getattr(method, "tol", SMOOTH_TOLERANCE)
    return min(max(tol, LEAST_TOLERANCE), GREATEST_TOLERANCE)
