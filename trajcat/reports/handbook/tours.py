"""The handbook of a catalog of tours or flybys: its sequences compared, and one route in full."""

import json
from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import pandas as pd

from trajcat.columns.costs import MASSES
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.pipeline.launch.liftoffs import require_earth
from trajcat.pipeline.tours.stored import StoredTours
from trajcat.reports import mission
from trajcat.reports.handbook.daily import windows_section
from trajcat.reports.handbook.launch_targets import launch_target_tables
from trajcat.reports.handbook.outline import SearchHandbook
from trajcat.reports.handbook.tables import Section, TextTable, text_table
from trajcat.reports.pictures.tours.figures import trade_figure
from trajcat.reports.pictures.tours.route import route_figure, route_title
from trajcat.reports.request import ReportOptions
from trajcat.reports.words import body_name, duration, moment, route_name, sequence_name

_OF_A_ROUTE = ("launch_date", "flight_time_days", "c3_km2_s2", "dla_deg", "arrival_vinf_km_s")
_COSTS = (
    *("flyby_dv_km_s", "dsm_dv_km_s", "capture_dv_km_s", "total_dv_km_s"),
    *MASSES,
)
_OF_AN_EVENT = (
    *("event_number", "event", "body", "date", "vinf_in_km_s", "vinf_out_km_s"),
    *("turn_deg", "altitude_km", "dv_km_s"),
)


class TourHandbook(SearchHandbook):
    stored: StoredTours

    def __init__(self, database: Database, catalog: Catalog, options: ReportOptions) -> None:
        super().__init__(database, catalog, options)
        self.title = f"{route_name(catalog.origin, catalog.target)} by gravity assists"
        self._events, self._is_of_a_mission = self.stored.event_rows(), bool(options.stated)

    @cached_property
    def days(self) -> pd.DataFrame | None:
        return self.stored.period().ends if self.stored.options.length or self.launch else None

    def summary(self) -> str:
        row, which = self.row, "chosen" if self.stored.options.tour else "best"
        return (
            f"The {which} route is {route_title(self._events)}. It leaves on {moment(row.launch_date)} with "
            f"a C3 of {row.c3_km2_s2:.2f} km²/s², and reaches {body_name(row.target)} "
            f"{duration(row.flight_time_days)} later with a V∞ of {row.arrival_vinf_km_s:.2f} km/s."
        )

    @cached_property
    def best_table(self) -> TextTable:
        rows = self.stored.rivals.best_of_each("sequence")
        rows["sequence"] = [sequence_name(self.stored.stops_of(name)) for name in rows.sequence]
        note = "The best tour of each sequence, the best first."
        return self.listing("Sequences", note, rows, ["tour", "sequence", *self.columns(rows)])

    def sections(self) -> Iterator[Section]:
        stored, events = self.stored, self._events
        yield Section(self.best_table, partial(trade_figure, stored))
        note = f"{route_title(events)}, event by event. A flyby's burn is made at its periapsis."
        yield Section(text_table("The route", note, events, _OF_AN_EVENT), partial(route_figure, events))
        if (days := self.days) is not None:
            note = "That route, solved again with its launch held on each day."
            yield Section(text_table("Launch period", note, days, self.columns(days)), None)
            if self.launch:
                require_earth(stored.catalog.origin)
                yield windows_section(days, stored.catalog.frame, self.launch, self.title, "each day's route")
        own = (days if stored.options.length else stored.row) if self._is_of_a_mission else None
        yield from (
            Section(table, None) for table in launch_target_tables(stored.database, stored.catalog, own)
        )

    def columns(self, rows: pd.DataFrame) -> list[str]:
        """A burn that no route makes is left out."""
        costs = [name for name in _COSTS if name in rows and (rows[name] != 0).any()]
        rank = self.stored.options.rank
        first = [name for name in costs if name in (rank, *MASSES[1:])] if rank in MASSES else []
        return list(dict.fromkeys([_OF_A_ROUTE[0], *first, *_OF_A_ROUTE, *costs, rank]))

    def searched(self) -> dict[str, Any]:
        """A route of the user's own has only the limits that the user set."""
        catalog = self.stored.catalog
        own = {"events", *json.loads(catalog.words)} - {"launch", "each_leg"}
        return {
            name: value
            for name, value in catalog.options.items()
            if "events" not in catalog.options or name in own
        }

    def capture_words(self) -> str:
        catalog, orbit = self.stored.catalog, self.stored.capture(self.stored.options)
        is_captured = orbit.capture_altitude is not None or catalog.options.get("rendezvous")
        return mission.orbit_words(orbit, catalog.target) if is_captured else "none in the total"


class FlybyHandbook(TourHandbook):
    @cached_property
    def best_table(self) -> TextTable:
        rows = self.stored.rivals.best_of_each("launch_date")
        note = "The best route of each launch date, the best first."
        return self.listing("Routes", note, rows, ["flyby_date", *self.columns(rows)])
