"""What a user asks of a search for tours."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from math import inf
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, PlainSerializer, PlainValidator, model_validator

from trajcat import options as o
from trajcat.errors import InputError, blaming
from trajcat.inputs.checked import DateRange, DayRange, Days, Number, Positive, Revolutions, one_of
from trajcat.inputs.numbers import parse_year
from trajcat.inputs.ranges import Range
from trajcat.models.time import as_dates, days_since_j2000
from trajcat.pipeline.choosing.requirements import Requirement, parse_requirements
from trajcat.pipeline.engine.jobs import Job, Request
from trajcat.pipeline.engine.route import RouteOptions
from trajcat.pipeline.tours import typed
from trajcat.pipeline.tours.options import MissionOptions

if TYPE_CHECKING:
    from trajcat.models.tours.limits import Limits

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
Speed = Annotated[Number, Field(ge=0, le=1000)]
Declinations = Annotated[
    tuple[Requirement, ...],
    PlainValidator(lambda value: parse_requirements(value, one_of("requirement of a search", [_DLA]))),
    PlainSerializer(lambda each: sorted(set(map(str, each)))),
]


class TourRequest(RouteOptions, MissionOptions, Request):
    year: None = None
    launch: DateRange
    via: typed.Planets | None = None
    max_flybys: Annotated[int, Field(ge=0, le=typed.MAX_FLYBYS)] | None = None
    sequence: typed.Planets | None = None
    step: Days = o.TOUR_STEP.default
    leg: DayRange | None = None
    last_leg: DayRange | None = None
    each_leg: typed.DayRanges | None = None
    revolutions: Revolutions = o.LEG_REVOLUTIONS.default
    resonances: typed.Resonances = typed.parse_resonances(o.RESONANCES.default)
    max_flight: Days | None = None
    max_c3: Positive | None = None
    max_flyby_dv: Speed = o.MAX_FLYBY_DV.default
    max_flyby_vinf: Positive | None = None
    max_dsm: Speed = o.MAX_DSM.default
    max_dv: Positive | None = None
    max_arrival_vinf: Positive | None = None
    require: Declinations = ()
    polish: bool = o.POLISH.default

    @model_validator(mode="before")
    @classmethod
    def _in_full(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A year stands for its launch dates, and a sequence may name the two ends too."""
        if ("year" in values) == ("launch" in values):
            raise InputError(f"Give either a year, such as 2031, or {o.LAUNCH('A..B')}.")
        if "year" in values:
            with blaming(o.YEAR):
                values = values | {"launch": str(parse_year(values["year"])), "year": None}
        if "sequence" not in values:
            return values
        ends = (
            str(values.get(key, default)).strip() for key, default in (("origin", "earth"), ("target", ""))
        )
        return values | {"sequence": typed.flybys_in(values["sequence"], *ends)}

    @model_validator(mode="after")
    def _check(self) -> Self:
        for whole, parts in (("sequence", ("via", "max_flybys")), ("each_leg", ("leg", "last_leg"))):
            for part in parts:
                if getattr(self, whole) is not None and getattr(self, part) is not None:
                    raise InputError(f"{o.named(whole)} stands in place of {o.named(part)}. Give only one.")
        if self.each_leg is not None and self.sequence is None:
            raise InputError(
                f"{o.EACH_LEG} needs a {o.SEQUENCE}. Without one, give {o.LEG} and {o.LAST_LEG}."
            )
        if self.each_leg is not None and len(self.each_leg) != (legs := len(self.sequence or ()) + 1):
            raise InputError(
                f"This sequence has {legs} legs, and {o.EACH_LEG} has {len(self.each_leg)} ranges. Give one for each."
            )
        if self._declinations_deg()[0] > self._declinations_deg()[1]:
            raise InputError(
                f"No declination meets every {_DLA} of {o.REQUIRE}. Give one range within -90..90."
            )
        return self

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
        is_kept = name in self.model_fields_set or name in ("max_flyby_dv", "max_dsm")
        return {name: min(high, getattr(self, name)) if is_kept else high}

    def _changed(self, changes: dict[str, Any]) -> Self:
        return self.parse(**{name: getattr(self, name) for name in self.model_fields_set} | changes)

    def limits(self) -> "Limits":
        from trajcat.models.tours.limits import Limits, Resonance, Span

        def span(days: Range[float] | None) -> Span | None:
            return None if days is None else Span(days.low, days.high)

        return Limits(
            step_days=self.step,
            max_flybys=o.MAX_FLYBYS.default if self.max_flybys is None else self.max_flybys,
            leg_days=span(self.leg),
            last_leg_days=span(self.last_leg),
            each_leg_days=tuple(Span(days.low, days.high) for days in self.each_leg or ()) or None,
            max_flight_days=self.max_flight,
            revolutions=self.revolutions,
            resonances=tuple(map(Resonance._make, self.resonances)),
            max_c3_km2_s2=self.max_c3 or o.TOUR_MAX_C3.default,
            max_flyby_dv_km_s=self.max_flyby_dv,
            max_flyby_vinf_km_s=self.max_flyby_vinf,
            max_dsm_km_s=self.max_dsm,
            max_arrival_vinf_km_s=self.max_arrival_vinf or inf,
            max_dv_km_s=self.max_dv,
            dla_deg=Span(*self._declinations_deg()) if self.require else None,
        )

    def _declinations_deg(self) -> tuple[float, float]:
        """On the ICRF's equator. The equator of date drifts from it, so limits on that are drawn in by as much."""
        days = days_since_j2000(as_dates([self.launch.low, self.launch.high]))
        drift_deg = _POLE_DRIFT_DEG_DAY * float(abs(days).max()) * (self.frame != "j2000")
        lows = (each.low + drift_deg for each in self.require if each.low is not None)
        highs = (each.high - drift_deg for each in self.require if each.high is not None)
        return max([-90.0, *lows]), min([90.0, *highs])

    def prepare(self) -> Job:
        from trajcat.pipeline.tours.job import TourJob

        return TourJob(self)
