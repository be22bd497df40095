"""A study is the liftoffs, approaches, sensitivities or flights of some chosen transfers.

One of a launch period is stored with its catalog, and is made again when the catalog is.
"""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

import pandas as pd

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog
from trajcat.db.registry.approach import APPROACHES, SENSITIVITIES
from trajcat.db.registry.flights import FLIGHT_EVENTS, FLIGHTS
from trajcat.db.registry.launch import DAILY_WINDOWS, LIFTOFFS
from trajcat.errors import InputError
from trajcat.inputs.checked import Options
from trajcat.pipeline.engine.route import FileOptions
from trajcat.pipeline.launch.approach import ApproachOptions, approaches
from trajcat.pipeline.launch.choice import Choice, Chosen, parse_study
from trajcat.pipeline.launch.liftoffs import check_reach, daily_windows, liftoffs, require_earth
from trajcat.pipeline.launch.options import LaunchOptions
from trajcat.pipeline.launch.sensitivity import SensitivityOptions, refuse_a_tour, sensitivities
from trajcat.remarks import muted, remark

if TYPE_CHECKING:
    from trajcat.pipeline.flights.options import FlightOptions
    from trajcat.pipeline.flights.rows import Flown


def launch_study(chosen: Chosen, options: LaunchOptions) -> list[pd.DataFrame]:
    """The liftoffs, and the daily windows."""
    require_earth(chosen.origin)
    setting = chosen.transfers, chosen.frame, options.site, options.azimuth
    check_reach(*setting)
    each = liftoffs(*setting, options.azimuth_step or 1.0, options.ascent)
    return chosen.keep({LIFTOFFS: each, DAILY_WINDOWS: daily_windows(*setting, options.ascent)}, options)


def approach_study(chosen: Chosen, options: ApproachOptions) -> pd.DataFrame:
    aimed = options.aimed_for(chosen.capture, chosen.target)
    [rows] = chosen.keep({APPROACHES: approaches(chosen.transfers, chosen.route(), aimed)}, options)
    return rows


def sensitivity_study(chosen: Chosen, options: SensitivityOptions) -> pd.DataFrame:
    if chosen.tours:
        refuse_a_tour(chosen.tours.events[0])
    [rows] = chosen.keep({SENSITIVITIES: sensitivities(chosen.transfers, chosen.route(), options)}, options)
    return rows


def flight_study(chosen: Chosen, options: "FlightOptions") -> tuple["Flown", list[pd.DataFrame]]:
    """The paths; and their rows, with those of a tour's events."""
    from trajcat.pipeline.flights.rows import flown

    found = flown(chosen, options.aimed_for(chosen.capture, chosen.target))
    tables = {FLIGHTS: found.rows} | ({FLIGHT_EVENTS: found.event_rows} if chosen.tours else {})
    return found, chosen.keep(tables, options)


def make_again(
    database: Database, draft: Catalog, studies: Sequence[tuple[str, str]], files: FileOptions
) -> None:
    """For a catalog's replacement, from each study's table and words."""
    from trajcat.pipeline.flights.options import FlightOptions

    makers: dict[str, tuple[type[Options], Callable[[Chosen, Any], object]]] = {
        LIFTOFFS.name: (LaunchOptions, launch_study),
        APPROACHES.name: (ApproachOptions, approach_study),
        SENSITIVITIES.name: (SensitivityOptions, sensitivity_study),
        FLIGHTS.name: (FlightOptions, flight_study),
    }
    given = {name: getattr(files, name) for name in FileOptions.model_fields}
    for table, words in studies:
        if table not in makers:  # it is made with another
            continue
        kind, make = makers[table]
        try:
            with muted():
                period, options = parse_study(words, kind)
                said = {name: getattr(period, name) for name in period.model_fields_set}
                choice = Choice.parse(**said, **given, catalog=draft.catalog)
                make(choice.choose_in(database, draft, lambda: nullcontext(database)), options)
        except InputError as error:
            remark(f"The {table} of {draft.catalog} for {words} cannot be made again, and are gone. {error}")
        else:
            remark(f"The {table} of {draft.catalog} were made again.", is_warning=False)
