"""The ballistic transfers of a catalog, as routes to choose from."""

from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

import pandas as pd
import sqlalchemy as sa

from trajcat.columns.transfers import TRANSFERS
from trajcat.errors import InputError
from trajcat.models.windows.curves import PERIOD_LENGTHS_DAYS
from trajcat.pipeline.choosing.request import PERIOD_DAYS
from trajcat.pipeline.choosing.search import best_rows
from trajcat.pipeline.choosing.selection import Selection
from trajcat.pipeline.choosing.stored import StoredRoutes
from trajcat.pipeline.engine.bodies import stored_bodies, stored_orbits
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.routes.route import Routes
from trajcat.pipeline.transfers.columns import ENERGY_MINIMA, MINIMUM_ENERGY
from trajcat.pipeline.windows.period_rows import best_days, list_periods
from trajcat.pipeline.windows.periods import Periods
from trajcat.spelling import o


class StoredTransfers(StoredRoutes):
    table = TRANSFERS.name
    crosses_ridge: ClassVar[bool] = False  # whether a period may hold both types

    def capture(self, given: OrbitOptions) -> OrbitOptions:
        return given

    def one(self) -> Routes:
        if (rows := best_rows([self], 1)).empty:
            raise InputError(f"No transfer of {self.catalog.catalog} passes. Loosen {o.require}.")
        return self.routes_of(rows)

    def period(self) -> Routes:
        periods = self.periods([self.options.length or PERIOD_DAYS])
        if not periods.found:
            raise InputError("\n".join(periods.reasons))
        return self.routes_of(best_days(periods, self.catalog))

    def study_key(self, first_day: "pd.Series[Any]") -> dict[str, Any]:
        return {"length": int(first_day.length_days), "transfer_type": int(first_day.transfer_type)}

    def period_rows(self, daily: bool | None, top: int | None) -> pd.DataFrame:
        length = self.options.length
        daily = length is not None if daily is None else daily
        return list_periods(self.periods([length] if length else PERIOD_LENGTHS_DAYS, daily), daily, top)

    def periods(self, lengths: Sequence[int], in_full: bool = False) -> Periods:
        self.options.require_a_smooth_rank()
        parts = self.candidates()
        if (kind := self.options.transfer_type) is not None:
            parts = [rows.where(rows.selected_columns.transfer_type == kind) for rows in parts]
        rows = (sa.union_all(*parts) if len(parts) > 1 else parts[0]).subquery()
        return Periods(
            self.database, Selection(self.catalog, rows, self.options), lengths, in_full, self.crosses_ridge
        )

    def candidates(self) -> list[sa.Select[*tuple[Any, ...]]]:
        """What a day of a period may fly: a cell of the grid, or the least C3 between the cells."""
        tables = (TRANSFERS,) if self.options.fixed_arrival else (TRANSFERS, MINIMUM_ENERGY)
        queries = (self.catalog.rows(table.name) for table in tables)
        return [
            rows.with_only_columns(*(rows.selected_columns[name] for name in TRANSFERS.names))
            for rows in queries
        ]

    def routes_of(self, rows: pd.DataFrame) -> Routes:
        catalog = self.catalog
        find = partial(stored_bodies, catalog, stored_orbits(self.database, catalog), self.asked)
        return Routes(rows, catalog.origin, catalog.target, catalog.frame, find)


class StoredMinima(StoredRoutes):
    """All are listed, each with the reason if it cannot be flown."""

    table, keeps_unflyable = ENERGY_MINIMA.name, True


class StoredDailyMinima(StoredMinima):
    table = MINIMUM_ENERGY.name
