"""The transfers or tours that a command is about: one, named by its dates, or those of a stored launch period."""

import json
import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

import pandas as pd
from pydantic import Field, model_validator

from trajcat import options as o
from trajcat.bodies.elements.orbits import Orbits
from trajcat.db import store
from trajcat.db.arrow import arrow_table
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.connect import open_catalog, open_database
from trajcat.db.faults import Busy, NoRightToWrite, patiently, rereading
from trajcat.db.locations import Location
from trajcat.db.registry.tours import TOURS
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.registry.types import Table
from trajcat.errors import InputError
from trajcat.inputs.checked import Date, Options, Text
from trajcat.models.frames import Frame
from trajcat.models.time import as_dates, iso
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.choosing.capture import capture_in_force
from trajcat.pipeline.choosing.period_rows import PeriodListing, period_transfers
from trajcat.pipeline.choosing.periods import PERIOD_KEY, PeriodOptions
from trajcat.pipeline.choosing.search import SearchOptions, search_table
from trajcat.pipeline.choosing.vehicles import vehicle_identity
from trajcat.pipeline.engine.route import IN_LINE, BodyOptions, Route, own_route, stored_orbits
from trajcat.pipeline.engine.rows import solve_columns
from trajcat.pipeline.launch.approach import ApproachOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.tours.options import MissionOptions
from trajcat.pipeline.tours.queries import ROUTE_KINDS
from trajcat.pipeline.tours.typed import Call, Calls
from trajcat.pipeline.transfers.trajectory import trajectory_of
from trajcat.remarks import muted, remark

if TYPE_CHECKING:
    from trajcat.pipeline.tours.solved import Solved

_PERIOD_ONLY = [name for name in PeriodOptions.model_fields if name != "transfer_type"]
K = TypeVar("K", bound=Options)
Writer = Callable[[], AbstractContextManager[Database]]
log = logging.getLogger(__name__)


