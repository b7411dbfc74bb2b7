"""The strength criteria, under the import path that they were released with."""

from overbreak.problem.strength import CRITERIA, Criterion, HoekBrown, MohrCoulomb

__all__ = ["CRITERIA", "Criterion", "HoekBrown", "MohrCoulomb"]
