"""What a finished study shows: summary.json, and the numbers behind its figures."""

import math
from array import array
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.results.quantities import sign_name
from overbreak.results.summary import HEAVE_NOTE, STANDOFF_NOTE
from overbreak.study.rows import STATIONS, hoop_column, is_flipped, prefix, standoff_stress_column
from overbreak.study.store import Store
from overbreak.study.versions import other_versions_note, this_version

PERCENTILES = (5, 25, 50, 75, 95)
LISTED = 5
WALL_KEYS = ("peak", "factor")
STANDOFF_KEYS = ("standoff_peak", "standoff_factor")
EARLIER_ROWS_NOTE = (
    "Some rows are from an earlier version, which gave no values at the standoff, so all cases are ranked by the "
    "wall's own. To rank them at the standoff, run the study into a new folder."
)
OTHER_OPENINGS_NOTE = "The worst cases and the figures are of opening {} alone. The rows hold the other openings too."


def _stress_columns(own: str, flipped: bool) -> dict[str, str]:
    """Those of the greatest compression, by short name. `own` is the opening's prefix."""
    return {
        "peak": own + hoop_column("max" if flipped else "min", flipped),
        "standoff_peak": own + standoff_stress_column(flipped),
    }


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan


def _percentiles(table: Real) -> Real:
    """Of each column. Stations at corners lack values, and only they take NumPy's slow way round those."""
    found = np.percentile(table, PERCENTILES, axis=0)
    if (partial := np.isnan(table).any(axis=0) & ~np.isnan(table).all(axis=0)).any():
        found[:, partial] = np.nanpercentile(table[:, partial], PERCENTILES, axis=0)
    return found


