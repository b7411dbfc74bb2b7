"""Discrete Fourier sums on equally spaced points of the unit circle.

The paper's 2M + 1 points make a poor length for an FFT (721 is 7 times 103), and only the low orders are wanted.
So small sums are taken directly.
"""

import math
from functools import cached_property

import numpy as np

from overbreak._core import laurent
from overbreak.arrays import Complex

MAX_DIRECT_TERMS = 400


class Angles:
    def __init__(self, count: int) -> None:
        self.count = count

    @cached_property
    def points(self) -> Complex:
        return np.asarray(np.exp(np.arange(self.count) * (2j * math.pi / self.count)))

    def coefficients(self, samples: Complex, highest: int) -> Complex:
        """Of the orders -highest to highest."""
        orders = np.arange(-highest, highest + 1)
        if len(orders) > MAX_DIRECT_TERMS:
            return np.fft.fft(samples, norm="forward")[orders]
        return np.asarray(
            laurent.evaluate(samples[None], self.points[-orders], np.full(len(orders), 1 / self.count + 0j))[0]
        )

    def values(self, series: Complex, lowest: int) -> Complex:
        """Of each row of coefficients, whose orders run up from `lowest`, which is negative."""
        if series.shape[1] <= MAX_DIRECT_TERMS and self.count % 2:
            return laurent.evaluate(series, self.points, self.points[np.arange(self.count) * lowest % self.count])
        spectrum = np.zeros((len(series), self.count), complex)
        spectrum[:, np.arange(series.shape[1]) + lowest] = series
        return np.fft.ifft(spectrum, norm="forward")
