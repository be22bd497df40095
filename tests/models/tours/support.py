"""Missions on DE440, and a check of tours that shares nothing with their code."""

from functools import cache

import numpy as np
import pytest
import spiceypy

from trajcat.bodies.lookup import Ephemeris
from trajcat.models.constants import DAY_S, GM_SUN
from trajcat.models.hyperbola import periapsis_of
from trajcat.models.planets import PLANETS
from trajcat.models.time import days_since_j2000
from trajcat.models.tours.limits import Limits
from trajcat.models.tours.mission import Ends, Mission, Stop, default_via
from trajcat.models.tours.plan import SearchPlan


@cache
def states_of(name):
    return Ephemeris().body(name).states


def planet(name, radii=None, altitude_km=None):
    radius_km = PLANETS[name].radius_km
    least_km = radii * radius_km if radii else altitude_km and radius_km + altitude_km
    return Stop.at_planet(PLANETS[name], states_of(name), least_km)


def free(target, via=None, capture=None, **least):
    via = via or default_via(PLANETS[target].semi_major_axis_au)
    stops = tuple(planet(name, **least) for name in via)
    return Mission(planet("earth", **least), planet(target, **least), stops, ends=Ends(capture=capture))


def fixed(sequence, capture=None, **least):
    origin, *via, target = (planet(name, **least) for name in sequence.split("-"))
    return Mission(origin, target, tuple(via), is_sequence=True, ends=Ends(capture=capture))


def mars_capture():
    """At 250 km into an orbit of 24 hours, as in the reference for broken planes."""
    mars = PLANETS["mars"]
    size_km, periapsis_km = np.cbrt(mars.gm * (DAY_S / (2 * np.pi)) ** 2), mars.radius_km + 250
    return periapsis_of(mars.gm, periapsis_km, 2 * size_km - periapsis_km)


def dates(*texts):
    return np.array(texts, "datetime64[us]")


def plan_of(mission, first, last, **limits):
    return SearchPlan(mission, *dates(first, last), Limits(**limits))


def assert_they_fly(mission, tours):
    """SPICE carries the probe from each body, through the leg's burns, to the next. Each flyby is two hyperbolas."""
    assert len(tours)
    events, days = tours.events, days_since_j2000(tours.events.date)
    stops, bodies = {stop.name: stop for stop in mission.stops}, np.zeros((len(days), 6))
    for name, stop in stops.items():
        bodies[events.body == name] = stop.states(days[events.body == name]).T
    state = None
    for n, kind in enumerate(events.kind):
        incoming, outgoing = events.incoming_km_s[:, n], events.outgoing_km_s[:, n]
        if kind != "launch":
            seconds = (events.date[n] - events.date[n - 1]) / np.timedelta64(1, "s")
            assert seconds > 0
            state = spiceypy.prop2b(GM_SUN, state, seconds)
        if kind == "dsm":
            assert abs(np.linalg.norm(outgoing - incoming) - events.dv_km_s[n]) < 1e-12
            state[3:] += outgoing - incoming
            continue
        if kind != "launch":
            assert np.linalg.norm(state[:3] - bodies[n, :3]) < 1, "km"
            assert np.linalg.norm(state[3:] - bodies[n, 3:] - incoming) < 1e-6
        if kind == "flyby":
            _assert_hyperbolas(
                stops[events.body[n]], incoming, outgoing, events.periapsis_km[n], events.dv_km_s[n]
            )
        state = bodies[n] + np.append([0, 0, 0], outgoing)
    assert np.bincount(events.tour, events.dv_km_s) == pytest.approx(tours.summary.total_dv_km_s, abs=1e-12)


def _assert_hyperbolas(stop, incoming, outgoing, periapsis_km, burn_km_s):
    squares = np.array([incoming @ incoming, outgoing @ outgoing])
    turn = np.arctan2(np.linalg.norm(np.cross(incoming, outgoing)), incoming @ outgoing)
    assert periapsis_km >= stop.least_periapsis_km
    assert squares.min() >= 1
    assert abs(np.arcsin(1 / (1 + periapsis_km * squares / stop.gm)).sum() - turn) < 1e-9
    assert abs(np.ptp(np.sqrt(squares + 2 * stop.gm / periapsis_km)) - burn_km_s) < 1e-9


def dla_deg(launch_km_s):
    return np.degrees(np.arcsin(launch_km_s[2] / np.linalg.norm(launch_km_s, axis=0)))


def assert_within_limits(plan, tours):
    summary, events, limits = tours.summary, tours.events, plan.limits
    low, high = limits.dla_deg or (-90, 90)
    assert ((low <= dla_deg(summary.launch_km_s)) & (dla_deg(summary.launch_km_s) <= high)).all()
    assert (summary.c3_km2_s2 <= limits.max_c3_km2_s2).all()
    assert (summary.flight_time_days <= plan.max_flight_days).all()
    assert (summary.total_dv_km_s <= plan.max_dv_km_s).all()
    assert (summary.arrival_vinf_km_s <= limits.max_arrival_vinf_km_s).all()
    assert ((plan.first_launch <= summary.launch_date) & (summary.launch_date <= plan.last_launch)).all()
    assert (events.dv_km_s[events.kind == "flyby"] <= limits.max_flyby_dv_km_s).all()
    assert (events.dv_km_s[events.kind == "dsm"] <= max(limits.max_dsm_km_s, 0.025)).all()
