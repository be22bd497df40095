"""One mission's view of a catalog: which cells it can use, its best transfer, and its launch period."""

from functools import cached_property
from typing import Any

import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.design import COSTS, TOTAL_DV
from trajcat.db.registry.transfers import C3, TRANSFERS
from trajcat.models.time import days_between
from trajcat.pipeline.choosing.broken_planes import broken_plane_rows
from trajcat.pipeline.choosing.capture import capture_in_force
from trajcat.pipeline.choosing.period_rows import best_days
from trajcat.pipeline.choosing.periods import PeriodOptions, Periods
from trajcat.pipeline.choosing.selection import Selection, note_empty_costs, why_no_launch
from trajcat.pipeline.engine.grid import launch_dates_of
from trajcat.remarks import remark

USABLE = "usable"  # a column added to the cells: 1 or 0


def mission_fields(options: PeriodOptions) -> list[str]:
    """Those of a mission's options that the user has set."""
    return [
        name for name, field in PeriodOptions.model_fields.items() if getattr(options, name) != field.default
    ]


class Mission:
    def __init__(
        self, database: Database, catalog: Catalog, options: PeriodOptions, dsm: bool = False
    ) -> None:
        """With `dsm`, it chooses among the broken-plane transfers."""
        self.asked, options = options, options.ranked_for(catalog, dsm=dsm)
        self._database, self._catalog, self.options, self.dsm = database, catalog, options, dsm
        self.orbit = capture_in_force(catalog, options) if dsm else options
        rows = broken_plane_rows(catalog, options) if dsm else catalog.rows(TRANSFERS.name).subquery()
        self.selection = Selection(catalog, rows, options)
        self.costs = [cost.name for cost in COSTS if cost.name in self.selection.measures]
        self._conditions = list(self.selection.conditions)
        if options.transfer_type is not None:
            self._conditions.append(self.selection.rows.c.transfer_type == options.transfer_type)
        span_days = int(days_between(*launch_dates_of(catalog)[[[0], [-1]]])[0])
        # By default, a catalog that is too short for the usual period gives all its days.
        self.length_days = options.length or min(o.PERIOD_DAYS, span_days)
        lengths = [self.length_days] * bool(self.length_days)
        self._periods = Periods(database, catalog, options, lengths, dsm=dsm)

    @cached_property
    def measure(self) -> str:
        """What the mission is about: the column that it ranks by, unless no cell has it."""
        value = self.selection.measures[self.options.rank]
        if self._database.read(sa.select(value.label("value")).where(value.is_not(None)).limit(1)).empty:
            return TOTAL_DV.name if self.dsm else C3.name
        return self.options.rank

    @property
    def is_limited(self) -> bool:
        """By the user, and not only by what can be flown."""
        return len(self._conditions) > len(self.selection.flyable)

    def cells(self) -> sa.Select[*tuple[Any, ...]]:
        """Every cell of the grid with its costs, and whether it passes and has the mission's measure."""
        measures = self.selection.measures
        usable = sa.case((sa.and_(measures[self.measure].is_not(None), *self._conditions), 1), else_=0)
        columns = (value.label(name) for name, value in measures.items())
        return sa.select(*columns, usable.label(USABLE)).select_from(self.selection.rows)

    @cached_property
    def best(self) -> pd.DataFrame:
        """The one row that `search` would give first, if any passes and has the column that it ranks by."""
        ranked = self.selection.measures[self.options.rank].is_not(None)
        query = self.selection.best(1).where(ranked, *self._conditions)
        return self.selection.read(self._database, query, in_full=False)

    @property
    def has_period(self) -> bool:
        return bool(self._periods.found)

    @property
    def why_no_period(self) -> str:
        return " ".join(self._periods.reasons) or "The catalog has too few launch dates for a launch period."

    @cached_property
    def days(self) -> pd.DataFrame | None:
        """The transfer to fly on each day of the best period, as `periods` gives them."""
        if self.options.vehicle and (reason := why_no_launch(self._database, [self.selection])):
            remark(reason)
        if not self.has_period:
            remark(self.why_no_period)
            return None
        days = best_days(self._periods, self._catalog)
        note_empty_costs(days, self.options)
        return days

    def worst(self, name: str) -> float:
        """A column on the period's worst day; NaN if any day lacks it."""
        assert self.days is not None
        return float(self.days[name].agg("min" if self.options.wants_more(name) else "max", skipna=False))
