"""Whether the disk and the memory can hold a job. Estimates are rough, so only a plain lack is refused."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from trajcat.columns.registry import TABLES
from trajcat.db.footprint import Footprint, show_bytes
from trajcat.errors import DatabaseError, OutOfMemory
from trajcat.spelling import o

FEWER_ROWS = f"Ask for fewer rows, with {o.max_c3}, longer steps or narrower ranges"
_LEAST_OF_ESTIMATE = 0.7  # no job that was measured took a smaller share of its estimate
_ALWAYS_FITS_BYTES = 50_000_000
CGROUPS = Path("/sys/fs/cgroup")


def stored_bytes(row_counts: Mapping[str, float], footprint: Footprint) -> int:
    return round(sum(count * footprint.row_bytes(TABLES[name]) for name, count in row_counts.items()))


def require_disk(what: str, size_bytes: float, free_bytes: int | None) -> None:
    if free_bytes is not None and _LEAST_OF_ESTIMATE * size_bytes > free_bytes:
        raise DatabaseError(
            f"{what} would take about {show_bytes(size_bytes)}, and the disk has {show_bytes(free_bytes)} free.\n"
            f"{FEWER_ROWS}; or make room, or name another place with {o.db}."
        )


def require_memory(what: str, size_bytes: float, way_out: str) -> None:
    if size_bytes > _ALWAYS_FITS_BYTES and size_bytes > (free_bytes := free_memory_bytes()):
        raise OutOfMemory(
            f"{what} would take about {show_bytes(size_bytes)} of memory, and {show_bytes(free_bytes)} is free.\n"
            f"{way_out}"
        )


def free_memory_bytes() -> int:
    """What the machine has free, or less where this process or its container has a limit."""
    import psutil

    swap_bytes, process = psutil.swap_memory().free, psutil.Process()
    room = [
        psutil.virtual_memory().available + swap_bytes,
        *(free + swap_bytes for free in _container_room()),
    ]
    if hasattr(process, "rlimit"):
        used = process.memory_info()
        for limit, used_bytes in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (most := process.rlimit(limit)[0]) != psutil.RLIM_INFINITY:
                room.append(most - used_bytes)
    return max(int(min(room)), 0)


def _container_room() -> Iterator[int]:
    """Under each of Linux's control groups that holds this process, in either version. Its file cache is free."""
    versions = ((CGROUPS, "memory.max", "anon"), (CGROUPS / "memory", "memory.limit_in_bytes", "total_rss"))
    with suppress(OSError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            group = Path(line.split(":", 2)[2].lstrip("/"))
            for root, limit, in_use in versions:
                for folder in (root / each for each in (group, *group.parents)):
                    with suppress(OSError, ValueError, KeyError):  # no such group, or no limit
                        counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                        yield int((folder / limit).read_text()) - int(counts[in_use])
