"""Choosing when to launch."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    Bodies,
    PathArg,
    PeriodAndFiles,
    RankedWishes,
    Wishes,
    WithUnit,
)
from trajcat.api.catalogs import BRIEF_TRANSFER, named_columns
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.faults import rereading
from trajcat.db.registry.broken_planes import OF_THE_BURN
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.design import COSTS
from trajcat.db.registry.flybys import FLYBYS
from trajcat.db.registry.tours import TOURS
from trajcat.db.registry.transfers import DERIVED, TRANSFERS
from trajcat.db.registry.types import Column, Table
from trajcat.db.registry.windows import ENERGY_MINIMA, LAUNCH_PERIOD_RANGES, LAUNCH_PERIODS, MINIMUM_ENERGY

_COSTS = ("capture_dv_km_s", "gravity_loss_km_s", "total_dv_km_s", "launch_mass_kg", "delivered_mass_kg")
_MARKS = ("near_ridge", "on_edge", "mass_note")
_OF_A_ROUTE = ("tour", "sequence")
_ON_THE_WAY = ("flyby_dv_km_s", "dsm_dv_km_s", "dsm_after_days")
_OF_A_CHOICE: tuple[str | Column | Table, ...] = (
    TRANSFERS,
    "on_edge",
    *COSTS,
    *DERIVED,
    "mass_note",
    *OF_THE_BURN,
)
_PERIOD = ("transfer_type", "length_days", "open_date", "close_date")


def _brief(given: Mapping[str, Any], *first: str) -> list[str]:
    """The usual columns, and any that the user ranks or limits by."""
    return [
        *first,
        *_OF_A_ROUTE,
        *BRIEF_TRANSFER,
        *_ON_THE_WAY,
        *_COSTS,
        *named_columns(given),
        *_MARKS,
        "is_absolute",
    ]


def _is_daily(daily: bool | None, length: int | None) -> bool:
    return length is not None if daily is None else daily


@command(
    Group.WINDOWS,
    o.PICTURE_OR_TABLE,
    columns=(
        "opportunity",
        "origin",
        "target",
        "frame",
        MINIMUM_ENERGY,
        "launch_range",
        "flight_range",
        "departure_declination_deg",
    ),
    brief=("opportunity", *BRIEF_TRANSFER, *_MARKS),
)
def opportunities(
    target: str,
    years: str | int | tuple[int, int],
    *,
    output: PathArg | None = None,
    **bodies: Unpack[Bodies],
) -> "results.DataFrame":
    """List the launch opportunities in some years, with no database.

    Each has a row for the least C3 of each type.
    """
    from trajcat.pipeline.transfers.listing import OpportunityOptions

    options = OpportunityOptions(target=target, years=years, **bodies)
    if output is None:
        return options.table()
    from trajcat.reports.output import Output
    from trajcat.reports.pictures.transfers.opportunities import opportunities_figure

    file, rows = Output(output=output), options.table()
    file.write(rows, lambda: opportunities_figure(rows))
    return rows


@command(
    Group.WINDOWS,
    o.MINIMA_RANK,
    columns=(*IDENTITY, ENERGY_MINIMA, *COSTS, *DERIVED, "mass_note"),
    brief=_brief,
)
@rereading
def minima(
    name: str,
    *,
    daily: bool = False,
    rank: str | None = None,
    top: int | None = None,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **wishes: Unpack[Wishes],
) -> "results.DataFrame":
    """Give the local minima of each type's C3 over a catalog's launch dates."""
    from trajcat.db.connect import naming, open_database
    from trajcat.pipeline.choosing.search import SearchOptions, search_table

    save = saver(output)
    options = SearchOptions(rank=rank or ("launch_date" if daily else None), top=top, **wishes)
    with open_database(db, trial=naming(name)) as database:
        return save(
            search_table(database, str(name), (MINIMUM_ENERGY if daily else ENERGY_MINIMA).name, options)
        )


@command(
    Group.WINDOWS,
    o.PERIOD_DAILY,
    o.LENGTHS,
    *(o.TOP_PERIODS, o.ROUTE_KERNEL, o.ROUTE_ELEMENTS),
    columns=(*IDENTITY, *_PERIOD, TOURS, *_OF_A_CHOICE),
    brief=lambda given: _brief(given, *(() if _is_daily(given["daily"], given["length"]) else _PERIOD)),
)
@rereading
def periods(
    name: str,
    *,
    daily: bool | None = None,
    top: int | None = None,
    dsm: bool = o.DSM.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **others: Unpack[PeriodAndFiles],
) -> "results.DataFrame":
    """Find the best launch period of each valley of C3, and the transfer to fly on each day.

    A row for a whole period has the values of its worst day. In a catalog of tours or flybys, the period is
    that of one route, which is solved again for each day.
    """
    from trajcat.db.connect import open_catalog
    from trajcat.pipeline.choosing.period_rows import PeriodListing, list_periods
    from trajcat.pipeline.engine.route import BodyOptions
    from trajcat.pipeline.tours.queries import ROUTE_KINDS

    save = saver(output)
    options = PeriodListing(top=top, dsm=dsm, **PeriodListing.own(others))
    bodies = BodyOptions(**BodyOptions.own(others))
    with open_catalog(db, name, TRANSFERS.name, *(() if dsm else ROUTE_KINDS)) as (database, catalog):
        if catalog.kind == TRANSFERS.name:
            return save(list_periods(database, catalog, options, _is_daily(daily, options.length)))
        from trajcat.pipeline.tours.stored import StoredRoute

        return save(StoredRoute(database, catalog, options, bodies).period_rows(daily is not False))


@command(
    Group.WINDOWS,
    o.RANGES_LENGTH,
    columns=(*IDENTITY, LAUNCH_PERIODS, LAUNCH_PERIOD_RANGES),
    brief=(*LAUNCH_PERIODS.names, *LAUNCH_PERIOD_RANGES.names),
)
@rereading
def ranges(
    name: str,
    *,
    length: int | WithUnit | None = None,
    transfer_type: int | None = None,
    parameters: str | Sequence[str] = o.PARAMETERS.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
) -> "results.DataFrame":
    """Give each parameter's least and greatest value in each type's best launch period, class by class.

    They are over all the transfers on the period's dates that need no more than its C3.
    """
    from trajcat.db.connect import open_catalog
    from trajcat.pipeline.transfers.period_ranges import RangeOptions, period_ranges

    save = saver(output)
    options = RangeOptions(length=length, transfer_type=transfer_type, parameters=parameters)
    with open_catalog(db, name, TRANSFERS.name) as (database, catalog):
        return save(period_ranges(database, catalog, options))


@command(
    Group.WINDOWS,
    o.ANY_NAME,
    columns=(*IDENTITY, FLYBYS, TOURS, *_OF_A_CHOICE),
    brief=lambda given: _brief(given, *(() if given["name"] else ("catalog",))),
)
@rereading
def search(
    name: str | None = None,
    *,
    top: int = o.TOP.default,
    dsm: bool = o.DSM.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **wishes: Unpack[RankedWishes],
) -> "results.DataFrame":
    """Find the best stored transfers, or tours, that meet your requirements."""
    from trajcat.db.catalogs import find_catalog
    from trajcat.db.connect import naming, open_database
    from trajcat.pipeline.choosing.search import SearchOptions, search_table
    from trajcat.pipeline.tours.queries import ROUTE_KINDS, Routes

    save = saver(output)
    options = SearchOptions(top=top, dsm=dsm, **wishes)
    with open_database(db, trial=naming(name)) as database:
        if name is not None and not dsm and (catalog := find_catalog(database, name)).kind in ROUTE_KINDS:
            return save(Routes(database, catalog, options).best(options.top))
        return save(search_table(database, name, TRANSFERS.name, options))
