"""Refit the polynomials of csrc/common/elementary.h. Prints each as C, with its error, and whether the header has it.

Each interpolates its function at Chebyshev points, which is within a small factor of the best possible fit. The
arithmetic is decimal, with far more digits than a double has.
"""

import argparse
import math
import re
import sys
from collections.abc import Callable
from decimal import Decimal, getcontext
from pathlib import Path
from typing import NamedTuple

HEADER = Path(__file__).parent.parent / "csrc" / "common" / "elementary.h"
DIGITS = 60
TAYLOR_TERMS = 90  # enough for all those digits, on every interval here
ERROR_SAMPLES = 400

getcontext().prec = DIGITS


class Fit(NamedTuple):
    name: str  # of the array in the header
    taylor: Callable[[int], Decimal]  # the function's Taylor coefficient of each power
    low: Decimal
    high: Decimal
    terms: int


def per(number: int) -> Decimal:
    return Decimal(1) / number


def cosine_term(k: int) -> Decimal:
    return (-1) ** k * per(math.factorial(2 * k))


def arctangent_term(k: int) -> Decimal:
    return (-1) ** k * per(2 * k + 1)


# The ends of the intervals. Each lies a little past the reduced argument's range, to allow for its rounding.
# All but the exponential are even functions of x, and are fitted in x².
ZERO = Decimal(0)
TAN2_EIGHTH_PI = 3 - 2 * Decimal(2).sqrt()  # which is also (√2 - 1) / (√2 + 1), the greatest argument of atanh
ATANH_END = Decimal("1.0001") * TAN2_EIGHTH_PI**2
ATAN_END = Decimal("1.0001") * TAN2_EIGHTH_PI
EXP_END = Decimal("0.3466")  # ln 2 / 2
SINE_END = (Decimal("1.001") * Decimal(math.pi) / 2) ** 2
FITS = (
    Fit("atanh_over_x", lambda k: per(2 * k + 1), ZERO, ATANH_END, terms=8),
    Fit("atan_over_x", arctangent_term, ZERO, ATAN_END, terms=12),
    Fit("exp_near_zero", lambda k: per(math.factorial(k)), -EXP_END, EXP_END, terms=12),
    Fit("sin_over_x", lambda k: (-1) ** k * per(math.factorial(2 * k + 1)), ZERO, SINE_END, terms=9),
    Fit("cosine", cosine_term, ZERO, SINE_END, terms=9),
)


def polynomial(highest_first: list[Decimal], x: Decimal) -> Decimal:
    value = ZERO
    for coefficient in highest_first:
        value = value * x + coefficient
    return value


def taylor_series(term: Callable[[int], Decimal]) -> list[Decimal]:
    return [term(k) for k in reversed(range(TAYLOR_TERMS))]


def chebyshev_points(fit: Fit) -> list[Decimal]:
    root_three = Decimal(3).sqrt()
    pi = 6 / root_three * polynomial(taylor_series(arctangent_term), per(3))  # 6 atan(1 / √3)
    angles = [pi * (2 * k + 1) / (2 * fit.terms) for k in range(fit.terms)]
    cosines = [polynomial(taylor_series(cosine_term), angle**2) for angle in angles]
    return [(fit.low + fit.high + (fit.high - fit.low) * cosine) / 2 for cosine in cosines]


def coefficients(fit: Fit) -> list[float]:
    """Of the interpolating polynomial, highest power first, by Newton's divided differences."""
    points = chebyshev_points(fit)
    series = taylor_series(fit.taylor)
    differences = [polynomial(series, x) for x in points]
    for order in range(1, fit.terms):
        for k in reversed(range(order, fit.terms)):
            differences[k] = (differences[k] - differences[k - 1]) / (points[k] - points[k - order])
    powers = [differences[-1]]
    for k in reversed(range(fit.terms - 1)):  # multiply by (x - point), and add the next difference
        times_x = [*powers, differences[k]]
        times_point = [ZERO, *(points[k] * power for power in powers)]
        powers = [a - b for a, b in zip(times_x, times_point, strict=True)]
    return [float(power) for power in powers]


def greatest_error(fit: Fit, rounded: list[float]) -> float:
    """Of the polynomial with these coefficients, leaving aside the rounding of its own arithmetic."""
    series = taylor_series(fit.taylor)
    fitted = [Decimal(value) for value in rounded]
    samples = [fit.low + (fit.high - fit.low) * k / ERROR_SAMPLES for k in range(ERROR_SAMPLES + 1)]
    return float(max(abs(polynomial(fitted, x) - polynomial(series, x)) for x in samples))


def in_header(name: str) -> list[float]:
    found = re.search(rf"\b{name}\[\] = \{{(.*?)\}};", HEADER.read_text(encoding="utf-8"), re.DOTALL)
    return [float(text) for text in found[1].split(",")] if found else []


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    differing = []
    for fit in FITS:
        fitted = coefficients(fit)
        error = greatest_error(fit, fitted)
        print(f"/* On [{float(fit.low):.6g}, {float(fit.high):.6g}], with an error of {error:.1e}. */")
        print(f"static const double {fit.name}[] = {{{', '.join(map(repr, fitted))}}};\n")
        if fitted != in_header(fit.name):
            differing.append(fit.name)
    if differing:
        sys.exit(f"{HEADER.name} differs in: {', '.join(differing)}")
    print(f"{HEADER.name} has these coefficients.")


if __name__ == "__main__":
    main()
