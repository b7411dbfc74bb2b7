"""The method of Lin, Chen and Zhuang, arXiv:2404.08852. Equation numbers are the paper's."""

from overbreak.methods.series.method import Series

__all__ = ["Series"]
