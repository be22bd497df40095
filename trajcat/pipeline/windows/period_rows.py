"""Launch periods as users get them: the best one day by day, or a list of them, with what to know of each."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil

import pandas as pd

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.design import COSTS, DSM_DV, MASS_NOTE
from trajcat.db.registry.transfers import C3
from trajcat.errors import InputError
from trajcat.inputs.checked import Count
from trajcat.models.time import iso
from trajcat.models.windows.curves import PERIOD_LENGTHS_DAYS
from trajcat.pipeline.choosing.periods import PERIOD_KEY, PeriodOptions, Periods
from trajcat.pipeline.choosing.selection import note_empty_costs
from trajcat.pipeline.transfers.valleys import MUCH_QUICKER
from trajcat.remarks import remark


class PeriodListing(PeriodOptions):
    top: Count | None = None
    dsm: bool = o.DSM.default


def period_transfers(
    database: Database, catalog: Catalog, options: PeriodOptions, dsm: bool = False
) -> pd.DataFrame:
    """The transfer to fly on each day of the one best period."""
    options = options.ranked_for(catalog, dsm=dsm)
    periods = Periods(database, catalog, options, [options.length or o.PERIOD_DAYS], dsm=dsm)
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


def list_periods(database: Database, catalog: Catalog, asked: PeriodListing, daily: bool) -> pd.DataFrame:
    """A row for each day of each period; or a row for each period, with the values of its worst day."""
    options = asked.ranked_for(catalog, dsm=asked.dsm)
    lengths = [options.length] if options.length else PERIOD_LENGTHS_DAYS
    periods = Periods(database, catalog, options, lengths, in_full=daily, dsm=options.dsm)
    for reason in periods.reasons:
        remark(reason)
    found = periods.found[: options.top]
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
    summary = {
        name: groups[name]
        .agg("min" if options.wants_more(name) else "max")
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
