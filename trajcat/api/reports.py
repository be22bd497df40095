"""A catalog as a handbook, or as one figure."""

import logging
from pathlib import Path
from typing import Annotated, Self

import pandas as pd
from matplotlib.figure import Figure
from pydantic import PlainValidator, model_validator

from trajcat.api.arguments import DatesArg, PathArg, RangeArg, without
from trajcat.db.catalogs import find_catalog
from trajcat.db.connect import open_database
from trajcat.db.faults import rereading
from trajcat.db.registry.round_trips import ROUND_TRIPS
from trajcat.errors import InputError, unknown_name
from trajcat.pipeline.inputs.numbers import parse_positive
from trajcat.pipeline.inputs.options import Count, DateRange, File, Options, Text
from trajcat.pipeline.launch.options import LaunchOptions
from trajcat.reports.charts.porkchop import View
from trajcat.reports.daily import daily_section
from trajcat.reports.figures import figure_path, save_figure
from trajcat.reports.folder import file_stem
from trajcat.reports.handbook import Handbook
from trajcat.reports.page import write_page
from trajcat.reports.pdf import write_pdf
from trajcat.reports.plots import COLOURINGS, FIGURES, named_figure
from trajcat.reports.round_trips import round_trip_figure

DEFAULT_AZIMUTHS = "90..114"  # those of JPL TR 32-77, for Cape Canaveral
_WRITERS = {".html": write_page, ".pdf": write_pdf}
log = logging.getLogger(__name__)


def _declination(value: object) -> float:
    if (degrees := parse_positive(value)) > 90:
        raise InputError(f"{degrees:g}° is past the pole. Give at most 90.")
    return degrees


class _Options(Options):
    name: Text
    output: File | None = None
    max_dla: Annotated[float, PlainValidator(_declination)] | None = None


class _ReportOptions(_Options):
    length: Count | None = None


class _PlotOptions(_Options):
    figure: Text = "porkchop"
    colour: Text = COLOURINGS[0]
    launch: DateRange | None = None
    arrival: DateRange | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.figure not in FIGURES:
            raise unknown_name("figure", self.figure, FIGURES)
        if self.colour not in COLOURINGS:
            raise unknown_name("colour", self.colour, COLOURINGS)
        if self.figure != "porkchop" and (
            self.colour != COLOURINGS[0] or self.launch or self.arrival or self.max_dla
        ):
            raise InputError(
                "--colour, --launch, --arrival and --max-dla are for the porkchop. Leave them out."
            )
        if any(span and span.low == span.high for span in (self.launch, self.arrival)):
            raise InputError("One date leaves nothing to draw. Give --launch and --arrival as A..B.")
        if self.output:
            figure_path(self.output)
        return self


@rereading
def report(
    name: str,
    *,
    output: PathArg | None = None,
    max_dla: float | None = None,
    site: str | tuple[float, float] | None = None,
    azimuth: RangeArg | None = None,
    length: int | None = None,
    db: PathArg | None = None,
) -> pd.DataFrame:
    """Write a catalog's handbook to an .html or .pdf file; by default to NAME.html.

    A `site` adds the daily launch windows over the best launch period of `length` days.
    """
    options = _ReportOptions.parse(name=name, output=output, max_dla=max_dla, length=length)
    if site is None and (azimuth is not None or length is not None):
        raise InputError("--azimuth and --length are for the daily launch windows, which need a --site.")
    azimuth = DEFAULT_AZIMUTHS if azimuth is None else azimuth
    launch = None if site is None else LaunchOptions.parse(site=site, azimuth=azimuth)
    path = options.output or Path(f"{file_stem(options.name)}.html")
    if (write := _WRITERS.get(path.suffix.lower())) is None:
        raise InputError(f"Cannot tell the format of {path}. End its name with .html or .pdf.")
    with open_database(db) as database:
        book = Handbook(database, find_catalog(database, options.name, "transfers"), options.max_dla)
        write(book, path, daily_section(book, launch, options.length) if launch else None)
    return pd.DataFrame([{"catalog": options.name, "file": str(path)}])


@rereading
def plot(
    name: str,
    *,
    output: PathArg | None = None,
    figure: str = "porkchop",
    colour: str = "c3_km2_s2",
    launch: DatesArg | None = None,
    arrival: DatesArg | None = None,
    max_dla: float | None = None,
    db: PathArg | None = None,
) -> Figure:
    """One figure of a catalog. It is also written to `output`, if that names a .png, .svg or .pdf file."""
    options = _PlotOptions.parse(**without(locals(), "db"))
    with open_database(db) as database:
        catalog = find_catalog(database, options.name)
        if catalog.kind == ROUND_TRIPS.name and options == _PlotOptions.parse(name=name, output=output):
            drawn = round_trip_figure(database, catalog)
        else:
            book = Handbook(database, find_catalog(database, options.name, "transfers"), options.max_dla)
            drawn = named_figure(book, options.figure, options.colour, View(options.launch, options.arrival))
    if options.output:
        save_figure(drawn, options.output)
        log.info("Wrote %s.", options.output)
    return drawn
