"""A search of all the catalogs of transfers at once."""

from trajcat.columns.transfers import TRANSFERS
from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, complete_catalogs
from trajcat.errors import InputError
from trajcat.models.planets import PLANETS
from trajcat.pipeline.choosing.capture import stored_capture
from trajcat.pipeline.choosing.costs import LAUNCH_ORIGINS
from trajcat.pipeline.choosing.request import Criteria, Wishes
from trajcat.pipeline.choosing.stored import StoredRoutes, stored_routes
from trajcat.pipeline.transfers.columns import BROKEN_PLANES
from trajcat.pipeline.windows.broken_planes import has_broken_planes
from trajcat.remarks import remark
from trajcat.spelling import o


def all_transfers(database: Database, asked: Criteria) -> list[StoredRoutes]:
    """With one rank for all."""
    catalogs = [each for each in complete_catalogs(database) if each.kind == TRANSFERS.name]
    if not catalogs:
        raise InputError(f"{database.label} holds no catalog of transfers. Make one with trajcat generate.")
    if asked.dsm:
        catalogs = _with_broken_planes(database, catalogs, asked)
    elsewhere = [each.catalog for each in catalogs if each.origin not in LAUNCH_ORIGINS]
    if asked.vehicle and 0 < len(elsewhere) < len(catalogs):
        remark(f"A {o.vehicle} leaves from the Earth, so this leaves out {', '.join(elsewhere)}.")
        catalogs = [each for each in catalogs if each.catalog not in elsewhere]
    table = BROKEN_PLANES if asked.dsm else TRANSFERS
    ranked = asked.ranked_for(table.name, *(each.target for each in catalogs))
    return [stored_routes(database, each, ranked) for each in catalogs]


def _with_broken_planes(database: Database, catalogs: list[Catalog], options: Wishes) -> list[Catalog]:
    found = list(filter(has_broken_planes, catalogs))
    if not found:
        raise InputError(
            f"{database.label} holds no broken-plane transfers. Make some with generate and {o.dsm(True)}."
        )
    captures = {stored_capture(each) for each in found if each.target in PLANETS}
    if len(captures) > 1 and options.capture_altitude is None:
        remark(
            f"These catalogs' totals count different captures. To count one in all, give {o.capture_altitude}."
        )
    return found
