"""Sections that follow one another down a file, with no column of ids."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.io.profiles.grouping.coverage import angles_about, are_two_walls, differ, middle_of

_SECTION_WORDS = (
    r"chainage|ch|station(?:ierung)?|sta|km|pk|tm|tunnelmeter|progressiva|section|profile?|perfil|ring|querschnitt|"
    r"schnitt|secci[oó]n|sezione|slice|里程|桩号|环号|断面"
)
_SECTION_TITLE = re.compile(
    rf"(?<![a-z])({_SECTION_WORDS})(?:\W{{1,3}}(?:no|nr|id|at|\(\w+\)))?[\s.:=#_,]*"
    r"(-?[a-z]{0,3}-?\d+(?:\+\d+)?(?:[.,]\d+)?[a-z]?|(?<=\s)[a-z](?:-[a-z])?)(?![a-z\d])",
    re.IGNORECASE,
)
_BARE_CHAINAGE = re.compile(r"(?<![\w+])[A-Za-z]{0,3}\d+\+\d{2,3}(?:[.,]\d+)?")
# Of the steps between rows, this share go the same way round if the rows are in order.
IN_ORDER = 0.9


class Break(NamedTuple):
    """A title, comment, blank line or repeated heading before a row of points. Only the first two have text."""

    row: int
    text: str


def section_title(text: str) -> tuple[str, str] | None:
    """The kind of id and the id, if the text names a section. A chainage says more than a section's number."""
    if found := _BARE_CHAINAGE.search(text):
        return "chainage", found[0]
    named = [(word, key) for word, key in _SECTION_TITLE.findall(text)]
    chainages = [pair for pair in named if re.match("ch|sta|里程|桩号", pair[0], re.IGNORECASE)]
    return next(iter(chainages + named), None)


def title_form(text: str) -> str:
    """What the titles of one file have in common: the first word, without its digits."""
    return re.sub(r"[\d.,]+", "0", next(iter(re.findall(r"\w[\w.,]*", text.lower())), ""))


def titled_ids(breaks: list[Break], count: int) -> tuple[str, list[str]] | None:
    """The kind of id, and each row's, if every block of rows stands under a title that names its section."""
    titles = [(row, title) for row, text in breaks if row < count and (title := section_title(text))]
    for kind in dict.fromkeys(kind.lower() for row, (kind, _) in titles[::-1] if row):
        starts = {row: key for row, (other, key) in titles if other.lower() == kind}
        if 0 in starts and len(set(starts.values())) > 1:
            lengths = np.diff([*starts, count])
            return kind, [key for key, length in zip(starts.values(), lengths, strict=True) for _ in range(length)]
    return None


def split_blocks(points: Real, breaks: list[Break], names: list[str] | None) -> list[Index]:
    """The rows of each block that is a wall by itself.

    A break may as well be a remark or a new page. So blocks without titles must also differ in shape.
    """
    for starts, titled in _possible_starts(points, breaks, names):
        starts = sorted({row for row in starts if 0 < row < len(points)})
        blocks = np.split(points, starts)
        if not starts or min(map(len, blocks)) < 3 or not all(are_two_walls(*pair) for pair in pairwise(blocks)):
            continue
        if titled or any(differ(*pair) for pair in pairwise(blocks)):
            return np.split(np.arange(len(points)), starts)
    return [np.arange(len(points))]


def _possible_starts(points: Real, breaks: list[Break], names: list[str] | None) -> Iterator[tuple[list[int], bool]]:
    for form in {title_form(text): None for row, text in breaks if row == 0 and text}:
        yield [row for row, text in breaks if text and title_form(text) == form], True
    yield [row for row, text in breaks if text], any(row == 0 and text for row, text in breaks)
    yield [row for row, text in breaks if not text], False
    if names:
        yield [row for row, name in enumerate(names) if name == names[0]], False
    yield _lap_starts(points), False


def _lap_starts(points: Real) -> list[int]:
    """Where rows that are in order round the wall pass their start again."""
    steps = np.diff(angles_about(points, middle_of(points))) % (2 * np.pi)
    if np.median(steps) > np.pi:
        steps = -steps % (2 * np.pi)
    if np.mean(steps < np.pi / 2) < IN_ORDER:
        return []
    steps[steps > 1.5 * np.pi] -= 2 * np.pi  # a small step back, where a longer one is a leap over the invert
    turned = np.maximum.accumulate(np.append(0, steps.cumsum())) + np.median(steps) / 2
    laps = np.arange(1, round(turned[-1] / (2 * np.pi) + 0.2))
    return [int(row) for row in turned.searchsorted(2 * np.pi * laps)]
