"""Routes in hand: one, or one for each day of a launch period. All that follows a choice takes these."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import nan
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from trajcat.models.frames import Frame
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.routes.ends import conics_of

if TYPE_CHECKING:
    from trajcat.models.tours.mission import Mission


@dataclass(frozen=True)
class Routes:
    rows: pd.DataFrame  # one for each, with its dates, its asymptotes and its costs
    origin: str
    target: str
    frame: Frame
    find_bodies: Callable[[], Bodies]  # not before they are needed: a liftoff needs no ephemeris
    # Of each, as in `tour_events`. One conic follows from its row alone.
    event_rows: Sequence[pd.DataFrame] = ()
    least_periapsis_km: Mapping[str, float] = field(default_factory=dict)  # at each planet that is passed

    @classmethod
    def of_events(
        cls, rows: pd.DataFrame, event_rows: Sequence[pd.DataFrame], bodies: Bodies, mission: "Mission"
    ) -> Self:
        lowest_km = {stop.name: stop.least_periapsis_km for stop in mission.via if stop.gm}
        return cls(
            rows, bodies.origin.name, bodies.target.name, bodies.frame, lambda: bodies, event_rows, lowest_km
        )

    @cached_property
    def bodies(self) -> Bodies:
        return self.find_bodies()

    @cached_property
    def ends(self) -> pd.DataFrame:
        """The rows, with the columns that every study copies. A lone route is a period of no length."""
        launch_date = self.rows.launch_date
        usual: dict[str, Any] = {"transfer_type": None, "branch": None, "transfer_angle_deg": nan}
        usual |= {"length_days": 0, "open_date": launch_date, "close_date": launch_date}
        return self.rows.assign(**{name: each for name, each in usual.items() if name not in self.rows})

    @cached_property
    def trajectories(self) -> list[Trajectory]:
        if self.event_rows:
            from trajcat.pipeline.routes.rows import trajectory_from  # slow to import

            return [self._with_true_stays(trajectory_from(rows), rows) for rows in self.event_rows]
        ends = self.bodies.origin.states_on, self.bodies.target.states_on
        return [conics_of(self.rows.iloc[[n]], self.frame, *ends) for n in range(len(self.rows))]

    def _with_true_stays(self, path: Trajectory, rows: pd.DataFrame) -> Trajectory:
        """Events alone would keep a small body on a conic, while the probe is with it."""
        events = list(path.events)
        for place in (rows.event == "rendezvous").to_numpy().nonzero()[0]:
            body = next(body for body in self.bodies.via if body.name == rows.body.iloc[place])
            events[place] = replace(events[place], body=body.states_on)
        return Trajectory(tuple(events))

    def stops_of(self, which: int) -> list[str | None]:
        """The body of each event of one route; None at a burn in deep space."""
        if not self.event_rows:
            return [self.origin, self.target]
        return [None if pd.isna(body) else body for body in self.event_rows[which].body]

    @property
    def conic_type(self) -> int | None:
        """The type that all share, if each is one conic."""
        return None if self.event_rows else int(self.rows.transfer_type.iloc[0])
