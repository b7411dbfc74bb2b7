"""What a table's columns mean, from their names or else from their values."""

import re
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Real
from overbreak.errors import InputError

_NAMES = {
    "x": "x|x coord|x coordinate|xcoord|easting|east|e|rechtswert|x坐标|横坐标",
    "y": "y|y coord|y coordinate|ycoord|northing|north|n|hochwert|y坐标|纵坐标",
    "z": "z|z coord|z coordinate|zcoord|height|h|elevation|elev|level|rl|vertical|v|höhe|z坐标|高程|高度|高差",
    "offset": "offset|off|horizontal|horizontal offset|lateral|偏距|横距|平距",
    "angle": "angle|theta|θ|phi|winkel|角度",
    "radius": "radius|r|distance|dist|range|半径|距离",
    "bulge": "bulge|bulges|b|凸度",
    "section": "section|chainage|ch|station|sta|ring|profile|里程|桩号|环号|断面",
    "code": "code|codes|point code|feature|feature code|description|desc|class|classification|label|代码|编码",
    "point": "point|pt|id|no|nr|name|number|index|#|点号|序号|编号",
}
ROLES = {name: role for role, names in _NAMES.items() for name in names.split("|")}
_SPELLINGS = {
    "m": "m|metres?|meters?|米",
    "mm": "mm|millimetres?|millimeters?|毫米",
    "cm": "cm|centimetres?|centimeters?|厘米",
    "dm": "dm",
    "km": "km",
    "ft": "ft|feet|foot",
    "in": "in|inch|inches",
    "yd": "yd|yards?",
    "deg": "deg|degrees?|°|度",
    "gon": "gons?|grads?",
    "rad": "rad|radians?",
}


@dataclass(frozen=True)
class Column:
    name: str
    role: str | None
    unit: str | None = None
    odd_unit: str | None = None  # what stands in brackets, if it is no known unit


def unit_named(text: str) -> str | None:
    word = text.strip(" ()[].").lower()
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, word)), None)


def parse_heading(cell: str) -> Column:
    text, unit, odd = cell.lower().strip("'\"= "), None, None
    if found := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text):
        text, unit = found[1], unit_named(found[2])
        odd = None if unit else found[2]
    elif (found := re.fullmatch(r"(.+?)(?:\s+in\s+|[\s_/-]+)(\S+)", text)) and unit_named(found[2]):
        text, unit = found[1], unit_named(found[2])
    text = re.sub(r"[\s_.-]+", " ", text).strip()
    role = ROLES.get(text) or ROLES.get(re.sub(r" ?(no|nr|id|number|name)$", "", text))
    return Column(cell, "bulge" if "bulg" in text else role, unit, odd)


def coordinate_roles(roles: list[str | None]) -> tuple[str, ...] | None:
    for choice in (
        ("offset", "z"),
        ("offset", "y"),
        ("x", "y", "z"),
        ("x", "y"),
        ("x", "z"),
        ("y", "z"),
        ("angle", "radius"),
    ):
        if all(role in roles for role in choice):
            return choice
    return None


def could_be_bulges(values: Real) -> bool:
    return len(values) <= 500 and bool(values.any() and np.abs(values).max() <= 2.5)


def _counts_points(values: Real) -> bool:
    return bool((np.diff(values) > 0).all() and (values == np.round(values)).all() and np.median(np.diff(values)) == 1)


def _is_upright(points: Real) -> bool:
    plan = np.linalg.svd(points[:, :2] - points[:, :2].mean(axis=0), compute_uv=False)
    return bool(plan[1] < 0.15 * plan[0] and np.ptp(points[:, 2]) > 0.1 * np.ptp(points[:, :2], axis=0).max())


def guess_roles(columns: dict[int, Real]) -> dict[int, str]:
    """For the numeric columns of a table whose headings are missing or unknown."""
    left, roles = dict(columns), dict[int, str]()
    while len(left) > 2:
        first, values = next(iter(left.items()))
        runs = 1 + np.count_nonzero(np.diff(values))
        if _counts_points(values) and "point" not in roles.values():
            roles[first] = "point"
        elif runs == len(np.unique(values)) <= len(values) / 4 and "section" not in roles.values():
            roles[first] = "section"
        else:
            break
        del left[first]
    table = np.column_stack(list(left.values())) if left else np.empty((0, 0))
    if len(left) == 2:
        if (
            (np.diff(table[:, 0]) > 0).all()
            and 180 <= np.ptp(table[:, 0]) <= 400
            and 0 < table[:, 1].min() > table[:, 1].max() / 5
        ):
            raise InputError('The columns look like angle and radius. Say so with columns="angle,radius" (--columns).')
        return roles | dict(zip(left, "xy", strict=True))
    if len(left) == 3 and (not table[:, 2].any() or _is_upright(table)):
        return roles | dict(zip(left, "xyz", strict=True))
    raise InputError(
        f"There are {len(columns)} columns of numbers, and no known headings say what they are. Name them in order "
        'with columns= (--columns), such as "x,y,bulge", "point,x,y,z" or "x,y,skip".'
    )
