"""The cases of a study as sums of a few of them, where they differ only in their loading.

The ground is linear. So if a case's loads are a weighted sum of other cases' loads, its field is the same sum of
theirs, and needs no solve. docs/integral.md#sums-of-cases says when that holds, and how the error is bounded.
"""
