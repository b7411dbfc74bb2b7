"""Sorting surveyed points into sections, by their ids and by where they lie."""
