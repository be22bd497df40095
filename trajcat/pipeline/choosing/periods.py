"""Launch periods of any length, under any requirements.

Each day flies its best passing transfer, from the grid or from `minimum_energy`. The best period is the
one whose worst day is best. Ballistic periods keep to one type; those of broken planes may cross the ridge.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby
from math import ceil
from typing import Annotated, Any

import numpy as np
import pandas as pd
import sqlalchemy as sa
from pydantic import Field

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry import COLUMNS
from trajcat.db.registry.design import COSTS, DSM_DV, MASS_NOTE
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.errors import InputError
from trajcat.inputs.checked import MAX_REVOLUTIONS, Count
from trajcat.models.arrays import Floats
from trajcat.models.time import as_dates, iso
from trajcat.models.windows.curves import (
    PERIOD_LENGTHS_DAYS,
    best_period,
    energy_curves,
    longest_run,
    steps_in,
)
from trajcat.pipeline.choosing.broken_planes import broken_plane_rows
from trajcat.pipeline.choosing.piecewise import Expression
from trajcat.pipeline.choosing.selection import (
    MORE_IS_BETTER,
    Selection,
    SelectionOptions,
    note_empty_costs,
    why_no_launch,
    why_none_pass,
)
from trajcat.pipeline.engine.grid import launch_dates_of
from trajcat.pipeline.transfers.valleys import MUCH_QUICKER, valleys
from trajcat.remarks import remark

PERIOD_KEY = ["transfer_type", "length_days", "open_date", "close_date"]


class PeriodOptions(SelectionOptions):
    length: Annotated[int, Field(ge=1, le=100_000)] | None = None
    transfer_type: Annotated[int, Field(ge=1, le=2 * MAX_REVOLUTIONS + 2)] | None = None
    fixed_arrival: bool = o.FIXED_ARRIVAL.default

    def require_a_smooth_rank(self) -> None:
        if COLUMNS[self.rank].kind != "float":
            raise InputError(
                f"A period cannot be ranked by {self.rank}. Rank by a number, such as c3_km2_s2."
            )


class PeriodListing(PeriodOptions):
    top: Count | None = None
    dsm: bool = o.DSM.default


class Periods:
    """The best period of each valley and length, and the reasons for those that do not exist."""

    def __init__(
        self,
        database: Database,
        catalog: Catalog,
        options: PeriodOptions,
        lengths: Sequence[int],
        in_full: bool = False,
        dsm: bool = False,
    ) -> None:
        options.require_a_smooth_rank()
        self._database, self._options, self._in_full = database, options, in_full
        self._selection = Selection(catalog, (_with_burns if dsm else _ballistic)(catalog, options), options)
        self._crosses_ridge = dsm
        rank = self._selection.measures[options.rank]
        self._score = -rank if options.descending else rank
        self._step_days: float = catalog.options["step"]
        self._dates = launch_dates_of(catalog)
        self._valleys = None if dsm else valleys(database, catalog)

        self._fixed_arrival_advice = (
            "Loosen a requirement."
            if catalog.options["flight_step"] == self._step_days or "arrival" in catalog.options
            else f"Generate it with {o.FLIGHT_STEP} equal to {o.STEP}."
        )
        self.reasons: list[str] = []
        self.found: list[pd.DataFrame] = []  # a row a day for each, best period first within a length
        curves = self._curves()
        if not curves:
            of_type = f" of type {options.transfer_type}" if options.transfer_type else ""
            nothing = (
                f"{catalog.catalog} has no transfer{of_type} with a {options.rank}. "
                f"Try another {o.TRANSFER_TYPE} or {o.RANK}."
            )
            each = [self._selection]
            self.reasons.append(why_no_launch(database, each) or why_none_pass(database, each) or nothing)
            return
        for length in lengths:
            periods = list(self._of_length(length, curves))
            worst = [
                (-days[options.rank] if options.descending else days[options.rank]).max() for days in periods
            ]
            self.found += [periods[place] for place in np.argsort(worst, kind="stable")]

    def no_days(self) -> pd.DataFrame:
        return self._days(1, 0, sa.false())

    def _of_length(self, length: int, curves: dict[int, Floats]) -> Iterator[pd.DataFrame]:
        steps, c = steps_in(length, self._step_days), self._selection.rows.c
        if steps >= len(self._dates):
            span_days = (len(self._dates) - 1) * self._step_days
            self.reasons.append(
                f"No period of {length} days: the catalog's launch dates span only {span_days:g}. "
                f"Generate it with a wider {o.LAUNCH}."
            )
            return
        for transfer_type, curve in curves.items():
            of_type = sa.true() if self._crosses_ridge else c.transfer_type == transfer_type
            best = self._best(length, curve, of_type)
            if best is None:
                which = "" if self._crosses_ridge else f"type {transfer_type} "
                self.reasons.append(f"No {which}period of {length} days: {self._why_none(curve, steps)}")
                continue
            yield best
            if self._valleys is None:
                continue
            # Each other valley has a period too: the best that holds its floor, unless that meets an earlier one.
            taken = set(best.launch_date)
            for floor in self._valleys.launch_date[self._valleys.transfer_type == transfer_type]:
                place = int(np.searchsorted(self._dates, as_dates(floor))[0])
                near = np.abs(np.arange(len(curve)) - place) <= steps
                if floor not in taken:
                    within = c.launch_date.between(*self._dates[near][[0, -1]].tolist())
                    days = self._best(length, np.where(near, curve, np.inf), of_type & within)
                    if days is not None and taken.isdisjoint(days.launch_date):
                        taken.update(days.launch_date)
                        yield days

    def _best(self, length: int, curve: Floats, condition: Expression) -> pd.DataFrame | None:
        steps = steps_in(length, self._step_days)
        if (first := best_period(curve, steps)) is None:
            return None
        if not self._options.fixed_arrival:
            return self._days(length, first, condition)
        if (start := self._best_fixed_arrival(steps, condition)) is None:
            return None
        first = int(np.searchsorted(self._dates, as_dates(start[0]))[0])
        return self._days(length, first, condition & (self._selection.rows.c.arrival_date == start[1]))

    def _why_none(self, curve: Floats, steps: int) -> str:
        if best_period(curve, steps) is not None:
            return f"no one arrival date of the grid serves all its days. {self._fixed_arrival_advice}"
        return f"its longest run of usable dates is {(longest_run(curve) - 1) * self._step_days:g} days."

    def _curves(self) -> dict[int, Floats]:
        """Each type's best score on each launch date; or one curve for both, where a period may cross the ridge."""
        c = self._selection.rows.c
        query = self._selection.passing(
            c.transfer_type, c.launch_date, sa.func.min(self._score).label("score")
        )
        best = self._database.read(query.group_by(c.transfer_type, c.launch_date)).dropna()
        if self._crosses_ridge:
            best = best.sort_values("score").drop_duplicates("launch_date").assign(transfer_type=0)
        launches = np.searchsorted(self._dates, as_dates(best.launch_date))
        return energy_curves(
            best.transfer_type.to_numpy(np.int64), launches, best.score.to_numpy(), len(self._dates)
        )

    def _best_fixed_arrival(self, steps: int, of_type: Expression) -> tuple[datetime, datetime] | None:
        c = self._selection.rows.c
        keys = c.arrival_date, c.launch_date, c.flight_time_days
        query = self._selection.passing(*keys, sa.func.min(self._score).label("score"))
        cells = query.where(of_type, self._score.is_not(None)).group_by(*keys).subquery().c
        along = {"partition_by": cells.arrival_date, "order_by": cells.launch_date}
        last_flight = sa.func.lead(cells.flight_time_days, sa.literal_column(str(steps))).over(**along)  # type: ignore[arg-type]
        runs = (
            sa.select(
                cells.launch_date,
                cells.arrival_date,
                sa.func.max(cells.score).over(rows=(0, steps), **along).label("worst"),  # type: ignore[arg-type]
                (cells.flight_time_days - last_flight).label("span_days"),
            )
            .subquery()
            .c
        )
        unbroken = runs.span_days < (steps + 0.5) * self._step_days
        best = sa.select(runs.launch_date, runs.arrival_date).where(unbroken)
        rows = self._database.read(best.order_by(runs.worst, runs.launch_date, runs.arrival_date).limit(1))
        return next(
            (
                (launch.to_pydatetime(), arrival.to_pydatetime())
                for launch, arrival in rows.itertuples(index=False)
            ),
            None,
        )

    def _days(self, length: int, first: int, condition: Expression) -> pd.DataFrame:
        selection = self._selection
        launch_date = selection.rows.c.launch_date
        last = min(first + steps_in(length, self._step_days), len(self._dates) - 1)
        opens, closes = self._dates[[first, last]].tolist()
        best = selection.best_of_each([launch_date], condition, launch_date.between(opens, closes))
        return as_period(selection.read(self._database, best, self._in_full), length, opens, closes)


