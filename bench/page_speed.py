"""The live page: from an edit to the next frame that shows its picture, timed in the browser."""

import statistics
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from timing import Row, duration

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

# The example, what it is, and the seconds within which the picture should follow
CASES = (("case1", "a smooth, unlined opening", 0.1), ("lined", "a lined opening", 0.3))
EDITS = 30
TIME_EDITS = """async (count) => {
    const field = document.querySelector('[name="opening.0.center.1"]');
    const [level, times] = [Number(field.value), []];
    for (let k = 1; k <= count; k++) {
        const drawn = new Promise((resolve) => document.addEventListener("picture", resolve, { once: true }));
        const start = performance.now();
        field.value = level - 0.05 * k;
        field.dispatchEvent(new Event("input"));
        await drawn;
        await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
        times.push((performance.now() - start) / 1000);
    }
    return times;
}"""


def live_page(options: Namespace) -> Iterator[Row]:
    from live_page import User, chromium, serving

    with serving() as address, chromium() as browser:
        user = User(browser, address)
        for example, what, aim in CASES:
            user.example(example)
            times = user.page.evaluate(TIME_EDITS, EDITS)
            median = statistics.median(times)
            work = f"moving {what}: the median of {EDITS} edits (the worst took {duration(max(times))})"
            yield Row(work, duration(median), "the aim", duration(aim), f"{median / aim:.2f}× the time")
