"""Print the table of docs/back-analysis.md: how often the 95 % intervals cover the truth, and what a fit costs."""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

import monitoring

SITES = {"street": monitoring.STREET, "cavern": monitoring.CAVERN, "lining": monitoring.LINING}


def row(name: str, with_std: bool, seeds: range) -> list[str]:
    """For one site, read once with each seed."""
    site = SITES[name]
    site.fit(site.readings(0))  # so that imports are not timed
    start = time.process_time()
    fits = [site.fit(site.readings(seed, with_std)) for seed in seeds]
    seconds = (time.process_time() - start) / len(fits)
    return [
        name,
        "given" if with_std else "not given",
        str(len(fits)),
        f"{100 * np.mean([site.covered(fit) for fit in fits]):.1f} %",
        f"{100 * np.mean([bool(fit.warnings) for fit in fits]):.1f} %",
        f"{np.mean([fit.evaluations for fit in fits]):.0f}",
        f"{seconds:.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=100)
    parser.add_argument("--sites", nargs="*", choices=SITES, default=list(SITES))
    options = parser.parse_args()
    print("| site | `std` | fits | intervals that cover | fits that warn | solves a fit | CPU seconds a fit |")
    print("|---" * 7 + "|")
    for name in options.sites:
        for with_std in (True, False):
            with threadpool_limits(1):
                print("| " + " | ".join(row(name, with_std, range(options.fits))) + " |", flush=True)


if __name__ == "__main__":
    main()
