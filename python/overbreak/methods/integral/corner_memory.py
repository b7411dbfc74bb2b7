"""Compressed corners that outlive their solve.

A corner depends on neither the loads nor the surface. So a summary, which solves again under a wider surface, and the
cases of a study need not compress it again.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Protocol, TypeVar, cast

MAX_BYTES = 250e6  # enough for a hundred curved corners at the default tolerance


class Sized(Protocol):
    """Anything that knows its memory."""

    @property
    def nbytes(self) -> int:
        """In bytes."""


Corner = TypeVar("Corner", bound=Sized)


class CornerMemory:
    """It forgets first what was used longest ago. Threads may share it."""

    def __init__(self, max_bytes: float) -> None:
        self._max_bytes = max_bytes
        self._corners: OrderedDict[Hashable, Sized] = OrderedDict()
        self._nbytes = 0
        self._lock = threading.Lock()

    def recall(self, key: Hashable, compress: Callable[[], Corner]) -> Corner:
        """The corner under a key, which must hold all that `compress` depends on."""
        with self._lock:
            if key in self._corners:
                self._corners.move_to_end(key)
                return cast("Corner", self._corners[key])
        corner = compress()
        with self._lock:
            if self._corners.setdefault(key, corner) is corner:
                self._nbytes += corner.nbytes
            while self._nbytes > self._max_bytes:
                self._nbytes -= self._corners.popitem(last=False)[1].nbytes
        return corner

    def clear(self) -> None:
        """Forget all."""
        with self._lock:
            self._corners.clear()
            self._nbytes = 0


MEMORY = CornerMemory(MAX_BYTES)
