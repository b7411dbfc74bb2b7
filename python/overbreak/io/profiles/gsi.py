"""Surveyed points from Leica's GSI-8 and GSI-16.

Each line is a block of words. A word is a two-digit index, four characters of which the last gives the unit, a sign,
and 8 or 16 characters of data with no decimal mark.
"""

import re
from typing import NamedTuple

import numpy as np

from overbreak.arrays import Real
from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.io.profiles.grouping.shots import Shots, in_metres
from overbreak.io.profiles.polar import points_in_space, unpacked_degrees
from overbreak.io.profiles.sections import METRES_PER, ReadOptions

NAME, CODE_BLOCK, REMARK = 11, 41, 71
BEARING, ZENITH = 21, 22
SLOPE_DISTANCE, LEVEL_DISTANCE, RISE = 31, 32, 33
TARGET = EAST, NORTH, UP = 81, 82, 83
STATION = 84, 85, 86
TARGET_HEIGHT, INSTRUMENT_HEIGHT = 87, 88
_LENGTHS = {SLOPE_DISTANCE, LEVEL_DISTANCE, RISE, *TARGET, *STATION, TARGET_HEIGHT, INSTRUMENT_HEIGHT}

# By the unit digit: the unit, and the worth of the last digit in it.
_LENGTH_DIGITS = {"0": ("m", 1e-3), "1": ("ft", 1e-3), "6": ("m", 1e-4), "7": ("ft", 1e-4), "8": ("m", 1e-5)}
_LENGTH_DIGITS["."] = _LENGTH_DIGITS["0"]  # office programs leave it out
# The worth of the last digit in degrees, for gon, decimal degrees and mil. Digit 4 is DDDMMSSs.
_ANGLE_DIGITS = {"2": 0.9e-5, "3": 1e-5, "5": 1e-4 * 360 / 6400}
_SEXAGESIMAL = "4"
_WORD = re.compile(r"(\d\d)[\d.]{3}([\d.])([-+])(\S{16}|\S{8})")
_BLOCK = re.compile(r"^\s*\*?\d\d[\d.]{4}[-+](?:\S{16}|\S{8}) +\d\d[\d.]{4}[-+]\S{8}", re.MULTILINE)


class _Block(NamedTuple):
    line: int
    values: dict[int, float]  # lengths in the file's unit, and angles in degrees
    name: str
    codes: tuple[str, str]  # its own remark, and the code block in force


def is_gsi(text: str) -> bool:
    """Whether a text has a block of Leica GSI words near its start."""
    return _BLOCK.search(text[:4000]) is not None


def gsi_shots(text: str, options: ReadOptions) -> Shots:
    """Recorded coordinates, and those worked out from angles and distances where none are recorded."""
    blocks, unit = _blocks(text)
    notes, warnings = list[str](), list[str]()
    recorded, observed = _recorded(blocks), _observed(blocks)
    has_station = any(STATION[0] in block.values for block in blocks)
    if recorded and observed and not has_station:
        lesser = min(recorded, observed, key=len)
        warnings.append(
            f"The file mixes coordinates with angles and distances, and gives no station to relate them. The "
            f"{len(lesser)} point(s) of the rarer kind were left out, the first on line {min(lesser)}."
        )
        lesser.clear()
    if observed:
        notes.append(f"{len(observed):,} point(s) were worked out from angles and distances.")
    found = recorded | observed
    used = [block for block in blocks if block.line in found]
    if len(used) < len(blocks):
        notes.append(f"{len(blocks) - len(used):,} line(s) hold set-ups, codes or angles alone, and no point.")
    if len(used) < 3:
        raise InputError(
            "There are fewer than three points. Export coordinates (words 81 to 83), or both angles and a distance "
            "(words 21, 22 and 31)."
        )
    points = _complete(np.array([found[block.line] for block in used]), used)
    return Shots(
        in_metres(points, unit, options, notes),
        [block.line for block in used],
        unit,
        notes,
        warnings,
        names=[block.name for block in used],
        codes=[[block.codes[k] for block in used] for k in range(2)],
    )


