"""The ways between two circular orbits, side by side."""

from collections.abc import Iterable
from math import degrees, inf, nan
from typing import Any

import pandas as pd

from trajcat.bodies.naif import find_planet
from trajcat.db.arrow import text_dtype
from trajcat.errors import InputError
from trajcat.models.constants import AU_KM, DAY_S, GM_SUN, SUN_RADIUS_KM
from trajcat.models.hyperbola import PARKING_ALTITUDE_KM
from trajcat.models.orbit_changes import Climb, Transfer, patch
from trajcat.models.planets import Planet
from trajcat.pipeline.near_planet.centre import Centre, Conflict, check_below_moon, moon_centre
from trajcat.pipeline.near_planet.columns import SWEPT
from trajcat.pipeline.near_planet.request import ChangeOptions
from trajcat.pipeline.near_planet.sweep import Row, SolvableCase, Sweep
from trajcat.remarks import remark
from trajcat.spelling import o, spell

_BY_MOON = "elliptic_bi_parabolic"


def _radius_km(orbit: float | Planet) -> float:
    return orbit.semi_major_axis_au * AU_KM if isinstance(orbit, Planet) else orbit


class Change(ChangeOptions, SolvableCase):
    @property
    def about(self) -> Centre:
        if self.planet.lower() == "sun":
            return Centre("the sun", self.gm or GM_SUN, self.planet_radius or SUN_RADIUS_KM, inf)
        radii_km = (_radius_km(each) for each in (self.start, *(() if self.about_moon else (self.end,))))
        return self.centre(find_planet(self.planet), min(radii_km))

    def problem(self) -> Climb:
        centre, start_km, end_km = self.about, _radius_km(self.start), _radius_km(self.end)
        self._parked()
        moon = self.moon(centre, needed=self.about_moon)
        centre.check_radius("A first orbit", start_km, o.start)
        if self.about_moon:
            assert moon is not None
            moon_centre(centre, moon).check_radius("A final orbit", end_km, o.end)
            check_below_moon(centre, moon, start_km, o.start)
            climb = Climb(centre.gm, start_km, moon.distance_km, moon, end_km)
        else:
            centre.check_radius("A final orbit", end_km, o.end)
            if start_km == end_km:
                raise Conflict(f"Both orbits have a radius of {end_km:,.10g} km. Give two different radii.")
            climb = Climb(centre.gm, min(start_km, end_km), max(start_km, end_km), moon)
        if self.apoapsis is not None:
            if self.apoapsis < climb.end_km:
                raise Conflict(
                    f"An apoapsis of {self.apoapsis:,.10g} km is below the periapsis of the ellipse that it ends. "
                    f"Give an {o.apoapsis} of {climb.end_km:,.10g} km or more."
                )
            centre.check_radius("An apoapsis", self.apoapsis, o.apoapsis)
        return climb

    def _parked(self) -> dict[str, tuple[Planet, float]]:
        """For an escape or a capture: the planet, and the radius of the circular orbit about it."""
        parked = {}
        for event, planet, altitude, option in (
            ("escape", self.start, self.start_altitude, o.start_altitude),
            ("capture", self.end, self.end_altitude, o.end_altitude),
        ):
            if not isinstance(planet, Planet):
                if altitude is not None:
                    raise InputError(f"{option} is above a planet. Name one in place of that orbit's radius.")
                continue
            if self.planet.lower() != "sun" or self.about_moon:
                raise InputError(
                    f"{planet.name} goes round the sun. Make sun the centre, or give a radius in km."
                )
            radius_km = planet.radius_km + (PARKING_ALTITUDE_KM if altitude is None else altitude)
            Centre.of(planet).check_radius("A parking orbit", radius_km, option)
            parked[event] = planet, radius_km
        return parked

    def rows(self) -> list[Row]:
        centre, climb = self.about, self.problem()
        ways: list[tuple[str, Transfer | str]] = [
            ("hohmann", climb.hohmann()),
            ("fast", climb.fast(self.fast_factor)),
        ]
        if (apoapsis_km := self.apoapsis or centre.sphere_of_influence_km) < inf:
            ways.append(("bi_elliptic", climb.bi_elliptic(apoapsis_km)))
        ways.append(("bi_parabolic", climb.bi_elliptic(inf)))
        if climb.moon is not None:
            ways += [(_BY_MOON, _by_moon(centre, climb, far_km)) for far_km in (inf, self.apoapsis) if far_km]
        rows = [self._row(method, way, _radius_km(self.start) > climb.start_km) for method, way in ways]
        return [
            row | {"hohmann_saving_km_s": rows[0]["total_dv_km_s"] - row["total_dv_km_s"]}
            for row in rows
            if row["method"] in self.method
        ]

    def _row(self, method: str, way: Transfer | str, descending: bool) -> Row:
        transfer = Transfer((nan, nan), inf, inf) if isinstance(way, str) else way
        burns = list((transfer.reversed() if descending else transfer).burns_km_s)
        finite = transfer.seconds < inf
        at_planets: Row = {}
        for event, (planet, radius_km) in self._parked().items():
            # What was a burn about the Sun is the excess speed at the planet.
            place, role = (0, "origin") if event == "escape" else (-1, "target")
            hyperbola = patch(planet.gm_within(radius_km), radius_km, burns[place])
            burns[place] = hyperbola.burn_km_s
            at_planets |= {
                role: planet.name,
                f"{event}_vinf_km_s": hyperbola.vinf_km_s,
                f"{event}_half_turn_deg": degrees(hyperbola.half_turn_rad),
                f"{event}_offset_km": hyperbola.offset_km,
                "flight_time_days": transfer.seconds / DAY_S if finite else nan,
            }
        first, *middle, last = burns
        return {
            "method": method,
            "total_dv_km_s": sum(burns[::-1] if descending else burns),  # so that both ways round off alike
            "first_burn_km_s": first,
            "apoapsis_burn_km_s": middle[0] if middle else nan,
            "last_burn_km_s": last,
            "transfer_time_hours": transfer.seconds / 3600 if finite else nan,
            "apoapsis_km": transfer.apoapsis_km if finite else nan,
            "moon_periapsis_km": transfer.moon_periapsis_km or nan,
            "half_turn_deg": degrees(transfer.half_turn_rad or nan),
            "flyable": finite,
            "note": spell(way) if isinstance(way, str) else None,
        } | at_planets


