"""The departure burn, with and without a swing-by of the moon."""

from collections.abc import Iterable
from math import isnan, sqrt
from typing import Any, NamedTuple

from trajcat.bodies.naif import find_planet
from trajcat.errors import InputError
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.kernel.solve import solve
from trajcat.models.moons import Moon, escape
from trajcat.models.time import as_dates
from trajcat.pipeline.engine.bodies import IN_LINE, find_bodies
from trajcat.pipeline.engine.request import BodyOptions, OneTransfer
from trajcat.pipeline.near_planet.centre import check_below_moon, moon_centre
from trajcat.pipeline.near_planet.request import EscapeOptions
from trajcat.pipeline.near_planet.sweep import Row, SolvableCase, Sweep
from trajcat.remarks import remark
from trajcat.spelling import o

MOON_CLEARANCE_KM = 100.0


class _Transfer(OneTransfer, BodyOptions):
    """What may stand in for the excess speeds."""

    def speeds(self, vinf: object) -> object:
        given = sum(value is not None for value in (self.target, self.launch_date, self.arrival_date))
        if given != (3 if vinf is None else 0):
            raise InputError(f"Give either {o.vinf}, or the target and the two dates of a transfer.")
        if self.target is None or self.launch_date is None or self.arrival_date is None:
            return vinf
        cells = find_bodies(self, self.target).cells(as_dates(self.launch_date), as_dates(self.arrival_date))
        if isnan(c3 := solve(cells, ["c3_km2_s2"])["c3_km2_s2"][0]):
            raise InputError(IN_LINE)
        remark(
            "The saving is the best case, with the moon well placed and the asymptote in its orbit's plane.",
            is_warning=False,
        )
        return sqrt(c3)


class _Problem(NamedTuple):
    gm: float
    radius_km: float
    vinf_km_s: float
    moon: Moon
    least_periapsis_km: float


class Departure(EscapeOptions, SolvableCase):
    def problem(self) -> _Problem:
        centre = self.centre(find_planet(self.origin, o.origin), self.radius or 0.0)
        moon = self.moon(centre, needed=True)
        assert moon is not None
        radius_km = self.radius or centre.radius_km + PARKING_ALTITUDE_KM
        centre.check_radius("A parking orbit", radius_km, o.radius)
        check_below_moon(centre, moon, radius_km, o.radius)
        periapsis_km = self.moon_periapsis or moon.radius_km + MOON_CLEARANCE_KM
        moon_centre(centre, moon).check_radius("A periapsis", periapsis_km, o.moon_periapsis)
        return _Problem(centre.gm, radius_km, self.vinf, moon, periapsis_km)


class EscapeSweep(Sweep[Departure]):
    case_type = Departure
    drawn = ("saving_km_s", "half_turn_deg")
    title = "Escape from {} by way of its moon"

    def __init__(self, **given: Any) -> None:
        transfer = _Transfer(**{name: given.pop(name, None) for name in _Transfer.declared})
        self.body = find_planet(transfer.origin, o.origin).name
        super().__init__(**given | {"origin": self.body, "vinf": transfer.speeds(given.get("vinf"))})

    def settings(self) -> dict[str, float]:
        problems = [case.problem() for case in self.cases]
        radii, passes = {each.radius_km for each in problems}, {each.least_periapsis_km for each in problems}
        defaults = {
            name: each.pop()
            for name, each in (("radius", radii), ("moon_periapsis", passes))
            if len(each) == 1
        }
        return super().settings() | defaults

    def rows_by_case(self) -> Iterable[list[Row]]:
        for each in map(Departure.problem, self.cases):
            yield [{"vinf_km_s": each.vinf_km_s, "parking_radius_km": each.radius_km} | vars(escape(*each))]
