"""Conic trajectories to fly, from Lambert's problem and the reference tables."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

import trajcat
from tests.support import reference
from trajcat.bodies.lookup import Ephemeris
from trajcat.bodies.solar_system import solar_system
from trajcat.models.constants import GM_SUN
from trajcat.models.flights.arrivals import BAngleAim
from trajcat.models.flights.departures import ParkingOrbit
from trajcat.models.flights.targeting import Settings, fly
from trajcat.models.frames import ICRF_TO_ECLIPTIC
from trajcat.models.launch.approach import b_plane_axes
from trajcat.models.planets import PLANETS
from trajcat.models.time import as_dates
from trajcat.models.trajectory import Event, Trajectory
from trajcat.models.vectors import angle_deg, length

MARS_2026 = ("earth", "2026-10-31"), ("mars", "2027-08-19")
MARINER_10 = ("earth", "1973-11-03T05:45"), ("venus", "1974-02-05T17:01"), ("mercury", "1974-03-29T20:47")


@cache
def planet(name):
    return Ephemeris().body(name).states_on


def place(position_km):
    return lambda dates: np.outer([*position_km, 0, 0, 0], np.ones(len(dates)))


def conic(*stops, **turns):
    """Each stop is a date and a planet's name, a body's states, or a burn's position."""
    dates = [as_dates(date) for _, date in stops]
    bodies = [planet(at) if isinstance(at, str) else at if callable(at) else place(at) for at, _ in stops]
    kinds = ["launch", *("burn" if isinstance(at, tuple) else "flyby" for at, _ in stops[1:-1]), "arrival"]
    states = [body(date) for body, date in zip(bodies, dates, strict=True)]
    incoming, outgoing = np.zeros((2, len(stops), 3, len(dates[0])))
    for first, last in pairwise(range(len(stops))):
        seconds = (dates[last] - dates[first]) / np.timedelta64(1, "s")
        ends = states[first][:3].T, states[last][:3].T
        start, end = trajcat.lambert(*ends, seconds, pole=ICRF_TO_ECLIPTIC[2], **turns)
        outgoing[first], incoming[last] = start.T - states[first][3:], end.T - states[last][3:]
    return Trajectory(tuple(map(Event, kinds, dates, bodies, incoming, outgoing)))


def tour(mission, model):
    rows = reference("tours_at_dates").query("mission == @mission and model == @model")
    return conic(
        *(
            ((row.dsm_x_km, row.dsm_y_km, row.dsm_z_km) if row.event == "dsm" else row.body, row.date)
            for row in rows.itertuples()
        )
    )


def galileo_resonant():
    """Its Earth flybys are two years apart. Between them V∞ lies on a cone, where the reference's turns put it."""
    rows = reference("tours_at_dates").query("mission == 'galileo' and model == 'resonant'")
    stops = list(zip(rows.body, rows.date, strict=True))
    (*inner, first), (second, arrival) = conic(*stops[:3]).events, conic(*stops[3:]).events
    period_s = (second.dates - first.dates)[0] / np.timedelta64(1, "s")
    axis_km = (GM_SUN * (period_s / 2 / np.pi) ** 2) ** (1 / 3)
    speed_squared = GM_SUN * (2 / length(first.position_km) - 1 / axis_km)
    vinf, earth = length(first.incoming_km_s), length(first.body_km_s)
    pump = np.arccos((speed_squared - vinf**2 - earth**2) / (2 * vinf * earth))
    ahead, t, r = b_plane_axes(first.body_km_s, first.position_km)
    crank = np.linspace(0, 2 * np.pi, 3600)
    cone = vinf * (np.cos(pump) * ahead + np.sin(pump) * (np.cos(crank) * t + np.sin(crank) * r))
    turns = np.array([angle_deg(first.incoming_km_s, cone), angle_deg(cone, second.outgoing_km_s)])
    between = cone[:, [length(turns - rows.turn_deg.to_numpy()[2:4, None]).argmin()]]
    flybys = (
        replace(first, kind="flyby", outgoing_km_s=between),
        replace(second, kind="flyby", incoming_km_s=between),
    )
    return Trajectory((*inner, *flybys, arrival))


def system_of(trajectory, *kernels):
    return solar_system(trajectory.launch.dates, trajectory.arrival.dates, kernels)


def above(name, altitude_km, b_angle_deg=0.0):
    return BAngleAim(PLANETS[name].radius_km + altitude_km, b_angle_deg)


def flown(trajectory, aim, departure=None, **settings):
    return fly(trajectory, system_of(trajectory), departure or ParkingOrbit(), aim, Settings(**settings))


@cache
def mars_2026():
    return flown(conic(*MARS_2026), above("mars", 300, 30))


@cache
def juno():
    return flown(tour("juno", "dsm_at_flown_date"), above("jupiter", 4500, 90))
