"""Arguments and options that mean the same in every command."""

from enum import StrEnum
from typing import Annotated, Any

from typer import Argument, Option


class Format(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def _bodies(*names: str, **settings: Any) -> Any:
    return Option(*names, rich_help_panel="Bodies and frame", **settings)


Target = Annotated[str, Argument(help="The body to go to: a planet, emb, or a small body.")]
LaunchDate = Annotated[str, Argument(help="Launch date, TDB.")]
ArrivalDate = Annotated[str, Argument(help="Arrival date, TDB.")]
CatalogName = Annotated[str, Argument(help="A stored catalog.")]

Origin = Annotated[str, _bodies("--from", metavar="BODY", help="The body to leave from.")]
Frame = Annotated[str, _bodies(metavar="j2000|of-date", help="The axes of all angles.")]
Kernel = Annotated[
    list[str] | None, _bodies(metavar="FILE", help="An SPK file to use over DE440; repeatable.")
]
Elements = Annotated[str | None, _bodies(metavar="FILE", help="A file of comet or asteroid orbits.")]

Launch = Annotated[str | None, Option(metavar="A..B", help="Launch dates, TDB.")]
Flight = Annotated[str | None, Option(metavar="A..B", help="Flight times in days.")]
Step = Annotated[float, Option(metavar="DAYS", help="Step between launch dates.")]
FlightStep = Annotated[float, Option(metavar="DAYS", help="Step between flight times.")]
Revolutions = Annotated[int, Option(metavar="N", help="Add transfers of up to N whole turns about the Sun.")]
Top = Annotated[int, Option(metavar="N", help="How many rows to give.")]

NewName = Annotated[str | None, Option(help="The name to store it under.")]
Replace = Annotated[bool, Option("--replace", help="Rebuild what is stored under that name.")]
Db = Annotated[
    str | None,
    Option(metavar="FILE|URL", help="The database. Default: TRAJCAT_DB, else trajcat.duckdb."),
]
OutputFormat = Annotated[
    Format, Option(case_sensitive=False, help="csv and json give every column and digit.")
]

Require = Annotated[
    list[str] | None, Option(metavar="COLUMN=A..B", help="A limit, such as dla_deg=-28.5..28.5; repeatable.")
]
Rank = Annotated[
    str, Option(metavar="COLUMN", help="The column to rank by: least first, but masses greatest first.")
]
Reverse = Annotated[bool, Option("--reverse", help="Rank the other way.")]
Length = Annotated[int | None, Option(metavar="DAYS", help="The length of the launch period.")]
TransferType = Annotated[int | None, Option("--type", metavar="N", help="Only transfers of this type.")]
FixedArrival = Annotated[
    bool, Option("--fixed-arrival", help="All days of the period share one arrival date.")
]


def _spacecraft(metavar: str, help: str) -> Any:
    return Option(metavar=metavar, help=help, rich_help_panel="Launch vehicle and capture")


Vehicle = Annotated[str | None, _spacecraft("NAME|FILE", "A launch vehicle, or a CSV of C3 and mass.")]
CaptureAltitude = Annotated[
    float | None, _spacecraft("KM", "Capture into an orbit with this periapsis altitude.")
]
CaptureApoapsis = Annotated[
    float | None, _spacecraft("KM", "Its apoapsis altitude; by default it is circular.")
]
CapturePeriod = Annotated[float | None, _spacecraft("HOURS", "Its period, in place of the apoapsis.")]
CaptureIsp = Annotated[float | None, _spacecraft("S", "The capture engine's specific impulse.")]
CaptureThrust = Annotated[
    float | None, _spacecraft("RATIO", "At ignition, in Earth weight; adds gravity losses.")
]
