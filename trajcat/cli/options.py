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
