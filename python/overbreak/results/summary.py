"""The key figures of a solution: typed for the terminal and the report, and as plain data for summary.json."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from overbreak._core.build import VERSION
from overbreak.problem import Problem
from overbreak.problem.sequence import EARTHQUAKE
from overbreak.results import quantities
from overbreak.results.history import StageMovement, movement_history
from overbreak.results.inputs import strength_as_dict, works_as_dict
from overbreak.results.movement import wall_movement
from overbreak.results.opening_summary import OpeningSummary, summarize_opening
from overbreak.results.pillars import Pillar, pillars
from overbreak.results.plausibility import works_warnings
from overbreak.results.reporting import Reporting as Reporting
from overbreak.results.ring_remarks import ring_notes, ring_warnings
from overbreak.results.settlement import Settlement, settlement_of
from overbreak.results.settlement_doubts import heaving_openings
from overbreak.results.solution import Diagnostics, Method, Solution
from overbreak.results.standoff import standoff_leads
from overbreak.results.surface_summary import SurfaceSummary, summarize_surface

if TYPE_CHECKING:
    from overbreak.results.agreement import CrossCheck

UNITS = {"length": "m", "stress": "kPa", "unit_weight": "kN/m3"}
LINING_UNITS = {"force": "kN/m", "moment": "kNm/m"}
HEAVE_NOTE = (
    "Heave depends on the free surface chosen: excavation leaves a net upward force, so the whole "
    "neighbourhood rises with the logarithm of that surface's width, while the stresses converge."
)
ELASTIC_NOTE = (
    "Overstress is an elastic estimate: stress is not redistributed from ground that yields, so a real plastic zone "
    "is usually larger. The areas of overstress and of tension count only ground that is joined to a wall."
)
PLASTIC_NOTE = (
    "The yielded zone is all the ground that has reached its strength so far. Its strength factor is 1 while it "
    "yields, and more once it has unloaded."
)
PLASTIC_EARTHQUAKE_NOTE = (
    "The earthquake is elastic, so it adds nothing to the yielded zone, and may take a strength factor under 1."
)
USE_GROUND_LOSS_NOTE = (
    "A street over a tunnel in soft ground settles. To predict that, give each opening its volume loss in "
    "[opening.ground_loss], in place of relief, support and lining."
)
CLAMP_NOTE = (
    "The clamped surface cuts off the computed trough's tails. With even closure and the default free surface, that "
    "takes about 10 to 25 % off its volume, and up to 3 % off its greatest settlement."
)
LOSS_STRESS_NOTE = (
    "Round a wall with ground loss, stress follows from the movement that was given, and its change is in proportion "
    "to Young's modulus. It is not the load on a lining, nor a check of stability."
)
STANDOFF_NOTE = (
    "Stress on a rough or cornered wall depends on its finest detail, and is not repeatable. Design on the values "
    "at the standoff, a short way inside the ground."
)
JUNCTION_NOTE = (
    "Where a layer or a zone meets a wall, stress jumps and may be unbounded. Design on the values at the standoff, a "
    "short way inside the ground."
)
WATER_NOTE = (
    "Stresses are totals, but the ground's strength is checked in effective stress, with the initial pore pressure."
)
EARTHQUAKE_NOTE = (
    "The figures of the ground and the surface include the earthquake, with only the sign of shear strain that was "
    "given. Those of a lining take both signs."
)
DOUBLING_WARNING = "The change in {} for a doubled free surface is unreliable with this method and setting."


class KeyFigures(NamedTuple):
    """Those of one solution: as built, or as designed."""

    openings: tuple[OpeningSummary, ...]
    surface: SurfaceSummary
    pillars: tuple[Pillar, ...] = ()

    def as_dict(self) -> dict[str, Any]:
        """As summary.json holds them."""
        return {
            "openings": [opening.as_dict() for opening in self.openings],
            "surface": self.surface.as_dict(),
            "pillars": [pillar.as_dict() for pillar in self.pillars],
        }


@dataclass(frozen=True)
class Summary:
    """All that is said of a solved case."""

    problem: Problem
    method: Method
    reporting: Reporting
    as_built: KeyFigures
    as_designed: KeyFigures | None
    heave_change_if_doubled: float | None  # in m, for a free surface twice as wide; None if slow, or over a base
    diagnostics: Diagnostics
    warnings: tuple[str, ...]
    stage_name: str  # of the stage whose end this is
    history: tuple[StageMovement, ...]
    settlement: Settlement
    is_heave: bool  # weight has been taken out of the ground, which lifts it
    version: str = VERSION
    method_reason: str = ""  # why the method was chosen, if the case named none
    yielded_elsewhere: float | None = None  # in m², of plastic ground that is joined to no wall
    input_notes: tuple[str, ...] = ()  # of the files that the case names
    check: CrossCheck | None = None

    @property
    def sign(self) -> str:
        """The sign of stress, in words."""
        return quantities.sign_name(self.reporting.compression_positive)

    @property
    def compression_sign(self) -> int:
        """What a stress of this summary is multiplied by to make compression positive."""
        return 1 if self.reporting.compression_positive else -1

    @property
    def method_settings(self) -> dict[str, Any]:
        """The method's table of a case file."""
        return {"name": self.method.name, **vars(self.method)}

    @property
    def strength_settings(self) -> dict[str, Any] | None:
        """The strength table of a case file."""
        return strength_as_dict(self.reporting.strength)

    @property
    def notes(self) -> list[str]:
        """How to read the figures."""
        notes = self._movement_notes()
        is_plastic = self.problem.ground.plastic
        if self.reporting.strength:
            notes.append(PLASTIC_NOTE if is_plastic else ELASTIC_NOTE)
        if any(standoff_leads(opening.profile) for opening in self.problem.openings):
            notes.append(STANDOFF_NOTE)
        if any(opening.junctions for opening in self.as_built.openings):
            notes.append(JUNCTION_NOTE)
        if self.reporting.strength and self.problem.ground.water_table is not None:
            notes.append(WATER_NOTE)
        if self.problem.earthquake and self.stage_name == EARTHQUAKE:
            notes += [EARTHQUAKE_NOTE, PLASTIC_EARTHQUAKE_NOTE] if is_plastic else [EARTHQUAKE_NOTE]
        notes += ring_notes([ring for opening in self.as_built.openings for ring in opening.linings])
        return [*notes, *self.input_notes]

    def _movement_notes(self) -> list[str]:
        has_clamps = bool(self.problem.clamps)
        if self.problem.has_ground_loss:
            on_clamps = [CLAMP_NOTE, HEAVE_NOTE] if self.is_heave else [CLAMP_NOTE]
            return [*self.settlement.notes, *(on_clamps if has_clamps else []), LOSS_STRESS_NOTE]
        advice = [USE_GROUND_LOSS_NOTE] if self.is_heave else []
        has_weight = any(self.problem.layout.strata.unit_weights)
        return [*([HEAVE_NOTE] if has_clamps and has_weight else []), *advice, *self.settlement.notes]

    def as_dict(self) -> dict[str, Any]:
        """What summary.json holds."""
        figures = self.as_built.as_dict()
        figures["surface"]["heave_change_if_doubled"] = self.heave_change_if_doubled
        is_lined = any(opening.lining for opening in self.problem.openings)
        return {
            "title": self.reporting.title,
            "version": self.version,
            "units": UNITS | (LINING_UNITS if is_lined else {}),
            "sign": self.sign,
            "method": self.method_settings,
            "ground": asdict(self.problem.ground) | {"strength": strength_as_dict(self.problem.ground.strength)},
            "free_surface": list(self.problem.clamps) or None,
            "loads": [asdict(load) for load in self.problem.loads],
            "strength": self.strength_settings,
            **works_as_dict(self.problem),
            "stage": self.stage_name,
            **figures,
            "yielded_elsewhere": self.yielded_elsewhere,
            **self.settlement.as_dict(),
            "history": [asdict(line) for line in self.history],
            "design": self.as_designed and self.as_designed.as_dict(),
            "diagnostics": self.diagnostics.as_dict(),
            "warnings": list(self.warnings),
            "notes": self.notes,
            "method_reason": self.method_reason or None,
            "check": self.check and self.check.as_dict(),
            "project": asdict(self.reporting.project),
        }


