"""The three sources of cases. Each gives any case from its number alone, so order and workers do not matter."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import Checks, shown, suggestion
from overbreak.errors import InputError
from overbreak.geometry.roughening import Roughness
from overbreak.io.case_format import PLACING_KEYS
from overbreak.io.files import Files, file_options
from overbreak.io.profiles import Section
from overbreak.io.toml_tables import Table, call, placed
from overbreak.study.keys import flattened

MAX_CASES = 10_000_000  # a store holds 8 bytes for each, and the findings a few times that
RANGE_KEYS = {"start", "stop", "step", "count", "log"}
STEP_ROUNDING = 1e-9  # of a step: so that rounding does not lose the end of a range
CHAINAGE_ROUNDING = 1e-6  # m: so that a section at the very end of a table of levels counts as in it
MAX_SEED = 2**63
# Each case has two streams of random numbers, so that varying one more key leaves its over-break as it was.
VALUES_STREAM = 0
ROUGHNESS_STREAM = 1


@dataclass(frozen=True)
class Draw:
    """What sets one case apart."""

    inputs: dict[str, Any]  # for its row
    changes: dict[str, Any]  # by dotted key
    roughness: tuple[int, Roughness, Sequence[int]] | None = None  # opening, statistics and seed
    error: str = ""


class Source(ABC):
    """A numbered set of `count` cases."""

    count: int
    opening = 0  # the one that is studied

    @abstractmethod
    def draw(self, number: int) -> Draw:
        """What sets one case apart, from its number."""


def _opening_table(tables: Table, check: Checks, number: Any) -> tuple[int, Table]:
    openings = tables.get("opening")
    if not (isinstance(openings, list) and openings and all(isinstance(table, dict) for table in openings)):
        raise InputError("The case has no [[opening]] to study. Add one.")
    number = check.integer("opening", number, 0, len(openings) - 1)
    return number, openings[number]


def _range(
    start: float, stop: float, step: float | None = None, count: int | None = None, log: bool = False
) -> list[float]:
    """Both ends are included."""
    with Checks() as check:
        whole = all(isinstance(value, int) for value in (start, stop, step))
        start = check.number("start", start)
        stop = check.number("stop", stop)
        log = check.flag("log", log)
        if (step is None) == (count is None) or (log and (step or start * stop <= 0)):
            check.fail("Give either step or count. log = true needs count, and ends of one sign.")
        elif step is None:
            count = check.integer("count", count, 1, MAX_CASES)
        else:
            step = check.number("step", step)
            if step == 0 or not 0 <= (stop - start) / step < MAX_CASES:
                check.fail(f"step must lead from start to stop in under {MAX_CASES:,} steps.")
    if step:
        steps = math.floor((stop - start) / step + STEP_ROUNDING)
        values = start + step * np.arange(steps + 1)
    else:
        spaced = np.geomspace if log else np.linspace
        values = spaced(start, stop, count or 1)
    # Twelve digits turn 0.30000000000000004 back into 0.3.
    return [int(value) if whole else float(f"{value:.12g}") for value in values]


class Sweep(Source):
    """Every combination. The last key changes fastest."""

    def __init__(self, table: Table) -> None:
        self.axes: dict[str, list[Any]] = {}
        with Checks() as check:
            for key, values in flattened(table, lambda inner: bool(RANGE_KEYS & set(inner))):
                if isinstance(values, dict):
                    self.axes[key] = call(check, repr(key), _range, values) or []
                elif isinstance(values, list) and values:
                    self.axes[key] = values
                else:
                    check.fail(
                        f"{key!r} is {shown(values)}. Give a list, or a range: {{ start = 0, stop = 1, step = 0.1 }}."
                    )
            self.count = math.prod(map(len, self.axes.values())) if self.axes else 0
            if not check.faults and not 1 <= self.count <= MAX_CASES:
                check.fail(f"There are {self.count:,} combinations. Give from 1 to {MAX_CASES:,}.")

    def draw(self, number: int) -> Draw:
        """One value for each key."""
        places = np.unravel_index(number, [len(values) for values in self.axes.values()])
        values = {key: values[k] for (key, values), k in zip(self.axes.items(), places, strict=True)}
        return Draw(values, values)


def _chainages(sections: dict[str, Section], spacing: float | None) -> list[float]:
    """In m: `spacing` times each section's id, or its place if the ids are not numbers; or else from the file."""
    if spacing and all(re.fullmatch(r"-?\d+(\.\d*)?", key) for key in sections):
        return [spacing * float(key) for key in sections]
    if spacing:
        return [spacing * k for k in range(len(sections))]
    if all(section.chainage is not None for section in sections.values()):
        return [section.chainage or 0.0 for section in sections.values()]
    raise InputError("The file gives no chainages. Give spacing, the metres from one section id to the next.")


