"""A catalog as a handbook, or as one figure."""

import logging
from pathlib import Path
from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    DatesArg,
    HasArray,
    NumberArg,
    PathArg,
    PeriodAndFiles,
    RangeArg,
    SiteArg,
)
from trajcat.api.table import Group, command
from trajcat.db.faults import rereading
from trajcat.errors import InputError

log = logging.getLogger(__name__)


@command(
    Group.PLANS,
    o.REPORT_OUTPUT,
    o.REPORT_SITE,
    o.REPORT_AZIMUTH,
    o.ROUTE_KERNEL,
    o.ROUTE_ELEMENTS,
    columns=("catalog", "file"),
)
@rereading
def report(
    name: str,
    *,
    output: PathArg | None = None,
    max_dla: NumberArg | None = None,
    site: SiteArg | None = None,
    azimuth: RangeArg | None = None,
    db: PathArg | None = None,
    **others: Unpack[PeriodAndFiles],
) -> "results.DataFrame":
    """Write a catalog's handbook: an interactive page, or a PDF.

    With a vehicle, a capture, requirements or a length, it describes that mission and its best launch period.
    For a catalog of tours or flybys, it compares the sequences, and shows one route event by event.
    """
    from trajcat.db.connect import open_catalog
    from trajcat.exports.files import format_of
    from trajcat.reports.handbook.daily import launch_options
    from trajcat.reports.handbook.folder import file_stem
    from trajcat.reports.handbook.kinds import HANDBOOK_KINDS, handbook_of
    from trajcat.reports.request import ReportOptions

    name = str(name).strip()
    options = ReportOptions(output=output, max_dla=max_dla, **others)
    if site is None and azimuth is not None:
        raise InputError(f"{o.AZIMUTH} is for the daily launch windows, which need a {o.SITE}.")
    launch = None if site is None else launch_options(site, azimuth)
    path = options.output or Path(f"{file_stem(name)}.html")
    format_of(path, (".html", ".pdf"), o.OUTPUT)
    with open_catalog(db, name, *HANDBOOK_KINDS) as (database, catalog):
        handbook_of(database, catalog, options, launch).write(path)
    return results.DataFrame([{"catalog": name, "file": str(path)}])


@command(Group.PLANS, o.PLOT_OUTPUT, o.PLOT_LAUNCH, o.ROUTE_KERNEL, o.ROUTE_ELEMENTS)
@rereading
def plot(
    name: str | HasArray,
    *,
    output: PathArg | None = None,
    figure: str = o.FIGURE.default,
    colour: str | None = None,
    color: str | None = None,
    launch: DatesArg | None = None,
    arrival: DatesArg | None = None,
    max_dla: NumberArg | None = None,
    dsm: bool = o.DSM.default,
    db: PathArg | None = None,
    **others: Unpack[PeriodAndFiles],
) -> "results.Figure":
    """Draw one figure of a catalog; the porkchop by default.

    With a vehicle, a capture, requirements or a length, the porkchop shows that mission's launch period.
    For tours or flybys, it draws Δv against flight time and launch date, and the best route among the orbits.
    In Python, a DataFrame may stand in place of the name, and the result is a Matplotlib figure.
    """
    import pandas as pd

    from trajcat.db.connect import naming, open_database
    from trajcat.reports.drawing.figures import save_figure
    from trajcat.reports.pictures.catalog import catalog_figure
    from trajcat.reports.pictures.transfers.frames import catalog_named_by, frame_figure
    from trajcat.reports.request import PlotOptions

    colours = {each for each in (colour, color) if each is not None}
    if len(colours) > 1:
        raise InputError(f"{o.COLOR} is given twice, since {o.COLOUR} is the same option. Give one of them.")
    options = PlotOptions(
        output=output,
        figure=figure,
        colour=next(iter(colours), None),
        launch=launch,
        arrival=arrival,
        max_dla=max_dla,
        dsm=dsm,
        **others,
    )
    rows = name if isinstance(name, pd.DataFrame) else None
    stored = None if rows is None else catalog_named_by(rows)
    if rows is not None and stored is None:
        drawn = frame_figure(rows, options)
    else:
        stored = stored or str(name).strip()
        with open_database(db, trial=naming(stored)) as database:
            drawn = catalog_figure(database, stored, options, rows)
    if options.output:
        save_figure(drawn, options.output)
        log.info("Wrote %s.", options.output)
    return drawn
