from typing import Annotated, Any

from typer import Argument, Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import run

_BRIEF_BURN = (
    *("altitude_km", "vinf_km_s", "isp_s", "thrust_to_weight", "characteristic_dv_km_s", "gravity_loss_km_s"),
    *("burn_time_s", "ignition_altitude_km", "ignition_path_angle_deg", "central_angle_deg", "mass_ratio"),
)
_BRIEF_SCHEME = (
    *("scheme", "dv_km_s", "saving_km_s", "burn_count", "arrival_burn_km_s", "between_burns_km_s"),
    *("departure_burn_km_s", "sigma_deg", "least_stay_days", "flyable"),
)
_BRIEF_TRIP = (
    *("launch_date", "outbound_days", "stay_days", "inbound_days", "total_days", "total_dv_km_s"),
    *("parking_dv_km_s", "scheme", "entry_speed_km_s"),
)
_BRIEF_CHANGE = (
    *("method", "total_dv_km_s", "first_burn_km_s", "apoapsis_burn_km_s", "last_burn_km_s"),
    *("transfer_time_hours", "apoapsis_km", "moon_periapsis_km", "flyable"),
)


def _constant(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Other constants")


Planet = Annotated[str, Argument(help="The planet.")]
Gm = Annotated[float | None, _constant("KM3/S2", "The planet's GM.")]
PlanetRadius = Annotated[float | None, _constant("KM", "The planet's radius.")]
MoonGm = Annotated[float | None, _constant("KM3/S2", "The moon's GM.")]
MoonRadius = Annotated[float | None, _constant("KM", "The moon's radius.")]
MoonDistance = Annotated[float | None, _constant("KM", "The radius of the moon's orbit.")]
PeriapsisRadii = Annotated[float, Option(metavar="N", help="The lowest periapsis, in planet radii.")]
ApoapsisRadii = Annotated[
    float | None, Option(metavar="N", help="The parking ellipse's apoapsis, in planet radii. Default: 55.")
]
Plot = Annotated[str | None, Option(metavar="FILE", help="Also plot the result: .png, .svg or .pdf.")]


@command(Group.ARRIVAL)
def brake(
    planet: Planet,
    vinf: Annotated[str, Option(metavar="A,B,…", help="Excess speeds in km/s.")],
    isp: Annotated[str, Option(metavar="A,B,…", help="Specific impulses in s.")],
    thrust_to_weight: Annotated[str, Option(metavar="A,B,…", help="At ignition, in Earth weight.")],
    altitude: Annotated[str, Option(metavar="A,B,…", help="Altitudes of the final orbit in km.")],
    apoapsis_altitude: Annotated[
        float | None, Option(metavar="KM", help="End on an ellipse that climbs to this altitude.")
    ] = None,
    gm: Gm = None,
    planet_radius: PlanetRadius = None,
    output: Plot = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Brake into orbit with a finite burn, and find its gravity loss."""
    run(trajcat.brake, locals(), _BRIEF_BURN)


@command(Group.ARRIVAL)
def parking(
    planet: Planet,
    arrival_vinf: Annotated[float, Option(metavar="KM/S", help="The excess speed on arrival.")],
    departure_vinf: Annotated[float, Option(metavar="KM/S", help="The excess speed on departure.")],
    turn: Annotated[float, Option(metavar="DEG", help="The angle between the two excess velocities.")],
    periapsis_radii: PeriapsisRadii = 1.1,
    apoapsis_radii: ApoapsisRadii = None,
    gm: Gm = None,
    planet_radius: PlanetRadius = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Compare parking orbits between an arrival and a departure."""
    run(trajcat.parking, locals(), _BRIEF_SCHEME)


@command(Group.ARRIVAL)
def round_trips(
    target: o.Target,
    launch: Annotated[str, Option(metavar="A..B", help="Launch dates, TDB.")],
    outbound: Annotated[str, Option(metavar="A..B", help="Days of the flight out.")],
    stay: Annotated[str, Option(metavar="A..B", help="Days at the target.")],
    inbound: Annotated[str, Option(metavar="A..B", help="Days of the flight home.")],
    step: Annotated[float, Option(metavar="DAYS", help="The step of all four ranges.")] = 10.0,
    parking: Annotated[
        str, Option(metavar="SCHEME", help="A scheme of trajcat parking, or the best for each trip.")
    ] = "best",
    max_days: Annotated[float | None, Option(metavar="DAYS", help="The longest trip.")] = None,
    max_entry_speed: Annotated[
        float | None, Option(metavar="KM/S", help="Brake to this speed before entry at home.")
    ] = None,
    periapsis_radii: PeriapsisRadii = 1.1,
    apoapsis_radii: ApoapsisRadii = None,
    gm: Gm = None,
    planet_radius: PlanetRadius = None,
    name: o.NewName = None,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    top: o.Top = 10,
    output: Plot = None,
    replace: o.Replace = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Store the best round trips, and show the cheapest."""
    run(trajcat.round_trips, locals(), _BRIEF_TRIP)


@command(Group.ARRIVAL)
def orbit_change(
    planet: Annotated[str, Argument(help="A planet, or the sun.")],
    start: Annotated[float, Argument(help="The first orbit's radius in km.")],
    end: Annotated[float, Argument(help="The final orbit's radius in km.")],
    about_moon: Annotated[bool, Option("--about-moon", help="The final orbit is about the moon.")] = False,
    apoapsis: Annotated[
        float | None,
        Option(metavar="KM", help="The far apoapsis, as a radius. Default: the sphere of influence."),
    ] = None,
    fast_factor: Annotated[float, Option(metavar="N", help="The fast ellipse's size, in Hohmann's.")] = 2.0,
    gm: Gm = None,
    planet_radius: PlanetRadius = None,
    moon_gm: MoonGm = None,
    moon_radius: MoonRadius = None,
    moon_distance: MoonDistance = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Compare the ways between two circular orbits."""
    run(trajcat.orbit_change, locals(), _BRIEF_CHANGE)


@command(Group.ARRIVAL)
def escape(
    target: Annotated[str | None, Argument(help="The target of a transfer, in place of --vinf.")] = None,
    launch_date: Annotated[str | None, Argument(help="Its launch date, TDB.")] = None,
    arrival_date: Annotated[str | None, Argument(help="Its arrival date, TDB.")] = None,
    vinf: Annotated[str | None, Option(metavar="A,B,…", help="Wanted excess speeds in km/s.")] = None,
    radius: Annotated[
        float | None, Option(metavar="KM", help="The parking orbit's radius. Default: 185 km high.")
    ] = None,
    moon_periapsis: Annotated[
        str | None,
        Option(metavar="A,B,…", help="Least distances from the moon's centre in km. Default: 100 km high."),
    ] = None,
    gm: Gm = None,
    planet_radius: PlanetRadius = None,
    moon_gm: MoonGm = None,
    moon_radius: MoonRadius = None,
    moon_distance: MoonDistance = None,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Find what a swing-by of the moon saves on the departure burn."""
    run(trajcat.escape, locals())
