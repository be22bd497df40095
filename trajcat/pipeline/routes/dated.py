"""A route as the user gives it: its stops with their dates, its burns and its stays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Dates
from trajcat.models.time import as_dates, iso
from trajcat.models.tours.routes.legs import DSM_SHARES
from trajcat.pipeline.engine.bodies import Bodies, find_bodies
from trajcat.pipeline.engine.request import BodyOptions
from trajcat.pipeline.routes.typed import DSM, Call
from trajcat.spelling import o


@dataclass(frozen=True)
class Dated:
    """A body that is stayed with is two stops, and the stay is the leg between them. Legs count from 0."""

    names: Sequence[str]
    dates: Dates
    dsms: Mapping[int, np.datetime64 | None] = field(default_factory=dict)
    stays: Sequence[int] = ()

    @classmethod
    def of(cls, calls: Sequence[Call]) -> Self:
        if len(calls) < 2 or DSM in (calls[0].name, calls[-1].name):
            raise InputError(
                "A tour starts at a body and ends at one. "
                "Write it like earth@2024-10-14 mars@2025-03-01 earth@2026-12-03 jupiter@2030-04-11."
            )
        if end := next((call for call in (calls[0], calls[-1]) if call.until), None):
            raise InputError(
                f"A stay lies between two legs, and {end} is an end of the route. Give it one date."
            )
        stops, stays, dsms = list[Call](), list[int](), dict[int, np.datetime64 | None]()
        for call in calls:
            if call.name != DSM:
                stays += [len(stops)] if call.until else []
                stops += [Call(call.name, date) for date in call.dates]
            elif len(stops) - 1 in dsms:
                raise InputError("A leg can hold one burn. Give a body between the two, or leave one out.")
            else:
                dsms[len(stops) - 1] = as_dates(call.date)[0] if call.date else None
        route = cls([stop.name for stop in stops], as_dates([stop.dates[0] for stop in stops]), dsms, stays)
        route._require_order()
        return route

    def bodies(self, given: BodyOptions) -> Bodies:
        bodies = find_bodies(given.but(origin=self.names[0]), self.names[-1], self.names[1:-1], o.events)
        if planet := next((body.name for leg in self.stays if (body := bodies.via[leg - 1]).planet), None):
            raise InputError(
                f"A route can stay only with a comet or asteroid. For a stay at {planet}, use round-trips."
            )
        return bodies

    def require_states(self, bodies: Bodies) -> None:
        for body, date in zip((bodies.origin, *bodies.via, bodies.target), self.dates, strict=True):
            body.require(as_dates(date), "An event", "Choose another date")

    def _require_order(self) -> None:
        dates, dsms, events = self.dates, self.dsms, []
        for leg, name in enumerate(self.names):
            events.append((name, dates[leg]))
            if (date := dsms.get(leg)) is not None:
                events.append(("the burn", date))
        for (before, earlier), (name, date) in pairwise(events):
            if not date > earlier:
                raise InputError(
                    f"The date of {name}, {iso(date)}, is not after that of {before}, {iso(earlier)}. "
                    "Give the events in the order of flight."
                )
        for leg, date in dsms.items():
            earliest, latest = (dates[leg] + share * (dates[leg + 1] - dates[leg]) for share in DSM_SHARES)
            if date is not None and not earliest <= date <= latest:
                raise InputError(
                    f"A burn on {iso(date)} is too near a body to be in deep space. "
                    f"Give a date from {iso(earliest)[:16]} to {iso(latest)[:16]}."
                )
