"""From a conic to the path that really arrives."""

from collections.abc import Mapping
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import AltitudesArg, ChosenBy, DateArg, EventsArg, NumberArg, PathArg, SiteArg
from trajcat.api.table import Group, command
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.flights import FLIGHT_EVENTS, FLIGHTS
from trajcat.errors import InputError

_OF_A_LIFTOFF = ("site", "azimuth_deg", "liftoff_utc", "coast_s")
_TARGETS = (
    "c3_km2_s2",
    "dla_deg",
    "rla_deg",
    "conic_c3_km2_s2",
    "arrival_date",
    "arrival_vinf_km_s",
    "cruise_dv_km_s",
    "problem",
)
_OF_AN_EVENT = ("event", "body", "date", "altitude_km", "conic_altitude_km", "dv_km_s", "conic_dv_km_s")


def _brief(given: Mapping[str, Any]) -> list[str]:
    if given["each_event"]:
        return ["launch_date"] * bool(given["length"] or given["dsm"]) + list(_OF_AN_EVENT)
    if given["catalog"]:
        return [*(("liftoff_utc", "coast_s") if given["site"] else ()), "launch_date", *_TARGETS]
    hidden = ("problem", *(() if given["site"] else _OF_A_LIFTOFF))
    return ["origin", "target", "frame", *(name for name in FLIGHTS.names if name not in hidden)]


@command(
    Group.LAUNCH,
    *(o.AIM_RADII, o.AIM_ALTITUDE, o.FLOWN_INCLINATION, o.FLOWN_SITE, o.FLOWN_AZIMUTH, o.PATH_OUTPUT),
    *(o.SUNLIT_MASS, o.SUNLIT_AREA, o.SUNLIT_REFLECTIVITY, o.BETWEEN),
    columns=(*IDENTITY, "frame", FLIGHT_EVENTS, FLIGHTS),
    brief=_brief,
    hides_empty=True,
)
def fly(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    via: EventsArg | None = None,
    min_altitude: AltitudesArg | None = None,
    each_event: bool = o.EACH_EVENT.default,
    altitude: NumberArg | None = None,
    periapsis_radii: NumberArg | None = None,
    b_angle: NumberArg | None = None,
    inclination: NumberArg | None = None,
    side: str = o.SIDE.default,
    parking_altitude: NumberArg = o.PARKING_ALTITUDE.default,
    parking_inclination: NumberArg | None = None,
    plane: str = o.PLANE.default,
    site: SiteArg | None = None,
    azimuth: NumberArg | None = None,
    first_burn_time: NumberArg = o.FIRST_BURN_TIME.default,
    first_burn_arc: NumberArg = o.FIRST_BURN_ARC.default,
    second_burn_time: NumberArg = o.SECOND_BURN_TIME.default,
    second_burn_arc: NumberArg = o.SECOND_BURN_ARC.default,
    injection_anomaly: NumberArg = o.INJECTION_ANOMALY.default,
    j2: bool = o.J2.default,
    mass: NumberArg | None = None,
    area: NumberArg | None = None,
    reflectivity: NumberArg | None = None,
    output: PathArg | None = None,
    naif_id: int = o.NAIF_ID.default,
    oem_dialect: str = o.OEM_DIALECT.default,
    dsm: bool = o.DSM.default,
    db: PathArg | None = None,
    **chosen_by: Unpack[ChosenBy],
) -> "results.DataFrame":
    """Find the launch targets with which a transfer or a tour really arrives.

    The path is integrated under the Sun, the planets, the Moon and the Earth's oblateness.
    From a catalog of tours it flies one tour or, given a length, each day of that tour's launch period.
    """
    from trajcat.exports.paths import PathFileOptions
    from trajcat.pipeline.flights.files import write_flights
    from trajcat.pipeline.flights.options import FlightOptions
    from trajcat.pipeline.launch.choice import Choice
    from trajcat.pipeline.studies import flight_study

    choice = Choice(
        target=target,
        launch_date=launch_date,
        arrival_date=arrival_date,
        via=via,
        min_altitude=min_altitude,
        dsm=dsm,
        **chosen_by,
    )
    options = FlightOptions(
        altitude=altitude,
        periapsis_radii=periapsis_radii,
        b_angle=b_angle,
        inclination=inclination,
        side=side,
        parking_altitude=parking_altitude,
        parking_inclination=parking_inclination,
        plane=plane,
        site=site,
        azimuth=azimuth,
        first_burn_time=first_burn_time,
        first_burn_arc=first_burn_arc,
        second_burn_time=second_burn_time,
        second_burn_arc=second_burn_arc,
        injection_anomaly=injection_anomaly,
        j2=j2,
        mass=mass,
        area=area,
        reflectivity=reflectivity,
    )
    form, file = PathFileOptions(naif_id=naif_id, oem_dialect=oem_dialect), None
    if output is not None:
        from trajcat.reports.output import PathOutput
        from trajcat.reports.pictures.flights import flight_figure

        file = PathOutput(output=output)
    form.check(file.output if file else None)
    chosen = choice.choose(db)
    if each_event and not chosen.tours:
        raise InputError(f"{o.EACH_EVENT} is for a tour. Give {o.VIA}, or a catalog of tours.")
    found, tables = flight_study(chosen, options)
    rows = tables[1] if each_event else tables[0]
    if file and file.is_path:
        write_flights(file.output, found, options, form)
    elif file:
        file.write(rows, lambda: flight_figure(chosen, found))
    return rows
