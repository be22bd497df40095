"""The transfers that a command is about: one, named by its dates, or those of a stored launch period."""

import json
import logging
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import Field, model_validator

from trajcat import options as o
from trajcat.db import store
from trajcat.db.arrow import arrow_table
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, find_catalog
from trajcat.db.connect import Location, open_database
from trajcat.db.faults import Busy, NoRightToWrite, patiently, rereading
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.registry.types import Table
from trajcat.errors import InputError
from trajcat.inputs.checked import Date, Options, Text
from trajcat.models.frames import Frame
from trajcat.models.time import as_dates, iso
from trajcat.pipeline.choosing.periods import PERIOD_KEY, PeriodOptions, period_transfers
from trajcat.pipeline.engine.route import IN_LINE, BodyOptions, Route
from trajcat.pipeline.engine.rows import solve_columns
from trajcat.remarks import remark

_PERIOD_ONLY = [name for name in PeriodOptions.model_fields if name != "transfer_type"]
log = logging.getLogger(__name__)


class Choice(BodyOptions, PeriodOptions):
    target: Text | None = None
    launch_date: Date | None = None
    arrival_date: Date | None = None
    branch: Annotated[int, Field(ge=0, le=2)] | None = None
    catalog: Text | None = None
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
        for name in _PERIOD_ONLY:
            if self.catalog is None and self._is_set(name):
                raise InputError(f"{o.named(name)} chooses a launch period, so it needs {o.CATALOG}.")
        return self

    @rereading
    def choose(self, db: Location) -> "Chosen":
        if self.catalog is None:
            return self._one_transfer()
        with open_database(db) as database:
            return self._period(database, find_catalog(database, self.catalog, TRANSFERS.name), db)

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

    def _period(self, database: Database, catalog: Catalog, db: Location) -> "ChosenPeriod":
        for option, given, made in (
            (o.ORIGIN, self.origin, catalog.origin),
            (o.FRAME, self.frame, catalog.frame),
        ):
            if given != option.default and given.lower() != made.lower():
                raise InputError(f"{catalog.catalog} was made with {option(made)}. Leave out {option}.")
        days = period_transfers(database, catalog, self)
        frame = BodyOptions(frame=catalog.frame).frame
        return ChosenPeriod(days, catalog.origin, catalog.target, frame, self, db, catalog)


@dataclass(frozen=True)
class Chosen:
    transfers: pd.DataFrame
    origin: str
    target: str
    frame: Frame
    choice: Choice

    @property
    def title(self) -> str:
        first = self.transfers.iloc[0]
        return f"{self.origin} to {self.target}, {iso(first['launch_date'])} to {iso(first['arrival_date'])}"

    def route(self) -> Route:
        bodies = self.choice.model_copy(update={"origin": self.origin, "frame": self.frame})
        return bodies.route_to(self.target)

    def keep(self, tables: Mapping[Table, pd.DataFrame], options: Options) -> list[pd.DataFrame]:
        """A product's rows as users get them. Those of a period are also stored."""
        identity = {"origin": self.origin, "target": self.target, "frame": self.frame}
        return [rows.assign(**identity)[[*identity, *rows]] for rows in tables.values()]


@dataclass(frozen=True)
class ChosenPeriod(Chosen):
    db: Location = field(repr=False)  # it may hold a password
    catalog: Catalog

    @property
    def title(self) -> str:
        first = self.transfers.iloc[0]
        return f"{self.catalog.catalog}: {first['length_days']}-day period of type {first['transfer_type']}"

    def route(self) -> Route:
        """The catalog's own bodies. It records its files by checksum alone, so the user must give them again."""
        catalog = self.catalog
        files = zip(catalog.ephemeris.split(", "), catalog.ephemeris_sha256.split(", "), strict=False)
        way_out = (
            f"{catalog.catalog} was made from {' and '.join(f'{name} ({sha256[:8]})' for name, sha256 in files)}. "
            f"Give the same {o.KERNEL} and {o.ELEMENTS} as it was generated with, and no others."
        )
        try:
            route = super().route()
        except InputError as error:
            raise InputError(f"{error.text.splitlines()[0]}\n{way_out}") from None
        if {source.sha256 for source in route.sources} != set(catalog.ephemeris_sha256.split(", ")):
            given = " and ".join(f"{source.name} ({source.sha256[:8]})" for source in route.sources)
            raise InputError(
                f"The ephemeris is now {given}, which would not fit the stored transfers.\n{way_out}"
            )
        return route

    def keep(self, tables: Mapping[Table, pd.DataFrame], options: Options) -> list[pd.DataFrame]:
        first = self.transfers.iloc[0]
        period = self.choice.model_dump(mode="json", include=set(_PERIOD_ONLY), exclude_none=True) | {
            "length": int(first["length_days"]),
            "transfer_type": int(first["transfer_type"]),
        }
        key = json.dumps(period | options.model_dump(mode="json", exclude_none=True), sort_keys=True)
        study = {name: first[name] for name in PERIOD_KEY} | {"options": key}
        tables = {table: rows.assign(**study) for table, rows in tables.items()}
        if self.choice.store:
            self._store(tables, key, type(options))
        else:
            remark("Nothing was stored, as asked.", is_warning=False)
        return [self.catalog.identify(rows) for rows in super().keep(tables, options)]

    def _store(self, tables: Mapping[Table, pd.DataFrame], key: str, kind: type[Options]) -> None:
        def is_same(other: str) -> bool:
            return other == key or _meaning(other, kind) == _meaning(key, kind) != {}

        rows = {table.name: arrow_table(table, dict(frame)) for table, frame in tables.items()}
        try:
            with open_database(self.db, "write") as database:
                patiently(lambda: store.attach(database, self.catalog, rows, is_same))
        except NoRightToWrite as error:
            remark(f"Nothing was stored. {error.text.partition('. ')[0].rstrip('.')}.")
        except Busy as error:
            raise Busy(f"{error.text} With {o.STORE(False)}, this only reads.") from error
        else:
            for name, stored in rows.items():
                log.info("Stored %s rows in %s, for %s.", f"{len(stored):,}", name, self.title)


def _meaning(key: str, kind: type[Options]) -> dict[str, Any]:
    """What the `options` of stored rows ask for, however they were worded and whichever release wrote them."""
    values = json.loads(key)
    period = {name: values.pop(name) for name in PeriodOptions.model_fields if name in values}
    try:
        return PeriodOptions.parse(**period).meaning() | kind.parse(**values).meaning()
    except InputError:  # an option of a later release
        return {}
