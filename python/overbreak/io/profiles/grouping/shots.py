"""Surveyed points, from a file of any format, as sections."""

import re
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

import numpy as np

from overbreak.arrays import Index, Mask, Real
from overbreak.checks import suggestion
from overbreak.errors import InputError
from overbreak.io.profiles.grouping.blocks import Break, split_blocks
from overbreak.io.profiles.grouping.coverage import make_one_wall
from overbreak.io.profiles.grouping.ids import Groups, Ids, chainages_of, groups_by_id, groups_by_point_name
from overbreak.io.profiles.grouping.slices import SCATTER, SOLID, THICK, in_plane, is_level, slice_of, split_slices
from overbreak.io.profiles.sections import METRES_PER, ReadOptions, Section

_SET_UP = re.compile(r"(stn|station|set-?up|instrument|standpunkt|backsight|测站)[ _-]?\d*", re.IGNORECASE)
# If more of the rows than this share are marked so, the mark says which set-up shot them.
MOST_SET_UPS = 0.15


@dataclass
class Shots:
    """A file's points, in metres, with whatever it says of each."""

    points: Real  # (x, y) or (east, north, up)
    places: list[int]  # where each stands in the file
    unit: str | None  # the one stated, if any
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    place_name: str = "line"
    names: list[str] | None = None
    codes: list[list[str]] = field(default_factory=list)  # one list for each column that may hold codes
    ids: Ids | None = None
    breaks: list[Break] = field(default_factory=list)
    bulges: Real | None = None

    def where(self, rows: Index) -> str:
        """The places of some rows in the file, for a message, such as "lines 4, 9"."""
        places = ", ".join(str(self.places[row]) for row in rows[:8])
        return f"{self.place_name}{'s' * (len(rows) > 1)} {places}{', ...' * (len(rows) > 8)}"


def in_metres(points: Real, stated: str | None, options: ReadOptions, notes: list[str]) -> Real:
    """For a file with one unit throughout. The user's wins."""
    unit = options.units or stated or "m"
    if stated and stated != unit:
        notes.append(f"The file's unit, {stated}, was overridden by units={unit!r}.")
    elif unit != "m":
        notes.append(f"Lengths were converted from {unit} to metres.")
    return points * METRES_PER[unit]


def sections_from(shots: Shots, options: ReadOptions) -> dict[str, Section]:
    """The points, sorted into sections and laid in each one's plane."""
    if len(shots.points) < 3:
        raise InputError("There are fewer than three points. Check that it is the right file.")
    coded_out = _coded_out(shots, options)
    groups, chainages = _grouped(shots)
    set_ups = np.zeros(len(shots.points), bool) if options.keep_all else _set_ups(shots)
    if coded_out is not None:
        set_ups &= ~coded_out
    if 0 < set_ups.sum() < len(set_ups) * MOST_SET_UPS:
        shots.notes.append(f"Left out the instrument's station, on {shots.where(np.flatnonzero(set_ups))}.")
        groups = {key: rows[~set_ups[rows]] for key, rows in groups.items() if not set_ups[rows].all()}
    sections = {}
    middles = np.array([shots.points[rows].mean(axis=0) for rows in groups.values()])
    headings = np.gradient(middles[:, :2], axis=0) if len(groups) > 1 else [None]
    if not chainages and shots.points.shape[1] == 3:
        chainages = _measured_chainages(shots.points, groups, middles)
    for (key, rows), heading in zip(groups.items(), headings, strict=True):
        section = Section(
            shots.points[rows],
            tuple(shots.notes),
            unit_stated=bool(shots.unit or options.units),
            bulges=None if shots.bulges is None else shots.bulges[rows],
            chainage=chainages.get(key),
            warnings=tuple(shots.warnings),
            coded_out=None if coded_out is None else coded_out[rows],
            metres_per_unit=METRES_PER[shots.unit or "m"],
        )
        if shots.points.shape[1] == 3:
            section = _flattened(section, shots, rows, heading, options)
        if len(rows) < (3 if shots.bulges is None else 2):
            fault = f"It has only {len(rows)} point(s), on {shots.where(rows)}. Correct the section id or remove them."
            section = replace(section, fault=fault)
        sections[key] = section
    return sections


def _grouped(shots: Shots) -> tuple[Groups, dict[str, float]]:
    """The rows of each section, and the chainages that the file states."""
    if shots.ids is None:
        groups = groups_by_point_name(shots.names, shots.points, shots.notes)
    else:
        groups = groups_by_id(shots.ids, shots.points, shots.places, shots.notes, shots.warnings)
        if len(groups) > 1 and _name_no_sections(shots.ids, groups, shots.points):
            shots.notes.append(f"{shots.ids.heading!r} does not divide the points into sections, and was not used.")
            return _found_sections(shots), {}
    if len(groups) == 1 and len(found := _found_sections(shots)) > 1:
        return found, {}
    return groups, {} if shots.ids is None else chainages_of(shots.ids, list(groups))


