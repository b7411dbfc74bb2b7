"""What a finished study shows of settlement and of the buildings."""

from array import array
from typing import Any

import numpy as np

from overbreak.arrays import Real
from overbreak.io.toml_tables import Table
from overbreak.study import street_columns as columns
from overbreak.study.statistics import finite_percentiles, least_few, number_in, probability
from overbreak.study.store import Store

# The names of the two rankings.
GREATEST_STRAIN = "greatest_building_strain"
GREATEST_SETTLEMENT = "greatest_settlement_m"
CATEGORIES = range(5)
GAUSSIAN_SETTLEMENT = columns.GAUSSIAN + columns.SETTLEMENT


class StreetFindings:
    """Holds the numbers of the troughs and the buildings by case. They are NaN where the case failed.

    Ground loss gives both troughs. A base gives the computed one, in those cases whose surface mainly settles.
    """

    def __init__(self, store: Store) -> None:
        self.study = store.study
        self.has_ground_loss = GAUSSIAN_SETTLEMENT in store.columns
        self.buildings = columns.buildings_among(store.columns)
        names = [name for name in columns.TROUGH_COLUMNS if name in store.columns]
        for building in self.buildings:
            names += [columns.of_building(building, name) for name in (columns.STRAIN, columns.CATEGORY)]
        held = {name: array("d") for name in names}
        for record in store.records() if held else ():
            for name, numbers in held.items():
                numbers.append(number_in(record.get(name, "")))
        self.values: dict[str, Real] = {name: np.frombuffer(numbers) for name, numbers in held.items()}
        settles = bool(np.isfinite(self.values.get(columns.SETTLEMENT, np.nan)).any())
        self.has_trough = self.has_ground_loss or settles

    def of_building(self, building: int, name: str) -> Real:
        """One of a building's columns, by case."""
        return self.values[columns.of_building(building, name)]

    def of_worst_building(self, name: str) -> Real:
        """The greatest among the buildings of each case."""
        return np.asarray(np.fmax.reduce([self.of_building(building, name) for building in self.buildings]))

    def building_name(self, building: int) -> str:
        """As the first case calls it."""
        tables: list[Table] = columns.building_tables(self.study.job(0).tables)
        name = tables[building].get("name") if building < len(tables) else None
        return str(name or f"building {building}")

    def settlement(self) -> Real:
        """The greater of the two troughs' in each case."""
        return np.fmax(self.values[columns.SETTLEMENT], self.values.get(GAUSSIAN_SETTLEMENT, np.nan))

    def _case(self, number: int) -> dict[str, Any]:
        return {"case": number, **self.study.source.draw(number).inputs}

    def worst(self) -> dict[str, list[dict[str, Any]]]:
        """The cases with the most strained building, and those that settle most."""
        rankings = {}
        if self.buildings:
            strain = self.of_worst_building(columns.STRAIN)
            rankings[GREATEST_STRAIN] = [
                {**self._case(k), "building": self._most_strained(k), "value": strain[k]} for k in least_few(-strain)
            ]
        if self.has_trough:
            settlement = self.settlement()
            rankings[GREATEST_SETTLEMENT] = [{**self._case(k), "value": settlement[k]} for k in least_few(-settlement)]
        return rankings

    def _most_strained(self, case: int) -> str:
        strains = [self.of_building(building, columns.STRAIN)[case] for building in self.buildings]
        return self.building_name(self.buildings[int(np.nanargmax(strains))])

    def percentiles(self) -> dict[str, dict[int, float]]:
        """Of each trough's measures and each building's strain."""
        return finite_percentiles({key: row for key, row in self.values.items() if not key.endswith(columns.CATEGORY)})

    def summary(self) -> list[dict[str, Any]]:
        """What summary.json holds under "buildings". Only a random study's shares are probabilities."""
        return [self._building_summary(building) for building in self.buildings]

    def _building_summary(self, building: int) -> dict[str, Any]:
        categories = self.of_building(building, columns.CATEGORY)
        counts = [int((categories == category).sum()) for category in CATEGORIES]
        summary: dict[str, Any] = {"name": self.building_name(building), "cases_by_category": counts}
        if self.study.kind == "random" and (rated := sum(counts)):
            summary["category"] = [probability(count, rated) for count in counts]
            summary["category_or_worse"] = [probability(sum(counts[category:]), rated) for category in CATEGORIES]
        return summary
