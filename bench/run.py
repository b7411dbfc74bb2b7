"""Print a table of speed ratios, all measured in this run. Keep the machine otherwise idle."""

import argparse
import platform

import numpy as np
from threadpoolctl import threadpool_limits

import integral_speed
import series_speed
from overbreak._core import lapack, simd  # noqa: F401  (SciPy's BLAS must be loaded before it can be limited)
from overbreak.parallel import core_count
from timing import Row, print_row, processor

GROUPS = {
    "original": series_speed.against_original,
    "numpy": series_speed.against_numpy,
    "fem": integral_speed.against_fem,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--original", metavar="COMMAND", help="runs the authors' case1-N0-80 program")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    options = parser.parse_args()
    print(f"{processor()}, {core_count()} cores, {simd.active()}")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}\n")
    print_row(Row("work", "ours", "against", "theirs", "ratio"))
    print("|---|---|---|---|---|")
    with threadpool_limits(1):
        for name in options.only:
            for row in GROUPS[name](options):
                print_row(row)


if __name__ == "__main__":
    main()
