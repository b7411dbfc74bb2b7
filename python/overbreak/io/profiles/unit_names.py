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
_NEEDS_LEAD = re.compile(r"m|м|米|in|dm|km|cm|yd|yards?|foot|meter|metre|fu(?:ß|ss)|zoll|pieds|pies|rad|grads?|°|度")
_OF_COORDINATES = re.compile(r"coord|koord|dimension|offset|height|elevation|level|length|\ball\b|\b[xyz]\b|坐标")
_OF_OTHER_THINGS = re.compile(
    r"chainage|station|accura|precision|toleran|deviation|residual|error|prism|target|break|thick|settle|converg|"
    r"spacing|interval|date|genauig|abweich|里程|桩号|精度|偏差"
)


@dataclass
class TitleUnits:
    """What titles and comments say of units."""

    stated: set[str] = field(default_factory=set)
    measured_in: set[str] = field(default_factory=set)  # as in "span 17 ft", which only hints at the points' unit
    unknown: str | None = None


def unit_named(text: str) -> str | None:
    found = _UNIT.fullmatch(text.strip(" ()[].").lower())
    return _unit_of(found) if found else None


def _unit_of(found: re.Match[str]) -> str:
    return str(found.lastgroup).removesuffix("_")


def units_in_titles(titles: Iterable[str]) -> TitleUnits:
    units = TitleUnits()
    for title in titles:
        text = title[:1000].lower()
        subject_start, stated = 0, set[str]()
        for found in _UNIT_WORD.finditer(text):
            before, after = text[subject_start : found.start()], text[found.end() :]
            if found[0] == "in" and re.match(r"\s*\w", after):
                continue
            subject_start = found.end()
            if re.search(r"(?<![\w.+/-])[\d.,]*\d[ -]?$", before) and not re.search(r"\d{4} $", before):
                units.measured_in.add(_unit_of(found))
            elif _states_unit(found[0], before, after):
                stated.add(_unit_of(found))
        units.stated |= stated
        if not subject_start and (unknown := _UNKNOWN.search(text)):
            units.unknown = unknown[1]
    return units


def _states_unit(word: str, before: str, after: str) -> bool:
    if re.search(_UNITS_ARE, before[-12:]) and not _OF_OTHER_THINGS.search(before[-22:]):
        return True
    if re.match(r"[)\]]?\s*[:=]\s*[-+]?\d|\s?\d", after) and len(word) < 3:  # "km 12", "cover (m): 8"
        return False
    if _NEEDS_LEAD.fullmatch(word) and not _LEAD.search(before):
        return False
    # "Chainage 120, in feet" speaks of the points, and "chainage in feet" does not.
    subject = re.split(r"\d|[;,] (?=\w)", before)[-1]
    return bool(_OF_COORDINATES.search(subject)) or not _OF_OTHER_THINGS.search(subject)
