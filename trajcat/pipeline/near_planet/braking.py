"""A sweep of finite burns."""

from collections.abc import Iterable
from itertools import groupby
from math import isnan
from math import log as ln
from typing import Any

from trajcat.bodies.naif import find_planet
from trajcat.errors import InputError
from trajcat.models.braking import Braking
from trajcat.models.constants import G0_KM_S2
from trajcat.models.hyperbola import impulsive_burn_km_s, other_apsis_km
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.near_planet.centre import Centre, Conflict
from trajcat.pipeline.near_planet.request import BrakeOptions
from trajcat.pipeline.near_planet.sweep import Row, SolvableCase, Sweep
from trajcat.remarks import remark
from trajcat.spelling import o

MAX_MASS_RATIO = 1e6


class FiniteBurn(BrakeOptions, SolvableCase):
    @property
    def about(self) -> Centre:
        planet = find_planet(self.planet)
        return self.centre(planet, (self.planet_radius or planet.radius_km) + self.altitude)

    def problem(self) -> Braking:
        centre = self.about
        low = centre.radius_km + self.altitude
        high = low if self.apoapsis_altitude is None else centre.radius_km + self.apoapsis_altitude
        centre.check_radius("A periapsis", low, o.altitude)
        if self.capture_period is not None:
            high = other_apsis_km(centre.gm, low, 3600 * self.capture_period)
        if high < low:
            raise Conflict(
                f"The apoapsis is below the periapsis. Give an {o.apoapsis_altitude} of {self.altitude:g} km or more"
                f"{f', or a longer {o.capture_period}' if self.capture_period else ''}."
            )
        centre.check_radius("An apoapsis", high, o.apoapsis_altitude)
        dv = float(impulsive_burn_km_s(centre.gm, self.vinf, low, high))
        if dv > self.isp * G0_KM_S2 * ln(MAX_MASS_RATIO):
            raise InputError(
                f"A burn of {dv:.4g} km/s at an Isp of {self.isp:g} s needs a mass ratio over "
                f"{MAX_MASS_RATIO:,.0f}. Raise {o.isp}, or lower {o.vinf}, which is in km/s."
            )
        engine = self.isp, self.thrust_to_weight
        return Braking(centre.gm, low, high, *engine, centre.sphere_of_influence_km, self.burnout == "best")

    def row(self, results: dict[str, float]) -> Row:
        centre = self.about
        row: Row = {"planet": centre.name, "altitude_km": self.altitude}
        if self.apoapsis_altitude is not None:
            row["apoapsis_altitude_km"] = self.apoapsis_altitude
        elif self.capture_period is not None:
            row["apoapsis_altitude_km"] = self.problem().apoapsis_km - centre.radius_km
        row |= {"vinf_km_s": self.vinf, "isp_s": self.isp, "thrust_to_weight": self.thrust_to_weight}
        for name, value in results.items():
            is_radius = name == "ignition_radius_km"
            row |= {"ignition_altitude_km": value - centre.radius_km} if is_radius else {name: value}
        return row


class BrakeSweep(Sweep[FiniteBurn]):
    case_type = FiniteBurn
    drawn = (
        *("gravity_loss_km_s", "characteristic_dv_km_s", "mass_ratio"),
        *("burn_time_s", "ignition_altitude_km", "central_angle_deg"),
    )
    title = "Braking into orbit about {}"

    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        self.body = self.cases[0].about.name
        if self.cases[0].burnout == "periapsis" and self.cases[0].apoapsis_altitude is not None:
            self.title += ", with burnout at periapsis"

    def rows_by_case(self) -> Iterable[list[Row]]:
        # The cases of one engine and orbit differ only in their excess speeds, and are solved together.
        groups = [list(cases) for _, cases in groupby(self.cases, FiniteBurn.problem)]
        rows = [row for some in parallel_map(_rows, groups) for row in some]
        failed = [case for case, row in zip(self.cases, rows, strict=True) if isnan(row["mass_ratio"])]
        if failed:
            first = failed[0]
            fault = (
                f"A thrust-to-weight of {first.thrust_to_weight:g} is too low to capture from "
                f"{first.vinf:g} km/s: the burn would start outside the sphere of influence of "
                f"{self.body} ({first.about.sphere_of_influence_km:,.0f} km), or spiral for over a thousand turns."
            )
            if len(failed) == len(rows):
                raise InputError(f"{fault}\nRaise {o.thrust_to_weight}.")
            remark(f"{fault}\nCases left empty: {len(failed)} of {len(rows)}.")
        return ([row] for row in rows)


def _rows(cases: list[FiniteBurn]) -> list[Row]:
    burns = vars(cases[0].problem().burns([case.vinf for case in cases]))
    return [case.row({name: values[n] for name, values in burns.items()}) for n, case in enumerate(cases)]
