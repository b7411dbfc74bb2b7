"""A solution's computed and Gaussian troughs, and its buildings rated on both. Summaries and studies share these."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, NamedTuple

from overbreak.checks import shown
from overbreak.problem import Building
from overbreak.problem.sequence import stage_phrase
from overbreak.results.settlement_doubts import settlement_warnings, settles_over_base
from overbreak.results.solution import Solution

if TYPE_CHECKING:
    from overbreak.results.damage import BuildingDamage
    from overbreak.results.troughs import TroughMeasures

COMPUTED, GAUSSIAN = "computed", "gaussian"
TROUGH_NAMES = {COMPUTED: "computed", GAUSSIAN: "Gaussian"}  # as a sentence spells them
TROUGH_NOTE = (
    "With even closure, an elastic trough is 1.6 to 2 times too wide, which understates damage. So the empirical "
    "Gaussian trough is given beside the computed one, and a building is rated on the worse of the two."
)
SITE_TROUGH_NOTE = (
    "A computed trough is often too wide, which understates damage. So the empirical Gaussian trough is given beside "
    "it, and a building is rated on the worse of the two."
)
FREE_MOVEMENT_NOTE = (
    "A building's rating takes the ground's free movement, and ignores the building's own stiffness, which usually "
    "lessens the strain."
)


class BuildingRating(NamedTuple):
    """`gaussian` is None without ground loss, and for a foundation below a crown."""

    computed: BuildingDamage
    gaussian: BuildingDamage | None

    @property
    def building(self) -> Building:
        """What was rated."""
        return self.computed.building

    @property
    def by_trough(self) -> dict[str, BuildingDamage]:
        """The ratings that there are."""
        return {COMPUTED: self.computed} | ({GAUSSIAN: self.gaussian} if self.gaussian else {})

    @property
    def rated_on(self) -> str:
        """The trough that gives the greater strain: "computed" or "gaussian"."""
        return GAUSSIAN if self.gaussian and self.gaussian.max_strain > self.computed.max_strain else COMPUTED

    @property
    def worse(self) -> BuildingDamage:
        """The rating on that trough."""
        return self.by_trough[self.rated_on]

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds it."""
        return {
            **asdict(self.building),
            "x": list(self.building.x),
            "rated_on": self.rated_on,
            "max_strain": self.worse.max_strain,
            "category": self.worse.category,
            "category_name": self.worse.category_name,
            COMPUTED: self.computed.as_dict(),
            GAUSSIAN: self.gaussian and self.gaussian.as_dict(),
        }


class Settlement(NamedTuple):
    """The measures of the troughs, and the ratings of the buildings in the problem's order.

    Without ground loss there is no Gaussian trough, and a computed one only if the surface settles over a base.
    """

    computed: TroughMeasures | None
    gaussian: TroughMeasures | None
    buildings: tuple[BuildingRating, ...]
    doubts: tuple[str, ...] = ()  # of the input, and of earlier stages
    is_half_plane: bool = True  # uniform and elastic, with no base

    @property
    def warnings(self) -> tuple[str, ...]:
        """Likely slips in the input, and ratings that are not to be trusted."""
        on_one_trough = [
            f"Building {shown(rating.building.name)}: its foundation is below a tunnel's crown, where the Gaussian "
            "trough does not hold. It is rated on the computed trough alone, which may understate the damage."
            for rating in self.buildings
            if self.gaussian and not rating.gaussian
        ]
        return (*self.doubts, *on_one_trough)

    @property
    def notes(self) -> list[str]:
        """How to read the troughs and the ratings, where there are any."""
        on_width = TROUGH_NOTE if self.is_half_plane else SITE_TROUGH_NOTE
        return [note for note, applies in ((on_width, self.gaussian), (FREE_MOVEMENT_NOTE, self.buildings)) if applies]

    def as_dict(self) -> dict[str, Any]:
        """The keys `troughs` and `buildings` of summary.json."""
        troughs = None
        if self.computed:
            troughs = {COMPUTED: asdict(self.computed), GAUSSIAN: self.gaussian and asdict(self.gaussian)}
        return {"troughs": troughs, "buildings": [rating.as_dict() for rating in self.buildings]}


def settlement_of(solution: Solution) -> Settlement:
    """It costs nothing for a problem with no ground loss, base or buildings."""
    problem, ground = solution.problem, solution.problem.ground
    computed, gaussian = _measured_troughs(solution)
    ratings = tuple(rating_of(solution, building) for building in problem.buildings)
    return Settlement(
        computed=computed,
        gaussian=gaussian,
        buildings=ratings,
        doubts=(*settlement_warnings(solution), *_earlier_damage(solution, ratings)),
        is_half_plane=ground.base is None and not (problem.layers or ground.young_gradient or ground.plastic),
    )


def _measured_troughs(solution: Solution) -> tuple[TroughMeasures | None, TroughMeasures | None]:
    """The computed one and the Gaussian one."""
    has_ground_loss = solution.problem.has_ground_loss
    if not (has_ground_loss or settles_over_base(solution)):
        return None, None
    from overbreak.results.gaussian import gaussian_trough
    from overbreak.results.troughs import trough_measures

    gaussian = trough_measures(gaussian_trough(solution)) if has_ground_loss else None
    return trough_measures(solution), gaussian


def _earlier_damage(solution: Solution, ratings: tuple[BuildingRating, ...]) -> Iterator[str]:
    """A second tunnel can even out the trough of the first, but the cracks have opened by then."""
    for rating in ratings:
        earlier = (solution.stages[stage] for stage in range(solution.stage))
        damages = {solved.stage_name: rating_of(solved, rating.building).worse for solved in earlier}
        stage, worst = max(damages.items(), key=lambda item: item[1].max_strain, default=("", rating.worse))
        if worst.category > rating.worse.category:
            yield (
                f"Building {shown(rating.building.name)}: its damage reaches category {worst.category}, "
                f"{worst.category_name}, at {stage_phrase(stage)}, which is worse than its rating at the end."
            )


def rating_of(solution: Solution, building: Building) -> BuildingRating:
    """On each trough that holds at its foundation. It need not be one of the problem's buildings."""
    from overbreak.results.damage import building_damage, holds_at_foundation
    from overbreak.results.gaussian import gaussian_trough

    trough = gaussian_trough(solution) if solution.problem.has_ground_loss else None
    on_gaussian = building_damage(trough, building) if trough and holds_at_foundation(trough, building) else None
    return BuildingRating(building_damage(solution, building), on_gaussian)
