"""Bare vectors: a body's states, a probe's path, and Lambert's problem between any positions."""

from collections.abc import Callable
from functools import cache
from typing import Unpack

from trajcat import options as o
from trajcat.api import results
from trajcat.api.arguments import (
    AltitudesArg,
    ArrayArg,
    DateArg,
    DatesArg,
    EventsArg,
    Files,
    NumberArg,
    PathArg,
    WishesAndFiles,
)
from trajcat.api.saving import saver
from trajcat.api.table import Group, command
from trajcat.db.registry.vectors import DATE, LEG, PATH, REFERENCE, STATE
from trajcat.models.constants import GM_SUN


@command(
    Group.VECTORS,
    *(o.BODY, o.STATE_STEP),
    columns=(DATE, *STATE, *REFERENCE),
    brief=[column.name for column in (DATE, *STATE)],
)
def states(
    target: str,
    dates: DatesArg,
    *,
    step: NumberArg = o.STEP.default,
    axes: str = o.AXES.default,
    centre: str = o.CENTRE.default,
    output: PathArg | None = None,
    **files: Unpack[Files],
) -> "results.DataFrame":
    """Give a body's position and velocity on each date.

    By default they are from the centre of the Sun, on the axes of the ICRF.
    """
    from trajcat.pipeline.vectors.states import StateOptions

    save = saver(output)
    return save(
        StateOptions(target=target, dates=dates, step=step, axes=axes, centre=centre, **files).table()
    )


@command(
    Group.VECTORS,
    o.PATH_STEP,
    o.PATH_TYPE,
    o.PATH_OUTPUT,
    o.BETWEEN,
    o.PATH_CATALOG,
    columns=PATH,
    brief=[column.name for column in PATH if column not in (LEG, *REFERENCE)],
)
def path(
    target: str | None = None,
    launch_date: DateArg | None = None,
    arrival_date: DateArg | None = None,
    *,
    via: EventsArg | None = None,
    min_altitude: AltitudesArg | None = None,
    catalog: str | None = None,
    tour: int | None = None,
    dsm: bool = o.DSM.default,
    step: NumberArg = o.STEP.default,
    output: PathArg | None = None,
    naif_id: int = o.NAIF_ID.default,
    oem_dialect: str = o.OEM_DIALECT.default,
    transfer_type: int | None = None,
    branch: int | None = None,
    origin: str = o.ORIGIN.default,
    db: PathArg | None = None,
    **others: Unpack[WishesAndFiles],
) -> "results.DataFrame":
    """Follow one transfer or tour: the probe's states, and its angles to the Earth and the Sun.

    The states are from the centre of the Sun, on the axes of the ICRF. The last row is the arrival.
    For a picture of the path, give an output that ends in .png.
    """
    from trajcat.exports.paths import PathFileOptions
    from trajcat.pipeline.launch.choice import Choice
    from trajcat.pipeline.vectors.path import PathOptions, path_table

    options = PathOptions(step=step)
    form, file = PathFileOptions(naif_id=naif_id, oem_dialect=oem_dialect), None
    if output is not None:
        from trajcat.pipeline.flights.files import write_conic
        from trajcat.pipeline.vectors.path_picture import path_picture
        from trajcat.reports.output import PathOutput
        from trajcat.reports.pictures.path import path_figure

        file = PathOutput(output=output)
    form.check(file.output if file else None)
    chosen = Choice(
        target=target,
        launch_date=launch_date,
        arrival_date=arrival_date,
        transfer_type=transfer_type,
        branch=branch,
        origin=origin,
        via=via,
        min_altitude=min_altitude,
        catalog=catalog,
        tour=tour,
        dsm=dsm,
        **others,
    ).choose(db, is_single=True)
    route = chosen.route()
    [(trajectory, _)] = chosen.trajectories(route)
    route.earth.require(trajectory.launch.dates, "Launch", "Choose other dates")
    rows = path_table(trajectory, route.earth.states_on, options)
    if file and file.is_path:
        write_conic(file.output, trajectory, route, form)
    elif file:
        bodies = chosen.tours.events[0].body.tolist() if chosen.tours else [chosen.origin, chosen.target]
        file.write(rows, lambda: path_figure(path_picture(trajectory, route.earth.states_on), bodies))
    return rows


@command(Group.PYTHON, o.CENTRAL_GM, o.WHOLE_TURNS, o.LAMBERT_BRANCH, gives_arrays=True)
def lambert(
    r1_km: ArrayArg,
    r2_km: ArrayArg,
    flight_s: ArrayArg,
    gm: NumberArg = GM_SUN,
    revolutions: int = 0,
    branch: int = 0,
    pole: ArrayArg = o.POLE.default,
) -> "tuple[results.Array, results.Array]":
    """Solve Lambert's problem: give the velocities at both ends of the orbit that joins two positions in a time.

    The arrays broadcast. Both results are in km/s, of shape (n, 3), or (3,) for one problem. They hold NaN where
    there is no solution: the time is too short for the turns or not above zero, or the positions lie in one
    direction from the centre. Any other units serve too, if the GM is in them.
    """
    return _solver()(r1_km, r2_km, flight_s, gm, revolutions, branch, pole)


@cache
def _solver() -> "Callable[..., tuple[results.Array, results.Array]]":
    """An import statement in `lambert` would take as long as solving a problem."""
    from trajcat.pipeline.vectors.lambert import velocities

    return velocities
