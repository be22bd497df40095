"""Everything that a report shows of one catalog, read from its stored tables when first needed."""

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np
import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.models.arrays import Dates
from trajcat.models.frames import Frame
from trajcat.models.time import as_dates
from trajcat.pipeline.transfers.queries import best_transfers
from trajcat.reports.sheets import FIELDS, MAX_CELLS, Lattice, Sheet, cheapest_cells, every_few, read_sheets
from trajcat.reports.words import route_name

DUE_EAST_DLA_DEG = 28.5  # what a launch due east from Cape Canaveral reaches
_MAX_CURVE_DATES = 1_000
_MAX_LEVELS = 10
_MAX_MINIMA = 24


@dataclass(frozen=True)
class Handbook:
    database: Database
    catalog: Catalog
    max_dla: float | None = None
    max_cells: int = MAX_CELLS

    def __post_init__(self) -> None:
        if self.minima.empty:
            raise InputError(
                f"{self.catalog.catalog} holds no transfer, so there is nothing to draw.\n"
                "Generate it with other launch dates or flight times."
            )

    @property
    def title(self) -> str:
        """The route, and the year of its best launch date; or all its years, if they are many."""
        first, last = (date.year for date in self.grid.launch_dates[[0, -1]].tolist())
        years = f"{first}–{last}" if last - first > 1 else self.minima.launch_date[0].year
        return f"{route_name(self.catalog)}, {years}"

    @property
    def dla_limit_deg(self) -> float | None:
        """Declination on the Earth's equator says nothing of a launch from elsewhere, so that has no default."""
        if self.max_dla is None and self.catalog.origin in ("earth", "emb"):
            return DUE_EAST_DLA_DEG
        return self.max_dla

    @cached_property
    def best(self) -> pd.DataFrame:
        return best_transfers(self.database, self.catalog)

    @cached_property
    def minima(self) -> pd.DataFrame:
        """Each type's absolute minimum, then the lowest of the others that are not on an edge."""
        rows = self.read("energy_minima", "c3_km2_s2")
        others = rows[~rows.is_absolute & ~rows.on_edge]
        return pd.concat([rows[rows.is_absolute], others.head(_MAX_MINIMA)], ignore_index=True)

    @cached_property
    def periods(self) -> pd.DataFrame:
        return self.read("launch_periods", "transfer_type", "length_days")

    @cached_property
    def body_states(self) -> dict[str, pd.DataFrame]:
        rows = self.read("body_states", "state_date")
        return {role: rows[rows.role == role] for role in ("origin", "target")}

    @property
    def frame(self) -> Frame:
        return cast(Frame, self.catalog.frame)

    @cached_property
    def grid(self) -> Lattice:
        return Lattice.of(self.catalog)

    @cached_property
    def lattice(self) -> Lattice:
        """The part of the grid that is drawn."""
        share = self.max_cells // (1 + 2 * self.catalog.options["revolutions"])
        lattice = self.grid
        if lattice.thinned(share, self.minima) is not lattice:
            kept = [cheapest_cells(self.database, self.catalog), self.best, self.minima]
            lattice = lattice.thinned(share, pd.concat(kept))
        # On a grid of arrival dates, the other launch dates have flight times of their own.
        return (
            lattice.in_step(self.catalog.options["flight_step"])
            if "arrival" in self.catalog.options
            else lattice
        )

    @property
    def thinned(self) -> bool:
        return self.lattice.shape != self.grid.shape

    @cached_property
    def sheets(self) -> list[Sheet]:
        return read_sheets(self.database, self.catalog, self.lattice, self.thinned)

    def sheets_with(self, name: str) -> list[Sheet]:
        """With a column that may be a derived one."""
        if name in FIELDS:
            return self.sheets
        sheets = read_sheets(self.database, self.catalog, self.lattice, self.thinned, name)
        if sheets and all(np.isnan(sheet.values[name]).all() for sheet in sheets):
            raise InputError(
                f"{name} is empty between the bodies of {self.catalog.catalog}. Choose another column."
            )
        return sheets

    @cached_property
    def curve_dates(self) -> Dates:
        """The launch dates of the graphs."""
        return np.union1d(
            every_few(self.grid.launch_dates, _MAX_CURVE_DATES), as_dates(self.minima.launch_date)
        )

    @cached_property
    def minimum_energy(self) -> pd.DataFrame:
        return self._on_curve_dates("minimum_energy")

    @cached_property
    def constant_energy(self) -> pd.DataFrame:
        rows = self._on_curve_dates("constant_energy")
        return rows[rows.c3_km2_s2.isin(self.levels)]

    @cached_property
    def levels(self) -> list[float]:
        """The catalog's levels of C3, or as many of them as a reader can tell apart."""
        rows = self.catalog.rows("constant_energy")
        stored = self.database.read(rows.with_only_columns(rows.selected_columns.c3_km2_s2).distinct())
        levels = np.sort(stored.c3_km2_s2.to_numpy(float))
        return list(every_few(levels, _MAX_LEVELS).tolist()) if len(levels) else []

    def read(self, table: str, *order: str) -> pd.DataFrame:
        return self.database.read(self.catalog.rows(table)).sort_values(list(order), ignore_index=True)

    def _on_curve_dates(self, table: str) -> pd.DataFrame:
        rows = self.catalog.rows(table)
        if len(self.curve_dates) < len(self.grid.launch_dates):
            rows = rows.where(rows.selected_columns.launch_date.in_(self.curve_dates.tolist()))
        return self.database.read(rows).sort_values(["launch_date", "flight_time_days"], ignore_index=True)
