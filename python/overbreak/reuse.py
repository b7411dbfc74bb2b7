"""Work that one case of a study leaves for the next: profiles, meshes, factored matrices and places to sample.

What is kept is exactly what building it again would give, so no result depends on the cases that came before. Each
thread has its own shelf, which holds only the latest few things of each kind. Outside `reusing`, nothing is kept.
"""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

T = TypeVar("T")

CURVES_KEPT = 16  # enough for the walls, designs, rings and zones of one case


class _Shelf(threading.local):
    def __init__(self) -> None:
        self.repeats = 0  # 0 outside `reusing`
        self.typical: Any = None
        self.by_kind: dict[str, list[tuple[Any, Any]]] = {}  # keys and things, the latest used last


_shelf = _Shelf()


@contextmanager
def reusing(repeats: int = 1, typical: Any = None) -> Iterator[None]:
    """Within this, work is kept and reused.

    `repeats` is how many cases in a row differ only in their loading, and `typical` is the problem of one of them.
    """
    before = _shelf.repeats, _shelf.typical
    _shelf.repeats, _shelf.typical = repeats, typical
    try:
        yield
    finally:
        _shelf.repeats, _shelf.typical = before


def expected_repeats() -> int:
    """How many cases will share this one's matrices, itself included."""
    return max(_shelf.repeats, 1)


def typical_problem() -> Any:
    """The problem whose refined mesh this case should start from, or None."""
    return _shelf.typical


def forget() -> None:
    """Free all that this thread has kept."""
    _shelf.by_kind.clear()


def reused(kind: str, key: Any, build: Callable[[], T], keep: int = 1) -> T:
    """What `build` gives, which must depend on `key` alone. None stands for a fault, and is not kept."""
    if not _shelf.repeats:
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


def reused_curve(inputs: Any, build: Callable[[], T]) -> T:
    """As `reused`, for inputs that may hold arrays. They are compared byte for byte."""
    if not _shelf.repeats:
        return build()
    try:
        key = pickle.dumps(inputs)
    except (pickle.PicklingError, TypeError, AttributeError):
        return build()
    return reused("curve", key, build, CURVES_KEPT)