def summarize(solution: Solution, **options: Any) -> dict[str, Any]:
    """The key figures of a solution, as `summary.json` holds them.

    It also solves the design, if there is one, and, where that is quick, the problem with its free surface doubled.

    Parameters
    ----------
    solution : Solution
        The solved problem, or one of its `stages`.
    **options
        Any of these:

        - `title` (str): repeated in the result.
        - `strength` (`MohrCoulomb` or `HoekBrown`): adds strength factors and overstressed zones. The default is the
          ground's own `strength`, if it has one.
        - `compression_positive` (bool, default False): the sign of stress and strain.
        - `reference_x` (float): the point of the surface that movement is measured against, in m. By default it lies
          well to the right of the openings.
        - `standoff` (float): how far inside the ground stress is read, in m. The default is 2.5 % of each opening's
          size.

    Returns
    -------
    dict
        Plain data in m and kPa, with movement positive upwards and to the right. The main keys are `openings`,
        `surface`, `design`, `diagnostics` and `warnings`. Each extreme has a `value` and its place. A lined opening
        has `linings`, with each ring's forces in kN/m and kNm/m, and its `capacity`. With ground loss, `troughs`
        has the computed and the Gaussian trough. `buildings` has the rating of each building. In plastic ground each
        opening has `yielded` in place of `overstress`. `pillars` has the `width` and the `mean_stress` of the ground
        between neighbouring openings.

    Examples
    --------
    >>> ground = ob.Ground(50e3, 0.3, 20, k0=1)
    >>> solution = ob.solve(ob.Problem(ground, ob.Profile.circle((0, -20), 3)))
    >>> summary = ob.summarize(solution, compression_positive=True)
    >>> peak = summary["openings"][0]["hoop_max"]
    >>> round(peak["value"], -1), round(peak["y"])
    (880.0, -23)
    """
    return summary_of(solution, Reporting(**options)).as_dict()


