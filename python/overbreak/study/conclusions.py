"""What a study found, in plain sentences."""

from collections.abc import Iterator
from typing import Any

from overbreak.arrays import Real
from overbreak.report.findings import SLIGHT, Finding
from overbreak.report.names import capitalized
from overbreak.report.numbers import factor, length, mm, percent, stress
from overbreak.results.damage import CATEGORY_NAMES
from overbreak.study.findings import Findings
from overbreak.study.labels import part_label
from overbreak.study.lining_findings import LEAST_FACTOR, LEAST_THICKNESS
from overbreak.study.rankings import case_name, shown_rankings
from overbreak.study.street_findings import GREATEST_SETTLEMENT

NOUNS = {"sweep": "case", "drive": "section", "random": "sample"}
SECTIONS_NAMED = 5  # of those whose lining is cut through


def chance(found: dict[str, Any]) -> str:
    """A probability, with its confidence interval."""
    low, high = found["interval_95"]
    return f"{percent(found['probability'])} (95 % interval {percent(low)} to {percent(high)})"


def _rise_or_fall(heaves: Real) -> str:
    """Such as "rises by 2 mm to 5 mm"."""
    least, greatest = heaves.min(), heaves.max()
    if least < 0 < greatest:
        return f"sinks by up to {mm(-least)}, or rises by up to {mm(greatest)}"
    ends = dict.fromkeys(map(mm, sorted([abs(least), abs(greatest)])))
    return f"{'sinks' if least < 0 else 'rises'} by {' to '.join(ends)}"


