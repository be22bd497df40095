"""A catalog's routes, as criteria choose among them.

Each product has a subclass, which `products.py` names. `search`, `periods`, `tour`, `launch`, `approach`,
`sensitivity`, `path`, `fly` and the reports ask only what is here, and never what kind the catalog is.
"""

from functools import cached_property
from pkgutil import resolve_name
from typing import Any, ClassVar, cast

import pandas as pd
import sqlalchemy as sa

from trajcat.db import schema
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import Recipe
from trajcat.errors import InputError
from trajcat.pipeline.choosing.capture import capture_in_force
from trajcat.pipeline.choosing.request import Criteria, Wishes
from trajcat.pipeline.choosing.selection import Selection, note_empty_costs, why_no_launch, why_none_pass
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.routes.route import Routes
from trajcat.products import PRODUCTS
from trajcat.remarks import remark
from trajcat.spelling import o


class StoredRoutes:
    """Any catalog can be searched. The further methods refuse, unless a subclass can answer them."""

    table: ClassVar[str]
    keeps_unflyable: ClassVar[bool] = False

    def __init__(self, database: Database, catalog: Catalog, asked: Criteria) -> None:
        self.database, self.catalog, self.asked = database, catalog, asked
        self.options = self.ranked(asked)

    def ranked(self, criteria: Criteria) -> Criteria:
        return criteria.ranked_for(self.table, self.catalog.target)

    def rows(self) -> sa.FromClause:
        return self.catalog.rows(self.table).subquery()

    @cached_property
    def selection(self) -> Selection:
        return Selection(self.catalog, self.rows(), self.options, self.keeps_unflyable)

    def best(self, top: int | None, in_full: bool = True) -> pd.DataFrame:
        return self.selection.read(self.database, self.selection.best(top), in_full)

    def best_of_each(self, *names: str, top: int | None = None) -> pd.DataFrame:
        """The best for each value of some columns, the best first."""
        query = self.selection.best_of_each([self.selection.measures[name] for name in names])
        rows = self.selection.read(self.database, query).iloc[:top]
        if rows.empty and self.catalog.row_count:
            remark(self._why_none())
        note_empty_costs(rows, self.options)
        return rows

    @cached_property
    def row(self) -> pd.DataFrame:
        """The one that the criteria choose."""
        if (rows := self.best(1)).empty:
            raise InputError(self._why_none())
        if pd.isna(rows[self.options.rank].iloc[0]):
            reason = why_no_launch(self.database, [self.selection])
            raise InputError(reason or f"No route has a {self.options.rank}. Give another {o.rank}.")
        return rows

    def _why_none(self) -> str:
        name = self.catalog.catalog
        return why_none_pass(self.database, [self.selection]) or f"{name} holds no routes. Widen its search."

    def capture(self, given: OrbitOptions) -> OrbitOptions:
        """The orbit that its routes end in."""
        return capture_in_force(self.catalog, given)

    def one(self) -> Routes:
        """The best route."""
        raise self._refusal()

    def period(self) -> Routes:
        """A route for each day of the best launch period."""
        raise self._refusal()

    def to_study(self) -> Routes:
        """What `launch`, `approach`, `sensitivity` and `fly` take."""
        return self.period()

    def study_key(self, first_day: "pd.Series[Any]") -> dict[str, Any]:
        """What the choice settled, which is stored with a study so that it can be told from others."""
        return {}

    def period_rows(self, daily: bool | None, top: int | None) -> pd.DataFrame:
        """As `periods` gives them."""
        raise self._refusal()

    def event_rows(self) -> pd.DataFrame:
        """Of the best route, as `tour` gives them."""
        raise self._refusal("tours or flybys")

    def _refusal(self, kinds: str = "transfers or tours or flybys") -> InputError:
        return self.catalog.refusal(kinds)


def stored_routes(database: Database, catalog: Catalog, asked: Criteria) -> StoredRoutes:
    product = PRODUCTS[catalog.kind]
    if not (name := product.stored_with_dsm if asked.dsm else product.stored):
        raise catalog.refusal("transfers")
    stored: StoredRoutes = resolve_name(name)(database, catalog, asked)
    return stored


def check_before_searching(recipe: Recipe, wishes: Wishes) -> None:
    """Refuse at once a column, a vehicle or a capture that the finished catalog would refuse."""
    options = Criteria.of(wishes).ranked_for(recipe.kind, recipe.target)
    Selection(cast(Catalog, recipe), schema.stored[recipe.kind], options)