class Findings:
    """Holds only the few columns that are summarised, under short names. A failed case has NaN."""

    def __init__(self, store: Store) -> None:
        study, own = store.study, prefix(store.study.source.opening)
        self.study = study
        self.versions = dict(sorted(store.versions.items()))
        self.has_other_openings = prefix(1) + "area_m2" in store.columns
        # A sweep may vary the sign convention. All its cases are then ranked in that of the first.
        self.flipped = is_flipped(study.job(0).tables)
        stress = _stress_columns(own, self.flipped)
        negated = _stress_columns(own, not self.flipped)
        wanted = {
            "peak": stress["peak"],
            "factor": own + "strength_factor_min",
            "standoff_peak": stress["standoff_peak"],
            "standoff_factor": own + "standoff_strength_factor",
            "over": own + "overbreak_area_m2",
            "under": own + "underbreak_area_m2",
            "heave": "heave_m",
            "relative": "relative_heave_m",
        }
        self.names = {key: name for key, name in wanted.items() if name in store.columns}
        columns, self.errors = {key: array("d") for key in self.names}, list[dict[str, Any]]()
        self.failed = self.warned = self.cornered = self.rough = self.earlier = 0
        self.warnings: list[dict[str, Any]] = []
        for record in store.records():
            for key, name in self.names.items():
                opposite = record.get(negated[key]) if key in negated else None
                columns[key].append(-_number(opposite) if opposite else _number(record[name]))
            self.failed += bool(record["error"])
            self.warned += bool(record["warnings"])
            self.cornered += _number(record.get(own + "corner_clearance_m", "")) > 0
            self.rough += record.get(own + "standoff_leads") == "1"
            self.earlier += bool(record.get(own + "area_m2")) and not record.get(own + "standoff_m")
            if record["warnings"] and len(self.warnings) < LISTED:
                self.warnings.append({"case": int(record["case"]), "warnings": record["warnings"]})
            if record["error"] and len(self.errors) < LISTED:
                self.errors.append({"case": int(record["case"]), "error": record["error"]})
        if self.earlier:  # a ranking of some rows alone could miss the worst
            self.names = {key: name for key, name in self.names.items() if key not in STANDOFF_KEYS}
        self.standoff_leads = bool(self.rough) and not self.earlier
        self.values: dict[str, Real] = {key: np.frombuffer(columns[key]) for key in self.names}
        self.solved = np.isfinite(self.values["heave"])
        self.bands = self._bands(store) if study.kind == "random" and self.solved.any() else None

    def _bands(self, store: Store) -> Real:
        """By percentile, quantity and station."""
        width = max(1, 500_000 // len(self.study))
        parts = [_percentiles(store.stations(slice(k, k + width))[self.solved]) for k in range(0, 2 * STATIONS, width)]
        bands = np.hstack(parts).reshape(len(PERCENTILES), 2, STATIONS)
        # Stations are stored from the design's lowest point, and shown from its invert.
        opening = self.study.case(int(self.solved.argmax())).problem.openings[self.study.source.opening]
        outline = (opening.design or opening.profile).outline
        return np.roll(bands, round(STATIONS * (outline.extreme(-1j) - outline.invert) / outline.perimeter), axis=2)

    def leading(self) -> list[str]:
        """The short names of the stress and strength factor that the cases are judged by."""
        return [key for key in (STANDOFF_KEYS if self.standoff_leads else WALL_KEYS) if key in self.values]

    def passed_over(self) -> tuple[str, ...]:
        """The short names of the other stress and strength factor."""
        return WALL_KEYS if self.standoff_leads else STANDOFF_KEYS

    def worst(self) -> dict[str, list[dict[str, Any]]]:
        """The most compression, least strength, most over- and under-break, and most settlement.

        The stress and strength factor that do not lead come last.
        """
        found = {}
        greatest_first = ("over", "under", "peak", "standoff_peak") if self.flipped else ("over", "under")
        for key in (*self.leading(), "over", "under", "relative", *self.passed_over()):
            sign = -1 if key in greatest_first else 1
            if key in self.values:
                values = self.values[key]
                ranked = [int(k) for k in np.argsort(sign * values, kind="stable")[:LISTED] if np.isfinite(values[k])]
                found[self.names[key]] = [
                    {"case": k, **self.study.source.draw(k).inputs, "value": values[k]} for k in ranked
                ]
        return found

    def chainages(self) -> Real:
        return np.array([self.study.source.draw(k).inputs["chainage_m"] for k in range(len(self.study))])

    def volumes(self) -> dict[str, float] | None:
        """By the trapezoidal rule over the sections that were solved."""
        if "over" not in self.values or self.solved.sum() < 2:
            return None
        order = np.argsort(self.chainages()[self.solved])
        chainage = self.chainages()[self.solved][order]
        over, under = (float(np.trapezoid(self.values[key][self.solved][order], chainage)) for key in ("over", "under"))
        return {
            "overbreak_m3": over,
            "underbreak_m3": under,
            "length_m": np.ptp(chainage),
            "longest_gap_m": np.diff(chainage).max(),
        }

    def overstress(self, key: str) -> dict[str, Any] | None:
        """The share of solved cases with a strength factor under 1, and its Clopper-Pearson interval."""
        if key not in self.values or not self.solved.any():
            return None
        from scipy.stats import binomtest

        hits, trials = int((self.values[key] < 1).sum()), int(self.solved.sum())
        interval = binomtest(hits, trials).proportion_ci(0.95)
        return {
            "probability": hits / trials,
            "interval_95": [float(interval.low), float(interval.high)],
            "of_cases": trials,
        }

    def summary(self) -> dict[str, Any]:
        study, notes = self.study, [HEAVE_NOTE]
        if self.cornered:
            notes.append("Stress is unbounded at sharp corners; values are taken corner_clearance_m or more from them.")
        if self.standoff_leads:
            notes.append(STANDOFF_NOTE)
        if self.earlier:
            notes.append(EARLIER_ROWS_NOTE)
        if note := other_versions_note(self.versions):
            notes.append(note)
        if self.has_other_openings:
            notes.append(OTHER_OPENINGS_NOTE.format(study.source.opening))
        if self.failed and study.kind != "sweep":
            notes.append("Failed cases are left out of the figures and statistics, which may bias them.")
        summary = {
            "title": str(study.tables.get("title", "")),
            "version": this_version(),
            "rows_by_version": {version or "unrecorded": count for version, count in self.versions.items()},
            "kind": study.kind,
            "sign": sign_name(self.flipped),
            "cases": len(study),
            "failed": self.failed,
            "with_warnings": self.warned,
            "first_errors": self.errors,
            "first_warnings": self.warnings,
            "ranked_by": [self.names[key] for key in self.leading()],
            "worst": self.worst(),
            "notes": notes,
        }
        if study.kind == "drive":
            summary["volume"] = self.volumes()
        if study.kind == "random":
            summary["overstress"] = self.overstress("factor")
            summary["overstress_at_standoff"] = self.overstress("standoff_factor")
            finite = {name: self.values[key][np.isfinite(self.values[key])] for key, name in self.names.items()}
            summary["percentiles"] = {
                name: dict(zip(PERCENTILES, np.percentile(values, PERCENTILES).tolist(), strict=True))
                for name, values in finite.items()
                if len(values)
            }
        return summary
