"""A fit of Gaussian troughs to levelling.

x  the place of a trough's axis
i  its width, from the axis to the points of inflection
V  its volume
S  the settlement at an offset d from the axis, S = V / (i √(2π)) exp(-d² / (2 i²))
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from overbreak.arrays import Real
from overbreak.back_analysis.estimation import estimate
from overbreak.back_analysis.misfit import Values
from overbreak.back_analysis.result import Estimate, Fit
from overbreak.back_analysis.unknowns import Unknown
from overbreak.checks import Checks, shown
from overbreak.errors import InputError, warn_of
from overbreak.problem import Problem
from overbreak.problem.boundaries import LEVEL_SURFACE, Surface
from overbreak.results.gaussian import GaussianTrough, Trough, TroughSum
from overbreak.results.reading_series import SURFACE_REACH
from overbreak.results.readings import Readings, StageKey, stage_number

ROOT_TWO_PI = math.sqrt(2 * math.pi)
UNEXPLAINED = 0.95  # of the levelling: with residuals so great, no trough was found
TOLERANCE = 1e-10  # the curve is exact but for rounding
LEAST_POINTS = 3
# The bounds, which only catch a search that runs away: widths against the length that was levelled, and the greatest
# settlement against the greatest reading.
NARROWEST, WIDEST, DEEPEST = 0.01, 2, 20
USUAL_K = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class TroughFit(Fit):
    """What `fit_trough` returns: a `Fit` of Gaussian troughs.

    `parameters` has `x`, `width` (i), `volume` in m² and `settlement`, the greatest. With the tunnel's depth it has
    `k`, and with its size `percent`. For several openings each key starts with the opening's number, as in `1.width`.

    Attributes
    ----------
    curves : tuple of (float, float, float)
        The x, width and volume of each trough.
    tunnels : tuple
        What was known of each tunnel beforehand: its `depth` and `area`, or None.
    """

    curves: tuple[tuple[float, float, float], ...]
    tunnels: tuple["Tunnel", ...]

    @property
    def trough(self) -> Trough:
        """The fitted troughs, for `building_damage` and for points below the surface. It needs each depth and size."""
        terms = []
        for tunnel, (x, width, volume) in zip(self.tunnels, self.curves, strict=True):
            if tunnel.depth is None or tunnel.area is None:
                raise InputError("The tunnel's depth and size are not known. Give fit_trough depth and diameter.")
            diameter = 2 * math.sqrt(tunnel.area / math.pi)
            terms.append(GaussianTrough(x, tunnel.depth, diameter, 100 * volume / tunnel.area, width / tunnel.depth))
        return terms[0] if len(terms) == 1 else TroughSum(tuple(terms))

    def settlement(self, x: ArrayLike) -> Real:
        """The fitted settlement of the surface.

        Parameters
        ----------
        x : array_like
            In m.

        Returns
        -------
        ndarray
            In m, positive downwards.
        """
        return np.asarray(sum(_settlement(np.asarray(x, float), *curve) for curve in self.curves))


@dataclass(frozen=True)
class Tunnel:
    """What is known of one. `shares` is the part of its trough that forms in each reading's period."""

    prefix: str
    x: float | None
    depth: float | None
    area: float | None
    shares: Real


def fit_trough(
    readings: Readings, problem: Problem | None = None, *, depth: float | None = None, diameter: float | None = None
) -> TroughFit:
    """Fit a Gaussian trough to the levelling among some readings: their vertical movements of the surface.

    Parameters
    ----------
    readings : Readings
        They may be relative to a benchmark on the surface.
    problem : Problem, optional
        It gives the depth and the area of each opening, and the stages. Several openings have a trough each, which is
        held over its centroid.
    depth, diameter : float, optional
        Of a single tunnel, in m, in place of `problem`. The depth is that of its axis.

    Returns
    -------
    TroughFit
        With 95 % intervals.

    Raises
    ------
    InputError
        If fewer than three points of the surface were levelled, or if they show only heave.

    Warns
    -----
    AccuracyWarning
        As `fit` does.

    Examples
    --------
    >>> x = [-20, -10, -5, 0, 5, 10, 20]
    >>> uy = np.array([-2.9, -17.8, -28.9, -33.2, -28.7, -18.2, -2.6]) / 1000
    >>> found = ob.fit_trough(ob.Readings.from_movements(x, uy=uy), depth=18, diameter=8)
    >>> round(found.values["percent"], 2), round(found.values["k"], 2)
    (1.5, 0.5)
    """
    found = fit_trough_quietly(readings, problem, depth=depth, diameter=diameter)
    rises = found.readings.value * found.readings.direction.imag
    if rises.mean() > 0 and np.linalg.norm(found.residuals) > UNEXPLAINED * np.linalg.norm(rises):
        raise InputError(
            "The levelling shows heave, which no trough fits. uy is positive upwards, so head a column that is "
            "positive downwards 'settlement'."
        )
    warn_of(found.warnings)
    return found


def levelling_of(readings: Readings, surface: Surface) -> Readings | None:
    """The vertical movements of the surface. None if they are of too few points for a trough."""
    is_level = (readings.direction.real == 0) & (surface.y_at(readings.x) - readings.y <= SURFACE_REACH)
    is_level &= ~(surface.y_at(readings.relative_x) - readings.relative_y > SURFACE_REACH)
    return readings[is_level] if len(np.unique(readings.x[is_level])) >= LEAST_POINTS else None


