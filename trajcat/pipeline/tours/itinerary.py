"""What `tour` is asked for: a route by its events, or a stored one."""

from typing import Self

import pandas as pd
from pydantic import model_validator

from trajcat import options as o
from trajcat.db.connect import open_catalog
from trajcat.db.faults import rereading
from trajcat.db.locations import Location
from trajcat.db.registry.tours import TOURS
from trajcat.errors import InputError
from trajcat.inputs.checked import Revolutions, Text
from trajcat.pipeline.choosing.periods import PeriodOptions
from trajcat.pipeline.engine.route import BodyOptions
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.tours.options import MissionOptions
from trajcat.pipeline.tours.queries import ROUTE_KINDS
from trajcat.pipeline.tours.solved import at_dates
from trajcat.pipeline.tours.stored import StoredRoute
from trajcat.pipeline.tours.typed import Calls


class Itinerary(BodyOptions, PeriodOptions, MissionOptions):
    events: Calls = ()
    catalog: Text | None = None
    revolutions: Revolutions = o.LEG_REVOLUTIONS.default

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.events) == (self.catalog is not None):
            raise InputError(
                f"Give either events, such as earth@2024-10-14 mars@2025-03-01, or a stored catalog in {o.CATALOG}."
            )
        given = self.model_dump(exclude_defaults=True).keys() - OrbitOptions.model_fields.keys()
        if self.events and (strays := given & PeriodOptions.model_fields.keys()):
            raise InputError(f"{o.named(min(strays))} chooses a stored tour, so it needs {o.CATALOG}.")
        if self.catalog and (strays := given & {"revolutions", *MissionOptions.model_fields}):
            raise InputError(f"A stored tour is solved already. Leave out {o.named(min(strays))}.")
        return self

    @rereading
    def table(self, db: Location) -> pd.DataFrame:
        if self.catalog is None:
            rows = at_dates(self.events, self, self, self.revolutions).event_rows[0].drop(columns="tour")
            return rows.assign(origin=rows.body.iloc[0], target=rows.body.iloc[-1])[
                ["origin", "target", *rows]
            ]
        with open_catalog(db, self.catalog, *ROUTE_KINDS) as (database, catalog):
            rows = StoredRoute(database, catalog, self, self).event_rows
        return catalog.identify(rows if catalog.kind == TOURS.name else rows.drop(columns="tour"))
