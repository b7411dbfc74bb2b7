"""A boundary integral method for any openings. docs/integral.md derives it and defines the symbols."""

from overbreak.methods.integral.method import Integral

__all__ = ["Integral"]
