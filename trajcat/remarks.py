"""What a user should know of a result. A remark goes to the log, and travels in the result's `attrs`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from trajcat.spelling import spell

_kept: ContextVar[list[str] | None] = ContextVar("kept", default=None)
_is_muted = ContextVar("is_muted", default=False)
log = logging.getLogger(__name__)


def remark(text: str, is_warning: bool = True) -> None:
    text, kept = spell(text), _kept.get()
    if _is_muted.get() or text in (kept or ()):
        return
    log.log(logging.WARNING if is_warning else logging.INFO, "%s", text)
    if kept is not None:
        kept.append(text)


@contextmanager
def keeping() -> Iterator[list[str]]:
    """The remarks of this call alone, whatever the user's other threads are doing."""
    kept: list[str] = []
    token = _kept.set(kept)
    try:
        yield kept
    finally:
        _kept.reset(token)


@contextmanager
def muted() -> Iterator[None]:
    token = _is_muted.set(True)
    try:
        yield
    finally:
        _is_muted.reset(token)
