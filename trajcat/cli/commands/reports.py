from typing import Annotated

from typer import Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import run

MaxDla = Annotated[
    float | None,
    Option(metavar="DEG", help="Hatch launch declinations beyond this. Default: 28.5 from the Earth."),
]


@command(Group.PLANS)
def report(
    name: o.CatalogName,
    output: Annotated[
        str | None, Option(metavar="FILE", help="An .html or .pdf file. Default: NAME.html.")
    ] = None,
    max_dla: MaxDla = None,
    site: Annotated[
        str | None, Option(metavar="LAT,LON|NAME", help="Add the daily launch windows from this site.")
    ] = None,
    azimuth: Annotated[
        str | None, Option(metavar="A..B", help="Their launch azimuths. Default: 90..114.")
    ] = None,
    length: Annotated[int | None, Option(metavar="DAYS", help="Their launch period. Default: 21.")] = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Write a catalog's handbook: an interactive page, or a PDF."""
    run(trajcat.report, locals())


@command(Group.PLANS)
def plot(
    name: o.CatalogName,
    output: Annotated[
        str | None, Option(metavar="FILE", help="A .png, .svg or .pdf file. Default: NAME.png.")
    ] = None,
    figure: Annotated[
        str, Option(metavar="NAME", help="porkchop, minimum-energy, orbits, or a parameter such as dla_deg.")
    ] = "porkchop",
    colour: Annotated[
        str, Option("--colour", "--color", metavar="COLUMN", help="What colours the porkchop.")
    ] = "c3_km2_s2",
    launch: Annotated[
        str | None, Option(metavar="A..B", help="The launch dates that the porkchop shows.")
    ] = None,
    arrival: Annotated[str | None, Option(metavar="A..B", help="The arrival dates that it shows.")] = None,
    max_dla: MaxDla = None,
    db: o.Db = None,
) -> None:
    """Draw one figure of a catalog; the porkchop by default."""
    arguments = dict(locals())
    from trajcat.reports.folder import file_stem

    arguments["output"] = output or f"{file_stem(name)}.png"
    trajcat.plot(**arguments)
