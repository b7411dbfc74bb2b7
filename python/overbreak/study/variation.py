"""What a study varied, as a table."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from overbreak.report import numbers
from overbreak.report.names import capitalized, name_of
from overbreak.report.phrases import Block, Rows
from overbreak.study.keys import value_at
from overbreak.study.labels import input_measure, part_label
from overbreak.study.plan import Study
from overbreak.study.sources import Drive, Random, Sweep

MAX_VALUES_LISTED = 12
DISTRIBUTIONS = {
    "norm": "normal",
    "lognorm": "log-normal",
    "truncnorm": "truncated normal",
    "triang": "triangular",
    "expon": "exponential",
    "weibull_min": "Weibull",
    "loguniform": "log-uniform",
}


def _sweep_rows(study: Study, sweep: Sweep) -> Rows:
    for key, values in sweep.axes.items():
        measure = input_measure(study.tables, key, values)
        if len(values) > MAX_VALUES_LISTED:
            yield (
                measure.label,
                f"{len(values):,} values, from {measure.number(values[0])} to {measure.number(values[-1])}",
            )
        else:
            yield measure.label, "; ".join(map(measure.number, values))


def _span(values: Any) -> str:
    ends = dict.fromkeys(numbers.coordinate(end) for end in (np.min(values), np.max(values)))
    return f"{' to '.join(ends)} m"


def _drive_rows(study: Study, drive: Drive) -> Rows:
    survey = value_at(study.job(0).tables, f"opening.{drive.opening}.file")
    yield "Survey", f"{survey}, of {part_label(study.tables, 'opening', drive.opening)}"
    yield "Chainage", _span(drive.chainages)
    for name, level in drive.levels.items():
        levels = np.interp(drive.chainages, *level.T) if isinstance(level, np.ndarray) else level
        yield capitalized(name_of(name).words), _span(levels)


def _random_rows(study: Study, random: Random) -> Rows:
    if rough := random.roughness:
        scatter = f"mean {numbers.mm(rough.mean)}, standard deviation {numbers.mm(rough.std)}"
        yield "Over-break", f"{scatter}, correlation length {numbers.length(rough.correlation_length)}"
    for key, distribution in random.distributions.items():
        low, median, high = distribution.ppf([0.05, 0.5, 0.95]).tolist()
        measure = input_measure(study.tables, key, [median])
        name = DISTRIBUTIONS.get(distribution.dist.name, distribution.dist.name)
        middle = f"90 % of draws from {measure.number(low)} to {measure.text(high)}"
        yield capitalized(measure.words), f"{name}, with median {measure.text(median)} and {middle}"
    yield "Seed", str(random.seed)


def variation(study: Study) -> Block:
    """The values of a sweep, the extent of a drive, or the distributions of a random study."""
    source = study.source
    rows: Iterator[tuple[str, str]]
    if isinstance(source, Sweep):
        heading, rows = "A sweep of every combination", _sweep_rows(study, source)
    elif isinstance(source, Drive):
        heading, rows = "The surveyed sections of a drive", _drive_rows(study, source)
    else:
        assert isinstance(source, Random)
        heading, rows = "Samples drawn at random", _random_rows(study, source)
    return Block(heading, list(rows), [])
