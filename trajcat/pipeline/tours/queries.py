"""The stored routes of a catalog of tours or of flybys: listing them, and picking one."""

from typing import cast

import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import Recipe
from trajcat.db.registry.flybys import FLYBYS
from trajcat.db.registry.tours import TOUR_EVENTS, TOURS
from trajcat.errors import InputError
from trajcat.pipeline.choosing.capture import is_another_capture, stored_capture
from trajcat.pipeline.choosing.selection import (
    Selection,
    SelectionOptions,
    note_empty_costs,
    why_no_launch,
    why_none_pass,
)
from trajcat.remarks import remark

ROUTE_KINDS = (TOURS.name, FLYBYS.name)


def check_before_searching(recipe: Recipe, options: SelectionOptions) -> None:
    """Refuse at once a column, a vehicle or a capture that the finished catalog would refuse."""
    Selection(cast(Catalog, recipe), schema.stored[recipe.kind], options.ranked_for(recipe))


class Routes:
    """What a designer asks of a route, over one catalog."""

    def __init__(self, database: Database, catalog: Catalog, options: SelectionOptions) -> None:
        self.database, self.catalog, self.options = database, catalog, options.ranked_for(catalog)
        self.selection = Selection(catalog, catalog.rows(catalog.kind).subquery(), self.options)
        if catalog.kind == TOURS.name and is_another_capture(catalog, options):
            made = stored_capture(catalog).model_dump(exclude_none=True)
            typed = " and ".join(o.named(name)(value) for name, value in made.items())
            remark(
                f"The tours of {catalog.catalog} were found for {typed or 'no capture'}, so with this capture "
                "their totals may not be the least. For those, search for tours with it."
            )

    def best(self, top: int | None) -> pd.DataFrame:
        return self._read(self.selection.best(top))

    def best_of_each(self, *names: str, top: int | None = None) -> pd.DataFrame:
        """The best for each value of some columns, the best first."""
        return self._read(self.selection.best_of_each([self.selection.measures[name] for name in names]), top)

    def pick(self) -> pd.DataFrame:
        """The one row that the options choose."""
        rows = self.selection.read(self.database, self.selection.best(1))
        if rows.empty:
            raise InputError(self._why_none())
        if pd.isna(rows[self.options.rank].iloc[0]):
            reason = why_no_launch(self.database, [self.selection])
            raise InputError(reason or f"No route has a {self.options.rank}. Give another {o.RANK}.")
        return rows

    def event_rows(self, tour: int) -> pd.DataFrame:
        rows = self.catalog.rows(TOUR_EVENTS.name)
        c = rows.selected_columns
        return self.database.read(rows.where(c.tour == int(tour)).order_by(c.event_number))

    def _read(self, query: sa.Select[*tuple[object, ...]], top: int | None = None) -> pd.DataFrame:
        rows = self.selection.read(self.database, query).iloc[:top]
        if rows.empty and self.catalog.row_count:
            remark(self._why_none())
        note_empty_costs(rows, self.options)
        return rows

    def _why_none(self) -> str:
        name = self.catalog.catalog
        return why_none_pass(self.database, [self.selection]) or f"{name} holds no routes. Widen its search."