class Choice(BodyOptions, PeriodOptions, MissionOptions):
    target: Text | None = None
    launch_date: Date | None = None
    arrival_date: Date | None = None
    branch: Annotated[int, Field(ge=0, le=2)] | None = None
    via: Calls = ()
    catalog: Text | None = None
    dsm: bool = o.DSM.default
    store: bool = o.STORE.default

    @model_validator(mode="after")
    def _check(self) -> Self:
        named = [value is not None for value in (self.target, self.launch_date, self.arrival_date)]
        if named != [self.catalog is None] * 3:
            raise InputError(f"Give either a target and two dates, or a stored catalog in {o.CATALOG}.")
        if self.catalog is not None and self.branch is not None:
            raise InputError(
                f"{o.BRANCH} is for one transfer. For a launch period, give {o.REQUIRE('branch=1')} or 2."
            )
        if self.dsm and self.catalog is None:
            raise InputError(
                f"{o.DSM} chooses among stored transfers, so it needs {o.CATALOG}. "
                f"For one at given dates, fly and path take {o.VIA('dsm')}."
            )
        for name in _PERIOD_ONLY:
            places_a_burn = self.via and name in OrbitOptions.model_fields
            if self.catalog is None and self._is_set(name) and not places_a_burn:
                raise InputError(f"{o.named(name)} chooses a launch period, so it needs {o.CATALOG}.")
        for name in ("catalog", "transfer_type", "branch"):
            if self.via and self._is_set(name):
                raise InputError(f"{o.VIA} gives the whole route. Leave out {o.named(name)}.")
        if self.min_altitude and not self.via:
            raise InputError(f"{o.MIN_ALTITUDE} is for the flybys of {o.VIA}. Give both, or neither.")
        return self

    @rereading
    def choose(self, db: Location, is_single: bool = False) -> "Chosen":
        """From a catalog, the days of a launch period. A tour stands alone, unless a length is given."""
        if self.catalog is None:
            return self._one_tour() if self.via else self._one_transfer()
        with open_catalog(db, self.catalog, TRANSFERS.name, *(() if self.dsm else ROUTE_KINDS)) as (
            database,
            catalog,
        ):
            return self.choose_in(database, catalog, lambda: open_database(db, "write"), is_single)

    def choose_in(
        self, database: Database, catalog: Catalog, writer: Writer, is_single: bool = False
    ) -> "ChosenPeriod":
        self._require_as_made(catalog)
        orbits = stored_orbits(database, catalog)
        if catalog.kind == TRANSFERS.name:
            rows = self._best(database) if is_single else period_transfers(database, catalog, self, self.dsm)
            tours = self._broken_planes(rows, catalog, orbits) if self.dsm else None
        else:
            tours = self._stored_tours(database, catalog)
        rows = as_transfers(tours) if tours else rows
        return ChosenPeriod(
            rows, catalog.origin, catalog.target, catalog.frame, self, writer, catalog, orbits, tours=tours
        )

    def _is_set(self, name: str) -> bool:
        return bool(getattr(self, name) != type(self).model_fields[name].default)

    def _one_transfer(self) -> "Chosen":
        assert self.target is not None and self.launch_date and self.arrival_date  # noqa: PT018
        route = self.route_to(self.target)
        turns, branch = ((self.transfer_type or 1) - 1) // 2, self.branch or 0
        if (turns == 0) != (branch == 0):
            raise InputError(
                "Types 3 and up, and only they, have two branches. "
                f"Give both, as in {o.TRANSFER_TYPE(3)} and {o.BRANCH(1)}, or neither."
            )
        cells = route.cells(as_dates(self.launch_date), as_dates(self.arrival_date))
        row = arrow_table(TRANSFERS, solve_columns(cells, turns, branch)).to_pandas()
        found = row["transfer_type"][0]
        if not found and turns:
            raise InputError(
                f"The flight is too short for type {self.transfer_type}. Arrive later, or lower {o.TRANSFER_TYPE}."
            )
        if not found:
            raise InputError(IN_LINE)
        if self.transfer_type not in (None, found):
            raise InputError(
                f"These dates make a transfer of type {found}. Give {o.TRANSFER_TYPE(found)}, or other dates."
            )
        return Chosen(row, route.origin.name, route.target.name, route.frame, self)

    def _one_tour(self) -> "Chosen":
        from trajcat.pipeline.tours.solved import at_dates

        calls = Call(self.origin, self.launch_date), *self.via, Call(str(self.target), self.arrival_date)
        tours = at_dates(calls, self, self, o.LEG_REVOLUTIONS.default)
        route = tours.route
        return Chosen(
            as_transfers(tours), route.origin.name, route.target.name, route.frame, self, tours=tours
        )

    def _stored_tours(self, database: Database, catalog: Catalog) -> "Solved":
        from trajcat.pipeline.tours.stored import StoredRoute

        stored = StoredRoute(database, catalog, self, self)
        return stored.period() if self.length else stored.solved

    def _broken_planes(self, rows: pd.DataFrame, catalog: Catalog, orbits: Mapping[str, Orbits]) -> "Solved":
        from trajcat.pipeline.tours.solved import broken_planes_as_tours

        route, capture = own_route(catalog, orbits, self), dict(capture_in_force(catalog, self))
        options = MissionOptions.parse(**OrbitOptions.own(capture), rendezvous=route.target.planet is None)
        return broken_planes_as_tours(rows, route, options.mission(route, is_sequence=True))

    def _best(self, database: Database) -> pd.DataFrame:
        wishes = {
            name: getattr(self, name) for name in self.model_fields_set & set(SearchOptions.model_fields)
        }
        if self.transfer_type:
            raise InputError(
                f"To choose a type in a catalog, give {o.REQUIRE('transfer_type=2')} or the like."
            )
        rows = search_table(database, self.catalog, TRANSFERS.name, SearchOptions.parse(**wishes, top=1))
        if rows.empty:
            raise InputError(f"No transfer of {self.catalog} passes. Loosen {o.REQUIRE}.")
        return rows

    def _require_as_made(self, catalog: Catalog) -> None:
        for option, given, made in (
            (o.ORIGIN, self.origin, catalog.origin),
            (o.FRAME, self.frame, catalog.frame),
        ):
            if given != option.default and given.lower() != made.lower():
                raise InputError(f"{catalog.catalog} was made with {option(made)}. Leave out {option}.")


def as_transfers(tours: "Solved") -> pd.DataFrame:
    """At its two ends, a tour is like a transfer of no type. One alone is a period of no length."""
    rows = tours.rows
    of_no_type: dict[str, Any] = {"transfer_type": None, "branch": None, "transfer_angle_deg": float("nan")}
    of_no_length: dict[str, Any] = {
        "length_days": 0,
        "open_date": rows.launch_date,
        "close_date": rows.launch_date,
    }
    return rows.assign(
        **{name: each for name, each in (of_no_type | of_no_length).items() if name not in rows}
    )


@dataclass(frozen=True)
class Chosen:
    transfers: pd.DataFrame
    origin: str
    target: str
    frame: Frame
    choice: Choice
    tours: "Solved | None" = field(default=None, kw_only=True)  # one for each row, if the rows are tours

    @property
    def title(self) -> str:
        first = self.transfers.iloc[0]
        return f"{self.origin} to {self.target}, {iso(first['launch_date'])} to {iso(first['arrival_date'])}"

    @property
    def capture(self) -> OrbitOptions:
        return self.choice

    def route(self) -> Route:
        bodies = self.choice.model_copy(update={"origin": self.origin, "frame": self.frame})
        return self.tours.route if self.tours else bodies.route_to(self.target)

    def trajectories(self, route: Route) -> list[tuple[Trajectory, int]]:
        """For each row: a trajectory, and which of its paths that row is."""
        if self.tours:
            return [(each, 0) for each in self.tours.trajectories]
        conics = trajectory_of(self.transfers, self.frame, route.origin.states_on, route.target.states_on)
        return [(conics, which) for which in range(len(self.transfers))]

    def keep(self, tables: Mapping[Table, pd.DataFrame], options: Options) -> list[pd.DataFrame]:
        """A product's rows as users get them. Those of a period are also stored."""
        identity = {"origin": self.origin, "target": self.target, "frame": self.frame}
        return [rows.assign(**identity)[[*identity, *rows]] for rows in tables.values()]


