"""What a user asks of a search for tours."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from functools import partial
from typing import Annotated, Any, Self

from trajcat.errors import InputError, blaming
from trajcat.inputs.accepted import RequireArg
from trajcat.inputs.kinds import DateRange, DayRange, Days, Number, OneOf, Positive, Year
from trajcat.inputs.numbers import parse_year
from trajcat.inputs.options import Value, kind, option
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.pipeline.choosing.requirements import Requirement, parse_requirements
from trajcat.pipeline.engine.request import Request, TargetOptions
from trajcat.pipeline.routes import typed
from trajcat.pipeline.routes.request import LEGS, LegOptions, MissionOptions
from trajcat.spelling import Mention, o

_DLA = "dla_deg"
# The requirements whose upper end is one of the search's own limits.
_LIMIT_OF = {
    "c3_km2_s2": "max_c3",
    "flight_time_days": "max_flight",
    "arrival_vinf_km_s": "max_arrival_vinf",
    "total_dv_km_s": "max_dv",
    "flyby_dv_km_s": "max_flyby_dv",
    "dsm_dv_km_s": "max_dsm",
}
_POLE_DRIFT_DEG_DAY = 20.1 / 3600 / 365.25
USUAL_FLYBYS, USUAL_C3_KM2_S2 = 4, 40.0
_LIMITS, _SUITED = "Limits", "to suit the bodies"
_OF_A_SEQUENCE = "sequence", "each_leg"
_DECLINATION = OneOf("requirement of a search", [_DLA])
Declinations = Annotated[
    Value[RequireArg | None, tuple[Requirement, ...]],
    kind(
        partial(parse_requirements, parse_name=_DECLINATION), write=lambda each: sorted(set(map(str, each)))
    ),
]


class TourRequest(LegOptions, MissionOptions, Request, TargetOptions):
    product = "tours"
    year: Year[None] = option(
        "In place of a range of dates, launch on any day of this year.",
        default=None,
        kw_only=False,
        replaces=("launch",),
    )
    launch: DateRange = option(
        "The range of launch dates.", default=None, stepped_by="step", replaces=("year",)
    )
    step: Days = option("The step between all dates.", default=5.0)
    via: typed.Planets = option(
        "The planets to choose the flybys from.",
        default=None,
        otherwise="Venus, the Earth, Mars and the giants on the way",
        replaces=_OF_A_SEQUENCE,
        panel=LEGS,
    )
    max_flybys: int | None = option(
        "The greatest number of flybys in a tour.",
        default=None,
        otherwise=str(USUAL_FLYBYS),
        limits=(0, typed.MAX_FLYBYS),
        replaces=_OF_A_SEQUENCE,
        panel=LEGS,
    )
    sequence: typed.Planets = option(
        "Fly by exactly these planets, in this order, in place of trying every sequence.",
        replaces=("via", "max_flybys", "each_leg"),
        default=None,
        panel=LEGS,
    )
    leg: DayRange[None] = option(
        "The range of flight times of every leg but the last.",
        replaces=("each_leg",),
        default=None,
        otherwise=_SUITED,
        panel=LEGS,
    )
    last_leg: DayRange[None] = option(
        "The range of flight times of the last leg, to the target.",
        replaces=("each_leg",),
        default=None,
        otherwise=_SUITED,
        panel=LEGS,
    )
    each_leg: typed.DayRanges = option(
        "With a sequence, a range of flight times for each of its legs.",
        replaces=("leg", "last_leg"),
        default=None,
        panel=LEGS,
    )
    resonances: typed.Resonances = option(
        "The resonant returns to a planet to try, as its turns about the Sun to the probe's; or none.",
        default="1:1,2:1,3:1",
        panel=LEGS,
    )
    max_flight: Days[None] = option(
        "The longest flight time, from launch to arrival.", default=None, otherwise=_SUITED, panel=_LIMITS
    )
    max_c3: Positive[None] = option(
        "The greatest launch energy, C3.",
        "km²/s²",
        default=None,
        otherwise=f"{USUAL_C3_KM2_S2:g}; 120 beyond Saturn; 200 with no flyby",
        panel=_LIMITS,
    )
    max_flyby_dv: Number = option(
        "The greatest burn at one flyby.", "km/s", default=0.5, limits=(0, 1000), panel=_LIMITS
    )
    max_flyby_vinf: Positive[None] = option(
        "The greatest excess speed at a flyby.",
        "km/s",
        default=None,
        otherwise="20, plus that burn",
        panel=_LIMITS,
    )
    max_dsm: Number = option(
        "The greatest deep-space manoeuvre (DSM) on one leg; 0 for none.",
        "km/s",
        default=1.0,
        limits=(0, 1000),
        panel=_LIMITS,
    )
    max_dv: Positive[None] = option(
        "The greatest total Δv.", "km/s", default=None, otherwise=_SUITED, panel=_LIMITS
    )
    max_arrival_vinf: Positive[None] = option(
        "The greatest excess speed on arrival.", "km/s", default=None, panel=_LIMITS
    )
    require: Declinations = option("Search only within this limit on dla_deg.", default=())
    polish: bool = option(
        "Refine the dates of the best routes between the steps of the grid.",
        default=True,
        off_flag="--no-polish",
    )

    @classmethod
    def in_full(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A year stands for its launch dates, and a sequence may name the two ends too."""
        if ("year" in values) == ("launch" in values):
            raise InputError(f"Give either a year, such as 2031, or {o.launch('A..B')}.")
        if "year" in values:
            with blaming(o.year):
                values["launch"] = str(parse_year(values.pop("year")))
        if "sequence" not in values:
            return values
        ends = (
            str(values.get(key, default)).strip() for key, default in (("origin", "earth"), ("target", ""))
        )
        return values | {"sequence": typed.flybys_in(values["sequence"], *ends)}

    def check(self) -> None:
        for whole, parts in (("sequence", ("via", "max_flybys")), ("each_leg", ("leg", "last_leg"))):
            for part in parts:
                if getattr(self, whole) is not None and getattr(self, part) is not None:
                    raise InputError(f"{Mention(whole)} stands in place of {Mention(part)}. Give only one.")
        if self.each_leg is not None and self.sequence is None:
            raise InputError(
                f"{o.each_leg} needs a {o.sequence}. Without one, give {o.leg} and {o.last_leg}."
            )
        if self.each_leg is not None and len(self.each_leg) != (legs := len(self.sequence or ()) + 1):
            raise InputError(
                f"This sequence has {legs} legs, and {o.each_leg} has {len(self.each_leg)} ranges. Give one for each."
            )
        if self.declinations_deg()[0] > self.declinations_deg()[1]:
            raise InputError(
                f"No declination meets every {_DLA} of {o.require}. Give one range within -90..90."
            )

    def steered_by(self, requirements: Sequence[Requirement]) -> Self:
        """Only the cheapest tours are stored, so a requirement must limit the search to find the tours that meet it."""
        declinations = (each for each in requirements if each.name == _DLA)
        request = self._changed({"require": (*self.require, *declinations)})
        for each in requirements:
            with suppress(InputError):  # one that nothing can meet steers nothing, and the listing says so
                request = request._changed(request._tightened(each))
        return request

    def _tightened(self, requirement: Requirement) -> dict[str, Any]:
        low, high = requirement.low, requirement.high
        if requirement.name == "launch_date":
            first, last = self.launch.low, self.launch.high
            gap = timedelta(days=requirement.strict)
            return {
                "launch": (max(first, low + gap) if low else first, min(last, high - gap) if high else last)
            }
        if (name := _LIMIT_OF.get(requirement.name)) is None or high is None:
            return {}
        # A requirement replaces a default. But it sums the burns, and so cannot raise the limit on each.
        is_kept = name in self.given or name in ("max_flyby_dv", "max_dsm")
        return {name: min(high, getattr(self, name)) if is_kept else high}

    def _changed(self, changes: dict[str, Any]) -> Self:
        return self.of(self, **changes)

    def declinations_deg(self) -> tuple[float, float]:
        """On the ICRF's equator. The equator of date drifts from it, so limits on that are drawn in by as much."""
        days = days_since_j2000(as_dates([self.launch.low, self.launch.high]))
        drift_deg = _POLE_DRIFT_DEG_DAY * float(abs(days).max()) * (self.frame != "j2000")
        limits = [each for each in self.require if each.name == _DLA]
        lows = (each.low + drift_deg for each in limits if each.low is not None)
        highs = (each.high - drift_deg for each in limits if each.high is not None)
        return max([-90.0, *lows]), min([90.0, *highs])
