"""The summary of round trips: each opportunity's best, and its parking orbit."""

import numpy as np
import pytest

import trajcat

YEARS = {
    "launch": "2030..2035",
    "outbound": "180..300",
    "stay": "460..560",
    "inbound": "190..290",
    "step": 20,
}


def test_each_opportunity_has_one_row_on_each_database(db):
    best = trajcat.round_trips("mars", **YEARS, name="t", db=db)
    every = trajcat.query("select * from round_trips", db=db)
    opportunity = np.searchsorted(np.array(["2032-03-01", "2034-05-01"], "datetime64[us]"), every.launch_date)
    assert best.total_dv_km_s.tolist() == sorted(every.groupby(opportunity).total_dv_km_s.min())
    more = trajcat.round_trips("mars", **YEARS, name="t", top=5, db=db)
    assert len(more) == 5
    assert set(best.launch_date) <= set(more.launch_date)
    assert more.total_dv_km_s.is_monotonic_increasing


@pytest.mark.parametrize("scheme", ["best", "low_circular", "optimum_circular"])
def test_the_parking_orbit_is_that_of_the_trips_scheme(scheme):
    for trip in trajcat.round_trips("mars", **YEARS, parking=scheme).itertuples():
        speeds = {"arrival_vinf": trip.arrival_vinf_km_s, "departure_vinf": trip.departure_vinf_km_s}
        [own] = trajcat.parking("mars", **speeds, turn=trip.turn_deg, scheme=trip.scheme).itertuples()
        altitudes_km = trip.parking_periapsis_altitude_km, trip.parking_apoapsis_altitude_km
        assert altitudes_km == pytest.approx((own.periapsis_km - 3396.19, own.apoapsis_km - 3396.19))
        size_km = (own.periapsis_km + own.apoapsis_km) / 2
        assert trip.parking_period_hours == pytest.approx(
            2 * np.pi * np.sqrt(size_km**3 / 42828.375816) / 3600
        )