class ChangeSweep(Sweep[Change]):
    case_type = Change
    drawn = ("total_dv_km_s",)
    kind = "method"

    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        first = self.cases[0]
        self.body, self.kinds = first.about.name.replace("sun", "Sun"), first.method
        self.title = (
            "From {} into orbit about its moon" if first.about_moon else "Between two orbits about {}"
        )
        inputs = self.inputs()
        if "origin" in inputs and "target" in inputs:
            start, end = (
                each[0].capitalize() if len(each) == 1 else "each planet"
                for each in (inputs["origin"], inputs["target"])
            )
            self.title = f"From {start} to {end}, with escape and capture"

    def number(self, case: Change, option: str) -> float:
        return _radius_km(getattr(case, option))

    def inputs(self) -> dict[str, list[Any]]:
        """Planets go by their names."""
        inputs = super().inputs()
        for end, role in (("start", "origin"), ("end", "target")):
            orbits = sorted({getattr(case, end) for case in self.cases}, key=_radius_km)
            if all(isinstance(orbit, Planet) for orbit in orbits):
                del inputs[SWEPT[end]]
                inputs[role] = [planet.name for planet in orbits]
        return inputs

    def settings(self) -> dict[str, float]:
        settings = super().settings()
        for end in ("start", "end"):
            if isinstance(getattr(self.cases[0], end), Planet):
                settings.pop(end, None)
                if f"{end}_altitude" not in self.values:
                    settings[f"{end}_altitude"] = PARKING_ALTITUDE_KM
        if "fast" not in self.kinds:
            settings.pop("fast_factor", None)
        return settings

    def rows_by_case(self) -> Iterable[list[Row]]:
        return map(Change.rows, self.cases)

    def table(self) -> pd.DataFrame:
        if (rows := super().table()).empty:
            raise InputError(
                f"No such transfer applies: bi_elliptic about the sun needs an {o.apoapsis}, and {_BY_MOON} "
                f"needs a moon. Give that, or another {o.method}."
            )
        notes = rows.note.dropna()
        if len(self.cases) == 1:
            for note in notes:
                remark(f"{_BY_MOON}: {note}")
        elif len(notes):
            remark(f"{_BY_MOON}: {notes.iloc[0]}\nRows left empty, each with its note: {len(notes):,}.")
        return rows.astype({"note": text_dtype()})


def _by_moon(centre: Centre, climb: Climb, apoapsis_km: float) -> Transfer | str:
    """Prado's transfer, or why there is none."""
    assert climb.moon is not None
    distance_km, sphere_km = climb.moon.distance_km, climb.moon.sphere_of_influence_km(centre.gm)
    if climb.start_km >= distance_km - sphere_km:
        return "Neither orbit lies below the moon's sphere of influence."
    if apoapsis_km <= distance_km:
        return f"A swing-by needs an {o.apoapsis} beyond the moon, which is at {distance_km:,.0f} km."
    if apoapsis_km > (farthest_km := climb.farthest_throw_km()):
        return (
            "The moon cannot bend the path enough above its surface. "
            f"The farthest {o.apoapsis} that it can give is {int(farthest_km):,} km."
        )
    transfer = climb.by_moon(apoapsis_km)
    if (transfer.moon_periapsis_km or 0) > sphere_km:
        return f"So slight a swing-by would pass outside the moon's sphere of influence. Raise {o.apoapsis}."
    return transfer
