"""Finite elements on NGSolve, for ground that is not a uniform elastic half-plane. docs/elements.md explains it."""

from overbreak.methods.elements.method import Elements

__all__ = ["Elements"]