def as_period(days: pd.DataFrame, length: int, opens: Any, closes: Any) -> pd.DataFrame:
    """In order of date, each with the period that it is a day of."""
    days = days.sort_values("launch_date", ignore_index=True)
    for name, value in (("close_date", closes), ("open_date", opens), ("length_days", length)):
        days.insert(3, name, value)
    return days


def _with_burns(catalog: Catalog, options: PeriodOptions) -> sa.FromClause:
    rows = broken_plane_rows(catalog, options)
    if options.transfer_type is None:
        return rows
    return sa.select(rows).where(rows.c.transfer_type == options.transfer_type).subquery()


def _ballistic(catalog: Catalog, options: PeriodOptions) -> sa.FromClause:
    parts = []
    for table in ("transfers",) if options.fixed_arrival else ("transfers", "minimum_energy"):
        rows = catalog.rows(table)
        rows = rows.with_only_columns(*(rows.selected_columns[name] for name in TRANSFERS.names))
        if options.transfer_type is not None:
            rows = rows.where(rows.selected_columns.transfer_type == options.transfer_type)
        parts.append(rows)
    return (sa.union_all(*parts) if len(parts) > 1 else parts[0]).subquery()


def period_transfers(database: Database, catalog: Catalog, options: PeriodOptions) -> pd.DataFrame:
    """The transfer to fly on each day of the one best period."""
    periods = Periods(database, catalog, options, [options.length or o.PERIOD_DAYS])
    if not periods.found:
        raise InputError("\n".join(periods.reasons))
    return best_days(periods, catalog)


