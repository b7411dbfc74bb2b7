"""What each method takes, and the refusal of the rest. The names are those of `Problem.features`."""

from overbreak.checks import Checks
from overbreak.problem import Problem
from overbreak.problem.features import NO_OPENING, SEVERAL_OPENINGS

SERIES = frozenset(
    {
        "ground",
        "ground.young",
        "ground.poisson",
        "ground.unit_weight",
        "ground.k0",
        "ground.plane",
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
    _table("zone", "profile", "young", "poisson"),
    _table("stage", "name", "install", "relief", "loads"),
    _table("earthquake", "shear_strain"),
)
# In the order in which they are recommended.
SUPPORTED_BY = {"Integral": INTEGRAL, "Series": SERIES}


def require_support(problem: Problem, method: str, supports: frozenset[str]) -> None:
    """Raise an InputError that names each feature that the method does not take, and a method that does."""
    refused = problem.features - supports
    if not refused:
        return
    with Checks() as check:
        for feature in sorted(refused):
            table, _, _ = feature.rpartition(".")
            if table not in refused:  # a table's keys need no naming beside it
                check.fail(f"{method} {_refusal(problem, feature)}. {_advice(feature)}")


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
