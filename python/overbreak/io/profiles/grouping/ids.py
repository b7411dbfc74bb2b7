"""Sections from the ids of rows: names, ring numbers, and chainages that may be measured or rounded."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Index, Real
from overbreak.checks import shown
from overbreak.io.profiles.cells import bad_cell, lacks_value, number
from overbreak.io.profiles.grouping.coverage import go_round
from overbreak.io.profiles.grouping.slices import in_plane

Groups = dict[str, Index]

# In metres. Chainages this close belong to one section, unless each has a whole wall of its own.
SAME_CHAINAGE = 0.2
# In metres. Parts of a wall whose rows are mixed together are one section up to this far apart.
ROUNDED_CHAINAGE = 1.0
# In metres. The chainages of one section may spread this far before they are in doubt.
MAX_SPREAD = 1.0
_CHAINAGE_HEADING = re.compile(r"ch|sta|stn|km|pk|tm|tunnelm|progr|里程|桩号", re.IGNORECASE)
_SET_UP_HEADING = re.compile(r"station(?!ing|ier)|stn|sta\b|group", re.IGNORECASE)
_PLUS = re.compile(r"[A-Za-z]{0,3}\.? ?(-?)(\d+) ?\+ ?(\d{2,3})([.,]\d*)?")
_PREFIXED = re.compile(r"(?:ch|sta|tm)\.? ?(?=\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Ids:
    """What each row says of its section."""

    heading: str
    cells: list[str]
    metres_per_unit: float = 1.0
    decimal: str = "."
    from_titles: bool = False

    @property
    def may_name_set_ups(self) -> bool:
        """Whether the heading is one that is also used for the instrument's set-ups."""
        return _SET_UP_HEADING.match(self.heading) is not None

    def value(self, cell: str) -> float:
        """In metres, or NaN. K12+300 is 12,300, and 12+30 is 1,230."""
        if parts := _PLUS.fullmatch(cell):
            sign, whole, rest, fraction = parts.groups("")
            scale = 1.0 if self.metres_per_unit > 1 else self.metres_per_unit  # under "km", 12+300 is still metres
            return scale * float(sign + whole + rest + fraction.replace(",", "."))
        cell = _PREFIXED.sub("", cell) if cell[:1].isalpha() else cell
        value = number(cell, self.decimal)
        return self.metres_per_unit * (number(cell, "," if self.decimal == "." else ".") if np.isnan(value) else value)


def chainages_of(ids: Ids, keys: list[str]) -> dict[str, float]:
    """In metres, if the ids are chainages and not names or ring numbers."""
    if not (_CHAINAGE_HEADING.match(ids.heading) or all(_PLUS.fullmatch(key) for key in keys)):
        return {}
    values = [ids.value(key) for key in keys]
    return dict(zip(keys, values, strict=True)) if np.isfinite(values).all() else {}


def _members(keys: list[str]) -> Groups:
    members: dict[str, list[int]] = {}
    for row, key in enumerate(keys):
        members.setdefault(str(key), []).append(row)
    return {key: np.array(rows) for key, rows in members.items()}


def groups_by_point_name(names: list[str] | None, points: Real, notes: list[str]) -> Groups:
    """Sections from names of the form ring.point, or else all the rows as one."""
    if names and all(re.fullmatch(r"\w+[.,_-]\d+", name) for name in names):
        groups = _members([re.split(r"[.,_-]\d+$", name)[0] for name in names])
        if 1 < len(groups) <= len(names) / 4:
            notes.append("Point ids were read as section.point.")
            return groups
    return {"": np.arange(len(points))}


def groups_by_id(ids: Ids, points: Real, lines: list[int], notes: list[str], warnings: list[str]) -> Groups:
    """The rows of each section, in the file's order. Notes and warnings are added to the lists given."""
    if len(set(ids.cells)) == len(ids.cells) and ids.cells[0] in ("0", "1") and all(map(str.isdigit, ids.cells)):
        notes.append(f"{ids.heading!r} numbers the points, and not sections.")
        return {"": np.arange(len(points))}
    groups = _members(_filled(ids, lines, warnings))
    values = {key: ids.value(key) for key in groups}
    if len(groups) == 1 or not np.isfinite(list(values.values())).all():
        return groups
    merged = Groups()
    for keys in _clusters(values, groups, points, bool(chainages_of(ids, list(groups)))):
        if len(keys) == 1 or _are_sections([groups[key] for key in keys], points):
            merged |= {key: groups[key] for key in keys}
            continue
        mean = np.average([values[key] for key in keys], weights=[len(groups[key]) for key in keys])
        merged[_named(ids, keys, float(mean))] = np.sort(np.concatenate([groups[key] for key in keys]))
        if (spread := values[keys[-1]] - values[keys[0]]) > MAX_SPREAD:
            warnings.append(f"Points from {keys[0]} to {keys[-1]}, over {spread:.3g} m, were taken as one section.")
    if len(merged) < len(groups):
        notes.append("Points at nearly the same chainage were taken as one section.")
    return dict(sorted(merged.items(), key=lambda item: item[1][0]))


