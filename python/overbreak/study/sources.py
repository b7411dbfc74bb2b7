"""The three sources of cases. Each gives any case from its number alone, so order and workers do not matter."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from overbreak.checks import Checks, shown, suggestion
from overbreak.errors import InputError
from overbreak.geometry.roughening import Roughness
from overbreak.io.files import Files, file_options
from overbreak.io.toml_tables import Table, call, placed
from overbreak.study.keys import flattened

MAX_CASES = 10_000_000
RANGE_KEYS = {"start", "stop", "step", "count", "log"}


@dataclass(frozen=True)
class Draw:
    """What sets one case apart."""

    inputs: dict[str, Any]  # for its row
    changes: dict[str, Any]  # by dotted key
    roughness: tuple[int, Roughness, Sequence[int]] | None = None  # opening, statistics and seed
    error: str = ""


class Source(ABC):
    count: int
    opening = 0  # the one that is studied

    @abstractmethod
    def draw(self, number: int) -> Draw: ...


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
        start, stop, log = check.number("start", start), check.number("stop", stop), check.flag("log", log)
        if (step is None) == (count is None) or (log and (step or start * stop <= 0)):
            check.fail("Give either step or count. log = true needs count, and ends of one sign.")
        elif step is not None and not ((step := check.number("step", step)) and 0 <= (stop - start) / step < MAX_CASES):
            check.fail(f"step must lead from start to stop in under {MAX_CASES:,} steps.")
        elif step is None:
            count = check.integer("count", count, 1, MAX_CASES)
    if step:
        values = start + step * np.arange(math.floor((stop - start) / step + 1e-9) + 1)
    else:
        values = (np.geomspace if log else np.linspace)(start, stop, count or 1)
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
            self.count = math.prod(map(len, self.axes.values()))
            if not check.faults and not (self.axes and self.count <= MAX_CASES):
                check.fail(f"There are {self.count * bool(self.axes):,} combinations. Give from 1 to {MAX_CASES:,}.")

    def draw(self, number: int) -> Draw:
        places = np.unravel_index(number, [len(values) for values in self.axes.values()])
        values = {key: values[k] for (key, values), k in zip(self.axes.items(), places, strict=True)}
        return Draw(values, values)


class Drive(Source):
    """Every section of one opening's file."""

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
            self.levels = {
                name: check.array(name, rows, 2, at_least=2) if isinstance(rows, list) else check.number(name, rows)
                for name, rows in (("cover", cover), ("surface_level", surface_level))
                if rows is not None
            }
            if len(self.levels) > 1 or (self.levels and {"cover", "surface_level"} & set(table)):
                check.fail("Give cover or surface_level once: here or in the opening.")
            if any(np.ndim(rows) and (np.diff(np.asarray(rows)[:, 0]) <= 0).any() for rows in self.levels.values()):
                check.fail("The rows [chainage, value] must be in order of increasing chainage.")
            spacing = None if spacing is None else check.positive("spacing", spacing)
        sections = files.sections(table["file"], file_options(table))
        self.ids, self.count = list(sections), len(sections)
        if spacing and all(re.fullmatch(r"-?\d+(\.\d*)?", key) for key in self.ids):
            self.chainages = [spacing * float(key) for key in self.ids]
        elif spacing:
            self.chainages = [spacing * k for k in range(self.count)]
        elif all(section.chainage is not None for section in sections.values()):
            self.chainages = [section.chainage or 0.0 for section in sections.values()]
        else:
            raise InputError("The file gives no chainages. Give spacing, the metres from one section id to the next.")

    def draw(self, number: int) -> Draw:
        chainage, error = self.chainages[number], ""
        changes: dict[str, Any] = {f"opening.{self.opening}.section": self.ids[number]}
        for name, level in self.levels.items():
            if isinstance(level, np.ndarray):
                if not level[0, 0] - 1e-6 <= chainage <= level[-1, 0] + 1e-6:
                    error = f"Chainage {chainage:g} lies outside the table of {name}. Extend the table."
                level = float(np.interp(chainage, *level.T))
            changes[f"opening.{self.opening}.{name}"] = level
        return Draw({"section": self.ids[number], "chainage_m": chainage}, changes, error=error)


def _distribution(table: Table) -> Any:
    from scipy import stats

    known = [name for name in dir(stats) if isinstance(getattr(stats, name), stats.rv_continuous | stats.rv_discrete)]
    options = dict(table)
    if (name := options.pop("distribution")) not in known:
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
        self.roughness, self.distributions = None, dict[str, Any]()
        with Checks() as check:
            self.opening, _ = _opening_table(tables, check, opening)
            self.count, self.seed = (
                check.integer("samples", samples, 1, MAX_CASES),
                check.integer("seed", seed, 0, 2**63),
            )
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
        rng = np.random.default_rng([self.seed, number, 0])
        values = {key: float(law.rvs(random_state=rng)) for key, law in self.distributions.items()}
        return Draw(values, values, (self.opening, self.roughness, (self.seed, number, 1)) if self.roughness else None)
