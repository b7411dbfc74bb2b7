"""What a finished study shows: summary.json, and the numbers behind its figures."""

from array import array
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.results.quantities import sign_name
from overbreak.results.settlement import FREE_MOVEMENT_NOTE, TROUGH_NOTE
from overbreak.results.summary import EARTHQUAKE_NOTE, HEAVE_NOTE, LOSS_STRESS_NOTE, STANDOFF_NOTE
from overbreak.study.keys import value_at
from overbreak.study.lining_findings import LEAST_FACTOR, LiningFindings
from overbreak.study.ring_columns import rings_among
from overbreak.study.rows import COLLAPSED, STATIONS, hoop_column, is_flipped, prefix, standoff_stress_column
from overbreak.study.statistics import LISTED, PERCENTILES, finite_percentiles, least_few, number_in, probability
from overbreak.study.store import Store
from overbreak.study.street_findings import StreetFindings
from overbreak.study.versions import other_versions_note, this_version

STATION_VALUES_HELD = 500_000  # at once, so that the bands of a large study fit in memory
WALL_KEYS = ("peak", "factor")
STANDOFF_KEYS = ("standoff_peak", "standoff_factor")
EARLIER_ROWS_NOTE = (
    "Some rows are from an earlier version, which gave no values at the standoff, so all cases are ranked by the "
    "wall's own. To rank them at the standoff, run the study into a new folder."
)
BASE_NOTE = "Over a rigid base, movement is absolute. heave_m is positive upwards, so settlement is negative."
COLLAPSE_NOTE = (
    "The ground collapsed in {:,} of the cases. The rankings, percentiles, figures and the probabilities of lining "
    "failure and of damage are of the cases that stood, so the worst are missing from them."
)
NO_TROUGH_NOTE = (
    "The settlement leaves out {:,} of the solved cases, which have no trough: their surface mainly heaves, or an "
    "earlier version wrote their rows."
)
OTHER_OPENINGS_NOTE = "The worst cases and the figures are of opening {} alone. The rows hold the other openings too."
OTHER_LINED_OPENINGS_NOTE = "The ground's worst cases and figures, and the volumes, are of opening {} alone."


def _stress_columns(own: str, compression_positive: bool) -> dict[str, str]:
    """Those of the greatest compression, by short name. `own` is the opening's prefix."""
    return {
        "peak": own + hoop_column("max" if compression_positive else "min", compression_positive),
        "standoff_peak": own + standoff_stress_column(compression_positive),
    }


def _percentiles(table: Real) -> Real:
    """Of each column. Stations at corners lack values, and only they take NumPy's slow way round those."""
    found = np.percentile(table, PERCENTILES, axis=0)
    missing = np.isnan(table)
    partial = missing.any(axis=0) & ~missing.all(axis=0)
    if partial.any():
        found[:, partial] = np.nanpercentile(table[:, partial], PERCENTILES, axis=0)
    return found


def _summarised_columns(own: str, compression_positive: bool) -> dict[str, str]:
    """By short name. `own` is the prefix of the opening that is studied."""
    stress = _stress_columns(own, compression_positive)
    return {
        "peak": stress["peak"],
        "factor": own + "strength_factor_min",
        "standoff_peak": stress["standoff_peak"],
        "standoff_factor": own + "standoff_strength_factor",
        "overbreak": own + "overbreak_area_m2",
        "underbreak": own + "underbreak_area_m2",
        "heave": "heave_m",
        "relative_heave": "relative_heave_m",
    }


@dataclass
class Tally:
    """How many rows there are of each sort, with the first few errors and warnings."""

    failed: int = 0
    collapsed: int = 0  # these have failed too
    with_warnings: int = 0
    with_corners: int = 0
    in_tension: int = 0  # the wall passes the tensile cut-off
    standoff_leads: int = 0  # the wall is rough or cornered
    without_standoff: int = 0  # solved by a version that gave no values there
    first_errors: list[dict[str, Any]] = field(default_factory=list)
    first_warnings: list[dict[str, Any]] = field(default_factory=list)

    def add(self, record: dict[str, str], own: str) -> None:
        """Count one row. `own` is the prefix of the opening that is studied."""
        if record["error"]:
            self.failed += 1
            if len(self.first_errors) < LISTED:
                self.first_errors.append({"case": int(record["case"]), "error": record["error"]})
        if record.get(COLLAPSED) == "1":
            self.collapsed += 1
        if record["warnings"]:
            self.with_warnings += 1
            if len(self.first_warnings) < LISTED:
                self.first_warnings.append({"case": int(record["case"]), "warnings": record["warnings"]})
        if number_in(record.get(own + "corner_clearance_m", "")) > 0:
            self.with_corners += 1
        if record.get(own + "wall_in_tension") == "1":
            self.in_tension += 1
        if record.get(own + "standoff_leads") == "1":
            self.standoff_leads += 1
        if record.get(own + "area_m2") and not record.get(own + "standoff_m"):
            self.without_standoff += 1


