"""What each method takes, and the refusal of the rest. The names are those of `Problem.features`."""

from overbreak.checks import Checks
from overbreak.problem import Problem
from overbreak.problem.features import CROSSING_ZONE, NO_OPENING, SEVERAL_OPENINGS

SERIES = frozenset(
    {
        "ground",
        "ground.young",
        "ground.poisson",
        "ground.unit_weight",
        "ground.k0",
        "ground.plane",
        "ground.strength",
        "free_surface",
        "opening",
        "opening.profile",
        "opening.support_pressure",
        "opening.relief",
        "opening.design",
        "opening.name",
        "building",
        *(f"building.{key}" for key in ("name", "x", "height", "foundation_depth", "e_over_g", "poisson")),
    }
)


def _table(name: str, *keys: str) -> set[str]:
    return {name, *(f"{name}.{key}" for key in keys)}


INTEGRAL = SERIES.union(
    {NO_OPENING, SEVERAL_OPENINGS, "ground.water_table"},
    _table("ground.field_stress", "major", "minor", "angle", "out_of_plane"),
    _table("load", "x", "pressure", "name"),
    _table("opening.lining", "young", "poisson", "unit_weight", "thickness", "inner", "contact", "installed_at"),
    _table("opening.lining", "compressive_strength", "tensile_strength"),
    _table("opening.lining.reinforcement", "inner_area", "outer_area", "cover", "yield_strength", "outer_depth"),
    _table("opening.ground_loss", "percent", "ovalization", "trough_width"),
    _table("zone", "profile", "young", "poisson", "strength"),
    _table("stage", "name", "install", "relief", "loads"),
    _table("earthquake", "shear_strain"),
)
ELEMENTS = INTEGRAL.union(
    {CROSSING_ZONE, "ground.base", "ground.young_gradient", "ground.terrain", "ground.plastic"},
    _table("layer", "top", "young", "poisson", "unit_weight", "k0", "young_gradient", "strength"),
)
# In the order in which they are recommended.
SUPPORTED_BY = {"Integral": INTEGRAL, "Elements": ELEMENTS, "Series": SERIES}


def require_support(problem: Problem, method: str, supports: frozenset[str]) -> None:
    """Raise an InputError that names each feature that the method does not take, and a method that does."""
    if problem.features <= supports:
        return
    with Checks() as check:
        for feature in features_beyond(problem, supports):
            where = problem.layout.crossings if feature == CROSSING_ZONE else ()
            check.fail(" ".join([*where, f"{method} {_refusal(problem, feature)}.", _advice(feature)]))


def features_beyond(problem: Problem, supports: frozenset[str]) -> list[str]:
    """Those that the problem uses and a method does not take. A table's keys need no naming beside it."""
    refused = problem.features - supports
    return [feature for feature in sorted(refused) if feature.rpartition(".")[0] not in refused]


def _refusal(problem: Problem, feature: str) -> str:
    if feature in (NO_OPENING, SEVERAL_OPENINGS):
        return f"takes one opening, and this problem has {len(problem.openings)}"
    if feature == "load":
        return "takes no surface loads"
    return f"does not take {feature}"


def _advice(feature: str) -> str:
    for method, supports in SUPPORTED_BY.items():
        if feature in supports:
            return f"Use {method}."
    return "No method does, so leave it out."
