"""The integral method for several materials and stages: linings, zones and slipping contacts.

docs/linings-method.md derives it. One potential Φ serves all materials. Each stage is an increment, solved on the
curves that then stand, and all stages share one mesh. What is kept of a stage is Φ and the traction f on both sides of
every curve. From those, Cauchy's formula gives the field in each region.
"""
