"""Flying some routes, each by itself, and a row for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from trajcat.bodies.solar_system import solar_system
from trajcat.columns.routes import vector_names
from trajcat.columns.types import Table
from trajcat.db.arrow import arrow_rows
from trajcat.errors import InputError
from trajcat.models.flights.departures import Departure, Liftoff
from trajcat.models.flights.flight import Flight, Leg
from trajcat.models.flights.reasons import Caution, FlightFailure, LargerBurns
from trajcat.models.hyperbola import aiming_radius_km
from trajcat.models.planets import Planet
from trajcat.models.time import iso
from trajcat.models.trajectory import Trajectory
from trajcat.pipeline.approach.aiming import Aiming, AimPoint
from trajcat.pipeline.engine.bodies import Bodies
from trajcat.pipeline.engine.progress import progress
from trajcat.pipeline.flights import words
from trajcat.pipeline.flights.columns import FLIGHT_EVENTS, FLIGHTS
from trajcat.pipeline.flights.request import FlightOptions
from trajcat.pipeline.flights.setting import Day, Pilot, aiming_of, departures_of, settings_of
from trajcat.pipeline.launch.columns import ASKED_BY, INJECTION_STATE, STUDY
from trajcat.pipeline.launch.liftoffs import require_earth
from trajcat.pipeline.near_planet.capture import OrbitOptions
from trajcat.pipeline.routes.ends import dates_of
from trajcat.pipeline.routes.route import Routes
from trajcat.remarks import remark
from trajcat.spelling import o, spell

_ROWS, _EVENT_ROWS = (
    replace(table, columns=tuple(column for column in table.columns if column not in (*STUDY, *ASKED_BY)))
    for table in (FLIGHTS, FLIGHT_EVENTS)
)
_OF_A_STAY = {"arrival": "rendezvous", "launch": "departure"}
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
    event_rows: pd.DataFrame
    flights: list[Flight | None]  # one for each row; None where it failed
    bodies: Bodies

    @property
    def planet(self) -> Planet | None:
        """The target, if it is one."""
        return self.bodies.target.planet

    def impact_radius_km(self, vinf_km_s: float) -> float | None:
        """The length of B below which the probe hits the planet."""
        if (planet := self.planet) is None:
            return None
        return float(aiming_radius_km(planet.gm, planet.radius_km, np.array(vinf_km_s)))


def flown(routes: Routes, options: FlightOptions, capture: OrbitOptions, kernels: Sequence[Path]) -> Flown:
    """A day that fails is marked with the reason. If all fail, the first reason is an error."""
    require_earth(routes.origin, "A flight starts in orbit about the Earth")
    bodies = routes.bodies
    if bodies.target.name == "emb" or (bodies.target.name == "earth" and len(routes.stops_of(0)) == 2):
        raise InputError(f"A flight goes to another planet or a small body. Change {o.target}.")
    aiming = aiming_of(options, capture, bodies.target)
    settings = replace(settings_of(options, routes.frame), least_periapsis_km=routes.least_periapsis_km)
    launches, arrivals = (dates_of(routes.rows, name) for name in ("launch_date", "arrival_date"))
    pilot = Pilot(options, aiming, solar_system(launches, arrivals, kernels), settings)

    rows, events, days = [], [], list[Day | None]()
    transfers = routes.ends.to_dict("records")
    for place, transfer in enumerate(progress(transfers, len(transfers), "Flying")):
        conic = routes.trajectories[place]
        try:
            days.append(day := pilot.fly(conic))
            results = _setting(pilot, day.departure, day.point) | _results(day, options)
            if "dsm_dv_km_s" in transfer:
                results["cruise_dv_km_s"] = sum(leg.dv_km_s for leg in day.flight.legs)
            events += _events(day.flight, conic, routes.stops_of(place))
        except FlightFailure as reason:
            days.append(None)
            point = aiming.point(pilot.incoming(conic)) if aiming else None
            planned = _setting(pilot, departures_of(options)[0], point)
            results = planned | {"problem": words.failure(reason, aiming)}
        rows.append(_conic(transfer) | results)

    _report(rows, days, aiming)
    for text in words.assumptions(options, aiming, [day.point for day in days if day and day.point]):
        remark(text, is_warning=False)
    for text in words.on_the_way(events) if len(rows) == 1 else ():
        remark(text, is_warning=False)
    return Flown(
        _table(_ROWS, rows), _table(_EVENT_ROWS, events), [day and day.flight for day in days], bodies
    )


def _conic(transfer: dict[Any, Any]) -> dict[str, Any]:
    if "dsm_dv_km_s" in transfer:
        transfer = transfer | {"cruise_dv_km_s": transfer["flyby_dv_km_s"] + transfer["dsm_dv_km_s"]}
    beside = {
        name: transfer.get(name.removeprefix("conic_")) for name in _ROWS.names if name.startswith("conic_")
    }
    return {name: transfer.get(name) for name in _OF_THE_TRANSFER} | beside


def _setting(pilot: Pilot, departure: Departure, point: AimPoint | None) -> dict[str, Any]:
    """What was asked, which a day that fails has too."""
    options = pilot.options
    setting: dict[str, Any] = {
        "parking_altitude_km": options.parking_altitude,
        "parking_inclination_deg": options.parking_inclination,
        "plane": options.plane,
        "earth_j2": options.j2,
    }
    if point and pilot.aiming:
        setting["aim_altitude_km"] = point.periapsis_km - pilot.aiming.planet.radius_km
        setting["aim_b_angle_deg"] = point.b_angle_deg if options.inclination is None else None
    if isinstance(departure, Liftoff):
        setting |= {"site": departure.site.name, "azimuth_deg": departure.azimuth_deg}
    return setting


def _results(day: Day, options: FlightOptions) -> dict[str, Any]:
    flight = day.flight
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
    if options.inclination is not None:
        results["aim_b_angle_deg"] = arrival.b_angle_deg % 360
    if day.crossing:
        results["ring_crossing_km"] = day.crossing.nearest_km
    if flight.entry:
        results |= flight.entry._asdict()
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


def _report(rows: list[dict[str, Any]], flown_days: list[Day | None], aiming: Aiming | None) -> None:
    """In a period, a sentence about one day starts with its date."""
    days = [f"{iso(row['launch_date'])}: " if len(rows) > 1 else "" for row in rows]
    failures = [day + row["problem"] for day, row in zip(days, rows, strict=True) if "problem" in row]
    if len(failures) == len(rows):
        raise InputError(
            f"No day of the period can be flown. {failures[0]}" if len(rows) > 1 else failures[0]
        )
    if failures:
        remark(
            f"{len(failures)} of {len(rows)} days cannot be flown, each for the reason in its row. {failures[0]}"
        )
    flown = [(day, each) for day, each in zip(days, flown_days, strict=True) if each]
    radii_km = [each.crossing.in_rings_km for _, each in flown if each.crossing]
    if aiming and (in_rings_km := list(filter(np.isfinite, radii_km))):
        aiming.warn_of_rings(in_rings_km[0], len(in_rings_km), len(rows))
    _warn([(day, caution) for day, each in flown for caution in each.flight.cautions])


def _warn(cautions: list[tuple[str, Caution]]) -> None:
    """Each sentence once. That of the day whose burns grow most stands for all the days on which they grow."""
    grown = [caution for _, caution in cautions if isinstance(caution, LargerBurns)]
    warnings: dict[str, list[str]] = {}
    for day, caution in cautions:
        told = max(grown, key=lambda each: each.more_km_s) if isinstance(caution, LargerBurns) else caution
        warnings.setdefault(words.warning(told), []).append(day)
    for text, its_days in warnings.items():
        remark(text if len(its_days) > 1 else its_days[0] + text)


def _table(table: Table, rows: list[dict[str, Any]]) -> pd.DataFrame:
    empty = dict.fromkeys(table.names)
    whole = [empty | row | {"problem": spell(row["problem"]) if "problem" in row else None} for row in rows]
    frame: pd.DataFrame = arrow_rows(table, whole).to_pandas()
    return frame


def _events(flight: Flight, conic: Trajectory, stops: list[str | None]) -> list[dict[str, Any]]:
    """Rows of `flight_events`. A resonant leg gains a small burn, if the conic has none there."""
    launch_date = conic.launch.dates[0]
    kinds = ["launch", *(_OF_A_STAY.get(event.kind, event.kind) for event in conic.events[1:-1]), "arrival"]
    of_the_conic = {
        event.dates[0]: {"conic_date": event.dates[0], "conic_altitude_km": event.altitude_km}
        | ({"event": kind, "body": body} if body else {})
        for event, kind, body in zip(conic.events, kinds, stops, strict=True)
    }
    launch = {"event": "launch", "body": "earth", "date": flight.injection.date, "conic_date": launch_date}
    rows = [launch, *(_event(leg, of_the_conic.get(leg.conic_date, {})) for leg in flight.legs)]
    return [row | {"launch_date": launch_date, "event_number": number} for number, row in enumerate(rows, 1)]


def _event(leg: Leg, conic: dict[str, Any]) -> dict[str, Any]:
    row = {"event": "dsm", "body": None, "date": leg.date} | conic
    if met := leg.encounter:
        row |= {"date": met.date, "altitude_km": met.altitude_km, "vinf_in_km_s": met.vinf_km_s}
        row |= {"b_dot_t_km": met.b_dot_t_km, "b_dot_r_km": met.b_dot_r_km}
    if row["event"] != "arrival":
        row |= {"dv_km_s": leg.dv_km_s, "conic_dv_km_s": leg.conic_dv_km_s}
        row |= dict(zip(vector_names("burn_"), leg.burn_km_s, strict=True))
    return row
