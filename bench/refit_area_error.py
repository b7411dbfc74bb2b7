"""Fit the weights in geometry/fitting/area_error.py to made-up surveys, and show what each threshold would catch."""

import argparse
import sys
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import optimize, stats

import overbreak as ob
from overbreak.geometry.fitting import area_error
from overbreak.geometry.profile import fit_wall

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import surveys

NAMES = list(area_error.WEIGHTS)
DEGREES_OF_FREEDOM = 4
# Errors well under the tolerance do not matter, and should not steer the fit.
LEAST_ERROR = surveys.AREA_TOLERANCE / 8


def measured(made: surveys.Survey) -> list[float]:
    """The error in area, then each kind of term's root sum of squares, all as shares of the area."""
    with mock.patch.object(area_error, "terms", wraps=area_error.terms) as terms:
        try:
            area = fit_wall(made.points, design=made.design).area
        except ob.InputError:
            return [np.nan] * (1 + len(NAMES))
    found = list(area_error.terms(*terms.call_args.args)) if terms.called else []
    sizes = [np.linalg.norm([term.area for term in found if term.name == name]) / area for name in NAMES]
    return [area / made.area - 1, *sizes]


def report(table: np.ndarray) -> None:
    table = table[~np.isnan(table[:, 0])]
    errors, sizes = table[:, 0], table[:, 1:]

    def surprise(log_weights: np.ndarray) -> float:
        scale = np.hypot(np.linalg.norm(sizes * np.exp(log_weights), axis=1), LEAST_ERROR)
        return -stats.t.logpdf(errors, DEGREES_OF_FREEDOM, scale=scale).sum()

    start = np.log(list(area_error.WEIGHTS.values()))
    bounds = [(least if name == "close call" else None, None) for name, least in zip(NAMES, start, strict=True)]
    weights = np.exp(optimize.minimize(surprise, start, bounds=bounds).x)
    for name, weight in zip(NAMES, weights, strict=True):
        print(f"{name:20}{weight:.2g}")
    standard_errors = np.linalg.norm(sizes * weights, axis=1)
    wrong = np.abs(errors) > surveys.AREA_TOLERANCE
    for threshold in np.arange(12, 26, 2) / 10_000:
        warned = standard_errors > threshold
        print(f"over {threshold:.4f}: {warned.mean():.1%} warn, {(wrong & ~warned).sum()} of {wrong.sum()} are missed")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(7000, 11_000), metavar=("FIRST", "END"))
    report(np.array([measured(surveys.survey(seed)) for seed in range(*parser.parse_args().seeds)]))
