"""Survey and CAD files. docs/survey-files.md says what is read."""

from dataclasses import replace
from typing import Any

from overbreak.checks import Checks, suggestion
from overbreak.errors import InputError, warn_of
from overbreak.geometry.profile import Profile
from overbreak.io.profiles.sections import ReadOptions, Section, listing
from overbreak.io.text import FilePath, as_path
from overbreak.io.toml_tables import call

__all__ = ["ReadOptions", "Section", "load_sections", "read_profile", "read_sections"]


def read_options(options: dict[str, Any]) -> ReadOptions:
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
        As for `read_profile`.
    **options
        The fields of `ReadOptions`.

    Returns
    -------
    dict of str to Profile
        By the ids in the file. Sections found from the points alone are numbered from "1".
    """
    settings = read_options(options)
    profiles = {key: section.profile(settings) for key, section in load_sections(path, settings).items()}
    warn_of(f"Section {key}: {doubt}" if key else doubt for key, found in profiles.items() for doubt in found.warnings)
    return profiles


def read_profile(path: FilePath, **options: Any) -> Profile:
    """One wall from a survey or CAD file.

    Parameters
    ----------
    path : str or path
        Delimited text, an Excel workbook, Leica GSI, LandXML or DXF.
    **options
        The fields of `ReadOptions`.

    Returns
    -------
    Profile
        In metres, in the file's own frame. Its `notes` say what was assumed or passed over.

    Raises
    ------
    InputError
        If the file is damaged or ambiguous. The message names the line, or the option that settles it.
    """
    profile = quiet_profile(path, options)
    warn_of(profile.warnings)
    return profile


def quiet_profile(path: FilePath, options: dict[str, Any]) -> Profile:
    """As read_profile, but doubts are only left in the profile's `warnings`, and not raised."""
    settings = read_options(options)
    return choose_section(load_sections(path, settings), settings, as_path(path).name).profile(settings)


def choose_section(sections: dict[str, Section], options: ReadOptions, name: str) -> Section:
    if options.index is not None:
        if options.index >= len(sections):
            raise InputError(f"{name}: index is {options.index}, but there are only these:\n{listing(sections)}")
        return list(sections.values())[options.index]
    if options.section is not None:
        for key, section in sections.items():
            if key == str(options.section) or _same_number(key, options.section):
                return section
        raise InputError(
            f"{name} has no section {options.section!r}. {suggestion(options.section, list(sections)[:12])}"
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
