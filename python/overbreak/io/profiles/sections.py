"""What the readers share: their options, units, and a section as it was read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from overbreak.arrays import Mask, Real, as_complex
from overbreak.checks import Checks, set_fields, shown
from overbreak.errors import InputError
from overbreak.geometry.profile import Profile, fit_wall
from overbreak.geometry.segments import Segment

MAX_FILE_BYTES = 50_000_000
MAX_LISTED = 12  # sections in a message, which should fit on a screen
METRES_PER = {
    "m": 1.0,
    "mm": 1e-3,
    "cm": 1e-2,
    "dm": 0.1,
    "km": 1e3,
    "ft": 0.3048,
    "usft": 1200 / 3937,  # the US survey foot
    "in": 0.0254,
    "yd": 0.9144,
}
# "dms" is degrees, minutes and seconds packed as D.MMSS, which are unpacked to degrees.
DEGREES_PER = {"deg": 1.0, "gon": 0.9, "rad": 180 / np.pi, "dms": 1.0}
ANGLE_ZEROS = {"right": 0, "up": 90, "left": 180, "down": 270}
# A section outside these sizes is more likely in another unit than in the one assumed or stated.
PLAUSIBLE_METRES = 0.3, 60.0
# A stated unit is believed, with a warning, from a laboratory model to the largest cavern.
POSSIBLE_METRES = 0.08, 100.0


def _within(size: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= size <= limits[1]


def _codes(check: Checks, given: Any) -> tuple[str, ...]:
    codes = given.split(",") if isinstance(given, str) else given if isinstance(given, list | tuple) else [given]
    if not all(type(code) in (str, int) and str(code).strip() for code in codes):
        check.fail(f'exclude_codes is {shown(given)}. Give codes as in the file, such as "DUCT,CABLE*".')
    return tuple(str(code).strip() for code in codes)


@dataclass(frozen=True)
class ReadOptions:
    """None leaves a choice to the reader. `read_profile` describes each option."""

    units: str | None = None
    columns: str | Sequence[str] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    angle_unit: str | None = None
    angle_zero: str = "right"
    clockwise: bool = False
    section: str | float | None = None
    layer: str | None = None
    index: int | None = None
    smoothing: float | None = None
    fit: str = "auto"
    design: Profile | None = None
    exclude: Any = None
    exclude_codes: str | Sequence[str] | None = None
    keep_all: bool = False

    def __post_init__(self) -> None:
        choices: dict[str, Any] = {"units": METRES_PER, "decimal": (".", ","), "angle_unit": DEGREES_PER}
        with Checks() as check:
            for name, known in choices.items():
                if getattr(self, name) is not None:
                    check.choice(name, getattr(self, name), known)
            check.choice("angle_zero", self.angle_zero, ANGLE_ZEROS)
            check.flag("clockwise", self.clockwise)
            if self.layer is not None:
                check.text("layer", self.layer)
            if self.index is not None:
                set_fields(self, index=check.integer("index", self.index, 0, 10**7))
            if self.delimiter is not None and not (isinstance(self.delimiter, str) and len(self.delimiter) == 1):
                check.fail(f"delimiter is {shown(self.delimiter)}. Give one character.")
            check.flag("keep_all", self.keep_all)
            if self.exclude_codes is not None:
                set_fields(self, exclude_codes=_codes(check, self.exclude_codes))
            names = self.columns.split(",") if isinstance(self.columns, str) else self.columns
            if names is not None and not (isinstance(names, list | tuple) and all(isinstance(n, str) for n in names)):
                check.fail(f'columns is {shown(self.columns)}. Give names in order, such as "point,x,y".')
            elif names is not None:
                set_fields(self, columns=tuple(names))


@dataclass(frozen=True, eq=False)
class Section:
    """Measured points, with bulges if they are a drawn polygon's; or else exact segments. All in metres."""

    points: Real
    notes: tuple[str, ...]
    unit_stated: bool
    bulges: Real | None = None
    segments: tuple[Segment, ...] = ()
    layer: str | None = None  # in a drawing
    kind: str | None = None  # how it was drawn, such as "open arch", if not as a closed outline
    label: str = ""
    chainage: float | None = None
    warnings: tuple[str, ...] = ()  # the reader's doubts
    coded_out: Mask | None = None  # the points whose codes the user excluded
    metres_per_unit: float = 1.0  # of the unit that the points were converted from
    fault: str | None = None  # why it cannot be used; raised only when it is wanted, so that its neighbours can be

    @property
    def extent(self) -> Real:
        """Width and height, without the points that were excluded by their codes."""
        wanted = self.points if self.coded_out is None or self.coded_out.all() else self.points[~self.coded_out]
        return np.asarray(np.ptp(wanted, axis=0))

    def profile(self, options: ReadOptions) -> Profile:
        """The wall. Doubts are left in its `warnings`, and not raised."""
        try:
            profile = self._built(options)
        except InputError as error:
            raise error.within(self.label) from None
        assumed = () if self.unit_stated else ("No unit is stated, so metres were assumed.",)
        warnings = self.warnings + self._size_doubts(options) + profile.warnings
        return replace(profile, notes=self.notes + assumed + profile.notes, warnings=warnings)

    def _size_doubts(self, options: ReadOptions) -> tuple[str, ...]:
        """Doubts about the unit, from the size that it gives. An absurd size is an error."""
        size = self.extent.max()
        if options.units or _within(size, PLAUSIBLE_METRES):
            return ()
        measures = f"The section is {self.extent[0]:.6g} by {self.extent[1]:.6g}"
        if not self.unit_stated:
            raise InputError(
                f"{measures} and no unit is stated, which is implausible in metres. "
                'Say which unit it is, such as units="mm" (--units mm).'
            )
        query = (
            f"{measures} m in the unit that the file states, which is implausible for a tunnel. "
            f'Say which unit its numbers are in, such as units="{"m" if size < 1 else "mm"}" (--units).'
        )
        plausible_as_metres = _within(size / self.metres_per_unit, PLAUSIBLE_METRES)
        if plausible_as_metres or not _within(size, POSSIBLE_METRES):
            raise InputError(query)
        return (query,)

    def _built(self, options: ReadOptions) -> Profile:
        if self.fault:
            raise InputError(self.fault)
        self._size_doubts(options)  # before the fit, which an absurd size would derail
        if options.exclude is not None and (self.segments or self.bulges is not None):
            raise InputError("exclude leaves out measured points, and this is a drawn outline. Edit the drawing.")
        if options.exclude_codes and self.coded_out is None:
            raise InputError("exclude_codes needs a table with a column of codes. Use exclude, or layer for a drawing.")
        if self.segments:
            origin = complex(*self.points.mean(axis=0))
            return Profile.from_segments([segment.mapped(1, -origin) for segment in self.segments], origin, "drawn")
        if self.bulges is not None:
            from overbreak.io.profiles.rounding import mended_profile

            return mended_profile(Profile.polygon(self.points, self.bulges))
        return self._fitted(options)

    def _fitted(self, options: ReadOptions) -> Profile:
        coded_out = np.zeros(len(self.points), bool) if self.coded_out is None else self.coded_out
        settings = {name: getattr(options, name) for name in ("fit", "design", "exclude", "keep_all")}
        profile = fit_wall(self.points[~coded_out], options.smoothing, **settings)
        if not coded_out.any() or profile.fit is None:
            return profile
        excluded = np.append(profile.fit.excluded, as_complex(self.points[coded_out]) - profile.origin)
        note = f"Excluded {coded_out.sum():,} point(s) by their codes."
        return replace(profile, notes=(note, *profile.notes), fit=replace(profile.fit, excluded=excluded))


