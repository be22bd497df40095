"""A catalog as a handbook, or as one figure."""

import logging
from pathlib import Path

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import DatesArg, NumberArg, PathArg, RangeArg, SiteArg, WithUnit
from trajcat.api.table import Group, command
from trajcat.db.faults import rereading
from trajcat.db.registry.transfers import TRANSFERS
from trajcat.errors import InputError

log = logging.getLogger(__name__)


@command(Group.PLANS, o.REPORT_OUTPUT, o.REPORT_SITE, o.REPORT_AZIMUTH, columns=("catalog", "file"))
@rereading
def report(
    name: str,
    *,
    output: PathArg | None = None,
    max_dla: NumberArg | None = None,
    site: SiteArg | None = None,
    azimuth: RangeArg | None = None,
    length: int | WithUnit | None = None,
    db: PathArg | None = None,
) -> "results.DataFrame":
    """Write a catalog's handbook: an interactive page, or a PDF."""
    from trajcat.db.catalogs import find_catalog
    from trajcat.db.connect import open_database
    from trajcat.exports.files import format_of
    from trajcat.pipeline.launch.options import LaunchOptions
    from trajcat.reports.daily import daily_section
    from trajcat.reports.folder import file_stem
    from trajcat.reports.handbook import Handbook
    from trajcat.reports.page import write_page
    from trajcat.reports.pdf import write_pdf
    from trajcat.reports.request import ReportOptions

    options = ReportOptions(name=name, output=output, max_dla=max_dla, length=length)
    if site is None and (azimuth is not None or length is not None):
        raise InputError(
            f"{o.AZIMUTH} and {o.LENGTH} are for the daily launch windows, which need a {o.SITE}."
        )
    azimuth = o.REPORT_AZIMUTH.otherwise if azimuth is None else azimuth
    launch = None if site is None else LaunchOptions(site=site, azimuth=azimuth)
    path = options.output or Path(f"{file_stem(options.name)}.html")
    writers = {".html": write_page, ".pdf": write_pdf}
    write = writers[format_of(path, writers, o.OUTPUT)]
    with open_database(db) as database:
        book = Handbook(database, find_catalog(database, options.name, TRANSFERS.name), options.max_dla)
        write(book, path, daily_section(book, launch, options.length) if launch else None)
    return results.DataFrame([{"catalog": options.name, "file": str(path)}])


@command(Group.PLANS, o.PLOT_OUTPUT, o.PLOT_LAUNCH)
@rereading
def plot(
    name: str,
    *,
    output: PathArg | None = None,
    figure: str = o.FIGURE.default,
    colour: str = o.COLOUR.default,
    launch: DatesArg | None = None,
    arrival: DatesArg | None = None,
    max_dla: NumberArg | None = None,
    db: PathArg | None = None,
) -> "results.Figure":
    """Draw one figure of a catalog; the porkchop by default.

    In Python, the result is a Matplotlib figure.
    """
    from trajcat.db.connect import open_database
    from trajcat.reports.figures import save_figure
    from trajcat.reports.plots import catalog_figure
    from trajcat.reports.request import PlotOptions

    options = PlotOptions(
        name=name,
        output=output,
        figure=figure,
        colour=colour,
        launch=launch,
        arrival=arrival,
        max_dla=max_dla,
    )
    with open_database(db) as database:
        drawn = catalog_figure(database, options)
    if options.output:
        save_figure(drawn, options.output)
        log.info("Wrote %s.", options.output)
    return drawn
