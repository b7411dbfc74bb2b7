"""What an engineer calls the keys of a case file, and the parts of a problem."""

import re
from typing import NamedTuple

from overbreak.problem import Problem
from overbreak.report import numbers


class Name(NamedTuple):
    """`words` are as they stand within a sentence. `unit` is that of the case file, and empty for a pure number."""

    words: str
    unit: str = ""


# By the last part of a key, or by the last two where its table changes the meaning
NAMES = {
    "young": Name("Young's modulus", "kPa"),
    "young_gradient": Name("rise of Young's modulus with depth", "kPa/m"),
    "poisson": Name("Poisson's ratio"),
    "unit_weight": Name("unit weight", "kN/m³"),
    "k0": Name("K0"),
    "water_table": Name("water table", "m"),
    "base": Name("rigid base", "m"),
    "terrain": Name("terrain", "m"),
    "plastic": Name("plastic ground"),
    "plane": Name("plane strain or stress"),
    "free_surface": Name("free surface", "m"),
    "top": Name("top", "m"),
    "major": Name("major field stress", "kPa"),
    "minor": Name("minor field stress", "kPa"),
    "out_of_plane": Name("field stress along the tunnel", "kPa"),
    "field_stress.angle": Name("direction of the major stress", "°"),
    "cohesion": Name("cohesion", "kPa"),
    "friction_angle": Name("friction angle", "°"),
    "dilation_angle": Name("dilation angle", "°"),
    "tensile_strength": Name("tensile strength", "kPa"),
    "compressive_strength": Name("compressive strength", "kPa"),
    "sigma_ci": Name("strength of intact rock", "kPa"),
    "gsi": Name("GSI"),
    "mi": Name("Hoek-Brown mi"),
    "mb": Name("Hoek-Brown mb"),
    "strength.s": Name("Hoek-Brown s"),
    "strength.a": Name("Hoek-Brown a"),
    "disturbance": Name("disturbance factor"),
    "center": Name("centre", "m"),
    "semi_axes": Name("semi-axes", "m"),
    "left": Name("left half-width", "m"),
    "right": Name("right half-width", "m"),
    "fillet": Name("fillet radius", "m"),
    "angle": Name("angle", "°"),
    "side_angle": Name("side angle", "°"),
    "angles": Name("angles", "°"),
    "cover": Name("cover", "m"),
    "support_pressure": Name("support pressure", "kPa"),
    "pressure": Name("pressure", "kPa"),
    "installed_at": Name("relief before lining"),
    "inner": Name("inner face"),
    "inner_area": Name("area of inner bars", "m²/m"),
    "outer_area": Name("area of outer bars", "m²/m"),
    "outer_depth": Name("depth of outer bars", "m"),
    "reinforcement.cover": Name("cover to the bars' centres", "m"),
    "yield_strength": Name("yield strength", "kPa"),
    "percent": Name("volume loss", "%"),
    "trough_width": Name("trough width factor K"),
    "e_over_g": Name("E/G"),
    "tol": Name("tolerance"),
    "lanczos": Name("Lanczos filter"),
    "n": Name("number of points"),
    "reference_x": Name("x of the reference point", "m"),
    "job": Name("job number"),
    **{
        key: Name(key.replace("_", " "), "m")
        for key in (
            *("x", "radius", "radii", "width", "height", "half_height", "wall_height", "side_radius", "invert_radius"),
            *("points", "thickness", "surface_level", "foundation_depth", "standoff", "start", "end"),
        )
    },
}
# Keys whose value is a pair, with the name of each of the two
PAIRS = {
    "center": ("centre x", "centre y"),
    "semi_axes": ("first semi-axis", "second semi-axis"),
    "x": ("left end", "right end"),
    "free_surface": ("left end of the free surface", "right end of the free surface"),
}
# Those that a message may hold, and that are no English
RAW_KEYS = [key for key in NAMES if "_" in key and "." not in key] + ["young", "poisson", "k0", "tol"]
QUOTED = r"""(?<!\w)'.*?'(?!\w)|".*?"|\[.*?\]"""  # a user's name or a table's heading, which stays as it is


def name_of(key: str) -> Name:
    """For any dotted key of a case file, such as "ground.young" or "opening.0.center.1"."""
    parts = re.findall(r"[^.\[\]]+", key)
    words = [part for part in parts if not part.isdigit()] or [key]
    last = words[-1]
    name = NAMES.get(".".join(words[-2:])) or NAMES.get(last) or Name(last.replace("_", " "))
    if last in PAIRS and parts[-1] in ("0", "1"):
        return Name(PAIRS[last][int(parts[-1])], name.unit)
    return name


def value_of(key: str, value: object) -> str:
    """The value of a key with its unit, such as "300 MPa"."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        return str(value)
    if key.rpartition(".")[2] == "young":
        return numbers.modulus(value)
    return numbers.quantity(value, name_of(key).unit)


def capitalized(text: str) -> str:
    """With the rest left as it is, unlike `str.capitalize`."""
    return text[:1].upper() + text[1:]


def opening_name(problem: Problem, number: int) -> str:
    """As it stands within a sentence: "opening 'west'", or "opening 0" for one with no name."""
    name = problem.openings[number].name
    return f"opening '{name}'" if name else f"opening {number}"


def ring_name(problem: Problem, opening: int, ring: int) -> str:
    """As it stands within a sentence. Only one of several rings needs its number."""
    which = f"ring {ring} of the lining" if len(problem.openings[opening].lining) > 1 else "the lining"
    return f"{which} of {opening_name(problem, opening)}"


def with_openings_named(message: str, problem: Problem) -> str:
    """A message that counts the openings, with their names in place of their numbers."""
    names = {str(number): opening.name for number, opening in enumerate(problem.openings)}

    def named(found: re.Match[str]) -> str:
        name = names.get(found["number"])
        return f"{found['word']} '{name}'" if name else found[0]

    return re.sub(rf"{QUOTED}|\b(?P<word>[Oo]pening) (?P<number>\d+)\b", named, message)


def in_words(message: str, problem: Problem) -> str:
    """A warning for a reader who has no case file. The advice after its first sentence keeps the keys to edit."""

    def worded(found: re.Match[str]) -> str:
        if not found["key"]:
            return found[0]
        words = NAMES[found["key"]].words
        return words if found.start() else capitalized(words)

    statement, stop, advice = message.partition(". ")
    if any(key in statement for key in RAW_KEYS):  # the pattern is slow to compile
        statement = re.sub(rf"{QUOTED}|(?<![\w./-])(?P<key>{'|'.join(RAW_KEYS)})(?![\w/-]|\.\w)", worded, statement)
    return with_openings_named(statement + stop + advice, problem)
