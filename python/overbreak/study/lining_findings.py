"""What a finished study shows of its linings."""

from array import array
from typing import Any

import numpy as np

from overbreak.arrays import Flags, Real
from overbreak.io.files import opening_tables
from overbreak.results.ring_remarks import LEFT_OUT_NOTE, PLAIN_NOTE, REINFORCED_NOTE
from overbreak.study import ring_columns as columns
from overbreak.study.ring_columns import RingId, lining_tables
from overbreak.study.sources import Drive
from overbreak.study.statistics import finite_percentiles, least_few, number_in, probability
from overbreak.study.store import Store

# The names of the two rankings. Each takes the worst of all a case's rings.
LEAST_FACTOR = "least_lining_factor_of_safety"
LEAST_THICKNESS = "least_lining_thickness_m"
NUMBERS_HELD = (*columns.COMMON_COLUMNS, columns.DESIGN_VOLUME, columns.FACTOR)

ALL_RINGS_NOTE = "The lining's factor of safety and thickness are the least of all the rings, in every opening."
UNCHECKED_NOTE = "No factor of safety counts {}: give a compressive_strength to have a ring checked."
CUT_THROUGH_NOTES = {
    "drive": (
        "A section whose lining is cut through has no values. The rankings leave it out, and the volumes bridge it, "
        "so they understate the under-break."
    ),
    "random": (
        "A sample whose lining is cut through counts as a failure of the lining, with a factor of safety and a "
        "thickness of 0. All other statistics leave it out."
    ),
}