class Conclusions:
    """The findings of a finished study, from the ground to what is in doubt."""

    def __init__(self, findings: Findings, summary: dict[str, Any]) -> None:
        self._findings = findings
        self._summary = summary
        self._study = findings.study
        self._worst = {part: cases[0] for part, cases in shown_rankings(summary).items()}
        self._solved = summary["cases"] - summary["failed"]

    def __iter__(self) -> Iterator[Finding]:
        if not self._solved:
            yield Finding("doubt", f"No {NOUNS[self._study.kind]} could be solved.", "bad")
        yield from self._collapse()
        yield from self._strength()
        if count := self._findings.tally.in_tension:
            yield Finding("ground", f"The wall reaches the tensile strength in {self._of_solved(count)}.", "bad")
        yield from self._compression()
        yield from self._excavation()
        if lining := self._summary.get("lining"):
            yield from self._lining_safety(lining)
            yield from self._lining_shape(lining)
        yield from self._surface()
        yield from map(self._damage, self._summary.get("buildings", []) if self._solved else [])
        yield from self._doubts()

    def _of(self, count: int, total: int, sort: str = "") -> str:
        """Such as "3 of 40 solved sections"."""
        share = f"{count:,} of" if count or total == 1 else "none of the"
        return f"{share} {total:,} {sort}{NOUNS[self._study.kind]}{'s' * (total != 1)}"

    def _of_solved(self, count: int) -> str:
        return self._of(count, self._solved, "solved " if self._summary["failed"] else "")

    def _where(self, part: str) -> str:
        preposition = "at" if self._study.kind == "drive" else "in"
        return f"{preposition} {case_name(self._study, self._worst[part]['case'])}"

    @property
    def _place(self) -> str:
        """Where the ground is judged."""
        place = "at the standoff" if self._findings.standoff_leads else "on the wall"
        if self._findings.has_other_openings:
            return f"{place} of {part_label(self._study.tables, 'opening', self._study.source.opening)}"
        return place

    def _collapse(self) -> Iterator[Finding]:
        collapse = self._summary.get("collapse")
        if not collapse or not (self._solved or collapse["collapsed"]):
            return
        count = collapse["collapsed"]
        sentence = f"The ground collapses in {self._of(count, count + self._solved)}."
        if "probability" in collapse:
            sentence += f" The probability of collapse is {chance(collapse)}."
        yield Finding("ground", sentence, "bad" if count else "good")

    def _strength(self) -> Iterator[Finding]:
        findings = self._findings
        key, part, chance_key = ("factor", "strength_factor", "overstress")
        if findings.standoff_leads:
            key, part, chance_key = ("standoff_factor", "standoff_strength_factor", "overstress_at_standoff")
        if key not in findings.values and self._solved:
            yield Finding("ground", "The ground is not checked for overstress, as no strength is given.", "neutral")
        if part not in self._worst:
            return
        least = f"least strength factor is {factor(self._worst[part]['value'])}, {self._where(part)}."
        if findings.is_plastic:
            yield Finding(
                "ground",
                f"Ground that yields has a strength factor of 1. {capitalized(self._place)}, the {least}",
                "neutral",
            )
            return
        count = int((findings.values[key] < 1).sum())
        sentence = f"The ground is overstressed {self._place} in {self._of_solved(count)}. The {least}"
        if found := self._summary.get(chance_key):
            sentence += f" The probability of overstress is {chance(found)}."
        if findings.standoff_leads and (on_wall := int((findings.values["factor"] < 1).sum())) > count:
            sentence += f" The wall itself is overstressed in {self._of_solved(on_wall)}."
        yield Finding("ground", sentence, "bad" if count else "good")

    def _compression(self) -> Iterator[Finding]:
        if self._findings.has_ground_loss:  # stress then follows from the movement given, and checks nothing
            return
        for part in self._worst.keys() & {"sigma3", "hoop"}:
            greatest = stress(self._worst[part]["value"])
            yield Finding(
                "ground", f"The greatest compression {self._place} is {greatest}, {self._where(part)}.", "neutral"
            )

    def _excavation(self) -> Iterator[Finding]:
        if volume := self._summary.get("volume"):
            sentence = (
                "Over {length_m:,.6g} m there is {overbreak_m3:,.1f} m³ of over-break and {underbreak_m3:,.1f} m³ of "
                "under-break. The longest gap between sections is {longest_gap_m:,.4g} m."
            )
            yield Finding("ground", sentence.format(**volume), "neutral")

    def _lining_safety(self, lining: dict[str, Any]) -> Iterator[Finding]:
        count = lining["factor_under_1"]
        if count is None:
            yield Finding("lining", "The lining is not checked, as it has no compressive strength.", "neutral")
        if LEAST_FACTOR in self._worst:
            sentence = (
                f"The lining is overloaded in {self._of_solved(count)}. Its least factor of safety is "
                f"{factor(self._worst[LEAST_FACTOR]['value'])}, {self._where(LEAST_FACTOR)}."
            )
            yield Finding("lining", sentence, "bad" if count else "neutral" if lining["cut_through"] else "good")
        if failure := lining.get("failure"):
            sentence = (
                f"The probability that the lining fails is {chance(failure)}. That is "
                f"{self._of(failure['failures'], failure['of_cases'])}, counting any that are cut through."
            )
            yield Finding("lining", sentence, "bad" if failure["failures"] else "good")

    def _lining_shape(self, lining: dict[str, Any]) -> Iterator[Finding]:
        if lining["cut_through"]:
            names = [
                case_name(self._study, cut["case"]) for cut in lining.get("cut_through_sections", [])[:SECTIONS_NAMED]
            ]
            if names and lining["cut_through"] > SECTIONS_NAMED:
                names.append(f"and {lining['cut_through'] - SECTIONS_NAMED:,} more, in summary.json")
            sentence = f"The wall cuts through the lining in {self._of(lining['cut_through'], len(self._study))}"
            yield Finding("lining", f"{sentence}: {'; '.join(names)}." if names else f"{sentence}.", "bad")
        elif LEAST_THICKNESS in self._worst and self._study.kind != "sweep":
            thinnest = mm(self._worst[LEAST_THICKNESS]["value"])
            yield Finding(
                "lining", f"The lining is {thinnest} thick at its thinnest, {self._where(LEAST_THICKNESS)}.", "neutral"
            )
        if volume := lining.get("volume"):
            against = "" if volume["design_m3"] is None else f", against the design's {volume['design_m3']:,.1f} m³"
            sentence = f"The lining takes {volume['as_built_m3']:,.1f} m³ in {length(volume['length_m'])}{against}."
            yield Finding("lining", sentence, "neutral")

    def _surface(self) -> Iterator[Finding]:
        if GREATEST_SETTLEMENT in self._worst:
            greatest = mm(self._worst[GREATEST_SETTLEMENT]["value"])
            yield Finding(
                "surface", f"The surface settles by up to {greatest}, {self._where(GREATEST_SETTLEMENT)}.", "neutral"
            )
        elif "relative_heave" in self._worst:
            heaves = self._findings.values["relative_heave"][self._findings.solved]
            sentence = f"Against the reference point, the surface above the works {_rise_or_fall(heaves)}."
            yield Finding("surface", sentence, "neutral")

    def _damage(self, building: dict[str, Any]) -> Finding:
        counts = building["cases_by_category"]
        worst = max((category for category, count in enumerate(counts) if count), default=None)
        if worst is None:
            return Finding("buildings", f"No damage was rated for {building['name']}.", "neutral")
        sentence = (
            f"Damage to {building['name']} is at worst {CATEGORY_NAMES[worst]} (category {worst}), "
            f"in {self._of(counts[worst], sum(counts))}."
        )
        if "category_or_worse" in building:
            harm = chance(building["category_or_worse"][SLIGHT + 1])
            sentence += f" The probability of {CATEGORY_NAMES[SLIGHT + 1]} damage or worse is {harm}."
        return Finding("buildings", sentence, "bad" if worst > SLIGHT else "good")

    def _doubts(self) -> Iterator[Finding]:
        summary = self._summary
        explained = self._findings.tally.collapsed + summary.get("lining", {}).get("cut_through", 0)
        if self._solved and (unknown := summary["failed"] - explained):
            sentence = f"Nothing is known of {self._of(unknown, summary['cases'])}, which could not be solved."
            yield Finding("doubt", sentence, "bad")
        if self._solved and self._findings.has_other_openings:
            sentence = "The ground round the other openings is not judged here. Its values are in results.csv."
            yield Finding("doubt", sentence, "neutral")
        if warned := summary["with_warnings"]:
            yield Finding("doubt", f"There are warnings in {self._of(warned, summary['cases'])}.", "bad")
