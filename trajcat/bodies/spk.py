"""SPK files. jplephem lists their segments and maps their numbers."""

import struct
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from jplephem.daf import DAF
from jplephem.spk import build_segment

from trajcat.bodies import spice
from trajcat.bodies.source import Source
from trajcat.errors import InputError
from trajcat.inputs.text import refuse_database
from trajcat.models.arrays import Floats
from trajcat.models.chebyshev import Series
from trajcat.models.constants import DAY_S
from trajcat.models.frames import ICRF_TO_ECLIPTIC

_J2000, _ECLIPTIC_J2000 = 1, 17  # NAIF's frame codes


def current_id(naif_id: int) -> int:
    """A numbered asteroid's id in today's form: Ceres was 2000001 and is 20000001."""
    return naif_id + 18_000_000 if 2_000_000 < naif_id < 3_000_000 else naif_id


@dataclass(frozen=True)
class Segment:
    """One body's motion about a centre, over a span of days from J2000. Both have their current ids."""

    source: Source
    center: int
    target: int
    first_day: float
    last_day: float
    raw: Any

    def check(self) -> None:
        """Refuse a segment that cannot be read, and map one that can."""
        if self.raw.data_type not in (2, 3, *spice.TYPES) or self.raw.frame not in (_J2000, _ECLIPTIC_J2000):
            raise InputError(
                f"{self.source.name} gives body {self.raw.target} as SPK type {self.raw.data_type} in frame "
                f"{self.raw.frame}. Give a kernel of type 1, 2, 3, 13 or 21, in J2000 or ECLIPJ2000."
            )
        try:
            if self.raw.data_type in spice.TYPES:
                spice.check_layout(self.raw)
        except (ValueError, OverflowError, IndexError) as error:
            raise self._damaged(error) from None
        self.states(np.array([0.5 * (self.first_day + self.last_day)]))

    def states(self, tdb_days: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                states = self._in_own_frame(tdb_days)
        except (ValueError, OverflowError, ZeroDivisionError, IndexError) as error:
            raise self._damaged(error) from None
        if not np.isfinite(states).all():
            raise self._damaged("a state is not finite")
        if self.raw.frame == _ECLIPTIC_J2000:
            return np.vstack([ICRF_TO_ECLIPTIC.T @ states[:3], ICRF_TO_ECLIPTIC.T @ states[3:]])
        return states

    def _damaged(self, cause: object) -> InputError:
        return InputError(f"{self.source.name} is damaged ({cause}). Download it again.")

    def _in_own_frame(self, tdb_days: Floats) -> Floats:
        if self.raw.data_type in spice.TYPES:
            return spice.spice_states(self.source.path, self.raw, tdb_days)
        return self._series.states(tdb_days)

    @cached_property
    def _series(self) -> Series:
        """Types 2 and 3 end in four numbers that describe their records."""
        daf, end = self.raw.daf, self.raw.end_i
        first_s, span_s, length, count = daf.read_array(end - 3, end)
        numbers = np.asarray(daf.map_array(self.raw.start_i, end - 4), np.float64)  # copied if big-endian
        return Series(
            first_s, span_s, numbers.reshape(int(count), int(length)), 3 if self.raw.data_type == 2 else 6
        )


def read_segments(path: Path) -> tuple[Segment, ...]:
    """A file's segments in its own order, in which a later one overrides an earlier."""
    try:
        status = path.stat()
        return _read_segments(path.absolute(), status.st_size, status.st_mtime_ns)
    except OSError as error:
        raise InputError(f"Cannot open the kernel {path}: {error.strerror}. Check its name.") from None


@lru_cache(maxsize=32)
def _read_segments(path: Path, size: int, _modified_ns: int) -> tuple[Segment, ...]:
    truncated = InputError(
        f"The kernel {path.name} is cut short or damaged, at {size:,} bytes. Download it again."
    )
    refuse_database(path)
    with path.open("rb") as file:
        if file.read(8).rstrip() not in (b"DAF/SPK", b"NAIF/DAF"):
            raise InputError(f"{path.name} is not an SPK kernel. Give a binary .bsp file.")
    try:
        daf = DAF(path.open("rb"))  # stays open: jplephem maps it when a segment is first used
        raws = [build_segment(daf, *summary) for summary in islice(daf.summaries(), size // 40)]
    except (ValueError, IndexError, OverflowError, struct.error):
        raise truncated from None
    if not raws or 8 * max(daf.free - 1, *(raw.end_i for raw in raws)) > size:
        raise truncated
    source = Source(path)
    return tuple(
        Segment(
            source,
            current_id(raw.center),
            current_id(raw.target),
            raw.start_second / DAY_S,
            raw.end_second / DAY_S,
            raw,
        )
        for raw in raws
    )