def fit_trough_quietly(
    readings: Readings, problem: Problem | None = None, *, depth: float | None = None, diameter: float | None = None
) -> TroughFit:
    """As `fit_trough`, but the warnings are only left in the result."""
    with Checks() as check:
        if not isinstance(readings, Readings):
            check.fail(f"readings is {shown(readings)}. Give Readings, as from read_readings.")
        if problem is not None and not (isinstance(problem, Problem) and problem.openings):
            check.fail(f"problem is {shown(problem)}. Give a Problem that has an opening.")
        if problem is not None and (depth, diameter) != (None, None):
            check.fail("Give either problem, or depth and diameter.")
        depth = None if depth is None else check.positive("depth", depth)
        area = None if diameter is None else math.pi * check.positive("diameter", diameter) ** 2 / 4
    surface = problem.surface if problem else LEVEL_SURFACE
    levels = levelling_of(readings, surface)
    if levels is None:
        raise InputError(f"A trough needs the vertical movement of at least {LEAST_POINTS} points of the surface.")
    if problem:
        tunnels = _tunnels_of(problem, levels)
    elif len(set(zip(levels.stage, levels.since, strict=True))) > 1:
        raise InputError("The levelling is of several stages. Give the problem, or select the readings of one.")
    else:
        tunnels = [Tunnel("", None, depth, area, np.ones(len(levels)))]

    def fitted_by(size: str) -> Fit:
        unknowns = [unknown for tunnel in tunnels for unknown in _unknowns(tunnel, levels, size)]
        return estimate(lambda values: _predict(tunnels, levels, values), unknowns, levels, surface, TOLERANCE)

    found = fitted_by("volume")
    by_settlement = fitted_by("settlement")  # the same curves, fitted again for this one's own interval
    parameters: dict[str, Estimate] = {}
    for tunnel in tunnels:
        parameters |= _estimates(tunnel, by_settlement.parameters | found.parameters)
    curves = tuple(_curve(tunnel, found.values) for tunnel in tunnels)
    return TroughFit(**vars(replace(found, parameters=parameters)), curves=curves, tunnels=tuple(tunnels))


def _tunnels_of(problem: Problem, levels: Readings) -> list[Tunnel]:
    """Those that are dug while the levels are read. A trough grows with its opening's relief."""
    names = [step.name for step in problem.steps]
    relief = np.array([step.relief for step in problem.steps])

    def relief_at(stage: StageKey, otherwise: Real) -> Real:
        return otherwise if stage is None else relief[stage_number(names, stage)]

    periods = zip(levels.stage, levels.since, strict=True)
    shares = np.array([relief_at(stage, relief[-1]) - relief_at(since, 0 * relief[0]) for stage, since in periods])
    dug = np.flatnonzero(shares.any(axis=0))
    if not len(dug):
        raise InputError("No opening is dug between the stages of the levelling, so it has no trough.")
    tunnels = []
    for number in dug:
        profile = problem.openings[number].profile
        x, y = profile.centroid
        prefix = f"{number}." if len(problem.openings) > 1 else ""
        depth = float(problem.surface.y_at(x)) - y
        tunnels.append(Tunnel(prefix, x if len(dug) > 1 else None, depth, profile.area, shares[:, number]))
    return tunnels


def _unknowns(tunnel: Tunnel, levels: Readings, size: str) -> list[Unknown]:
    """`size` is "volume" or "settlement"."""
    left, right = float(levels.x.min()), float(levels.x.max())
    length = right - left
    greatest = float(np.abs(levels.value).max())
    width = length / 6 if tunnel.depth is None else USUAL_K * tunnel.depth
    deepest, guess = DEEPEST * greatest, greatest
    if size == "volume":
        deepest, guess = deepest * ROOT_TWO_PI * length, guess * ROOT_TWO_PI * width
    unknowns = [
        Unknown(f"{tunnel.prefix}width", NARROWEST * length, WIDEST * length, width),
        Unknown(f"{tunnel.prefix}{size}", 0, deepest, guess),
    ]
    if tunnel.x is None:
        lowest = float(levels.x[np.argmin(levels.value * levels.direction.imag)])
        unknowns.insert(0, Unknown(f"{tunnel.prefix}x", left - length, right + length, lowest))
    return unknowns


def _curve(tunnel: Tunnel, values: Values) -> tuple[float, float, float]:
    """x, i and V."""
    x = values[f"{tunnel.prefix}x"] if tunnel.x is None else tunnel.x
    width = values[f"{tunnel.prefix}width"]
    if f"{tunnel.prefix}volume" in values:
        return x, width, values[f"{tunnel.prefix}volume"]
    return x, width, values[f"{tunnel.prefix}settlement"] * width * ROOT_TWO_PI


def _settlement(at: Real, x: float, width: float, volume: float) -> Real:
    return np.asarray(volume / (width * ROOT_TWO_PI) * np.exp(-0.5 * ((at - x) / width) ** 2))


def _predict(tunnels: list[Tunnel], levels: Readings, values: Values) -> Real:
    settled = np.zeros(len(levels))
    for tunnel in tunnels:
        curve = _curve(tunnel, values)
        of_benchmark = np.nan_to_num(_settlement(levels.relative_x, *curve))
        settled += tunnel.shares * (_settlement(levels.x, *curve) - of_benchmark)
    return np.asarray(-settled * levels.direction.imag)


def _estimates(tunnel: Tunnel, fitted: dict[str, Estimate]) -> dict[str, Estimate]:
    """One tunnel's, with those that follow from its depth and area."""
    names = ("x", "width", "volume", "settlement")
    own = {name: fitted[tunnel.prefix + name] for name in names if tunnel.prefix + name in fitted}
    if tunnel.depth:
        own["k"] = 1 / tunnel.depth * own["width"]
    if tunnel.area:
        own["percent"] = 100 / tunnel.area * own["volume"]
    return {tunnel.prefix + name: found for name, found in own.items()}
