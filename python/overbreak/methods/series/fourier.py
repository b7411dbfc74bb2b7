"""Discrete Fourier sums on equally spaced points of the unit circle.

The paper's 2M + 1 points make a poor length for an FFT (721 is 7 times 103), and only the low orders are wanted.
So small sums are taken directly.
"""

from functools import lru_cache

import numpy as np

from overbreak._core.series import fourier_coefficients, fourier_values, roots_of_unity
from overbreak.arrays import Complex

MAX_DIRECT_TERMS = 400  # with more, an FFT is faster even at a poor length


@lru_cache(maxsize=16)  # the solves of a study all use the same few
def _shared_roots(count: int) -> Complex:
    roots = roots_of_unity(count)
    roots.flags.writeable = False
    return roots


class Angles:
    """The points sigma = exp(2πik / count), and the transforms between values there and Fourier coefficients."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.points = _shared_roots(count)

    def coefficients(self, samples: Complex, highest: int) -> Complex:
        """Of each row of samples, for the orders -highest to highest."""
        if 2 * highest < MAX_DIRECT_TERMS:
            return fourier_coefficients(samples, self.points, highest)
        orders = np.arange(-highest, highest + 1)
        return np.fft.fft(samples, norm="forward").take(orders, axis=1)

    def values(self, series: Complex, lowest: int) -> Complex:
        """Of each row of coefficients, whose orders run up from `lowest`, which is negative."""
        rows, terms = series.shape
        poor_for_fft = self.count % 2 == 1
        if poor_for_fft and terms <= MAX_DIRECT_TERMS:
            return fourier_values(series, self.points, lowest)
        negative_orders = -lowest
        spectrum = np.zeros((rows, self.count), complex)
        spectrum[:, lowest:] = series[:, :negative_orders]
        spectrum[:, : terms - negative_orders] = series[:, negative_orders:]
        return np.fft.ifft(spectrum, norm="forward")
