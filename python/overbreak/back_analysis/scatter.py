"""What the residuals say: how far to trust the fit, and which readings disagree with it.

n  the number of readings
f  the degrees of freedom: n, less the number of independent unknowns
S  the sum of the squares of the weighted residuals r
h  a reading's leverage: the share of its own error that the fit absorbs
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from overbreak.arrays import Index, Real

CONFIDENCE = 0.95
WIDEN_BELOW = 0.05  # the chance of so great an S, below which the stated std is no longer believed
ALARM_BELOW = 0.01  # the chance that sound readings draw a warning of a poor fit, and likewise of an outlier
GREATEST_OUTLYING_SHARE = 0.2  # any more, and it is the model that is wrong
GREATEST_UNEXPLAINED = 0.25  # of the readings, by root mean square, where no std says what to expect
PATTERN_SIGMAS = 2.5  # in the correlation of neighbours, whose standard deviation by chance is 1 / √(pairs)


@dataclass(frozen=True)
class Scatter:
    """The weighted residuals of a fit. `noise` is the model's own error in them, below which they mean nothing."""

    residuals: Real
    basis: Real
    has_std: bool
    noise: float

    @property
    def freedom(self) -> int:
        """f."""
        return len(self.residuals) - int(self.basis.shape[1])

    @property
    def chi_square(self) -> float:
        """S."""
        return float(np.sum(self.residuals**2))

    @property
    def scale(self) -> float:
        """√(S / f), the standard deviation that the weighted residuals show. It is infinite if f is 0."""
        return max(math.sqrt(self.chi_square / self.freedom), self.noise) if self.freedom else math.inf

    @property
    def p_value(self) -> float | None:
        """The chance of so great an S, if the model and the stated std are right."""
        from scipy.special import chdtrc

        return float(chdtrc(self.freedom, self.chi_square)) if self.has_std and self.freedom else None

    @property
    def trusts_std(self) -> bool:
        """Whether the intervals rest on the stated std, and not on the residuals."""
        return self.has_std and (self.p_value is None or self.p_value >= WIDEN_BELOW)

    @property
    def rise(self) -> float:
        """The rise in S at the ends of an interval. A std that is itself estimated calls for Student's t."""
        from scipy.special import ndtri, stdtrit

        quantile = (1 + CONFIDENCE) / 2
        if self.trusts_std:
            return float(ndtri(quantile)) ** 2
        return (float(stdtrit(self.freedom, quantile)) * self.scale) ** 2 if self.freedom else math.inf

    def is_poor(self, weighted_readings: Real) -> bool:
        """Whether the residuals are too great: for the stated std, or else for the size of the readings."""
        if self.p_value is not None:
            return self.p_value < ALARM_BELOW
        return bool(np.linalg.norm(self.residuals) > GREATEST_UNEXPLAINED * np.linalg.norm(weighted_readings))

    def has_pattern(self, series: Iterable[Index]) -> bool:
        """Whether neighbours in each series err the same way, as they do when the model has the wrong shape."""
        if self.trusts_std or self.scale <= self.noise:
            return False
        products = np.concatenate([self.residuals[order[1:]] * self.residuals[order[:-1]] for order in series])
        mean_square = self.chi_square / len(self.residuals)
        return bool(products.sum() > PATTERN_SIGMAS * math.sqrt(len(products)) * mean_square)

    def outliers(self) -> list[int]:
        """The readings that the rest contradict, by r / √(1 - h) against the scatter of the rest.

        The worst are set aside one by one, whether they stand out or not, since two may hide each other. Only the
        first has the whole chance of a false alarm, since each that goes leaves the rest less scattered than is true.
        """
        from scipy.special import stdtrit

        kept = np.arange(len(self.residuals))
        suspects: list[int] = []
        proven = 0
        for _ in range(min(math.ceil(GREATEST_OUTLYING_SHARE * len(kept)), self.freedom - 1)):
            basis = np.linalg.qr(self.basis[kept]).Q
            residuals = self.residuals[kept] - basis @ (basis.T @ self.residuals[kept])
            spare = np.maximum(1 - np.sum(basis**2, axis=1), 1e-9)
            deviations = np.abs(residuals) / np.sqrt(spare)
            worst = int(np.argmax(deviations))
            freedom = self.freedom - len(suspects) - 1
            rest = math.sqrt(max(np.sum(residuals**2) - deviations[worst] ** 2, 0) / freedom)
            scale = max(rest, self.noise, 1 if self.has_std else 0)
            chance = ALARM_BELOW / len(kept) / 10 ** min(len(suspects), 1)
            suspects.append(int(kept[worst]))
            if deviations[worst] > scale * stdtrit(freedom, 1 - chance / 2):
                proven = len(suspects)
            kept = np.delete(kept, worst)
        return sorted(suspects[:proven])
