"""How far a long solve has come. A terminal shows it, and a program can listen for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from overbreak.parallel import is_one_of_many

QUIET_SECONDS = 2  # a solve that takes less shows nothing

Listener = Callable[[str], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Within this, each report goes to the listener, which may raise an exception to stop the solve."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(doing: str) -> None:
    """Say what the solve is doing now."""
    if listener := _listener.get():
        listener(doing)


@contextmanager
def shown_in_terminal() -> Iterator[None]:
    """On one line of standard error, if that is a terminal, no program is listening and no study is running."""
    if _listener.get() or is_one_of_many():
        yield
        return
    from tqdm import tqdm

    with tqdm(bar_format="{elapsed} {desc}", delay=QUIET_SECONDS, leave=False, miniters=1, disable=None) as line:

        def show(doing: str) -> None:
            line.set_description_str(doing, refresh=False)
            line.update()

        with listening(show):
            yield
