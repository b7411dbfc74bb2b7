"""Print the table of docs/verification.md on made-up surveys. Keep the machine otherwise idle."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import surveys

Result = tuple[surveys.Survey, surveys.Outcome, float]
TRAITS = ("lined", "blasted", "block of under-break", "duct", "tripod", "spoil", "no floor", "shadow")
COUNTS = ((0, 100), (100, 1000), (1000, 30_000))


def groups() -> dict[str, Callable[[surveys.Survey], bool]]:
    found: dict[str, Callable[[surveys.Survey], bool]] = {"all": lambda made: True}
    found |= {kind: lambda made, kind=kind: made.kind == kind for kind in surveys.KINDS}
    for low, high in COUNTS:
        name = (
            f"under {high} points"
            if not low
            else f"{low:,} points or more"
            if high > 20_000
            else f"{low} to {high:,} points"
        )
        found[name] = lambda made, low=low, high=high: low <= len(made.points) < high
    return found | {trait: lambda made, trait=trait: trait in made.traits for trait in TRAITS}


def timed(seed: int) -> Result:
    made = surveys.survey(seed)
    start = time.perf_counter()
    found = surveys.outcome(made)
    return made, found, time.perf_counter() - start


def row(name: str, results: list[Result]) -> str:
    outcomes = [found for _, found, _ in results]
    silent = [abs(found.error) for found in outcomes if found.silently_wrong]
    cells = [
        name,
        f"{len(results):,}",
        f"{100 * np.mean([found.right for found in outcomes]):.1f} %",
        f"{100 * np.mean([found.warned for found in outcomes]):.1f} %",
        f"{len(silent)}, by up to {100 * max(silent):.1f} %" if silent else "0",
        str(sum(np.isnan(found.error) for found in outcomes)),
        f"{1000 * np.median([seconds for *_, seconds in results]):.0f} ms",
    ]
    return "| " + " | ".join(cells) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 300), metavar=("FIRST", "END"))
    with threadpool_limits(1):
        timed(0)  # loads what the fit imports
        results = [timed(seed) for seed in range(*parser.parse_args().seeds)]
    print("| surveys | number | area within 0.5 % | warn | wrong with no warning | refused | median time |")
    print("|---" * 7 + "|")
    for name, belongs in groups().items():
        if own := [result for result in results if belongs(result[0])]:
            print(row(name, own))


if __name__ == "__main__":
    main()