def _name_no_sections(ids: Ids, groups: Groups, points: Real) -> bool:
    """Whether the ids say where the instrument stood, or which part of one wall it shot."""
    if not (ids.may_name_set_ups or ids.from_titles):
        return False
    are_chainages = bool(chainages_of(ids, list(groups)))
    in_space = points.shape[1] == 3
    if ids.may_name_set_ups and in_space:
        if any(len(split_slices(points[rows], SCATTER)) > 1 for rows in groups.values()):
            return True
        if not are_chainages and len(slices := split_slices(points)) > 1:
            return {tuple(rows) for rows in slices} != {tuple(rows) for rows in groups.values()}
    if in_space and slice_of(points, np.ones(len(points), bool), None, keep_all=False).thickness > THICK:
        return False
    if ids.may_name_set_ups and in_space and not are_chainages and not is_level(points):
        return True
    flat = in_plane(points)
    return (ids.may_name_set_ups or not are_chainages) and make_one_wall([flat[rows] for rows in groups.values()])


def _found_sections(shots: Shots) -> Groups:
    """Sections that no id marks: slices in space, or else rounds that follow one another in the file."""
    parts = split_slices(shots.points) if shots.points.shape[1] == 3 else []
    reason = "they lie in separate planes"
    if len(parts) < 2:
        parts = split_blocks(in_plane(shots.points), shots.breaks, shots.names)
        reason = "each block of rows goes round by itself"
    if len(parts) == 1:
        return {"": parts[0]}
    shots.notes.append(f"The points were taken as {len(parts)} sections, numbered from 1, since {reason}.")
    return {str(number): rows for number, rows in enumerate(parts, 1)}


def _measured_chainages(points: Real, groups: Groups, middles: Real) -> dict[str, float]:
    """From section to section: in plan, or along z if that is the tunnel's axis."""
    if is_level(points[next(iter(groups.values()))]) and len(next(iter(groups.values()))) > 2:
        return dict(zip(groups, middles[:, 2].tolist(), strict=True)) if np.ptp(middles[:, 2]) > 0.05 else {}
    steps = np.hypot(*np.diff(middles[:, :2], axis=0).T)
    return dict(zip(groups, np.append(0, steps.cumsum()).tolist(), strict=True))


def _flattened(section: Section, shots: Shots, rows: Index, heading: Real | None, options: ReadOptions) -> Section:
    coded_out = section.coded_out
    wanted = np.ones(len(rows), bool) if coded_out is None or coded_out.all() else ~coded_out
    found = slice_of(section.points, wanted, heading, options.keep_all)
    if section.bulges is not None and not is_level(section.points):
        raise InputError("Bulges go with 2D points only. Remove the z column, or skip one with columns= (--columns).")
    doubts, fault = list[str](), None
    if found.far.any():
        doubts.append(
            f"Left out {found.far.sum()} point(s) that lie far off the section's plane, on "
            f"{shots.where(rows[found.far])}. If they are wall, give keep_all (--keep-all)."
        )
    if found.thickness > SOLID and not options.keep_all:
        fault = (
            "The points do not lie in one plane, nor in separate sections. Add a column of section ids, cut a thinner "
            "slice, check the columns with columns= (--columns), or project them all with keep_all (--keep-all)."
        )
    elif found.thickness > THICK:
        doubts.append("The points lie far from one plane. They may be several sections, or too thick a slice.")
    return replace(
        section,
        points=found.points[~found.far],
        notes=(*section.notes, found.note),
        warnings=(*section.warnings, *doubts),
        coded_out=None if coded_out is None else coded_out[~found.far],
        fault=fault,
    )


def _set_ups(shots: Shots) -> Mask:
    """The rows that are named or coded as the instrument's station."""
    marked = np.zeros(len(shots.points), bool)
    for labels in [*shots.codes, shots.names or []]:
        if found := {label for label in set(labels) if _SET_UP.fullmatch(label)}:
            marked |= [label in found for label in labels]
    return marked


def _coded_out(shots: Shots, options: ReadOptions) -> Mask | None:
    if not options.exclude_codes:
        return None
    cells = np.array(shots.codes, str).reshape(len(shots.codes), len(shots.points))
    codes = np.unique(cells).tolist()
    matched: list[str] = []
    for pattern in options.exclude_codes:
        if not (found := [code for code in codes if fnmatchcase(code.casefold(), pattern.casefold())]):
            known = [code for code in codes if code][:20]
            advice = suggestion(pattern, known) if known else "Name the column of codes with columns=."
            raise InputError(f"No point has the code {pattern!r}. {advice}")
        matched += found
    return np.asarray(np.isin(cells, matched).any(axis=0))
