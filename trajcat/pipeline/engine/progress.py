"""Progress of long work: a bar on a terminal or in a notebook, else a log line now and then."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock
from typing import Any, TypeVar

T = TypeVar("T")
Reach = Callable[[float], object]  # takes how much is done so far, from any thread
_LOG_INTERVAL_S, _BAR = 5.0, "{desc}: {percentage:.0f}% |{bar}| {remaining}"
log = logging.getLogger(__name__)


def progress(
    items: Iterable[T], total: int, description: str, size: Callable[[T], int] = lambda _: 1
) -> Iterator[T]:
    """The items, unchanged. Their sizes add up to `total`."""
    with meter(total, description) as reach:
        done = 0
        for item in items:
            yield item
            reach(done := done + size(item))


@contextmanager
def meter(total: int, description: str, is_slow: bool = False) -> Iterator[Reach]:
    """A terminal shows nothing for a total of one, unless that is slow."""
    if _in_notebook() or ((total > 1 or is_slow) and sys.stderr.isatty()):
        place = {"file": _Cell(), "ascii": False} if _in_notebook() else {"leave": False}
        with _bar_type()(desc=description, total=total, bar_format=_BAR, miniters=0, **place) as bar:
            yield lambda done: bar.update(max(done - bar.n, 0))
        return
    start_s = told_s = time.monotonic()

    def reach(done: float) -> None:
        nonlocal told_s
        if 0 < done < total and (now_s := time.monotonic()) - told_s > _LOG_INTERVAL_S:
            told_s, left_s = now_s, (now_s - start_s) * (total - done) / done
            left = f"{left_s:.0f} s" if left_s < 100 else f"{left_s / 60:.0f} min"
            log.info("%s: %d%%, about %s left", description, 100 * done // total, left)

    yield reach


def tell(message: str) -> None:
    """Say what long work is about to do. A notebook shows no such log line unless its user has asked for them."""
    log.info("%s", message)
    if _in_notebook() and not log.isEnabledFor(logging.INFO):
        _Cell().write(message)


class _Cell:
    """A line of a notebook's output that is written again in its place, so it needs no widgets."""

    def __init__(self) -> None:
        self._line = sys.modules["IPython"].display.display({"text/plain": ""}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        if text.strip():
            self._line.update({"text/plain": text.strip()}, raw=True)


@cache
def _bar_type() -> Any:
    """tqdm's own starts a thread that stays, and makes a lock that settles how the user's processes are started."""
    from tqdm import tqdm

    bar: Any = type("Bar", (tqdm,), {"monitor_interval": 0})
    bar.set_lock(RLock())
    return bar


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")
