"""The outline finder on messy drawings whose true wall is known. `python tests/helpers/drawings.py` runs more."""

from collections import Counter

import drawings


def test_the_wall_is_right_or_in_doubt(tmp_path):
    verdicts = {seed: drawings.verdict(drawings.messy_drawing(seed), tmp_path)[0] for seed in range(150)}
    assert [seed for seed, verdict in verdicts.items() if verdict == "wrong in silence"] == []
    counts = Counter(verdicts.values())
    assert counts["right"] >= 0.92 * len(verdicts)
    assert counts["right"] + counts["right, warned"] >= 0.98 * len(verdicts)
