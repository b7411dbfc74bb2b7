"""The method of Lin, Chen and Zhuang, arXiv:2404.08852.

docs/series.md explains it, and says which file does each step. Equation numbers are the paper's.
"""

from overbreak.methods.series.method import Series

__all__ = ["Series"]
