"""The key figures of one ring of lining."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import repeat
from typing import Any

import numpy as np

from overbreak.problem import Opening
from overbreak.problem.linings import Ring
from overbreak.results.capacity import LiningCapacity, capacity_under, checked_sections, least_of
from overbreak.results.contact import ContactTension, WaterShortfall, contact_tension, water_shortfall
from overbreak.results.extremes import Extreme
from overbreak.results.lining import LiningForces
from overbreak.results.load_cases import LoadCase, load_cases
from overbreak.results.solution import Solution

EXTREMES = ("thrust_min", "thrust_max", "moment_min", "moment_max", "shear_max")


@dataclass(frozen=True)
class RingAtStage:
    """One line of a ring's history, in kN/m and kNm/m. `shear_max` is the greatest of either sign, as a size."""

    stage: str
    is_reversed: bool  # the earthquake's shear strain has the other sign
    thrust_min: float
    thrust_max: float
    moment_min: float
    moment_max: float
    shear_max: float
    factor_of_safety: float | None


@dataclass(frozen=True)
class RingSummary:
    """The extremes are those away from corners at the solution's stage, under both signs if it is an earthquake.

    `capacity` is the least over all the stages so far. Volumes are in m³ for each metre of tunnel.
    """

    ring: Ring
    thrust_min: Extreme
    thrust_max: Extreme
    moment_min: Extreme
    moment_max: Extreme
    shear_max: Extreme  # the greatest of either sign, as a size
    capacity: LiningCapacity | None  # needs a compressive strength
    volume: float
    design_volume: float | None  # needs a design
    least_thickness: Extreme
    history: tuple[RingAtStage, ...]
    contact_tension: ContactTension | None  # looked for only where the contact slips
    water_shortfall: WaterShortfall | None  # looked for only on the outermost ring

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return {
            **{name: asdict(getattr(self, name)) for name in EXTREMES},
            "capacity": self.capacity and self.capacity.as_dict(),
            "volume": self.volume,
            "design_volume": self.design_volume,
            "least_thickness": asdict(self.least_thickness),
            "history": [asdict(line) for line in self.history],
            "contact_tension": self.contact_tension and asdict(self.contact_tension),
        }


def summarize_rings(solution: Solution, opening: int) -> tuple[RingSummary, ...]:
    """Those that stand at the solution's stage, outermost first."""
    standing = solution.problem.steps[solution.stage].rings[opening]
    return tuple(_summarize_ring(solution, opening, number) for number in range(standing))


def _summarize_ring(solution: Solution, opening: int, number: int) -> RingSummary:
    lined = solution.problem.openings[opening]
    ring = lined.rings[number]
    cases = load_cases(solution, opening, number)
    capacities = [capacity_under(case) for case in cases] if ring.lining.compressive_strength else []
    factors = [capacity.factor_of_safety for capacity in capacities] if capacities else repeat(None)
    return RingSummary(
        ring=ring,
        **_extremes([case.forces for case in cases if case.stage == solution.stage_name]),
        capacity=least_of(capacities) if capacities else None,
        volume=ring.area,
        design_volume=_design_volume(lined, number),
        least_thickness=Extreme(ring.least_thickness, *ring.thinnest_point),
        history=tuple(map(_at_stage, cases, factors)),
        contact_tension=contact_tension(solution, opening, number) if ring.lining.contact == "slip" else None,
        water_shortfall=water_shortfall(solution, opening) if number == 0 else None,
    )


def _extremes(alike: Sequence[LiningForces]) -> dict[str, Extreme]:
    """Over one or more sets of forces, away from corners, by the names in EXTREMES."""
    x, y, thrust, moment, shear = (
        np.concatenate([getattr(forces, name)[checked_sections(forces)] for forces in alike])
        for name in ("x", "y", "thrust", "moment", "shear")
    )
    size = np.abs(shear)
    found = (
        (thrust, thrust.argmin()),
        (thrust, thrust.argmax()),
        (moment, moment.argmin()),
        (moment, moment.argmax()),
        (size, size.argmax()),
    )
    return {
        name: Extreme(float(values[at]), float(x[at]), float(y[at]))
        for name, (values, at) in zip(EXTREMES, found, strict=True)
    }


def _at_stage(case: LoadCase, factor_of_safety: float | None) -> RingAtStage:
    values = {name: extreme.value for name, extreme in _extremes([case.forces]).items()}
    return RingAtStage(case.stage, case.is_reversed, **values, factor_of_safety=factor_of_safety)


def _design_volume(opening: Opening, number: int) -> float | None:
    """Only the outermost ring fills the over-break."""
    if not opening.design:
        return None
    ring = opening.rings[number]
    return opening.design.area - ring.inner.area if number == 0 else ring.area
