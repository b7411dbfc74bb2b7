"""What the headings of a monitoring file say of its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from overbreak.io.profiles.sections import METRES_PER
from overbreak.io.profiles.unit_names import unit_named
from overbreak.io.readings.signs import stated_sign, without_signs

_NAMES = {
    "x": "x|x1|xa|x start|start x|x from|from x|横坐标|x坐标",
    "offset": "offset|horizontal offset|transverse offset|distance|dist|horizontal distance|abstand|偏距|距离",
    "y": "y|y1|ya|y start|start y|y from|from y|纵坐标|y坐标",
    "z": "z|z1|elevation|elev|level|height|höhe|高程",
    "depth": "depth|depth1|tiefe|teufe|profondeur|profundidad|profondità|深度|埋深",
    "x2": "x2|xb|x end|end x|x to|to x",
    "y2": "y2|z2|yb|y end|end y|y to|to y",
    "depth2": "depth2",
    "ux": "ux|u x|dx|δx|delta x|horizontal|horiz|lateral|deflection|水平位移",
    "uy": "uy|u y|uz|u z|dy|dz|δy|δz|delta y|delta z|vertical|vert|竖向位移|垂直位移",
    "heave": "heave|uplift|hebung|隆起",
    "settlement": "settlement|settlements|subsidence|setzung|senkung|tassement|asiento|cedimento|沉降|沉降量|累计沉降",
    "convergence": "convergence|closure|shortening|konvergenz|convergencia|convergenza|收敛",
    "extension": "extension|elongation|lengthening|divergence|change in length|length change|dl|δl|delta l",
    "value": "value|displacement|movement|reading",
    "component": "component|direction",
    "std": "std|stdev|std dev|stddev|sd|sigma|σ|standard deviation|standard error|std error|error|uncertainty|"
    "accuracy|precision|±|中误差",
    "stage": "stage|phase|step|construction stage|bauphase|阶段",
    "since": "since|since stage|from stage|zero stage|zeroed|zeroed at|baseline|baseline stage|reference stage|"
    "start stage|installed",
    "name": "name|point|pt|id|target|marker|stud|prism|anchor|chord|label|no|nr|#|punkt|点号|测点|编号",
    "reference": "reference|ref|benchmark|bm|datum point|relative to|head|toe|基准点",
    "unit": "unit|units|uom|einheit|单位",
    "skip": "skip",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split("|")}
# Each movement's axis, and its sign there. Up, right and shortening are positive.
MOVEMENTS = {
    "ux": ("horizontal", 1),
    "uy": ("vertical", 1),
    "heave": ("vertical", 1),
    "settlement": ("vertical", -1),
    "convergence": ("along", 1),
    "extension": ("along", -1),
}
VALUES = (*MOVEMENTS, "value")
COORDINATES = ("x", "offset", "y", "z", "depth", "x2", "y2", "depth2")
DEVIATIONS = ("std", "std horizontal", "std vertical")
_OF_SECOND_POINT = {"x": "x2", "offset": "x2", "y": "y2", "z": "y2", "depth": "depth2"}

MOVEMENT_WORDS = r"displacements?|disp|displ|movements?|deformations?"
_FILLERS = re.compile(
    rf"\b(?:{MOVEMENT_WORDS}|measured|observed|total|cumulative|cum|readings?|values?|surface|ground|anchor|target|"
    r"point|coord(?:inate)?|position|crown|chord|inclinometer|extensometer|of|id|no|nr|name|number)\b"
)
_QUALIFIER = re.compile(r"(?<=\w) (?:(?:relative|rel) to|below|from (?:the )?(?:tunnel|cent|axis|cl\b)).*")
_REFERENCE_WORDS = re.compile(r"\b(?:reference|ref|benchmark|bm|head|collar|toe|relative)\b|ref\b|^ref(?=[xyz]$)")
_STD_WORDS = re.compile(r"\b(?:std(?: ?dev)?|stdev|sd|sigma|σ|error|uncertainty)\b")
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")


@dataclass(frozen=True)
class Heading:
    """What a heading says of its column."""

    text: str
    role: str | None
    unit: str | None = None
    has_odd_unit: bool = False  # something short stands in brackets, and is no unit of length


def parse_heading(cell: str) -> Heading:
    """The role and the unit, where they are known."""
    text = cell[:200].lower().strip("'\"=:* ")
    asides = [part.strip() for aside in _BRACKETS.findall(text) for part in re.split("[,;]", aside)]
    words = re.split(r",? +|[_./]+|(?<=\w)-(?!ve\b)", _BRACKETS.sub(" ", text).strip())
    unit = next(filter(None, (_unit_in(aside) for aside in asides)), None)
    if not unit and len(words) > 1 and (unit := length_unit(words[-1])):
        words = words[: -2 if words[-2] == "in" else -1]
    role = _role(" ".join(words).strip())
    if role in ("y", "z", "y2") and (stated_sign(text, "vertical") == -1 or re.search("depth|below", text)):
        role = "depth2" if role == "y2" else "depth"
    is_odd = any(re.fullmatch(r"\S+", without_signs(aside).strip()) for aside in asides)
    return Heading(cell, role, unit, is_odd and not unit)


def length_unit(text: str) -> str | None:
    """The unit of length that a word stands for."""
    unit = unit_named(re.sub(r"^m ?bgl$", "m", text.lower()))
    return unit if unit in METRES_PER else None


def names_readings(headings: Sequence[Heading]) -> bool:
    """Whether a row names a position and a movement, as the headings of a table of readings do."""
    roles = {heading.role for heading in headings}
    return bool(roles.intersection(COORDINATES)) and bool(roles.intersection(VALUES))


def _unit_in(aside: str) -> str | None:
    """As in "mm", "in mm" or "mm +ve down"."""
    words = aside.removeprefix("in ").split()
    return length_unit(aside) or (length_unit(words[0]) if words else None)


def _role(name: str) -> str | None:
    if role := _known(name):
        return role
    if _STD_WORDS.search(name):
        of = _known(_STD_WORDS.sub(" ", name))
        axis = {"x": "horizontal", "y": "vertical", "z": "vertical"}.get(of or "")
        axis = MOVEMENTS[of][0] if of in MOVEMENTS else axis
        return None if axis is None else "std" if axis == "along" else f"std {axis}"
    if _REFERENCE_WORDS.search(name):
        return _OF_SECOND_POINT.get(_known(_REFERENCE_WORDS.sub(" ", name)) or "")
    return None


def _known(name: str) -> str | None:
    """The role of a name, with or without the words that add nothing to it."""
    name = " ".join(name.split())
    bare = without_signs(_QUALIFIER.sub("", name))
    short = " ".join(_FILLERS.sub(" ", bare).split())
    unnumbered = re.sub(r" (?:id|no|nr|name|number|#)$", "", name)
    role = _ROLES.get(name) or _ROLES.get(unnumbered) or _ROLES.get(short) or _ROLES.get(re.sub(r" (?=\d$)", "", short))
    if role in COORDINATES and re.search(rf"\b(?:{MOVEMENT_WORDS})\b", name):  # "x displacement"
        return {"x": "ux", "y": "uy", "z": "uy"}.get(role)
    return role
