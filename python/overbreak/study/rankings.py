"""A study's worst cases, as tables in an engineer's words."""

from collections.abc import Callable
from typing import Any, NamedTuple

from overbreak.report.names import capitalized
from overbreak.report.numbers import area, coordinate, factor, mm, percent, stress
from overbreak.report.phrases import Block, point
from overbreak.results.damage import CATEGORY_NAMES
from overbreak.study import ring_columns
from overbreak.study.labels import input_columns, inputs_text
from overbreak.study.lining_findings import LEAST_FACTOR, LEAST_THICKNESS
from overbreak.study.plan import Study
from overbreak.study.street_findings import GREATEST_SETTLEMENT, GREATEST_STRAIN

Ranked = dict[str, Any]  # one case of a ranking in summary.json
MAX_INPUTS_NAMED = 3  # more would bury a sentence, and the tables give them
SECTIONS_DRAWN = 6  # they fit on one page


class Criterion(NamedTuple):
    """What cases are ranked by. `text` writes a value in the units of the rows."""

    heading: str
    name: str
    text: Callable[[float], str]


# By a part of the ranking's name, which may also hold an opening's number and the sign convention.
CRITERIA = {
    GREATEST_STRAIN: Criterion("Most strained buildings", "limiting strain", percent),
    GREATEST_SETTLEMENT: Criterion("Greatest settlement", "settlement", mm),
    LEAST_FACTOR: Criterion("Weakest linings", "factor of safety", factor),
    LEAST_THICKNESS: Criterion("Thinnest linings", "thickness", mm),
    "standoff_strength_factor": Criterion("Least strength factor at the standoff", "strength factor", factor),
    "strength_factor": Criterion("Least strength factor on the wall", "strength factor", factor),
    "sigma3": Criterion("Greatest compression at the standoff", "compression", stress),
    "hoop": Criterion("Greatest compression on the wall", "compression", stress),
    "overbreak": Criterion("Most over-break", "over-break", lambda value: area(value, 3)),
    "underbreak": Criterion("Most under-break", "under-break", lambda value: area(value, 3)),
    "relative_heave": Criterion("Least heave against the reference point", "heave", mm),
}
STRESS_PARTS = ("sigma3", "hoop")
BREAK_PARTS = ("overbreak", "underbreak")
LEADING_ONLY = (*STRESS_PARTS, "standoff_strength_factor", "strength_factor")
LEAST_BREAK = 0.005  # m²: less is within the error of a fitted wall


def shown_rankings(summary: dict[str, Any]) -> dict[str, list[Ranked]]:
    """By their keys in `CRITERIA`, with compression positive. Of stress and strength, only those that lead."""
    found = {}
    for name, cases in summary["worst"].items():
        part = next(part for part in CRITERIA if part in name)
        if part in LEADING_ONLY and name not in summary["ranked_by"]:
            continue
        if part in STRESS_PARTS and not summary["sign"].startswith("compression"):
            cases = [case | {"value": -case["value"]} for case in cases]
        if part in BREAK_PARTS:
            cases = [case for case in cases if case["value"] >= LEAST_BREAK]
        found[part] = cases
    return {part: found[part] for part in CRITERIA if found.get(part)}


def case_name(study: Study, number: int) -> str:
    """Such as "section 12, chainage 110 m", or "case 3 (K0 0.4)"."""
    inputs = study.source.draw(number).inputs
    if study.kind == "drive":
        return f"section {inputs['section']}, chainage {coordinate(inputs['chainage_m'])} m"
    is_brief = 0 < len(inputs) <= MAX_INPUTS_NAMED
    return f"case {number} ({inputs_text(study.tables, inputs)})" if is_brief else f"case {number}"


def _details(case: Ranked) -> dict[str, str]:
    """Which building or ring it is, and where and how a lining fails."""
    details = {name: case[name] for name in ("building", "lining") if isinstance(case.get(name), str)}
    if ring_columns.CRITICAL_X in case:
        details["at (x, y), m"] = point(case[ring_columns.CRITICAL_X], case[ring_columns.CRITICAL_Y])
        details["stage"] = case[ring_columns.CRITICAL_STAGE]
        details["set by"] = case[ring_columns.CRITICAL_MODE]
    return details


def rankings(study: Study, summary: dict[str, Any]) -> list[Block]:
    """A table for each ranking that is shown."""
    tables = []
    for part, cases in shown_rankings(summary).items():
        criterion = CRITERIA[part]
        inputs = input_columns(study.tables, [study.source.draw(case["case"]).inputs for case in cases])
        columns = [criterion.name, *(label for label, _ in inputs), *_details(cases[0])]
        rows = [
            (
                f"Case {case['case']}",
                criterion.text(case["value"]),
                *(cells[k] for _, cells in inputs),
                *_details(case).values(),
            )
            for k, case in enumerate(cases)
        ]
        tables.append(Block(criterion.heading, rows, [], tuple(map(capitalized, columns))))
    return tables


def damage_table(summary: dict[str, Any]) -> list[Block]:
    """How many cases put each building in each category. It is empty without buildings."""
    rows = [
        (building["name"], *(f"{count:,}" for count in building["cases_by_category"]))
        for building in summary.get("buildings", [])
    ]
    columns = tuple(f"{category} {name}" for category, name in enumerate(CATEGORY_NAMES))
    return [Block("Cases in each category of damage", rows, [], columns)] if rows else []


def sections_to_draw(summary: dict[str, Any]) -> dict[int, list[str]]:
    """A drive's worst cases, each with the reasons: some that are cut through, the first of each ranking, and so on."""
    cut = summary.get("lining", {}).get("cut_through_sections", [])
    reasons = {section["case"]: ["lining cut through"] for section in cut[: SECTIONS_DRAWN // 3]}
    places = [
        (place, case["case"], f"{CRITERIA[part].name} {CRITERIA[part].text(case['value'])}")
        for part, cases in shown_rankings(summary).items()
        for place, case in enumerate(cases)
        if part != "relative_heave"  # which the shape of the wall hardly changes
    ]
    for _, number, reason in sorted(places, key=lambda entry: entry[0]):
        if number in reasons or len(reasons) < SECTIONS_DRAWN:
            reasons.setdefault(number, []).append(reason)
    return reasons
