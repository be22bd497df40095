"""A table of finite burns, for every combination of the values given."""

from itertools import product
from math import log as ln
from math import prod
from typing import Annotated

import pandas as pd

from trajcat import options as o
from trajcat.bodies.lookup import find_planet
from trajcat.errors import InputError
from trajcat.inputs.checked import Number, Text
from trajcat.inputs.numbers import parse_number
from trajcat.models.braking import Braking
from trajcat.models.constants import G0_KM_S2
from trajcat.models.hyperbola import impulsive_burn_km_s
from trajcat.pipeline.engine.threads import parallel_map
from trajcat.pipeline.near_planet.centre import (
    Centre,
    CentreOptions,
    Speeds,
    check_row_count,
    list_of,
    within,
)
from trajcat.remarks import remark

MAX_MASS_RATIO = 1e6


class BrakeOptions(CentreOptions):
    planet: Text
    vinf: Speeds
    isp: Annotated[tuple[float, ...], list_of(within(1, 1e6, "s"))]
    thrust_to_weight: Annotated[tuple[float, ...], list_of(within(1e-12, 1e6))]
    altitude: Annotated[tuple[float, ...], list_of(parse_number)]
    apoapsis_altitude: Number | None = None

    def table(self) -> pd.DataFrame:
        centre = self.centre(find_planet(self.planet))
        check_row_count(prod(map(len, (self.vinf, self.isp, self.thrust_to_weight, self.altitude))))
        for altitude in self.altitude:
            self._check_orbit(centre, altitude)
        cases = product(self.altitude, self.isp, self.thrust_to_weight)
        rows = pd.concat(parallel_map(lambda case: self._burns(centre, *case), cases), ignore_index=True)
        failed = rows.characteristic_dv_km_s.isna()
        if failed.any():
            first = rows[failed].iloc[0]
            fault = (
                f"A thrust-to-weight of {first.thrust_to_weight:g} is too low to capture from "
                f"{first.vinf_km_s:g} km/s: the burn would start outside the sphere of influence of "
                f"{centre.name} ({centre.sphere_of_influence_km:,.0f} km), or spiral for over a thousand turns."
            )
            if failed.all():
                raise InputError(f"{fault}\nRaise {o.THRUST_TO_WEIGHT}.")
            remark(f"{fault}\nCases left empty: {failed.sum()} of {len(rows)}.")
        return rows

    def _radii_km(self, centre: Centre, altitude: float) -> tuple[float, float]:
        highest = altitude if self.apoapsis_altitude is None else self.apoapsis_altitude
        return centre.radius_km + altitude, centre.radius_km + highest

    def _check_orbit(self, centre: Centre, altitude: float) -> None:
        low, high = self._radii_km(centre, altitude)
        centre.check_radius("A periapsis", low, o.ALTITUDE)
        if high < low:
            raise InputError(
                f"The apoapsis is below the periapsis. Give an {o.APOAPSIS_ALTITUDE} of {altitude:g} km or more."
            )
        centre.check_radius("An apoapsis", high, o.APOAPSIS_ALTITUDE)
        dv = float(impulsive_burn_km_s(centre.gm, max(self.vinf), low, high))
        if dv > min(self.isp) * G0_KM_S2 * ln(MAX_MASS_RATIO):
            raise InputError(
                f"A burn of {dv:.4g} km/s at an Isp of {min(self.isp):g} s needs a mass ratio over "
                f"{MAX_MASS_RATIO:,.0f}. Raise {o.ISP}, or lower {o.VINF}, which is in km/s."
            )

    def _burns(self, centre: Centre, altitude: float, isp: float, thrust: float) -> pd.DataFrame:
        radii = self._radii_km(centre, altitude)
        burns = Braking(centre.gm, *radii, isp, thrust, centre.sphere_of_influence_km).burns(self.vinf)
        case = {"planet": centre.name, "altitude_km": altitude, "vinf_km_s": self.vinf, "isp_s": isp}
        rows = pd.DataFrame(case | {"thrust_to_weight": thrust} | vars(burns))
        rows["ignition_radius_km"] -= centre.radius_km
        if self.apoapsis_altitude is not None:
            rows.insert(2, "apoapsis_altitude_km", self.apoapsis_altitude)
        return rows.rename(columns={"ignition_radius_km": "ignition_altitude_km"})
