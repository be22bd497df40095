"""Routes by way of other planets."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    AltitudesArg,
    Bodies,
    DatesArg,
    EventsArg,
    NamesArg,
    NumberArg,
    PathArg,
    RangeArg,
    Wishes,
    WishesAndFiles,
)
from trajcat.api.catalogs import named_columns
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.registry.catalogs import IDENTITY
from trajcat.db.registry.design import COSTS
from trajcat.db.registry.flybys import FLYBYS
from trajcat.db.registry.tours import TOUR_EVENTS, TOURS


class BodiesAndWishes(Bodies, Wishes): ...


def _costs(given: Mapping[str, Any]) -> list[str]:
    is_captured = given["capture_altitude"] is not None or given.get("rendezvous")
    masses = ("launch_mass_kg", "delivered_mass_kg")
    return [*["capture_dv_km_s"] * bool(is_captured), "total_dv_km_s", *masses, *named_columns(given)]


@command(
    Group.BEYOND,
    *(o.TOUR_VIA, o.TOUR_STEP, o.LEG_REVOLUTIONS, o.TOUR_MAX_C3, o.TOUR_MAX_DV, o.TOUR_MAX_VINF),
    *(o.TOUR_PERIAPSIS, o.TOUR_REQUIRE, o.FLYBY_RANK, o.TOP_SEQUENCES, o.NEW_NAME, o.TOUR_YEAR),
    columns=(*IDENTITY, TOURS, "on_edge", *COSTS, "mass_note"),
    brief=lambda given: (
        *("tour", "sequence", "launch_date", "flight_time_days", "c3_km2_s2", "arrival_vinf_km_s"),
        *("flyby_dv_km_s", "dsm_dv_km_s", *_costs(given), "on_edge"),
    ),
)
def tours(
    target: str,
    year: int | str | None = None,
    *,
    launch: DatesArg | None = None,
    via: NamesArg | None = None,
    max_flybys: int | None = None,
    sequence: NamesArg | None = None,
    step: NumberArg = o.TOUR_STEP.default,
    leg: RangeArg | None = None,
    last_leg: RangeArg | None = None,
    each_leg: str | Sequence[RangeArg] | None = None,
    revolutions: int = o.LEG_REVOLUTIONS.default,
    resonances: str | Sequence[str | tuple[int, int]] = o.RESONANCES.default,
    max_flight: NumberArg | None = None,
    max_c3: NumberArg | None = None,
    max_flyby_dv: NumberArg = o.MAX_FLYBY_DV.default,
    max_flyby_vinf: NumberArg | None = None,
    max_dsm: NumberArg = o.MAX_DSM.default,
    max_dv: NumberArg | None = None,
    max_arrival_vinf: NumberArg | None = None,
    min_periapsis: NumberArg | None = None,
    min_altitude: AltitudesArg | None = None,
    rendezvous: bool = o.RENDEZVOUS.default,
    polish: bool = o.POLISH.default,
    rank: str | None = None,
    top: int | None = None,
    name: str | None = None,
    replace: bool = False,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **others: Unpack[BodiesAndWishes],
) -> "results.DataFrame":
    """Search for tours by several gravity assists, store them, and give the best of each sequence.

    Total Δv is the departure from an orbit 185 km high, the burns at flybys and in deep space, and any capture.
    """
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.choosing.search import SearchOptions
    from trajcat.pipeline.tours.job import TourJob
    from trajcat.pipeline.tours.listing import best_of_each_sequence
    from trajcat.pipeline.tours.queries import check_before_searching
    from trajcat.pipeline.tours.request import TourRequest
    from trajcat.remarks import remark

    save = saver(output)
    wishes = SearchOptions(rank=rank, top=top, **SearchOptions.own(others))
    request = TourRequest(
        target=target,
        year=year,
        launch=launch,
        via=via,
        max_flybys=max_flybys,
        sequence=sequence,
        step=step,
        leg=leg,
        last_leg=last_leg,
        each_leg=each_leg,
        revolutions=revolutions,
        resonances=resonances,
        max_flight=max_flight,
        max_c3=max_c3,
        max_flyby_dv=max_flyby_dv,
        max_flyby_vinf=max_flyby_vinf,
        max_dsm=max_dsm,
        max_dv=max_dv,
        max_arrival_vinf=max_arrival_vinf,
        min_periapsis=min_periapsis,
        min_altitude=min_altitude,
        rendezvous=rendezvous,
        polish=polish,
        name=name,
        **TourRequest.own({**others, "require": None}),
    )
    job = TourJob(request.steered_by(wishes.require))
    check_before_searching(job.recipe, wishes)
    with stored(job, db, replace) as (database, catalog):
        if not catalog.row_count:
            remark(job.why_none())
        return save(best_of_each_sequence(database, catalog, wishes))


@command(
    Group.BEYOND,
    *(o.TOUR_CATALOG, o.LEG_REVOLUTIONS, o.TOUR_PERIAPSIS, o.PICTURE_OR_TABLE),
    columns=(*IDENTITY, TOUR_EVENTS),
    brief=(
        *("event", "body", "date", "c3_km2_s2", "vinf_in_km_s", "vinf_out_km_s"),
        *("turn_deg", "altitude_km", "dv_km_s", "total_dv_km_s"),
    ),
)
def tour(
    events: EventsArg | None = None,
    *,
    catalog: str | None = None,
    tour: int | None = None,
    revolutions: int = o.LEG_REVOLUTIONS.default,
    min_periapsis: NumberArg | None = None,
    min_altitude: AltitudesArg | None = None,
    rendezvous: bool = o.RENDEZVOUS.default,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **others: Unpack[WishesAndFiles],
) -> "results.DataFrame":
    """Solve one route at given dates, event by event; or show a stored one.

    Each leg takes its cheapest arc, and each DSM its best place and date. Vectors are from the Sun, on ICRF axes.
    """
    from trajcat.pipeline.tours.itinerary import Itinerary

    itinerary = Itinerary(
        events=events,
        catalog=catalog,
        tour=tour,
        revolutions=revolutions,
        min_periapsis=min_periapsis,
        min_altitude=min_altitude,
        rendezvous=rendezvous,
        **others,
    )
    if output is None:
        return itinerary.table(db)
    from trajcat.reports.output import Output
    from trajcat.reports.pictures.tours.route import route_figure

    file, rows = Output(output=output), itinerary.table(db)
    file.write(rows, lambda: route_figure(rows))
    return rows


@command(
    Group.BEYOND,
    *(o.FLYBY_STEP, o.FLYBY_RANK, o.NEW_NAME),
    columns=(*IDENTITY, *COSTS, FLYBYS, "on_edge", "mass_note"),
    brief=lambda given: (
        *("launch_date", "flyby_date", "arrival_date", "c3_km2_s2", "turn_deg"),
        *("flyby_periapsis_km", "flyby_dv_km_s", "total_dv_km_s", "arrival_vinf_km_s"),
        *(*_costs(given), "on_edge"),
    ),
)
def flybys(
    target: str,
    *,
    via: str,
    launch: DatesArg,
    first_leg: RangeArg,
    second_leg: RangeArg,
    step: NumberArg = o.STEP.default,
    min_periapsis: NumberArg = o.MIN_PERIAPSIS.default,
    max_c3: NumberArg | None = None,
    rank: str | None = None,
    top: int = o.TOP.default,
    name: str | None = None,
    replace: bool = False,
    output: PathArg | None = None,
    db: PathArg | None = None,
    **others: Unpack[BodiesAndWishes],
) -> "results.DataFrame":
    """Store routes by way of one planet, and give the best.

    Each pair of launch and arrival dates keeps its cheapest route. Requirements, a vehicle and a capture choose
    among the stored routes, and do not change them.
    """
    from trajcat.pipeline.building import stored
    from trajcat.pipeline.choosing.search import SearchOptions
    from trajcat.pipeline.flybys.queries import best_routes
    from trajcat.pipeline.flybys.request import FlybyRequest
    from trajcat.pipeline.tours.queries import check_before_searching

    save = saver(output)
    wishes = SearchOptions(rank=rank, top=top, **SearchOptions.own(others))
    job = FlybyRequest(
        target=target,
        via=via,
        launch=launch,
        first_leg=first_leg,
        second_leg=second_leg,
        step=step,
        min_periapsis=min_periapsis,
        max_c3=max_c3,
        name=name,
        **FlybyRequest.own(others),
    ).prepare()
    check_before_searching(job.recipe, wishes)
    with stored(job, db, replace) as (database, catalog):
        return save(best_routes(database, catalog, wishes))
