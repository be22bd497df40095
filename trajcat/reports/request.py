"""What a user asks of a report or a plot."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from trajcat.columns.costs import COSTS
from trajcat.columns.transfers import DERIVED, PARAMETERS
from trajcat.errors import InputError
from trajcat.inputs.kinds import DateRange, OneOf, Positive
from trajcat.inputs.numbers import parse_positive
from trajcat.inputs.options import Options, option
from trajcat.pipeline.choosing.request import Criteria, PeriodOptions, Ranking
from trajcat.pipeline.engine.request import FileOptions
from trajcat.pipeline.launch.request import AscentOptions
from trajcat.pipeline.launch.sites import Azimuths, LaunchSite
from trajcat.spelling import Mention, o

if TYPE_CHECKING:
    from trajcat.db.catalogs import Catalog

STORED_COLOURINGS = ("c3_km2_s2", *(column.name for column in PARAMETERS))
COLOURINGS = (*STORED_COLOURINGS, *(column.name for column in (*DERIVED, *COSTS)))
FIGURES = ("porkchop", "minimum-energy", "orbits", *STORED_COLOURINGS[1:])


def _declination(value: object) -> float:
    if (degrees := parse_positive(value)) > 90:
        raise InputError(f"{degrees:g}° is past the pole. Give at most 90.")
    return degrees


class DeclinationLimit(Options):
    max_dla: Positive[None] = option(
        "Mark with dots the transfers whose launch declination, on the Earth's equator, is beyond this.",
        "deg",
        default=None,
        otherwise="the vehicle's limit, or 28.5 from the Earth",
        read=_declination,
    )


_OF_THE_WINDOWS = ("azimuth", *AscentOptions.declared)


class ReportOptions(DeclinationLimit, PeriodOptions, FileOptions, AscentOptions):
    site: LaunchSite[None] = option("Add the daily launch windows from this site.", default=None)
    azimuth: Azimuths[None] = option(
        "The range of launch azimuths for the daily launch windows.",
        default=None,
        otherwise="90..114 at the Cape, -10.5..93.5 at Kourou, else 0..180",
    )

    def unused(self) -> Iterable[str]:
        return () if self.site else _OF_THE_WINDOWS

    def check(self) -> None:
        if self.site is None and (given := self.changed(_OF_THE_WINDOWS)):
            raise InputError(f"{Mention(given[0])} is for the daily launch windows, which need a {o.site}.")


_COLOUR = OneOf("colour", COLOURINGS)


class PlotOptions(DeclinationLimit, Criteria):
    figure: str = option(
        "What to draw: porkchop, minimum-energy, orbits (the cheapest paths about the Sun), or a parameter such "
        "as dla_deg.",
        default="porkchop",
        form="NAME",
        read=OneOf("figure", FIGURES),
    )
    colour: str | None = option(
        "The column that colours the porkchop.",
        default=None,
        otherwise="what it is ranked by",
        form="COLUMN",
        read=_COLOUR,
    )
    color: str | None = option("Another spelling of colour.", default=None, form="COLUMN", read=_COLOUR)
    launch: DateRange[None] = option(
        "The launch dates that the porkchop shows.", default=None, stepped_by="step", stated_as=()
    )
    arrival: DateRange[None] = option(
        "The arrival dates that the porkchop shows.", default=None, stepped_by="flight_step", stated_as=()
    )

    @classmethod
    def in_full(cls, values: dict[str, Any]) -> dict[str, Any]:
        if "color" in values and values.setdefault("colour", values["color"]) != values.pop("color"):
            raise InputError(
                f"{o.color} is given twice, since {o.colour} is the same option. Give one of them."
            )
        return values

    def check(self) -> None:
        if any(span and span.low == span.high for span in (self.launch, self.arrival)):
            raise InputError(
                f"One date leaves nothing to draw. Give a range, A..B, in {o.launch} and {o.arrival}."
            )

    @property
    def porkchop_fields(self) -> list[str]:
        """Those of the options that the user has typed which only a porkchop takes."""
        names = self.typed(("colour", "launch", "arrival", "max_dla", "dsm", *PeriodOptions.declared))
        return [name for name in names if (name, self.colour) != ("colour", "c3_km2_s2")]

    def require_one_figure(self, catalog: "Catalog") -> None:
        """For a catalog that has no other, and no launch period."""
        if set(self.porkchop_fields) - set(Ranking.declared) or self.typed(["figure"]):
            raise catalog.refusal("transfers or tours or flybys")
