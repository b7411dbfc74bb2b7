"""A boundary integral method for any openings and strip loads.

docs/integral.md derives it, defines the symbols, and says which file does each step. "Eq. n" in this folder is
equation n of that page. adaptive.py holds the main loop, and is the place to start reading.
"""

from overbreak.methods.integral.method import Integral

__all__ = ["Integral"]
