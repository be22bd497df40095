"""Making a catalog's studies and missions again, for its replacement."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any

from trajcat.db.backends.base import Database
from trajcat.db.catalogs import Catalog, stored_studies
from trajcat.db.missions import stored_missions
from trajcat.errors import InputError
from trajcat.inputs.options import Options
from trajcat.pipeline.approach.columns import APPROACHES, SENSITIVITIES
from trajcat.pipeline.approach.request import ApproachOptions, SensitivityOptions
from trajcat.pipeline.choosing.choice import Chosen, choose_in
from trajcat.pipeline.choosing.request import Choice
from trajcat.pipeline.engine.request import FileOptions
from trajcat.pipeline.flights.columns import FLIGHTS
from trajcat.pipeline.flights.request import FlightOptions
from trajcat.pipeline.launch.columns import LIFTOFFS
from trajcat.pipeline.launch.request import LaunchOptions
from trajcat.pipeline.studies.making import approach_study, flight_study, launch_study, sensitivity_study
from trajcat.pipeline.studies.missions import Mission, store_mission
from trajcat.pipeline.studies.storing import Writer, parse_study
from trajcat.remarks import muted, remark

_MAKERS: dict[str, tuple[type[Options], Callable[[Chosen, Any, Writer], object]]] = {
    LIFTOFFS.name: (LaunchOptions, launch_study),
    APPROACHES.name: (ApproachOptions, approach_study),
    SENSITIVITIES.name: (SensitivityOptions, sensitivity_study),
    FLIGHTS.name: (FlightOptions, flight_study),
}


def make_again(database: Database, old: Catalog, draft: Catalog, files: FileOptions) -> None:
    for table, words in stored_studies(database, old):
        if table in _MAKERS:  # else it is made with another
            _attempt(
                f"{table} of {draft.catalog}", words, partial(_study, database, draft, table, words, files)
            )
    for each in stored_missions(database, old):
        mission = Mission(each.mission, draft.catalog, each.keys)
        status = "unlisted" if each.status == "unlisted" else "current"
        make = partial(store_mission, database, draft, mission, each.plan, files.kernel, status)
        _attempt(f"rows of {draft.catalog}", f"the mission {each.mission}", make)


def _study(database: Database, draft: Catalog, table: str, words: str, files: FileOptions) -> None:
    kind, make = _MAKERS[table]
    criteria, options = parse_study(words, kind)
    choice = Choice.of(criteria.but(**files.held(FileOptions.declared)), catalog=draft.catalog)
    make(choose_in(database, draft, choice), options, lambda: nullcontext(database))


def _attempt(what: str, purpose: str, make: Callable[[], object]) -> None:
    try:
        with muted():
            make()
    except InputError as error:
        remark(f"The {what} for {purpose} cannot be made again, and are gone. {error}")
    else:
        remark(f"The {what} were made again.", is_warning=False)
