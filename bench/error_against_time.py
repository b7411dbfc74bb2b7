"""The plot of error against time, on Case 1."""

import shlex
from argparse import Namespace
from functools import partial

from matplotlib.figure import Figure

import overbreak as ob
from integral_speed import peer
from overbreak.plot.style import BLUE, GREEN, GREY, VERMILION
from problems import reference_problem, solution_error
from timing import command, mean_time

CASE = "fem/case1_T100"
REFERENCE_ERROR = 4e-6
PEER_SIZE, PEER_GRADING = 0.8, 0.5


def _solved(method: ob.Series | ob.Integral) -> ob.Solution:
    solution = method.solve(reference_problem(CASE))
    solution.wall()
    return solution


def _peer_point(order: int) -> tuple[float, float]:
    error, work = peer(CASE, (PEER_SIZE, order, PEER_GRADING))
    return error, mean_time(work, 0.7)


def draw(options: Namespace) -> None:
    def point(method: ob.Series | ob.Integral) -> tuple[float, float]:
        return solution_error(CASE, _solved(method)), mean_time(partial(_solved, method), 0.7)

    curves = {
        ("Integral, tol 1e-2 to 1e-6", BLUE, "o"): [point(ob.Integral(10.0**-k)) for k in range(2, 7)],
        ("Series, 2N = 30 to 240", VERMILION, "s"): [
            point(ob.Series(max(80, n), 4 * max(90, n), n)) for n in (30, 60, 120, 240)
        ],
        ("NGSolve, orders 4 to 8", GREEN, "^"): [_peer_point(order) for order in range(4, 9)],
    }
    if options.original:  # its numbers are those of Series() to 1e-6
        curves["the authors' program", GREY, "D"] = [
            (point(ob.Series())[0], mean_time(command(shlex.split(options.original)), 3))
        ]
    figure = Figure(figsize=(7, 4.4), layout="constrained")
    ax = figure.add_subplot(xlabel="time on one core (s)", ylabel="error in wall stress, over the peak")
    for (label, colour, marker), points in curves.items():
        ax.loglog([p[1] for p in points], [p[0] for p in points], marker=marker, color=colour, label=label)
    low, _ = ax.set_ylim(ax.get_ylim())  # held, so that the band does not move them
    ax.axhspan(low, REFERENCE_ERROR, color=GREY, alpha=0.15, linewidth=0, label="within the reference's own error")
    ax.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, fontsize="small", frameon=False)
    figure.savefig(options.plot, dpi=130)
