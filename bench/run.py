"""Print a table of speed ratios, all measured in this run. Keep the machine otherwise idle."""

import argparse
import platform

import numpy as np
from threadpoolctl import threadpool_limits

import error_against_time
from corner_speed import corners
from drive_speed import drives
from elements_speed import elements
from grid_speed import grids, large_solves
from integral_speed import against_fem
from kernel_speed import kernel_rates
from lining_speed import linings
from overbreak._core.common import active_instruction_set, load_lapack
from overbreak.parallel import core_count, single_threaded
from page_speed import live_page
from series_speed import against_numpy, against_original
from study_speed import start_up, studies
from sweep_speed import sweeps
from timing import Row, print_row, processor

GROUPS = {
    "original": against_original,
    "fem": against_fem,
    "lining": linings,
    "elements": elements,
    "grid": grids,
    "numpy": against_numpy,
    "large": large_solves,
    "study": studies,
    "drive": drives,
    "corners": corners,
    "sweep": sweeps,
    "page": live_page,
    "start": start_up,
    "kernels": kernel_rates,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--original", metavar="COMMAND", help="runs the authors' case1-N0-80 program")
    parser.add_argument("--release", metavar="COMMAND", help="runs a Python that imports the released overbreak")
    parser.add_argument("--only", nargs="*", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--plot", metavar="IMAGE", help="also draw error against time")
    options = parser.parse_args()
    print(f"{processor()}, {core_count()} cores, {active_instruction_set()}; ", end="")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}\n")
    print_row(Row("work", "ours", "against", "theirs", "ratio"))
    print("|---|---|---|---|---|")
    load_lapack()  # only a library that is loaded can be limited
    with threadpool_limits(1), single_threaded():
        for name in options.only:
            for row in GROUPS[name](options):
                print_row(row)
        if options.plot:
            error_against_time.draw(options)


if __name__ == "__main__":
    main()
