"""Surveyed points from LandXML, which writes northing, easting and elevation in that order."""

import re
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from overbreak.checks import shown
from overbreak.errors import InputError
from overbreak.io.profiles.grouping.ids import Ids
from overbreak.io.profiles.grouping.shots import Shots, in_metres
from overbreak.io.profiles.sections import METRES_PER, ReadOptions
from overbreak.io.profiles.unit_names import unit_named

# Other things that hold geometry, of which the user is told.
_NOT_READ = ("Surface", "Alignment", "PlanFeature", "Parcel", "CrossSect", "RawObservation")


class _Point(NamedTuple):
    number: int  # its place among the file's CgPoint elements, from 1
    element: ElementTree.Element
    group: str
    values: list[float]


def is_xml(text: str) -> bool:
    """Whether a text starts as an XML file does."""
    return re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?LandXML)", text, re.IGNORECASE) is not None


def landxml_shots(text: str, options: ReadOptions) -> Shots:
    """The CgPoint elements. Named groups of them are sections if they lie as sections do."""
    root = _parsed(text)
    notes, warnings = list[str](), list[str]()
    points = _points(root)
    if len(points) < 3:
        raise InputError("There are fewer than three CgPoint elements. Export the survey as points.")
    if others := [tag for tag in _NOT_READ if root.find(f".//{tag}") is not None]:
        notes.append(f"Only CgPoint elements were read, and not {', '.join(others)}.")
    in_plan = [point for point in points if len(point.values) == 2]
    if 0 < len(in_plan) < len(points):
        warnings.append(
            f"Left out {len(in_plan)} point(s) with no elevation, the first being CgPoint {in_plan[0].number}."
        )
        points = [point for point in points if len(point.values) == 3]
    coordinates = np.array([point.values for point in points])
    coordinates[:, [0, 1]] = coordinates[:, [1, 0]]
    unit = _unit(root, options)
    groups = [point.group for point in points]
    return Shots(
        in_metres(coordinates, unit, options, notes),
        [point.number for point in points],
        unit,
        notes,
        warnings,
        place_name="CgPoint",
        names=[point.element.get("name", "") for point in points],
        codes=[[point.element.get(key, "") for point in points] for key in ("code", "desc")] + [groups],
        ids=Ids("Group of points", groups) if len(set(groups)) > 1 and all(groups) else None,
    )


def _parsed(text: str) -> ElementTree.Element:
    """The document, with namespaces taken off its tags."""
    # Entities can be declared only in a DOCTYPE, and the parser is given this same decoded text.
    if re.search(r"<!(DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise InputError("The XML has a DOCTYPE or entities, which LandXML does not need. Remove them.")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"This is not XML that can be read ({error}). Export it again.") from None
    for element in root.iter():
        if element.tag.startswith("{http://www.w3.org/2001/XInclude}"):
            raise InputError("The XML has an external reference, which is not followed. Export it as one file.")
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "LandXML":
        raise InputError(f"This XML is {shown(root.tag)}, and not LandXML. Export LandXML, or a table of points.")
    return root


def _points(root: ElementTree.Element) -> list[_Point]:
    """Those with coordinates. A point that only refers to another puts that one in its own group."""
    groups = {child: parent.get("name", "") for parent in root.iter("CgPoints") for child in parent}
    elements = list(root.iter("CgPoint"))
    names = {element.get("name") for element in elements if (element.text or "").strip()}
    points, referred = [], dict[str | None, str]()
    for number, element in enumerate(elements, 1):
        if not (element.text or "").strip() and element.get("pntRef", "") in names:
            referred.setdefault(element.get("pntRef"), groups.get(element, ""))
        else:
            points.append(_Point(number, element, groups.get(element, ""), _values(element, number)))
    return [point._replace(group=point.group or referred.get(point.element.get("name"), "")) for point in points]


def _values(element: ElementTree.Element, number: int) -> list[float]:
    try:
        values = [float(word) for word in (element.text or "").split()]
    except ValueError:
        values = []
    if len(values) not in (2, 3) or not np.isfinite(values).all():
        raise InputError(
            f"CgPoint {number}, named {shown(element.get('name'))}, holds {shown(element.text or '')}, and not "
            "a northing, an easting and an elevation. Correct or remove it."
        )
    return values


def _unit(root: ElementTree.Element, options: ReadOptions) -> str | None:
    system = root.find("Units/*")
    if system is None:
        return None
    written = system.get("linearUnit", "")
    unit = unit_named(written)
    if options.units:
        return unit if unit in METRES_PER else None
    if unit is None or unit not in METRES_PER:
        raise InputError(f"The linearUnit {shown(written)} is not known. Give units= (--units).")
    vertical = unit_named(system.get("elevationUnit", written))
    if not np.isclose(METRES_PER.get(vertical or "", 0), METRES_PER[unit], rtol=1e-5):
        raise InputError(
            f"The linearUnit is {written}, but the elevationUnit is {shown(system.get('elevationUnit'))}. If all "
            "three coordinates are in one unit, give units= (--units). Otherwise export them so."
        )
    return unit