def summary_of(solution: Solution, reporting: Reporting) -> Summary:
    """Compute every figure once."""
    problem = solution.problem
    reporting = reporting.with_strength_of(problem)
    designed = solution.as_designed
    as_built = _key_figures(solution, reporting, problem)

    warnings = list(dict.fromkeys([*solution.warnings, *reporting.warnings_for(problem), *works_warnings(problem)]))
    for number, opening in enumerate(as_built.openings):
        warnings += ring_warnings(number, opening.linings)
    settlement = settlement_of(solution)
    warnings += settlement.warnings
    if designed:
        warnings += [f"As designed: {text}" for text in designed.method_warnings]

    heave_change = None
    if solution.is_quick_to_solve and problem.clamps:
        wider = solution.method.solve(_with_free_surface_doubled(problem)).stages[solution.stage]
        middle = as_built.surface.middle
        heave_change = float(wider.at(middle.middle_x, problem.surface.level, warn=False).uy) - middle.heave
        if len(wider.method_warnings) > len(solution.method_warnings):
            warnings.append(DOUBLING_WARNING.format("settlement" if problem.has_ground_loss else "heave"))

    return Summary(
        problem=problem,
        method=solution.method,
        reporting=reporting,
        as_built=as_built,
        as_designed=_key_figures(designed, reporting, problem) if designed else None,
        heave_change_if_doubled=heave_change,
        diagnostics=solution.diagnostics,
        warnings=tuple(warnings),
        stage_name=solution.stage_name,
        history=movement_history(solution, reporting),
        settlement=settlement,
        is_heave=bool(heaving_openings(solution)),
        yielded_elsewhere=_yielded_elsewhere(solution),
    )


def summarize_openings(
    solution: Solution, reporting: Reporting, as_built: Problem, *, with_overstress: bool
) -> list[OpeningSummary]:
    """Each opening's figures but its movement: the part that a study's rows share."""
    reporting = reporting.with_strength_of(solution.problem)
    numbers = range(len(solution.problem.openings))
    openings = [summarize_opening(solution, number, reporting, as_built) for number in numbers]
    if not (with_overstress and reporting.strength):
        return openings
    from overbreak.results.overstress import as_overstress, overstress
    from overbreak.results.yielded import yielded_zone

    if solution.problem.ground.plastic:
        pairs = zip(openings, yielded_zone(solution), strict=True)
        return [opening._replace(yielded=zone, overstress=as_overstress(zone)) for opening, zone in pairs]
    zones = overstress(solution, reporting.strength)
    return [opening._replace(overstress=zone) for opening, zone in zip(openings, zones, strict=True)]


def _key_figures(solution: Solution, reporting: Reporting, as_built: Problem) -> KeyFigures:
    openings = summarize_openings(solution, reporting, as_built, with_overstress=True)
    moved = (opening._replace(movement=wall_movement(solution, number)) for number, opening in enumerate(openings))
    surface = summarize_surface(solution, reporting, as_built)
    return KeyFigures(tuple(moved), surface, pillars(solution, reporting.compression_positive))


def _yielded_elsewhere(solution: Solution) -> float | None:
    if not solution.problem.ground.plastic:
        return None
    from overbreak.results.yielded import yielded_elsewhere

    return yielded_elsewhere(solution)


def _with_free_surface_doubled(problem: Problem) -> Problem:
    t1, t2 = problem.free_surface
    return replace(problem, free_surface=(1.5 * t1 - t2 / 2, 1.5 * t2 - t1 / 2))
