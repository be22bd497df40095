"""A path about the Sun: its events, and a conic from each to the next. All is heliocentric, on ICRF axes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from math import nan
from typing import Literal

import numpy as np

from trajcat.models.arrays import Dates, Floats
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.time import days_between

States = Callable[[Dates], Floats]  # positions in km above velocities in km/s, (6, n)


@dataclass(frozen=True)
class Event:
    """The probe meets a body. Its excess velocities, (3, n), are zero on a side where it is at rest there."""

    kind: Literal["launch", "flyby", "burn", "arrival"]
    dates: Dates
    body: States
    incoming_km_s: Floats
    outgoing_km_s: Floats
    altitude_km: float = nan  # of a flyby

    @cached_property
    def _body_states(self) -> Floats:
        return self.body(self.dates)

    @property
    def position_km(self) -> Floats:
        return self._body_states[:3]

    @property
    def body_km_s(self) -> Floats:
        return self._body_states[3:]

    @property
    def onward_km_s(self) -> Floats:
        """The probe's velocity just after."""
        return self.body_km_s + self.outgoing_km_s


@dataclass(frozen=True)
class Trajectory:
    """One path, or n side by side that have the same kinds of event."""

    events: tuple[Event, ...]

    @property
    def launch(self) -> Event:
        return self.events[0]

    @property
    def arrival(self) -> Event:
        return self.events[-1]

    def states_on(self, dates: Dates) -> Floats:
        """One path on many dates, or each on its own; NaN before its launch and after its last arrival.

        Between an arrival and the next launch, the probe stays with its body.
        """
        from trajcat.models.propagator import propagate  # a picture needs no Numba

        states = np.full((6, len(dates)), np.nan)
        for event, following in zip(self.events, self.events[1:], strict=False):
            on_leg = (event.dates <= dates) & (dates <= following.dates)
            if event.kind == "arrival":
                states[:, on_leg] = event.body(dates[on_leg])
            else:
                seconds = np.where(on_leg, days_between(event.dates, dates) * DAY_S, 0)
                flown = propagate(GM_SUN, event.position_km, event.onward_km_s, seconds)
                states[:, on_leg] = np.vstack(flown)[:, on_leg]
        return states
