"""A chunk that takes long tells how far it is, and so learns when to stop."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from contextvars import ContextVar

from trajcat.spelling import holding

# It hears the share that is done, or 0 for no news. It raises to end the work.
Watcher = Callable[[float], object]
_watcher: ContextVar[Watcher] = ContextVar("watcher", default=lambda share: None)


def watcher() -> Watcher:
    """That of this thread's chunk. Other threads may call it."""
    return _watcher.get()


def watched_by(hear: Watcher) -> AbstractContextManager[Watcher]:
    return holding(_watcher, hear)
