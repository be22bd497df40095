"""Spreading work over the cores. The kernel releases the GIL, so threads are enough."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from trajcat.errors import InputError

A = TypeVar("A")
R = TypeVar("R")


def thread_count() -> int:
    """TRAJCAT_THREADS, or else every core that this process may use."""
    if chosen := os.environ.get("TRAJCAT_THREADS"):
        if not (chosen.isdecimal() and int(chosen) > 0):
            raise InputError(
                f"TRAJCAT_THREADS is {chosen!r}. Set it to a whole number above zero, or unset it."
            )
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parallel_map(function: Callable[[A], R], items: Iterable[A]) -> list[R]:
    items = list(items)
    threads = min(thread_count(), len(items))
    if threads <= 1:
        return [function(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def slices(count: int, size: int) -> list[slice]:
    """Cut `count` items into slices of at most `size`, and at least one item."""
    size = max(size, 1)
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
