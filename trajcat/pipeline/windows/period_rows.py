"""Launch periods as users get them: the best one day by day, or a list of them, with what to know of each."""

from collections.abc import Iterator
from itertools import groupby
from math import ceil

import pandas as pd

from trajcat.columns.transfers import C3
from trajcat.db.catalogs import Catalog
from trajcat.models.time import iso
from trajcat.pipeline.choosing.days import PERIOD_KEY, note_dates, worst_days
from trajcat.pipeline.choosing.selection import note_empty_costs
from trajcat.pipeline.transfers.valleys import MUCH_QUICKER
from trajcat.pipeline.windows.periods import Periods
from trajcat.remarks import remark
from trajcat.spelling import o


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
            f"{iso(days.open_date[0])} take less. For these, give {o.require(f'flight_time_days=..{longest}')}."
        )


def _quick_first(found: list[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for _, group in groupby(found, lambda days: days.length_days[0]):
        of_length = list(group)
        yield from {id(days): days for days in (*_much_quicker(of_length), *of_length)}.values()


def list_periods(periods: Periods, daily: bool, top: int | None) -> pd.DataFrame:
    """A row for each day of each period; or a row for each period, with the values of its worst day."""
    options = periods.options
    for reason in periods.reasons:
        remark(reason)
    found = periods.found[:top]
    if len(found) < len(periods.found):
        _note_quicker([days for days in periods.found if days.length_days[0] == found[0].length_days[0]])
    elif options.rank == C3.name and not options.reverse:
        found = list(_quick_first(found))
    days = pd.concat(found or [periods.no_days()], ignore_index=True)
    note_empty_costs(days, options)
    if daily:
        if found:
            note_dates(found[0])
        return days
    keys = [name for name in PERIOD_KEY if not (periods.crosses_ridge and name == "transfer_type")]
    return worst_days(days, keys, options)
