"""One route at given dates: `tour`, and `--events` of `path` and `fly`."""

import astropy.units as u
import numpy as np
import pandas as pd
import pytest
from astropy.time import Time

import trajcat
from tests.support import reference
from trajcat import InputError

MISSIONS = dict(iter(reference("tours_at_dates").groupby(["mission", "model"])))
ALTITUDES_KM = {"galileo": 300, "cassini": 280, "juno": 500}
CLIPPER = "earth@2024-10-14T16:06 mars@2025-03-01T17:57 earth@2026-12-03T20:15 jupiter@2030-04-11"
JUNO = ("jupiter", "2011-08-05T16:25", "2016-07-05T02:47")


@pytest.mark.parametrize(("name", "model"), MISSIONS)
def test_flown_missions(name, model):
    expected = MISSIONS[name, model].drop(columns=["mission", "model"]).reset_index(drop=True)
    words = [
        "dsm"
        if row.event == "dsm" and "flown" not in model
        else f"{row.event if row.event == 'dsm' else row.body}@{row.date}"
        for row in expected.itertuples()
    ]
    rows = trajcat.tour(words, min_altitude=ALTITUDES_KM.get(name))

    has_dsm = "dsm" in model
    assert rows.event.tolist() == expected.event.tolist()
    pd.testing.assert_frame_equal(rows[list(expected)].isna(), expected.isna())
    for column in ("total_dv_km_s", "dv_km_s", "vinf_in_km_s", "vinf_out_km_s"):
        assert rows[column].to_numpy() == pytest.approx(
            expected[column], abs=1e-3 if has_dsm else 1e-5, nan_ok=True
        )
    if not has_dsm:
        assert rows.altitude_km.to_numpy() == pytest.approx(expected.altitude_km, abs=0.1, nan_ok=True)
    if "flown" in model:
        assert rows.date.tolist() == pd.to_datetime(expected.date, format="ISO8601").tolist()
        places = ["dsm_x_km", "dsm_y_km", "dsm_z_km"]
        assert rows[places].to_numpy() == pytest.approx(expected[places].to_numpy(), abs=5e4, nan_ok=True)


def test_events_read_alike_however_they_are_written(cli):
    expected = trajcat.tour(CLIPPER)
    pairs = [(body, Time(date, scale="tdb")) for body, date in (word.split("@") for word in CLIPPER.split())]
    spaced = [word.replace("T", " ") for word in CLIPPER.split()]
    for events in (CLIPPER.split(), CLIPPER.upper(), CLIPPER.replace(" ", ", "), pairs, spaced):
        pd.testing.assert_frame_equal(trajcat.tour(events), expected)
    printed = cli("tour", *CLIPPER.split(), "--output", "route.svg")
    assert printed.code == 0
    assert f"{expected.total_dv_km_s.iloc[-1]:.4f}" in printed.out
    assert "Wrote route.svg" in printed.err


def test_a_capture_is_the_burn_of_the_arrival():
    rows = trajcat.tour(CLIPPER, capture_altitude=3e5 * u.km, capture_period=200 * u.day)
    gm, periapsis_km, vinf_km_s = 126686531.9, 71492 + 3e5, rows.vinf_in_km_s.iloc[-1]
    axis_km = (gm * (200 * 86400 / (2 * np.pi)) ** 2) ** (1 / 3)
    burn_km_s = np.sqrt(vinf_km_s**2 + 2 * gm / periapsis_km) - np.sqrt(gm * (2 / periapsis_km - 1 / axis_km))
    assert rows.dv_km_s.iloc[-1] == pytest.approx(burn_km_s, abs=1e-9)
    assert rows.total_dv_km_s.iloc[-1] == pytest.approx(rows.dv_km_s.sum(), abs=1e-12)


@pytest.mark.parametrize(
    ("events", "options", "words"),
    [
        ("earth@2025-01-01 mars@2024-01-01", {}, "mars, 2024-01-01, is not after that of earth"),
        ("earth@2024-01-01 dsm@2026-01-01 mars@2025-01-01", {}, "is not after that of the burn"),
        ("earth@2024-01-01 dsm@2024-01-02 mars@2025-01-01", {}, "too near a body.*from 2024-01-08T07:40"),
        ("earth@2024-01-01", {}, "starts at a body and ends at one"),
        ("dsm earth@2024-01-01 mars@2025-01-01", {}, "starts at a body"),
        ("earth@2024-01-01 dsm dsm mars@2025-01-01", {}, "A leg can hold one burn"),
        ("earth@2024-01-01 mars", {}, "Cannot read 'mars' as an event"),
        ("earth@2024-01-01 moon@2024-02-01 mars@2025-01-01", {}, "is a moon"),
        ("earth@2024-01-01 mars@2700-01-01", {}, "past the end of de440"),
        (CLIPPER, {"min_altitude": "mars=1000"}, "needs an altitude of 880 km.*\n.*lower min_altitude="),
        (CLIPPER, {"min_altitude": {"earth": 1e4 * u.km}}, "flyby of earth"),
        (CLIPPER, {"min_periapsis": 1.4}, "flyby of mars.*by min_periapsis="),
        (CLIPPER, {"min_altitude": ["mars=100", "Mars=200"]}, "two altitudes for mars"),
        (CLIPPER, {"min_altitude": -1}, "under the surface"),
        (CLIPPER, {"min_altitude": 300, "min_periapsis": 1.1}, "both set the lowest pass"),
        (CLIPPER, {"rendezvous": True}, "is for a small body"),
        (CLIPPER, {"tour": 3}, "tour= chooses among tours"),
        (CLIPPER, {"catalog": "any"}, "Give either events"),
        (None, {}, "Give either events"),
    ],
)
def test_refusals(events, options, words):
    with pytest.raises(InputError, match=words):
        trajcat.tour(events, **options)


