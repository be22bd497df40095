from typing import Annotated

from typer import Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import run

_BRIEF = (
    *("launch_date", "flyby_date", "arrival_date", "c3_km2_s2", "turn_deg"),
    *("flyby_periapsis_km", "flyby_dv_km_s", "total_dv_km_s", "arrival_vinf_km_s"),
)


@command(Group.BEYOND)
def flybys(
    target: o.Target,
    via: Annotated[str, Option(metavar="PLANET", help="The planet to pass.")],
    launch: o.Launch,
    first_leg: Annotated[str, Option(metavar="A..B", help="Days from launch to the flyby.")],
    second_leg: Annotated[str, Option(metavar="A..B", help="Days from the flyby to arrival.")],
    step: Annotated[float, Option(metavar="DAYS", help="Step between all dates.")] = 1.0,
    min_periapsis: Annotated[float, Option(metavar="RADII", help="The closest pass allowed.")] = 1.05,
    max_c3: Annotated[float | None, Option(metavar="C3", help="Leave out launches above this C3.")] = None,
    rank: Annotated[
        str, Option(metavar="COLUMN", help="The column to rank by, least first.")
    ] = "total_dv_km_s",
    top: o.Top = 10,
    name: o.NewName = None,
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    replace: o.Replace = False,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Store routes by way of one planet, and show the best ones."""
    run(trajcat.flybys, locals(), _BRIEF)
