"""Ground stress, lining forces and settlement for tunnels as they are really dug and built."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

# Names load on first use, so that the command line starts quickly.
_MODULES = {
    "back_analysis.case_fit": ("fit",),
    "back_analysis.trough_fit": ("fit_trough",),
    "errors": ("AccuracyWarning", "Collapse", "ConvergenceError", "InputError"),
    "geometry.comparison": ("compare_profiles",),
    "geometry.profile": ("Profile",),
    "geometry.roughening": ("Roughness",),
    "io.case": ("Case", "read_case"),
    "io.profiles": ("read_profile", "read_sections"),
    "io.terrain": ("read_terrain",),
    "io.readings": ("read_readings",),
    "methods.elements": ("Elements",),
    "methods.integral": ("Integral",),
    "methods.series": ("Series",),
    "methods.series.mapping": ("ConformalMap",),
    "problem": ("Earthquake", "FieldStress", "Ground", "Lining", "Opening", "Problem", "Stage", "StripLoad", "Zone"),
    "problem.layers": ("Layer",),
    "problem.buildings": ("Building",),
    "results.damage": ("BuildingDamage", "DamagePart", "building_damage"),
    "results.gaussian": ("GaussianTrough", "gaussian_trough"),
    "results.troughs": ("TroughMeasures", "trough_measures"),
    "problem.face": ("relief_behind_face",),
    "problem.ground_loss": ("GroundLoss",),
    "problem.reinforcement": ("Reinforcement",),
    "results.capacity": ("LiningCapacity", "lining_capacity", "moment_envelope", "shear_envelope"),
    "results.field": ("Field", "LineField", "WallField"),
    "results.lining": ("LiningForces",),
    "results.movement": ("surface_movement", "wall_movement"),
    "results.overstress": ("overstress",),
    "results.yielded": ("yielded_zone",),
    "problem.strength": ("HoekBrown", "MohrCoulomb"),
    "results.readings": ("Readings",),
    "results.solution": ("Solution",),
    "results.summary": ("summarize",),
    "reaction": ("ground_reaction",),
    "results.reaction": ("GroundReaction",),
    "solver": ("cross_check", "solve"),
    "study.plan": ("Study", "read_study"),
    "study.runner": ("run_study",),
}
_SUBMODULES = {"export": "io.exports", "plot": "plot"}
_HOME = {name: module for module, names in _MODULES.items() for name in names}

if TYPE_CHECKING:
    from overbreak import plot as plot
    from overbreak.back_analysis.case_fit import fit as fit
    from overbreak.back_analysis.trough_fit import fit_trough as fit_trough
    from overbreak.errors import AccuracyWarning as AccuracyWarning
    from overbreak.errors import Collapse as Collapse
    from overbreak.errors import ConvergenceError as ConvergenceError
    from overbreak.errors import InputError as InputError
    from overbreak.geometry.comparison import compare_profiles as compare_profiles
    from overbreak.geometry.profile import Profile as Profile
    from overbreak.geometry.roughening import Roughness as Roughness
    from overbreak.io import exports as export  # noqa: F401
    from overbreak.io.case import Case as Case
    from overbreak.io.case import read_case as read_case
    from overbreak.io.profiles import read_profile as read_profile
    from overbreak.io.profiles import read_sections as read_sections
    from overbreak.io.readings import read_readings as read_readings
    from overbreak.io.terrain import read_terrain as read_terrain
    from overbreak.methods.elements import Elements as Elements
    from overbreak.methods.integral import Integral as Integral
    from overbreak.methods.series import Series as Series
    from overbreak.methods.series.mapping import ConformalMap as ConformalMap
    from overbreak.problem import Earthquake as Earthquake
    from overbreak.problem import FieldStress as FieldStress
    from overbreak.problem import Ground as Ground
    from overbreak.problem import Layer as Layer
    from overbreak.problem import Lining as Lining
    from overbreak.problem import Opening as Opening
    from overbreak.problem import Problem as Problem
    from overbreak.problem import Stage as Stage
    from overbreak.problem import StripLoad as StripLoad
    from overbreak.problem import Zone as Zone
    from overbreak.problem.buildings import Building as Building
    from overbreak.problem.face import relief_behind_face as relief_behind_face
    from overbreak.problem.ground_loss import GroundLoss as GroundLoss
    from overbreak.problem.reinforcement import Reinforcement as Reinforcement
    from overbreak.problem.strength import HoekBrown as HoekBrown
    from overbreak.problem.strength import MohrCoulomb as MohrCoulomb
    from overbreak.reaction import ground_reaction as ground_reaction
    from overbreak.results.capacity import LiningCapacity as LiningCapacity
    from overbreak.results.capacity import lining_capacity as lining_capacity
    from overbreak.results.capacity import moment_envelope as moment_envelope
    from overbreak.results.capacity import shear_envelope as shear_envelope
    from overbreak.results.damage import BuildingDamage as BuildingDamage
    from overbreak.results.damage import DamagePart as DamagePart
    from overbreak.results.damage import building_damage as building_damage
    from overbreak.results.field import Field as Field
    from overbreak.results.field import LineField as LineField
    from overbreak.results.field import WallField as WallField
    from overbreak.results.gaussian import GaussianTrough as GaussianTrough
    from overbreak.results.gaussian import gaussian_trough as gaussian_trough
    from overbreak.results.lining import LiningForces as LiningForces
    from overbreak.results.movement import surface_movement as surface_movement
    from overbreak.results.movement import wall_movement as wall_movement
    from overbreak.results.overstress import overstress as overstress
    from overbreak.results.reaction import GroundReaction as GroundReaction
    from overbreak.results.readings import Readings as Readings
    from overbreak.results.solution import Solution as Solution
    from overbreak.results.summary import summarize as summarize
    from overbreak.results.troughs import TroughMeasures as TroughMeasures
    from overbreak.results.troughs import trough_measures as trough_measures
    from overbreak.results.yielded import yielded_zone as yielded_zone
    from overbreak.solver import cross_check as cross_check
    from overbreak.solver import solve as solve
    from overbreak.study.plan import Study as Study
    from overbreak.study.plan import read_study as read_study
    from overbreak.study.runner import run_study as run_study

    __version__: str
else:
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> Any:
        if name in _SUBMODULES:
            return import_module(f"overbreak.{_SUBMODULES[name]}")
        if name == "__version__":
            return import_module("overbreak._core.build").VERSION
        if name not in _HOME:
            raise AttributeError(f"module 'overbreak' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"overbreak.{_HOME[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, *_SUBMODULES, "__version__"]
