"""Discrete Fourier sums on equally spaced points of the unit circle.

The paper's 2M + 1 points make a poor length for an FFT (721 is 7 times 103), and only the low orders are wanted.
So small sums are taken directly.
"""

import numpy as np

from overbreak._core.series import fourier_coefficients, fourier_values, roots_of_unity
from overbreak.arrays import Complex

MAX_DIRECT_TERMS = 400


class Angles:
    def __init__(self, count: int) -> None:
        self.count, self.points = count, roots_of_unity(count)

    def coefficients(self, samples: Complex, highest: int) -> Complex:
        """Of each row of samples, for the orders -highest to highest."""
        if 2 * highest >= MAX_DIRECT_TERMS:
            return np.fft.fft(samples, norm="forward").take(np.arange(-highest, highest + 1), axis=1)
        return fourier_coefficients(samples, self.points, highest)

    def values(self, series: Complex, lowest: int) -> Complex:
        """Of each row of coefficients, whose orders run up from `lowest`, which is negative."""
        if series.shape[1] <= MAX_DIRECT_TERMS and self.count % 2:
            return fourier_values(series, self.points, lowest)
        spectrum = np.zeros((len(series), self.count), complex)
        spectrum[:, lowest:], spectrum[:, : series.shape[1] + lowest] = series[:, :-lowest], series[:, -lowest:]
        return np.fft.ifft(spectrum, norm="forward")
