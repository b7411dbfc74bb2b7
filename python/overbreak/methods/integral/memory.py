"""Arrays that are kept for later, up to a number of bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar, cast


class Sized(Protocol):
    """Anything that knows its memory."""

    @property
    def nbytes(self) -> int:
        """In bytes."""


Thing = TypeVar("Thing", bound=Sized)


class Memory:
    """It forgets first what was used longest ago. Threads may share it, and it pickles empty."""

    def __init__(self, max_bytes: float) -> None:
        self._max_bytes = max_bytes
        self._things: OrderedDict[Hashable, Sized] = OrderedDict()
        self._last_rounds: dict[Hashable, int] = {}  # in which each was used
        self._round = 0
        self._nbytes = 0
        self._lock = threading.Lock()

    def recall(self, key: Hashable, build: Callable[[], Thing]) -> Thing:
        """The thing under a key, which must hold all that `build` depends on."""
        with self._lock:
            if key in self._things:
                self._things.move_to_end(key)
                self._last_rounds[key] = self._round
                return cast("Thing", self._things[key])
        thing = build()
        with self._lock:
            if self._things.setdefault(key, thing) is thing:
                self._last_rounds[key] = self._round
                self._nbytes += thing.nbytes
            while self._nbytes > self._max_bytes:
                self._forget_oldest()
        return thing

    def next_round(self, rounds_kept: int) -> None:
        """Begin another round of work, and forget what none of so many before it has used."""
        with self._lock:
            self._round += 1
            while self._things and self._last_rounds[next(iter(self._things))] < self._round - rounds_kept:
                self._forget_oldest()

    def _forget_oldest(self) -> None:
        key, thing = self._things.popitem(last=False)
        del self._last_rounds[key]
        self._nbytes -= thing.nbytes

    def clear(self) -> None:
        """Forget all."""
        with self._lock:
            self._things.clear()
            self._last_rounds.clear()
            self._nbytes = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return Memory, (self._max_bytes,)
