import re
from typing import Annotated

from typer import Argument, Option

import trajcat
from trajcat.cli import options as o
from trajcat.cli.groups import Group, command
from trajcat.cli.output import BRIEF_TRANSFER, run

_COSTS = ("capture_dv_km_s", "gravity_loss_km_s", "total_dv_km_s", "launch_mass_kg", "delivered_mass_kg")
_MARKS = ("near_ridge", "on_edge", "mass_note")


def _brief(first: tuple[str, ...], rank: str | None, require: list[str] | None) -> list[str]:
    """The usual columns, and any that the user ranks or limits by."""
    named = [re.split(r"\W", text.strip().lower())[0] for text in (rank or "", *(require or ()))]
    return list(dict.fromkeys([*first, *BRIEF_TRANSFER, *_COSTS, *named, *_MARKS]))


@command(Group.WINDOWS)
def opportunities(
    target: o.Target,
    years: Annotated[str, Argument(help="A year, or a range such as 2026..2060.")],
    origin: o.Origin = "earth",
    frame: o.Frame = "j2000",
    kernel: o.Kernel = None,
    elements: o.Elements = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """List the launch opportunities in some years, with no database."""
    run(trajcat.opportunities, locals(), ("opportunity", *BRIEF_TRANSFER, *_MARKS))


@command(Group.WINDOWS)
def minima(
    name: o.CatalogName,
    daily: Annotated[bool, Option("--daily", help="Give each launch date's cheapest transfer.")] = False,
    require: o.Require = None,
    rank: Annotated[str | None, Option(metavar="COLUMN", help="The column to sort by.")] = None,
    reverse: o.Reverse = False,
    top: Annotated[int | None, Option(metavar="N", help="How many rows to give.")] = None,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Show the minima of C3 over a catalog's launch dates."""
    run(trajcat.minima, locals(), [*_brief((), rank, require), "is_absolute"])


@command(Group.WINDOWS)
def periods(
    name: o.CatalogName,
    length: o.Length = None,
    transfer_type: o.TransferType = None,
    fixed_arrival: o.FixedArrival = False,
    daily: Annotated[
        bool | None,
        Option(
            "--daily/--summary", help="A row for each day (the default with --length), or for each period."
        ),
    ] = None,
    require: o.Require = None,
    rank: o.Rank = "c3_km2_s2",
    reverse: o.Reverse = False,
    top: Annotated[int | None, Option(metavar="N", help="How many periods to give.")] = None,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Find the best launch periods, and the transfer to fly on each day."""
    run(
        trajcat.periods,
        locals(),
        _brief(
            ()
            if daily or (length and daily is None)
            else ("transfer_type", "length_days", "open_date", "close_date"),
            rank,
            require,
        ),
    )


@command(Group.WINDOWS)
def search(
    name: Annotated[str | None, Argument(help="A stored catalog; by default all of them.")] = None,
    require: o.Require = None,
    rank: o.Rank = "c3_km2_s2",
    reverse: o.Reverse = False,
    top: o.Top = 10,
    vehicle: o.Vehicle = None,
    capture_altitude: o.CaptureAltitude = None,
    capture_apoapsis: o.CaptureApoapsis = None,
    capture_period: o.CapturePeriod = None,
    isp: o.CaptureIsp = None,
    thrust_to_weight: o.CaptureThrust = None,
    db: o.Db = None,
    format: o.OutputFormat = o.Format.TABLE,
) -> None:
    """Find the best stored transfers that meet your requirements."""
    run(trajcat.search, locals(), _brief(() if name else ("catalog",), rank, require))