class LiningFindings:
    """Holds each ring's numbers by case, which are NaN where the case failed or lacks that ring.

    `cut_through` says in which cases the wall reaches a lining's inner face, so that nothing was solved.
    """

    def __init__(self, store: Store, rings: list[RingId]) -> None:
        self.study = store.study
        self.rings = rings
        self.checked = [ring for ring in rings if ring.column(columns.FACTOR) in store.columns]
        names = [ring.column(name) for ring in rings for name in NUMBERS_HELD]
        held = {name: array("d") for name in [*names, columns.CUT_THROUGH]}
        for record in store.records():
            for name, numbers in held.items():
                numbers.append(number_in(record.get(name, "")))
        self._values: dict[str, Real] = {name: np.frombuffer(numbers) for name, numbers in held.items()}
        self.cut_through: Flags = self._values[columns.CUT_THROUGH] == 1
        self.factor = self.least(columns.FACTOR)

        weakest = set(least_few(self.factor))
        self._weakest_rows = {k: record for k, record in enumerate(store.records()) if k in weakest}

    def values(self, ring: RingId, name: str) -> Real:
        """One of a ring's columns, by case."""
        return self._values[ring.column(name)]

    def least(self, name: str) -> Real:
        """Among the rings of each case."""
        return np.asarray(np.fmin.reduce([self.values(ring, name) for ring in self.rings]))

    def greatest(self, name: str) -> Real:
        """Among the rings of each case."""
        return np.asarray(np.fmax.reduce([self.values(ring, name) for ring in self.rings]))

    def with_cut_through(self, values: Real) -> Real:
        """A lining that is cut through has no thickness, and carries nothing."""
        return np.where(self.cut_through, 0.0, values)

    def area(self, name: str) -> Real | None:
        """The volume for each metre, as built or as designed, of all the rings of the opening that is studied."""
        own = [self.values(ring, name) for ring in self.rings if ring.opening == self.study.source.opening]
        if not own or np.isnan(own).all():
            return None
        return np.asarray(np.sum(own, axis=0))

    def ring_name(self, ring: RingId) -> str:
        """As a legend or a note calls it."""
        several_openings = any(other.opening for other in self.rings)
        return f"opening {ring.opening}, ring {ring.ring}" if several_openings else f"ring {ring.ring}"

    def _case(self, number: int) -> dict[str, Any]:
        return {"case": number, **self.study.source.draw(number).inputs}

    def _worst_ring(self, number: int, name: str) -> RingId:
        values = [self.values(ring, name)[number] for ring in self.rings]
        return self.rings[int(np.nanargmin(values))]

    def _ranked(self, name: str) -> list[dict[str, Any]]:
        """The few cases with the least of a column, each with its inputs, and its ring if there is a choice."""
        least = self.least(name)
        cases = []
        for number in least_few(least):
            ring = self._worst_ring(number, name)
            where: dict[str, Any] = {"lining": self.ring_name(ring)} if len(self.rings) > 1 else {}
            if name == columns.FACTOR:
                where |= self._critical_section(number, ring)
            cases.append({**self._case(number), **where, "value": least[number]})
        return cases

    def _critical_section(self, number: int, ring: RingId) -> dict[str, Any]:
        row = self._weakest_rows[number]
        places = {name: float(row[ring.column(name)]) for name in (columns.CRITICAL_X, columns.CRITICAL_Y)}
        return places | {name: row[ring.column(name)] for name in (columns.CRITICAL_STAGE, columns.CRITICAL_MODE)}

    def worst(self) -> dict[str, list[dict[str, Any]]]:
        """The least factors of safety, if any ring is checked, and the thinnest rings."""
        weakest = {LEAST_FACTOR: self._ranked(columns.FACTOR)} if self.checked else {}
        return weakest | {LEAST_THICKNESS: self._ranked(columns.LEAST_THICKNESS)}

    def volumes(self, drive: Drive) -> dict[str, float | None] | None:
        """By the trapezoidal rule over the sections that were solved."""
        built = self.area(columns.VOLUME)
        if built is None or np.isfinite(built).sum() < 2:
            return None
        solved = np.flatnonzero(np.isfinite(built))
        chainages = np.array(drive.chainages)
        order = solved[np.argsort(chainages[solved])]
        designed = self.area(columns.DESIGN_VOLUME)
        return {
            "as_built_m3": float(np.trapezoid(built[order], chainages[order])),
            "design_m3": None if designed is None else float(np.trapezoid(designed[order], chainages[order])),
            "length_m": float(np.ptp(chainages[order])),
        }

    def failure(self) -> dict[str, Any] | None:
        """The probability of a factor of safety under 1, or of a lining that is cut through.

        `left_out` counts the samples that failed for another reason, and of which nothing is known.
        """
        factor = self.with_cut_through(self.factor)
        trials = int((~np.isnan(factor)).sum())
        if not (self.checked and trials):
            return None
        failures = int((factor < 1).sum())
        return {**probability(failures, trials), "failures": failures, "left_out": len(factor) - trials}

    def percentiles(self) -> dict[str, dict[int, float]]:
        """Of the least factor of safety and thickness, and of each ring's forces and volume."""
        found = {LEAST_FACTOR: self.with_cut_through(self.factor)} if self.checked else {}
        found[LEAST_THICKNESS] = self.with_cut_through(self.least(columns.LEAST_THICKNESS))
        others = [name for name in columns.COMMON_COLUMNS if name != columns.LEAST_THICKNESS]
        found |= {ring.column(name): self.values(ring, name) for ring in self.rings for name in others}
        return finite_percentiles(found)

    def _basis_notes(self) -> list[str]:
        """Whose formulas gave the factors of safety that are listed, and what they leave out."""
        notes = []
        for number in least_few(self.factor):
            ring = self._worst_ring(number, columns.FACTOR)
            lining = lining_tables(opening_tables(self.study.job(number).tables)[ring.opening])[ring.ring]
            notes.append(REINFORCED_NOTE if "reinforcement" in lining else PLAIN_NOTE)
        return [*dict.fromkeys(notes), LEFT_OUT_NOTE] if notes else []

    def notes(self) -> list[str]:
        """What a reader of the summary must know to use it."""
        notes = self._basis_notes()
        if len(self.rings) > 1:
            notes.append(ALL_RINGS_NOTE)
        if unchecked := [self.ring_name(ring) for ring in self.rings if ring not in self.checked]:
            notes.append(UNCHECKED_NOTE.format(" or ".join(unchecked)))
        if self.cut_through.any() and self.study.kind in CUT_THROUGH_NOTES:
            notes.append(CUT_THROUGH_NOTES[self.study.kind])
        return notes

    def summary(self) -> dict[str, Any]:
        """What summary.json holds under "lining"."""
        source = self.study.source
        cut = np.flatnonzero(self.cut_through).tolist()
        summary: dict[str, Any] = {
            "factor_under_1": int((self.factor < 1).sum()) if self.checked else None,
            "cut_through": len(cut),
        }
        if isinstance(source, Drive):
            summary["cut_through_sections"] = [self._case(number) for number in cut]
            summary["volume"] = self.volumes(source)
        if self.study.kind == "random":
            summary["failure"] = self.failure()
        return summary
