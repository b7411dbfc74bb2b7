"""A problem's linings, zones, layers and stages as plain data, for summary.json."""

from dataclasses import asdict
from typing import Any

from overbreak.geometry.profile import Profile
from overbreak.problem import Lining, Problem, Zone
from overbreak.problem.sequence import names_of
from overbreak.problem.stages import Step
from overbreak.problem.strength import Criterion


def works_as_dict(problem: Problem) -> dict[str, Any]:
    """The stages are those that are solved, so they include the default ones and the earthquake."""
    return {
        "linings": [
            {"opening": number, "ring": ring, **_lining(lining)}
            for number, opening in enumerate(problem.openings)
            for ring, lining in enumerate(opening.lining)
        ],
        "zones": [_zone(zone) for zone in problem.zones],
        "layers": [vars(layer) | {"strength": strength_as_dict(layer.strength)} for layer in problem.layers],
        "stages": [_step(problem, step) for step in problem.steps],
        "earthquake": problem.earthquake and asdict(problem.earthquake),
    }


def strength_as_dict(strength: Criterion | None) -> dict[str, Any] | None:
    """As a strength table of a case file."""
    return {"criterion": strength.name, **vars(strength)} if strength else None


def _zone(zone: Zone) -> dict[str, Any]:
    data = {**_outline(zone.profile), "young": zone.young, "poisson": zone.poisson}
    return data | {"strength": strength_as_dict(zone.strength)} if zone.strength else data


def _outline(profile: Profile) -> dict[str, Any]:
    return {"shape": profile.shape, "area": profile.area, "bounds": list(profile.bounds)}


def _lining(lining: Lining) -> dict[str, Any]:
    """With the tensile strength that is used, where that is the default."""
    data = dict(vars(lining))
    data["inner"] = lining.inner and _outline(lining.inner)
    data["reinforcement"] = lining.reinforcement and asdict(lining.reinforcement)
    if lining.compressive_strength and not lining.reinforcement:
        from overbreak.results.capacity import tensile_strength_of

        data["tensile_strength"] = tensile_strength_of(lining)
    return data


def _step(problem: Problem, step: Step) -> dict[str, Any]:
    """Each list but `loads` has an entry for each opening."""
    return {
        "name": step.name,
        **{key: list(getattr(step, key)) for key in ("dug", "relief", "rings", "support_pressure")},
        "loads": [name for name, is_on in zip(names_of(problem.loads), step.loads, strict=True) if is_on],
        "shear_strain": step.shear_strain,
    }
