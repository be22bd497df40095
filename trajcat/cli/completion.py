"""What the shell offers for an option's value. Without an offer, it completes the names of files."""

from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from pkgutil import resolve_name

import typer

from trajcat import options as o
from trajcat.errors import TrajcatError

_MEASURES, _PLANETS = "trajcat.pipeline.choosing.requirements:MEASURES", "trajcat.models.planets:PLANETS"
# Named and not imported, since each is needed only after its Tab.
_NAMES = {
    **dict.fromkeys(
        (o.TARGET, o.BODY, o.ORIGIN, o.PLANET, o.CENTRE, o.VIA, o.TOUR_VIA, o.SEQUENCE), _PLANETS
    ),
    **dict.fromkeys((o.RANK, o.MINIMA_RANK, o.REQUIRE), _MEASURES),
    **dict.fromkeys((o.FLYBY_RANK, o.TOUR_REQUIRE), "trajcat.pipeline.choosing.requirements:ROUTE_MEASURES"),
    **dict.fromkeys((o.SITE, o.REPORT_SITE, o.FLOWN_SITE), "trajcat.pipeline.launch.sites:SITES"),
    o.FRAME: "trajcat.models.frames:FRAMES",
    o.VEHICLE: "trajcat.pipeline.choosing.vehicles:VEHICLES",
    o.PARKING: "trajcat.models.parking.names:SCHEMES",
    o.SURVEY_RANK: "trajcat.models.ranking:MEASURES",
    o.TABLE: "trajcat.db.schema:stored",
    o.FIGURE: "trajcat.reports.request:FIGURES",
    **dict.fromkeys((o.COLOUR, o.COLOR), "trajcat.reports.request:COLOURINGS"),
}


def suggestions(option: o.Option) -> Callable[..., Iterable[str]] | None:
    if option.is_catalog:
        return _catalogs
    return (lambda: list(resolve_name(_NAMES[option]))) if option in _NAMES else None


def _catalogs(context: typer.Context) -> list[str]:
    from trajcat.db.connect import stored_names
    from trajcat.db.locations import locate, open_backend

    # As it is, since a press of Tab must upgrade nothing.
    with (
        suppress(TrajcatError),
        closing(open_backend(locate(context.params.get("db")), "preview")) as database,
    ):
        return stored_names(database)
    return []
