"""Making each kind of study. One of a catalog is stored with it, and is made again when the catalog is."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError
from trajcat.inputs.options import Options
from trajcat.pipeline.approach.columns import APPROACHES, SENSITIVITIES
from trajcat.pipeline.approach.geometry import approaches
from trajcat.pipeline.approach.request import ApproachOptions, SensitivityOptions
from trajcat.pipeline.approach.sensitivity import require_one_leg, sensitivities
from trajcat.pipeline.choosing.choice import Chosen, choose_in
from trajcat.pipeline.choosing.request import Choice
from trajcat.pipeline.engine.request import FileOptions
from trajcat.pipeline.flights.columns import FLIGHT_EVENTS, FLIGHTS
from trajcat.pipeline.flights.request import FlightOptions
from trajcat.pipeline.launch.columns import DAILY_WINDOWS, LIFTOFFS
from trajcat.pipeline.launch.liftoffs import check_reach, daily_windows, liftoffs, require_earth
from trajcat.pipeline.launch.request import LaunchOptions
from trajcat.pipeline.studies.storing import Study, Writer, parse_study
from trajcat.remarks import muted, remark

if TYPE_CHECKING:
    from trajcat.pipeline.flights.rows import Flown


def launch_study(chosen: Chosen, options: LaunchOptions, writer: Writer) -> list[pd.DataFrame]:
    """The liftoffs, and the daily windows."""
    routes = chosen.routes
    require_earth(routes.origin)
    setting = routes.ends, routes.frame, options.site, options.azimuth
    check_reach(*setting)
    each = liftoffs(*setting, options.azimuth_step or 1.0, options.ascent)
    return Study(chosen, options, writer).finish(
        {LIFTOFFS: each, DAILY_WINDOWS: daily_windows(*setting, options.ascent)}
    )


def approach_study(chosen: Chosen, options: ApproachOptions, writer: Writer) -> pd.DataFrame:
    routes = chosen.routes
    rows = approaches(routes.ends, routes.bodies, options, chosen.capture)
    return Study(chosen, options, writer).finish({APPROACHES: rows})[0]


def sensitivity_study(chosen: Chosen, options: SensitivityOptions, writer: Writer) -> pd.DataFrame:
    require_one_leg(routes := chosen.routes)
    rows = sensitivities(routes.ends, routes.bodies, options)
    return Study(chosen, options, writer).finish({SENSITIVITIES: rows})[0]


def flight_study(chosen: Chosen, options: FlightOptions, writer: Writer) -> "Flown":
    from trajcat.pipeline.flights.rows import flown  # slow to import

    found = flown(chosen.routes, options, chosen.capture, chosen.choice.kernel)
    rows, event_rows = Study(chosen, options, writer).finish(
        {FLIGHTS: found.rows, FLIGHT_EVENTS: found.event_rows}
    )
    return replace(found, rows=rows, event_rows=event_rows)


_MAKERS: dict[str, tuple[type[Options], Callable[[Chosen, Any, Writer], object]]] = {
    LIFTOFFS.name: (LaunchOptions, launch_study),
    APPROACHES.name: (ApproachOptions, approach_study),
    SENSITIVITIES.name: (SensitivityOptions, sensitivity_study),
    FLIGHTS.name: (FlightOptions, flight_study),
}


def make_again(
    database: Database, draft: Catalog, studies: Sequence[tuple[str, str]], files: FileOptions
) -> None:
    """For a catalog's replacement, from each study's table and words."""
    for table, words in studies:
        if table not in _MAKERS:  # it is made with another
            continue
        kind, make = _MAKERS[table]
        try:
            with muted():
                criteria, options = parse_study(words, kind)
                choice = Choice.of(criteria.but(**files.held(FileOptions.declared)), catalog=draft.catalog)
                make(choose_in(database, draft, choice), options, lambda: nullcontext(database))
        except InputError as error:
            remark(f"The {table} of {draft.catalog} for {words} cannot be made again, and are gone. {error}")
        else:
            remark(f"The {table} of {draft.catalog} were made again.", is_warning=False)