@dataclass(frozen=True)
class ChosenPeriod(Chosen):
    writer: Writer
    catalog: Catalog
    orbits: Mapping[str, Orbits]  # as it stores them

    @property
    def title(self) -> str:
        first = self.transfers.iloc[0]
        what = first["sequence"] if self.tours else f"type {first['transfer_type']}"
        period = f"{first['length_days']}-day period of {what}"
        return f"{self.catalog.catalog}: {period if first['length_days'] else what}"

    @property
    def capture(self) -> OrbitOptions:
        return capture_in_force(self.catalog, self.choice) if self.tours else self.choice

    def route(self) -> Route:
        return self.tours.route if self.tours else own_route(self.catalog, self.orbits, self.choice)

    def keep(self, tables: Mapping[Table, pd.DataFrame], options: Options) -> list[pd.DataFrame]:
        first, choice = self.transfers.iloc[0], self.choice.ranked_for(self.catalog, dsm=self.choice.dsm)
        period = choice.model_dump(mode="json", include=set(_PERIOD_ONLY), exclude_none=True)
        if not self.tours:
            period |= {"length": int(first["length_days"]), "transfer_type": int(first["transfer_type"])}
        elif choice.dsm:
            period |= choice.model_dump(include={"dsm", "transfer_type"}, exclude_none=True)
            period["length"] = int(first["length_days"])
        elif self.catalog.kind == TOURS.name:
            period["tour"] = int(first["tour"])
        settled = period | self._aimed(options, self.capture).model_dump(mode="json", exclude_none=True)
        key, words = (json.dumps(each, sort_keys=True) for each in (settled, self._words(options)))
        study = {name: first[name] for name in PERIOD_KEY if name != "transfer_type"} | {
            "options": key,
            "words": words,
        }
        tables = {table: rows.assign(**study) for table, rows in tables.items()}
        if self.choice.store:
            self._store(tables, words, key, type(options))
        else:
            remark("Nothing was stored, as asked.", is_warning=False)
        return [self.catalog.identify(rows) for rows in super().keep(tables, options)]

    def _words(self, options: Options) -> dict[str, Any]:
        """What the user chose, with a vehicle's file by its whole path."""
        said = self.choice.model_fields_set & PeriodListing.model_fields.keys()
        words = self.choice.model_dump(mode="json", include=said, exclude_defaults=True)
        if "rank" in said:
            words["rank"] = self.choice.rank
        if self.choice.vehicle:
            words["vehicle"] = str(vehicle_identity(self.choice.vehicle))
        return words | options.model_dump(mode="json", exclude_defaults=True)

    def _aimed(self, options: Options, capture: OrbitOptions) -> Options:
        with muted():
            return (
                options.aimed_for(capture, self.target) if isinstance(options, ApproachOptions) else options
            )

    def _meaning(self, text: str, kind: type[Options]) -> dict[str, Any] | str:
        """What a study's words or options ask for, however they were worded."""
        try:
            period, options = parse_study(text, kind)
        except InputError:  # its vehicle's file is gone
            return text
        capture = capture_in_force(self.catalog, period) if self.tours else period
        return (
            period.ranked_for(self.catalog, dsm=period.dsm).meaning()
            | self._aimed(options, capture).meaning()
        )

    def _store(self, tables: Mapping[Table, pd.DataFrame], words: str, key: str, kind: type[Options]) -> None:
        own = [self._meaning(text, kind) for text in (words, key)]

        def is_same(*texts: str) -> bool:
            return any(self._meaning(text, kind) in own for text in texts)

        rows = {table.name: arrow_table(table, dict(frame)) for table, frame in tables.items()}
        try:
            with self.writer() as database:
                patiently(lambda: store.attach(database, self.catalog, rows, is_same))
        except NoRightToWrite as error:
            remark(f"Nothing was stored. {error.text.partition('. ')[0].rstrip('.')}.")
        except Busy as error:
            raise Busy(f"{error.text} With {o.STORE(False)}, this only reads.") from error
        else:
            for name, stored in rows.items():
                count = f"{len(stored):,} row{'s' * (len(stored) != 1)}"
                log.info("Stored %s in %s, for %s.", count, name, self.title)


def parse_study(text: str, kind: type[K]) -> tuple[PeriodListing, K]:
    """A study's stored words or options: those that choose its period, and its own."""
    values = json.loads(text)
    period = {name: values.pop(name) for name in PeriodListing.model_fields if name in values}
    return PeriodListing.parse(**period), kind.parse(**values)
