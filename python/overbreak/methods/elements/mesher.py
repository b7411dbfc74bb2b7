"""Calling Netgen in another process. On awkward lines it can loop for ever or crash, and only that process is lost."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from overbreak.arrays import Index, Real

WORKER = Path(__file__).with_name("netgen_worker.py")
# The processor time that a job may take: some thirty times what a sound one does.
LEAST_SECONDS, SECONDS_FOR_A_PIECE = 0.5, 0.005
# Where the system cannot count processor time, or the worker never starts, the clock ends the job instead.
CLOCK_MARGIN, START_SECONDS = 10, 30


class Triangulation(NamedTuple):
    """Straight triangles, and those of their sides that lie on the pieces. All numbers count from 0."""

    nodes: Real
    triangles: Index
    face: Index
    sides: Index
    piece: Index


class MesherFailed(Exception):
    """With what it did."""


class Mesher:
    """One worker, which starts when it is first needed and again after a failure. Not for several threads at once."""

    def __init__(self) -> None:
        self._worker: subprocess.Popen[bytes] | None = None
        self._owner = 0
        atexit.register(self.stop)

    def start(self) -> subprocess.Popen[bytes]:
        """It loads Netgen while the caller goes on."""
        if not (self._worker and self._owner == os.getpid() and self._worker.poll() is None):
            self.stop()
            pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            self._worker, self._owner = subprocess.Popen([sys.executable, "-P", WORKER], **pipes), os.getpid()
            with suppress(OSError):  # one that has died already is found out by its first job
                _send(self._worker, sys.path)
        return self._worker

    def stop(self) -> None:
        """A forked process leaves its parent's worker alone."""
        worker, self._worker = self._worker, None
        if worker and self._owner == os.getpid():
            with suppress(OSError), worker:
                worker.kill()

    def triangulate(
        self, nodes: list[list[float]], pieces: list[list[int]], sizes: list[list[float]], settings: dict[str, Any]
    ) -> Triangulation:
        """As in netgen_worker.py."""
        seconds = LEAST_SECONDS + SECONDS_FOR_A_PIECE * (len(pieces) + len(sizes))
        worker = self.start()
        assert worker.stdout
        watchdog = threading.Timer(START_SECONDS + CLOCK_MARGIN * seconds, worker.kill)
        watchdog.daemon = True
        watchdog.start()
        try:
            _send(worker, (seconds, (nodes, pieces, sizes, settings)))
            answer = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.stop()
            raise MesherFailed("the mesher crashed, or did not finish") from None
        except BaseException:  # such as Ctrl-C, which leaves the answer unread
            self.stop()
            raise
        finally:
            watchdog.cancel()
        if isinstance(answer, str):
            raise MesherFailed(f"the mesher gave up ({answer})")
        return Triangulation(*answer)


def _send(worker: subprocess.Popen[bytes], message: object) -> None:
    assert worker.stdin
    pickle.dump(message, worker.stdin)
    worker.stdin.flush()


MESHER = Mesher()
