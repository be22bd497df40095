"""The parking schemes side by side."""

from collections.abc import Iterable
from math import degrees, inf, radians
from typing import Any

import pandas as pd

from trajcat.bodies.naif import find_planet
from trajcat.errors import InputError
from trajcat.models.constants import DAY_S
from trajcat.models.hyperbola import period_s
from trajcat.models.parking.conics import ParkingEllipse
from trajcat.models.parking.names import BURN_COUNTS, LOW_CIRCULAR, PARALLEL_ELLIPTIC, SCHEMES
from trajcat.models.parking.schemes import Visit, plan
from trajcat.models.planets import Planet
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.near_planet.centre import Conflict
from trajcat.pipeline.near_planet.request import (
    ELLIPSE_RADII,
    EllipseOptions,
    ParkingOptions,
)
from trajcat.pipeline.near_planet.sweep import Row, SolvableCase, Sweep
from trajcat.remarks import remark
from trajcat.spelling import o

_NO_TURN_DEG = 1e-6


def parking_ellipse(options: EllipseOptions, planet: Planet) -> ParkingEllipse:
    """The default apoapsis is cut to the sphere of influence, which at Mercury is the smaller."""
    centre = options.centre(planet, options.periapsis_radii * (options.planet_radius or planet.radius_km))
    low, sphere_km = options.periapsis_radii * centre.radius_km, centre.sphere_of_influence_km
    centre.check_radius("A periapsis", low, o.periapsis_radii)
    high = (options.apoapsis_radii or ELLIPSE_RADII) * centre.radius_km
    if options.apoapsis_radii is None:
        high = min(high, sphere_km)
    if high < low:
        raise Conflict(
            f"An apoapsis of {high / centre.radius_km:g} radii is below the periapsis of "
            f"{options.periapsis_radii:g}. Raise {o.apoapsis_radii}."
        )
    centre.check_radius("An apoapsis", high, o.apoapsis_radii)
    return ParkingEllipse(centre.gm, low, high, sphere_km)


def orbit_of_scheme(
    options: EllipseOptions,
    planet: Planet,
    scheme: str,
    arrival_km_s: float,
    departure_km_s: float,
    turn_deg: float,
) -> tuple[float, float, float]:
    """The altitudes of its two apsides in km, and its period in hours."""
    ellipse, radius_km = parking_ellipse(options, planet), options.planet_radius or planet.radius_km
    found = plan(SCHEMES.index(scheme), Visit(ellipse, arrival_km_s, departure_km_s, radians(turn_deg)))
    hours = period_s(ellipse.gm, found.periapsis_km, found.apoapsis_km) / 3600
    return found.periapsis_km - radius_km, found.apoapsis_km - radius_km, hours


class Stopover(ParkingOptions, SolvableCase):
    def problem(self) -> Visit:
        orbit = parking_ellipse(self, find_planet(self.planet))
        return Visit(orbit, self.arrival_vinf, self.departure_vinf, radians(self.turn))

    @property
    def sigma_deg(self) -> float:
        return degrees(plan(PARALLEL_ELLIPTIC, self.problem()).sigma_rad)

    def rows(self) -> list[Row]:
        """One for each scheme that applies."""
        stop = self.problem()
        datum = plan(LOW_CIRCULAR, stop)
        plans = {name: plan(SCHEMES.index(name), stop) for name in self.scheme}
        return [
            {
                "planet": find_planet(self.planet).name,
                "arrival_vinf_km_s": self.arrival_vinf,
                "departure_vinf_km_s": self.departure_vinf,
                "turn_deg": self.turn,
                "scheme": name,
                "dv_km_s": total,
                "saving_km_s": datum.arrival_km_s + datum.departure_km_s - total,
                "flyable": name != SCHEMES[PARALLEL_ELLIPTIC] or abs(degrees(each.sigma_rad)) < _NO_TURN_DEG,
                "burn_count": BURN_COUNTS[name],
                "arrival_burn_km_s": each.arrival_km_s,
                "between_burns_km_s": each.between_km_s,
                "departure_burn_km_s": each.departure_km_s,
                "sigma_deg": degrees(each.sigma_rad),
                "least_stay_days": each.least_stay_s / DAY_S,
                "periapsis_km": each.periapsis_km,
                "apoapsis_km": each.apoapsis_km,
                "twist_deg": degrees(each.twist_rad),
                "arrival_anomaly_deg": degrees(each.arrival_anomaly_rad),
                "arrival_pitch_deg": degrees(each.arrival_pitch_rad),
                "departure_anomaly_deg": degrees(each.departure_anomaly_rad),
                "departure_pitch_deg": degrees(each.departure_pitch_rad),
            }
            for name, each in plans.items()
            if (total := each.arrival_km_s + each.between_km_s + each.departure_km_s) < inf
        ]


class ParkingSweep(Sweep[Stopover]):
    case_type = Stopover
    drawn = ("saving_km_s",)
    title = "Parking orbits at {}"
    kind = "scheme"

    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        self.body, self.kinds = find_planet(self.cases[0].planet).name, self.cases[0].scheme

    def settings(self) -> dict[str, float]:
        if "apoapsis_radii" in self.values:
            return super().settings()
        first = self.cases[0]
        radii = first.problem().orbit.apoapsis_km / first.centre(find_planet(first.planet)).radius_km
        return super().settings() | {"apoapsis_radii": round(radii, 2)}

    def rows_by_case(self) -> Iterable[list[Row]]:
        return parallel_map(Stopover.rows, self.cases)

    def table(self) -> pd.DataFrame:
        rows = super().table()
        if absent := [name for name in self.kinds if rows.empty or not (rows.scheme == name).any()]:
            turn = (
                f"this turn (σ = {self.cases[0].sigma_deg:.1f}°)" if len(self.cases) == 1 else "these turns"
            )
            fault = f"Not applicable to {turn}: {', '.join(absent)}."
            if rows.empty:
                raise InputError(f"{fault}\nGive another {o.scheme}.")
            remark(fault, is_warning=False)
        return rows