def _blocks(text: str) -> tuple[list[_Block], str | None]:
    """Each line's words, and the unit of the first length, to which any others are converted."""
    blocks, file_unit, code = list[_Block](), None, ""
    for line, content in enumerate(text.split("\n"), 1):
        values, texts = dict[int, float](), dict[int, str]()
        words = content.strip().removeprefix("*").split()
        for k, word in enumerate(words):
            parts = _WORD.fullmatch(word)
            if not parts or len(word) != len(words[0]):  # half a GSI-16 word would pass for a GSI-8 one
                if k == 0 or word[:2] in map(str, (BEARING, ZENITH, *_LENGTHS)):
                    raise InputError(f"line {line}: {shown(word)} is not a GSI word. Correct or remove that line.")
                continue  # text with spaces in it
            index = int(parts[1])
            if index in (BEARING, ZENITH):
                values[index] = _angle(parts, line)
            elif index in _LENGTHS:
                length, unit = _length(parts, line)
                file_unit = file_unit or unit
                values[index] = length * METRES_PER[unit] / METRES_PER[file_unit]
            else:
                texts[index] = parts[4].lstrip("0") or "0"
        code = texts.get(CODE_BLOCK, code)
        if values or texts:
            blocks.append(_Block(line, values, texts.get(NAME, ""), (texts.get(REMARK, ""), code)))
    return blocks, file_unit


def _digits(word: re.Match[str], line: int) -> int:
    if not re.fullmatch("[0-9]+", word[4]):
        raise InputError(f"line {line}: the word {word[0]!r} holds no number. Correct or remove that line.")
    return int(word[3] + word[4])


def _unknown_unit(word: re.Match[str], line: int) -> InputError:
    return InputError(f"line {line}: the word {word[0]!r} has the unit digit {word[2]}, which does not suit it.")


def _length(word: re.Match[str], line: int) -> tuple[float, str]:
    if word[2] not in _LENGTH_DIGITS:
        raise _unknown_unit(word, line)
    unit, step = _LENGTH_DIGITS[word[2]]
    return step * _digits(word, line), unit


def _angle(word: re.Match[str], line: int) -> float:
    if word[2] in _ANGLE_DIGITS:
        return _ANGLE_DIGITS[word[2]] * _digits(word, line)
    degrees = float(unpacked_degrees(np.array(1e-5 * _digits(word, line))))
    if word[2] != _SEXAGESIMAL or np.isnan(degrees):
        raise _unknown_unit(word, line)
    return degrees


def _recorded(blocks: list[_Block]) -> dict[int, Real]:
    """By line, with NaN for a coordinate that is missing."""
    return {
        block.line: np.array([block.values.get(index, np.nan) for index in TARGET])
        for block in blocks
        if EAST in block.values or NORTH in block.values
    }


def _observed(blocks: list[_Block]) -> dict[int, Real]:
    """By line. A station and the two heights hold until others are recorded."""
    setting = dict.fromkeys((*STATION, TARGET_HEIGHT, INSTRUMENT_HEIGHT), 0.0)
    points = dict[int, Real]()
    for block in blocks:
        values = block.values
        setting |= {index: values[index] for index in setting if index in values}
        if EAST in values or NORTH in values or (sight := _sight(values)) is None:
            continue
        point = sight + [setting[index] for index in STATION]
        point[2] += setting[INSTRUMENT_HEIGHT] - setting[TARGET_HEIGHT]
        if ZENITH not in values:  # a recorded rise is from mark to mark already
            point[2] = setting[STATION[2]] + values[RISE]
        points[block.line] = point
    return points


def _sight(values: dict[int, float]) -> Real | None:
    """From the instrument to the target. A distance of zero was not measured."""
    if BEARING not in values:
        return None
    if ZENITH in values and values.get(SLOPE_DISTANCE):
        zenith, distance = values[ZENITH], values[SLOPE_DISTANCE]
    elif ZENITH in values and values.get(LEVEL_DISTANCE) and values[ZENITH] % 180:
        zenith = values[ZENITH]
        distance = abs(values[LEVEL_DISTANCE] / np.sin(np.radians(zenith)))
    elif ZENITH not in values and LEVEL_DISTANCE in values and RISE in values:
        zenith, distance = 90.0, values[LEVEL_DISTANCE]
    else:
        return None
    return np.asarray(points_in_space(np.array([values[BEARING]]), np.array([zenith]), np.array([distance]))[0])


def _complete(points: Real, blocks: list[_Block]) -> Real:
    """Without a coordinate that no point has. One that only some lack is an error."""
    recorded = ~np.isnan(points).all(axis=0)
    lacking = np.flatnonzero(np.isnan(points[:, recorded]).any(axis=1) | (recorded.sum() < 2))
    if len(lacking):
        raise InputError(f"line {blocks[lacking[0]].line} lacks one of words 81 to 83. Correct or remove that line.")
    return points[:, recorded]
