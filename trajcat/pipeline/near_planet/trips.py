"""The parking schemes side by side on real round trips, as in the study of NASA TN D-3220."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from trajcat.bodies.naif import find_planet
from trajcat.db.catalogs import Catalog
from trajcat.errors import InputError, blaming
from trajcat.inputs.numbers import parse_days
from trajcat.inputs.ranges import parse_limits
from trajcat.inputs.unit_words import without_unit_words
from trajcat.models.planets import PLANETS
from trajcat.pipeline.near_planet.parking import ParkingSweep, Stopover
from trajcat.pipeline.near_planet.request import EllipseOptions
from trajcat.pipeline.near_planet.sweep import Row
from trajcat.spelling import Mention, o

_STOP = {"arrival_vinf": "arrival_vinf_km_s", "departure_vinf": "departure_vinf_km_s", "turn": "turn_deg"}
_FLYBY_BURNS = "outbound_flyby_dv_km_s", "inbound_flyby_dv_km_s"  # empty on a direct leg


class TripSweep(ParkingSweep):
    """`trips` has one trip of the catalog for each duration. Each gives the two excess speeds and the turn."""

    def __init__(self, catalog: Catalog, trips: pd.DataFrame, **given: Any) -> None:
        name, target = catalog.catalog, catalog.target
        if target not in PLANETS:
            raise InputError(
                f"{name} goes to a small body, which has no parking orbit. Name another {o.catalog}."
            )
        if given.get("planet") is not None and find_planet(given["planet"]).name != target:
            raise InputError(f"{name} goes to {target}, not {given['planet']}. Leave out the planet.")
        if stray := [option for option in _STOP if given.get(option) is not None]:
            raise InputError(
                f"The trips of a {o.catalog} have their own speeds and turns. Leave out {Mention(stray[0])}."
            )
        if trips.empty:
            raise InputError(f"{name} holds no trips. Name another {o.catalog}.")
        self.trips = {round(trip["total_days"], 6): trip for trip in trips.to_dict("records")}
        self.title = (
            f"Parking orbits at {{}}, on round trips launched {catalog.launch_range.replace('..', ' to ')}"
        )
        with blaming(o.trip_time):
            durations = self._durations(without_unit_words(given.get("trip_time"), "days", is_list=True))
        ellipse = {
            name: catalog.options.get(name) for name in EllipseOptions.declared if given.get(name) is None
        }
        super().__init__(**given | ellipse | {"planet": target, "trip_time": durations})

    def _durations(self, given: object) -> object:
        """A range with no step holds every stored duration within it."""
        if given is None:
            return list(self.trips)
        if not isinstance(given, str) or ".." not in given or ":" in given or "," in given:
            return given
        low, high = parse_limits(given, parse_days)
        if not (within := [days for days in self.trips if (low or days) <= days <= (high or days)]):
            raise InputError(
                f"No trip takes {given} days. Give from {min(self.trips):g} to {max(self.trips):g}."
            )
        return within

    def _trip(self, value: object) -> dict[Any, Any]:
        with blaming(o.trip_time):
            if (days := round(parse_days(value), 6)) not in self.trips:
                nearest = min(self.trips, key=lambda stored: abs(stored - days))
                raise InputError(f"No trip takes {days:g} days. Give a stored time, such as {nearest:g}.")
        return self.trips[days]

    def case(self, values: dict[str, Any]) -> Stopover:
        trip = self._trip(values["trip_time"])
        return super().case(values | {option: trip[column] for option, column in _STOP.items()})

    def rows_by_case(self) -> Iterable[list[Row]]:
        for case, rows in zip(self.cases, super().rows_by_case(), strict=True):
            trip = self._trip(case.trip_time)
            flybys_km_s = sum(filter(pd.notna, (trip[name] for name in _FLYBY_BURNS)))
            yield [
                row
                | {name: trip[name] for name in ("total_days", "launch_date", "stay_days")}
                | {
                    "total_dv_km_s": trip["departure_dv_km_s"]
                    + row["dv_km_s"]
                    + trip["entry_dv_km_s"]
                    + flybys_km_s,
                    "flyable": row["flyable"] and row["least_stay_days"] <= trip["stay_days"],
                }
                for row in rows
            ]
