"""Flying some transfers, each by itself, and a row for each."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from trajcat import options as o
from trajcat.bodies.solar_system import solar_system
from trajcat.db.arrow import arrow_rows
from trajcat.db.registry.flights import FLIGHT_EVENTS, FLIGHTS
from trajcat.db.registry.launch import INJECTION_STATE, STUDY, WORDS
from trajcat.db.registry.types import Table
from trajcat.errors import InputError
from trajcat.models.flights.arrivals import Aim, BAngleAim
from trajcat.models.flights.departures import Liftoff
from trajcat.models.flights.flight import Flight
from trajcat.models.flights.reasons import FlightFailure
from trajcat.models.flights.targeting import fly
from trajcat.models.hyperbola import aiming_radius_km
from trajcat.models.planets import Planet
from trajcat.models.time import iso
from trajcat.pipeline.engine.progress import progress
from trajcat.pipeline.engine.route import Route
from trajcat.pipeline.flights import words
from trajcat.pipeline.flights.events import flown_events
from trajcat.pipeline.flights.options import FlightOptions
from trajcat.pipeline.launch.choice import Chosen
from trajcat.pipeline.launch.liftoffs import require_earth
from trajcat.pipeline.transfers.trajectory import dates_of
from trajcat.remarks import remark
from trajcat.spelling import spell

_ROWS, _EVENT_ROWS = (
    replace(table, columns=tuple(column for column in table.columns if column not in (*STUDY, WORDS)))
    for table in (FLIGHTS, FLIGHT_EVENTS)
)
_OF_THE_TRANSFER = (
    "launch_date",
    "arrival_date",
    "transfer_type",
    "branch",
    "transfer_angle_deg",
    "sequence",
)


@dataclass(frozen=True)
class Flown:
    rows: pd.DataFrame
    event_rows: pd.DataFrame  # of tours
    flights: list[Flight | None]  # one for each row; None where it failed
    route: Route

    @property
    def planet(self) -> Planet | None:
        """The target, if it is one."""
        return self.route.target.planet

    def impact_radius_km(self, vinf_km_s: float) -> float | None:
        """The length of B below which the probe hits the planet."""
        if (planet := self.planet) is None:
            return None
        return float(aiming_radius_km(planet.gm, planet.radius_km, np.array(vinf_km_s)))


def flown(chosen: Chosen, options: FlightOptions) -> Flown:
    """A day that fails is marked with the reason. If all fail, the first reason is an error."""
    require_earth(chosen.origin, "A flight starts in orbit about the Earth")
    route = chosen.route()
    if route.target.name in ("earth", "emb"):
        raise InputError(f"A flight goes to another planet or a small body. Change {o.TARGET}.")
    departure, aim, settings = options.departure, options.aim(route.target), options.settings(chosen.frame)
    if chosen.tours:
        lowest_km = {stop.name: stop.least_periapsis_km for stop in chosen.tours.mission.via}
        settings = replace(settings, least_periapsis_km=lowest_km)
    launches, arrivals = (dates_of(chosen.transfers, name) for name in ("launch_date", "arrival_date"))
    system, conics = solar_system(launches, arrivals, chosen.choice.kernel), chosen.trajectories(route)
    setting = _setting(options, aim, route.target.planet)

    rows, events, flights = [], [], list[Flight | None]()
    transfers = chosen.transfers.to_dict("records")
    for day, transfer in enumerate(progress(transfers, len(transfers), "Flying")):
        try:
            flights.append(flight := fly(conics[day][0], system, departure, aim, settings, conics[day][1]))
            results = _results(flight, aim)
            if chosen.tours:
                results["cruise_dv_km_s"] = sum(leg.dv_km_s for leg in flight.legs)
                events += flown_events(flight, chosen.tours.events[day])
        except FlightFailure as reason:
            flights.append(None)
            results = {"problem": words.failure(reason)}
        rows.append(_conic(transfer) | setting | results)

    _report(rows, flights)
    for text in words.assumptions(options, aim, route.target.planet):
        remark(text, is_warning=False)
    for text in words.on_the_way(events) if len(rows) == 1 else ():
        remark(text, is_warning=False)
    return Flown(_table(_ROWS, rows), _table(_EVENT_ROWS, events), flights, route)


def _conic(transfer: dict[Any, Any]) -> dict[str, Any]:
    if "sequence" in transfer:
        transfer = transfer | {"cruise_dv_km_s": transfer["flyby_dv_km_s"] + transfer["dsm_dv_km_s"]}
    beside = {
        name: transfer.get(name.removeprefix("conic_")) for name in _ROWS.names if name.startswith("conic_")
    }
    return {name: transfer.get(name) for name in _OF_THE_TRANSFER} | beside


def _setting(options: FlightOptions, aim: Aim | None, planet: Planet | None) -> dict[str, Any]:
    """What was asked, which a day that fails has too."""
    setting: dict[str, Any] = {
        "parking_altitude_km": options.parking_altitude,
        "parking_inclination_deg": options.parking_inclination,
        "plane": options.plane,
        "earth_j2": options.j2,
        "aim_altitude_km": aim.periapsis_km - planet.radius_km if aim and planet else None,
        "aim_b_angle_deg": aim.b_angle_deg if isinstance(aim, BAngleAim) else None,
    }
    if isinstance(departure := options.departure, Liftoff):
        setting |= {"site": departure.site.name, "azimuth_deg": departure.azimuth_deg}
    return setting


def _results(flight: Flight, aim: Aim | None) -> dict[str, Any]:
    injection, arrival = flight.injection, flight.arrival
    results = {
        "injection_date": injection.date,
        "periapsis_date": arrival.date,
        "parking_inclination_deg": injection.inclination_deg,
        "c3_km2_s2": injection.c3_km2_s2,
        "dla_deg": injection.dla_deg,
        "rla_deg": injection.rla_deg,
        **{column.name: value for column, value in zip(INJECTION_STATE, injection.state, strict=True)},
        "periapsis_km": arrival.periapsis_km,
        "b_dot_t_km": arrival.b_dot_t_km,
        "b_dot_r_km": arrival.b_dot_r_km,
        "arrival_vinf_km_s": arrival.vinf_km_s,
        "inclination_deg": arrival.inclination_deg,
        "steps": flight.steps,
        "min_moon_distance_km": flight.moon_distance_km,
    }
    if aim and not isinstance(aim, BAngleAim):
        results["aim_b_angle_deg"] = arrival.b_angle_deg % 360
    if injection.countdown:
        results |= injection.countdown._asdict()
    if miss := flight.uncorrected:
        results |= {
            "uncorrected_distance_km": miss.periapsis_km,
            "uncorrected_late_s": miss.late_s,
            "uncorrected_b_dot_t_km": miss.b_dot_t_km,
            "uncorrected_b_dot_r_km": miss.b_dot_r_km,
        }
    return results


def _report(rows: list[dict[str, Any]], flights: list[Flight | None]) -> None:
    """In a period, a sentence about one day starts with its date."""
    days = [f"{iso(row['launch_date'])}: " * (len(rows) > 1) for row in rows]
    failures = [day + row["problem"] for day, row in zip(days, rows, strict=True) if "problem" in row]
    if len(failures) == len(rows):
        raise InputError("No day of the period can be flown. " * (len(rows) > 1) + failures[0])
    if failures:
        remark(
            f"{len(failures)} of {len(rows)} days cannot be flown, each for the reason in its row. {failures[0]}"
        )
    warnings: dict[str, list[str]] = {}
    for day, flight in zip(days, flights, strict=True):
        for caution in flight.cautions if flight else ():
            warnings.setdefault(words.warning(caution), []).append(day)
    for text, its_days in warnings.items():
        remark(text if len(its_days) > 1 else its_days[0] + text)


def _table(table: Table, rows: list[dict[str, Any]]) -> pd.DataFrame:
    empty = dict.fromkeys(table.names)
    whole = [empty | row | {"problem": spell(row["problem"]) if "problem" in row else None} for row in rows]
    frame: pd.DataFrame = arrow_rows(table, whole).to_pandas()
    return frame
