"""Made-up monitoring: cases whose true values are known, and their readings with seeded errors."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

import overbreak as ob
from overbreak.back_analysis.case_fit import fit_quietly
from overbreak.io.case import build_case
from overbreak.io.files import Files
from overbreak.study.keys import assigned

PERCENT = "opening.0.ground_loss.percent"
OVAL = "opening.0.ground_loss.ovalization"
OFFSET = "opening.0.center.0"

CLAY = {"young": 50e3, "poisson": 0.45, "unit_weight": 20, "k0": 0.6}
ROCK = {"young": 1e6, "poisson": 0.25, "unit_weight": 25, "k0": 1}
CONCRETE = {"thickness": 0.3, "young": 30e6, "poisson": 0.2, "unit_weight": 25, "installed_at": 0.3}
BORED = {
    "ground": CLAY,
    "opening": [{"shape": "circle", "center": [0, -15], "radius": 3, "ground_loss": {"percent": 1}}],
}
MINED = {"ground": ROCK, "opening": [{"shape": "circle", "center": [0, -60], "radius": 5}]}
LINED = {"ground": ROCK, "opening": [{**MINED["opening"][0], "lining": CONCRETE}]}

LEVELS = ob.Readings.from_movements(np.linspace(-30, 30, 15), uy=0)
INCLINOMETER = ob.Readings.from_movements(6, np.linspace(-2, -22, 6), ux=0).relative_to((6, -30))
CHORDS = ob.Readings.from_chords([(-5, -60), (0, -55), (0, -55)], [(5, -60), (0, -65), (4, -63)], 0)
EXTENSOMETER = ob.Readings.from_movements(0, [-54, -52, -49, -45], uy=0).relative_to((0, -55))


@dataclass(frozen=True)
class Site:
    """`tables` hold the first guesses, and `std` is the error of each reading in m."""

    tables: dict
    truth: dict
    vary: dict
    instruments: ob.Readings
    std: float = 3e-4

    @cached_property
    def exact(self):
        case = build_case(assigned(self.tables, self.truth), Files(Path()))
        return replace(self.instruments, value=self.instruments.predict(case.solve_quietly()))

    def readings(self, seed, with_std=True):
        errors = np.random.default_rng(seed).normal(0, self.std, len(self.exact))
        return replace(self.exact, value=self.exact.value + errors, std=self.std if with_std else None)

    def fit(self, readings):
        return fit_quietly(self.tables, readings, self.vary)

    def covered(self, fit):
        return [fit.parameters[key].low <= value <= fit.parameters[key].high for key, value in self.truth.items()]


STREET = Site(
    BORED,
    {PERCENT: 1.8, OVAL: 0.7, OFFSET: 1.5},
    {PERCENT: (0.1, 5), OVAL: (-1, 3), OFFSET: (-10, 10)},
    LEVELS.relative_to((45, 0)),
)
CAVERN = Site(
    MINED,
    {"ground.young": 2.5e6, "ground.k0": 1.6},
    {"ground.young": (1e4, 1e8), "ground.k0": (0.2, 4)},
    CHORDS + EXTENSOMETER,
    std=5e-4,
)
LINING = Site(
    LINED,
    {"ground.young": 4e5, "ground.k0": 0.7, "opening.0.lining.installed_at": 0.6},
    {"ground.young": (5e4, 1e7), "ground.k0": (0.3, 2), "opening.0.lining.installed_at": (0, 0.95)},
    ob.Readings.from_chords([(-4.7, -60), (0, -55.3)], [(4.7, -60), (0, -64.7)], 0)
    + ob.Readings.from_movements(0, [-54, -52, -49, -45], uy=0)
    + ob.Readings.from_movements([6, 8, 11], -60, ux=0),
    std=1e-4,
)
