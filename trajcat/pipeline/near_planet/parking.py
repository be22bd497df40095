"""The parking schemes side by side."""

from math import degrees, inf, radians
from typing import Annotated

import pandas as pd
from pydantic import PlainValidator

from trajcat import options as o
from trajcat.bodies.lookup import find_planet
from trajcat.errors import InputError
from trajcat.inputs.checked import Positive, Text
from trajcat.inputs.numbers import parse_number
from trajcat.models.constants import DAY_S
from trajcat.models.parking.conics import Orbit
from trajcat.models.parking.names import BURN_COUNTS, LOW_CIRCULAR, PARALLEL_ELLIPTIC, SCHEMES
from trajcat.models.parking.schemes import Stop, plan
from trajcat.models.planets import Planet
from trajcat.pipeline.near_planet.centre import CentreOptions, Speed
from trajcat.remarks import remark

_NO_TURN_DEG = 1e-6


def _turn(value: object) -> float:
    if not 0 <= (angle := parse_number(value)) <= 180:
        raise InputError(f"{angle:g}° is not an angle between two velocities. Give from 0 to 180.")
    return angle


class EllipseOptions(CentreOptions):
    periapsis_radii: Positive = o.PERIAPSIS_RADII.default
    apoapsis_radii: Positive | None = None

    def orbit(self, planet: Planet) -> Orbit:
        """The default apoapsis is cut to the sphere of influence, which at Mercury is the smaller."""
        centre = self.centre(planet)
        low, sphere_km = self.periapsis_radii * centre.radius_km, centre.sphere_of_influence_km
        centre.check_radius("A periapsis", low, o.PERIAPSIS_RADII)
        high = (self.apoapsis_radii or o.ELLIPSE_RADII) * centre.radius_km
        if self.apoapsis_radii is None:
            high = min(high, sphere_km)
        if high < low:
            raise InputError(
                f"An apoapsis of {high / centre.radius_km:g} radii is below the periapsis of "
                f"{self.periapsis_radii:g}. Raise {o.APOAPSIS_RADII}."
            )
        centre.check_radius("An apoapsis", high, o.APOAPSIS_RADII)
        return Orbit(centre.gm, low, high, sphere_km)


class ParkingOptions(EllipseOptions):
    planet: Text
    arrival_vinf: Speed
    departure_vinf: Speed
    turn: Annotated[float, PlainValidator(_turn)]

    def table(self) -> pd.DataFrame:
        planet = find_planet(self.planet)
        stop = Stop(self.orbit(planet), self.arrival_vinf, self.departure_vinf, radians(self.turn))
        plans = [plan(scheme, stop) for scheme in range(len(SCHEMES))]
        totals = [each.arrival_km_s + each.between_km_s + each.departure_km_s for each in plans]
        sigma_deg = degrees(plans[PARALLEL_ELLIPTIC].sigma_rad)
        if absent := [name for name, total in zip(SCHEMES, totals, strict=True) if total == inf]:
            remark(
                f"Not applicable to this turn (σ = {sigma_deg:.1f}°): {', '.join(absent)}.", is_warning=False
            )
        return pd.DataFrame(
            {
                "planet": planet.name,
                "arrival_vinf_km_s": self.arrival_vinf,
                "departure_vinf_km_s": self.departure_vinf,
                "turn_deg": self.turn,
                "scheme": name,
                "dv_km_s": total,
                "saving_km_s": totals[LOW_CIRCULAR] - total,
                "flyable": name != SCHEMES[PARALLEL_ELLIPTIC] or abs(sigma_deg) < _NO_TURN_DEG,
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
            for name, each, total in zip(SCHEMES, plans, totals, strict=True)
            if total < inf
        )
