"""A chunk that takes long tells how far it is, and so learns when to stop."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[
    [float], object
]  # hears the share that is done, or 0 for no news. It raises to end the work
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def watcher() -> Watcher:
    """That of this thread's chunk. Other threads may call it."""
    return _watcher.get() or (lambda share: None)


@contextmanager
def watched_by(hear: Watcher) -> Iterator[None]:
    token = _watcher.set(hear)
    try:
        yield
    finally:
        _watcher.reset(token)
