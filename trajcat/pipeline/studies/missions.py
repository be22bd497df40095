"""A plan's mission: its launch period, liftoffs and flights, stored together under its name."""

import json
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Self, cast

import pandas as pd

from trajcat.columns.registry import TABLES
from trajcat.db import missions, store
from trajcat.db.arrow import arrow_frame
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import text_digest
from trajcat.inputs.options import Options
from trajcat.pipeline.choosing.choice import choose_in
from trajcat.pipeline.choosing.request import Choice
from trajcat.pipeline.choosing.vehicles import find_vehicle
from trajcat.pipeline.flights.request import FlightOptions
from trajcat.pipeline.launch.request import LaunchOptions
from trajcat.pipeline.studies.making import flight_study, launch_study
from trajcat.version import __version__


@dataclass(frozen=True)
class Mission:
    name: str
    catalog: str
    keys: str  # as JSON, with whole paths

    def asked_of(self, command: str) -> AbstractContextManager[Options]:
        """Only the table of commands knows every key, and which of them each command takes."""
        entry = resolve_name("trajcat.api.table:find_command")(command)
        keys = json.loads(self.keys) | {"catalog": self.catalog}
        return cast(AbstractContextManager[Options], entry.asked({"mission": keys}))

    @property
    def has_site(self) -> bool:
        return "site" in json.loads(self.keys)

    def with_kernels(self, kernels: Sequence[Path]) -> Self:
        """Those of its catalog, which are not stored with it."""
        keys = {"kernel": list(map(str, kernels))} | json.loads(self.keys)
        return replace(self, keys=json.dumps(keys, sort_keys=True)) if kernels else self

    def check(self) -> None:
        for command in ("fly", "report", *(["launch"] if self.has_site else [])):
            with self.asked_of(command):
                pass

    @property
    def digest(self) -> str:
        vehicle = json.loads(self.keys).get("vehicle")
        made_from = self.keys, vehicle and find_vehicle(vehicle), __version__
        return text_digest(repr(made_from))


def store_mission(
    database: Database,
    catalog: Catalog,
    mission: Mission,
    plan: str | None,
    kernels: Sequence[Path] = (),
    status: str = "current",
) -> None:
    """In place of what it had. Its small bodies follow the catalog's own orbits."""
    with mission.asked_of("fly") as asked:
        choice = Choice.of(asked)
        chosen = choose_in(database, catalog, choice.but(kernel=kernels or choice.kernel, elements=()))
        flown = flight_study(chosen, FlightOptions.of(asked), None)
    liftoffs = windows = pd.DataFrame()
    if mission.has_site:
        with mission.asked_of("launch") as asked:
            liftoffs, windows = launch_study(chosen, LaunchOptions.of(asked), None)
    whose: dict[str, Any] = {"plan": plan, "status": status, "keys": mission.keys, "digest": mission.digest}
    frames = chosen.routes.ends.assign(**whose), liftoffs, windows, flown.rows, flown.event_rows
    tables = {
        name: arrow_frame(TABLES[name], rows.assign(mission=mission.name))
        for name, rows in zip(missions.TABLES, frames, strict=True)
    }
    store.put_rows(database, catalog, tables, mission.name)
