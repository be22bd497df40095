"""A search before any work: its settled limits, and the legs that it will solve."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import floor, inf, sqrt
from typing import NamedTuple

import numpy as np

from trajcat.errors import InputError
from trajcat.models.arrays import Floats, Ints
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN
from trajcat.models.hyperbola import burn_km_s
from trajcat.models.time import as_dates, days_since_j2000, iso
from trajcat.models.tours.legs import dates_of, period_days
from trajcat.models.tours.limits import Limits, Span
from trajcat.models.tours.mission import Mission, Stop
from trajcat.models.vectors import cross, dot, length

_SHORTEST_LEG_DAYS, _LONGEST_LEG_DAYS, _LONGEST_RETURN_DAYS = 30.0, 900.0, 1200.0
_FASTEST_CROSSING_KM_S = 30.0
_DETOUR_DAYS, _LONGEST_FLIGHT_DAYS = 1900.0, 5500.0
_FLYBY_VINF_KM_S = 20.0
_BURNS_KM_S = 1.25  # the default allowance for all burns between launch and arrival
_ROUNDING = 1e-9  # of a step


class Hop(NamedTuple):
    """The bodies of a leg, by their places in the mission's stops."""

    origin: int
    target: int
    is_last: bool


class Slot(NamedTuple):
    """The legs that may follow so many flybys. Dates are counted in steps from the first launch."""

    flybys: int
    hop: Hop
    starts: range
    steps: range  # the lengths of the legs
    last_end: int


class Orbit(NamedTuple):
    perihelion_km: float
    size_km: float
    aphelion_km: float


