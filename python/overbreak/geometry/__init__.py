"""The outlines of openings."""