def _filled(ids: Ids, lines: list[int], warnings: list[str]) -> list[str]:
    """The ids, with blank and bad cells settled by the rows around them."""
    counts = Counter(ids.cells)
    bad = {key for key in counts if key and lacks_value(key)}
    words = {key for key in counts if key and np.isnan(ids.value(key))}
    if sum(counts[key] for key in words) < (len(ids.cells) - counts[""]) / 4:  # among numbers, a rare word is a slip
        bad |= {key for key in words if counts[key] < 3}
    if counts[""] < len(ids.cells) / 4:  # otherwise sections are named on their first rows only
        bad.add("")
    if bad >= set(counts):
        return [""] * len(ids.cells)
    keys = list(ids.cells)
    good = np.flatnonzero([key not in bad for key in keys])
    mended = []
    for row, key in enumerate(keys):
        if key in bad:
            place = int(good.searchsorted(row))
            around = [ids.cells[k] for k in good[max(place - 1, 0) : place + 1]]
            at_an_end = len(around) < 2 and key != ""
            if at_an_end or not _agree(ids, around[0], around[-1]):
                raise bad_cell(key, lines[row], ids.heading, "the id of a section")
            keys[row] = around[0]
            mended += [row] * bool(key)
        if not keys[row] and row:
            keys[row] = keys[row - 1]
    if mended:
        others = f" and on {len(mended) - 1} more" * (len(mended) > 1)
        warnings.append(
            f"{ids.heading} is {shown(str(ids.cells[mended[0]]))} on line {lines[mended[0]]}{others}. "
            "Each such point was put in the section of the rows around it."
        )
    return keys


def _agree(ids: Ids, first: str, second: str) -> bool:
    return first == second or abs(ids.value(first) - ids.value(second)) <= SAME_CHAINAGE


def _clusters(values: dict[str, float], groups: Groups, points: Real, are_chainages: bool) -> list[list[str]]:
    """Runs of ids, in order of value, that may each be one section."""
    keys = sorted(values, key=values.__getitem__)
    gaps = np.diff([values[key] for key in keys])
    runs = [run.tolist() for run in np.split(np.array(keys), 1 + np.flatnonzero(gaps > SAME_CHAINAGE + 1e-9))]
    if not are_chainages:
        return runs
    clusters = runs[:1]
    for run in runs[1:]:
        if values[run[0]] - values[clusters[-1][-1]] <= ROUNDED_CHAINAGE + 1e-9:
            before, after = (np.concatenate([groups[key] for key in part]) for part in (clusters[-1], run))
            mixed = before.min() < after.max() and after.min() < before.max()
            if mixed and not _are_sections([before, after], points):
                clusters[-1] += run
                continue
        clusters.append(run)
    return clusters


def _are_sections(parts: list[Index], points: Real) -> bool:
    """Whether each is a whole wall. Chance also spreads a rounded chainage right round, but not in so tidy a way."""
    counts = [len(rows) for rows in parts]
    in_blocks = all(np.ptp(rows) == len(rows) - 1 for rows in parts)
    if min(counts) < 4 or not (len(set(counts)) == 1 or (in_blocks and min(counts) > max(counts) / 3)):
        return False
    flat = in_plane(points[np.concatenate(parts)])
    return all(go_round(np.split(flat, np.cumsum(counts)[:-1])))


def _named(ids: Ids, keys: list[str], metres: float) -> str:
    """The mean chainage, written as the file writes them."""
    if parts := _PLUS.fullmatch(keys[0]):
        digits = len(parts[3])
        scale = 1.0 if ids.metres_per_unit > 1 else ids.metres_per_unit
        whole, rest = divmod(round(abs(metres) / scale, 2), 10**digits)
        prefix = keys[0][: parts.start(1)] + "-" * (metres < 0)
        return f"{prefix}{whole:.0f}+{rest:0{digits + 3}.2f}".removesuffix(".00")
    decimals = 5 if ids.metres_per_unit > 1 else 2
    return f"{round(metres / ids.metres_per_unit, decimals):.10g}"