def best_days(periods: Periods, catalog: Catalog) -> pd.DataFrame:
    """The first of the periods found, with what a user should know of it."""
    days = periods.found[0]
    _note_quicker(periods.found)
    note_dates(days)
    if days.on_edge.any():
        remark(f"This period lies on the edge of {catalog.catalog}, so wider ranges may hold a better one.")
    return days


def _much_quicker(found: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """The periods whose flights are all far shorter than those of the best one, which is the first."""
    return [
        days for days in found if days.flight_time_days.max() < MUCH_QUICKER * found[0].flight_time_days.min()
    ]


def _note_quicker(found: list[pd.DataFrame]) -> None:
    """Of the periods of one length."""
    for days in _much_quicker(found)[:1]:
        longest = ceil(days.flight_time_days.max())
        remark(
            f"The best period's flights take {found[0].flight_time_days.min():,.0f} days or more. Those from "
            f"{iso(days.open_date[0])} take less. For these, give {o.REQUIRE(f'flight_time_days=..{longest}')}."
        )


def _quick_first(found: list[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for _, group in groupby(found, lambda days: days.length_days[0]):
        of_length = list(group)
        yield from {id(days): days for days in (*_much_quicker(of_length), *of_length)}.values()


def note_dates(days: pd.DataFrame) -> None:
    length, opens, closes = days.length_days[0], iso(days.open_date[0]), iso(days.close_date[0])
    remark(
        f"A period of {length} days includes both its ends: {opens} to {closes} has {len(days)} launch dates.",
        is_warning=False,
    )


def list_periods(database: Database, catalog: Catalog, options: PeriodListing, daily: bool) -> pd.DataFrame:
    """A row for each day of each period; or a row for each period, with the values of its worst day."""
    if options.dsm:
        options = options.for_routes()
    lengths = [options.length] if options.length else PERIOD_LENGTHS_DAYS
    periods = Periods(database, catalog, options, lengths, in_full=daily, dsm=options.dsm)
    for reason in periods.reasons:
        remark(reason)
    found = periods.found[: options.top]
    if len(found) < len(periods.found):
        _note_quicker([days for days in periods.found if days.length_days[0] == found[0].length_days[0]])
    elif options.rank == o.RANK.default and not options.reverse:
        found = list(_quick_first(found))
    days = pd.concat(found or [periods.no_days()], ignore_index=True)
    note_empty_costs(days, options)
    if daily:
        if found:
            note_dates(found[0])
        return days
    keys = [name for name in PERIOD_KEY if not (options.dsm and name == "transfer_type")]
    return worst_days(days, keys, options)


def worst_days(days: pd.DataFrame, keys: Sequence[str], options: PeriodOptions) -> pd.DataFrame:
    """A row for each period, which the keys tell apart."""
    groups = days.groupby(["catalog", "origin", "target", *keys], sort=False)
    names = [
        "flight_time_days",
        "c3_km2_s2",
        "arrival_vinf_km_s",
        *(cost.name for cost in (DSM_DV, *COSTS) if cost.name in days),
    ]
    is_floor = dict.fromkeys(MORE_IS_BETTER, True) | {options.rank: options.descending}
    summary = {
        name: groups[name]
        .agg("min" if is_floor.get(name) else "max")
        .where(groups[name].count() == groups.size())
        for name in (*names, options.rank)
    }
    if options.fixed_arrival:
        summary["arrival_date"] = groups.arrival_date.first()
    if "on_edge" in days:
        summary["on_edge"] = groups.on_edge.any()
    if MASS_NOTE.name in days:
        summary[MASS_NOTE.name] = groups[MASS_NOTE.name].first()
    return pd.DataFrame(summary).reset_index()