def test_the_path_passes_through_each_event():
    via = ["dsm@2012-09-07", "earth@2013-10-09T19:21"]
    events = trajcat.tour([f"earth@{JUNO[1]}", *via, f"jupiter@{JUNO[2]}"])
    path = (
        trajcat.path(*JUNO, events=",".join(via), step=100, output="juno.oem")
        .set_index("date")
        .loc[events.date]
    )
    places = ["x_km", "y_km", "z_km"]
    assert path[places].to_numpy() == pytest.approx(events[places].to_numpy(), abs=1)
    assert path.earth_distance_au.iloc[2] == 0


def test_a_transfer_takes_its_best_burn():
    [row] = reference("broken_plane").query("arrival_date == '2029-08-22'").itertuples()
    capture = {"capture_altitude": 250, "capture_period": 24}
    path = trajcat.path("mars", row.launch_date, row.arrival_date, events="dsm", step=1000, **capture)
    assert abs(path.date[1] - pd.Timestamp(row.dsm_date)) < pd.Timedelta(days=1)


def test_mariner_10_is_flown_past_venus(cli):
    route = ("mercury", "1973-11-03T05:45", "1974-03-29T20:47")
    options = {"events": "venus@1974-02-05T17:01", "altitude": 703}
    flight = trajcat.fly(*route, **options)
    assert flight.sequence.item() == "earth-venus-mercury"
    assert flight.cruise_dv_km_s.item() == 0 < flight.conic_cruise_dv_km_s.item()
    assert any(text.startswith("Past Venus on 1974-02-05") for text in flight.attrs["remarks"])
    events = trajcat.fly(*route, **options, each_event=True)
    assert events.body.tolist() == ["earth", "venus", "mercury"]
    assert events.altitude_km.to_numpy() == pytest.approx(
        [np.nan, 5768, 703], abs=30, nan_ok=True
    )  # as flown

    printed = cli("fly", *route, "--events", options["events"], "--output", "mariner.bsp")
    assert (printed.code, "Type" in printed.out, "Cruise Δv" in printed.out) == (0, False, True)


def test_junos_burn_stays_near_the_conics():
    events = trajcat.fly(
        *JUNO, events="dsm@2012-09-07,earth@2013-10-09T19:21", each_event=True, altitude=4000
    )
    [burn] = events[events.event == "dsm"].itertuples()
    assert burn.dv_km_s == pytest.approx(0.732, abs=0.02)  # as published
    assert burn.dv_km_s == pytest.approx(
        np.hypot.reduce([burn.burn_x_km_s, burn.burn_y_km_s, burn.burn_z_km_s])
    )
    assert burn.conic_dv_km_s == pytest.approx(0.731, abs=1e-3)


def test_burns_that_grow_in_flight_are_shrunk_again_or_warned_of(monkeypatch):
    route = ("jupiter", "2031-07-02T15:19", "2039-06-30T15:19")
    via = "mars@2032-10-10T13:37 venus@2034-08-24T06:09 earth@2034-10-25T21:52 dsm@2035-09-22 earth@2037-10-25T16:17"
    thrifty = trajcat.fly(*route, events=via)
    assert thrifty.cruise_dv_km_s.item() < thrifty.conic_cruise_dv_km_s.item() + 0.01
    assert "more than the conics" not in " ".join(thrifty.attrs["remarks"])
    monkeypatch.setattr("trajcat.models.flights.targeting.MORE_THAN_THE_CONIC_KM_S", np.inf)
    first = trajcat.fly(*route, events=via)
    assert first.cruise_dv_km_s.item() > 0.1
    assert "more than the conics" in " ".join(first.attrs["remarks"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"min_altitude": 300}, "is for the flybys of events="),
        ({"events": "dsm", "transfer_type": 2}, "Leave out transfer_type="),
        ({"events": "venus"}, "Write it like mars@2025-03-01"),
        ({"tour": 1}, "needs catalog="),
    ],
)
def test_refusals_of_a_flight(options, words):
    with pytest.raises(InputError, match=words):
        trajcat.fly("mars", "2026-10-31", "2027-08-19", **options)


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        (
            "earth@2016-07-05 jupiter@2013-10-09",
            "The date of jupiter, 2013-10-09, is not after that of earth, 2016",
        ),
        ("dsm@2014-01-01 earth@2013-10-09 jupiter@2016-07-05", "is not after that of the burn, 2014-01-01"),
    ],
)
def test_events_out_of_order_are_refused(events, cause):
    with pytest.raises(trajcat.InputError, match=cause):
        trajcat.tour(f"earth@2011-08-05 {events}")


def test_a_transfer_is_a_route_of_two_events():
    dates = "mars", "2026-10-31", "2027-08-19"
    events, [flight] = trajcat.fly(*dates, each_event=True), trajcat.fly(*dates).itertuples()
    assert events[["event", "body"]].to_numpy().tolist() == [["launch", "earth"], ["arrival", "mars"]]
    assert events.date.tolist() == [flight.injection_date, flight.periapsis_date]
