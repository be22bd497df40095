"""A catalog's broken-plane transfers, as rows to choose from."""

import pandas as pd
import sqlalchemy as sa

from trajcat import options as o
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.derived import with_derived
from trajcat.db.registry.broken_planes import BALLISTIC_DV, BROKEN_PLANES
from trajcat.db.registry.design import COSTS
from trajcat.errors import InputError
from trajcat.models.kernel.labels import RIDGE_HALF_WIDTH_DEG
from trajcat.models.planets import PLANETS
from trajcat.models.time import iso
from trajcat.pipeline.choosing.capture import is_another_capture, stored_capture
from trajcat.pipeline.choosing.selection import Selection, SelectionOptions
from trajcat.remarks import remark

# Those of a transfer's derived columns that depend only on its dates and asymptotes.
DERIVED_AT_ENDS = (
    "approach_declination_deg",
    "departure_declination_deg",
    "entry_speed_km_s",
    "solar_longitude_deg",
)
_MEASURES = dict.fromkeys((*BROKEN_PLANES.names, *(cost.name for cost in COSTS), *DERIVED_AT_ENDS, "on_edge"))


def has_broken_planes(catalog: Catalog) -> bool:
    return bool(catalog.options["dsm"])


def with_broken_planes(
    database: Database, catalogs: list[Catalog], options: SelectionOptions
) -> list[Catalog]:
    """Those that a search of them all can use."""
    found = list(filter(has_broken_planes, catalogs))
    if not found:
        raise InputError(
            f"{database.label} holds no broken-plane transfers. Make some with generate and {o.DSM(True)}."
        )
    captures = {stored_capture(each) for each in found if each.target in PLANETS}
    if len(captures) > 1 and options.capture_altitude is None:
        remark(
            f"These catalogs' totals count different captures. To count one in all, give {o.CAPTURE_ALTITUDE}."
        )
    return found


def broken_plane_rows(catalog: Catalog, options: SelectionOptions) -> sa.Subquery:
    """With any derived column that the options name."""
    if not has_broken_planes(catalog):
        raise InputError(
            f"{catalog.catalog} has no broken-plane transfers. To add them, repeat its generate with {o.DSM(True)}."
        )
    rows = catalog.rows(BROKEN_PLANES.name)
    if _is_priced_anew(catalog, options):  # the ballistic total is then not one to compare with
        rows = rows.with_only_columns(*(c for c in rows.selected_columns if c.name != BALLISTIC_DV.name))
    named = {options.rank, *(each.name for each in options.require)}
    if lacking := named.difference(_MEASURES):
        raise InputError(
            f"A broken-plane transfer has no {min(lacking)}.\nChoose from: {', '.join(_MEASURES)}."
        )
    derived = [name for name in DERIVED_AT_ENDS if name in named]
    return (with_derived(catalog, sa.select(rows.subquery()), *derived) if derived else rows).subquery()


def _is_priced_anew(catalog: Catalog, options: SelectionOptions) -> bool:
    if is_other := is_another_capture(catalog, options):
        remark(
            f"The DSMs of {catalog.catalog} were not placed for this capture, so its totals may not be the least. "
            f"For those, generate it with this capture and {o.DSM(True)}."
        )
    return is_other or (catalog.target in PLANETS and options.thrust_to_weight is not None)


def note_best(database: Database, catalog: Catalog) -> None:
    """Say what the burns gain."""
    options = SelectionOptions().ranked_for(catalog, dsm=True)
    selection = Selection(catalog, broken_plane_rows(catalog, options), options)
    best = selection.read(database, selection.best(1))
    for row in best.to_dict("records"):
        burn = "It needs no DSM"
        if row["dsm_dv_km_s"]:
            burn = (
                f"Its DSM is {1000 * row['dsm_dv_km_s']:,.0f} m/s, on {pd.Timestamp(row['dsm_date']).date()}"
            )
        is_captured = catalog.target not in PLANETS or "capture_altitude" in catalog.options
        remark(
            f"With a DSM allowed, the least total Δv is {row['total_dv_km_s']:.3f} km/s"
            f"{'' if is_captured else ', with no capture'}: launch on {iso(row['launch_date'])} and arrive on "
            f"{iso(row['arrival_date'])}{', at the edge of the search' * bool(row['on_edge'])}. {burn}. "
            f"{what_burns_gain(database, catalog)} For more, give {o.DSM(True)} to search, periods or plot.",
            is_warning=False,
        )


def what_burns_gain(database: Database, catalog: Catalog) -> str:
    """In the whole catalog, and beside the ridge."""
    c = catalog.rows(BROKEN_PLANES.name).subquery().c
    is_near = sa.func.abs(c.transfer_angle_deg - 180) <= RIDGE_HALF_WIDTH_DEG
    least = (sa.func.min(sa.case((is_near, total))) for total in (c.total_dv_km_s, c[BALLISTIC_DV.name]))
    with database.transaction() as connection:
        query = sa.select(sa.func.count(), sa.func.count(c.dsm_date), *least)
        cells, burns, total_km_s, ballistic_km_s = list(connection.execute(query).one())
    count = f"A DSM pays in {burns:,} of the catalog's {cells:,} cells."
    if ballistic_km_s is None:
        return count
    return (
        f"{count} Within {RIDGE_HALF_WIDTH_DEG:g}° of the ridge, the least total is {total_km_s:.3f} km/s, "
        f"against {ballistic_km_s:.3f} with no DSM."
    )
