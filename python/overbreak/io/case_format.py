"""The make-up of a case file: its tables, and where each one's keys come from.

Most keys are the parameters of a constructor, which also holds their types, defaults and checks. So they are not
listed again here, and a new parameter is a new key.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from overbreak.geometry.profile import Profile
from overbreak.io.lines import Line
from overbreak.io.profiles.sections import ReadOptions
from overbreak.io.toml_tables import parameters
from overbreak.problem import (
    Building,
    Earthquake,
    FieldStress,
    Ground,
    GroundLoss,
    Layer,
    Lining,
    Opening,
    Reinforcement,
    Stage,
    StripLoad,
    Zone,
)
from overbreak.problem.strength import CRITERIA
from overbreak.results.project import Project
from overbreak.results.reporting import Reporting
from overbreak.solver import METHODS

Constructor = Callable[..., Any]


@dataclass(frozen=True)
class TableFormat:
    """What one table of a case file may hold.

    Attributes
    ----------
    name : str
        Its key in the file, or in the table that holds it.
    repeats : bool
        Whether there may be several, each under `[[name]]`.
    constructor : callable or None
        Its parameters are keys of the table.
    supplied : tuple of str
        Those parameters that are not keys, because the reader fills them from elsewhere.
    selector : str
        The key that names one of `variants`, if there are any.
    variants : mapping of str to callable
        Further constructors. The parameters of the chosen one are keys too.
    file_options : callable or None
        If given, `file` may stand in place of the selector, and these parameters are then keys.
    extra_keys : tuple of str
        Keys that the reader acts on itself.
    subtables : tuple of TableFormat
        The formats of those keys whose values are tables.
    """

    name: str
    repeats: bool = False
    constructor: Constructor | None = None
    supplied: tuple[str, ...] = ()
    selector: str = ""
    variants: Mapping[str, Constructor] = field(default_factory=dict)
    file_options: Constructor | None = None
    extra_keys: tuple[str, ...] = ()
    subtables: tuple["TableFormat", ...] = ()

    @property
    def heading(self) -> str:
        """As it is written in a file, and in messages."""
        return f"[[{self.name}]]" if self.repeats else f"[{self.name}]"

    @property
    def constructor_keys(self) -> tuple[str, ...]:
        """The keys that go to `constructor`."""
        if self.constructor is None:
            return ()
        return tuple(name for name in parameters(self.constructor) if name not in self.supplied)

    @property
    def common_keys(self) -> tuple[str, ...]:
        """The keys that every variant takes."""
        return self.constructor_keys + self.extra_keys

    def all_keys(self) -> set[str]:
        """Every key that some form of the table takes."""
        keys = set(self.common_keys)
        for variant in self.variants.values():
            keys.update([self.selector, *parameters(variant)])
        if self.file_options:
            keys.update(["file", *parameters(self.file_options)])
        return keys


SHAPES: dict[str, Constructor] = {
    "circle": Profile.circle,
    "ellipse": Profile.ellipse,
    "half_ellipses": Profile.half_ellipses,
    "rectangle": Profile.rectangle,
    "d_shape": Profile.d_shape,
    "horseshoe": Profile.horseshoe,
    "arch": Profile.arch,
    "polygon": Profile.polygon,
    "polar": Profile.polar,
    "conformal": Profile.conformal,
    "spline": Profile.spline,
    "from_points": Profile.from_points,
}
PLACING_KEYS = ("cover", "surface_level")  # either one says where the surface is
STUDY_KINDS = ("sweep", "drive", "random")  # tables within [study], which `overbreak.study` reads
# Of [fit], or of one of its files
READING_KEYS = ("benchmark", "since", "std", "units", "coordinate_units", "columns", "delimiter", "decimal", "sheet")

FIELD_STRESS = TableFormat("field_stress", constructor=FieldStress)
STRENGTH = TableFormat("strength", selector="criterion", variants=CRITERIA)
GROUND = TableFormat(
    "ground", constructor=Ground, supplied=("strength",), extra_keys=("free_surface",), subtables=(FIELD_STRESS,)
)
LAYER = TableFormat("layer", repeats=True, constructor=Layer, subtables=(STRENGTH,))
ZONE = TableFormat(
    "zone",
    repeats=True,
    constructor=Zone,
    supplied=("profile",),
    selector="shape",
    variants=SHAPES,
    file_options=ReadOptions,
    extra_keys=PLACING_KEYS,
    subtables=(STRENGTH,),
)
INNER = TableFormat("inner", selector="shape", variants=SHAPES, file_options=ReadOptions)
REINFORCEMENT = TableFormat("reinforcement", constructor=Reinforcement)
LINING = TableFormat("lining", repeats=True, constructor=Lining, subtables=(INNER, REINFORCEMENT))
DESIGN = TableFormat("design", selector="shape", variants=SHAPES, file_options=ReadOptions, extra_keys=("align",))
GROUND_LOSS = TableFormat("ground_loss", constructor=GroundLoss)
OPENING = TableFormat(
    "opening",
    repeats=True,
    constructor=Opening,
    supplied=("profile",),
    selector="shape",
    variants=SHAPES,
    file_options=ReadOptions,
    extra_keys=("invert", *PLACING_KEYS),
    subtables=(DESIGN, LINING, GROUND_LOSS),
)
LOAD = TableFormat("load", repeats=True, constructor=StripLoad)
STAGE = TableFormat("stage", repeats=True, constructor=Stage)
EARTHQUAKE = TableFormat("earthquake", constructor=Earthquake)
BUILDING = TableFormat("building", repeats=True, constructor=Building)
METHOD = TableFormat("method", selector="name", variants=METHODS)
LINE = TableFormat("line", repeats=True, constructor=Line)
OUTPUT = TableFormat("output", constructor=Reporting, supplied=("title", "strength", "project"))
PROJECT = TableFormat("project", constructor=Project)
JOB_SPELLINGS = ("job", "job_number", "number")  # [project] takes any one of them
STUDY = TableFormat("study", extra_keys=(*STUDY_KINDS, "overstress"))
FIT = TableFormat("fit", extra_keys=("readings", "vary", *READING_KEYS))  # which `overbreak.back_analysis` reads

CASE_FILE = (
    PROJECT,
    GROUND,
    LAYER,
    ZONE,
    OPENING,
    LOAD,
    STAGE,
    EARTHQUAKE,
    BUILDING,
    METHOD,
    STRENGTH,
    LINE,
    OUTPUT,
    STUDY,
    FIT,
)
TOP_KEYS = ("title", *(table.name for table in CASE_FILE))
# Keys that are easily written at the top level, each with the heading that it belongs under.
HOMES = {
    "lining": "[opening.lining]",
    "ground_loss": "[opening.ground_loss]",
    "design": "[opening.design]",
    "reinforcement": "[opening.lining]",
    "field_stress": "[ground.field_stress]",
    "water_table": "[ground]",
    "base": "[ground]",
    "terrain": "[ground]",
    "plastic": "[ground]",
}
