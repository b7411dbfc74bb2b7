"""Writing a solve's figures. Drawing holds the GIL, so a second core can help only from a second process."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from overbreak.plot.page import Page
from overbreak.plot.sheets import standard_figures
from overbreak.results.reporting import Reporting
from overbreak.results.solution import Solution

Sheet = tuple[Path, Page]


def write_figures(
    solution: Solution, reporting: Reporting, folder: Path, meanwhile: Callable[[], None]
) -> dict[str, bytes]:
    """Gives their PNG images by caption. `meanwhile` is other work, to be done while they are being drawn."""
    sheets = {caption: (folder / f"{name}.png", page) for name, caption, page in standard_figures(solution, reporting)}
    in_order = list(sheets.values())
    with _second_process(lambda: _draw_until_met(in_order[::-1])) as has_finished:
        meanwhile()
        _draw_until_met(in_order)
        if not has_finished():  # so whatever stopped it is raised here
            for path, page in in_order:
                path.write_bytes(page.png())
    return {caption: path.read_bytes() for caption, (path, _) in sheets.items()}


def _draw_until_met(sheets: list[Sheet]) -> None:
    """Two processes start from opposite ends. Creating a file claims its page."""
    with suppress(FileExistsError):
        for path, page in sheets:
            with path.open("xb") as file:
                file.write(page.png())


@contextmanager
def _second_process(work: Callable[[], None]) -> Iterator[Callable[[], bool]]:
    """Gives a function that waits for it, and says whether all went well. Where a fork is not safe, none is made."""
    child = None
    if sys.platform == "linux" and threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1:
        with suppress(OSError):
            child = os.fork()
    if child == 0:
        try:
            work()
            os._exit(0)
        finally:
            os._exit(1)

    def has_finished() -> bool:
        nonlocal child
        status = os.waitpid(child, 0)[1] if child else 0
        child = None
        return status == 0

    try:
        yield has_finished
    finally:
        if child:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
