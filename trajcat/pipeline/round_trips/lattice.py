"""The dates of all round trips, which share one step."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from trajcat.errors import InputError
from trajcat.inputs.ranges import Range, count_steps, microseconds
from trajcat.models.arrays import Dates, Ints
from trajcat.models.constants import DAY_US
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.round_trips.side import INBOUND, OUTBOUND, Side
from trajcat.spelling import o

# Between them lie the outbound flight, the stay and the inbound.
LAUNCH, ARRIVAL, DEPARTURE, RETURN = EVENTS = range(4)
MAX_LEGS = 2_000_000
MAX_TRIPS = 10_000_000
MAX_COMBINATIONS = 200_000_000_000


@dataclass(frozen=True)
class TripDates:
    """Each date is counted in steps from the earliest that its event can have."""

    launch: Range[datetime]
    outbound: Range[float]
    stay: Range[float]
    inbound: Range[float]
    step: float
    max_days: float | None

    @property
    def launches(self) -> int:
        return count_steps(self.launch, self.step)

    @property
    def durations(self) -> int:
        count = sum(count_steps(span, self.step) - 1 for span in self._spans) + 1
        if self.max_days is None:
            return count
        return min(
            count, (microseconds(self.max_days) - self._offset_us(RETURN)) // microseconds(self.step) + 1
        )

    @property
    def counts(self) -> list[int]:
        """How many outbound flights, stays and return flights can be part of a trip."""
        return [min(count_steps(span, self.step), self.durations) for span in self._spans]

    @property
    def returns(self) -> int:
        return self.launches + self.durations - 1

    @property
    def _spans(self) -> tuple[Range[float], ...]:
        return self.outbound, self.stay, self.inbound

    def _offset_us(self, event: int) -> int:
        return sum(microseconds(span.low) for span in self._spans[:event])

    def dates(self, event: int, steps: Ints) -> Dates:
        offsets_us = self._offset_us(event) + microseconds(self.step) * steps
        return as_dates(as_dates(self.launch.low) + offsets_us.astype("timedelta64[us]"))

    def _all_dates(self, event: int) -> Dates:
        """From the earliest that the event can have, to the latest after the last launch."""
        steps_in_longest_parts = sum(count - 1 for count in self.counts[:event])
        steps_in_longest_trip = self.durations - 1
        return self.dates(
            event, np.arange(self.launches + min(steps_in_longest_parts, steps_in_longest_trip))
        )

    def check(self, bodies: Bodies) -> None:
        """Refuse a search that is empty or too large, or that the ephemeris does not cover."""
        if self.durations < 1:
            raise InputError(
                f"The shortest trip in these ranges takes {self._offset_us(RETURN) / DAY_US:g} days, which is over "
                f"the limit of {self.max_days:g}. Raise {o.max_days}, or allow shorter legs or stays."
            )
        outs, stays, backs = self.counts
        for what, count, limit in (
            ("legs", self.launches * outs + self.returns * backs, MAX_LEGS),
            ("trips to keep", self.launches * self.durations, MAX_TRIPS),
            ("combinations", self.launches * outs * stays * backs, MAX_COMBINATIONS),
        ):
            if count > limit:
                raise InputError(
                    f"These ranges make {count:,} {what}, and the limit is {limit:,}. Raise {o.step}, or narrow them."
                )
        shorten = "Choose other dates or shorter trips"
        for event, name in enumerate(("Launch", "Arrival", "Departure", "Return")):
            dates = self._all_dates(event)
            (bodies.target if event in (ARRIVAL, DEPARTURE) else bodies.origin).require(
                dates, name, shorten, may_end=True
            )
            bodies.earth.require(dates, name, shorten)

    def sides(self) -> list[Side]:
        """The way out, whose dates at home are the launches, and the way back, whose are the returns."""
        launches, arrivals, departures, returns = map(self._all_dates, EVENTS)
        outs, _stays, backs = self.counts
        return [
            Side(OUTBOUND, launches, arrivals, outs, *self._flights_us(self.outbound, outs)),
            Side(INBOUND, returns, departures, backs, *self._flights_us(self.inbound, backs)),
        ]

    def _flights_us(self, span: Range[float], count: int) -> tuple[int, int]:
        return microseconds(span.low), microseconds(span.low) + (count - 1) * microseconds(self.step)
