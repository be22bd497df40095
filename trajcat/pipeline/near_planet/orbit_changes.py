"""The ways between two circular orbits, side by side."""

from math import degrees, inf, nan
from typing import Annotated

import pandas as pd
from pydantic import PlainValidator

from trajcat import options as o
from trajcat.bodies.lookup import find_planet
from trajcat.errors import InputError
from trajcat.inputs.checked import Text
from trajcat.models.constants import GM_SUN, SUN_RADIUS_KM
from trajcat.models.orbit_changes import Climb, Transfer
from trajcat.pipeline.near_planet.centre import (
    Centre,
    Length,
    MoonOptions,
    check_below_moon,
    moon_centre,
    within,
)
from trajcat.remarks import remark
from trajcat.spelling import spell

_BY_MOON = "elliptic_bi_parabolic"


class OrbitChangeOptions(MoonOptions):
    planet: Text
    start: Length
    end: Length
    about_moon: bool = False
    apoapsis: Length | None = None
    fast_factor: Annotated[float, PlainValidator(within(1, 1e6))] = o.FAST_FACTOR.default

    def table(self) -> pd.DataFrame:
        if self.planet.lower() == "sun":
            centre = Centre("the sun", self.gm or GM_SUN, self.planet_radius or SUN_RADIUS_KM, inf)
        else:
            centre = self.centre(find_planet(self.planet))
        climb = self._climb(centre)
        ways: list[tuple[str, Transfer | str]] = [
            ("hohmann", climb.hohmann()),
            ("fast", climb.fast(self.fast_factor)),
        ]
        if (apoapsis_km := self.apoapsis or centre.sphere_of_influence_km) < inf:
            ways.append(("bi_elliptic", climb.bi_elliptic(apoapsis_km)))
        ways.append(("bi_parabolic", climb.bi_elliptic(inf)))
        if climb.moon is not None:
            ways += [(_BY_MOON, _by_moon(centre, climb, far_km)) for far_km in (inf, self.apoapsis) if far_km]
        for note in dict.fromkeys(way for _, way in ways if isinstance(way, str)):
            remark(f"{_BY_MOON}: {note}")
        descending = self.start > climb.start_km
        return pd.DataFrame(_row(method, way, descending) for method, way in ways).astype({"note": "str"})

    def _climb(self, centre: Centre) -> Climb:
        moon = self.moon(centre, needed=self.about_moon)
        centre.check_radius("A first orbit", self.start, o.START)
        if self.about_moon:
            assert moon is not None
            moon_centre(centre, moon).check_radius("A final orbit", self.end, o.END)
            check_below_moon(centre, moon, self.start, o.START)
            climb = Climb(centre.gm, self.start, moon.distance_km, moon, self.end)
        else:
            centre.check_radius("A final orbit", self.end, o.END)
            if self.start == self.end:
                raise InputError(f"Both orbits have a radius of {self.end:g} km. Give two different radii.")
            climb = Climb(centre.gm, min(self.start, self.end), max(self.start, self.end), moon)
        if self.apoapsis is not None:
            if self.apoapsis < climb.end_km:
                raise InputError(
                    f"An apoapsis of {self.apoapsis:,.10g} km is below the periapsis of the ellipse that it ends. "
                    f"Give an {o.APOAPSIS} of {climb.end_km:,.10g} km or more."
                )
            centre.check_radius("An apoapsis", self.apoapsis, o.APOAPSIS)
        return climb


def _by_moon(centre: Centre, climb: Climb, apoapsis_km: float) -> Transfer | str:
    """Prado's transfer, or why there is none."""
    assert climb.moon is not None
    distance_km, sphere_km = climb.moon.distance_km, climb.moon.sphere_of_influence_km(centre.gm)
    if climb.start_km >= distance_km - sphere_km:
        return "Neither orbit lies below the moon's sphere of influence."
    if apoapsis_km <= distance_km:
        return f"A swing-by needs an {o.APOAPSIS} beyond the moon, which is at {distance_km:,.0f} km."
    if apoapsis_km > (farthest_km := climb.farthest_throw_km()):
        return (
            "The moon cannot bend the path enough above its surface. "
            f"The farthest {o.APOAPSIS} that it can give is {int(farthest_km):,} km."
        )
    transfer = climb.by_moon(apoapsis_km)
    if (transfer.moon_periapsis_km or 0) > sphere_km:
        return f"So slight a swing-by would pass outside the moon's sphere of influence. Raise {o.APOAPSIS}."
    return transfer


def _row(method: str, way: Transfer | str, descending: bool) -> dict[str, object]:
    transfer = Transfer((nan, nan), inf, inf) if isinstance(way, str) else way
    first, *middle, last = (transfer.reversed() if descending else transfer).burns_km_s
    finite = transfer.seconds < inf
    return {
        "method": method,
        "total_dv_km_s": sum(transfer.burns_km_s),
        "first_burn_km_s": first,
        "apoapsis_burn_km_s": middle[0] if middle else nan,
        "last_burn_km_s": last,
        "transfer_time_hours": transfer.seconds / 3600 if finite else nan,
        "apoapsis_km": transfer.apoapsis_km if finite else nan,
        "moon_periapsis_km": transfer.moon_periapsis_km or nan,
        "half_turn_deg": degrees(transfer.half_turn_rad or nan),
        "flyable": finite,
        "note": spell(way) if isinstance(way, str) else None,
    }
