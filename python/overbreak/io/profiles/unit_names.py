"""Units as people write them, in headings and in titles."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

_SPELLINGS = {
    "usft": r"(?:u\.?s\.?[ _-]?(?:survey)?|survey)[ _-]?(?:ft|feet|foot)|ft[ _-]?us|sft",
    "mm": r"mm|mill?[ií]m[eè]t(?:res?|er[sn]?|ros?|ri)|毫米|мм",
    "cm": r"cm|[cz]ent[ií]m[eè]t(?:res?|er[sn]?|ros?|ri)|厘米|см",
    "dm": r"dm|decimet(?:re|er)s?",
    "km": r"km|kilomet(?:re|er)s?",
    "m": r"m|m[eè]t(?:res?|er[sn]?|ros|ri)|米|м|m ?[aü]\.? ?(?:od|hd|sl|s\.l|m|nn|nhn)",
    "ft": r"(?:int(?:ernational|l)?\.? ?|decimal )?(?:ft|feet|foot)|fu(?:ß|ss)|pieds|pies|piedi|pés|英尺",
    "in": r"in|inch|inches|zoll|pouces|pulgadas|英寸",
    "yd": r"yd|yards?",
    "dms": r"d[ .-]?m[ .-]?s|gms|d+\.mm\.?ss+|° ?' ?(?:\"|'')|度分秒",
    "deg": r"deg|degrees?|°|度",
    "gon": r"gons?|grads?",
    "rad": r"rad|radians?",
}
_UNIT = re.compile("|".join(f"(?P<{unit}_>{pattern})" for unit, pattern in _SPELLINGS.items()))
_UNIT_WORD = re.compile(rf"(?<![a-zà-ÿа-я/'])(?:{_UNIT.pattern})(?![a-zà-ÿа-я/])")
_UNITS_ARE = r"\b(?:units?|einheit(?:en)?|unités?|unidad(?:es)?|unità)\b|单位|単位"
_LEAD = re.compile(rf"(?:{_UNITS_ARE}|\b(?:in|en|em|are)\b|[(\[])\W*$")
_UNKNOWN = re.compile(rf"(?:^|length |linear )(?:{_UNITS_ARE})\s*[:=]\s*(?!(?:metric|si)\b)([^\W\d]+)")
# These are also ordinary words, initials or names, so they count only after "in", "units" or a bracket.
_NEEDS_LEAD = re.compile(r"[a-z]{1,2}|м|米|sft|yards?|foot|met(?:er|re)|fu(?:ß|ss)|zoll|pieds|pies|rad|grads?|°|度")
_OF_COORDINATES = re.compile(r"coord|koord|dimension|offset|height|elevation|level|length|\ball\b|\b[xyz]\b|坐标")
_OF_OTHER_THINGS = re.compile(
    r"chainage|station|accura|precision|toleran|deviation|residual|error|prism|target|break|thick|settle|converg|"
    r"cover|spacing|interval|\bdate|genauig|abweich|里程|桩号|精度|偏差"
)


@dataclass
class TitleUnits:
    """What titles and comments say of units."""

    stated: set[str] = field(default_factory=set)
    mentioned: set[str] = field(default_factory=set)  # as in "span 17 ft", which only hints at the points' unit
    unknown: str | None = None


def unit_named(text: str) -> str | None:
    """The unit that a word or symbol stands for, or None."""
    text = text.strip(" ()[].").lower()
    found = _UNIT.fullmatch("ft" if text in ("'", "′") else text)
    return _unit_of(found) if found else None


def _unit_of(found: re.Match[str]) -> str:
    return str(found.lastgroup).removesuffix("_")


def units_in_titles(titles: Iterable[str]) -> TitleUnits:
    """The units that some titles state, and those that they only mention."""
    units = TitleUnits()
    for title in titles:
        text = title[:1000].lower()
        subject_start = 0
        for found in _UNIT_WORD.finditer(text):
            before, after = text[subject_start : found.start()], text[found.end() :]
            if found[0] == "in" and re.match(r"\s*\w", after):
                continue
            subject_start = found.end()
            is_stated = found[0] == text or _states_unit(found[0], before, after)
            (units.stated if is_stated else units.mentioned).add(_unit_of(found))
        if not subject_start and (unknown := _UNKNOWN.search(text)):
            units.unknown = unknown[1]
        elif re.search(r"\b(imperial|us customary|english) units", text):
            units.unknown = "imperial"
    return units


def _states_unit(word: str, before: str, after: str) -> bool:
    """Whether the word is the unit of the points, and not of something else."""
    # "Chainage 120, in feet" speaks of the points, and "chainage in feet" does not.
    subject = re.split(r"\d|[;,] (?=\w)", before)[-1]
    of_coordinates = _OF_COORDINATES.search(subject) is not None
    if _OF_OTHER_THINGS.search(subject) and not of_coordinates:
        return False
    if re.search(_UNITS_ARE, subject):
        return bool(_LEAD.search(before)) or not _NEEDS_LEAD.fullmatch(word)
    if re.search(r"(?<![\w.])[\d.,]*\d[ -]?$", before):  # "span 17 ft"
        return False
    if re.match(r"[)\]]?\s*[:=]\s*[-+]?\d", after) or (len(word) < 3 and re.match(r"\s?\d", after)):
        return False  # "cover (m): 8", "km 12"
    ends_phrase = of_coordinates and not after.strip(" .")
    return bool(ends_phrase or _LEAD.search(before)) or not _NEEDS_LEAD.fullmatch(word)
