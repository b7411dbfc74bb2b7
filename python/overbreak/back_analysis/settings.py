"""The [fit] table of a case file: the readings, and the keys to vary."""

import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from overbreak.back_analysis.unknowns import Unknown
from overbreak.checks import Checks, shown
from overbreak.errors import InputError
from overbreak.io.case_format import FIT, READING_KEYS
from overbreak.io.readings import read_readings
from overbreak.io.toml_tables import Table, reject_unknown
from overbreak.problem.boundaries import Surface
from overbreak.results.readings import Readings
from overbreak.study.keys import assigned, flattened, value_at

EXAMPLE = '"opening.0.ground_loss.percent" = [0.1, 5]'


def unknowns_of(vary: Any, tables: Table | None) -> list[Unknown]:
    """From each key's [low, high] or [low, start, high]. By default it starts from the case's own value."""
    if not isinstance(vary, Mapping) or not vary:
        raise InputError(f"Nothing is varied. Give each key with its bounds, under [fit.vary], as in {EXAMPLE}.")
    unknowns = []
    with Checks() as check:
        for key, given in flattened(dict(vary), lambda inner: not inner):
            numbers = check.array(repr(key), given).tolist()
            if len(numbers) not in (2, 3) or numbers != sorted(numbers) or numbers[0] == numbers[-1]:
                check.fail(f"{key!r} is {shown(given)}. Give [low, high] or [low, start, high], in rising order.")
                continue
            own = None if tables is None else _own_value(check, tables, key)
            unknowns.append(Unknown(key, numbers[0], numbers[-1], numbers[1] if len(numbers) == 3 else own))
    return unknowns


def _own_value(check: Checks, tables: Table, key: str) -> float | None:
    """None if the case leaves it to its default."""
    value = value_at(tables, key)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if value is not None:
        check.fail(f'{key!r} is {shown(value)} in the case. Only a number can be fitted, as in "opening.0.center.1".')
    else:
        assigned(tables, {key: 0.0})  # which refuses a key that leads nowhere
    return None


def readings_of(settings: Table, folder: Path, surface: Surface) -> tuple[Readings, list[Path]]:
    """All that `readings` names, and the files that they came from. A table among them has options of its own."""
    given = settings.get("readings")
    sources = list(given) if isinstance(given, list | tuple) else [given]
    if given is None or not sources:
        raise InputError('There are no readings. Name their file under [fit], as in readings = "levels.csv".')
    shared = {key: settings[key] for key in READING_KEYS if key in settings}
    parts, paths = [], []
    for source in sources:
        own: Table = dict(source) if isinstance(source, dict) else {"file": source}
        with Checks() as check:
            reject_unknown(check, f"{FIT.heading} readings", own, ("file", "text", *READING_KEYS))
            if ("file" in own) == ("text" in own):
                check.fail(f"{FIT.heading} readings: give either file or text.")
        parts.append(_read({**shared, **own}, folder, surface))
        if isinstance(own.get("file"), str | Path):
            paths.append(folder / own["file"])
    return sum(parts[1:], parts[0]), paths


def _read(options: Table, folder: Path, surface: Surface) -> Readings:
    """`benchmark`, `since` and `std` serve those readings that have none of their own."""
    file, text = options.pop("file", None), options.pop("text", None)
    benchmark = _benchmark(options.pop("benchmark", None), surface)
    since, std = options.pop("since", None), options.pop("std", None)
    terrain = surface.horizon.points if len(surface.horizon.points) > 1 else None
    if isinstance(file, Readings):
        if options:
            raise InputError(f"{', '.join(options)}: these go with a file, and the readings have been read already.")
        readings = file if benchmark is None else file.relative_to(benchmark)
        readings = readings if since is None else readings.zeroed_at(since)
    elif isinstance(file, str | Path):
        readings = read_readings(
            folder / file, relative_to=benchmark, since=since, terrain=terrain, warn=False, **options
        )
    elif isinstance(text, str):
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "text"
            path.write_text(text, encoding="utf-8")
            readings = read_readings(path, relative_to=benchmark, since=since, terrain=terrain, warn=False, **options)
    else:
        raise InputError(f"readings has {shown(text if file is None else file)}. Give a file's name, or Readings.")
    if std is None or readings.std is not None:
        return readings
    with Checks() as check:
        std = check.positive("std", std)
    return replace(readings, std=np.full(len(readings), std))


def _benchmark(given: Any, surface: Surface) -> Any:
    """A point, a name in the file, or None. One number is an x on the surface."""
    if given is None or isinstance(given, str):
        return given
    with Checks() as check:
        if isinstance(given, int | float):
            x = check.number("benchmark", given)
            return x, float(surface.y_at(x))
        return check.pair("benchmark", given)
