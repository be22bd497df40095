"""At given dates, a route chooses its own turns and resonances, and a refusal names what binds."""

import numpy as np
import pytest
import spiceypy

import trajcat
from trajcat import InputError
from trajcat.models.constants import AU_KM, GM_SUN

MESSENGER = (
    "earth@2004-08-03 earth@2005-08-02T19:13 dsm@2005-12-12 venus@2006-10-24T08:34 venus@2007-06-05T23:08 "
    "dsm@2007-10-17 mercury@2008-01-14T19:04 dsm@2008-03-19 mercury@2008-10-06T08:40 dsm@2008-12-06 "
    "mercury@2009-09-29T21:55 dsm@2009-11-24 mercury@2011-03-18"
)
PARKER = [
    "earth@2018-08-12T07:31Z",
    *(
        f"venus@{date}Z"
        for date in ("2018-10-03T08:44", "2019-12-26T18:14", "2020-07-11T03:23", "2021-02-20T20:06")
    ),
    *(f"venus@{date}Z" for date in ("2021-10-16T09:30", "2023-08-21T12:03", "2024-11-06T18:43")),
]
CASSINI1 = (
    "earth@2450754.6883 venus@2450912.990327 venus@2451362.376201 earth@2451417.125169 jupiter@2452441.487228 "
    "saturn@2456993.795196"
)


def test_messenger():
    events = trajcat.tour(MESSENGER, capture_altitude=200, capture_period=12)
    assert events.c3_km2_s2[0] == pytest.approx(16.3, abs=0.2)
    assert events.total_dv_km_s.iloc[-1] == pytest.approx(5.815, abs=0.005)


def test_parker_keeps_the_lower_pass_of_each_return_high():
    events = trajcat.tour(PARKER)
    assert events.total_dv_km_s.iloc[-1] == pytest.approx(8.7825, abs=5e-4)
    assert events.altitude_km[[1, 2, 5, 6]].tolist() == pytest.approx([2892, 2892, 3809, 3967], abs=1)


def test_a_path_chooses_its_turns_too():
    ends = ("2018-08-12T07:31Z", "2024-11-06T18:43Z")
    path = trajcat.path("venus", *ends, events=PARKER[1:-1], step=0.25)
    assert path.sun_distance_au.min() == pytest.approx(0.053, abs=0.001)  # as flown: 11.4 solar radii


def test_a_return_may_follow_a_flyby_with_a_burn():
    events = trajcat.tour(CASSINI1)
    assert events.dv_km_s[[1, 2]].sum() == pytest.approx(1.69, abs=0.01)
    assert events.vinf_out_km_s[1] == pytest.approx(events.vinf_in_km_s[2], abs=1e-9)


def test_a_launch_may_start_a_return():
    events = trajcat.tour(
        "earth@2031-12-06 earth@2032-12-06 venus@2033-05-12", capture_altitude=400, capture_period=120
    )
    assert events.dv_km_s[1] == pytest.approx(0, abs=1e-9)
    assert events.total_dv_km_s.iloc[-1] == pytest.approx(
        4.192, abs=0.015
    )  # which has the burn that closes it


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (
            {"min_altitude": 1000},
            "venus on 2020-07-11.* altitude of 827 km.* by min_altitude=.*\n.*lower min_altitude=",
        ),
        ({"min_periapsis": 1.2}, "venus on 2020-07-11.* by min_periapsis=.*\n.*lower min_periapsis="),
        ({"revolutions": 2}, "more than 2 whole turns.*\nLeave out revolutions="),
    ],
)
def test_the_flyby_and_the_limit_that_bind_are_named(options, words):
    with pytest.raises(InputError, match=words):
        trajcat.tour(PARKER, **options)


def test_the_orbit_of_each_leg_is_that_of_spice():
    events = trajcat.tour("earth@2011-08-05T16:25 dsm earth@2013-10-09T19:21 jupiter@2016-07-05T02:47")
    to_ecliptic = spiceypy.sxform("J2000", "ECLIPJ2000", 0)
    for leg in events.iloc[:-1].itertuples():
        state = [leg.x_km, leg.y_km, leg.z_km, leg.after_vx_km_s, leg.after_vy_km_s, leg.after_vz_km_s]
        q_km, _, tilt_rad, *_, period_s = spiceypy.oscltx(to_ecliptic @ state, 0, GM_SUN)[:11]
        assert (leg.leg_period_days, leg.leg_perihelion_au, leg.leg_inclination_deg) == pytest.approx(
            (period_s / 86400, q_km / AU_KM, np.degrees(tilt_rad))
        )
    assert events.crank_deg.isna().tolist() == [False, True, False, True]
    assert events.iloc[-1][["leg_period_days", "leg_perihelion_au", "leg_inclination_deg"]].isna().all()


def test_the_crank_of_a_return_is_measured_from_the_planets_plane():
    launch = trajcat.tour("earth@2031-12-06 earth@2032-12-05T06:09 venus@2033-05-12").iloc[0]
    place, body, after = (
        launch[[f"{prefix}{axis}_{unit}" for axis in "xyz"]].to_numpy(float)
        for prefix, unit in (("", "km"), ("body_v", "km_s"), ("after_v", "km_s"))
    )
    north, across = np.cross(place, body), after - body * (after @ body) / (body @ body)
    sine = across @ north / np.linalg.norm(across) / np.linalg.norm(north)
    assert launch.leg_period_days == pytest.approx(365.26, abs=0.1)
    assert np.sin(np.radians(launch.crank_deg)) == pytest.approx(sine)
    assert np.cos(np.radians(launch.crank_deg)) * (across @ place) > 0
