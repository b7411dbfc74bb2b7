"""Measured movements, and what a solution or a trough predicts for them.

Each reading is one number: the component along `direction` of a point's movement, less that of its reference point,
between the end of the stage `since` and the end of `stage`.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Complex, Index, Real
from overbreak.checks import LARGEST, Checks, set_fields, shown, suggestion
from overbreak.errors import InputError
from overbreak.geometry.profile import Pair
from overbreak.problem.sequence import stage_phrase
from overbreak.results.gaussian import Trough
from overbreak.results.solution import Solution
from overbreak.results.stages import Stages
from overbreak.results.targets import SNAP_METRES, solution_movement, trough_movement
from overbreak.results.troughs import check_source

StageKey = int | str | None

_ARRAYS = ("x", "y", "direction", "value", "std", "relative_x", "relative_y")
_TUPLES = ("stage", "since", "name", "kind", "line")
_MAY_BE_NAN = ("relative_x", "relative_y")
_KINDS = {1: "ux", 1j: "uy"}


@dataclass(frozen=True, eq=False, repr=False)
class Readings:
    """Measured movements, with one entry for each number that was read. All lengths are in m.

    `read_readings`, `from_movements` and `from_chords` are the easy ways to make them. One value serves for all the
    entries of any argument. Readings join with `+` and `sum`, and an index, a slice or a mask selects from them.

    Parameters
    ----------
    x, y : array_like
        The point that was read. With no terrain, the surface is at y = 0.
    direction : array_like of complex
        Along which its movement was measured: 1 for `ux`, and 1j for `uy`. It is kept as a unit vector.
    value : array_like
        The movement along `direction`.
    std : array_like, optional
        The standard deviation of each value's error. It stays None if it is not given.
    relative_x, relative_y : array_like, optional
        The point whose movement along `direction` is subtracted: a benchmark, an extensometer's head, an
        inclinometer's toe, or the other end of a chord. They are NaN for none.
    stage : str, int or a list of them, optional
        The stage at whose end it was read, by name or by index from 0. None is the last.
    since : str, int or a list of them, optional
        The stage at whose end it was zeroed. None is the start.
    name : str or list of str, optional
        That of the point.
    kind : str or list of str, optional
        By default "ux", "uy", or "axial" for any other direction. A chord's is "convergence".
    line : int or list of int, optional
        The line of the file that it came from, for messages.
    notes, warnings : tuple of str
        What the reader assumed or passed over, and what it doubts.

    Examples
    --------
    >>> levels = ob.Readings.from_movements(x=[0, 9, 18], uy=[-0.031, -0.021, -0.004])
    >>> trough = ob.GaussianTrough(x=0, depth=18, diameter=8, percent=1.5)
    >>> (1000 * levels.predict(trough)).round(1).tolist()  # mm
    [-33.4, -20.3, -4.5]
    >>> (1000 * levels.relative_to((18, 0)).predict(trough)).round(1).tolist()
    [-28.9, -15.7, 0.0]
    """

    x: Real
    y: Real
    direction: Complex
    value: Real
    _: KW_ONLY
    std: Real | None = None
    relative_x: Real = np.nan  # type: ignore[assignment]
    relative_y: Real = np.nan  # type: ignore[assignment]
    stage: tuple[StageKey, ...] = None  # type: ignore[assignment]
    since: tuple[StageKey, ...] = None  # type: ignore[assignment]
    name: tuple[str, ...] = ""  # type: ignore[assignment]
    kind: tuple[str, ...] = ""  # type: ignore[assignment]
    line: tuple[int | None, ...] = None  # type: ignore[assignment]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        given = {key: getattr(self, key) for key in _ARRAYS + _TUPLES}
        if self.std is None:
            del given["std"]
        columns = _columns(given)
        _check_entries(columns)
        columns["direction"] /= np.abs(columns["direction"])
        kinds = zip(columns["kind"], columns["direction"].tolist(), strict=True)
        set_fields(self, kind=tuple(kind or _KINDS.get(direction, "axial") for kind, direction in kinds))
        set_fields(self, name=tuple("" if name is None else str(name) for name in columns["name"]))
        set_fields(self, stage=_stage_keys("stage", columns["stage"]), since=_stage_keys("since", columns["since"]))
        set_fields(self, line=tuple(columns["line"]), notes=tuple(self.notes), warnings=tuple(self.warnings))
        for key in columns.keys() & _ARRAYS:
            columns[key].flags.writeable = False
            set_fields(self, **{key: columns[key]})

    @classmethod
    def from_movements(
        cls, x: ArrayLike, y: ArrayLike = 0, ux: ArrayLike | None = None, uy: ArrayLike | None = None, **details: Any
    ) -> "Readings":
        """From the horizontal or vertical movements of points, or both.

        Parameters
        ----------
        x, y : array_like
            The points, in m. By default they are at y = 0. On terrain, give `problem.surface.y_at(x)`.
        ux, uy : array_like, optional
            In m, positive to the right and upwards, so settlement is a negative `uy`. NaN is a value that was not read.
        **details
            `std`, `stage`, `since`, `name` and the other keywords of `Readings`, for all the points or for each.

        Returns
        -------
        Readings
            Point by point, with `ux` before `uy`.
        """
        whole = {key: details.pop(key) for key in ("notes", "warnings") if key in details}
        given = {key: value for key, value in details.items() if value is not None}
        movements = {"ux": np.nan if ux is None else ux, "uy": np.nan if uy is None else uy}
        columns: dict[str, Any] = _columns({"x": x, "y": y} | movements | given)
        values = np.column_stack([columns.pop("ux"), columns.pop("uy")])
        points, components = np.nonzero(~np.isnan(values))
        if not len(points):
            raise InputError("There are no readings. Give ux or uy, or both.")
        own = {key: column[points] for key, column in columns.items()}
        return cls(direction=np.where(components, 1j, 1), value=values[points, components], **own, **whole)

    @classmethod
    def from_chords(cls, start: ArrayLike, end: ArrayLike, convergence: ArrayLike, **details: Any) -> "Readings":
        """From the shortening of the distances between pairs of targets.

        Parameters
        ----------
        start, end : array_like
            The two ends of a chord, each (x, y) in m, or rows of them.
        convergence : array_like
            In m, positive if the chord has shortened.
        **details
            `std`, `stage`, `since`, `name` and the other keywords of `Readings`.

        Returns
        -------
        Readings
            At `start` and relative to `end`, with a `direction` from the one to the other.
        """
        with Checks() as check:
            first = check.array("start", _as_rows(start), columns=2)
            last = check.array("end", _as_rows(end), columns=2)
        ends = {"x": first[:, 0], "y": first[:, 1], "relative_x": last[:, 0], "relative_y": last[:, 1]}
        columns: dict[str, Any] = _columns(ends | {"value": convergence})
        chord = columns["relative_x"] - columns["x"] + 1j * (columns["relative_y"] - columns["y"])
        if len(same := np.flatnonzero(chord == 0)):
            raise InputError(f"Chord {same[0]} starts and ends at the same point. Give its two ends.")
        details.setdefault("kind", "convergence")
        return cls(direction=chord, **columns, **details)

    def relative_to(self, point: Pair) -> "Readings":
        """The same values, taken as measured from a point that may itself move.

        Parameters
        ----------
        point : (float, float)
            The benchmark, the head or the toe, as (x, y) in m.

        Returns
        -------
        Readings
            Those that already have such a point, as chords do, keep it.
        """
        with Checks() as check:
            x, y = check.pair("point", point)
        free = np.isnan(self.relative_x)
        return replace(
            self, relative_x=np.where(free, x, self.relative_x), relative_y=np.where(free, y, self.relative_y)
        )

    def zeroed_at(self, stage: int | str) -> "Readings":
        """The same values, taken as measured from the end of a stage.

        Parameters
        ----------
        stage : int or str
            Its index from 0, or its name.

        Returns
        -------
        Readings
            Those that already have a `since` keep it.
        """
        return replace(self, since=tuple(stage if since is None else since for since in self.since))

    def predict(self, source: Solution | Trough) -> Real:
        """What each reading would be, if the ground moved as computed.

        A point that lies up to 0.1 m above the surface, or inside a wall or a lining's face, is taken to be on it. A
        target on a lining moves only from when its ring goes in.

        Parameters
        ----------
        source : Solution or GaussianTrough
            A trough has no stages. It stands for the movement over the one period that all the readings must share.

        Returns
        -------
        ndarray
            In m, to compare with `value`.

        Raises
        ------
        InputError
            If a point is in the air or in an opening, or a stage is not known. It names the reading.
        """
        check_source(source)
        periods: dict[tuple[StageKey, StageKey], list[int]] = {}
        for entry, period in enumerate(zip(self.stage, self.since, strict=True)):
            periods.setdefault(period, []).append(entry)
        if isinstance(source, Trough) and len(periods) > 1:
            raise InputError("A Gaussian trough has no stages, and these readings are of several. Select those of one.")
        if not isinstance(source, Trough):
            self._check_levels_were_given(source)
        computed = np.empty(len(self))
        for entries in periods.values():
            computed[entries] = self._predict_period(source, np.array(entries))
        return computed

    def label(self, entry: int) -> str:
        """How messages name a reading.

        Parameters
        ----------
        entry : int
            Its index.

        Returns
        -------
        str
            Such as "line 7 (P3)" for one from a file, or else "reading 2".
        """
        where = f"reading {entry}" if self.line[entry] is None else f"line {self.line[entry]}"
        return f"{where} ({self.name[entry]})" if self.name[entry] else where

    def _check_levels_were_given(self, solution: Solution) -> None:
        """Points that took the default y would else be read inside a hill."""
        height = np.abs(solution.problem.surface.y_at(self.x)).max()
        if not self.y.any() and np.ptp(self.x) and height > SNAP_METRES:
            raise InputError(
                f"Every reading is at y = 0, but the terrain is up to {height:.3g} m from there. Give their levels, "
                "such as problem.surface.y_at(x), or give read_readings the terrain."
            )

    def _predict_period(self, source: Solution | Trough, entries: Index) -> Real:
        """The entries share their `stage` and `since`."""
        is_relative = ~np.isnan(self.relative_x[entries])
        relative = entries[is_relative]
        x = np.concatenate([self.x[entries], self.relative_x[relative]])
        y = np.concatenate([self.y[entries], self.relative_y[relative]])
        count = len(entries)

        def label(target: int) -> str:
            if target < count:
                return self.label(entries[target])
            return f"{self.label(relative[target - count])}, the point that it is measured from"

        if isinstance(source, Trough):
            moved = trough_movement(x + 1j * y, source, label)
        else:
            moved = solution_movement(x + 1j * y, *self._ends_of_period(source, entries[0]), label)
        own = moved[:count]
        own[is_relative] -= moved[count:]
        return np.asarray((own * self.direction[entries].conj()).real)

    def _ends_of_period(self, solution: Solution, entry: int) -> tuple[Solution, Solution | None]:
        stage, since = self.stage[entry], self.since[entry]
        try:
            read = solution if stage is None else _at_stage(solution, stage)
            zeroed = None if since is None else _at_stage(solution, since)
        except InputError as error:
            raise error.within(self.label(entry)) from None
        if zeroed is not None and zeroed.stage > read.stage:
            raise InputError(
                f"{self.label(entry)} is read at {stage_phrase(read.stage_name)}, but is zeroed later, at "
                f"{zeroed.stage_name!r}. Correct stage or since."
            )
        return read, zeroed

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, which: Any) -> "Readings":
        entries = np.atleast_1d(np.arange(len(self))[which])
        arrays: dict[str, Any] = {key: getattr(self, key)[entries] for key in _ARRAYS if getattr(self, key) is not None}
        tuples: dict[str, Any] = {key: tuple(getattr(self, key)[entry] for entry in entries) for key in _TUPLES}
        return replace(self, **arrays, **tuples)

    def __add__(self, other: "Readings") -> "Readings":
        if not isinstance(other, Readings):
            return NotImplemented
        if (self.std is None) != (other.std is None):
            raise InputError(
                "Only some of the readings have a std, so they cannot be weighed. Give it for all or none."
            )
        keys = [key for key in _ARRAYS if getattr(self, key) is not None]
        joined: dict[str, Any] = {key: np.concatenate([getattr(self, key), getattr(other, key)]) for key in keys}
        joined |= {key: getattr(self, key) + getattr(other, key) for key in (*_TUPLES, "notes", "warnings")}
        return Readings(**joined)

    def __radd__(self, other: int) -> "Readings":
        """`sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __repr__(self) -> str:
        counts = (f"{self.kind.count(kind)} {kind}" for kind in dict.fromkeys(self.kind))
        return f"<Readings: {', '.join(counts)}>"


def _columns(given: dict[str, Any]) -> dict[str, Any]:
    """Arguments as new flat arrays of one length."""
    columns = {}
    with Checks() as check:
        for key, value in given.items():
            kind = object if key in _TUPLES else complex if key == "direction" else float
            try:
                columns[key] = np.array(value, kind, ndmin=1)
            except (TypeError, ValueError):
                check.fail(f"{key} is {shown(value)}. Give a number, or a list of numbers.")
            else:
                if columns[key].ndim > 1:
                    check.fail(f"{key} has the shape {columns[key].shape}. Give one value, or a flat list.")
    lengths = {key: len(column) for key, column in columns.items() if len(column) != 1}
    if len(set(lengths.values())) > 1:
        raise InputError(f"The lengths differ: {', '.join(f'{key} has {n}' for key, n in lengths.items())}.")
    count = next(iter(lengths.values()), 1)
    return {key: np.broadcast_to(column, count).copy() for key, column in columns.items()}


def _check_entries(columns: dict[str, Any]) -> None:
    if not len(columns["value"]):
        raise InputError("There are no readings. Give at least one.")
    with Checks() as check:

        def refuse(key: str, is_bad: Any, advice: str) -> None:
            if len(bad := np.flatnonzero(is_bad)):
                check.fail(f"{key}[{bad[0]}] is {shown(columns[key][bad[0]])}. {advice}")

        for key in (key for key in _ARRAYS if key in columns):
            is_none = np.isnan(columns[key]) & (key in _MAY_BE_NAN)
            refuse(key, ~(np.abs(columns[key]) <= LARGEST) & ~is_none, "Give finite numbers.")
        refuse("direction", columns["direction"] == 0, "Give a direction, such as 1 for ux or 1j for uy.")
        is_half_given = np.isnan(columns["relative_x"]) != np.isnan(columns["relative_y"])
        refuse("relative_y", is_half_given, "Give both relative_x and relative_y, or neither.")
        if "std" in columns:
            refuse("std", columns["std"] <= 0, "Give a positive standard deviation.")


def _stage_keys(name: str, keys: Sequence[Any]) -> tuple[StageKey, ...]:
    for key in keys:
        if isinstance(key, bool) or not isinstance(key, str | Integral | None):
            raise InputError(f"{name} is {shown(key)}. Give a stage's name, or its index from 0.")
    return tuple(int(key) if isinstance(key, Integral) else key for key in keys)


def _as_rows(points: Any) -> Any:
    """One point as a row of its own."""
    return [points] if np.array(points, object).ndim == 1 else points


def _at_stage(solution: Solution, key: int | str) -> Solution:
    return solution.stages[stage_number(solution.stages.names, key)]


def stage_number(names: Sequence[str], key: int | str) -> int:
    """A file holds only text, so digits that name no stage are an index. Case does not matter."""
    numbers = Stages(names, range(len(names)))
    if isinstance(key, int) or key in names:
        return numbers[key]
    alike = [name for name in names if name.casefold() == key.casefold()]
    if len(alike) == 1:
        return numbers[alike[0]]
    if key.removeprefix("-").isdecimal():
        return numbers[int(key)]
    raise InputError(f"There is no stage {shown(key)}. {suggestion(key, names)}")