def _listed(key: str, section: Section) -> str:
    name = f"section {key}" if section.layer is None else f"index {key}, layer {section.layer}"
    if section.kind:
        name += f" ({section.kind})"
    width, height = section.extent
    x, y = section.points.mean(axis=0).round(9) + 0  # adding 0 turns -0 into 0
    return f"  {name}: {width:.5g} by {height:.5g}, round ({x:.6g}, {y:.6g})"


def listing(sections: dict[str, Section]) -> str:
    """A line for each of the first sections, with its size and place, for the user to choose from."""
    lines = [_listed(key, section) for key, section in list(sections.items())[:MAX_LISTED]]
    if len(sections) > MAX_LISTED:
        lines.append(f"  and {len(sections) - MAX_LISTED} more")
    return "\n".join(lines)


def onto_vertical_plane(points: Real, heading: Real | None = None) -> tuple[Real, str]:
    """Rows (east, north, up) as (offset, up), and a note. Offset is to the right when facing `heading`."""
    plan = points[:, :2] - points[:, :2].mean(axis=0)
    across = np.linalg.eigh(plan.T @ plan)[1][:, 1]
    right = np.array([1.0, 1e-6]) if heading is None else np.array([heading[1], -heading[0]])
    across *= 1 if across @ right >= 0 else -1
    offset, depth = plan @ across, np.abs(plan @ [across[1], -across[0]]).max()
    offset -= (offset.min() + offset.max()) / 2
    facing = "increasing eastwards" if heading is None else "to the right when facing along the drive"
    note = f"3D points were projected onto their best-fit vertical plane, from up to {depth:.3g} m off it. "
    return np.column_stack([offset, points[:, 2]]), f"{note}x is the offset from their middle, {facing}."
