"""What a table's headings say of its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from overbreak.io.profiles.unit_names import unit_named

_USUAL_NAMES = {
    "x": "x|x coord|x coordinate|xcoord|easting|east|e|rechtswert|x坐标|横坐标",
    "y": "y|y coord|y coordinate|ycoord|northing|north|n|hochwert|y坐标|纵坐标",
    "z": "z|z coord|z coordinate|zcoord|height|h|elevation|elev|level|rl|vertical|v|höhe|z坐标|高程|高度|高差",
    "depth": "depth|tiefe|teufe|profondeur|profundidad|profundidade|profondità|diepte|глубина|深度|埋深|深さ",
    "offset": "offset|off|horizontal|horizontal offset|lateral|偏距|横距|平距",
    "side": "side|l/r|r/l|lr|left/right|hand|seite|côté|lado|lato|左右|侧",
    "angle": "angle|theta|θ|phi|winkel|角度",
    "degrees": "deg|degrees|grad|度",
    "minutes": "min|minutes|minuten|分",
    "seconds": "sec|seconds|sek|sekunden|秒",
    "bearing": "hz|ha|hz angle|horizontal angle|azimuth|bearing|水平角",
    "zenith": "va|vz|za|v angle|zenith|zenith angle|天顶距",
    "radius": "radius|r|distance|dist|range|半径|距离",
    "bulge": "bulge|bulges|b|凸度",
    "section": "section|chainage|ch|station|sta|ring|profile|里程|桩号|环号|断面",
    "code": "code|codes|point code|feature|feature code|description|desc|class|classification|label|代码|编码",
    "point": "point|pt|id|no|nr|name|number|index|#|点号|序号|编号",
}
# These give way to a usual name for the same role: beside "radius", "SD" is a standard deviation.
_RARER_NAMES = {
    "x": "ost|est|este|东坐标",
    "y": "nord|norte|北坐标",
    "z": "hoehe|kote|hauteur|altitude|altura|cota|quota|altezza|hoogte|høyde|höjd|высота|標高|高さ",
    "offset": "o/s|abstand|achsabstand|querabstand|déport|desplazamiento",
    "angle": "ángulo|angulo|angolo",
    "radius": "sd|slope distance|distanz|strecke|rayon|radio|distancia|斜距",
    "section": "chg|stn|profil|perfil|stationing|stationierung|km|pk|tm|tunnelmeter|querschnitt|progressiva|測点",
    "point": "pid|punkt|pkt|punto",
}
_USUAL, _RARER = (
    {name: role for role, names in table.items() for name in names.split("|")} for table in (_USUAL_NAMES, _RARER_NAMES)
)
ROLES = _USUAL | _RARER
# In order of preference. Beside full coordinates, an offset is a deviation from design or a target's constant.
_COORDINATES = (
    ("x", "y", "z"),
    ("x", "y"),
    ("x", "z"),
    ("offset", "z"),
    ("offset", "y"),
    ("y", "z"),
    ("x", "depth"),
    ("offset", "depth"),
    ("y", "depth"),
    ("bearing", "zenith", "radius"),
    ("angle", "radius"),
    ("degrees", "minutes", "seconds", "radius"),
)
_DOWNWARDS = re.compile(rf"\b(?:{_USUAL_NAMES['depth']}|down|downwards?|below)\b")


@dataclass(frozen=True)
class Column:
    """What a heading says of its column."""

    name: str
    role: str | None
    unit: str | None = None
    odd_unit: str | None = None  # what stands in brackets, if it is no known unit
    is_rare_name: bool = False


def parse_heading(cell: str) -> Column:
    """The role and unit that a heading gives, where they are known."""
    text, unit, odd = cell.lower().strip("'\"= "), None, None
    if found := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text):
        text, unit = found[1], unit_named(found[2])
        odd = None if unit else found[2]
    else:
        text, unit = _split_unit(text)
    text = re.sub(r"[\s_.-]+", " ", text).strip()
    name = text if text in ROLES else re.sub(r" ?(no|nr|id|number|name|#)$", "", text)
    role = ROLES.get(name)
    if role in ("y", "z") and odd and _DOWNWARDS.search(odd):
        role, odd = "depth", None
    return Column(cell, "bulge" if "bulg" in text else role, unit, odd, name in _RARER)


def _split_unit(text: str) -> tuple[str, str | None]:
    for gap in re.finditer(r"\s+in\s+|[\s_/,-]+", text[:80]):
        if gap.start() and (unit := unit_named(text[gap.end() :])):
            return text[: gap.start()], unit
    return text, None


def parse_headings(cells: Sequence[str]) -> list[Column]:
    """A row of headings. A single letter means what its neighbours make it mean."""
    columns = [parse_heading(cell) for cell in cells]
    names = "".join(cell.lower() if len(cell) == 1 else " " for cell in cells)
    taken = {column.role for column in columns if not column.is_rare_name} - {"section"}
    roles: dict[int, str | None] = {
        k: None for k, column in enumerate(columns) if column.is_rare_name and column.role in taken
    }
    if set("rgb") <= set(names):
        roles |= dict.fromkeys(map(names.rindex, "rgb"))
    if (degrees := names.find("dms")) >= 0:
        roles |= {degrees: "degrees", degrees + 1: "minutes", degrees + 2: "seconds"}
    if any(column.role == "bearing" for column in columns):
        roles |= {k: "zenith" for k, cell in enumerate(cells) if re.match(r"[vV]\b", cell)}
    return [replace(column, role=roles.get(k, column.role)) for k, column in enumerate(columns)]


def hinted_role(column: Column) -> str | None:
    """The role that a word of a longer heading suggests, as in "Height above rail"."""
    text = re.sub(r"[(\[].*|_", " ", column.name.lower())
    if _DOWNWARDS.search(text):
        return "depth"
    roles = {ROLES.get(word) for word in re.findall(r"\w+", text) if len(word) > 2 or word in "xyz"}
    roles &= {"x", "y", "z", "offset", "angle", "radius"}
    if "z" in roles:  # a vertical offset
        roles -= {"offset", "radius"}
    return roles.pop() if len(roles) == 1 else None


def coordinate_choices(columns: Sequence[Column]) -> list[tuple[str, ...]]:
    """The sets of roles among the columns that would give points, best first."""
    roles = {column.role for column in columns}
    return [choice for choice in _COORDINATES if roles.issuperset(choice)]
