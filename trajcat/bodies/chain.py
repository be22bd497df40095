"""A body in SPK kernels, reached by a chain of segments: the Earth from its barycentre, that from the origin."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from trajcat.bodies.body import Body, Spans, covers, show_spans
from trajcat.bodies.naif import BARYCENTRE, SUN
from trajcat.bodies.spk import SpkSegment
from trajcat.errors import InputError
from trajcat.models.arrays import Dates, Floats
from trajcat.models.time import days_since_j2000
from trajcat.remarks import remark
from trajcat.spelling import o

Segments = Mapping[int, Sequence[SpkSegment]]  # by NAIF id; a later segment overrides an earlier


@dataclass(frozen=True)
class KernelBody(Body):
    naif_id: int
    segments: Segments
    own_spans: Spans  # the dates that need no spare segment

    @classmethod
    def of(cls, name: str, naif_id: int, segments: Segments, spare: Segments) -> "KernelBody":
        """The spare segments, of DE440, serve on the dates that the others leave."""
        used = [*_chain(segments, naif_id, ()), *_chain(segments, SUN, ())]
        for segment in used:
            segment.check()
        sources = tuple(dict.fromkeys(segment.source for segment in used))
        filled = {key: [*spare.get(key, ()), *each] for key, each in segments.items()}
        own_spans, spans = (overlap(_spans(each, naif_id), _spans(each, SUN)) for each in (segments, filled))
        if not spans:
            names = " and ".join(source.name for source in sources)
            raise InputError(f"{names} share no dates for {name} and the Sun. Check {o.kernel}.")
        return cls(name, sources, spans, naif_id, filled, own_spans)

    @property
    def coverage(self) -> str:
        if self.spans == self.own_spans:
            return super().coverage
        names = dict.fromkeys([*(source.name for source in self.sources), "de440.bsp"])
        return f"{' and '.join(names)} ({show_spans(self.spans)})"

    def caution(self, dates: Dates) -> None:
        days = days_since_j2000(dates)
        if self.spans != self.own_spans and not covers(self.own_spans, days.min(), days.max()):
            remark(
                f"The kernels lead from the Sun to {self.name} only for {show_spans(self.own_spans) or 'no date'}. "
                "On other dates, DE440 gives the Sun and the planets.",
                is_warning=False,
            )

    def states(self, tdb_days: Floats) -> Floats:
        return self._barycentric(self.naif_id, tdb_days) - self._barycentric(SUN, tdb_days)

    def barycentric(self, tdb_days: Floats) -> Floats:
        return self._barycentric(self.naif_id, tdb_days)

    def _barycentric(self, naif_id: int, tdb_days: Floats) -> Floats:
        states = np.zeros((6, len(tdb_days)))
        if naif_id == BARYCENTRE:
            return states
        left = np.ones(len(tdb_days), bool)
        for segment in reversed(self.segments[naif_id]):
            here = left & (segment.first_day <= tdb_days) & (tdb_days <= segment.last_day)
            if here.all():
                return segment.states(tdb_days) + self._barycentric(segment.center, tdb_days)
            if here.any():
                states[:, here] = segment.states(tdb_days[here]) + self._barycentric(
                    segment.center, tdb_days[here]
                )
                left &= ~here
        if left.any():  # a series would be extrapolated without a word
            raise InputError(
                f"A date for {self.name} is outside {self.coverage}. Give {self.longer_ephemeris}."
            )
        return states


def overlap(first: Spans, second: Spans) -> Spans:
    pairs = ((max(a[0], b[0]), min(a[1], b[1])) for a in first for b in second)
    return [(start, end) for start, end in pairs if start <= end]


def _chain(segments: Segments, naif_id: int, above: tuple[int, ...]) -> Iterator[SpkSegment]:
    if naif_id == BARYCENTRE:
        return
    if naif_id in above or naif_id not in segments:
        raise InputError(
            f"The kernels do not lead from body {naif_id} to the Sun. Add the {o.kernel} that holds it."
        )
    yield from segments[naif_id]
    for center in {segment.center for segment in segments[naif_id]}:
        yield from _chain(segments, center, (*above, naif_id))


def _spans(segments: Segments, naif_id: int) -> Spans:
    if naif_id == BARYCENTRE:
        return [(-np.inf, np.inf)]
    centers = {center: _spans(segments, center) for center in {s.center for s in segments[naif_id]}}
    parts = (
        span for s in segments[naif_id] for span in overlap([(s.first_day, s.last_day)], centers[s.center])
    )
    return reduce(_extended, sorted(parts), [])


def _extended(spans: Spans, span: tuple[float, float]) -> Spans:
    if spans and span[0] <= spans[-1][1]:
        return [*spans[:-1], (spans[-1][0], max(spans[-1][1], span[1]))]
    return [*spans, span]
