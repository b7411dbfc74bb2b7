"""Survey and CAD files. docs/survey-files.md says what is read."""

from dataclasses import replace
from typing import Any

from overbreak.checks import Checks, suggestion
from overbreak.errors import InputError, warn_of
from overbreak.geometry.profile import Profile
from overbreak.io.profiles.sections import MAX_LISTED, ReadOptions, Section, listing
from overbreak.io.text import FilePath, as_path
from overbreak.io.toml_tables import call

__all__ = ["ReadOptions", "Section", "load_sections", "read_profile", "read_sections"]


def read_options(options: dict[str, Any]) -> ReadOptions:
    """A caller's keyword arguments, checked."""
    with Checks() as check:
        made = call(check, "options", ReadOptions, options)
    assert made is not None
    return made


def load_sections(path: FilePath, options: ReadOptions) -> dict[str, Section]:
    """The file's sections, not yet fitted, so that one bad section need not stop the others."""
    path = as_path(path)
    if path.suffix.lower() == ".dxf":
        from overbreak.io.profiles.dxf import sections_of
    else:
        from overbreak.io.profiles.surveys import sections_of
    try:
        found = sections_of(path, options)
    except InputError as error:
        raise error.within("" if path.name in str(error) else path.name) from None
    label = {key: path.name + (f", section {key}" if len(found) > 1 else "") for key in found}
    return {key: replace(section, label=label[key]) for key, section in found.items()}


def read_sections(path: FilePath, **options: Any) -> dict[str, Profile]:
    """Every section of a survey or CAD file.

    Parameters
    ----------
    path : str or path
        Delimited text, an Excel workbook, Leica GSI, LandXML or DXF.
    **options
        Those of `read_profile`, which describes each. `units`, `columns`, `delimiter`, `decimal`, `sheet`,
        `angle_unit`, `angle_zero`, `clockwise` and `layer` say how the file is read. `smoothing`, `fit`, `design`,
        `exclude`, `exclude_codes` and `keep_all` apply to every section. `section` and `index` choose nothing here,
        but with either a drawing also gives the outlines that it would pass over, such as frames and copies.

    Returns
    -------
    dict of str to Profile
        In metres, by the ids in the file. Sections found from the points alone are numbered from "1", and a
        drawing's outlines go by their `index`.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous, or if any one section gives no wall.

    Warns
    -----
    AccuracyWarning
        For each of each profile's `warnings`, with the section's id.

    Examples
    --------
    >>> turn = np.radians(np.arange(0, 360, 6))
    >>> rows = [(ring, r * np.cos(t), r * np.sin(t)) for ring, r in [(7, 3.0), (8, 3.1)] for t in turn]
    >>> np.savetxt("rings.csv", rows, "%.6g", ",", header="ring,x,y", comments="")
    >>> {ring: round(wall.area, 1) for ring, wall in ob.read_sections("rings.csv").items()}  # m²
    {'7': 28.3, '8': 30.2}
    """
    settings = read_options(options)
    profiles = {key: section.profile(settings) for key, section in load_sections(path, settings).items()}
    for key, profile in profiles.items():
        prefix = f"Section {key}: " if key else ""
        warn_of(prefix + message for message in profile.warnings)
    return profiles


def read_profile(path: FilePath, **options: Any) -> Profile:
    """One wall from a survey or CAD file.

    Parameters
    ----------
    path : str or path
        Delimited text, an Excel workbook, Leica GSI, LandXML or DXF.
    **options
        Any of the following. The reader works out what is not given, and asks if it cannot.

    Other Parameters
    ----------------
    units : str, optional
        The unit of the file's lengths: "m", "mm", "cm", "dm", "km", "ft", "usft" (US survey feet), "in" or "yd".
        It overrides any that the file states.
    columns : str or list of str, optional
        What each column of a table holds, in order, such as "point,x,y" or "x,y,skip".
    delimiter : str, optional
        The character between columns.
    decimal : str, optional
        The decimal mark, "." or ",".
    sheet : str or int, optional
        A workbook's sheet, by its name or its number from 0.
    angle_unit : str, optional
        "deg", "gon", "rad", or "dms" for numbers of the form D.MMSS. Polar points are in degrees unless this or
        the file says otherwise.
    angle_zero : str, default "right"
        Where a polar angle of 0 points: "right", "up", "left" or "down".
    clockwise : bool, default False
        Whether polar angles increase clockwise.
    section : str or float, optional
        The chainage or ring to take from a file of many.
    layer : str, optional
        The layer of a drawing to read.
    index : int, optional
        Which outline or section to take, from 0.
    smoothing : float, optional
        A length in m. Roughness shorter than this is dropped from a wall that is fitted to points.
    fit : str, default "auto"
        "smooth", "polygon" or "circle" forces that kind of wall through the points.
    design : Profile, optional
        The design, in the file's frame. It closes an invert that was not surveyed, and may bridge other gaps.
    exclude : region or list of regions, optional
        Leaves out the points in a circle `[x, y, radius]`, a box `[xmin, ymin, xmax, ymax]`, a polygon
        `[[x, y], ...]` or a `Profile`. These are in m, in the frame of the wall that is returned.
    exclude_codes : str or list of str, optional
        Leaves out the points with these codes, in any case, such as "DUCT,CABLE*". `*` and `?` are wildcards.
    keep_all : bool, default False
        Whether to take every point that is not excluded as rock, and none as a fitting, spoil or a bad shot.

    Returns
    -------
    Profile
        In metres, in the file's own frame. Its `notes` say what was assumed or passed over.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous. The message names the line, or the option that settles it.

    Warns
    -----
    AccuracyWarning
        For each of the profile's `warnings`, such as a gap in the points that leaves the area in doubt.

    Examples
    --------
    >>> turn = np.radians(np.arange(0, 360, 6))
    >>> np.savetxt("ring.txt", 3000 * np.column_stack([np.cos(turn), np.sin(turn)]), "%.1f")
    >>> wall = ob.read_profile("ring.txt", units="mm")
    >>> round(wall.area, 1)  # m²
    28.3
    """
    profile = quiet_profile(path, options)
    warn_of(profile.warnings)
    return profile


def quiet_profile(path: FilePath, options: dict[str, Any]) -> Profile:
    """As read_profile, but doubts are only left in the profile's `warnings`, and not raised."""
    settings = read_options(options)
    section = choose_section(load_sections(path, settings), settings, as_path(path).name)
    return section.profile(settings)


def choose_section(sections: dict[str, Section], options: ReadOptions, name: str) -> Section:
    """The section that the options name, or the only one. `name` is the file's, for the error."""
    if options.index is not None:
        if options.index >= len(sections):
            raise InputError(f"{name}: index is {options.index}, but there are only these:\n{listing(sections)}")
        return list(sections.values())[options.index]
    if options.section is not None:
        for key, section in sections.items():
            if key == str(options.section) or _same_number(key, options.section):
                return section
        raise InputError(
            f"{name} has no section {options.section!r}. {suggestion(options.section, list(sections)[:MAX_LISTED])}"
        )
    if len(sections) > 1:
        drawn = next(iter(sections.values())).layer is not None
        how = "layer= or index= (--layer, --index)" if drawn else "section= (--section), or use read_sections"
        raise InputError(
            f"{name} holds {len(sections)} {'outlines' if drawn else 'sections'}. "
            f"Choose one with {how}:\n{listing(sections)}"
        )
    return next(iter(sections.values()))


def _same_number(first: Any, second: Any) -> bool:
    try:
        return float(first) == float(second)
    except (TypeError, ValueError):
        return False
