"""Choosing when to launch."""

from typing import Annotated

import pandas as pd
from pydantic import Field

from trajcat.api.arguments import PathArg, PathsArg, RequireArg, without
from trajcat.db.catalogs import complete_catalogs, find_catalog
from trajcat.db.connect import open_database
from trajcat.db.faults import rereading
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.db.registry.windows import ENERGY_MINIMA, MINIMUM_ENERGY
from trajcat.errors import InputError
from trajcat.pipeline.design.periods import PeriodOptions, list_periods
from trajcat.pipeline.design.search import search_table
from trajcat.pipeline.design.selection import SelectionOptions, note_empty_costs

MAX_TOP = 100_000
_Top = Annotated[int, Field(ge=1, le=MAX_TOP)]


class _Search(SelectionOptions):
    top: _Top | None = None


class _Periods(PeriodOptions):
    top: _Top | None = None


def opportunities(
    target: str,
    years: str | int | tuple[int, int],
    *,
    origin: str = "earth",
    frame: str = "j2000",
    kernel: PathsArg | None = None,
    elements: PathArg | None = None,
) -> pd.DataFrame:
    """Every launch opportunity in some years, with a row for each type's least C3. Needs no database."""
    arguments = dict(locals())
    from trajcat.pipeline.windows.listing import OpportunityOptions

    return OpportunityOptions.parse(**arguments).table()


@rereading
def search(
    name: str | None = None,
    *,
    require: RequireArg | None = None,
    rank: str = "c3_km2_s2",
    reverse: bool = False,
    top: int = 10,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """The best stored transfers that meet the requirements, in one catalog or in all."""
    options = _Search.parse(**without(locals(), "name", "db"))
    with open_database(db) as database:
        if name is not None:
            catalogs = [find_catalog(database, name, TRANSFERS.name)]
        elif not (catalogs := [each for each in complete_catalogs(database) if each.kind == TRANSFERS.name]):
            raise InputError(
                f"{database.label} holds no catalog of transfers. Make one with trajcat generate."
            )
        return search_table(database, catalogs, TRANSFERS.name, options, options.top)


@rereading
def minima(
    name: str,
    *,
    daily: bool = False,
    require: RequireArg | None = None,
    rank: str | None = None,
    reverse: bool = False,
    top: int | None = None,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """The local minima of each type's C3 over launch dates; with `daily`, each date's cheapest transfer."""
    arguments = without(locals(), "name", "daily", "db")
    options = _Search.parse(**arguments | {"rank": rank or ("launch_date" if daily else None)})
    table = MINIMUM_ENERGY if daily else ENERGY_MINIMA
    with open_database(db) as database:
        return search_table(
            database, [find_catalog(database, name, TRANSFERS.name)], table.name, options, options.top
        )


@rereading
def periods(
    name: str,
    *,
    length: int | None = None,
    transfer_type: int | None = None,
    fixed_arrival: bool = False,
    daily: bool | None = None,
    require: RequireArg | None = None,
    rank: str = "c3_km2_s2",
    reverse: bool = False,
    top: int | None = None,
    vehicle: PathArg | None = None,
    capture_altitude: float | None = None,
    capture_apoapsis: float | None = None,
    capture_period: float | None = None,
    isp: float | None = None,
    thrust_to_weight: float | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """The best launch period of each type.

    With a `length`, the rows are the transfers to fly on each day. Without, they are the periods of
    15, 30, 45 and 60 days, each with the values of its worst day. `daily` overrides that choice.
    """
    options = _Periods.parse(**without(locals(), "name", "daily", "db"))
    with open_database(db) as database:
        catalog = find_catalog(database, name, TRANSFERS.name)
        rows = list_periods(
            database, catalog, options, length is not None if daily is None else daily, options.top
        )
    note_empty_costs(rows, options)
    return rows