class Findings:
    """Holds only the few columns that are summarised, under short names. A failed case has NaN.

    "peak" is the greatest compression and "factor" the least strength factor, on the wall or at the standoff.
    `names` gives each short name's column, and `values` its numbers by case.
    """

    def __init__(self, store: Store) -> None:
        self.study = store.study
        self.versions = dict(sorted(store.versions.items()))
        self.is_plastic = COLLAPSED in store.columns
        self.has_other_openings = prefix(1) + "area_m2" in store.columns
        # A sweep may vary the sign convention. All its cases are then ranked in that of the first.
        self.compression_positive = is_flipped(self.study.job(0).tables)
        own = prefix(self.study.source.opening)
        wanted = _summarised_columns(own, self.compression_positive)
        negated = _stress_columns(own, not self.compression_positive)
        self.names = {key: name for key, name in wanted.items() if name in store.columns}

        self.tally = Tally()
        columns = {key: array("d") for key in self.names}
        for record in store.records():
            self.tally.add(record, own)
            for key, name in self.names.items():
                opposite = record.get(negated[key]) if key in negated else None
                columns[key].append(-number_in(opposite) if opposite else number_in(record[name]))

        if self.tally.without_standoff:  # a ranking of some rows alone could miss the worst
            self.names = {key: name for key, name in self.names.items() if key not in STANDOFF_KEYS}
        self.standoff_leads = bool(self.tally.standoff_leads) and not self.tally.without_standoff
        self.values: dict[str, Real] = {key: np.frombuffer(columns[key]) for key in self.names}
        self.solved = np.isfinite(self.values["heave"])
        self.bands = self._bands(store) if self.study.kind == "random" and self.solved.any() else None
        rings = rings_among(store.columns)
        self.lining = LiningFindings(store, rings) if rings else None
        street = StreetFindings(store)
        self.street = street if street.has_trough or street.buildings else None

    def _bands(self, store: Store) -> Real:
        """By percentile, quantity and station."""
        width = max(1, STATION_VALUES_HELD // len(self.study))
        parts = []
        for start in range(0, 2 * STATIONS, width):
            table = store.stations(slice(start, start + width))
            parts.append(_percentiles(table[self.solved]))
        bands = np.hstack(parts).reshape(len(PERCENTILES), 2, STATIONS)
        # Stations are stored from the design's lowest point, and shown from its invert.
        first_solved = self.study.case(int(self.solved.argmax()))
        opening = first_solved.problem.openings[self.study.source.opening]
        outline = (opening.design or opening.profile).outline
        lowest = outline.extreme(-1j)
        shift = round(STATIONS * (lowest - outline.invert) / outline.perimeter)
        return np.roll(bands, shift, axis=2)

    @property
    def _parts(self) -> list[StreetFindings | LiningFindings]:
        return [part for part in (self.street, self.lining) if part]

    @property
    def has_ground_loss(self) -> bool:
        """Whether the ground loss is prescribed, so that settlement is reported in place of heave."""
        return bool(self.street and self.street.has_ground_loss)

    def leading(self) -> list[str]:
        """The short names of the stress and strength factor that the cases are judged by."""
        keys = STANDOFF_KEYS if self.standoff_leads else WALL_KEYS
        return [key for key in keys if key in self.values]

    def passed_over(self) -> tuple[str, ...]:
        """The short names of the other stress and strength factor."""
        return WALL_KEYS if self.standoff_leads else STANDOFF_KEYS

    def worst(self) -> dict[str, list[dict[str, Any]]]:
        """The most compression, least strength, most over- and under-break, and most settlement.

        The rankings of buildings, troughs and linings come first, and the stress and strength factor that do not lead
        come last.
        """
        heave = () if self.has_ground_loss else ("relative_heave",)
        keys = (*self.leading(), "overbreak", "underbreak", *heave, *self.passed_over())
        ground = {self.names[key]: self._ranked(key) for key in keys if key in self.values}
        return {name: cases for part in self._parts for name, cases in part.worst().items()} | ground

    def ranked_by(self) -> list[str]:
        """The names of the rankings that lead."""
        ground = [self.names[key] for key in self.leading()]
        return [LEAST_FACTOR, *ground] if self.lining and self.lining.checked else ground

    def _ranked(self, key: str) -> list[dict[str, Any]]:
        """The worst few cases by one column, each with its inputs."""
        values = self.values[key]
        is_stress = key in ("peak", "standoff_peak")
        greatest_first = key in ("overbreak", "underbreak") or (is_stress and self.compression_positive)
        numbers = least_few(-values if greatest_first else values)
        return [{"case": k, **self.study.source.draw(k).inputs, "value": values[k]} for k in numbers]

    def chainages(self) -> Real:
        """Of each case of a drive, in m."""
        return np.array([self.study.source.draw(k).inputs["chainage_m"] for k in range(len(self.study))])

    def volumes(self) -> dict[str, float] | None:
        """By the trapezoidal rule over the sections that were solved."""
        if "overbreak" not in self.values or self.solved.sum() < 2:
            return None
        chainage = self.chainages()[self.solved]
        order = np.argsort(chainage)
        chainage = chainage[order]

        def volume(key: str) -> float:
            areas = self.values[key][self.solved][order]
            return float(np.trapezoid(areas, chainage))

        return {
            "overbreak_m3": volume("overbreak"),
            "underbreak_m3": volume("underbreak"),
            "length_m": np.ptp(chainage),
            "longest_gap_m": np.diff(chainage).max(),
        }

    def overstress(self, key: str) -> dict[str, Any] | None:
        """The share of cases that collapsed or have a strength factor under 1, and its Clopper-Pearson interval."""
        trials = int(self.solved.sum()) + self.tally.collapsed
        if key not in self.values or not trials:
            return None
        return probability(int((self.values[key] < 1).sum()) + self.tally.collapsed, trials)

    def collapse(self) -> dict[str, Any]:
        """How many cases collapsed, and of random ones the probability. `left_out` failed for another reason."""
        collapsed = self.tally.collapsed
        found = {"collapsed": collapsed, "left_out": self.tally.failed - collapsed}
        trials = len(self.study) - found["left_out"]
        return found | (probability(collapsed, trials) if self.study.kind == "random" and trials else {})

    def _movement_note(self) -> str:
        if self.has_ground_loss:
            return TROUGH_NOTE
        return HEAVE_NOTE if value_at(self.study.job(0).tables, "ground.base") is None else BASE_NOTE

    def percentiles(self) -> dict[str, dict[int, float]]:
        """Of each column, over the cases that have a finite value in it."""
        found = finite_percentiles({name: self.values[key] for key, name in self.names.items()})
        return found | {name: levels for part in self._parts for name, levels in part.percentiles().items()}

    def notes(self) -> list[str]:
        """What a reader of the summary must know to use it."""
        study = self.study
        notes = [self._movement_note()]
        if self.tally.collapsed:
            notes.append(COLLAPSE_NOTE.format(self.tally.collapsed))
        if self.street and self.street.has_trough:
            lacking = int((self.solved & np.isnan(self.street.settlement())).sum())
            notes += [NO_TROUGH_NOTE.format(lacking)] if lacking else []
        if self.street and self.street.buildings:
            notes.append(FREE_MOVEMENT_NOTE)
        if self.has_ground_loss:
            notes.append(LOSS_STRESS_NOTE)
        if self.tally.with_corners:
            notes.append("Stress is unbounded at sharp corners; values are taken corner_clearance_m or more from them.")
        if self.standoff_leads:
            notes.append(STANDOFF_NOTE)
        if "earthquake" in study.job(0).tables:
            notes.append(EARTHQUAKE_NOTE)
        if self.tally.without_standoff:
            notes.append(EARLIER_ROWS_NOTE)
        if note := other_versions_note(self.versions):
            notes.append(note)
        if self.has_other_openings:
            note = OTHER_LINED_OPENINGS_NOTE if self.lining else OTHER_OPENINGS_NOTE
            notes.append(note.format(study.source.opening))
        cut_through = 0  # these have a note of their own
        if self.lining:
            notes += self.lining.notes()
            cut_through = int(self.lining.cut_through.sum())
        if self.tally.failed > cut_through + self.tally.collapsed and study.kind != "sweep":
            notes.append("Failed cases are left out of the figures and statistics, which may bias them.")
        return notes

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        study = self.study
        summary = {
            "title": str(study.tables.get("title", "")),
            "version": this_version(),
            "rows_by_version": {version or "unrecorded": count for version, count in self.versions.items()},
            "kind": study.kind,
            "sign": sign_name(self.compression_positive),
            "cases": len(study),
            "failed": self.tally.failed,
            "with_warnings": self.tally.with_warnings,
            "first_errors": self.tally.first_errors,
            "first_warnings": self.tally.first_warnings,
            "ranked_by": self.ranked_by(),
            "worst": self.worst(),
            "notes": self.notes(),
        }
        if study.kind == "drive":
            summary["volume"] = self.volumes()
        if study.kind == "random":
            summary["overstress"] = self.overstress("factor")
            summary["overstress_at_standoff"] = self.overstress("standoff_factor")
            summary["percentiles"] = self.percentiles()
        if self.is_plastic:
            summary["collapse"] = self.collapse()
        if self.lining:
            summary["lining"] = self.lining.summary()
        if self.street and self.street.buildings:
            summary["buildings"] = self.street.summary()
        return summary
