from dataclasses import replace

import numpy as np
import pytest

from tests.models.flights.conics import above, conic, flown
from trajcat.models.clocks import clock_to_tdb
from trajcat.models.flights.departures import Liftoff
from trajcat.models.flights.reasons import AzimuthOutOfReach
from trajcat.models.launch import timing
from trajcat.models.launch.ascent import Flights
from trajcat.models.launch.timing import Ascent, Asymptotes, Site
from trajcat.models.nbody.masses import EARTH
from trajcat.models.propagator import propagate
from trajcat.models.time import as_dates

CAPE, SOUTHERN = Site("cape", 28.583, -80.583), Site("southern", -39.26, 177.86)
AIM = above("mars", 300)


def to_mars(liftoff, launch="2026-10-27"):
    return flown(conic(("earth", launch), ("mars", "2027-08-19")), AIM, liftoff)


@pytest.mark.parametrize(("site", "azimuth_deg"), [(CAPE, 90), (SOUTHERN, 200)])
def test_both_liftoffs_are_those_that_launch_gives_for_the_corrected_asymptote(site, azimuth_deg):
    ascent, found = Ascent(altitude_km=250, injection_anomaly_deg=20), set()
    for plane in ("ascending", "descending"):
        flight = to_mars(Liftoff(site, azimuth_deg, plane, ascent))
        injection = flight.injection
        assert flight.arrival.altitude_km == pytest.approx(300, abs=0.01)

        day = Asymptotes.of(as_dates("2026-10-27"), injection.vinf_km_s[:, None])
        _, azimuths_deg, liftoffs_s = timing.liftoffs(day, site, np.array([float(azimuth_deg)]))
        [n] = np.flatnonzero(
            abs(day.utc(liftoffs_s) - injection.countdown.liftoff_utc) < np.timedelta64(1, "ms")
        )
        found.add(n)
        ascended = Flights(day, site, azimuths_deg[[n]], liftoffs_s[[n]], ascent)
        assert injection.countdown.coast_s == pytest.approx(ascended.coast_s[0], abs=1e-3)

        burnout = as_dates(clock_to_tdb(day.utc(ascended.injection_s).item(), "utc"))
        past_perigee_s = (burnout - injection.date) / np.timedelta64(1, "s")
        position_km, _ = propagate(
            EARTH.gm, injection.state[:3, None], injection.state[3:, None], past_perigee_s
        )
        expected_km = [ascended.injection()[f"injection_{axis}_km"] for axis in "xyz"]
        assert position_km == pytest.approx(np.array(expected_km), abs=1e-3)
    assert found == {0, 1}


def test_a_coast_that_shrinks_below_nothing_gains_an_orbit():
    liftoff = Liftoff(CAPE, 93, "descending")
    coast_s = to_mars(liftoff).injection.countdown.coast_s
    orbit_s = 2 * np.pi * np.sqrt((EARTH.radius_km + 185) ** 3 / EARTH.gm)
    coasts_s = []
    for spare_deg in np.arange(-1.5, 1.6, 0.5):  # the correction moves the coast by less than these
        longer = replace(
            liftoff.ascent,
            first_burn_deg=17 + 360 * coast_s / orbit_s - spare_deg,
            first_burn_s=500 + coast_s,
        )
        coasts_s.append(to_mars(replace(liftoff, ascent=longer)).injection.countdown.coast_s)
    assert 0 <= min(coasts_s) < 15
    assert max(coasts_s) > orbit_s - 15


def test_an_azimuth_out_of_reach_is_refused_with_the_range():
    with pytest.raises(AzimuthOutOfReach) as caught:
        to_mars(Liftoff(CAPE, 90), "2026-11-12")
    widest_deg = caught.value.widest_deg
    assert caught.value.nearest_deg == pytest.approx(widest_deg)
    assert abs(caught.value.declination_deg) > CAPE.latitude_deg
    assert to_mars(Liftoff(CAPE, widest_deg - 0.01), "2026-11-12").arrival.altitude_km == pytest.approx(
        300, abs=0.01
    )
    with pytest.raises(AzimuthOutOfReach):
        to_mars(Liftoff(CAPE, widest_deg + 0.01), "2026-11-12")
