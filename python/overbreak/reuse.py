"""Work that one case of a study leaves for the next: profiles, meshes, solved cases and places to sample.

What is kept is exactly what building it again would give, so no result depends on the cases that came before. Each
thread has its own shelf, which holds only the latest few things of each kind. Outside `reusing`, nothing is kept.
"""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar, cast

T = TypeVar("T")

CURVES_KEPT = 16  # enough for the walls, designs, rings and zones of one case


@dataclass(frozen=True, eq=False)
class Peers:
    """The cases of a study that differ from one another only in their loading."""

    count: int
    problems: Callable[[], list[Any]]  # builds those of a few of them, spread over their range


class _Shelf(threading.local):
    def __init__(self) -> None:
        self.is_open = False
        self.peers: Peers | None = None
        self.by_kind: dict[str, list[tuple[Any, Any]]] = {}  # keys and things, the latest used last


_shelf = _Shelf()


@contextmanager
def reusing(peers: Peers | None = None) -> Iterator[None]:
    """Within this, work is kept and reused. `peers` are those of the case that is solved."""
    before = _shelf.is_open, _shelf.peers
    _shelf.is_open, _shelf.peers = True, peers
    try:
        yield
    finally:
        _shelf.is_open, _shelf.peers = before


def current_peers() -> Peers | None:
    """Those that `reusing` was given."""
    return _shelf.peers


def forget() -> None:
    """Free all that this thread has kept."""
    _shelf.by_kind.clear()


def reused(kind: str, key: Any, build: Callable[[], T], keep: int = 1) -> T:
    """What `build` gives, which must depend on `key` alone. None stands for a fault, and is not kept."""
    if not _shelf.is_open:
        return build()
    kept = _shelf.by_kind.setdefault(kind, [])
    for place, (known, thing) in enumerate(kept):
        if known == key:
            kept.append(kept.pop(place))
            return cast(T, thing)
    while len(kept) >= keep:  # first, so that the old and the new are never both in memory
        del kept[0]
    built = build()
    if built is not None:
        kept.append((key, built))
    return built


def reused_by_bytes(kind: str, inputs: Any, build: Callable[[], T], keep: int = 1) -> T:
    """As `reused`, for inputs that may hold arrays. They are compared byte for byte."""
    if not _shelf.is_open:
        return build()
    try:
        key = pickle.dumps(inputs)
    except (pickle.PicklingError, TypeError, AttributeError):
        return build()
    return reused(kind, key, build, keep)


def reused_curve(inputs: Any, build: Callable[[], T]) -> T:
    """A profile, or anything else of which a case has one for each curve."""
    return reused_by_bytes("curve", inputs, build, CURVES_KEPT)
