"""One route of a catalog of tours or of flybys, and its launch period."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry import COLUMNS
from trajcat.db.registry.tours import TOURS
from trajcat.errors import InputError
from trajcat.inputs.numbers import parse_days
from trajcat.inputs.ranges import parse_range
from trajcat.models.arrays import Dates
from trajcat.models.time import add_days, as_dates, days_between, iso
from trajcat.models.tours.events import Events
from trajcat.models.tours.plan import Plan
from trajcat.models.tours.polish.polisher import launch_period
from trajcat.models.windows.curves import best_period, longest_run
from trajcat.pipeline.choosing.period_rows import note_dates, worst_days
from trajcat.pipeline.choosing.periods import PERIOD_KEY, PeriodOptions, as_period
from trajcat.pipeline.choosing.requirements import Requirement
from trajcat.pipeline.choosing.selection import Selection, note_empty_costs, why_none_pass
from trajcat.pipeline.engine.route import BodyOptions, Route, own_route, stored_orbits
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.tours.queries import Routes
from trajcat.pipeline.tours.request import TourRequest
from trajcat.pipeline.tours.solved import Solved, along
from trajcat.remarks import remark

MAX_PERIOD_DAYS = 120
_MOST_MOVES = 4  # of the dates that are tried, each by the length of the period
_SLOWER_DAYS = 30.0  # by which a tour that was not polished may lengthen
_DAY = np.timedelta64(1, "D")
_UNLIMITED = 1000.0  # for what a search for flybys does not limit


@dataclass(frozen=True)
class StoredRoute:
    database: Database
    catalog: Catalog
    options: PeriodOptions
    bodies: BodyOptions

    def __post_init__(self) -> None:
        if self.options.transfer_type:
            raise InputError(
                f"{o.TRANSFER_TYPE} is for a catalog of transfers, and {self.catalog.catalog} holds "
                f"{self.catalog.kind}. Leave it out."
            )
        if (self.options.length or 0) > MAX_PERIOD_DAYS:
            raise InputError(
                f"The period of a tour may be {MAX_PERIOD_DAYS} days long at most. Lower {o.LENGTH}."
            )

    @property
    def ranked(self) -> PeriodOptions:
        return self.options.ranked_for(self.catalog)

    @cached_property
    def routes(self) -> Routes:
        return Routes(self.database, self.catalog, self.options)

    @cached_property
    def rivals(self) -> Routes:
        """All that pass, even if one is chosen by its number."""
        return Routes(self.database, self.catalog, self.options.model_copy(update={"tour": None}))

    @cached_property
    def row(self) -> pd.DataFrame:
        return self.routes.pick()

    @cached_property
    def event_rows(self) -> pd.DataFrame:
        """Those of a tour are stored, and need no ephemeris."""
        if self.catalog.kind == TOURS.name:
            return self._captured(self.routes.event_rows(self.row.tour.iloc[0]))
        return self.solved.event_rows[0]

    @cached_property
    def solved(self) -> Solved:
        """A route of `flybys` is solved again at its dates."""
        route, request = self._route, self._request
        if self.catalog.kind == TOURS.name:
            mission = request.mission(route, request.sequence is not None)
            return Solved(self.row, [self.event_rows], route, mission)
        row = self.row.iloc[0]
        dates = as_dates([row.launch_date, row.flyby_date, row.arrival_date])
        return along(route, dates, {}, request, revolutions=0)

    def period(self) -> Solved:
        """The days of the best period near the route's own launch. Each is polished with its launch held at 0h.

        A fixed arrival is the route's own.
        """
        self.options.require_a_smooth_rank()
        length, own = self.options.length or o.PERIOD_DAYS, self.solved
        request = self._request.steered_by(self.options.require)
        is_fixed = self.options.fixed_arrival
        if self.catalog.kind == TOURS.name and not own.rows.is_polished.iloc[0] and not is_fixed:
            # It was kept for being quick. With a free arrival, it would turn into the slow best of its sequence.
            quick = Requirement("flight_time_days", None, own.rows.flight_time_days.iloc[0] + _SLOWER_DAYS)
            request = request.steered_by([quick])
        # A tour that flies as long as it may cannot leave earlier for the same arrival, even on its own day at 0h.
        offsets_days = np.arange(-length, length + (2.0 if is_fixed else 1.0))
        seed, tried, found = own.events[0], set[np.datetime64](), set[np.datetime64]()
        for _ in range(_MOST_MOVES):
            middle = as_dates(pd.Timestamp(seed.date[0]).round("D"))
            dates = add_days(middle, offsets_days)
            days, found_dates = self._best_days(seed, dates, length, request)
            tried.update(dates)
            found.update(found_dates)
            at_the_end = [day for day in days.events if day.date[0] in (min(tried), max(tried))]
            if not at_the_end:  # else better days may lie beyond
                break
            seed = at_the_end[0]
        note_empty_costs(days.rows, self.options)
        note_dates(days.rows)
        self._note_cut_short(days.rows, tried - found)
        return days

    def _best_days(
        self, seed: Events, dates: Dates, length: int, request: TourRequest
    ) -> tuple[Solved, Dates]:
        """The best period among some dates, and those of the dates on which the route can leave."""
        own = self.solved
        plan = Plan(own.mission, dates[0], dates[-1], request.limits())
        for body in (own.route.origin, own.route.target, *own.route.via):
            body.require(plan.span, "A tour", f"Lower {o.LENGTH}")
        found = launch_period(plan, seed, dates, self.options.fixed_arrival)
        days = Solved.of(found, own.route, own.mission, own.rows.tour.iloc[0])
        rows = self._best_run(days.rows, dates, length)
        places = np.searchsorted(found.summary.launch_date, as_dates(rows.launch_date.to_numpy()))
        return replace(
            days, rows=rows, event_rows=[days.event_rows[place] for place in places]
        ), found.summary.launch_date

    def _note_cut_short(self, days: pd.DataFrame, lacking: set[np.datetime64]) -> None:
        """The period would move away from its worse end, if the route could leave on the day past its better one."""
        options = self.ranked
        first, last = options.score(days[options.rank].to_numpy(float))[[0, -1]]
        opens, closes = as_dates(days.launch_date.to_numpy())[[0, -1]]
        beyond = opens - _DAY if first < last else closes + _DAY
        if beyond in lacking:
            remark(
                f"On {iso(beyond)} this route was not found within the limits of {self.catalog.catalog}, "
                "so wider limits or another tour may give a better period."
            )

    def period_rows(self, is_daily: bool) -> pd.DataFrame:
        """A row for each day; or one row, with the values of the worst day."""
        days = self.period().rows.drop(columns=[] if self.catalog.kind == TOURS.name else "tour")
        keys = [name for name in ("tour", "sequence", *PERIOD_KEY) if name in days]
        return days if is_daily else worst_days(days, keys, self.ranked)

    def _captured(self, events: pd.DataFrame) -> pd.DataFrame:
        """With the capture that is asked for now, in place of the stored one."""
        if self.options.capture_altitude is not None:
            costs = self.row[["capture_dv_km_s", "total_dv_km_s"]].to_numpy(float)[0]
            events.loc[events.index[-1], ["dv_km_s", "total_dv_km_s"]] = costs
        return events

    def _best_run(self, days: pd.DataFrame, dates: Dates, length: int) -> pd.DataFrame:
        """Of the days that pass, so many in a row whose worst is best."""
        options, curve, reason = self.ranked, np.full(len(dates), np.inf), None
        if len(days):
            selection = Selection(self.catalog, _as_sql(days), options)
            days = selection.read(self.database, selection.passing()).drop(columns="on_edge")
            scores = options.score(days[options.rank].to_numpy(float))
            curve[days_between(dates[0], as_dates(days.launch_date.to_numpy())).astype(int)] = scores
            reason = why_none_pass(self.database, [selection])
        curve[np.isnan(curve)] = np.inf
        if (first := best_period(curve, length)) is None:
            raise InputError(
                reason
                or f"This route has no period of {length} days: within the limits of {self.catalog.catalog} and any "
                f"requirements, it can leave on {longest_run(curve)} days in a row around "
                f"{iso(dates[length])}. Lower {o.LENGTH}, or search again with wider limits."
            )
        opens, closes = dates[[first, first + length]]
        return as_period(days[days.launch_date.between(opens, closes)], length, opens, closes)

    @cached_property
    def _request(self) -> TourRequest:
        """The catalog's own, or one that finds the routes of `flybys`. A capture that is given now takes its place."""
        made: dict[str, Any] = self.catalog.options
        if self.catalog.kind != TOURS.name:
            leg, last_leg = made.pop("first_leg"), made.pop("second_leg")
            longest_days = sum(parse_range(each, parse_days).high for each in (leg, last_leg))
            made.setdefault("max_c3", _UNLIMITED)
            made |= {"leg": leg, "last_leg": last_leg, "max_flight": longest_days}
            made |= {"max_flyby_dv": _UNLIMITED, "max_dsm": 0, "revolutions": 0, "resonances": "none"}
            made["sequence"] = [made.pop("via")]
        if self.options.capture_altitude is not None:
            made |= self.options.model_dump(include=set(OrbitOptions.model_fields))
        return TourRequest.parse(**made, kernel=self.bodies.kernel, elements=self.bodies.elements)

    @cached_property
    def _route(self) -> Route:
        request, orbits = self._request, stored_orbits(self.database, self.catalog)
        return own_route(self.catalog, orbits, self.bodies, request.via or request.sequence or ())


def _as_sql(days: pd.DataFrame) -> sa.FromClause:
    """So that these few rows are priced and judged by the same SQL as the stored ones."""
    types = {column.name: schema.TYPES[column.kind] for column in (*TOURS.columns, COLUMNS["on_edge"])}
    rows = days.assign(on_edge=False).astype(object).to_dict("records")
    return sa.union_all(
        *(
            sa.select(*(sa.literal(row[name], kind).label(name) for name, kind in types.items()))
            for row in rows
        )
    ).subquery()