class Drive(Source):
    """Every section of one opening's file. `cover` or `surface_level` is a number, or rows [chainage, value]."""

    def __init__(
        self,
        tables: Table,
        files: Files,
        opening: int = 0,
        cover: Any = None,
        surface_level: Any = None,
        spacing: float | None = None,
    ) -> None:
        with Checks() as check:
            self.opening, table = _opening_table(tables, check, opening)
            if not isinstance(table.get("file"), str) or {"section", "index"} & set(table):
                check.fail("The opening of a drive needs a file of sections, and no section or index.")
            self.levels: dict[str, float | Real] = {}
            for name, given in (("cover", cover), ("surface_level", surface_level)):
                if isinstance(given, list):
                    self.levels[name] = check.array(name, given, 2, at_least=2)
                elif given is not None:
                    self.levels[name] = check.number(name, given)
            if len(self.levels) > 1 or (self.levels and set(PLACING_KEYS) & set(table)):
                check.fail("Give cover or surface_level once: here or in the opening.")
            tabulated = [rows for rows in self.levels.values() if isinstance(rows, np.ndarray)]
            if any((np.diff(rows[:, 0]) <= 0).any() for rows in tabulated):
                check.fail("The rows [chainage, value] must be in order of increasing chainage.")
            spacing = None if spacing is None else check.positive("spacing", spacing)
        sections = files.sections(table["file"], file_options(table))
        self.ids = list(sections)
        self.count = len(sections)
        self.chainages = _chainages(sections, spacing)

    def draw(self, number: int) -> Draw:
        """One section, with the cover or surface level at its chainage."""
        chainage = self.chainages[number]
        error = ""
        changes: dict[str, Any] = {f"opening.{self.opening}.section": self.ids[number]}
        for name, level in self.levels.items():
            if isinstance(level, np.ndarray):
                chainages, values = level.T
                if not chainages[0] - CHAINAGE_ROUNDING <= chainage <= chainages[-1] + CHAINAGE_ROUNDING:
                    error = f"Chainage {chainage:g} lies outside the table of {name}. Extend the table."
                level = float(np.interp(chainage, chainages, values))
            changes[f"opening.{self.opening}.{name}"] = level
        return Draw({"section": self.ids[number], "chainage_m": chainage}, changes, error=error)


def _distribution(table: Table) -> Any:
    """The distribution of scipy.stats that a table names, frozen with its other keys."""
    from scipy import stats

    known = [name for name in dir(stats) if isinstance(getattr(stats, name), stats.rv_continuous | stats.rv_discrete)]
    options = dict(table)
    name = options.pop("distribution")
    if name not in known:
        raise InputError(f"scipy.stats has no distribution {shown(name)}. {suggestion(name, known)}")
    with Checks() as check:
        options = {key: check.number(key, value) for key, value in options.items()}
    try:
        frozen = getattr(stats, name)(**options)
        frozen.rvs(random_state=0)
    except (TypeError, ValueError):
        shapes = getattr(stats, name).shapes
        raise InputError(f"{name} takes valid values of {shapes + ', ' if shapes else ''}loc and scale.") from None
    return frozen


class Random(Source):
    """Over-break round one opening's profile, and values drawn for any keys."""

    def __init__(
        self, tables: Table, samples: int, seed: int = 0, overbreak: Any = None, vary: Any = None, opening: int = 0
    ) -> None:
        self.roughness: Roughness | None = None
        self.distributions: dict[str, Any] = {}
        with Checks() as check:
            self.opening, _ = _opening_table(tables, check, opening)
            self.count = check.integer("samples", samples, 1, MAX_CASES)
            self.seed = check.integer("seed", seed, 0, MAX_SEED)
            if not (overbreak or vary) or not all(isinstance(table, dict | None) for table in (overbreak, vary)):
                raise InputError(
                    "Give overbreak = { mean = ..., std = ..., correlation_length = ... } in m, from your own "
                    "surveys, since there is no default; or a table vary of distributions."
                )
            if overbreak:
                self.roughness = call(check, "overbreak", Roughness, overbreak)
            for key, table in flattened(vary or {}, lambda inner: "distribution" in inner):
                with placed(check, f"vary, {key!r}"):
                    if not isinstance(table, dict):
                        raise InputError('Give a table, such as { distribution = "norm", loc = 0.8, scale = 0.1 }.')
                    self.distributions[key] = _distribution(table)

    def draw(self, number: int) -> Draw:
        """One value from each distribution, and the seed of the over-break."""
        rng = np.random.default_rng([self.seed, number, VALUES_STREAM])
        values = {key: float(distribution.rvs(random_state=rng)) for key, distribution in self.distributions.items()}
        if self.roughness is None:
            return Draw(values, values)
        seed = (self.seed, number, ROUGHNESS_STREAM)
        return Draw(values, values, (self.opening, self.roughness, seed))
