from typing import Annotated, Any

from typer import Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import run

_BRIEF = (
    "target",
    "launch_date",
    "flight_time_days",
    "c3_km2_s2",
    "arrival_vinf_km_s",
    "total_dv_km_s",
    "viable_count",
)


def _limit(metavar: str, help: str) -> Any:
    return Option(
        metavar=metavar, help=help, rich_help_panel="Viable transfers (with no limit: total Δv to 12 km/s)"
    )


@command(Group.BEYOND)
def survey(
    elements: o.Elements,
    launch: o.Launch,
    flight: o.Flight,
    name: o.NewName = None,
    step: o.Step = 1.0,
    flight_step: o.FlightStep = 1.0,
    require: Annotated[
        list[str] | None,
        Option(metavar="ELEMENT=A..B", help="Only bodies within this limit, such as e=..0.3; repeatable."),
    ] = None,
    max_c3: Annotated[float | None, _limit("C3", "Pass over transfers above this C3.")] = None,
    max_arrival_vinf: Annotated[float | None, _limit("KM/S", "And those that arrive faster.")] = None,
    max_dv: Annotated[float | None, _limit("KM/S", "And those that need more total Δv.")] = None,
    revolutions: o.Revolutions = 0,
    rank: Annotated[
        str, Option(metavar="COLUMN", help="Show the best by c3_km2_s2, arrival_vinf_km_s or total_dv_km_s.")
    ] = "total_dv_km_s",
    top: o.Top = 20,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    replace: o.Replace = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Store the best transfers to every body of an element file, and show the easiest bodies.

    Total Δv is the burn from a circular orbit 185 km above the origin, plus the arrival speed.
    """
    run(trajcat.survey, locals(), _BRIEF)