@dataclass(frozen=True)
class Plan:
    mission: Mission
    first_launch: np.datetime64
    last_launch: np.datetime64
    limits: Limits = Limits()  # noqa: RUF009

    def __post_init__(self) -> None:
        if self.last_launch < self.first_launch:
            raise InputError(
                f"The last launch, {iso(self.last_launch)}, is before the first, {iso(self.first_launch)}. "
                "Give the earlier date first."
            )
        each = self.limits.each_leg_days
        if each is not None and not (self.mission.is_sequence and len(each) == self.flyby_count + 1):
            raise InputError(f"{len(each)} ranges of days need a fixed sequence of {len(each)} legs.")
        if not self.slots(range(1)):
            raise InputError(
                f"No route fits in {self.max_flight_days:g} days, with legs of whole steps of "
                f"{self.limits.step_days:g} days within their ranges.\nAllow a longer flight, or shorter legs."
            )

    @cached_property
    def launch_days(self) -> Span:
        return Span(*days_since_j2000(as_dates([self.first_launch, self.last_launch])).tolist())

    @property
    def launch_count(self) -> int:
        return self.whole_steps(self.launch_days.high - self.launch_days.low) + 1

    @property
    def last_arrival(self) -> np.datetime64:
        """Every body needs states from the first launch up to this date, and for a day more at each end."""
        return np.datetime64(dates_of(np.array([self.launch_days.high + self.max_flight_days]))[0])

    @property
    def flyby_count(self) -> int:
        return len(self.mission.via) if self.mission.is_sequence else self.limits.max_flybys

    @cached_property
    def max_flight_days(self) -> float:
        """By default, Hohmann's time and five years for flybys; or all that the given ranges allow."""
        limits = self.limits
        if limits.max_flight_days is not None:
            return limits.max_flight_days
        if limits.each_leg_days:
            return sum(span.high for span in limits.each_leg_days)
        if limits.leg_days and limits.last_leg_days:
            return self.flyby_count * limits.leg_days.high + limits.last_leg_days.high
        return float(min(round(self._hohmann_days(self._direct) + _DETOUR_DAYS), _LONGEST_FLIGHT_DAYS))

    @property
    def max_flyby_vinf_km_s(self) -> float:
        given = self.limits.max_flyby_vinf_km_s
        return _FLYBY_VINF_KM_S + self.limits.max_flyby_dv_km_s if given is None else given

    @cached_property
    def max_dv_km_s(self) -> float:
        """By default, the greatest launch, an allowance for burns, and a capture from 2 km/s above Hohmann's V∞."""
        if self.limits.max_dv_km_s is not None:
            return self.limits.max_dv_km_s
        ends = self.mission.ends
        start, end = (self._orbits[body].size_km for body in self._direct[:2])
        vinf_km_s = abs(1 - sqrt(2 * start / (start + end))) * sqrt(GM_SUN / end) + 2
        capture_km_s = burn_km_s(ends.capture, vinf_km_s**2) if ends.capture else 0.0
        return float(burn_km_s(ends.parking, self.limits.max_c3_km2_s2) + _BURNS_KM_S + capture_km_s)

    def leg_days(self, flybys: int, hop: Hop) -> Span:
        """The range of a leg that follows so many flybys."""
        limits = self.limits
        if limits.each_leg_days:
            return limits.each_leg_days[flybys]
        if given := limits.last_leg_days if hop.is_last else limits.leg_days:
            return given
        inner, outer = sorted((self._orbits[hop.origin], self._orbits[hop.target]))
        crossing_days = (outer.perihelion_km - inner.aphelion_km) / (_FASTEST_CROSSING_KM_S * DAY_S)
        longest = _LONGEST_RETURN_DAYS if hop.origin == hop.target else _LONGEST_LEG_DAYS
        if hop.origin != hop.target:
            longest = max(longest, round(1.5 * self._hohmann_days(hop)))
        return Span(max(round(crossing_days), _SHORTEST_LEG_DAYS), longest)

    def whole_steps(self, days: float) -> int:
        return floor(days / self.limits.step_days + _ROUNDING)

    def days_at(self, steps: Ints) -> Floats:
        return self.launch_days.low + steps * float(self.limits.step_days)

    def windows_of(self, launches: Ints | Floats) -> Ints:
        return (launches * self.limits.step_days / self.limits.window_days + _ROUNDING).astype(np.int64)

    def slots(self, launches: range) -> list[Slot]:
        """Every leg that a route from these launches could have in the time."""
        last_end = launches[-1] + self.whole_steps(self.max_flight_days)
        to_go: dict[tuple[int, int], float] = {}  # the least steps to the target, by flybys made and body
        choices = []
        for flybys in reversed(range(self.flyby_count + 1)):
            for hop in self._hops(flybys):
                low, high = self.leg_days(flybys, hop)
                steps = range(
                    max(-self.whole_steps(-low), 1), self.whole_steps(min(high, self.max_flight_days)) + 1
                )
                after = 0 if hop.is_last else to_go.get((flybys + 1, hop.target), inf)
                if steps and after < inf:
                    to_go[flybys, hop.origin] = min(to_go.get((flybys, hop.origin), inf), steps[0] + after)
                    choices.append((flybys, hop, steps, last_end - int(after)))

        reached, slots = {(0, self._direct.origin): launches}, []
        for flybys, hop, steps, last in reversed(choices):
            there = reached.get((flybys, hop.origin), range(0))
            if starts := range(there.start, min(there.stop, last - steps[0] + 1)):
                slots.append(Slot(flybys, hop, starts, steps, last))
                if not hop.is_last:
                    ends = range(starts[0] + steps[0], min(starts[-1] + steps[-1], last) + 1)
                    reached[flybys + 1, hop.target] = hull(reached.get((flybys + 1, hop.target), ends), ends)
        return slots

    def _hops(self, flybys: int) -> Iterator[Hop]:
        mission = self.mission
        via = [mission.number_of(stop.name) for stop in mission.via]
        if mission.is_sequence:
            bodies = [self._direct.origin, *via, self._direct.target]
            yield Hop(bodies[flybys], bodies[flybys + 1], flybys == len(via))
            return
        for origin in sorted(set(via)) if flybys else [self._direct.origin]:
            yield Hop(origin, self._direct.target, True)
            yield from (Hop(origin, target, False) for target in sorted(set(via)))

    @property
    def _direct(self) -> Hop:
        return Hop(0, self.mission.number_of(self.mission.target.name), True)

    @cached_property
    def _orbits(self) -> list[Orbit]:
        return [_orbit_of(stop, self.launch_days.low) for stop in self.mission.stops]

    def _hohmann_days(self, hop: Hop) -> float:
        size_km = (self._orbits[hop.origin].size_km + self._orbits[hop.target].size_km) / 2
        return float(period_days(np.array(size_km))) / 2


def hull(first: range, second: range) -> range:
    return range(min(first.start, second.start), max(first.stop, second.stop))


def _orbit_of(stop: Stop, day: float) -> Orbit:
    """The osculating orbit. A comet's size is no more than its distance now, or than 6 au if it is nearer."""
    position, velocity = np.split(stop.states(np.array([day])), 2)
    radius, momentum = length(position).item(), length(cross(position, velocity)).item()
    alpha, p = 2 / radius - dot(velocity, velocity).item() / GM_SUN, momentum**2 / GM_SUN
    e = sqrt(max(1 - p * alpha, 0))
    size, aphelion = (1 / alpha, (1 + e) / alpha) if alpha > 0 else (inf, inf)
    return Orbit(p / (1 + e), min(size, max(radius, 6 * AU_KM)), aphelion)
