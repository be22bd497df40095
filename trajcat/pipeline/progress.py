"""Progress of long work, on standard error: a bar on a terminal, else a log line now and then."""

import logging
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")
_LOG_INTERVAL_S = 5.0
log = logging.getLogger(__name__)


def progress(
    items: Iterable[T], total: int, description: str, size: Callable[[T], int] = lambda _: 1
) -> Iterator[T]:
    """The items, unchanged. Their sizes add up to `total`."""
    if total > 1 and sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(escape(description), total=total)
            for item in items:
                yield item
                bar.advance(task, size(item))
        return
    done, last_s = 0, time.monotonic()
    for item in items:
        yield item
        done += size(item)
        if time.monotonic() - last_s > _LOG_INTERVAL_S and done < total:
            last_s = time.monotonic()
            log.info("%s: %d%%", description, 100 * done // total)
