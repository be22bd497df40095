"""A catalog's routes, as criteria choose among them.

Each product has a subclass, which `products.py` names. `search`, `periods`, `tour`, `launch`, `approach`,
`sensitivity`, `path`, `fly` and the reports ask only what is here, and never what kind the catalog is.
"""

from dataclasses import asdict
from datetime import datetime
from functools import cached_property
from pkgutil import resolve_name
from typing import Any, ClassVar, cast

import pandas as pd
import sqlalchemy as sa

from trajcat.columns.costs import COSTS, LANDING_LATITUDES, MIN_LANDING_LATITUDE
from trajcat.columns.registry import TABLES
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.recipes import Recipe
from trajcat.errors import InputError
from trajcat.pipeline.choosing.capture import capture_in_force
from trajcat.pipeline.choosing.request import Criteria, Ranking
from trajcat.pipeline.choosing.requirements import OF_AN_ORBIT
from trajcat.pipeline.choosing.selection import (
    Selection,
    derivable_from,
    note_empty_costs,
    why_no_launch,
    why_none_pass,
)
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.routes.route import Routes
from trajcat.products import PRODUCTS
from trajcat.remarks import muted, remark
from trajcat.spelling import o


class StoredRoutes:
    """Any catalog can be searched. The further methods refuse, unless a subclass can answer them."""

    table: ClassVar[str]
    added: ClassVar[tuple[str, ...]] = ()  # the columns that `rows` gives beside the table's
    keeps_unflyable: ClassVar[bool] = False
    # Options that mean nothing here. They are set aside if they are a mission's.
    unused: ClassVar[tuple[str, ...]] = ("tour",)

    def __init__(self, database: Database, catalog: Catalog, asked: Criteria) -> None:
        self.database, self.catalog = database, catalog
        self.asked = self._suited(asked)
        self.options = self.ranked(self.asked)

    @cached_property
    def offered(self) -> list[str]:
        """Every column that its routes may be ranked or limited by, given the options that it needs."""
        names = [*TABLES[self.table].names, *self.added]
        priced = (*COSTS, *(LANDING_LATITUDES if derivable_from(names) else ()))
        return list(
            dict.fromkeys([*names, *(each.name for each in priced), *derivable_from(names), "on_edge"])
        )

    def _suited(self, asked: Criteria) -> Criteria:
        """A mission serves catalogs of any kind. What it asks that this kind cannot tell is left out, and named."""
        lacking = [each for each in asked.require if each.is_stated and each.name not in self.offered]
        unused = [*self.unused, *(() if MIN_LANDING_LATITUDE.name in self.offered else ["landing_latitude"])]
        left_out = [name for name in asked.changed(unused) if name in asked.stated]
        # A limit on an orbital element has chosen a survey's bodies.
        if told := [*left_out, *(str(each) for each in lacking if each.name not in OF_AN_ORBIT)]:
            kind = self.table.replace("_", " ")
            remark(
                f"The {kind} of {self.catalog.catalog} cannot take this of the mission: {', '.join(told)}."
            )
        if not (left_out or lacking):
            return asked
        return asked.without_stated(left_out).but(
            require=tuple(each for each in asked.require if each not in lacking)
        )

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
            remark(self.why_none())
        note_empty_costs(rows, self.options)
        return rows

    @cached_property
    def row(self) -> pd.DataFrame:
        """The one that the criteria choose."""
        if (rows := self.best(1)).empty:
            raise InputError(self.why_none())
        if pd.isna(rows[self.options.rank].iloc[0]):
            reason = why_no_launch(self.database, [self.selection])
            raise InputError(reason or f"No route has a {self.options.rank}. Give another {o.rank}.")
        return rows

    def why_none(self) -> str:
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
    asked = asked if product.stored_with_dsm else asked.without_stated(["dsm"])
    if not (name := product.stored_with_dsm if asked.dsm else product.stored):
        raise catalog.refusal("transfers")
    stored: StoredRoutes = resolve_name(name)(database, catalog, asked)
    return stored


def check_before_searching(recipe: Recipe, wishes: Ranking) -> None:
    """Refuse at once a column, a vehicle or a capture that the finished catalog would refuse."""
    draft = Catalog(
        **asdict(recipe),
        id=0,
        complete=False,
        cell_count=0,
        row_count=0,
        unsolved_count=0,
        created_utc=datetime.min,
        cautions=None,
    )
    with muted():
        _ = stored_routes(cast(Database, None), draft, Criteria.of(wishes)).selection
